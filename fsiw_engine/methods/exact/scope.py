"""The lines that the methods of proof can take. Importing this loads no solver."""

from fsiw_engine.errors import InputError
from fsiw_engine.model.plan import Plan


def beyond_proof(plan: Plan, what: str) -> InputError:
    """The refusal of a general line by `what`, which names what the plan has and the paper's line lacks."""
    stations = plan.machines
    features = {
        "parallel machines": any(station.parallel for station in stations),
        "overtaking": plan.overtaking,
        "times for single machines": any(job.on for job in plan.jobs),
        "priorities": any(job.priority != 1 for job in plan.jobs),
        "confirmed steps": bool(plan.progress),
        "a machine's own hours": any(s.calendar or s.maintenance or s.overtime for s in stations),
        "changeovers by another column": any(station.changeover_by for station in stations),
        "steps that can't pause": any(station.at_closing != "pause" for station in stations),
        "least or longest waits": any(s.min_wait or s.max_wait is not None for s in stations),
        "limited buffers": any(station.buffer is not None for station in stations),
    }
    used = [feature for feature, present in features.items() if present] or ["more than that"]
    listed = " and ".join(filter(None, [", ".join(used[:-1]), used[-1]]))
    return InputError(
        f"This line is beyond {what}, which takes one machine for each step and one order of jobs for all. "
        f"The plan has {listed}. Choose the method “best”."
    )
