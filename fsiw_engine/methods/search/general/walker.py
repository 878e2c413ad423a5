"""One worker's walk through the queues, as Python sees it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.general.search.annealing import anneal
from fsiw_engine.kernels.general.search.layout import BEST, PRESENT, MoveOdds, PackedShop, Records
from fsiw_engine.kernels.general.shop import NONE, Queues
from fsiw_engine.methods.search.general.move_choice import even_odds
from fsiw_engine.methods.search.general.packing import own_copy

_NO_STOP = np.zeros(1, np.int64)


class Score(NamedTuple):
    """A rank in the search's own ticks and timing, led by how far pinned jobs have strayed."""

    strain: int
    broken: int
    lateness: int
    cost: int


class Arrangement(NamedTuple):
    """Queues in the search's own numbers."""

    queue: Records  # [place]: a step
    machine: Records  # [step - 1]
    order: Records  # [position]: a job


class Walker:
    """Owns a copy of a packed shop. `score` is of its present queues, and `best_score` of `best`."""

    def __init__(self, shop: PackedShop, seed: int) -> None:
        self.shop, self.odds = own_copy(shop), even_odds()
        self.shop.walk["random"] = seed

    @property
    def score(self) -> Score:
        return self._score(PRESENT)

    @property
    def best_score(self) -> Score:
        return self._score(BEST)

    @property
    def is_timed(self) -> bool:
        """False if the queues lock the line, or if they can't keep a longest wait."""
        return self.score.broken < NEVER

    @property
    def present(self) -> Arrangement:
        shop = self.shop
        return Arrangement(shop.queue.copy(), shop.steps["machine"][1:].copy(), shop.order.copy())

    @property
    def best(self) -> Arrangement:
        queue, machine, order = self.shop.best.copy()
        return Arrangement(
            queue[: len(self.shop.queue)], machine[: len(self.shop.queue)], order[: len(self.shop.order)]
        )

    def forget_best(self) -> None:
        self.shop.scores[BEST] = NEVER

    def take(self, arranged: Arrangement, *, by_order: bool = False) -> Score:
        """Go on from these queues, or from those that their order gives."""
        shop = self.shop
        shop.queue[:], shop.steps["machine"][1:], shop.order[:] = arranged
        if by_order:  # dispatching finds the frozen steps at the head of each queue
            keys = 2 * shop.steps["station"][shop.queue] + shop.facts["movable"][shop.queue]
            shop.queue[:] = shop.queue[np.argsort(keys, kind="stable")]
        self.walk(by_order, 0, _NO_STOP)
        return self.score

    def walk(self, by_order: bool, work: int, stop: Ints, odds: MoveOdds | None = None) -> int:
        """Anneal, drawing moves by `odds` and keeping its own tallies. Returns the work done."""
        if odds:
            self.odds = self.odds._replace(deck=odds.deck, cutoffs=odds.cutoffs)
        anneal(self.shop, self.odds, by_order, work, stop)
        return int(self.shop.walk["work"][0])

    def follow_entries(self) -> None:
        """With overtaking, bring the order up to date with the present times."""
        shop = self.shop
        if shop.overtaking:
            free = shop.order[shop.slots]
            shop.order[shop.slots] = free[np.argsort(shop.facts["start"][shop.jobs["first"][free]], kind="stable")]

    def as_queues(self, arranged: Arrangement) -> Queues:
        """In the numbers of the Shop."""
        steps, stations = self.shop.steps, self.shop.stations
        queues = Queues.unfilled(arranged.order.astype(np.int64), len(stations))
        k = steps["station"][arranged.queue]
        queues.length[:] = stations["stop"] - stations["first"]
        queues.jobs[k, np.arange(len(k)) - stations["first"][k]] = steps["job"][arranged.queue]
        real = self.shop.facts["shortest"][1:] > 0
        queues.machine[steps["job"][1:], steps["station"][1:]] = np.where(real, arranged.machine.astype(np.int64), NONE)
        return queues

    def as_arrangement(self, queues: Queues) -> Arrangement:
        """The inverse of `as_queues`."""
        shop = self.shop
        queue = np.concatenate([shop.step_of[queues.jobs[k, :size], k] for k, size in enumerate(queues.length)])
        job, k = shop.steps["job"][1:], shop.steps["station"][1:]
        return Arrangement(queue, np.maximum(queues.machine[job, k], shop.stations["first_machine"][k]), queues.order)

    def _score(self, which: int) -> Score:
        return Score(*self.shop.scores[which].item()[: len(Score._fields)])
