"""From when each job may be worked on."""

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.plan import Plan
from fsiw_engine.timing.scale import Scale


def release_ticks(plan: Plan, scale: Scale) -> Ints:
    """[job]: its release, unless it has started all the same, and the end of its hold."""
    releases = [(job.name, None if job.name in plan.confirmed else job.release) for job in plan.jobs]
    ticks = scale.column(releases, "The release date of job “{}”").clip(0)
    if any(job.held_until is not None for job in plan.jobs):
        holds = [(job.name, job.held_until) for job in plan.jobs]
        ticks = np.maximum(ticks, scale.column(holds, "The end of the hold of job “{}”"))
    return ticks
