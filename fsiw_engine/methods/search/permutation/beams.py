"""Beam searches of growing width that learn a price for each job.

A beam leaves the awkward jobs for the end, where nothing fits them. A price makes such a job cheaper to place.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from fsiw_engine.kernels.arrays import FREE, Ints
from fsiw_engine.kernels.permutation.beam.growing import run_beam
from fsiw_engine.kernels.permutation.beam.space import WIDEST, Beam, bytes_per_node, held_weights
from fsiw_engine.kernels.permutation.heads import Heads
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.search.context import MEMORY, Floats
from fsiw_engine.methods.search.permutation.sequences import COST, LATENESS, RankedOrder, SequenceSearch, Surrogate

_EXTRA, _TILT, _PRICE_FACTORS = range(3)  # places in a setting

# The evolution strategy, whose settings are described at `IdleWeights`.
_GENERATION = 12
_PARENTS = 3
_NARROWING = 0.88  # of the spread, from one generation to the next
_SPREAD = (0.8, 0.35, 0.1, 0.08, 0.3)
_EXTRA_WEIGHT = (0.1, 2.0)  # at first: on the shortest line, and at most,
_JOBS_PER_EXTRA_WEIGHT = 200  # rising by 1 with so many jobs
_FIRST_TILT = 0.35
_FIRST_PRICE_FACTORS = (0.2, 0.08, 0.3)  # the first two are reached on a long line,
_LONG_LINE = 500  # which has so many jobs
_EARLY_MACHINES = 4  # those that the second price factor looks at
_ALONG_SEQUENCE = (1.7, 0.3)  # the extra weight's factors at the first and the last position
_HEAVIEST = 40  # extra weight, in waiting costs
_ASAP_COST_SCALE = 8  # lets the extra weight of idle time come in eighths

# These were fitted on random lines of many sizes.
# A step is the unit in which a job's price changes. It is larger for an unusual job.
_GROWTH = 1.2  # of the width. More passes teach the prices more than a wider last one gains
_DOUBLING_UNTIL = 8  # the width
_LEAST_LAST_WIDTH = 0.7  # a last round narrower than this share of the one before is not worth it
_CALIBRATION_PASSES = 100
_BOLDNESS = 0.15  # of the idle weights' trials, once they are calibrated
_REBUILDS = 8  # rounds, at least
_KEPT_SHARES = (0.1, 0.8)  # of the best sequence, in the first and the last of those

_PRICE_NOISE = 0.1  # steps, so that the workers' beams differ
_SLOWING_PASSES = 10  # learning slows with the root of the passes over this
_FROM_PLACE_ASAP = 0.15  # steps for coming late in a pass
_FROM_PLACE_HELD = 0.25
_FROM_RISE = 0.1  # of the rise in the best cost where the job was placed,
_MOST_RISE = 20  # up to so many steps
# A first price, from a job's distance to the usual one, its unevenness over three machines, and its length.
_FIRST_PRICE = (0.32, 0.08, 0.1)
_STEPS_IN_DISTANCE = 50


class IdleWeights:
    """A beam's weights under asap timing, where a prefix's own cost says little about the queue that it leaves behind.

    Idle time weighs more than its cost, because the jobs still to come wait for it. Jobs that are long on the first
    machines hold the others back and so drain the queue; they get a price. How much of each suits an instance is found
    by a small evolution strategy on narrow beams.

    A setting is: log of the extra weight of idle time, its tilt to the first machines, and three price factors.
    """

    def __init__(self, line: Instance) -> None:
        n, m = line.times.shape
        self._line, long = line, min(1.0, n / _LONG_LINE)
        least, most = _EXTRA_WEIGHT
        extra = min(most, least + n / _JOBS_PER_EXTRA_WEIGHT)
        self._mean = np.array([np.log(extra), _FIRST_TILT, *np.multiply(_FIRST_PRICE_FACTORS, (long, long, 1))])
        self._spread = np.array(_SPREAD)
        self._tried: list[tuple[int, Floats]] = []
        unusual = line.times - line.times.mean(axis=0)
        usual = unusual.mean(axis=1)
        early = unusual[:, :_EARLY_MACHINES].mean(axis=1)
        traits = (unusual[:, 0] - usual, early - usual, np.abs(unusual).mean(axis=1))
        self._traits = np.stack(traits, axis=1) * m * line.wait_cost / 4

    def draw(self, random: np.random.Generator, boldness: float) -> Floats:
        """A setting to try; `boldness` scales how far it may lie from the best guess."""
        return random.normal(self._mean, boldness * self._spread)

    def tell(self, setting: Floats, cost: int) -> None:
        """Costs must come from beams of one width."""
        self._tried.append((cost, setting))
        if len(self._tried) == _GENERATION:
            self._tried.sort(key=lambda tried: tried[0])
            self._mean = np.mean([setting for _, setting in self._tried[:_PARENTS]], axis=0)
            self._spread, self._tried = _NARROWING * self._spread, []

    def prices(self, setting: Floats) -> Floats:
        """[job]"""
        return np.asarray(self._traits @ setting[_PRICE_FACTORS:] * (1 + np.exp(setting[_EXTRA])))

    def weights(self, setting: Floats) -> Ints:
        """[position, machine]"""
        line = self._line
        tilt = np.maximum(np.arange(line.machines), 1.0) ** -setting[_TILT]
        extra = np.outer(np.linspace(*_ALONG_SEQUENCE, line.jobs), np.exp(setting[_EXTRA]) * tilt / tilt.mean())
        weights = line.idle_cost + np.round(np.minimum(extra, _HEAVIEST) * line.wait_cost).astype(np.int64)
        weights[:, 0] = line.idle_cost[0] - line.wait_cost  # a job that can't enter yet doesn't wait
        return np.asarray(weights)


class _Pass(NamedTuple):
    found: RankedOrder
    rise: Ints
    setting: Floats


class Beams:
    """One beam for each worker in every round. `price` is what each job has been found to be worth."""

    def __init__(self, search: SequenceSearch, surrogate: Surrogate) -> None:
        self._search, line = search, surrogate.instance
        if not line.held:
            line = line._replace(
                idle_cost=line.idle_cost * _ASAP_COST_SCALE,
                wait_cost=line.wait_cost * _ASAP_COST_SCALE,
                changeover_cost=line.changeover_cost * _ASAP_COST_SCALE,
            )
        self._line, self._heads = line, Heads.of(line, surrogate.dtype)
        self._kind, self._idle_weights = _kinds(line), IdleWeights(line)
        self.price, self._step = _first_prices(line)
        self.has_met_dates = False  # whether any pass, blind to due dates as they are, made no job late
        self._passes, self._width = 0, 1.0
        self._pace = 1.0  # measured over nominal time
        tables, node = 4 * line.times.size * line.setup.shape[1], bytes_per_node(line, self._heads)
        self._workers = search.workers_for(tables + 20 * node)
        self._widest = min(WIDEST, (MEMORY // self._workers - tables) // node)

    def calibrate(self, until: float) -> None:
        """Under asap timing: find the idle weights, with many narrow beams."""
        search = self._search
        seconds = (until - search.now) * self._workers / _CALIBRATION_PASSES
        width = min(max(int(self._affordable(seconds, 0)), 2), self._widest)
        while self._can_work and search.now < until and not self._line.held:
            for one in self._round(width, 0, boldness=1):
                self._idle_weights.tell(one.setting, one.found.rank[COST])

    def widen(self, until: float) -> None:
        """Whole sequences, each round wider than the last; the last takes all the time that is left."""
        while self._can_work:
            affordable = self._affordable(until - self._search.now, 0)
            if self._passes and affordable < max(1.0, _LEAST_LAST_WIDTH * self._width):
                return
            is_last = self._passes > 2 and affordable < (1 + _GROWTH) * self._width
            self._learn(self._round(max(1, int(min(self._widest, affordable if is_last else self._width))), 0), 0)
            self._passes += 1
            self._width = min(self._widest, self._width * (_GROWTH if self._width > _DOUBLING_UNTIL else 2))

    def rebuild_ends(self, until: float) -> None:
        """Keep ever more of the best sequence, and choose the rest again with prices that suit those jobs."""
        search, began, learned = self._search, self._search.now, self.price.copy()
        while self._can_work and search.now < until:
            kept = int(search.problem.jobs * np.interp(search.now, (began, until), _KEPT_SHARES))
            width = int(min(self._widest, self._affordable(min(until - search.now, (until - began) / _REBUILDS), kept)))
            if width < 2:
                break
            self._learn(self._round(width, kept), kept)
        self.price = learned

    @property
    def _can_work(self) -> bool:
        return self._widest > 0 and not self._search.finished

    def _affordable(self, seconds: float, kept: int) -> float:
        """The width of a round that takes so long."""
        return seconds / (self._pace * self._nominal(kept))

    def _nominal(self, kept: int) -> float:
        """Seconds for each unit of width."""
        levels, lanes = self._line.jobs - kept, 16 // self._heads.empty.itemsize
        return 2e-9 * levels * (100 + self._line.machines * (self._heads.stride + 0.15 * levels) / lanes)

    def _round(self, width: int, kept: int, boldness: float = _BOLDNESS) -> list[_Pass]:
        search, line, tasks = self._search, self._line, []
        for _ in range(self._workers):
            price = self.price + search.random.normal(0, _PRICE_NOISE, len(self.price)) * self._step
            tasks.append(partial(self._explore, width, kept, price, self._idle_weights.draw(search.random, boldness)))
        nominal = width * self._nominal(kept) + 5e-4 + line.times.size * (4e-8 + 2e-9 * line.machines * line.held)
        results, seconds = search.work(tasks, nominal)
        self._pace, passes = seconds / nominal, [one for one in results if one is not None]
        for one in passes:
            search.offer(one.found)
            self.has_met_dates |= not one.found.rank[LATENESS]
        return passes

    def _explore(self, width: int, kept: int, price: Floats, setting: Floats) -> _Pass | None:
        search, line, order = self._search, self._line, self._search.best.copy()
        jobs = order[kept:].copy()
        weights = held_weights(line) if line.held else self._idle_weights.weights(setting)
        price = price if line.held else price + self._idle_weights.prices(setting)
        whole = np.round(price - price[jobs].mean()).astype(np.int64)
        beam = Beam.of(line, self._heads, self._kind[jobs], whole, weights[kept:], width)
        if not run_beam(line, self._heads, beam, order, search.stop):
            return None
        by_urgency = jobs[np.lexsort((line.due[jobs], self._kind[jobs]))]  # the beam placed kinds of jobs
        order[kept + np.argsort(order[kept:], kind="stable")] = by_urgency
        return _Pass(search.ranked(order), beam.rise, setting)

    def _learn(self, passes: list[_Pass], kept: int) -> None:
        """Raise the price of a job that came late, or that came where the best value rose more than usual."""
        n, rate = len(self.price), (max(1, len(passes)) * (1 + self._passes / _SLOWING_PASSES)) ** -0.5
        lateness = -np.log(1 - (np.arange(n - kept) + 0.5) / (n - kept)) - 1
        for one in passes:
            jobs, rise = one.found.decision[kept:], one.rise.astype(float)
            rise[0] = np.median(rise)  # it holds the front idle time
            step, kinds = self._step[jobs], self._kind[jobs]
            change = _FROM_PLACE_ASAP * step * lateness
            if self._line.held:
                unusual_rise = np.clip(rise - rise.mean(), -_MOST_RISE * step, _MOST_RISE * step)
                change = _FROM_PLACE_HELD * step * lateness + _FROM_RISE * unusual_rise
            mean = np.bincount(kinds, change, n) / np.maximum(np.bincount(kinds, minlength=n), 1)
            self.price += rate * mean[self._kind]


def _kinds(line: Instance) -> Ints:
    """For each job, the first that is just like it. A pinned job is like no other."""
    first: dict[tuple[bytes, int, int], int] = {}
    pinned = set(line.pinned[line.pinned != FREE].tolist())
    keys = ((line.times[j].tobytes(), int(line.family[j]), j if j in pinned else FREE) for j in range(line.jobs))
    return np.array([first.setdefault(key, job) for job, key in enumerate(keys)], np.int64)


def _first_prices(line: Instance) -> tuple[Floats, Floats]:
    """A job is awkward as far as it differs from the usual one. Also the size of a step in its price.

    The factors are a least-squares fit to the prices that long runs learn on random instances.
    """
    weight = (line.idle_cost.mean() * (line.wait_cost or line.idle_cost.mean())) ** 0.5
    unusual = line.times - line.times.mean(axis=0)
    running = np.cumsum(unusual, axis=1)
    distance = np.abs(unusual).sum(axis=1)
    traits = distance, np.abs(running[:, 3:] - running[:, :-3]).sum(axis=1), running[:, -1]
    price = sum(factor * trait for factor, trait in zip(_FIRST_PRICE, traits, strict=True))
    step = weight * (distance + distance.mean() + line.setup.mean(axis=(1, 2)).sum()) / _STEPS_IN_DISTANCE
    return weight * price * line.held, step
