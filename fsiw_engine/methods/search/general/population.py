"""One annealing walk for each worker. Now and then the worse half go on from the queues of the better half."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Generic, Protocol, Self, TypeVar

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.general.search.chance import MoveOdds, even_odds
from fsiw_engine.kernels.general.shop import Queues, Shop
from fsiw_engine.methods.search.general.cooling import Cooling, Scales, Temperatures, temperatures_at
from fsiw_engine.methods.search.general.incumbent import QueueSearch
from fsiw_engine.methods.search.general.move_choice import learnt
from fsiw_engine.methods.search.general.walker import Score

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


class Walk(Protocol):
    """One worker's annealing. `score` is of where it is, and `best_score` of the `best` that it has met."""

    work_per_second: float  # nominal
    odds: MoveOdds  # with its own tallies

    @property
    def score(self) -> Score: ...
    @property
    def best_score(self) -> Score: ...
    @property
    def best(self) -> Queues: ...
    def forget_best(self) -> None: ...
    def follow(self, other: Self) -> None: ...
    def heat(self, temperatures: Temperatures) -> None: ...
    def walk(self, work: int, stop: Ints, odds: MoveOdds) -> int:
        """Anneal, drawing moves by `odds`. Returns the work done."""


Member = TypeVar("Member", bound=Walk)


class Population(Generic[Member]):
    """`shop` is packed, and `walk` makes a worker's walk on it from a seed."""

    def __init__(self, search: QueueSearch, shop: Shop, walk: Callable[[int], Member]) -> None:
        self.search, self.shop, self._scales = search, shop, Scales.of(shop)
        seeds = search.random.integers(1 << 62, size=search.workers_for(_BYTES_PER_STEP * len(shop.queue)))
        self.walkers = [walk(seed) for seed in seeds.tolist()]
        first = self.walkers[0]
        self._speed, self._considered = first.work_per_second, first.best_score
        self._odds = even_odds(len(first.odds.kinds))

    @property
    def leader(self) -> Member:
        """The walker that has met the best queues."""
        return min(self.walkers, key=lambda walker: walker.best_score)

    def begin(self, place: Callable[[Member], object]) -> None:
        """All walkers forget what they have met, and go on from where this puts them."""
        for walker in self.walkers:
            walker.forget_best()
            place(walker)

    def anneal(self, cooling: Cooling, until: float, *, while_late: bool = False) -> None:
        """One cycle, from where the walkers are until a time on the search's clock."""
        search, began, own = self.search, self.search.now, PARAMETERS
        seconds = until - began
        length, heat = min(seconds / own.least_rounds, own.longest_round), 1.0
        next_look, selections, energies = began, 1, np.zeros((len(self.walkers), 3))
        while search.now < until - length / 2 and not search.finished:
            share = (search.now - began) / seconds
            is_late = self.leader.best_score.lateness > 0
            if while_late and not is_late:
                break
            heat -= 0 if is_late else length / seconds / own.on_time_fading
            heat = max(min(heat, 1 - (share - own.late_heat_until) / own.late_heat_fading), 0)
            temperatures = temperatures_at(self.shop, self._scales, cooling, share, heat)
            for walker in self.walkers:
                walker.heat(temperatures)
            self._round(min(length, until - search.now))
            energies += [_energy(walker.score, temperatures) for walker in self.walkers]
            if share * own.selections >= selections:
                self._select(energies)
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

    def _round(self, seconds: float) -> None:
        search, work = self.search, int(seconds * self._speed)
        done, took = search.work([partial(own.walk, work, search.stop, self._odds) for own in self.walkers], seconds)
        if not search.repeatable:
            self._speed = (self._speed + max(done) / took) / 2
        self._odds = learnt(self._odds, (walker.odds for walker in self.walkers), self.shop.mean_step)

    def _select(self, energies: np.ndarray) -> None:
        ranking = np.lexsort(energies.T[::-1]).tolist()
        for better, worse in zip(ranking[: len(ranking) // 2], ranking[::-1], strict=False):
            self.walkers[worse].follow(self.walkers[better])


def _energy(score: Score, temperatures: Temperatures) -> tuple[float, float, float]:
    return score.off_pins, score.broken, score.cost + temperatures.lateness_weight * score.lateness
