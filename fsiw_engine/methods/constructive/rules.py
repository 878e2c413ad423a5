"""The paper's sorting rules, and earliest due date. Ties keep the order entered."""

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.run import Outcome, Run

# Each name is s (shortest first) or l (longest first), then one of these keys.
RULES = {
    "spt": "least total time first",
    "lpt": "most total time first",
    "sfit": "least front idle time first",
    "lfit": "most front idle time first",
    "slfit": "least time before the last machine first",
    "llfit": "most time before the last machine first",
    "sbit": "least back idle time first",
    "lbit": "most back idle time first",
    "sfbit": "least time after the first machine first",
    "lfbit": "most time after the first machine first",
    "rand": "a random order, set by the seed",
}


def rule_order(rule: str, instance: Instance, seed: int = 0) -> Ints:
    if rule == "rand":
        return np.random.default_rng(seed).permutation(instance.jobs).astype(np.int64)
    if rule == "edd":
        return np.argsort(instance.due, kind="stable").astype(np.int64)
    before = np.arange(instance.machines, dtype=np.int64)
    after = before[::-1]
    weights = {"pt": before >= 0, "fit": after, "lfit": after > 0, "bit": before, "fbit": before > 0}[rule[1:]]
    keys = instance.times @ np.asarray(weights, np.int64)
    return np.argsort(keys if rule[0] == "s" else -keys, kind="stable").astype(np.int64)


def sort_by(rule: str, instance: Instance, run: Run) -> Outcome:
    return Outcome(instance.with_pins_kept(rule_order(rule, instance, run.seed)))
