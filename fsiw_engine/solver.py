"""`solve`: runs a method on the part of a plan that is not frozen, within a budget."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from math import inf
from threading import Event
from time import perf_counter
from typing import Literal

import numpy as np

from fsiw_engine.errors import InputError
from fsiw_engine.grid import line_behind, rank
from fsiw_engine.instance import FREE, Instance, Ints
from fsiw_engine.methods.run import Outcome, Run
from fsiw_engine.methods.table import DEFAULT_METHOD, DEFAULT_TIME_LIMIT, Method, method_named
from fsiw_engine.plan import Plan, Timing
from fsiw_engine.schedule import Schedule, evaluate
from fsiw_engine.ticks import in_ticks

_SECONDS_BETWEEN_REPORTS = 0.1


@dataclass(frozen=True)
class Progress:
    share: float  # from 0 to 1
    seconds: float
    schedule: Schedule | None  # the best so far, if it has changed since the last report


@dataclass(frozen=True)
class Result:
    method: str
    schedule: Schedule
    status: Literal["optimal", "feasible"]  # optimal only when proven
    seconds: float  # of the method alone
    bound: Decimal | None = None  # no sequence costs less
    notes: tuple[str, ...] = ()

    @property
    def plan(self) -> Plan:
        """The plan in the sequence that was found."""
        return self.schedule.plan

    @property
    def gap(self) -> float | None:
        """How far the bound lies below the cost, as a share of the cost."""
        if self.bound is None:
            return None
        return float(1 - self.bound / self.schedule.cost) if self.schedule.cost else 0.0


@dataclass(frozen=True)
class OpenPart:
    """The jobs of a plan that are not frozen, as a line of their own."""

    plan: Plan
    instance: Instance
    jobs: Ints  # each of the instance's jobs as a row of the plan
    order: Ints  # their present sequence

    @classmethod
    def of(cls, plan: Plan) -> OpenPart:
        source, frozen = in_ticks(plan), len(plan.frozen)
        jobs = np.sort(source.order[frozen:])
        order = np.searchsorted(jobs, source.order[frozen:]).astype(np.int64)
        pinned = np.where([name in plan.pins for name in plan.sequence[frozen:]], order, FREE)
        return cls(plan, line_behind(source, frozen).of_jobs(jobs)._replace(pinned=pinned), jobs, order)

    def sequenced_by(self, method: Callable[[Instance, Run], Outcome], run: Run) -> Outcome:
        trivial = np.count_nonzero(self.instance.pinned == FREE) < 2
        return Outcome(self.order, proven=True) if trivial else method(self.instance, run)

    def sequence(self, order: Ints) -> list[str]:
        """The frozen jobs, and then the open ones in this order."""
        names = [self.plan.job_names[row] for row in self.jobs[order].tolist()]
        return [*self.plan.sequence[: len(self.plan.frozen)], *names]

    def schedule(self, order: Ints) -> Schedule:
        return evaluate(self.plan, self.sequence(order))


def solve(
    plan: Plan,
    method: str = DEFAULT_METHOD,
    *,
    timing: Timing | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: Event | None = None,
) -> Result:
    """Find a sequence that keeps the plan's pins and frozen jobs.

    `time_limit` (seconds; `math.inf` for none) binds `best`, `exact` and `milp`, and is 5 unless `iterations` limits
    the work of `best` instead. Setting `cancel` ends any method early with the best sequence that it has.
    """
    chosen = method_named(method)
    check_budget(time_limit, iterations, seed, threads)
    part = OpenPart.of(plan.with_timing(timing))
    part.schedule(part.order)  # refuses what can't be timed before any work is done
    function = chosen.load()
    run = Run(
        part.order,
        seed=seed,
        threads=threads or available_cores(),
        time_limit=time_limit_of(chosen, time_limit, iterations),
        iterations=iterations,
        cancel=cancel or Event(),
    )
    if progress:
        run = replace(run, report=_Reporter(part, progress, run.began))
    outcome = part.sequenced_by(function, run)
    seconds = run.elapsed
    schedule = part.schedule(outcome.order)
    bound = schedule.cost if outcome.proven else None
    if outcome.bound is not None and not outcome.proven:
        of_frozen_jobs = schedule.grid.cost - rank(part.instance, outcome.order)[1]
        bound = schedule.grid.source.cost(outcome.bound + of_frozen_jobs)
    return Result(chosen.name, schedule, "optimal" if outcome.proven else "feasible", seconds, bound, outcome.notes)


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def time_limit_of(method: Method, time_limit: float | None, iterations: int | None) -> float | None:
    """The limit that binds this method, if any."""
    if time_limit is None and not (iterations is not None and method.name == "best"):
        time_limit = DEFAULT_TIME_LIMIT
    return time_limit if method.timed and time_limit != inf else None


def check_budget(time_limit: float | None, iterations: int | None, seed: int, threads: int | None) -> None:
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"The time limit must be a number of seconds from 0 up, not {time_limit}.")
    for what, value, least in (
        ("number of iterations", iterations, 0),
        ("seed", seed, 0),
        ("thread count", threads, 1),
    ):
        if value is not None and value < least:
            raise InputError(f"The {what} must be at least {least}, not {value}.")


class _Reporter:
    """Passes a method's reports on, seldom enough that evaluating them takes little from the search."""

    def __init__(self, part: OpenPart, progress: Callable[[Progress], None], began: float) -> None:
        self._part, self._progress, self._began = part, progress, began
        self._next = began
        self._unreported: Ints | None = None

    def __call__(self, share: float, order: Ints | None) -> None:
        if order is not None:
            self._unreported = order.copy()
        now = perf_counter()
        if now < self._next:
            return
        schedule = None if self._unreported is None else self._part.schedule(self._unreported)
        self._unreported = None
        self._next = now + max(_SECONDS_BETWEEN_REPORTS, 10 * (perf_counter() - now))
        self._progress(Progress(min(share, 1.0), now - self._began, schedule))
