"""What a move or a rush order would cost, which moves would save most, and which jobs are late."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from math import inf
from threading import Event
from time import thread_time
from typing import NamedTuple

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.jobs import Job
from fsiw_engine.model.plan import Plan
from fsiw_engine.planning.day.publishing import calmly_timed
from fsiw_engine.planning.day.times import calmly_moved, queued_last
from fsiw_engine.planning.edits.rush import first_open_slot, with_job_at
from fsiw_engine.planning.edits.sequence import allowed_slots, block_of, move_jobs, open_positions
from fsiw_engine.timing.moves import Lifted
from fsiw_engine.timing.schedule import Schedule, evaluate, lifting, line_of
from fsiw_engine.timing.timetable import Rank

_SECONDS_FOR_SUGGESTIONS = 1.2  # of the thread's processor time; a large plan's slots are then not all tried
_SECONDS_BETWEEN_LISTS = 0.6  # each list's schedules take time to make
_SLOTS_BETWEEN_REPORTS = 50
_SECONDS_FOR_A_BATCH = 0.02  # a window has the GIL meanwhile, and shows the slots batch by batch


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
    """The best single moves that have been found so far."""

    moves: tuple[Suggestion, ...]  # the greatest saving first
    share: float  # of the jobs that have been tried
    nearby_only: bool  # the plan is too large to try every slot for every job


def rank_of(schedule: Schedule) -> Rank:
    """What sequences are ranked by."""
    return schedule.timetable.rank


def moved(schedule: Schedule, names: Iterable[str], slot: int) -> Plan:
    """`move_jobs`. In a published plan, the other jobs keep their times as far as they can."""
    block = block_of(schedule.plan, names)
    return calmly_moved(schedule, move_jobs(schedule.plan, block, slot), block)


def slot_ranks(
    schedule: Schedule, names: Iterable[str], first_slot: int, cancel: Event | None = None
) -> Iterator[SlotRank]:
    """What `move_jobs` would give for each allowed slot, from `first_slot` outwards.

    In a published plan, `moved` has no more lateness, but may cost more for the times that it keeps.
    """
    block = block_of(schedule.plan, names)
    return _ranks(schedule, block, first_slot, cancel, _present_cut(schedule.timetable.order, _lifted(schedule, block)))


def _ranks(
    schedule: Schedule, block: list[str], first_slot: int, cancel: Event | None, unmoved: int | None = None
) -> Iterator[SlotRank]:
    lifted, ranker, table = _lifted(schedule, block), schedule.line.move_ranker(), schedule.timetable
    cuts = np.argsort(np.abs(lifted.positions[: len(lifted.positions) - len(block) + 1] - first_slot), kind="stable")

    def ranks() -> Iterator[SlotRank]:
        left, at_once = cuts, ranker.cuts_at_once(lifted) if len(cuts) else 1
        while len(left) and not (cancel and cancel.is_set()):
            some, left, began = left[:at_once], left[at_once:], thread_time()
            rows = dict(zip(np.sort(some).tolist(), ranker.ranks(lifted, np.sort(some)).tolist(), strict=True))
            if thread_time() - began < _SECONDS_FOR_A_BATCH:
                at_once *= 2
            for cut in some.tolist():
                if cancel and cancel.is_set():
                    return
                rank = table.rank if cut == unmoved else ranker.in_units(rows[cut])  # kept times and queues stand
                yield SlotRank(int(lifted.positions[cut]), *rank)

    return ranks()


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
    """The `count` single moves that would save most: the list so far, after each job that is neither frozen nor pinned.

    Every value is exact. On a plan too large to try every slot in about a second, each job gets its share of the time.
    """
    finder, began = _MoveFinder(schedule, count, cancel), thread_time()
    listed_at, moves = began, tuple[Suggestion, ...]()
    for done, cut in enumerate(finder.turns, 1):
        now = thread_time()
        left = began + _SECONDS_FOR_SUGGESTIONS - now
        finder.try_job(cut, now + left / (len(finder.turns) + 1 - done) if left > 0 or done == 1 else -inf)
        if cancel and cancel.is_set():
            return
        if done == len(finder.turns) or (left > 0 and now > listed_at + _SECONDS_BETWEEN_LISTS):
            moves, listed_at = finder.best_moves(), now
        yield Suggestions(moves, done / len(finder.turns), finder.has_left_out)


class _Move(NamedTuple):
    rank: Rank
    job: str
    slot: int


class _MoveFinder:
    """Keeps each job's best move, if it is among the best `count` of all."""

    def __init__(self, schedule: Schedule, count: int, cancel: Event | None) -> None:
        self._schedule, self._count, self._cancel, table = schedule, count, cancel, schedule.timetable
        self._ranker, self._positions = (
            schedule.line.move_ranker(),
            np.array(open_positions(schedule.plan, ()), np.int64),
        )
        self._moves: dict[tuple[int, int], _Move] = {}  # by the cuts from and to
        self._made: dict[_Move, Suggestion] = {}
        self.has_left_out = False
        # If the time runs out, it is the late jobs that have been tried.
        self.turns: list[int] = np.argsort(table.lateness[table.order[self._positions]] == 0, kind="stable").tolist()

    def try_job(self, present: int, until: float) -> None:
        """Try the job at that cut in a batch of slots, and in more until that processor time.

        With no time at all, it is only tried if one batch holds all its slots.
        """
        table, position = self._schedule.timetable, int(self._positions[present])
        lifted = Lifted(table.order[position : position + 1], self._positions)
        at_once, best = self._ranker.cuts_at_once(lifted), None
        if until == -inf and at_once < len(self._positions):
            self.has_left_out = True
            return
        for some in _in_batches(_cuts_to_try(present, len(self._positions), at_once), at_once, self._cancel):
            if best and thread_time() > until:
                self.has_left_out = True
                break
            rows = self._ranker.ranks(lifted, some)
            first = np.lexsort(rows.T[::-1])[0]
            if best is None or rows[first].tolist() < best[0]:
                best = rows[first].tolist(), int(some[first])
        if best and (rank := self._ranker.in_units(best[0])) < table.rank:
            cuts = present, best[1]
            key = (min(cuts), max(cuts)) if abs(best[1] - present) == 1 else cuts  # a swap is found from both sides
            move = _Move(rank, self._schedule.sequence[position], int(self._positions[best[1]]))
            self._moves[key] = min(self._moves.get(key, move), move, key=lambda move: move.rank)

    def best_moves(self) -> tuple[Suggestion, ...]:
        """The greatest saving first."""
        best = sorted(self._moves.values(), key=lambda move: move.rank)[: self._count]
        for move in best:
            if move not in self._made:
                after = evaluate(moved(self._schedule, [move.job], move.slot))
                self._made[move] = Suggestion(move.job, move.slot, after)
        # In a published plan a move saves less than it was ranked by, since the other jobs keep their times.
        saving = (self._made[move] for move in best if rank_of(self._made[move].schedule) < rank_of(self._schedule))
        return tuple(sorted(saving, key=lambda own: rank_of(own.schedule)))


