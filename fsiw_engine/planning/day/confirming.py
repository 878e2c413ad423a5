"""Taking confirmations into a plan. The same ones a second time change nothing."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import pairwise

from fsiw_engine.errors import InputError
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.model.wording import say_count
from fsiw_engine.planning.day.comparing import steps_by_name
from fsiw_engine.planning.day.happened import StepName, checked, still_running
from fsiw_engine.planning.day.publishing import published_schedule
from fsiw_engine.planning.day.times import Time, as_time, is_before
from fsiw_engine.planning.edits.orders import finished_orders, listed
from fsiw_engine.timing.schedule import Schedule


def confirmed(
    before: Schedule,
    plan: Plan,
    reports: Iterable[Confirmation],
    not_started: Collection[StepName],
    now: Time,
    notes: list[str],
) -> Plan:
    """`plan` with the reports in its progress. `before` says what had been planned for them."""
    reports = list(reports)
    past = finished_orders(plan, {step.job for step in reports})
    if past:
        notes.append(f"Already in the history, and so left as they are: {listed(sorted(past))}.")
    if len(unknown := sorted({step.job for step in reports} - plan.job_index.keys() - past)) > 1:
        raise InputError(f"There are confirmations for orders that are not in the plan: {listed(unknown)}.")
    earlier = {(step.job, step.station): step for step in plan.progress if (step.job, step.station) not in not_started}
    steps = {name: still_running(before, step, now) if step.end is None else step for name, step in earlier.items()}
    published = published_schedule(plan)
    present, held = steps_by_name(before), steps_by_name(published) if published else {}
    seen: dict[StepName, Confirmation] = {}
    for report in (checked(plan, step, now) for step in reports if step.job not in past):
        name = report.job, report.station
        if seen.setdefault(name, report) != report:
            raise InputError(f"Order “{report.job}” has two different confirmations at “{report.station}”.")
        old, planned = earlier.get(name), held.get(name) or present.get(name)
        step = replace(report, machine=report.machine or _likely_machine(plan, report, before, old))
        if old:
            step = replace(step, planned_start=old.planned_start, planned_end=old.planned_end)
        elif planned and type(planned.start) is type(now):
            step = replace(step, planned_start=planned.start, planned_end=planned.end)
        if not (old and _says_nothing_new(step, old)):
            steps[name] = step
    result = replace(plan, progress=tuple(steps.values()))
    notes += _doubts(
        before, result, {job for job, station in seen if steps[job, station] != earlier.get((job, station))}
    )
    return result


def _says_nothing_new(step: Confirmation, old: Confirmation) -> bool:
    """As when a file is read again, or an older one after a newer."""
    if step.end is None and old.end is not None:
        return not old.assumed
    return step == old or (step.left is None and step == replace(old, left=None))


def _likely_machine(plan: Plan, step: Confirmation, before: Schedule, old: Confirmation | None) -> str:
    if old and old.machine:
        return old.machine
    planned = steps_by_name(before).get((step.job, step.station))
    return planned.machine if planned else plan.resources[plan.resources_at[plan.station_index[step.station]][0]].name


def _doubts(before: Schedule, plan: Plan, jobs: set[str]) -> list[str]:
    """What is taken as it is, though it can't be the whole truth."""
    open_steps, jumped, overlapping, foreign = steps_by_name(before), [], [], []
    for job in sorted(jobs):
        steps = plan.confirmed[job]
        earlier = [k for k in range(max(steps)) if (job, plan.machine_names[k]) in open_steps]
        if any(k not in steps or steps[k].end is None for k in earlier):
            jumped.append(job)
        if any(a.end and is_before(as_time(plan, b.start), as_time(plan, a.end)) for a, b in pairwise(steps.values())):
            overlapping.append(job)
        if job in before.plan.job_index and not all(
            before.timetable.visits[before.plan.job_index[job], k] for k in steps
        ):
            foreign.append(job)
    words = (
        (jumped, "A later step is confirmed, so the steps before it count as finished"),
        (overlapping, "A step starts before the one before it ends"),
        (foreign, "Confirmed at a station that the order skips"),
    )
    return [f"{what}, for {say_count(len(names), 'order')}: {listed(names)}." for names, what in words if names]
