"""The cost of one job in every position, in one pass of the insertion kernels."""

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.permutation.cost_terms import longest_window, window_length
from fsiw_engine.kernels.permutation.instance import Instance

_SLOTS_AT_ONCE = 256
_MOST_TABLE_CELLS = 30_000_000


def insertion_costs(instance: Instance, others: Ints, block: Ints) -> Ints | None:
    """The cost of the block in each slot of `others`, up to a constant; None if the kernels are not exact here."""
    from fsiw_engine.kernels.permutation.insertion.dated_slots import for_lanes
    from fsiw_engine.kernels.permutation.insertion.held_slots import HeldTables, is_exact
    from fsiw_engine.kernels.permutation.insertion.lineup import Lineup
    from fsiw_engine.kernels.permutation.insertion.pricing import place, price_asap, price_held

    slots = len(others) + 1
    if not (instance.held and instance.wait_cost):
        instance, dtype = for_lanes(instance)
        lineup = Lineup.empty(instance, dtype)
        place(instance, lineup, others, 0)
        price_asap(instance, lineup, block)
        return lineup.cost[:slots]
    length = window_length(instance)
    if (
        length * instance.machines * (_SLOTS_AT_ONCE + 2 * length) > _MOST_TABLE_CELLS
        or (length + len(block)) * longest_window(instance, length) >= 1 << 31
        or not is_exact(instance)
    ):
        return None
    lineup, tables = Lineup.empty(instance, np.int32), HeldTables.empty(instance, np.int32, _SLOTS_AT_ONCE)
    place(instance, lineup, others, 0)
    for low in range(0, slots, _SLOTS_AT_ONCE):
        price_held(instance, lineup, tables, block, low, min(low + _SLOTS_AT_ONCE, slots) - 1)
    return lineup.cost[:slots]
