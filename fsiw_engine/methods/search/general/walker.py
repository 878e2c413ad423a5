"""One worker's walk through the queues, as Python sees it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.general.search.annealing import anneal
from fsiw_engine.kernels.general.search.chance import MoveOdds, even_odds
from fsiw_engine.kernels.general.shop import BEST, FROZEN, NONE, PRESENT, Queues, Shop
from fsiw_engine.methods.search.general.cooling import Temperatures
from fsiw_engine.timing.general.layout import own_copy
from fsiw_engine.timing.general.queues import decide, present_queues, turns_of, write_ties

NO_STOP = np.zeros(1, np.int64)


class Score(NamedTuple):
    """A rank in the search's own ticks and timing, led by how far pinned jobs have strayed."""

    off_pins: int
    broken: int
    lateness: int
    cost: int


class Scored(ABC):
    """A walk that keeps the score of where it is, and of the best that it has met."""

    @property
    def score(self) -> Score:
        return self._score(PRESENT)

    @property
    def best_score(self) -> Score:
        return self._score(BEST)

    @abstractmethod
    def _score(self, which: int) -> Score: ...


class Walker(Scored):
    """A `Walk` on its own copy of a packed shop, which it times in full. It changes the queues, or only the order."""

    work_per_second = 1.3e8

    def __init__(self, shop: Shop, seed: int) -> None:
        self.shop, self.odds, self._by_order = own_copy(shop), even_odds(), False
        self.shop.walk["random"] = seed

    @property
    def is_timed(self) -> bool:
        """False if the queues lock the line, or if they can't keep a longest wait."""
        return self.score.broken < NEVER

    @property
    def present(self) -> Queues:
        return present_queues(self.shop)

    @property
    def best(self) -> Queues:
        shop, (queue, machine, order, preferred, load) = self.shop, self.shop.best.astype(np.int64)
        turn, loads = turns_of(preferred[: len(shop.preferred)]), load[: len(shop.ties)] if shop.has_ties else None
        return Queues(order[: len(shop.order)], queue[: len(shop.queue)], machine[: len(shop.steps)], turn, loads)

    def forget_best(self) -> None:
        self.shop.scores[BEST] = NEVER

    def take(self, queues: Queues, *, by_order: bool = False) -> Score:
        """Go on from these queues, or from those that their order gives around the frozen steps."""
        shop, self._by_order = self.shop, by_order
        shop.order[:], shop.queue[:], shop.steps["machine"] = queues[:3]
        write_ties(shop, queues, True)
        if queues.turn is not None:
            shop.preferred[:] = np.argsort(queues.turn[1:], kind="stable") + 1
        if by_order:
            stays = shop.facts["firmness"] >= FROZEN
            decide(
                shop,
                queues._replace(steps=queues.steps[stays[queues.steps]], machine=np.where(stays, queues.machine, NONE)),
            )
        anneal(shop, self.odds, by_order, 0, NO_STOP)
        return self.score

    def follow(self, other: Walker) -> None:
        self.take(other.present, by_order=self._by_order)

    def heat(self, temperatures: Temperatures) -> None:
        for name, value in temperatures._asdict().items():
            if name in (self.shop.walk.dtype.names or ()):
                self.shop.walk[name] = value

    def walk(self, work: int, stop: Ints, odds: MoveOdds) -> int:
        shop, self.odds = self.shop, self.odds._replace(moves=odds.moves, cutoffs=odds.cutoffs)
        anneal(shop, self.odds, self._by_order, work, stop)
        if shop.overtaking and not self._by_order:  # the order follows the present times
            free = shop.order[shop.slots]
            shop.order[shop.slots] = free[np.argsort(shop.facts["start"][shop.jobs["first"][free]], kind="stable")]
        return int(shop.walk["work"][0])

    def _score(self, which: int) -> Score:
        return Score(*self.shop.scores[which].item()[: len(Score._fields)])
