"""Which jobs a change makes late, and which are late whatever is done."""

from fsiw_engine.model.plan import Plan
from fsiw_engine.timing.schedule import Schedule, line_of


def newly_late(before: Schedule, after: Schedule) -> tuple[str, ...]:
    """The jobs that are late after a change and were not before it."""
    already = set(before.late_jobs)
    return tuple(name for name in after.late_jobs if name not in already)


def hopeless_jobs(plan: Plan) -> tuple[str, ...]:
    """The jobs that miss their due dates in any sequence: even as the next job, or frozen as they are."""
    if all(job.due is None for job in plan.jobs):
        return ()
    return tuple(plan.job_names[job] for job in line_of(plan).hopeless_jobs())
