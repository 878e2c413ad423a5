"""The cost of one job in every position, in one pass of the insertion kernels."""

from decimal import Decimal

import numpy as np

from fsiw_engine.instance import Instance, Ints
from fsiw_engine.schedule import Schedule
from fsiw_engine.windows import longest_window, window_length

_SLOTS_AT_ONCE = 256
_MOST_TABLE_CELLS = 30_000_000


def quick_slot_costs(schedule: Schedule, job: str) -> list[Decimal] | None:
    """The exact cost with `job` moved to each position, or None where only a full evaluation can tell."""
    plan, source = schedule.plan, schedule.grid.source
    fixed = plan.pins or plan.frozen or plan.kept or source.now or len(source.down)
    if fixed or source.instance.has_due_dates:
        return None
    position = plan.sequence.index(job)
    costs = insertion_costs(source.instance, np.delete(source.order, position), source.order[position : position + 1])
    if costs is None:
        return None
    return [source.cost(schedule.grid.cost + change) for change in (costs - costs[position]).tolist()]


def insertion_costs(instance: Instance, others: Ints, block: Ints) -> Ints | None:
    """The cost of the block in each slot of `others`, up to a constant; None if the kernels are not exact here."""
    from fsiw_engine.kernels.dated_slots import for_lanes
    from fsiw_engine.kernels.held_slots import HeldTables, is_exact
    from fsiw_engine.kernels.lineup import Lineup
    from fsiw_engine.kernels.pricing import place, price_asap, price_held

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