def _lifted(schedule: Schedule, block: list[str]) -> Lifted:
    plan = schedule.plan
    jobs, positions = [plan.job_index[name] for name in block], open_positions(plan, block)
    return Lifted(np.array(jobs, np.int64), np.array(positions, np.int64))


def _present_cut(order: Ints, lifted: Lifted) -> int | None:
    """The cut that leaves the sequence as it is. There is none if the jobs stand apart."""
    open_jobs = order[lifted.positions]
    cut = int(np.argmax(open_jobs == lifted.jobs[0]))
    return cut if np.array_equal(open_jobs[cut : cut + len(lifted.jobs)], lifted.jobs) else None


def _cuts_to_try(present: int, count: int, at_once: int) -> Ints:
    """All others, the nearest first. Where each is dear, distances of 1, 2, 4, 8… come before the rest."""
    cuts = np.delete(np.arange(count, dtype=np.int64), present)
    distance = np.abs(cuts - present)
    can_wait = (distance & (distance - 1) > 0) & (at_once == 1)
    return cuts[np.lexsort((distance, can_wait))]


def _in_batches(cuts: Ints, size: int, cancel: Event | None) -> Iterator[Ints]:
    for first in range(0, len(cuts), size):
        if cancel and cancel.is_set():
            return
        yield cuts[first : first + size]


def add_rush_order(
    plan: Plan,
    job: Job,
    *,
    earliest: bool = False,
    pass_pins: bool = False,
    is_part: bool = False,
    cancel: Event | None = None,
) -> Plan:
    """Put `job` in its best slot, or its earliest. Of equally good slots it takes the first.

    It goes behind the frozen jobs, and behind the pinned ones too unless it may `pass_pins`, which moves them down one.
    The other jobs keep their machines, and make way. It may also go to the end of every queue, unless it `is_part` of
    an assembly, which needs time after it.
    """
    given = plan
    plan, slot = lifting(plan, ()), first_open_slot(plan, pass_pins=pass_pins)
    last = evaluate(replace(queued_last(with_job_at(plan, job, len(plan.jobs)), [job.name]), pins=frozenset()))
    if not earliest:
        ranks = {own.slot: own[1:] for own in _ranks(last, [job.name], slot, cancel) if own.slot >= slot}
        slot = min(ranks, key=ranks.__getitem__, default=slot)
    order = np.insert(last.timetable.order[:-1], slot, len(plan.jobs))
    found = replace(last.line.moving(order, last.timetable.order[-1:]), pins=plan.pins)
    if earliest or is_part or not (plan.overtaking or plan.published):
        return found
    # Even in the last slot it overtakes waiting jobs, and the ranks know nothing of their published times.
    before, behind_all = evaluate(given), replace(last.plan, pins=plan.pins)
    return min(found, behind_all, key=lambda own: rank_of(evaluate(calmly_timed(before, own))))


def newly_late(before: Schedule, after: Schedule) -> tuple[str, ...]:
    """The jobs that are late after a change and were not before it."""
    already = set(before.late_jobs)
    return tuple(name for name in after.late_jobs if name not in already)


def hopeless_jobs(plan: Plan) -> tuple[str, ...]:
    """The jobs that miss their due dates in any sequence: even as the next job, or frozen as they are."""
    if all(job.due is None for job in plan.jobs):
        return ()
    return tuple(plan.job_names[job] for job in line_of(plan).hopeless_jobs())
