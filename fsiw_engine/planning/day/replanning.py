"""Optimising a plan that the operators already hold."""

from collections.abc import Callable
from dataclasses import replace
from threading import Event
from time import perf_counter
from typing import Any

from fsiw_engine.methods.promises import Promises
from fsiw_engine.methods.solver import AUTO, Progress, Result, TimeLimit, check_budget, solve
from fsiw_engine.methods.table import DEFAULT_METHOD, DEFAULT_TIME_LIMIT
from fsiw_engine.model.plan import Plan
from fsiw_engine.planning.day.calming import Judge, Stage
from fsiw_engine.planning.day.comparing import Changes
from fsiw_engine.planning.day.firm import FirmWork, thawed
from fsiw_engine.planning.day.publishing import published_schedule
from fsiw_engine.planning.day.times import no_sooner_than, queued_last
from fsiw_engine.timing.schedule import Schedule, evaluate

_NOTHING_BETTER = "The plan stays as it stands: the method found none that is better."


def replan(
    plan: Plan,
    *,
    calm: bool = True,
    method: str = DEFAULT_METHOD,
    time_limit: TimeLimit | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: Event | None = None,
) -> Result:
    """`solve` for a published plan. A plan that is not published is just solved.

    Nothing in the firm period moves, promises are kept, and the result never ranks worse than the plan as it stands.
    A calm one never has more late orders either.

    Args:
        plan: Its `firm_hours` are the firm period.
        calm: Keep to the published plan unless a change pays. False gives the best plan that is found.
        method: For the best plan. A calm re-plan always uses `best`.
        time_limit, iterations, seed, threads, progress, cancel: As for `solve`. "auto" gives a calm re-plan 5 s.
    """
    check_budget(time_limit, iterations, seed, threads)
    if (published := published_schedule(plan)) is None:
        budget: dict[str, Any] = {"time_limit": time_limit, "iterations": iterations, "seed": seed, "threads": threads}
        return solve(plan, method, **budget, progress=progress, cancel=cancel)
    began, present = perf_counter(), evaluate(plan)
    firm, promises = FirmWork(present), Promises(present)
    is_default = (time_limit is None and iterations is None) or (calm and time_limit == AUTO)
    seconds = DEFAULT_TIME_LIMIT if is_default else time_limit

    def is_allowed(found: Schedule) -> bool:
        if calm and len(found.late_jobs) > len(present.late_jobs):
            return False
        return found.timetable.rank <= present.timetable.rank and promises.allow(found) and firm.is_kept_in(found)

    def search(start: Plan, name: str = DEFAULT_METHOD, done: float = 0, share: float = 1) -> Result:
        def report(at: Progress) -> None:
            if progress:
                best = at.schedule and thawed(at.schedule, plan)
                shown = best if best and is_allowed(best) else None
                progress(Progress(done + share * at.share, perf_counter() - began, shown))

        found = solve(
            start,
            name,
            time_limit=seconds if seconds is None or seconds == AUTO else seconds * share,
            iterations=iterations,
            seed=seed,
            threads=threads,
            progress=progress and report,
            cancel=cancel,
        )
        if (schedule := thawed(found.schedule, plan)) is found.schedule:
            return found
        return replace(found, schedule=schedule, status="feasible", bound=None)

    if not calm:
        best = search(firm.frozen(), method)
        if is_allowed(best.schedule):
            return best
        return Result(best.method, present, "feasible", best.seconds, notes=(_NOTHING_BETTER,))
    judge = Judge(published, present)
    if not (Changes(published, present) or judge.newly_late(present) or judge.new_machines or present.timetable.broken):
        return Result(DEFAULT_METHOD, present, "feasible", 0.0, notes=("Nothing has changed since publishing.",))

    found = [present, *filter(is_allowed, _as_published(published, present))]
    done, share, spreads_lateness = 0.0, 1 / len(Stage), False
    for stage in Stage:
        start = min(found, key=judge.price)
        held = judge.calmed(FirmWork(start).frozen(), start, stage)
        if spreads_lateness:  # the search weighs lateness and does not count it, so it must be told
            held = _with_dates_promised(held, set(plan.job_names).difference(start.late_jobs))
        result = search(held, done=done, share=share).schedule
        if is_allowed(result):
            found.append(result)
        spreads_lateness |= len(result.late_jobs) > len(present.late_jobs)
        if cancel and cancel.is_set():
            break
        done += share
    return Result(DEFAULT_METHOD, min(found, key=judge.price), "feasible", perf_counter() - began)


def _with_dates_promised(plan: Plan, names: set[str]) -> Plan:
    return replace(plan, jobs=tuple(replace(job, promised=True) if job.name in names else job for job in plan.jobs))


def _as_published(published: Schedule, present: Schedule) -> list[Schedule]:
    """The plan in its present order at the published times, and in the published order where that is allowed."""
    plan = present.line.lifting(())
    if (published.plan.calendar is None) != (plan.calendar is None):
        return []
    plans = [plan]
    if not plan.pins:
        frozen, known = plan.sequence[: len(plan.frozen)], published.plan.job_index
        movable = set(plan.sequence[len(frozen) :])
        old_order = (name for name in published.sequence if name in movable)
        sequence = frozen + tuple(next(old_order) if name in known else name for name in plan.sequence[len(frozen) :])
        plans.append(plan.afresh(sequence=sequence, queues=published.line.lifting(()).queues))
        if new := tuple(name for name in sequence[len(frozen) :] if name not in known):
            last = tuple(name for name in sequence if name not in new) + new
            plans.append(queued_last(replace(plans[-1], sequence=last), new))
    return [no_sooner_than(published, each) for each in plans]
