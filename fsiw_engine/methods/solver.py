"""`solve`: runs a method on the part of a plan that is not frozen, within a budget."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from math import inf
from threading import Event
from time import perf_counter
from typing import Final, Literal

from fsiw_engine.errors import InputError
from fsiw_engine.jit.levels import available_cores
from fsiw_engine.methods.problem import Problem, problem_of
from fsiw_engine.methods.promises import Promises
from fsiw_engine.methods.run import Decision, Run
from fsiw_engine.methods.table import DEFAULT_METHOD, DEFAULT_TIME_LIMIT, Method, method_named
from fsiw_engine.model.plan import Plan, Timing
from fsiw_engine.timing.bounds import fewest_late_jobs, least_makespan
from fsiw_engine.timing.schedule import Schedule, evaluate

Status = Literal["optimal", "feasible"]
TimeLimit = float | Literal["auto"]
AUTO: Final = "auto"

# Annealing must know how long it has, so `AUTO` runs it again and again, each time for about twice as long.
_RUNS = (1.5, 3.5, 8.0, 16.0, 31.0)  # seconds
LONGEST_AUTO = sum(_RUNS)
_FEW_STEPS = 60  # with no more, the first run is enough if it has settled
_PAYS = Decimal("0.005")  # a run pays if it takes this share off any part of the rank
_SECONDS_BETWEEN_REPORTS = 0.1
_SECONDS_TO_SETTLE = 0.9  # a shorter run says nothing of what a longer one would find
_MOVED_FOR_PROMISES = "Promised orders were moved forward in the method's sequence, so that they keep their dates."
_STANDS_FOR_PROMISES = "The plan stays as it stands: what the method found would delay a promised order."


@dataclass(frozen=True)
class Progress:
    """How far a run is.

    Attributes:
        share: From 0 to 1.
        seconds: Since it began.
        schedule: The best so far, if that has changed since the last report.
    """

    share: float
    seconds: float
    schedule: Schedule | None


@dataclass(frozen=True)
class Result:
    """What a method has found.

    Attributes:
        method: Its name.
        schedule: The plan that it chose, timed.
        status: "optimal" only when that is proven.
        seconds: Of the method alone.
        bound: No sequence costs less; None where unknown.
        notes: What the method has to remark.
        settled: `best` found nothing better in the second half of its time; with "auto", next to nothing.
    """

    method: str
    schedule: Schedule
    status: Status
    seconds: float
    bound: Decimal | None = None
    notes: tuple[str, ...] = ()
    settled: bool = False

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

    @property
    def fewest_late_jobs(self) -> int:
        """No plan has fewer."""
        return fewest_late_jobs(self.schedule.line)

    @property
    def least_makespan(self) -> Decimal:
        """No plan has a shorter one."""
        return self.schedule.scale.units(least_makespan(self.schedule.timetable))


def solve(
    plan: Plan,
    method: str = DEFAULT_METHOD,
    *,
    timing: Timing | None = None,
    time_limit: TimeLimit | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: Event | None = None,
) -> Result:
    """Find a sequence that keeps the plan's pins, frozen jobs and promises.

    Args:
        plan: Its own sequence is where searches start.
        method: One of the names in docs/methods.md.
        timing: "held" or "asap"; by default the plan's.
        time_limit: Seconds for `best`, `exact` and `milp`; `math.inf` for none. It is 5 unless there are `iterations`.
            With "auto", `best` goes on until more time has stopped paying, and no method takes over a minute.
        iterations: Limits the work of `best` and not its time, so that a result repeats exactly.
        seed: For the methods that draw lots.
        threads: By default one for each core.
        progress: Is called now and then, on the calling thread.
        cancel: Setting it ends any method early, with the best sequence that it has.
    """
    chosen = method_named(method)
    check_budget(time_limit, iterations, seed, threads)
    if time_limit == AUTO and chosen.name == "best" and iterations is None:
        return _until_settled(plan.with_timing(timing), seed, threads, progress, cancel or Event())
    standing = evaluate(plan, timing=timing)  # refuses what can't be timed before any work is done
    promises = Promises(standing)
    problem = problem_of(standing.line, promises_first=bool(chosen.for_any_line) and promises.at_risk)
    solver = problem.solver(chosen)
    run = Run(
        problem.start,
        seed=seed,
        threads=threads or available_cores(),
        time_limit=time_limit_of(chosen, time_limit, iterations),
        iterations=iterations,
        cancel=cancel or Event(),
    )
    reporter = _Reporter(problem, promises, progress, run.began)
    outcome = solver(replace(run, report=reporter))
    seconds = run.elapsed
    schedule = evaluate(problem.decided(outcome.decision))
    if not promises.allow(schedule):
        if not chosen.for_any_line and (mended := promises.mended(schedule)):
            return Result(chosen.name, mended, "feasible", seconds, notes=(*outcome.notes, _MOVED_FOR_PROMISES))
        return Result(chosen.name, standing, "feasible", seconds, notes=(_STANDS_FOR_PROMISES,))
    if chosen.name == "best" and standing.timetable.rank < schedule.timetable.rank:
        # The times that it has kept may be better than any that are worked out afresh.
        return Result(chosen.name, standing, "feasible", seconds)
    bound = schedule.cost if outcome.proven else None
    if outcome.bound is not None and not outcome.proven:
        bound = problem.bound(outcome.bound)
    if schedule.timetable.by_makespan:  # what was proven is not about the cost
        bound = None
    settled = chosen.name == "best" and seconds >= max(2 * reporter.last_gain, _SECONDS_TO_SETTLE)
    status: Status = "optimal" if outcome.proven else "feasible"
    notes = outcome.notes
    if missed := promises.missed_in(schedule):
        notes += (f"To mend a broken limit, promised orders end later: {', '.join(missed)}.",)
    return Result(chosen.name, schedule, status, seconds, bound, notes, settled)


def _until_settled(
    plan: Plan, seed: int, threads: int | None, progress: Callable[[Progress], None] | None, cancel: Event
) -> Result:
    began, before = perf_counter(), None

    def report(show: Callable[[Progress], None], at: Progress) -> None:
        seconds = perf_counter() - began
        show(Progress(min(seconds / LONGEST_AUTO, 1.0), seconds, at.schedule))

    for number, length in enumerate(_RUNS):
        own_seed, shown = seed * len(_RUNS) + number, progress and partial(report, progress)
        left = max(min(length, began + LONGEST_AUTO - perf_counter()), 0)
        result = solve(plan, time_limit=left, seed=own_seed, threads=threads, progress=shown, cancel=cancel)
        rank = result.schedule.timetable.rank
        if before is None:
            pays = not result.settled or len(result.schedule.timetable.row) > _FEW_STEPS
        else:
            pays = any(new < (1 - _PAYS) * old for new, old in zip(rank, before, strict=True))
        if cancel.is_set() or result.status == "optimal" or not pays:
            break
        plan, before = result.plan, rank
    return replace(result, seconds=perf_counter() - began, settled=not (pays or cancel.is_set()))


def time_limit_of(method: Method, time_limit: TimeLimit | None, iterations: int | None) -> float | None:
    """The limit that binds this method, if any."""
    if time_limit == AUTO:
        time_limit = None if method.name == "best" else LONGEST_AUTO  # its iterations are then the limit
    if time_limit is None and not (iterations is not None and method.name == "best"):
        time_limit = DEFAULT_TIME_LIMIT
    return time_limit if method.timed and time_limit != inf else None


def check_budget(time_limit: TimeLimit | None, iterations: int | None, seed: int, threads: int | None) -> None:
    if time_limit is not None and time_limit != AUTO and not time_limit >= 0:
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

    def __init__(
        self, problem: Problem, promises: Promises, progress: Callable[[Progress], None] | None, began: float
    ) -> None:
        self.last_gain = 0.0  # seconds into the run
        self._problem, self._promises, self._progress, self._began = problem, promises, progress, began
        self._next = began
        self._unreported: Decision | None = None

    def __call__(self, share: float, order: Decision | None) -> None:
        now = perf_counter()
        if order is not None:
            self._unreported, self.last_gain = deepcopy(order), now - self._began
        if now < self._next or not self._progress:
            return
        schedule = None if self._unreported is None else evaluate(self._problem.decided(self._unreported))
        if schedule and not self._promises.allow(schedule):  # the planner may take any plan that is shown
            schedule = None
        self._unreported = None
        self._next = now + max(_SECONDS_BETWEEN_REPORTS, 10 * (perf_counter() - now))
        self._progress(Progress(min(share, 1.0), now - self._began, schedule))
