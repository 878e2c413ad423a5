"""A dispatch list line by line, as plain values."""

from collections import namedtuple

import numpy as np

Line = namedtuple(
    "Line",
    "position job station machine next_machine changeover changeover_start start end leave duration finish late "
    "running continued continues step",
)


def lines_of(work):
    plan, table, scale = work.schedule.plan, work.schedule.timetable, work.schedule.scale
    at, names = work.steps, [*(machine.name for machine in plan.resources), ""]
    columns = (
        (table.position[work.jobs] + 1).tolist(),
        [plan.jobs[row] for row in work.jobs.tolist()],
        [plan.machine_names[k] for k in table.station[at].tolist()],
        [names[machine] for machine in table.machine[at].tolist()],
        [names[machine] for machine in work.next_machines.tolist()],
        map(scale.units, table.changeover[at]),
        scale.moments(table.changeover_start[at]),
        scale.moments(table.start[at]),
        scale.moments(table.end[at], end=True),
        scale.moments(table.leave[at], end=True),
        map(scale.units, table.duration[at]),
        scale.moments(table.finish[work.jobs], end=True),
        (table.lateness[work.jobs] > 0).tolist(),
        work.running.tolist(),
        *(np.zeros((2, len(work)), np.bool_) if work.overhangs is None else work.overhangs).tolist(),
        table.number[at].tolist(),
    )
    return [Line(*row) for row in zip(*columns, strict=True)]
