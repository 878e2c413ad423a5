"""The search for the lowest cost."""

import numpy as np

from fsiw_engine.grid import rank
from fsiw_engine.instance import Instance
from fsiw_engine.methods.run import Outcome, Run


def best(instance: Instance, run: Run) -> Outcome:
    random, order, least, step = np.random.default_rng(run.seed), run.start, rank(instance, run.start), 0
    while not run.stopped and step != run.iterations:
        a, b = random.integers(instance.jobs, size=2)
        trial = instance.with_pins_kept(np.insert(np.delete(order, a), b, order[a]))
        if better := (value := rank(instance, trial)) < least:
            order, least = trial, value
        run.report(run.elapsed / (run.time_limit or np.inf), order if better else None)
        step += 1
    return Outcome(order)
