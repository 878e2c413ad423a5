"""Random numbers inside kernels, by Marsaglia's xorshift. The state is one element of an array, and never 0."""

import numpy as np

from fsiw_engine.jit.lanes import at, put
from fsiw_engine.jit.registry import inlined
from fsiw_engine.kernels.arrays import Ints

_BITS = 31


def seeded(random: np.random.Generator) -> Ints:
    """A state of its own for one thread, in a cache line of its own."""
    return random.integers(1, 1 << 62, 16, np.int64)


@inlined
def below(state: Ints, count: int) -> int:
    """A whole number from 0 up to but not including `count`."""
    bits = at(state, 0)
    bits ^= bits << 13
    bits ^= (bits >> 7) & ((1 << 57) - 1)
    bits ^= bits << 17
    put(state, 0, bits)
    return int((((bits >> 20) & ((1 << _BITS) - 1)) * count) >> _BITS)


@inlined
def uniform(state: Ints) -> float:
    """A number strictly between 0 and 1."""
    return (below(state, 1 << _BITS) + 0.5) / (1 << _BITS)
