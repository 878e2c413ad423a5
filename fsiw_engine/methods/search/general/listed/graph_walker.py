"""One worker's walk along the critical paths of a bare shop, as Python sees it."""

from __future__ import annotations

import numpy as np

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.critical.annealing import anneal_graph
from fsiw_engine.kernels.critical.graph import Graph, blank_graph
from fsiw_engine.kernels.general.search.chance import MoveOdds, even_odds
from fsiw_engine.kernels.general.shop import BEST, Queues
from fsiw_engine.kernels.steplist.records import TAKES_PARTS, StepList
from fsiw_engine.methods.search.general.cooling import Temperatures
from fsiw_engine.methods.search.general.listed.listing import Listing, own_list
from fsiw_engine.methods.search.general.walker import NO_STOP, Score, Scored

_STEPS_PER_MOVE = 600  # in a larger shop, timing all again after each move would take most of the time
_SLOWER_MACHINE = 0.3  # the time that a machine takes longer counts so much, beside the longest path


def is_bare(shop: StepList) -> bool:
    """Whether all that counts is the makespan, and no rule applies but routes, parts, releases and one calendar."""
    has_rules = (shop.steps["rules"] & ~TAKES_PARTS).any() or shop.machines["rules"].any()
    return shop.by_makespan and not (has_rules or shop.jobs["priority"].any() or shop.has_move_costs)


class GraphWalker(Scored):
    """A `Walk` on its own graph of a step list that `is_bare`."""

    work_per_second = 7e8

    def __init__(self, listing: Listing, seed: int) -> None:
        shop, blank, count = own_list(listing.list), blank_graph(), len(listing.steps)
        sizes = dict.fromkeys(("nodes", "spots", "path", "spare"), count + 1) | {
            "state": 1,
            "firsts": len(shop.machines),
        }
        own = {name: np.zeros(size, getattr(blank, name).dtype) for name, size in sizes.items()}
        graph = Graph(**own, **{name: getattr(shop, name) for name in Graph._fields if name not in own})
        entries, steps = shop.entries[1 : count + 1], shop.steps[1:-1]
        graph.nodes["before"][1:], graph.nodes["after"][1:] = steps["before"], steps["after"] % (count + 1)
        graph.spots["release"][1:] = np.maximum(entries["earliest"], shop.jobs["ready"][entries["job"]])
        graph.state["moves_at_once"] = max(count // _STEPS_PER_MOVE, 1) ** 2
        graph.walk["random"], graph.walk["load_weight"] = seed, _SLOWER_MACHINE
        self._listing, self._graph, self.odds = listing, graph, even_odds(1)
        self.forget_best()

    @property
    def best(self) -> Queues:
        return self._listing.queues(self._graph.best.astype(np.int64))

    def forget_best(self) -> None:
        self._graph.scores[BEST] = NEVER

    def take(self, decision: Ints) -> None:
        """Go on from one in the form of `StepList.best`."""
        self._graph.order[:], self._graph.spots["machine"][1:] = decision[:2]
        self.walk(0, NO_STOP, self.odds)

    def follow(self, other: GraphWalker) -> None:
        self.take(np.array([other._graph.order, other._graph.spots["machine"][1:]]))

    def heat(self, temperatures: Temperatures) -> None:
        self._graph.walk["temperature"] = temperatures.temperature

    def walk(self, work: int, stop: Ints, odds: MoveOdds) -> int:
        anneal_graph(self._graph, work, stop)
        return int(self._graph.walk["work"][0])

    def _score(self, which: int) -> Score:
        return Score(0, 0, 0, int(self._graph.scores["cost"][which]))
