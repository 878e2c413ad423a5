"""A line on which no job waits between machines. There a job's start only depends on the job before it."""

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.classic.line import FlowLine


def start_delays(line: FlowLine) -> Ints:
    """[job, next job]: the least time between their starts. Job n is the line as it stands at time 0."""
    ends = np.vstack([np.cumsum(line.times, axis=1), line.ready])
    starts, delays = ends[:-1] - line.times, np.zeros((line.jobs + 1, line.jobs), np.int64)
    for k in range(line.machines):
        np.maximum(delays, ends[:, k, None] + _changeovers(line, k) - starts[:, k], out=delays)
    return delays


def tour_arcs(line: FlowLine, idle_cost: Ints, changeover_cost: int) -> Ints:
    """The arcs of a tour whose length is the cost, up to a constant. Job n is both the start and the end."""
    arcs = np.zeros((line.jobs + 1, line.jobs + 1), np.int64)
    arcs[:, :-1] = int(idle_cost.sum()) * start_delays(line)
    for k in range(line.machines if changeover_cost else 0):
        arcs[:, :-1] += changeover_cost * _changeovers(line, k)
    arcs[:-1, -1] = np.cumsum(line.times, axis=1) @ idle_cost
    return arcs


def as_one_machine(line: FlowLine) -> FlowLine:
    """The first machine alone, with the delays as its changeovers. Every sequence keeps its lateness."""
    n, first = line.jobs, line.times[:, :1].copy()
    setup = np.zeros((1, n + 2, n + 2), np.int64)
    setup[0, 1:, 1:-1] = start_delays(line) - np.append(first, line.ready[0])[:, None]
    return FlowLine.bare(first)._replace(
        family=np.arange(1, n + 1, dtype=np.int64)[:, None],
        setup=setup,
        set_up_for=np.array([n + 1], np.int64),
        ready=line.ready[:1],
        release=line.release,
        due=line.due - line.times[:, 1:].sum(axis=1),
        weight=line.weight,
        by_makespan=line.by_makespan,
    )


def _changeovers(line: FlowLine, k: int) -> Ints | int:
    if not line.has_changeovers:
        return 0
    family = line.family[:, k]
    return np.asarray(line.setup[k][np.append(family, line.set_up_for[k])[:, None], family])
