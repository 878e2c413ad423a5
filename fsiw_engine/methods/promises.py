"""No method makes a promised order late, or later than it stands, to help others."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.general.shop import Queues, Shop
from fsiw_engine.methods.run import Decision, Outcome, Run
from fsiw_engine.methods.table import DEFAULT_TIME_LIMIT
from fsiw_engine.timing.general.layout import own_copy
from fsiw_engine.timing.general.line import GeneralLine
from fsiw_engine.timing.general.queues import settle
from fsiw_engine.timing.schedule import Schedule, evaluate
from fsiw_engine.timing.timetable import Timetable

OVERRIDING = 1_000_000  # in a search, a promised order's lateness weighs so many times as much as any other
_HEADROOM = 1024  # a search may meet schedules so many times as long as the present one without an overflow
_FIRST_SHARE = 0.4  # of the time that is left, for a search that only prepares the next
_MOST_MOVES = 50  # to mend the sequence of a method that knows no promises

QueueMethod = Callable[[Shop, Queues, Run], Outcome]


class Promises:
    """The promised orders of a schedule. Each may end at its due date or, if that is later, when it ends there."""

    def __init__(self, standing: Schedule) -> None:
        self._standing, table = standing, standing.timetable
        self._jobs = _promised_jobs(table)
        self._finishes = table.scale.elapsed(table.finish[self._jobs], end=True)

    @property
    def at_risk(self) -> bool:
        """Whether a plan could rank better and still miss one."""
        plan, rank = self._standing.plan, self._standing.timetable.rank
        counted = plan.due_dates_first and all(plan.jobs[job].priority for job in self._jobs.tolist())
        return bool(len(self._jobs) and (rank.broken or rank.lateness or not counted))

    @property
    def are_on_time(self) -> bool:
        return not self._standing.timetable.lateness[self._jobs].any()

    def missed_in(self, other: Schedule) -> list[str]:
        """`other` has the same jobs in the same rows."""
        table, jobs = other.timetable, self._jobs
        later = table.scale.elapsed(table.finish[jobs], end=True) > self._finishes
        late = table.finish[jobs] > table.due[jobs]
        return [other.plan.job_names[job] for job in jobs[late & later].tolist()]

    def allow(self, other: Schedule) -> bool:
        """Only a broken limit comes before a promise: work that can't be done as planned keeps no date."""
        return not self.missed_in(other) or other.timetable.rank.broken < self._standing.timetable.rank.broken

    def mended(self, found: Schedule) -> Schedule | None:
        """With each order that misses its promise moved forward as far as it takes; None if that does not do it."""
        for _ in range(_MOST_MOVES):
            if self.allow(found):
                return found
            moved = self._moved_forward(found, min(self.missed_in(found), key=found.sequence.index))
            if moved is None:
                break
            found = moved
        return None

    def _moved_forward(self, found: Schedule, name: str) -> Schedule | None:
        plan = found.plan
        slots = [at for at in range(len(plan.frozen), len(plan.jobs)) if plan.sequence[at] not in plan.pins]
        free = [plan.sequence[at] for at in slots]
        if name not in free:
            return None
        low, high, kept = 0, free.index(name), None
        free.remove(name)
        while low < high:
            middle = (low + high) // 2
            placed = dict(zip(slots, [*free[:middle], name, *free[middle:]], strict=True))
            tried = evaluate(plan, [placed.get(at, own) for at, own in enumerate(plan.sequence)])
            if name in self.missed_in(tried):
                high = middle
            else:
                low, kept = middle + 1, tried
        return kept


def search_keeping_promises(line: GeneralLine, search: QueueMethod, start: Queues, run: Run) -> Outcome:
    """Search from a `start` that keeps the line's promises, with those above all other lateness.

    Orders that are late already first try for their due dates, which counts if the line ranks no worse for it.
    """
    shop, table = line.open_shop, line.timetable
    jobs = _promised_jobs(table)
    priority = shop.jobs["priority"].copy()
    span = table.makespan - min(int(shop.jobs["due"].min()), 0) + 1
    heaviest = max(int(priority.max()), 1)
    priority[jobs] = max(min(OVERRIDING * heaviest, NEVER // (_HEADROOM * span * len(jobs))), heaviest)

    def promising(due: Ints) -> Shop:
        own = own_copy(shop)
        own.jobs["priority"], own.jobs["due"] = priority, due
        return own

    def deadlines(finishes: Ints) -> Ints:
        due: Ints = shop.jobs["due"].copy()
        due[jobs] = np.maximum(due[jobs], finishes[jobs])
        return due

    due = np.minimum(deadlines(table.plant.worked(table.finish)), deadlines(_timed(line, start)[1]))
    if (due != shop.jobs["due"]).any():
        first, run = in_two_parts(run)
        rescued = search(promising(shop.jobs["due"]), start, first).queues or start
        rank, finishes = _timed(line, rescued)
        if rank <= _timed(line, line.queues)[0] and (deadlines(finishes) <= due).all():
            start, due = rescued, deadlines(finishes)
    return search(promising(due), start, run)._replace(proven=False)


def _promised_jobs(table: Timetable) -> Ints:
    return np.flatnonzero([job.promised and job.due is not None for job in table.plan.jobs]).astype(np.int64)


def in_two_parts(run: Run) -> tuple[Run, Run]:
    """The first shows none of its plans, which may yet be refused."""

    def report(share: float, decision: Decision | None) -> None:
        run.report(_FIRST_SHARE * share, None)

    if run.iterations is not None:
        some = int(_FIRST_SHARE * run.iterations)
        return replace(run, iterations=some, report=report), replace(run, iterations=run.iterations - some)
    seconds = DEFAULT_TIME_LIMIT if run.time_limit is None else _FIRST_SHARE * max(run.time_limit - run.elapsed, 0)
    return replace(run, time_limit=run.elapsed + seconds, report=report), run


def _timed(line: GeneralLine, queues: Queues) -> tuple[tuple[int, int, int], Ints]:
    """The rank that the planner sees, and each job's finish in plant time."""
    shop = own_copy(line.open_shop)
    return settle(shop, queues), line.timetable.plant.worked(shop.held["end"][shop.jobs["ends"]])
