"""Annealing runs. The temperature follows the share of uphill moves, so no scale or shape of data needs tuning."""

from functools import partial
from itertools import cycle

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.lane_arrays import LaneType
from fsiw_engine.kernels.permutation.cost_terms import window_length
from fsiw_engine.kernels.permutation.insertion.annealing import (
    BACK,
    HIGHEST,
    JOBS,
    LOWEST,
    NOISE,
    ON,
    POSITION,
    SIDES,
    Walk,
    walk_checked,
    walk_priced,
)
from fsiw_engine.kernels.permutation.insertion.asap_slots import flow_room
from fsiw_engine.kernels.permutation.insertion.held_slots import HeldTables, is_exact
from fsiw_engine.kernels.permutation.insertion.partial_sequence import LENGTH, PartialSequence
from fsiw_engine.kernels.permutation.insertion.pricing import place
from fsiw_engine.methods.search.permutation.sequences import RankedOrder, SequenceSearch, Surrogate

_TEMPERATURES = 1e-3, 1e15  # beyond these, none acts differently
_NOISE = 4096  # draws, of which each move uses a stretch

_Walker = tuple[PartialSequence, HeldTables]

# These were fitted on random lines of many sizes.
# Heat is the share of moves that go uphill. The temperature is steered to give it.
_COLD = 0.002  # the heat falls to this,
_MOST_COOLING = 25  # but by no more than this factor
_REFINING = 0.05  # every second run starts no hotter, so that it keeps the outline of the best sequence
_FIRST_TEMPERATURE = 0.05  # in the idle costs of one usual step on all machines
_STEERING = 0.3  # the temperature follows this power of the wanted over the measured heat,
_TEMPERATURE_CHANGE = (0.5, 1.5)  # within these factors in one round
_MOVES_PER_JOB = 4000  # more than this in one run gains less than another run
_ROUNDS = 40  # of one run, at least
_ROUND_SECONDS = (0.001, 0.08)
_SHORT_ROUNDS = 4  # the first are a quarter as long, to find the temperature
_REMEMBERED_ROUND = 6  # its temperature starts the next run
_ROUNDS_BETWEEN_JOINS = 8  # the worst chain joins the best,
_JOINING_FROM = 0.3  # once this share of the run is done

_SINGLE_JOBS = 0.35  # shares of all moves; the others move a block
_SWAPS = 0.08
# Where dates split families, the shares of blocks that are stretched over their batch: not, back, on, both ways.
_STRETCHES = (0.6, 0.1, 0.1, 0.2)
_LONGEST_BLOCK_HELD = 16
_LONGEST_BLOCK_ASAP = 4
_REACH_HELD = 256  # slots that one move looks at, without dates
_REACH = 128  # otherwise. Far slots are then slow and seldom win,
_WHOLE_REACH_UNTIL = 48  # so on longer lines most moves look at fewer,
_NEARNESS = 2.3  # the more so the higher this is
_LEAST_HORIZON = 16  # jobs behind the slots that are timed for their lateness, under held timing

# Lateness is at first just another cost, so that a chain can pass through it, and in the end all that counts.
_FIRST_LATENESS_WEIGHT = 0.1  # in the idle costs of all machines
_LATENESS_WEIGHT_GROWTH = 100  # over a whole run
_STRICT_FROM = 0.9  # the share of the run
_STRICT_LATENESS_WEIGHT = 1e4


