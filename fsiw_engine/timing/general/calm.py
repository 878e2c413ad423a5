"""The published plan as part of the rank, for a calm re-plan."""

import numpy as np

from fsiw_engine.kernels.arrays import NEVER
from fsiw_engine.kernels.general.shop import NONE, Shop
from fsiw_engine.model.plan import Plan
from fsiw_engine.timing.hours import Hours
from fsiw_engine.timing.scale import Scale


def calm_ticks(plan: Plan, fine: Scale) -> list[int]:
    """The times that steps are held to, for choosing a tick that fits them."""
    if plan.calm is None:
        return []
    moments = {*(step.start for step in plan.calm.steps.values()), *plan.calm.not_before.values()}
    return [fine.ticks(moment) for moment in moments]


def keep_to_published(plan: Plan, shop: Shop, scale: Scale, plant: Hours, ticks_per_cost: float) -> None:
    """Write `plan.calm` into the arrays. Steps with a fixed time of their own keep it."""
    if plan.calm is None:
        return
    calm, is_free = plan.calm, shop.latest == NEVER
    for (name, station, _), moment in calm.not_before.items():
        at = plan.job_index[name], plan.station_index[station]
        if is_free[at]:
            shop.earliest[at] = max(scale.ticks(moment), shop.earliest[at])
    for (name, station, _), step in calm.steps.items():
        job, k = plan.job_index[name], plan.station_index[station]
        shop.move_cost[job] = max(round(float(calm.move_cost) * ticks_per_cost), 1)
        shop.usual_machine[job, k] = plan.resource_index.get(step.machine, NONE)
        shop.usual_from[job, k], shop.usual_until[job, k] = scale.ticks(step.since), scale.ticks(step.until) - 1
        if is_free[job, k]:
            shop.latest[job, k] = max(scale.ticks(step.start), shop.earliest[job, k])
    for name, finish in calm.accepted.items():
        job = plan.job_index[name]
        shop.due[job] = np.maximum(shop.due[job], plant.worked(scale.ticks(finish, end_of_day=True)))
