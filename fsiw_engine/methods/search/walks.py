"""Annealing runs. The temperature follows the share of uphill moves, so no scale or shape of data needs tuning."""

from functools import partial

import numpy as np

from fsiw_engine.grid import rank
from fsiw_engine.instance import Ints
from fsiw_engine.kernels.annealing import Walk, walk_checked, walk_priced
from fsiw_engine.kernels.asap_slots import flow_room
from fsiw_engine.kernels.held_slots import HeldTables, is_exact
from fsiw_engine.kernels.lineup import LaneType, Lineup
from fsiw_engine.kernels.pricing import place
from fsiw_engine.methods.search.crew import MEMORY, Crew, Rank
from fsiw_engine.methods.search.guide import Guide
from fsiw_engine.windows import window_length

T = dict(cold=0.002, single=0.35, longest=16, reach=256, dreach=64, swap=0.1, l0=0.1, l1=10, steps=40, share=8, log=0)
_NOISE = 4096  # draws, of which each move uses a stretch
_LONGEST_ROUND = 0.08  # seconds


class Walks:
    def __init__(self, crew: Crew, guide: Guide) -> None:
        self._crew, self._guide, line = crew, guide, guide.instance
        n, m = line.times.shape
        self._lateness = line.due_first and line.has_due_dates
        self._dated = self._lateness or not (line.held or line.is_plain)
        true_prices = is_exact(crew.instance) if line.held else not self._lateness
        self._checked = line.has_pins or not (true_prices and guide.faithful)
        self._longest = int(max(1, min(T["longest"] if line.held else 4, n // 2)))
        self._reach = int(min(n, T["dreach"] if self._dated else T["reach"] if line.held else 64))
        self._dtype = self._lane_type()
        self._room = flow_room(line, self._dtype, self._longest)
        window = window_length(line) if line.held else 0
        memory = 4 * m * (window * (self._reach + 2 * window + 200) + 16 * n)
        self._hands = max(1, min(crew.hands, MEMORY // memory))
        self._noise = crew.random.gumbel(size=_NOISE + n)
        self._temperature = 0.05 * float(line.idle_cost.mean()) * m * max(1.0, float(np.median(line.times)))
        lanes = 32 // np.dtype(self._dtype).itemsize
        cells = window * min(n, self._reach + 2 * window) * 4 + (n * self._reach if self._dated or not window else 0)
        self._nominal = 1e-9 * (300 + m * (cells / lanes + n * (3 * line.has_changeovers + self._checked * window)))
        self._pace = 1.0  # measured over nominal time

    def moves_in(self, seconds: float) -> float:
        return seconds / (self._pace * self._nominal)

    def anneal(self, until: float, hot: float) -> None:
        """Cool from the best sequence, starting where the share `hot` of all moves goes uphill."""
        crew, line, began = self._crew, self._guide.instance, self._crew.now
        shape = line if line.held else line.of_jobs(crew.best[:1])._replace(wait_cost=int(line.idle_cost.sum()))
        walkers = [
            (Lineup.empty(line, self._dtype), HeldTables.empty(shape, self._dtype, self._reach))
            for _ in range(self._hands)
        ]
        for lineup, _ in walkers:
            place(line, lineup, crew.best, 0)
        temperature, step = self._temperature, 0
        while not crew.finished and crew.now < until:
            done = (crew.now - began) / (until - began)
            seconds = min(_LONGEST_ROUND, (until - began) / T["steps"] * (0.25 if step < 4 else 1))
            count = int(self.moves_in(max(seconds, 0.001))) + 1
            lateness_weight = int(line.idle_cost.sum()) * (T["l0"] * (T["l1"] / T["l0"]) ** done if done < 0.9 else 1e4)
            walk = self._walk(temperature, lateness_weight * self._lateness)
            tasks = [
                partial(self._take, *walker, walk, count, seed)
                for walker, seed in zip(walkers, crew.random.spawn(len(walkers)), strict=True)
            ]
            results, seconds = crew.work(tasks, count * self._nominal + 2e-4)
            self._pace, step = seconds / (count * self._nominal + 2e-4), step + 1
            for order, order_rank, _ in results:
                crew.offer(order, order_rank)
            wanted = count * len(walkers) * hot * (T["cold"] / hot) ** done
            uphill = sum(result[2] for result in results)
            if T["log"]:
                print(
                    f"{done:.2f} T={temperature:.1f} up={uphill / count / len(walkers):.4f} n={count}",
                    [r[1] for r in results],
                )
            temperature *= min(max(((wanted + 2) / (uphill + 2)) ** 0.3, 0.5), 1.5)
            if step == 6:
                self._temperature = temperature
            if step % T["share"] == 0 and done > 0.3:
                ranks = [result[1] for result in results]
                leader, laggard = (walkers[ranks.index(pick(ranks))][0] for pick in (min, max))
                order, laggard.size[0] = leader.order.copy(), 0
                place(line, laggard, order, 0)

    def _lane_type(self) -> LaneType:
        line = self._guide.instance
        if self._checked or self._dated:
            return np.int32
        if line.held:
            return self._guide.dtype
        flow = np.abs(np.cumsum(line.times[self._crew.best] - line.times[self._crew.best, :1], axis=0)).max()
        fits = 3 * (flow + line.ready.max()) + 6 * line.times.sum(axis=1).max() < flow_room(
            line, np.int16, self._longest
        )
        return np.int16 if fits else np.int32

    def _walk(self, temperature: float, lateness_weight: float) -> Walk:
        guide, none = self._guide, np.zeros((0, 5), np.int64)
        weights = (float(lateness_weight), guide.cost_scale, guide.time_scale)
        return Walk(none, self._noise, max(temperature, 1e-3), *weights, bool(self._dated), self._room)

    def _take(
        self, lineup: Lineup, tables: HeldTables, walk: Walk, count: int, random: np.random.Generator
    ) -> tuple[Ints, Rank, int]:
        crew, line, best = self._crew, self._guide.instance, lineup.order.copy()
        walk = walk._replace(moves=self._moves(count, random), noise=random.permutation(walk.noise))
        if self._checked:
            uphill = walk_checked(crew.instance, line, lineup, tables, walk, best, crew.stop)
        else:
            uphill = walk_priced(line, lineup, tables, walk, best, crew.stop)
        return best, rank(crew.instance, best), uphill

    def _moves(self, count: int, random: np.random.Generator) -> Ints:
        n, (kind, size, where, side, noise) = self._crew.instance.jobs, random.random((5, count))
        jobs = np.where(kind < T["single"], 1, np.minimum(2 * (self._longest / 2 + 0.5) ** size, self._longest)).astype(
            np.int64
        )
        position = (where * (n - jobs + 1)).astype(np.int64)
        low = np.maximum(0, np.minimum(position - (side * self._reach).astype(np.int64), n - jobs + 1 - self._reach))
        high = np.minimum(n - jobs, low + self._reach - 1)
        if self._checked:
            jobs[kind > 1 - T["swap"]] = 0
        return np.stack([position, jobs, low, high, (noise * _NOISE).astype(np.int64)], axis=1)
