"""One worker's walk through step lists, as Python sees it."""

from __future__ import annotations

import numpy as np

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.general.search.chance import FAR, MoveOdds, even_odds
from fsiw_engine.kernels.general.shop import BEST, Queues
from fsiw_engine.kernels.steplist.annealing import anneal_list
from fsiw_engine.kernels.steplist.moves import KINDS
from fsiw_engine.kernels.steplist.records import StepList
from fsiw_engine.methods.search.general.cooling import Temperatures
from fsiw_engine.methods.search.general.listed.listing import Listing, own_list
from fsiw_engine.methods.search.general.walker import NO_STOP, Score, Scored


class ListWalker(Scored):
    """A `Walk` on its own copy of a step list."""

    work_per_second = 4e8

    def __init__(self, listing: Listing, shop: StepList, seed: int) -> None:
        self._listing, self.shop, self.odds = listing, own_list(shop), even_odds(2 * KINDS)
        self.shop.walk["random"], self.shop.walk["loads"] = seed, len(listing.steps) + 1
        self.forget_best()

    @property
    def best(self) -> Queues:
        return self._listing.queues(self.best_decision)

    @property
    def best_decision(self) -> Ints:
        return np.array(self.shop.best, np.int64)

    def forget_best(self) -> None:
        self.shop.scores[BEST] = NEVER

    def take(self, decision: Ints) -> None:
        """Go on from one in the form of `StepList.best`."""
        shop, steps = self.shop, self.shop.entries[1 : len(self.shop.order) + 1]
        shop.order[:], steps["machine"] = decision[:2]
        steps["load"], shop.walk["loads"] = np.unique(decision[2], return_inverse=True)[1] + 1, len(steps) + 1
        shop.jobs["taken"] = 0
        self.walk(0, NO_STOP, self.odds)

    def follow(self, other: ListWalker) -> None:
        steps = other.shop.entries[1 : len(self.shop.order) + 1]
        self.take(np.array([other.shop.order, steps["machine"], steps["load"]]))

    def heat(self, temperatures: Temperatures) -> None:
        walk = self.shop.walk
        for name in ("temperature", "lateness_weight", "load_weight", "misfit_per_lateness"):
            walk[name] = getattr(temperatures, name)

    def walk(self, work: int, stop: Ints, odds: MoveOdds) -> int:
        self.odds = self.odds._replace(moves=odds.moves, cutoffs=odds.cutoffs)
        if work and self.shop.walk["loads"][0] > FAR:  # numbered anew, so that they fit into 32 bits
            self.follow(self)
        anneal_list(self.shop, self.odds, work, stop)
        return int(self.shop.walk["work"][0])

    def _score(self, which: int) -> Score:
        return Score(0, *self.shop.scores[which].item())
