"""Open a few stretches of a sequence, and let a beam put their jobs and the pieces between them in a new order.

Under held timing a piece's inner cost hardly depends on where it goes. A slightly dearer sequence is now and then
kept, as in annealing. This pays most on lines of few machines, where the beam alone gets stuck.
"""

from functools import partial

import numpy as np

from fsiw_engine.kernels.arrays import FREE, Ints
from fsiw_engine.kernels.permutation.beam.growing import added_costs, run_beam
from fsiw_engine.kernels.permutation.beam.space import Beam, bytes_per_node, held_weights
from fsiw_engine.kernels.permutation.heads import Heads
from fsiw_engine.methods.search.context import Floats
from fsiw_engine.methods.search.permutation.sequences import COST, LATENESS, RankedOrder, SequenceSearch, Surrogate

# These were fitted on random lines of many sizes.
_WIDTH = 100  # of the beam that repairs
_OPENED = 22  # jobs, roughly
_LONGEST_STRETCH = 12
_ENDS = 6  # of a long piece, the beam sees only so many jobs at either end
_DEARNESS = 0.4  # how strongly a dear position draws a cut, in standard deviations
_TEMPERATURE = 0.7  # at the start, in costs per job; it falls to 0
_ROUNDS = 10  # at least
_LONGEST_ROUND = 0.06  # seconds


class LargeNeighbourhoodSearch:
    def __init__(self, search: SequenceSearch, surrogate: Surrogate) -> None:
        self._search, self._line = search, surrogate.instance
        self._heads = Heads.of(surrogate.instance, surrogate.dtype)
        self._weights = held_weights(surrogate.instance)
        self._workers = search.workers_for(_WIDTH * bytes_per_node(self._line, self._heads))
        n, m = self._line.times.shape
        self._nominal = 3e-4 + 2e-8 * _WIDTH * min(n, 60) * (6 + m) + 2e-9 * n * m * m
        self._pace = 1.0  # measured over nominal time

    def run(self, until: float, price: Floats) -> None:
        search, began = self._search, self._search.now
        states = [search.ranked(search.best)] * self._workers
        while not search.finished and search.now < until:
            left = (until - search.now) / (until - began)
            length = min(_LONGEST_ROUND, (until - began) / _ROUNDS, until - search.now)
            count = int(length / (self._pace * self._nominal)) + 1
            temperature = _TEMPERATURE * left * search.rank[COST] / (self._line.jobs + self._line.machines)
            tasks = [
                partial(self._wander, state, count, temperature, price, random)
                for state, random in zip(states, search.random.spawn(self._workers), strict=True)
            ]
            results, seconds = search.work(tasks, count * self._nominal)
            self._pace, states = seconds / (count * self._nominal), [state for state, _ in results]
            for _, best in results:
                search.offer(best)

    def _wander(
        self, state: RankedOrder, count: int, temperature: float, price: Floats, random: np.random.Generator
    ) -> tuple[RankedOrder, RankedOrder]:
        """Returns where the walk ended, and the best that it met."""
        best, added = state, self._added(state.decision)
        for _ in range(count):
            order = self._repaired(state.decision, added, price, random)
            if order is None or (order == state.decision).all():
                continue
            trial = self._search.ranked(order)
            if trial.rank < (state.rank[LATENESS], state.rank[COST] + temperature * random.exponential()):
                state, added = trial, self._added(order)
                best = min(best, state, key=lambda one: one.rank)
        return state, best

    def _added(self, order: Ints) -> Ints:
        added = np.empty(len(order), np.int64)
        added_costs(self._line, self._heads, order, added)
        added[0] = added[1:].mean()  # it holds the front idle time
        return added

    def _repaired(self, order: Ints, added: Ints, price: Floats, random: np.random.Generator) -> Ints | None:
        n, beyond_price = len(order), added - price[order]
        appeal = _DEARNESS * (added - price[order] / 2) / (added.std() + 1) + random.gumbel(size=n)
        spread = int(random.integers(2, _LONGEST_STRETCH + 1))
        centres = np.argsort(-appeal)[: max(1, round(_OPENED / spread))]
        cut = np.zeros(n, np.bool_)  # before each position
        for centre, before, after in zip(centres, *random.integers(spread, size=(2, len(centres))), strict=True):
            cut[max(0, centre - before) : centre + after + 1] = True
        cut[0] = True
        firsts = np.flatnonzero(cut)
        piece, lasts, position = np.cumsum(cut) - 1, np.append(firsts[1:], n) - 1, np.arange(n)
        shown = np.minimum(position - firsts[piece], lasts[piece] - position) < _ENDS  # not a long piece's inside
        jobs, is_first = order[shown], cut[shown]
        count = len(jobs)
        usual = price[order] + beyond_price[cut].mean()
        own = self._added(jobs)
        prices = np.where(is_first, (own + usual[shown]) / 2, own).astype(np.int64)
        next_job = np.append(np.where(is_first[1:], FREE, np.arange(1, count)), FREE)
        line, heads = self._line.of_jobs(jobs), self._heads._replace(work=self._heads.work[jobs])
        found = np.arange(count)
        beam = Beam.of(line, heads, found, prices, self._weights, _WIDTH, next_job)
        if not run_beam(line, heads, beam, found, self._search.stop):
            return None
        pieces = piece[shown][found[is_first[found]]]
        return order[np.argsort(np.argsort(pieces)[piece], kind="stable")]
