"""FF (Fernandez-Viagas & Framinan 2015): append the job with the least index of idle time and finish."""

import numpy as np

from fsiw_engine.kernels.permutation.construction import append_by_index
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.run import STOPPED_EARLY, Outcome, Run

_CELLS_PER_SLICE = 10_000_000


def ff(instance: Instance, run: Run) -> Outcome:
    n, order = instance.jobs, np.arange(instance.jobs, dtype=np.int64)
    times = np.array(instance.times.T, np.float64, order="C")
    free, family = instance.ready.copy(), instance.set_up_for.copy()
    step = 1 + _CELLS_PER_SLICE // times.size
    for first in range(0, n, step):
        if run.stopped:
            return Outcome(instance.with_pins_kept(order), notes=(STOPPED_EARLY,))
        run.report(1 - (1 - first / n) ** 2, None)
        append_by_index(instance, order, times, free, family, first, min(first + step, n))
    return Outcome(order)
