"""One annealing walk for each worker. Now and then the worse half go on from the queues of the better half."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from fsiw_engine.kernels.general.search.chance import even_odds
from fsiw_engine.kernels.general.shop import Queues, Shop
from fsiw_engine.methods.search.general.cooling import Cooling, Scales, set_temperatures
from fsiw_engine.methods.search.general.incumbent import QueueSearch
from fsiw_engine.methods.search.general.move_choice import learnt
from fsiw_engine.methods.search.general.walker import Score, Walker

_WORK_PER_SECOND = 1.3e8  # steps timed in a nominal second
_BYTES_PER_STEP = 300


@dataclass(frozen=True)
class PopulationParameters:
    """How a cycle is divided. Shares are of the cycle."""

    least_rounds: int = 40
    longest_round: float = 0.03  # seconds
    selections: int = 20
    late_heat_until: float = 0.75  # the extra heat for lateness lasts until this share at most,
    late_heat_fading: float = 0.15  # and then fades over this one,
    on_time_fading: float = 0.2  # or over this one as soon as no job is late
    seconds_between_looks: float = 0.2  # at the best queues in the full timing,
    look_seconds_per_step: float = 1e-5  # and this much more


PARAMETERS = PopulationParameters()


class Population:
    """`best` and `best_score` are the best that any walker has met since `forget_best`."""

    def __init__(self, search: QueueSearch, shop: Shop) -> None:
        self.search, self.scales, self._odds = search, Scales.of(shop), even_odds()
        seeds = search.random.integers(1 << 62, size=search.workers_for(_BYTES_PER_STEP * len(shop.queue)))
        self.walkers = [Walker(shop, seed) for seed in seeds.tolist()]
        self._speed, self._considered = _WORK_PER_SECOND, self.walkers[0].best_score

    @property
    def leader(self) -> Walker:
        """The walker that has met the best queues."""
        return min(self.walkers, key=lambda walker: walker.best_score)

    def begin(self, queues: Queues, *, by_order: bool = False) -> None:
        """All walkers go on from here, and forget what they have met."""
        for walker in self.walkers:
            walker.forget_best()
            walker.take(queues, by_order=by_order)

    def anneal(self, cooling: Cooling, until: float, *, by_order: bool = False) -> None:
        """One cycle, from the walkers' present queues until a time on the search's clock."""
        search, began, own = self.search, self.search.now, PARAMETERS
        seconds = until - began
        length, heat = min(seconds / own.least_rounds, own.longest_round), 1.0
        next_look, selections, energies = began, 1, np.zeros((len(self.walkers), 3))
        while search.now < until - length / 2 and not search.finished:
            share = (search.now - began) / seconds
            is_late = self.leader.best_score.lateness > 0
            heat -= 0 if is_late else length / seconds / own.on_time_fading
            heat = max(min(heat, 1 - (share - own.late_heat_until) / own.late_heat_fading), 0)
            for walker in self.walkers:
                set_temperatures(walker.shop, self.scales, cooling, share, heat)
            self._round(by_order, min(length, until - search.now))
            energies += [_energy(walker) for walker in self.walkers]
            if share * own.selections >= selections:
                self._select(energies, by_order)
                selections, energies = int(share * own.selections) + 1, energies * 0
            if search.now >= next_look:
                self.consider_best()
                next_look = search.now + own.seconds_between_looks + own.look_seconds_per_step * len(search.best.steps)
        self.consider_best()

    def consider_best(self) -> None:
        leader = self.leader
        if leader.best_score != self._considered and not leader.best_score.off_pins:
            self._considered = leader.best_score
            self.search.consider(leader.best)

    def _round(self, by_order: bool, seconds: float) -> None:
        search, work = self.search, int(seconds * self._speed)
        tasks = [partial(walker.walk, by_order, work, search.stop, self._odds) for walker in self.walkers]
        done, took = search.work(tasks, seconds)
        if not search.repeatable:
            self._speed = (self._speed + max(done) / took) / 2
        if not by_order:
            self._odds = learnt(self._odds, (walker.odds for walker in self.walkers), self.walkers[0].shop.mean_step)
            for walker in self.walkers:
                walker.follow_entries()

    def _select(self, energies: np.ndarray, by_order: bool) -> None:
        ranking = np.lexsort(energies.T[::-1]).tolist()
        for better, worse in zip(ranking[: len(ranking) // 2], ranking[::-1], strict=False):
            self.walkers[worse].take(self.walkers[better].present, by_order=by_order)


def _energy(walker: Walker) -> tuple[float, float, float]:
    score: Score = walker.score
    return score.off_pins, score.broken, score.cost + float(walker.shop.walk["lateness_weight"][0]) * score.lateness
