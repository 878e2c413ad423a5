"""Which jobs a change makes late, and which are late whatever is done."""

from __future__ import annotations

import numpy as np

from fsiw_engine.instance import Ints
from fsiw_engine.plan import Plan
from fsiw_engine.schedule import Schedule, evaluate
from fsiw_engine.solver import OpenPart


def newly_late(before: Schedule, after: Schedule) -> tuple[str, ...]:
    """The jobs that are late after a change and were not before it."""
    already = set(before.late_jobs)
    return tuple(name for name in after.late_jobs if name not in already)


def hopeless_jobs(plan: Plan) -> tuple[str, ...]:
    """The jobs that miss their due dates in any sequence: even as the next job, or frozen as they are."""
    if all(job.due is None for job in plan.jobs):
        return ()
    part = OpenPart.of(plan)
    line = part.instance
    time = finish = line.release
    for k in range(line.machines):
        works = line.times[:, k] > 0
        changeover = _least_changeovers(line.setup[k], int(line.set_up_for[k]))[line.family] * works
        time = np.maximum(time, line.ready[k] + changeover) + line.times[:, k]
        finish = np.where(works | (k == 0), time, finish)
    hopeless = {plan.job_names[row] for row in part.jobs[finish > line.due].tolist()}
    if plan.frozen:
        hopeless |= set(evaluate(plan).late_jobs).intersection(plan.sequence[: len(plan.frozen)])
    return tuple(name for name in plan.job_names if name in hopeless)


def _least_changeovers(setup: Ints, set_up_for: int) -> Ints:
    """[family]: a way round through other families may be shorter than the direct changeover."""
    if not set_up_for:
        return np.zeros(len(setup), np.int64)
    into = np.where(np.eye(len(setup), dtype=np.bool_), setup[set_up_for], setup)
    return np.asarray(into[1:].min(axis=0))
