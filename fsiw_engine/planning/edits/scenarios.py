"""Scenarios: named copies of a plan, each with its own data."""

from dataclasses import replace
from itertools import count

from fsiw_engine.errors import InputError
from fsiw_engine.model.plan import Plan, Scenario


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
    return replace(scenario_named(plan, name).plan, **{field: getattr(plan, field) for field in stays})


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
