"""The search context of a permutation line, where a decision is a sequence and a rank is (lateness, cost)."""

from math import gcd
from typing import NamedTuple

import numpy as np

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.lane_arrays import LaneType
from fsiw_engine.kernels.permutation.cost_terms import longest_window, window_length
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.run import Run
from fsiw_engine.methods.search.context import Ranked, SearchContext
from fsiw_engine.timing.permutation.ticks import rank

RankedOrder = Ranked[Ints]
LATENESS, COST = range(2)  # the parts of a rank

_RANKING_BYTES_PER_STEP = 40
# How far the instance in the lanes may differ from the true one.
_HEAVIEST_WEIGHT = 48
_LONGEST_WINDOW = 256  # jobs
_TICKS_IN_SHORT_STEP = 16  # at least, for 16-bit lanes


class SequenceSearch(SearchContext[Instance, Ints]):
    """A search among the sequences of `instance`, from `run.start`."""

    def __init__(self, instance: Instance, run: Run) -> None:
        super().__init__(instance, run, Ranked(rank(instance, run.start), run.start))

    def ranked(self, order: Ints) -> RankedOrder:
        """`order` with its exact rank. Any thread may call this."""
        return Ranked(self.rank if np.array_equal(order, self.best) else rank(self.problem, order), order)

    def workers_for(self, memory: int) -> int:
        """How many workers can run at once if each needs `memory` bytes, beside those for ranking a sequence."""
        return super().workers_for(memory + _RANKING_BYTES_PER_STEP * self.problem.times.size)


class Surrogate(NamedTuple):
    """An instance in the terms of narrow lanes. It only guides the search: results are ranked on the true one."""

    instance: Instance
    narrow: bool  # whether its windows fit 16 bits
    time_scale: float
    cost_scale: float
    faithful: bool  # the same timing and proportions of costs as the true instance

    @property
    def dtype(self) -> LaneType:
        return np.int16 if self.narrow else np.int32


def surrogate_for(instance: Instance) -> Surrogate:
    weighted = _with_small_weights(instance)
    faithful = weighted is instance
    if not weighted.wait_cost or window_length(weighted) > max(instance.jobs, _LONGEST_WINDOW):
        faithful &= not (instance.held and instance.wait_cost)
        weighted = weighted._replace(held=False)
    elif weighted.held and window_length(weighted) > _LONGEST_WINDOW:
        weighted = weighted._replace(wait_cost=int(weighted.idle_cost.sum()) // _LONGEST_WINDOW + 1)
        faithful = False
    weighted = _from_zero(weighted)
    tick, narrow = _tick(weighted)

    def coarse(values: Ints) -> Ints:
        return np.maximum((values + tick // 2) // tick, values > 0)  # a step never becomes a skipped one

    surrogate = weighted._replace(
        times=coarse(weighted.times),
        setup=coarse(weighted.setup),
        ready=coarse(weighted.ready),
        release=coarse(weighted.release),
        due=np.where(weighted.due == NEVER, NEVER, weighted.due // tick),
    )
    weight = int(surrogate.idle_cost.sum()) / int(instance.idle_cost.sum())
    return Surrogate(surrogate, narrow, 1 / tick, weight / tick, faithful)


def _with_small_weights(instance: Instance) -> Instance:
    heaviest = max(int(instance.idle_cost.max()), instance.wait_cost, instance.changeover_cost)
    if heaviest <= _HEAVIEST_WEIGHT:
        return instance
    idle_cost, wait_cost, changeover_cost = (
        np.ceil(np.multiply(cost, _HEAVIEST_WEIGHT / heaviest) - 1e-9).astype(np.int64)
        for cost in (instance.idle_cost, instance.wait_cost, instance.changeover_cost)
    )
    return instance._replace(idle_cost=idle_cost, wait_cost=int(wait_cost), changeover_cost=int(changeover_cost))


def _from_zero(instance: Instance) -> Instance:
    """Times from when the line is ready. A job that is late anyway is due then: that only changes a constant."""
    zero = int(instance.ready[0])
    due = np.where(instance.due < instance.horizon, np.maximum(instance.due - zero, 0), NEVER)
    ready, release = (np.maximum(times - zero, 0) for times in (instance.ready, instance.release))
    return instance._replace(ready=ready, release=release, due=due)


def _tick(instance: Instance) -> tuple[int, bool]:
    """The finest tick that fits 16 bits, if that is still fine enough; else the finest that fits 32."""
    amounts = (instance.times, instance.setup, instance.ready, instance.release, instance.due[instance.due != NEVER])
    exact = gcd(*(int(np.gcd.reduce(values, axis=None, initial=0)) for values in amounts)) or 1
    n, m = instance.times.shape
    length = min(window_length(instance), n) if instance.held else 1
    window = longest_window(instance, length)
    weight = max(int(instance.idle_cost.max()), instance.wait_cost) + instance.changeover_cost
    job = int(instance.times.sum(axis=1).max()) + int(instance.setup.max())
    for_16 = exact * (max(window, 2 * weight * job) // exact // (32_000 - 2 * (length + m)) + 1)
    short = np.percentile(instance.times[instance.times > 0], 25) if instance.times.any() else 0
    if instance.held and (for_16 == exact or short >= _TICKS_IN_SHORT_STEP * for_16):
        return for_16, True
    largest = max(instance.horizon, window * 2 * window_length(instance) * instance.held, 400 * weight * m * job)
    return exact * (largest // exact // (1 << 29) + 1), False
