"""What a good sequence says about the value of time."""

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.classic.line import FlowLine, run_sequence

Floats = NDArray[np.float64]

_NEARLY_LATE = 2.0  # mean steps: a job with so much to spare still counts a little


def fronts_of(line: FlowLine, order: Ints) -> Ints:
    """[position, machine]: when the machine is free again."""
    fronts = np.empty_like(line.times)
    run_sequence(line, order, fronts)
    return fronts


def time_prices(line: FlowLine, order: Ints) -> Floats:
    """[position]: what a tick's delay costs from there on, which is the weight of the late jobs that it delays."""
    if line.by_makespan:
        return np.ones(line.jobs)
    overdue = fronts_of(line, order)[np.arange(line.jobs), line.last_step[order]] - line.due[order]
    lateness = 0.5 + 0.5 * np.tanh(overdue / (_NEARLY_LATE * max(float(line.times.mean()), 1)))
    return np.asarray(np.cumsum((line.weight[order] * lateness)[::-1])[::-1])
