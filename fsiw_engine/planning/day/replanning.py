"""Optimising a plan that the operators already hold."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import Enum, auto
from functools import cache
from threading import Event
from time import perf_counter
from typing import Any

from fsiw_engine.methods.promises import Promises
from fsiw_engine.methods.solver import AUTO, Progress, Result, TimeLimit, check_budget, solve
from fsiw_engine.methods.table import DEFAULT_METHOD, DEFAULT_TIME_LIMIT
from fsiw_engine.model.calm import Calm, UsualStep
from fsiw_engine.model.plan import Plan
from fsiw_engine.planning.day.comparing import Changes, finishes, shift_of, steps_by_name, time_between
from fsiw_engine.planning.day.firm import FirmWork, thawed
from fsiw_engine.planning.day.publishing import published_schedule
from fsiw_engine.planning.day.times import Time, as_time, is_before, no_sooner_than, queued_last
from fsiw_engine.timing.schedule import Schedule, evaluate


class _Stage(Enum):
    """The search puts lateness before any number of moves. So it runs three times, and the price decides."""

    FIT_IN = auto()  # only the dates of new orders, and dates that have changed, are worth a move
    RESCUE = auto()  # so is all lateness that was not published
    PULL_FORWARD = auto()  # and any step may start sooner than published


@dataclass(frozen=True)
class CalmParameters:
    """What a change must bring. Prices count in moves: one order that goes to another shift or machine."""

    move_in_orders: Decimal = Decimal(3)  # a move must save the cost, or else the work, of so many average orders
    retimed_price: Decimal = Decimal("0.25")  # of an order whose times change within their shifts
    late_price: Decimal = Decimal(5)  # of an order that is late and was not published so
    lateness_weight: Decimal = Decimal(2)  # such lateness counts so many times as much as idle time
    time_shares: tuple[float, ...] = (0.35, 0.4, 0.25)  # for each `_Stage`


_CALM = CalmParameters()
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
    judge = _Judge(published, present)
    if not (Changes(published, present) or judge.newly_late(present) or present.timetable.broken):
        return Result(DEFAULT_METHOD, present, "feasible", 0.0, notes=("Nothing has changed since publishing.",))

    found = [present, *filter(is_allowed, _as_published(published, present))]
    done, spreads_lateness = 0.0, False
    for stage, share in zip(_Stage, _CALM.time_shares, strict=True):
        start = min(found, key=judge.price)
        held = judge.calmed(FirmWork(start).frozen(), start, stage)
        if spreads_lateness:  # the search weighs lateness and does not count it, so it must be told
            held = _with_dates_promised(held, set(plan.job_names).difference(start.late_jobs))
        result = search(held, done=done, share=share).schedule
        if is_allowed(result):
            found.append(result)
        spreads_lateness |= len(result.late_jobs) > len(present.late_jobs)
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


class _Judge:
    """Prices schedules against the published one."""

    def __init__(self, published: Schedule, present: Schedule) -> None:
        self._published, plan, table = published, present.plan, present.timetable
        self.price = cache(self._price)
        same_clock = (published.plan.calendar is None) == (plan.calendar is None)
        self._steps = steps_by_name(published) if same_clock else {}
        promised = finishes(published) if same_clock else {}
        self._accepted = {
            name: promised[name]
            for name in published.late_jobs
            if name in plan.job_index and name in promised and self._same_due(name, plan)
        }
        work = present.scale.units(table.duration.sum()) / max(len(plan.jobs), 1)
        self._step_time = work / len(plan.machines)
        self._rate = max(plan.waiting_cost, sum(own.idle_cost for own in plan.resources) / Decimal(len(plan.resources)))
        of_one_order = max(work * self._rate, table.cost / max(len(plan.jobs), 1))
        self._move = _CALM.move_in_orders * (self._step_time if table.by_makespan else of_one_order)

    def calmed(self, plan: Plan, schedule: Schedule, stage: _Stage) -> Plan:
        """`plan` for a search that starts from `schedule`. Late and pinned orders may start sooner than published."""
        steps, ends, usual = steps_by_name(schedule), finishes(schedule), {}
        for name in self._steps.keys() & steps.keys():
            step = self._steps[name]
            if shift := shift_of(step, self._published.plan):
                usual[name] = UsualStep(step.machine, step.start, shift.start, shift.end)
            elif isinstance(step.start, Decimal):
                near = 2 * self._step_time
                usual[name] = UsualStep(step.machine, step.start, step.start - near, step.start + near)
        late = set(self.newly_late(schedule))
        accepted = {name: min(finish, ends[name]) for name, finish in self._accepted.items()}
        if stage == _Stage.FIT_IN:
            known = self._published.plan.job_index
            delayed = {name for name in late if name in known and self._same_due(name, plan)}
            late -= delayed
            accepted |= {name: ends[name] for name in delayed}
        waiting = frozenset() if stage == _Stage.PULL_FORWARD else frozenset(plan.job_names) - plan.pins - late
        calm = plan.calm or Calm()
        not_before = dict(calm.not_before)
        for name in usual:
            if name[0] in waiting:  # but no later than it stands, or the search would begin from a worse plan
                floor: Time = min(self._steps[name].start, steps[name].start)
                not_before[name] = max(floor, as_time(plan, not_before.get(name, floor)))
        return replace(plan, calm=Calm(usual, accepted, self._move, not_before, calm.firm))

    def newly_late(self, schedule: Schedule) -> dict[str, Decimal]:
        """The lateness of each order, as far as it was not published."""
        plan, table, ends = schedule.plan, schedule.timetable, finishes(schedule)
        late = {}
        for name in schedule.late_jobs if plan.due_dates_first else ():
            lateness, accepted = schedule.scale.units(table.lateness[plan.job_index[name]]), self._accepted.get(name)
            if accepted is None:
                late[name] = lateness
            elif is_before(accepted, ends[name]):
                late[name] = min(lateness, time_between(accepted, ends[name], plan) or lateness)
        return late

    def _price(self, schedule: Schedule) -> tuple[Decimal, Decimal, Decimal]:
        plan, rank, differences = schedule.plan, schedule.timetable.rank, Changes(self._published, schedule)
        moves = len(differences.jobs_in_other_lists) + _CALM.retimed_price * len(differences.moved_jobs)
        lateness = of_promised = Decimal(0)
        for name, time in self.newly_late(schedule).items():
            job = plan.jobs[plan.job_index[name]]
            moves += job.priority * _CALM.late_price * (name not in self._accepted)
            lateness += job.priority * time
            of_promised += job.promised * time
        price = rank.cost + self._move * moves + _CALM.lateness_weight * self._rate * lateness
        return rank.broken, of_promised, price

    def _same_due(self, name: str, plan: Plan) -> bool:
        dates = [(own, own.jobs[own.job_index[name]].due) for own in (self._published.plan, plan)]
        was, now = (None if due is None else as_time(own, due, end=True) for own, due in dates)
        return was == now
