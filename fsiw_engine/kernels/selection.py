"""The smallest few of many numbers. numba's own partition takes seconds to compile."""

from fsiw_engine.jit.lanes import at, put
from fsiw_engine.jit.registry import inner
from fsiw_engine.kernels.arrays import Ints


@inner
def select_smallest(values: Ints, count: int, wanted: int) -> None:
    """Reorder the first `count` values, all different, so that none before index `wanted` is above any from there."""
    low, high = 0, count - 1
    while low < high:
        middle = (low + high) >> 1
        pivot = at(values, middle)
        put(values, middle, at(values, high))
        edge = low
        for i in range(low, high):  # no branch on the data, which could not be predicted
            value = at(values, i)
            put(values, i, at(values, edge))
            put(values, edge, value)
            edge += value < pivot
        put(values, high, at(values, edge))
        put(values, edge, pivot)
        if edge == wanted:
            return
        low, high = (edge + 1, high) if edge < wanted else (low, edge - 1)
