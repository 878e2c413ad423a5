"""What a move would cost, and which moves would save most."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from threading import Event
from typing import NamedTuple

import numpy as np

from fsiw_engine.planning.edits.sequence import allowed_slots, block_of, move_jobs, open_positions
from fsiw_engine.timing.schedule import Schedule, evaluate
from fsiw_engine.timing.timetable import Rank

_MOST_OPERATIONS_TIMED = 2 * 10**8  # in one search for suggestions: some ten seconds
_SLOTS_BETWEEN_REPORTS = 50


class SlotRank(NamedTuple):
    """A slot, and the `Rank` that a move there gives. The best slot has the least."""

    slot: int
    broken: Decimal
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


def rank_of(schedule: Schedule) -> Rank:
    """What sequences are ranked by."""
    return schedule.timetable.rank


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
    reach = max(3, _MOST_OPERATIONS_TIMED // max(1, len(positions) * schedule.timetable.start.size))
    moves: list[Suggestion] = []
    nearby_only = False
    for done, position in enumerate(positions, 1):
        job = plan.sequence[position]
        nearby_only |= reach < len(positions) and mover.quick_ranks(job) is None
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
        self._line, self._plan = schedule.line, schedule.plan
        self.cancel = cancel or Event()
        self._quick_ranks: dict[str, list[Rank] | None] = {}  # of the last job only

    def quick_ranks(self, job: str) -> list[Rank] | None:
        if job not in self._quick_ranks:
            self._quick_ranks = {job: self._line.slot_ranks(self._plan.job_index[job])}
        return self._quick_ranks[job]

    def ranks(self, block: list[str], first_slot: int) -> Iterator[SlotRank]:
        plan, table = self._plan, self._line.timetable
        slots = sorted(allowed_slots(plan, block), key=lambda slot: abs(slot - first_slot))
        if len(block) == 1 and (quick := self.quick_ranks(*block)):
            yield from (SlotRank(slot, *quick[slot]) for slot in slots)
            return
        positions = np.array(open_positions(plan, block), np.int64)
        lifted, order = np.array([plan.job_index[name] for name in block], np.int64), table.order.copy()
        others = order[positions][~np.isin(order[positions], lifted)]
        for slot in slots:
            if self.cancel.is_set():
                return
            cut = int(np.searchsorted(positions, slot))
            order[positions] = np.concatenate([others[:cut], lifted, others[cut:]])
            unmoved = np.array_equal(order, table.order)  # so kept times and queues stand
            yield SlotRank(slot, *(table.rank if unmoved else self._line.rank(order, lifted)))
