"""Beam searches of growing width that learn a price for each job.

A beam leaves the awkward jobs for the end, where nothing fits them. A price makes such a job cheaper to place.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from fsiw_engine.grid import rank
from fsiw_engine.instance import FREE, Instance, Ints
from fsiw_engine.kernels.beam import run_beam
from fsiw_engine.kernels.beam_space import WIDEST, Beam, bytes_per_node
from fsiw_engine.kernels.heads import Heads
from fsiw_engine.methods.search.crew import MEMORY, Crew, Rank
from fsiw_engine.methods.search.guide import Guide
from fsiw_engine.methods.search.leaning import Floats, Leaning

T = dict(
    grow=1.3,
    cost=0.1,
    rank=0.25,
    init=0.8,
    noise=0.1,
    decay=10,
    last=0.35,
    trials=100,
    arank=0.15,
    tailw=0.4,
    t0=0.15,
    t1=0.8,
)
_ASAP_COST_SCALE = 8  # lets the emphasis on idle time come in eighths


class _Pass(NamedTuple):
    order: Ints
    rank: Rank
    rise: Ints
    setting: Floats


class Beams:
    def __init__(self, crew: Crew, guide: Guide) -> None:
        self._crew, line = crew, guide.instance
        if not line.held:
            line = line._replace(
                idle_cost=line.idle_cost * _ASAP_COST_SCALE,
                wait_cost=line.wait_cost * _ASAP_COST_SCALE,
                changeover_cost=line.changeover_cost * _ASAP_COST_SCALE,
            )
        self._line, self._heads = line, Heads.of(line, guide.dtype)
        self._kind = _kinds(line)
        self._price, self._step = _first_prices(line)
        self._leaning = Leaning(line)
        plain = (line.idle_cost == 1).all() and not line.has_changeovers
        self._held_weights = np.tile(line.idle_cost[: 0 if plain else None], (line.jobs, 1))
        self._passes = 0
        self._pace = 1.0  # measured over nominal time
        self._width = 1.0
        self._tables = 4 * line.times.size * line.setup.shape[1]
        self._hands = max(1, min(crew.hands, MEMORY // (2 * self._tables + 20 * bytes_per_node(line, self._heads))))
        self._widest = min(WIDEST, (MEMORY // self._hands - self._tables) // bytes_per_node(line, self._heads))

    def calibrate(self, until: float) -> None:
        """Under asap timing: find how to lean, with many narrow beams."""
        crew = self._crew
        affordable = (until - crew.now) * self._hands / T["trials"] / (self._pace * self._nominal(1, 0))
        while not (crew.finished or self._line.held) and crew.now < until and self._widest > 0:
            for one in self._round(int(min(max(affordable, 2), self._widest)), 0, boldness=1):
                self._leaning.tell(one.setting, one.rank[1])

    def widen(self, until: float) -> None:
        """Whole sequences, each round wider than the last; the last takes all the time that is left."""
        crew = self._crew
        while not crew.finished and self._widest > 0:
            affordable = (until - crew.now) / (self._pace * self._nominal(1, 0))
            if self._passes and affordable < max(1.0, 0.7 * self._width):
                return
            last = self._passes > 2 and affordable < self._width / T["last"]
            width = int(min(self._widest, 0.9 * affordable if last else self._width))
            self._learn(self._round(max(1, width), 0), 0)
            self._passes += 1
            self._width = min(self._widest, self._width * (T["grow"] if self._width > 8 else 2))

    def rebuild_ends(self, until: float) -> None:
        """Keep ever more of the best sequence, and choose the rest again with prices that suit those jobs."""
        crew, began, learned = self._crew, self._crew.now, self._price.copy()
        while not crew.finished and crew.now < until and self._widest > 0:
            kept = int(crew.instance.jobs * np.interp(crew.now, (began, until), (T["t0"], T["t1"])))
            affordable = min(until - crew.now, (until - began) / 8) / (self._pace * self._nominal(1, kept))
            if affordable < 2:
                break
            self._learn(self._round(int(min(self._widest, affordable)), kept), kept)
        self._price = learned

    def _nominal(self, width: int, kept: int) -> float:
        levels, m = self._line.jobs - kept, self._line.machines
        lanes, held = 16 // self._heads.empty.itemsize, self._heads.shift
        node = 100 + m * (self._heads.stride / lanes + levels / lanes * (0.25 if held else 0.12))
        return 2e-9 * width * levels * node

    def _round(self, width: int, kept: int, boldness: float = 0.15) -> list[_Pass]:
        crew, tasks = self._crew, []
        for _ in range(self._hands):
            price = self._price + crew.random.normal(0, T["noise"], len(self._price)) * self._step
            tasks.append(partial(self._search, width, kept, price, self._leaning.draw(crew.random, boldness)))
        overhead = 3e-4 + self._line.times.size * (2e-8 + 1e-9 * self._line.machines * self._line.held)
        passes, seconds = crew.work(tasks, self._nominal(width, kept) + overhead)
        self._pace = seconds / (self._nominal(width, kept) + overhead)
        found = [one for one in passes if one is not None]
        for one in found:
            crew.offer(one.order, one.rank)
        return found

    def _search(self, width: int, kept: int, price: Floats, setting: Floats) -> _Pass | None:
        crew, line, weights = self._crew, self._line, self._held_weights
        if not line.held:
            price, weights = price + self._leaning.prices(setting), self._leaning.idle_weights(setting)
        order = crew.best.copy()
        jobs = order[kept:].copy()
        whole = np.round(price - price[jobs].mean()).astype(np.int64)
        beam = Beam.of(line, self._heads, self._kind[jobs], line.pinned[kept:], whole, weights[kept:], width)
        if not run_beam(line, self._heads, beam, order, crew.stop):
            return None
        by_urgency = jobs[np.lexsort((line.due[jobs], self._kind[jobs]))]  # the beam placed kinds of jobs
        order[kept + np.argsort(order[kept:], kind="stable")] = by_urgency
        return _Pass(order, rank(crew.instance, order), beam.rise, setting)

    def _learn(self, passes: list[_Pass], kept: int) -> None:
        """Raise the price of a job that came late, or that came where the best value rose more than usual."""
        n, rate = len(self._price), (max(1, len(passes)) * (1 + self._passes / T["decay"])) ** -0.5
        lateness = -np.log(1 - (np.arange(n - kept) + 0.5) / (n - kept)) - 1
        for one in passes:
            jobs, rise = one.order[kept:], one.rise.astype(float)
            rise[0] = np.median(rise)  # it holds the front idle time
            step, kinds = self._step[jobs], self._kind[jobs]
            change = (T["rank"] if self._line.held else T["arank"]) * step * lateness
            if self._line.held:
                change += T["cost"] * np.clip(rise - rise.mean(), -20 * step, 20 * step)
            mean = np.bincount(kinds, change, n) / np.maximum(np.bincount(kinds, minlength=n), 1)
            self._price += rate * mean[self._kind]


def _kinds(line: Instance) -> Ints:
    """For each job, the first that is just like it. A pinned job is like no other."""
    first: dict[tuple[bytes, int, int], int] = {}
    pinned = set(line.pinned[line.pinned != FREE].tolist())
    keys = ((line.times[j].tobytes(), int(line.family[j]), j if j in pinned else FREE) for j in range(line.jobs))
    return np.array([first.setdefault(key, job) for job, key in enumerate(keys)], np.int64)


def _first_prices(line: Instance) -> tuple[Floats, Floats]:
    """A job is awkward as far as it differs from the usual one. Also the size of a step in its price."""
    weight = (line.idle_cost.mean() * (line.wait_cost or line.idle_cost.mean())) ** 0.5
    unusual = line.times - line.times.mean(axis=0)
    running = np.cumsum(unusual, axis=1)
    distance = np.abs(unusual).sum(axis=1)
    price = 0.4 * distance + 0.1 * np.abs(running[:, 3:] - running[:, :-3]).sum(axis=1) + 0.12 * running[:, -1]
    step = weight * (distance + distance.mean() + line.setup.mean(axis=(1, 2)).sum()) / 50
    return weight * price * T["init"] * line.held, step
