"""The steps of a table by job and station, as rows."""

import numpy as np

from fsiw_engine.timing.hours import Hours
from fsiw_engine.timing.old_table import OldTable
from fsiw_engine.timing.timetable import Explanation, Passes, Timetable


def from_old(old: OldTable, *, is_general: bool) -> Timetable:
    plan = old.plan
    rows = np.flatnonzero(old.visits[plan.steps.job, plan.steps.station])
    at = plan.steps.job[rows], plan.steps.station[rows]
    single = np.array([len(own) == 1 and not plan.overtaking and not plan.progress for own in plan.resources_at])
    passing = np.nonzero(~old.visits & single)

    def stopped(kind: str) -> tuple[Hours, ...]:
        own = ([at for at in old.stoppages(i) if at.kind == kind] for i in range(len(old.ready)))
        return tuple(Hours.of([at.start for at in spans], [at.end for at in spans]) for spans in own)

    return Timetable(
        plan=plan,
        scale=old.scale,
        order=old.order,
        now=old.now,
        plant=old.plant,
        row=rows,
        machine=old.machine[at],
        duration=old.duration[at],
        shortest=(old.duration - old.slowdown)[at],
        start=old.start[at],
        end=old.end[at],
        leave=old.leave[at],
        changeover=old.changeover[at],
        state=old.state[at],
        entry=old.entry,
        exit=old.finish if is_general else old.end[:, -1],
        release=old.release,
        due=old.due,
        hours=old.hours,
        maintenance=stopped("maintenance"),
        down=stopped("downtime"),
        ready=old.ready,
        last_end=old.last_end,
        explain=lambda: Explanation(
            old.cause[at], old.moved[at], Passes(passing[0], passing[1], old.start[passing], old.cause[passing])
        ),
        by_makespan=old.by_makespan,
        ranked=old.rank if is_general else None,
    )
