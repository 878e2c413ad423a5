"""Scenarios: named copies of a plan, each with its own data."""

from dataclasses import replace
from itertools import count

from fsiw_engine.errors import InputError
from fsiw_engine.model.jobs import Job
from fsiw_engine.model.plan import Plan, Scenario
from fsiw_engine.model.step_states import machine_named
from fsiw_engine.planning.edits.line import add_missing_families
from fsiw_engine.planning.edits.orders import Export
from fsiw_engine.planning.edits.past_orders import finished_orders
from fsiw_engine.planning.edits.table import remove_jobs, with_jobs


def present_state(plan: Plan) -> Plan:
    """What a scenario holds: everything but the other scenarios, the published plan and the history."""
    return replace(plan, scenarios=(), baseline="", notes=(), published=None, history=())


def scenario_named(plan: Plan, name: str) -> Scenario:
    for scenario in plan.scenarios:
        if scenario.name == name:
            return scenario
    raise InputError(f"There is no scenario called “{name}”.")


def unused_name(plan: Plan) -> str:
    taken = {scenario.name for scenario in plan.scenarios}
    return next(name for number in count(len(taken) + 1) if (name := f"Scenario {number}") not in taken)


def keep_scenario(plan: Plan, name: str) -> Plan:
    """Keep the present state under `name`, in place of any scenario of that name."""
    scenarios = {scenario.name: scenario for scenario in plan.scenarios}
    scenarios[name.strip()] = Scenario(name.strip(), present_state(plan))
    return replace(plan, scenarios=tuple(scenarios.values()))


def restore_scenario(plan: Plan, name: str) -> Plan:
    """Go back to a scenario's data and sequence. The plan keeps its name, and what a scenario lacks."""
    stays = ("name", "scenarios", "baseline", "published", "history")
    restored = replace(scenario_named(plan, name).plan, **{field: getattr(plan, field) for field in stays})
    return _caught_up(restored, plan) if plan.history or plan.progress else restored


def _caught_up(scenario: Plan, plan: Plan) -> Plan:
    """What has happened since the scenario was kept stays true, so that no order is lost or made twice."""
    finished = finished_orders(plan, scenario.job_names)
    if not finished and (scenario.now, scenario.progress) == (plan.now, plan.progress):
        return scenario
    rest = remove_jobs(scenario.afresh(frozen=(), progress=()), finished)
    rest = _with_the_present_orders(rest, plan)
    known = {
        (station, name)
        for station, own in zip(rest.machine_names, rest.resources_at, strict=True)
        for name in (rest.resources[i].name for i in own)
    }
    progress = tuple(
        step if (step.station, machine_named(step)) in known else replace(step, machine="", planned_machine="")
        for step in plan.progress
        if step.job in rest.job_index and step.station in rest.station_index
    )
    return replace(rest, now=plan.now, progress=progress)


def _with_the_present_orders(scenario: Plan, plan: Plan) -> Plan:
    """The orders that have come since, and the present quantities and holds of those that have started."""

    def as_it_is(job: Job) -> Job:
        if job.name not in plan.confirmed:
            return job
        present = plan.jobs[plan.job_index[job.name]]
        return replace(job, quantity=present.quantity, held_until=present.held_until, unlisted=present.unlisted)

    scenario = with_jobs(scenario, map(as_it_is, scenario.jobs))
    newer = [job for job in plan.jobs if job.name not in scenario.job_index]
    if not newer:
        return scenario
    orders = Plan(
        tuple(newer), plan.machines, unit=plan.unit, calendar=plan.calendar, calendars=plan.calendars, items=plan.items
    )
    export = Export(scenario, orders)
    marks = ("promised", "unlisted", "held_until")
    added = (replace(export.new(job.name), **{mark: getattr(job, mark) for mark in marks}) for job in newer)
    return add_missing_families(with_jobs(export.plan, [*scenario.jobs, *added]))


def rename_scenario(plan: Plan, name: str, new_name: str) -> Plan:
    renamed = replace(scenario_named(plan, name), name=new_name.strip())
    return replace(
        plan,
        scenarios=tuple(renamed if scenario.name == name else scenario for scenario in plan.scenarios),
        baseline=renamed.name if plan.baseline == name else plan.baseline,
    )


def delete_scenarios(plan: Plan, *names: str) -> Plan:
    return replace(
        plan,
        scenarios=tuple(scenario for scenario in plan.scenarios if scenario.name not in names),
        baseline="" if plan.baseline in names else plan.baseline,
    )


def with_baseline(plan: Plan, name: str) -> Plan:
    """Compare the figures with this scenario; without a name, with the order as entered."""
    return replace(plan, baseline=name)
