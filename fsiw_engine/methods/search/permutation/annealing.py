"""Annealing runs. The temperature follows the share of uphill moves, so no scale or shape of data needs tuning."""

from functools import partial
from itertools import cycle

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.permutation.cost_terms import window_length
from fsiw_engine.kernels.permutation.insertion.annealing import BACK, ON, Walk, walk_checked, walk_priced
from fsiw_engine.kernels.permutation.insertion.asap_slots import flow_room
from fsiw_engine.kernels.permutation.insertion.held_slots import HeldTables, is_exact
from fsiw_engine.kernels.permutation.insertion.lineup import LaneType, Lineup
from fsiw_engine.kernels.permutation.insertion.pricing import place
from fsiw_engine.methods.search.permutation.sequences import RankedOrder, SequenceSearch
from fsiw_engine.methods.search.permutation.surrogate import Surrogate

_COLD, _COOLING = 0.002, 25  # the share of uphill moves falls to this, but by no more than that factor
_REFINING = 0.05  # every second run starts no hotter, so that it keeps the outline of the best sequence
_SINGLE_JOBS, _SWAPS = 0.35, 0.08  # shares of all moves; the others move a block
_SIDES = {0: 0.6, BACK: 0.1, ON: 0.1, BACK | ON: 0.2}  # where dates split families: shares of blocks fitted to batches
_MOVES_PER_JOB = 4000  # more than this in one run gains less than another run
_ROUNDS, _LONGEST_ROUND = 40, 0.08
_NOISE = 4096  # draws, of which each move uses a stretch

_Walker = tuple[Lineup, HeldTables]


