"""Forward beams of growing width, which learn how to score a prefix on this very line.

A job that is still to come is priced at its cheapest place behind the prefix in the best sequence so far: its own
lateness there, plus its length times the price of time there. An evolution strategy tunes the rest of the score.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.classic.forward_beam import LONGEST_HORIZON, WEIGHT_SUM, JobColumns, Prices, forward_beam
from fsiw_engine.kernels.classic.frontier import Frontier, widest_frontier
from fsiw_engine.methods.search.classic.incumbent import Incumbent, fronts_of, time_prices
from fsiw_engine.methods.search.context import MEMORY, Floats

_MAKESPAN_STEPS = 16  # of a score, in one tick


class Scoring(NamedTuple):
    """What the evolution strategy tunes."""

    tilt: float  # log of how much more the last machine weighs than the middle one, at the start,
    late_tilt: float  # and what is added to that towards the end
    bottleneck: float  # a machine weighs by this power of its load
    awkwardness: float  # how much longer a job counts for differing from the usual one,
    front_load: float  # and for having its work on the early machines
    waste: float  # the extra price of time beyond the jobs' lengths, in prices of time
    waste_slope: float  # how that falls along the sequence
    spread: float  # what is added to the differences between the jobs' lengths when they are put off
    haste: float  # by how many mean steps the jobs are taken to end sooner than in the best sequence


# The first scorings are means of what long runs learn on random lines.
_FOR_LATENESS = Scoring(-0.65, 1.5, 5, 0.06, 0.07, 0.25, -0.6, 0, 0.3)
_FOR_MAKESPAN = Scoring(-0.15, 0.7, 3, 0.12, -0.08, 0, 0, 0, 0)
_DEVIATIONS = Scoring(0.35, 0.6, 3, 0.05, 0.1, 0.2, 0.3, 0.15, 0.7)
_GENERATION = 8  # passes of one width
_PARENTS = 3
_NARROWING = 0.88  # of the deviations, from one generation to the next
_GROWTH = 1.6  # of the width
_FIRST_WIDTH = 4.0
_FROM_WASTE = 0.03  # how fast a job's length follows the time that was wasted around it,
_FROM_PLACE = 0.004  # and rises with how late it was placed, in mean steps


class ForwardBeams:
    """Keeps what it has learned from one `run` to the next."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent = incumbent
        line = self._line = incumbent.line.fitted(LONGEST_HORIZON)
        (n, m), self._columns = line.times.shape, JobColumns.of(line)
        self._workers = incumbent.context.workers_for(50 * n * n)
        self._widest = widest_frontier(n, 16 * m, MEMORY // 2 // self._workers)
        self._node_seconds, self._pace = 1e-9 * n * (60 + 6 * m + n * (1.5 + m / 14)), 1.0
        self._pass_seconds = 5e-4 + 2e-8 * n * (n + m)
        self._step = max(float(line.times.mean()), 1.0)
        unusual = line.times - line.times.mean(axis=0)
        self._awkwardness = np.abs(unusual).mean(axis=1) * m**0.5
        self._front_load = unusual @ np.linspace(1, -1, m) / m * (m > 1)
        self._learned = np.zeros(n)  # what is added to each job's length
        self._mean = np.array(_FOR_MAKESPAN if line.by_makespan else _FOR_LATENESS, float)
        self._deviations, self._width, self._passes = np.array(_DEVIATIONS), _FIRST_WIDTH, 0

    def run(self, until: float) -> None:
        """The last round takes all the time that is left."""
        incumbent, context = self._incumbent, self._incumbent.context
        tried: list[tuple[int, Floats]] = []
        while incumbent.goes_on(until):
            affordable = ((until - context.now) / self._pace - self._pass_seconds) / self._node_seconds
            if affordable < max(1, self._width / 2):
                return
            width = int(min(self._widest, affordable if affordable < 2 * self._width else self._width))
            tried += self._round(width)
            if len(tried) >= _GENERATION:
                tried.sort(key=lambda one: one[0])
                self._mean = np.mean([scoring for _, scoring in tried[:_PARENTS]], axis=0)
                self._deviations *= _NARROWING
                self._width, tried = min(self._widest, self._width * _GROWTH), []

    def _round(self, width: int) -> list[tuple[int, Floats]]:
        """Each pass's value and scoring."""
        incumbent, context = self._incumbent, self._incumbent.context
        scorings = [context.random.normal(self._mean, self._deviations) for _ in range(self._workers)]
        nominal = width * self._node_seconds + self._pass_seconds
        orders, taken = context.work([partial(self._grow, width, Scoring(*one)) for one in scorings], nominal)
        self._pace, tried = taken / nominal, []
        for scoring, order in zip(scorings, orders, strict=True):
            if order is not None:
                tried.append((incumbent.offer(order), scoring))
                self._learn(order)
        return tried

    def _grow(self, width: int, scoring: Scoring) -> Ints | None:
        line, stop = self._line, self._incumbent.context.stop
        order, frontier = np.empty(line.jobs, np.int64), Frontier.of(line.jobs, width)
        return order if forward_beam(line, self._columns, self._prices(scoring), frontier, order, stop) else None

    def _machine_shares(self, scoring: Scoring) -> Floats:
        """[level, machine]"""
        (n, m), load = self._line.times.shape, self._line.times.sum(axis=0) + 1.0
        tilts = np.outer(scoring.tilt + scoring.late_tilt * np.linspace(0, 1, n) ** 2, np.linspace(-1, 1, m))
        weights = (load / load.max()) ** max(scoring.bottleneck, 0) * np.exp(tilts)
        return np.asarray(weights / weights.sum(axis=1, keepdims=True))

    def _prices(self, scoring: Scoring) -> Prices:
        line, n, reference = self._line, self._line.jobs, self._incumbent.order
        weights = (self._machine_shares(scoring) * WEIGHT_SUM).astype(np.int64)
        shares = weights.mean(axis=0) / WEIGHT_SUM
        lengths = line.times @ shares + self._learned
        lengths += scoring.awkwardness * self._awkwardness + scoring.front_load * self._front_load
        lengths -= lengths.mean()
        if line.by_makespan:
            rates, to_come = np.full(n, float(_MAKESPAN_STEPS)), np.tile(_MAKESPAN_STEPS * lengths, (n, 1))
        else:
            fronts, behind = fronts_of(line, reference), np.append(time_prices(line, reference)[1:], 0)
            in_full = (1 + scoring.spread) * lengths + (fronts[-1] - fronts[0]) @ shares / (n - 1)
            ends = fronts[:, -1:] - scoring.haste * self._step
            at_place = line.weight * np.maximum(ends - line.due, 0) + np.outer(behind, in_full)
            cheapest = np.minimum.accumulate(at_place[:0:-1])[::-1]
            extra = behind * np.maximum(scoring.waste * (1 + scoring.waste_slope * np.linspace(1, -1, n)), -0.5)
            rates, to_come = behind + extra, np.vstack([cheapest, np.zeros(n)]) + np.outer(extra, lengths)
        return Prices(weights, rates / WEIGHT_SUM, to_come.astype(np.float32))

    def _learn(self, order: Ints) -> None:
        """A beam leaves the awkward jobs for the end, where nothing fits them. Counting them longer places them."""
        line, n = self._line, self._line.jobs
        self._passes += 1
        rate = (1 + self._passes / 10) ** -0.5
        wasted = (np.diff(fronts_of(line, order), axis=0) - line.times[order[1:]]).mean(axis=1)
        wasted -= wasted.mean()
        around = (np.append(0, wasted) + np.append(wasted, 0)) / 2
        self._learned[order] += rate * _FROM_WASTE * (around - self._learned[order])
        lateness = -np.log(1 - (np.arange(n) + 0.5) / n) - 1
        self._learned[order] += rate * _FROM_PLACE * self._step * lateness * line.by_makespan
