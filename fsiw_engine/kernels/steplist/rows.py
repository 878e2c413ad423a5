"""Rows of lanes."""

from fsiw_engine.jit.lanes import accumulate, blend, load, splat, store, widest
from fsiw_engine.jit.registry import inlined
from fsiw_engine.kernels.general.shop import Records, wide
from fsiw_engine.kernels.steplist.hours import Times
from fsiw_engine.kernels.steplist.records import LANES, StepList


@inlined
def row(rows: Records, number: int) -> Times:
    return load(rows, wide(number) * LANES)


@inlined
def set_row(rows: Records, number: int, times: Times) -> None:
    store(rows, wide(number) * LANES, times)


@inlined
def set_lanes(rows: Records, number: int, lanes: int, times: Times) -> None:
    set_row(rows, number, blend(lanes, times, row(rows, number)))


@inlined
def fill_row(rows: Records, number: int, time: int) -> None:
    set_row(rows, number, splat(rows, time))


@inlined
def add_to(shop: StepList, which: int, times: Times, weight: int) -> None:
    """To one of the `sums`."""
    accumulate(shop.sums, which * LANES, widest(times) * weight)
