"""The families of a plan's steps, and the place that each has in the chart's palette."""

from collections import Counter
from dataclasses import replace

from fsiw_engine.model.plan import Plan
from fsiw_engine.model.work import family_of

PALETTE_SIZE = 9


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


def palette_places(plan: Plan, names: list[str]) -> dict[str, int]:
    """A family that the plan has no place for takes the one that the fewest of the others have."""
    places = {name: plan.palette[name] % PALETTE_SIZE for name in names if name in plan.palette}
    uses = Counter(places.values())
    for name in names:
        if name not in places:
            places[name] = min(range(PALETTE_SIZE), key=uses.__getitem__)
            uses[places[name]] += 1
    return places


def with_palette_of(before: Plan, plan: Plan) -> Plan:
    """`plan`, whose families keep the places that they have in `before`, whichever orders have come and gone."""
    palette = dict(before.palette)
    for column in family_columns(before):
        palette = palette_places(before, families(before, column)) | palette
    return plan if palette == dict(plan.palette) else replace(plan, palette=palette)


def with_colours_kept(before: Plan, plan: Plan) -> Plan:
    """As `with_palette_of`, but `plan` itself if no family would have changed its place anyway."""
    if plan.jobs is before.jobs and plan.items is before.items:
        return plan
    for column in family_columns(plan):
        old, new = (palette_places(own, families(own, column)) for own in (before, plan))
        if any(old.get(name, place) != place for name, place in new.items()):
            return with_palette_of(before, plan)
    return plan
