"""Scenarios: named copies of a plan, each with its own data."""

from dataclasses import replace
from itertools import count

from fsiw_engine.errors import InputError
from fsiw_engine.model.jobs import Job
from fsiw_engine.model.paper import Paper
from fsiw_engine.model.plan import Plan, Scenario
from fsiw_engine.model.step_states import machine_named
from fsiw_engine.planning.edits.crews import with_crews_from
from fsiw_engine.planning.edits.line import add_missing_families
from fsiw_engine.planning.edits.lots import lots_by_order
from fsiw_engine.planning.edits.orders import Export
from fsiw_engine.planning.edits.parts import with_parts
from fsiw_engine.planning.edits.past_orders import finished_orders
from fsiw_engine.planning.edits.routes import own_route, parts_of
from fsiw_engine.planning.edits.table import remove_jobs, with_jobs


def present_state(plan: Plan) -> Plan:
    """What a scenario holds: everything but the other scenarios, the published plan, the history and the paper."""
    return replace(plan, scenarios=(), baseline="", notes=(), published=None, history=(), paper=Paper())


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
    stays = ("name", "scenarios", "baseline", "published", "history", "paper", "palette")
    restored = replace(scenario_named(plan, name).plan, **{field: getattr(plan, field) for field in stays})
    return _caught_up(restored, plan) if plan.history or plan.progress else restored


def _caught_up(scenario: Plan, plan: Plan) -> Plan:
    """What has happened since the scenario was kept stays true, so that no order is lost or made twice."""
    scenario = _in_the_present_lots(scenario, plan)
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


def _in_the_present_lots(scenario: Plan, plan: Plan) -> Plan:
    """An order that is in other lots now, or in one piece again, must not be made in both forms."""
    then, now = lots_by_order(scenario), lots_by_order(plan)
    if not (then or now) or (scenario.now, scenario.progress) == (plan.now, plan.progress):
        return scenario
    stale = [order for order in now if order in scenario.job_index and order not in plan.job_index]
    for order, lots in then.items():
        if order in plan.job_index or order in now or finished_orders(plan, [order]):
            stale += [lot.name for lot in lots if lot not in now.get(order, ())]
    return remove_jobs(scenario.afresh(frozen=(), progress=()), stale) if stale else scenario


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
    needed = {need.crew for job in newer for step in own_route(plan, job) for need in step.needs or ()}
    scenario = with_crews_from(plan, scenario, needed)
    export = Export(scenario, remove_jobs(_only_orders(plan), scenario.job_names))
    marks = ("promised", "unlisted", "held_until", "transfer", "size", "lot_of")
    jobs = list(scenario.jobs)
    for job in newer:
        new = replace(export.new(job.name), **{mark: getattr(job, mark) for mark in marks}, after=job.after)
        if len(new.route) == len(job.route):
            steps = zip(new.route, job.route, strict=True)
            new = replace(new, route=tuple(replace(step, after=present.after) for step, present in steps))
        jobs.append(with_parts(new, parts_of(job)))
    new_names = {job.name for job in newer}
    for row, job in enumerate(scenario.jobs):
        if parts := [part for part in plan.parts.get(job.name, ()) if part in new_names]:
            jobs[row] = with_parts(job, [*parts_of(job), *parts])
    return add_missing_families(with_jobs(export.plan, jobs))


def _only_orders(plan: Plan) -> Plan:
    """With as much of the plant as they need."""
    plant = ("unit", "calendar", "calendars", "items", "crews", "overtaking")
    return Plan(plan.jobs, plan.machines, **{field: getattr(plan, field) for field in plant})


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
