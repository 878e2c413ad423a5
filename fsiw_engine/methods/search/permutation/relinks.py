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
from fsiw_engine.methods.search.crew import Crew, Ranked
from fsiw_engine.methods.search.permutation.guide import Guide
from fsiw_engine.methods.search.permutation.leaning import Floats

_WIDTH = 100
_OPENED = 22  # jobs, roughly
_LONGEST_STRETCH = 12
_ENDS = 6  # of a long piece, the beam sees only so many jobs at either end
_LONGEST_ROUND = 0.06  # seconds


class Relinks:
    def __init__(self, crew: Crew, guide: Guide) -> None:
        self._crew, self._line = crew, guide.instance
        self._heads = Heads.of(guide.instance, guide.dtype)
        self._weights = held_weights(guide.instance)
        self._hands = crew.hands_for(_WIDTH * bytes_per_node(self._line, self._heads))
        n, m = self._line.times.shape
        self._nominal = 3e-4 + 2e-8 * _WIDTH * min(n, 60) * (6 + m) + 2e-9 * n * m * m
        self._pace = 1.0  # measured over nominal time

    def relink(self, until: float, price: Floats) -> None:
        crew, began = self._crew, self._crew.now
        states = [crew.ranked(crew.best)] * self._hands
        while not crew.finished and crew.now < until:
            left = (until - crew.now) / (until - began)
            count = int(min(_LONGEST_ROUND, (until - began) / 10, until - crew.now) / (self._pace * self._nominal)) + 1
            temperature = 0.7 * left * crew.rank[1] / (self._line.jobs + self._line.machines)
            tasks = [
                partial(self._wander, state, count, temperature, price, random)
                for state, random in zip(states, crew.random.spawn(self._hands), strict=True)
            ]
            results, seconds = crew.work(tasks, count * self._nominal)
            self._pace, states = seconds / (count * self._nominal), [state for state, _ in results]
            for _, best in results:
                crew.offer(best)

    def _wander(
        self, state: Ranked, count: int, temperature: float, price: Floats, random: np.random.Generator
    ) -> tuple[Ranked, Ranked]:
        """Returns where the walk ended, and the best that it met."""
        best, added = state, self._added(state.order)
        for _ in range(count):
            order = self._relinked(state.order, added, price, random)
            if order is None or (order == state.order).all():
                continue
            trial = self._crew.ranked(order)
            if trial.rank < (state.rank[0], state.rank[1] + temperature * random.exponential()):
                state, added = trial, self._added(order)
                best = min(best, state, key=lambda one: one.rank)
        return state, best

    def _added(self, order: Ints) -> Ints:
        added = np.empty(len(order), np.int64)
        added_costs(self._line, self._heads, order, added)
        added[0] = added[1:].mean()  # it holds the front idle time
        return added

    def _relinked(self, order: Ints, added: Ints, price: Floats, random: np.random.Generator) -> Ints | None:
        n, beyond_price = len(order), added - price[order]
        appeal = 0.4 * (added - price[order] / 2) / (added.std() + 1) + random.gumbel(size=n)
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
        if not run_beam(line, heads, beam, found, self._crew.stop):
            return None
        pieces = piece[shown][found[is_first[found]]]
        return order[np.argsort(np.argsort(pieces)[piece], kind="stable")]