class Annealing:
    def __init__(self, search: SequenceSearch, surrogate: Surrogate) -> None:
        self._search, self._surrogate, line = search, surrogate, surrogate.instance
        (n, m), window = line.times.shape, window_length(line) if line.held else 0
        self._lateness = line.due_first and line.has_due_dates
        self._dated = self._lateness or not (line.held or line.is_plain)
        true_prices = is_exact(search.problem) if line.held else not self._lateness
        self.are_checked = line.has_pins or not (true_prices and surrogate.faithful)
        self._longest = max(1, min(16 if line.held else 4, n // 2))
        self._reach = min(n, 256 if line.held and not self._dated else 128)
        self._horizon = max(window, 16) if line.held else n
        self._workers = search.workers_for(4 * m * (window * (self._reach + 2 * window + 200) + 10 * n))
        self._noise = search.random.gumbel(size=_NOISE + n)
        self._temperature = 0.05 * float(line.idle_cost.mean()) * m * max(1.0, float(np.median(line.times)))
        cells = window * min(n, self._reach + 2 * window) + 5 * (n if self._dated or not window else 0)
        self._nominal = 1e-9 * (1000 + m * (cells + n * self.are_checked * (window + 5) / 2))  # seconds a move
        self._strict = False
        self._pace = 1.0  # measured over nominal time

    def anneal(self, until: float, hot: float, *, strict: bool = False) -> None:
        """Cool from the best sequence, starting where the share `hot` of all moves goes uphill.

        A `strict` run never buys a lower cost with lateness, not even on the way.
        """
        self._strict = strict
        search, heats = self._search, cycle((hot, min(hot, _REFINING)))
        while not search.finished and search.now < until:
            runs = max(1, int(self._moves_in(until - search.now) / (_MOVES_PER_JOB * search.problem.jobs)))
            self._cool(search.now + (until - search.now) / runs, next(heats))

    def _moves_in(self, seconds: float) -> float:
        return float(seconds / (self._pace * self._nominal))

    def _cool(self, until: float, hot: float) -> None:
        search, line, began, dtype = self._search, self._surrogate.instance, self._search.now, self._lane_type()
        shape = line if line.held else line._replace(wait_cost=int(line.idle_cost.sum()))  # the smallest tables
        walkers = [
            (Lineup.empty(line, dtype), HeldTables.empty(shape, dtype, self._reach)) for _ in range(self._workers)
        ]
        for lineup, _ in walkers:
            place(line, lineup, search.best, 0)
        temperature, room, rounds = self._temperature, flow_room(line, dtype, self._longest), 0
        while not search.finished and (search.now < until or not rounds):
            done = (search.now - began) / max(until - began, 1e-9)
            seconds = min(_LONGEST_ROUND, (until - began) / _ROUNDS * (0.25 if rounds < 4 else 1))
            count = int(self._moves_in(max(seconds, 0.001))) + 1
            results = self._round(walkers, count, temperature, done, room)
            wanted = count * len(walkers) * hot * max(_COLD / hot, 1 / _COOLING) ** min(done, 1)
            uphill = sum(uphill for _, uphill in results)
            temperature = min(max(temperature * min(max(((wanted + 2) / (uphill + 2)) ** 0.3, 0.5), 1.5), 1e-3), 1e15)
            rounds += 1
            if rounds == 6:
                self._temperature = temperature
            if rounds % 8 == 0 and done > 0.3:  # the worst walker joins the best
                ranks = [found.rank for found, _ in results]
                leader, laggard = (walkers[ranks.index(pick(ranks))][0] for pick in (min, max))
                order, laggard.size[0] = leader.order.copy(), 0
                place(line, laggard, order, 0)

    def _round(
        self, walkers: list[_Walker], count: int, temperature: float, done: float, room: int
    ) -> list[tuple[RankedOrder, int]]:
        search, surrogate = self._search, self._surrogate
        # Lateness is at first just another cost, so that the walk can pass through it, and in the end all that counts.
        lateness_weight = float(
            surrogate.instance.idle_cost.sum() * (0.1 * 100**done if done < 0.9 and not self._strict else 1e4)
        )
        tasks = []
        for walker, random in zip(walkers, search.random.spawn(len(walkers)), strict=True):
            walk = Walk(
                moves=self._moves(count, random),
                noise=random.permutation(self._noise),
                temperature=temperature,
                lateness_weight=lateness_weight * self._lateness,
                cost_scale=surrogate.cost_scale,
                time_scale=surrogate.time_scale,
                dated=self._dated,
                horizon=self._horizon,
                late_behind=np.zeros(search.problem.jobs + 1, np.int64),
                room=room,
            )
            tasks.append(partial(self._take, *walker, walk))
        nominal = count * self._nominal + 3e-4
        results, seconds = search.work(tasks, nominal)
        self._pace = seconds / nominal
        for found, _ in results:
            search.offer(found)
        return results

    def _take(self, lineup: Lineup, tables: HeldTables, walk: Walk) -> tuple[RankedOrder, int]:
        search, line, best = self._search, self._surrogate.instance, lineup.order.copy()
        if self.are_checked:
            uphill = walk_checked(search.problem, line, lineup, tables, walk, best, search.stop)
        else:
            uphill = walk_priced(line, lineup, tables, walk, best, search.stop)
        return search.ranked(best), uphill

    def _lane_type(self) -> LaneType:
        line = self._surrogate.instance
        if self.are_checked or self._dated:
            return np.int32
        if line.held:
            return self._surrogate.dtype
        ends = np.cumsum(line.times[self._search.best], axis=0)
        likely_flow = int((ends - ends[:, :1]).max() + line.ready.max()) + 2 * int(line.times.sum(axis=1).max())
        return np.int16 if 1.5 * likely_flow < flow_room(line, np.int16, self._longest) else np.int32

    def _moves(self, count: int, random: np.random.Generator) -> Ints:
        n, (kind, size, span, side, noise) = self._search.problem.jobs, random.random((5, count))
        blocks = np.minimum(2 * (self._longest / 2 + 0.5) ** size, self._longest)
        jobs = np.where(kind < _SINGLE_JOBS, 1, blocks).astype(np.int64)
        sweep = (random.random() + np.arange(count) * 0.97 / n) % 1  # so that the times before a move stay valid
        position, reach = (sweep * (n - jobs + 1)).astype(np.int64), np.full(count, self._reach)
        if self._reach > 48 and (self._dated or not self._surrogate.instance.held):  # far slots seldom win
            step = 16 if self._dated else 32
            reach = np.minimum((step * (128 / step) ** span**2.3 / step + 0.5).astype(np.int64) * step, self._reach)
        low = np.maximum(0, np.minimum(position - (side * reach).astype(np.int64), n - jobs + 1 - reach))
        high = np.minimum(n - jobs, low + reach - 1)
        sides = np.zeros(count, np.int64)
        if self._dated and self._surrogate.instance.has_changeovers:
            sides = random.choice(np.array(list(_SIDES), np.int64), count, p=list(_SIDES.values()))
        if self.are_checked:
            jobs[kind > 1 - _SWAPS] = sides[kind > 1 - _SWAPS] = 0
        return np.stack([position, jobs, low, high, (noise * _NOISE).astype(np.int64), sides], axis=1)
