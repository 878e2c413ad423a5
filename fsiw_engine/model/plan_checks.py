"""Whether the parts of a plan fit together. Each part has checked its own values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from fsiw_engine.errors import InputError, LimitError
from fsiw_engine.model.amounts import MOST_CALENDARS, MOST_CREWS, MOST_ITEMS, MOST_RESOURCES, check_size
from fsiw_engine.model.crews import Need
from fsiw_engine.model.items import RoutingStep
from fsiw_engine.model.jobs import Job, RouteStep
from fsiw_engine.model.routes import route_of
from fsiw_engine.model.values import SECONDS_IN, check_names, check_texts

if TYPE_CHECKING:
    from fsiw_engine.model.plan import Plan


def check_plan(plan: Plan) -> None:
    _check_table(plan)
    _check_line(plan)
    _check_crews(plan)
    _check_items(plan)
    _check_parts(plan)
    _check_progress(plan)
    _check_settings(plan)
    _check_sequence(plan)


def _check_table(plan: Plan) -> None:
    if not plan.machines:
        raise InputError("A plan needs at least one machine.")
    check_size(len(plan.jobs), len(plan.machines))
    check_names(plan.job_names, "job")
    check_names(plan.machine_names, "machine")
    for job in plan.jobs:
        if len(job.times) != len(plan.machines):
            raise InputError(f"Job “{job.name}” has {len(job.times)} times for {len(plan.machines)} machines.")


def _check_line(plan: Plan) -> None:
    for count, limit, what in (
        (len(plan.resources), MOST_RESOURCES, "machines at all stations together"),
        (len(plan.calendars), MOST_CALENDARS, "calendars"),
        (len(plan.items), MOST_ITEMS, "items"),
        (len(plan.crews), MOST_CREWS, "crews"),
    ):
        if count > limit:
            raise LimitError(f"There are {count:,} {what}; the limit is {limit:,}.")
    check_names([machine.name for machine in plan.resources], "machine")
    colours = (*plan.colours, *plan.colours.values(), *plan.palette, *plan.palette.values())
    check_texts("The names of the calendars, and the colours,", *plan.calendars, *colours)
    check_names(list(plan.calendars), "calendar")
    if plan.calendars and not plan.calendar:
        raise InputError(f"The calendar “{min(plan.calendars)}” needs the plan to have a start.")
    for machine in plan.resources:
        if machine.calendar and machine.calendar not in plan.calendars:
            raise InputError(f"Machine “{machine.name}” has a calendar “{machine.calendar}” that is not in the plan.")
    for job in plan.jobs:
        for name in job.on:
            if name not in plan.resource_index:
                raise InputError(f"Job “{job.name}” has a time on a machine “{name}” that is not there.")
    check_names([queue.station for queue in plan.queues], "queue")


def _check_crews(plan: Plan) -> None:
    check_names([crew.name for crew in plan.crews], "crew")
    for crew in plan.crews:
        for name in (shift.calendar for shift in crew.shifts if shift.calendar):
            if name not in plan.calendars:
                raise InputError(f"Crew “{crew.name}” has a calendar “{name}” that is not in the plan.")
    for station in plan.machines:
        _check_needs(plan, station.needs, f"Station “{station.name}”")
        if station.departures and not plan.calendar:
            raise InputError(f"The departures for “{station.name}” need the plan to have a start.")
        if (station.outside or station.works_in_loads) and not plan.overtaking:
            kind = "is outside" if station.outside else "works in loads"
            raise InputError(f"“{station.name}” {kind}, so jobs pass each other there. That needs overtaking.")


def _check_needs(plan: Plan, needs: Iterable[Need], who: str) -> None:
    for need in needs:
        if need.crew not in plan.crew_index:
            raise InputError(f"{who} needs a crew “{need.crew}” that is not in the plan.")


def _check_parts(plan: Plan) -> None:
    if plan.from_the_top and not plan.overtaking:
        raise InputError(f"Job “{next(iter(plan.parts))}” waits for other orders. That needs overtaking.")


def _check_items(plan: Plan) -> None:
    check_names([item.name for item in plan.items], "item")
    for item in plan.items:
        _check_steps(plan, item.routing, f"Item “{item.name}”")
    for job in plan.jobs:
        if job.item and job.item not in plan.item_named:
            raise InputError(f"Job “{job.name}” is for an item “{job.item}” that is not there.")
        _check_steps(plan, job.route, f"Job “{job.name}”")
        for step in job.route:
            for name in step.on:
                _check_machine_of(plan, step.station, name, f"Job “{job.name}”")
    if not plan.overtaking:
        unlike: dict[object, Job] = {}  # every edit comes here, and most orders of an item have the same steps
        for job in plan.jobs:
            if job.route or job.item:
                unlike.setdefault(job.name if job.route else (job.item, job.times, job.quantity == 0), job)
        for job in unlike.values():
            _check_in_line(plan, job)


def _check_in_line(plan: Plan, job: Job) -> None:
    for step, following in pairwise(route_of(job, plan.item_named.get(job.item), plan.station_index)):
        if following.station <= step.station:
            here, there = plan.machine_names[step.station], plan.machine_names[following.station]
            raise InputError(
                f"Job “{job.name}” goes from “{here}” to “{there}”, which is not down the line. "
                "Such a route needs overtaking."
            )


def _check_steps(plan: Plan, steps: Sequence[RouteStep | RoutingStep], who: str) -> None:
    for step in steps:
        if step.station not in plan.station_index:
            raise InputError(f"{who} has a step at a station “{step.station}” that is not there.")
        _check_needs(plan, step.needs or (), who)
        for name in step.machines:
            _check_machine_of(plan, step.station, name, who)
    if any(step.number is not None for step in steps):
        numbers = Counter(place if step.number is None else step.number for place, step in enumerate(steps, 1))
        if len(numbers) < len(steps):
            raise InputError(f"{who} has more than one step {numbers.most_common(1)[0][0]}.")


def _check_progress(plan: Plan) -> None:
    for step in plan.progress:
        if step.job not in plan.job_index:
            raise InputError(f"There is a confirmation for a job “{step.job}” that is not there.")
        if step.station not in plan.station_index:
            raise InputError(f"Job “{step.job}” is confirmed at a station “{step.station}” that is not there.")
        for machine in (step.machine, step.planned_machine):
            if machine:
                _check_machine_of(plan, step.station, machine, f"The confirmation of job “{step.job}”")


def _check_machine_of(plan: Plan, station: str, machine: str, who: str) -> None:
    if plan.resource_index.get(machine, -1) not in plan.resources_at[plan.station_index[station]]:
        raise InputError(f"{who} names a machine “{machine}” that station “{station}” does not have.")


def _check_settings(plan: Plan) -> None:
    check_texts("The plan's name", plan.name)
    if plan.unit is not None and plan.unit not in SECONDS_IN:
        raise InputError(f"The time unit must be seconds, minutes or hours, not “{plan.unit}”.")
    if plan.calendar and not plan.unit:
        raise InputError("A calendar needs a time unit: seconds, minutes or hours.")
    if not any(machine.idle_cost for machine in plan.resources):
        raise InputError("At least one machine needs an idle cost: without any, all sequences cost the same.")
    names = [scenario.name for scenario in plan.scenarios]
    check_names(names, "scenario")
    if plan.baseline and plan.baseline not in names:
        raise InputError(f"The baseline “{plan.baseline}” is not one of the scenarios.")


def _check_sequence(plan: Plan) -> None:
    known, listed = plan.job_index.keys(), set(plan.sequence)
    if unknown := (listed | plan.pins) - known:
        check_texts("The names in the sequence and the pins", *unknown)
        raise InputError(f"There is no job called “{min(unknown)}”.")
    if len(listed) < len(plan.sequence):
        raise InputError(f"Job “{Counter(plan.sequence).most_common(1)[0][0]}” is in the sequence more than once.")
    if missing := [name for name in known if name not in listed]:
        more = f" and {len(missing) - 1} more" if len(missing) > 1 else ""
        raise InputError(f"The sequence lacks job “{missing[0]}”{more}.")
    for position, entry in enumerate(plan.frozen + plan.kept):
        if plan.sequence[position : position + 1] != (entry.job,):
            raise InputError(f"Job “{entry.job}” is frozen, so it must stay at position {position + 1}.")
        if unknown := {*(name for name, _ in entry.holds), *(at.station for at in entry.stints)}.difference(
            plan.station_index
        ):
            raise InputError(f"Frozen job “{entry.job}” refers to a machine “{min(unknown)}” that is not there.")