class Annealing:
    """One chain for each worker. `are_checked` says whether each move needs a full evaluation."""

    def __init__(self, search: SequenceSearch, surrogate: Surrogate) -> None:
        self._search, self._surrogate, line = search, surrogate, surrogate.instance
        (n, m), window = line.times.shape, window_length(line) if line.held else 0
        self._lateness = line.due_first and line.has_due_dates
        self._dated = self._lateness or not (line.held or line.is_plain)
        true_prices = is_exact(search.problem) if line.held else not self._lateness
        self.are_checked = line.has_pins or not (true_prices and surrogate.faithful)
        self._longest = max(1, min(_LONGEST_BLOCK_HELD if line.held else _LONGEST_BLOCK_ASAP, n // 2))
        self._reach = min(n, _REACH_HELD if line.held and not self._dated else _REACH)
        self._horizon = max(window, _LEAST_HORIZON) if line.held else n
        self._workers = search.workers_for(4 * m * (window * (self._reach + 2 * window + 200) + 10 * n))
        self._noise = search.random.gumbel(size=_NOISE + n)
        self._temperature = (
            _FIRST_TEMPERATURE * float(line.idle_cost.mean()) * m * max(1.0, float(np.median(line.times)))
        )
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
            (PartialSequence.empty(line, dtype), HeldTables.empty(shape, dtype, self._reach))
            for _ in range(self._workers)
        ]
        for sequence, _ in walkers:
            place(line, sequence, search.best, 0)
        temperature, room, rounds = self._temperature, flow_room(line, dtype, self._longest), 0
        while not search.finished and (search.now < until or not rounds):
            done = min((search.now - began) / max(until - began, 1e-9), 1)
            shortest, longest = _ROUND_SECONDS
            seconds = min(longest, (until - began) / _ROUNDS / (4 if rounds < _SHORT_ROUNDS else 1))
            count = int(self._moves_in(max(seconds, shortest))) + 1
            results = self._round(walkers, count, temperature, done, room)
            wanted = count * len(walkers) * hot * max(_COLD / hot, 1 / _MOST_COOLING) ** done
            uphill = sum(uphill for _, uphill in results)
            change = np.clip(((wanted + 2) / (uphill + 2)) ** _STEERING, *_TEMPERATURE_CHANGE)
            temperature = float(np.clip(temperature * change, *_TEMPERATURES))
            rounds += 1
            if rounds == _REMEMBERED_ROUND:
                self._temperature = temperature
            if rounds % _ROUNDS_BETWEEN_JOINS == 0 and done > _JOINING_FROM:
                ranks = [found.rank for found, _ in results]
                leader, laggard = (walkers[ranks.index(pick(ranks))][0] for pick in (min, max))
                order, laggard.size[LENGTH] = leader.order.copy(), 0
                place(line, laggard, order, 0)

    def _round(
        self, walkers: list[_Walker], count: int, temperature: float, done: float, room: int
    ) -> list[tuple[RankedOrder, int]]:
        search, surrogate = self._search, self._surrogate
        weight = _FIRST_LATENESS_WEIGHT * _LATENESS_WEIGHT_GROWTH**done
        if self._strict or done >= _STRICT_FROM:
            weight = _STRICT_LATENESS_WEIGHT
        lateness_weight = float(surrogate.instance.idle_cost.sum() * weight)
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

    def _take(self, sequence: PartialSequence, tables: HeldTables, walk: Walk) -> tuple[RankedOrder, int]:
        search, line, best = self._search, self._surrogate.instance, sequence.order.copy()
        if self.are_checked:
            uphill = walk_checked(search.problem, line, sequence, tables, walk, best, search.stop)
        else:
            uphill = walk_priced(line, sequence, tables, walk, best, search.stop)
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
        if self._reach > _WHOLE_REACH_UNTIL and (self._dated or not self._surrogate.instance.held):
            step = 16 if self._dated else 32  # slots in a vector
            reach = np.minimum(
                (step * (_REACH / step) ** span**_NEARNESS / step + 0.5).astype(np.int64) * step, self._reach
            )
        low = np.maximum(0, np.minimum(position - (side * reach).astype(np.int64), n - jobs + 1 - reach))
        high = np.minimum(n - jobs, low + reach - 1)
        sides = np.zeros(count, np.int64)
        if self._dated and self._surrogate.instance.has_changeovers:
            sides = random.choice(np.array([0, BACK, ON, BACK | ON], np.int64), count, p=_STRETCHES)
        if self.are_checked:
            jobs[kind > 1 - _SWAPS] = sides[kind > 1 - _SWAPS] = 0
        moves = np.empty((count, SIDES + 1), np.int64)
        moves[:, POSITION], moves[:, JOBS], moves[:, LOWEST], moves[:, HIGHEST] = position, jobs, low, high
        moves[:, NOISE], moves[:, SIDES] = noise * _NOISE, sides
        return moves
