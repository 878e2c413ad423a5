"""What a move would cost, and which moves would save most."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import islice
from threading import Event
from typing import NamedTuple

import numpy as np

from fsiw_engine.edits.sequence import allowed_slots, block_of, move_jobs, open_positions
from fsiw_engine.grid import lay_out, rank
from fsiw_engine.instance import Ints
from fsiw_engine.schedule import Schedule, evaluate
from fsiw_engine.slots import quick_slot_costs
from fsiw_engine.solver import OpenPart

_MOST_OPERATIONS_TIMED = 2 * 10**8  # in one search for suggestions: some ten seconds
_SLOTS_BETWEEN_REPORTS = 50


class SlotRank(NamedTuple):
    """The best slot has the least (lateness, cost). `lateness` is 0 unless the plan puts due dates first."""

    slot: int
    lateness: Decimal
    cost: Decimal


class Suggestion(NamedTuple):
    """A move of one job, and the schedule that it gives."""

    job: str
    slot: int
    schedule: Schedule


@dataclass(frozen=True)
class Suggestions:
    moves: tuple[Suggestion, ...]  # the greatest saving first
    share: float  # of the jobs that have been tried
    nearby_only: bool  # the plan is too large to try every slot for every job


def rank_of(schedule: Schedule) -> tuple[Decimal, Decimal]:
    """What sequences are ranked by."""
    return schedule.lateness if schedule.plan.due_dates_first else Decimal(0), schedule.cost


def slot_ranks(
    schedule: Schedule, names: Iterable[str], first_slot: int, cancel: Event | None = None
) -> Iterator[SlotRank]:
    """What `move_jobs` would give for each allowed slot, from `first_slot` outwards."""
    block = block_of(schedule.plan, names)
    return _Mover(schedule, cancel).ranks(block, first_slot)


def best_slot(
    schedule: Schedule,
    names: Iterable[str],
    cancel: Event | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> int:
    """Of equally good slots, the nearest. Once cancelled, the best of those tried."""
    block = block_of(schedule.plan, names)
    present = schedule.sequence.index(block[0])
    slots, best = len(allowed_slots(schedule.plan, block)), None
    for tried, ranked in enumerate(slot_ranks(schedule, block, present, cancel), 1):
        if best is None or ranked[1:] < best[1:]:
            best = ranked
        if tried % _SLOTS_BETWEEN_REPORTS == 0:
            progress(tried / slots)
    return best.slot if best else present


def suggestions(schedule: Schedule, count: int = 8, cancel: Event | None = None) -> Iterator[Suggestions]:
    """The single moves that would save most: the list so far, after each job that is neither frozen nor pinned."""
    plan, mover, present = schedule.plan, _Mover(schedule, cancel), rank_of(schedule)
    positions = open_positions(plan, ())
    reach = max(3, _MOST_OPERATIONS_TIMED // max(1, len(positions) * schedule.grid.start.size))
    moves: list[Suggestion] = []
    nearby_only = False
    for done, position in enumerate(positions, 1):
        job = plan.sequence[position]
        nearby_only |= reach < len(positions) and mover.quick_costs(job) is None
        ranks = list(islice(mover.ranks([job], position), reach if nearby_only else None))
        if mover.cancel.is_set():
            return
        best = min(ranks, key=lambda ranked: ranked[1:])
        if best[1:] < (rank_of(moves[-1].schedule) if len(moves) == count else present):
            moved = move_jobs(plan, [job], best.slot)
            if all(move.schedule.sequence != moved.sequence for move in moves):  # a swap is found from both sides
                moves.append(Suggestion(job, best.slot, evaluate(moved)))
                moves = sorted(moves, key=lambda move: rank_of(move.schedule))[:count]
        yield Suggestions(tuple(moves), done / len(positions), nearby_only)


class _Mover:
    """Ranks moves on arrays, without making a Plan for each."""

    def __init__(self, schedule: Schedule, cancel: Event | None) -> None:
        self._schedule, self._plan = schedule, schedule.plan
        self.cancel = cancel or Event()
        self._quick_costs: dict[str, list[Decimal] | None] = {}  # of the last job only

    def quick_costs(self, job: str) -> list[Decimal] | None:
        if job not in self._quick_costs:
            schedule = self._schedule
            if self._plan.pins == {job}:  # its own pin goes with it, and is in no other job's way
                schedule = evaluate(replace(self._plan, pins=frozenset()))
            self._quick_costs = {job: quick_slot_costs(schedule, job)}
        return self._quick_costs[job]

    def ranks(self, block: list[str], first_slot: int) -> Iterator[SlotRank]:
        slots = sorted(allowed_slots(self._plan, block), key=lambda slot: abs(slot - first_slot))
        costs = self.quick_costs(*block) if len(block) == 1 else None
        present = next((at for at in slots if list(self._plan.sequence[at : at + len(block)]) == block), None)
        if costs is not None:
            for slot in slots:
                yield SlotRank(slot, *(rank_of(self._schedule) if slot == present else (Decimal(0), costs[slot])))
            return
        part, frozen, moving = self._part, len(self._plan.frozen), set(block)
        positions = np.array(open_positions(self._plan, block), np.int64)
        in_block = np.array([self._plan.sequence[at] in moving for at in positions.tolist()])
        jobs, order = part.order[positions - frozen], part.order.copy()
        lifted, others = jobs[in_block], jobs[~in_block]
        for slot in slots:
            if self.cancel.is_set():
                return
            cut = int(np.searchsorted(positions, slot))
            order[positions - frozen] = np.concatenate([others[:cut], lifted, others[cut:]])
            yield SlotRank(slot, *self._rank(order))

    def _rank(self, order: Ints) -> tuple[Decimal, Decimal]:
        if np.array_equal(order, self._part.order):  # no move at all, so kept times stand
            return rank_of(self._schedule)
        (lateness, cost), (frozen_lateness, frozen_cost) = rank(self._part.instance, order), self._of_frozen_jobs
        source = self._schedule.grid.source
        return source.scale.units(lateness + frozen_lateness), source.cost(cost + frozen_cost)

    @cached_property
    def _part(self) -> OpenPart:
        return OpenPart.of(self._plan)

    @cached_property
    def _of_frozen_jobs(self) -> tuple[int, int]:
        """What the whole plan's rank has on top of its open part's, in any sequence."""
        source = self._schedule.grid.source
        whole = lay_out(replace(source, earliest=source.earliest[: len(self._plan.frozen)]))
        lateness, cost = rank(self._part.instance, self._part.order)
        return int(whole.lateness.sum()) * self._plan.due_dates_first - lateness, whole.cost - cost
