"""How the search spends its time: which of its parts run, and until which share of it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import inf

from fsiw_engine.kernels.permutation.cost_terms import window_length
from fsiw_engine.methods.constructive.neh import neh
from fsiw_engine.methods.constructive.rules import rule_order
from fsiw_engine.methods.search.permutation.annealing import Annealing
from fsiw_engine.methods.search.permutation.beams import Beams
from fsiw_engine.methods.search.permutation.lns import LargeNeighbourhoodSearch
from fsiw_engine.methods.search.permutation.sequences import RankedOrder, SequenceSearch
from fsiw_engine.methods.search.permutation.surrogate import surrogate_for

_NEH_RULES = ("llfit", "spt", "lpt", "slfit")
_SHORT_WINDOW = 13  # jobs
_FAR_FROM_SETTLED = 0.97  # a short annealing takes the cost below this share where beams don't suit the data

Step = Callable[[float], None]


class Portfolio:
    def __init__(self, search: SequenceSearch) -> None:
        self._search, self._surrogate = search, surrogate_for(search.problem)
        self._beams, self._annealing = Beams(search, self._surrogate), Annealing(search, self._surrogate)
        self._has_run_neh = False
        if search.problem.has_due_dates and not search.finished:
            search.offer(search.ranked(search.problem.with_pins_kept(rule_order("edd", search.problem))))

    def run(self, until: float) -> None:
        """Without an end, in ever longer runs."""
        search = self._search
        while not search.finished and search.now < until:
            began, end = search.now, until if until < inf else 2 * search.now + 2
            moment = min(0.03 * (end - began), 0.15)
            self._beams.widen(began + moment)
            self._run_neh(end)
            before = search.rank[1]
            self._annealing.anneal(search.now + moment, hot=0.02)
            for step, share in self._steps(unsettled=search.rank[1] < _FAR_FROM_SETTLED * before):
                step(began + share * (end - began))

    def _steps(self, *, unsettled: bool) -> list[tuple[Step, float]]:
        line, beams = self._surrogate.instance, self._beams
        hot, warm, cool = (partial(self._annealing.anneal, hot=share) for share in (0.13, 0.02, 0.006))
        if line.has_releases or not beams.has_met_dates:  # beams are blind to dates
            return [(hot, 0.15), (hot, 1)]  # the short run is for whoever stops early
        if not line.held:
            return [(beams.calibrate, 0.2), (beams.widen, 0.45), (beams.rebuild_ends, 0.85), (warm, 1)]
        if self._annealing.are_checked or unsettled:
            return [(beams.widen, 0.2), (beams.rebuild_ends, 0.4), (self._improve_by_lns, 0.5), (warm, 0.9), (cool, 1)]
        if window_length(line) <= _SHORT_WINDOW:
            rebuild, lns = beams.rebuild_ends, self._improve_by_lns
            return [
                (beams.widen, 0.2),
                (rebuild, 0.4),
                (lns, 0.6),
                (cool, 0.7),
                (rebuild, 0.8),
                (lns, 1),
                (cool, 1),
            ]
        polish = 0.8 if line.jobs <= 60 else 0.9
        return [(beams.widen, 0.5), (beams.rebuild_ends, polish), (cool, 1)]

    def _improve_by_lns(self, until: float) -> None:
        if not self._surrogate.instance.has_pins:
            LargeNeighbourhoodSearch(self._search, self._surrogate).run(until, self._beams.price)

    def _run_neh(self, until: float) -> None:
        """The paper's best method, if there is time for it, so that the result is never worse."""
        search, line = self._search, self._search.problem
        (n, m), plain = line.times.shape, line.is_plain and not line.has_pins
        nominal = n**3 * m * (4e-12 if plain else 5e-11) + n * n * m * (3e-8 if line.has_pins else 2e-9)
        if self._has_run_neh or search.finished or nominal > 0.8 * (until - search.now):
            return
        run, self._has_run_neh = replace(search.run, report=lambda share, order: None), True

        def insert(rule: str) -> RankedOrder:
            return search.ranked(neh(rule, line, run).order)

        rules = _NEH_RULES[: search.workers if nominal > 0.005 else 1]
        for found in search.work([partial(insert, rule) for rule in rules], nominal + 1e-3)[0]:
            search.offer(found)
