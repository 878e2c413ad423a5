"""The families of a plan's steps, and how they keep their colours."""

from dataclasses import replace

from fsiw_engine.model.colours import usual_colours
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.work import family_of


def family_columns(plan: Plan) -> list[str]:
    """No column stands for the family itself. The others decide a station's changeovers."""
    return list(dict.fromkeys(["", *(station.changeover_by for station in plan.machines)]))


def families(plan: Plan, column: str = "") -> list[str]:
    """In the order of the table, which neither a new sequence nor a further job disturbs."""
    names = (*(family_of(plan, job, column) for job in plan.jobs), *step_families(plan, column).values())
    return [name for name in dict.fromkeys(names) if name]


def step_families(plan: Plan, column: str) -> dict[int, str]:
    """By row of `plan.steps`: those that steps have in place of their jobs', where `column` decides the changeover."""
    stations, own = plan.steps.station, plan.steps.family
    return {row: family for row, family in own.items() if plan.machines[stations[row]].changeover_by == column}


def with_palette_of(before: Plan, plan: Plan) -> Plan:
    """`plan`, whose families keep the colours that they have in `before`, whichever orders have come and gone."""
    palette = dict(before.palette)
    for column in family_columns(before):
        palette = usual_colours(families(before, column), before.palette) | palette
    return plan if palette == dict(plan.palette) else replace(plan, palette=palette)


def with_colours_kept(before: Plan, plan: Plan) -> Plan:
    """As `with_palette_of`, but `plan` itself if no family would have changed its colour anyway."""
    if plan.jobs is before.jobs and plan.items is before.items:
        return plan
    for column in family_columns(plan):
        old, new = (usual_colours(families(own, column), own.palette) for own in (before, plan))
        if any(old.get(name, colour) != colour for name, colour in new.items()):
            return with_palette_of(before, plan)
    return plan
