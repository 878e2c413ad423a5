"""The ranks of moves on a permutation line: all of a job's slots in one pass, or a vector of sequences at a time."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.permutation.cost_terms import longest_window, window_length
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.timing.moves import Lifted
from fsiw_engine.timing.permutation.ticks import rank
from fsiw_engine.timing.timetable import Rank

if TYPE_CHECKING:
    from fsiw_engine.kernels.permutation.batch_timing import Batch

_SLOTS_AT_ONCE = 256
_MOST_TABLE_CELLS = 30_000_000


class PermutationMoveRanker:
    """The `MoveRanker` for the jobs that are not frozen.

    Args:
        instance: Those jobs as a line of their own.
        rows: Each of them as a row of the plan, ascending.
        order: Their present sequence.
        frozen: How many positions lie before them.
        whole_rank: Gives the plan's rank from their lateness and cost.
    """

    def __init__(
        self, instance: Instance, rows: Ints, order: Ints, frozen: int, whole_rank: Callable[[int, int], Rank]
    ) -> None:
        self._instance, self._rows, self._order = instance, rows, order
        self._frozen, self._whole_rank = frozen, whole_rank
        self._inserts = not instance.has_due_dates
        self._inserted: tuple[Lifted, Ints | None] | None = None

    def cuts_at_once(self, lifted: Lifted) -> int:
        if self._costs_by_insertion(lifted) is not None:
            return len(self._order)
        return self._batch.jobs.shape[1] if self._batch else 1

    def ranks(self, lifted: Lifted, cuts: Ints) -> Ints:
        from fsiw_engine.kernels.permutation.batch_timing import rank_orders

        instance, ranks = self._instance, np.zeros((len(cuts), 3), np.int64)
        if (costs := self._costs_by_insertion(lifted)) is not None:
            ranks[:, 2] = costs[cuts]
            return ranks
        own = Lifted(np.searchsorted(self._rows, lifted.jobs), lifted.positions - self._frozen)
        if self._batch:
            found = np.empty((len(cuts), 2), np.int64)
            rank_orders(instance, own.orders(self._order, cuts), self._batch, found)
            ranks[:, 1:] = found - [0, self._cost_of_work]
        else:
            ranks[:, 1:] = [rank(instance, order) for order in own.orders(self._order, cuts)]
        return ranks

    def in_units(self, row: list[int]) -> Rank:
        return self._whole_rank(*row[1:])

    @cached_property
    def _batch(self) -> Batch | None:
        from fsiw_engine.kernels.permutation.batch_timing import Batch

        return Batch.of(self._instance)

    @cached_property
    def _cost_of_work(self) -> int:
        return int(self._instance.times.sum(axis=0) @ (self._instance.idle_cost + self._instance.wait_cost))

    @cached_property
    def _present_cost(self) -> int:
        return rank(self._instance, self._order)[1]

    def _costs_by_insertion(self, lifted: Lifted) -> Ints | None:
        if not (self._inserts and len(lifted.jobs) == 1 and len(lifted.positions) == len(self._order)):
            return None
        if self._inserted is None or self._inserted[0] is not lifted:
            block = np.searchsorted(self._rows, lifted.jobs).astype(np.int64)
            position = int(np.argmax(self._order == block))
            costs = insertion_costs(self._instance, np.delete(self._order, position), block)
            self._inserts = costs is not None
            self._inserted = lifted, None if costs is None else costs - costs[position] + self._present_cost
        return self._inserted[1]


def insertion_costs(instance: Instance, others: Ints, block: Ints) -> Ints | None:
    """The cost of the block in each slot of `others`, up to a constant; None if the kernels are not exact here."""
    from fsiw_engine.kernels.permutation.insertion.dated_slots import for_lanes
    from fsiw_engine.kernels.permutation.insertion.held_slots import HeldTables, is_exact
    from fsiw_engine.kernels.permutation.insertion.partial_sequence import PartialSequence
    from fsiw_engine.kernels.permutation.insertion.pricing import place, price_asap, price_held

    slots = len(others) + 1
    if not (instance.held and instance.wait_cost):
        instance, dtype = for_lanes(instance)
        sequence = PartialSequence.empty(instance, dtype)
        place(instance, sequence, others, 0)
        price_asap(instance, sequence, block)
        return sequence.cost[:slots]
    length = window_length(instance)
    if (
        length * instance.machines * (_SLOTS_AT_ONCE + 2 * length) > _MOST_TABLE_CELLS
        or (length + len(block)) * longest_window(instance, length) >= 1 << 31
        or not is_exact(instance)
    ):
        return None
    sequence, tables = PartialSequence.empty(instance, np.int32), HeldTables.empty(instance, np.int32, _SLOTS_AT_ONCE)
    place(instance, sequence, others, 0)
    for low in range(0, slots, _SLOTS_AT_ONCE):
        price_held(instance, sequence, tables, block, low, min(low + _SLOTS_AT_ONCE, slots) - 1)
    return sequence.cost[:slots]
