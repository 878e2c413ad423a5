"""How the search spends its time: which of its parts run, and until which share of it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import inf

from fsiw_engine.kernels.permutation.cost_terms import window_length
from fsiw_engine.methods.constructive.neh import neh
from fsiw_engine.methods.constructive.rules import rule_order
from fsiw_engine.methods.search.crew import Crew, Ranked
from fsiw_engine.methods.search.permutation.beams import Beams
from fsiw_engine.methods.search.permutation.guide import guide_for
from fsiw_engine.methods.search.permutation.relinks import Relinks
from fsiw_engine.methods.search.permutation.walks import Walks

_NEH_RULES = ("llfit", "spt", "lpt", "slfit")
_SHORT_WINDOW = 13  # jobs
_FAR_FROM_SETTLED = 0.97  # a short annealing takes the cost below this share where beams don't suit the data

Step = Callable[[float], None]


class Campaign:
    def __init__(self, crew: Crew) -> None:
        self._crew, self._guide = crew, guide_for(crew.instance)
        self._beams, self._walks = Beams(crew, self._guide), Walks(crew, self._guide)
        self._has_run_neh = False
        if crew.instance.has_due_dates and not crew.finished:
            crew.offer(crew.ranked(crew.instance.with_pins_kept(rule_order("edd", crew.instance))))

    def search(self, until: float) -> None:
        """Without an end, in ever longer campaigns."""
        crew = self._crew
        while not crew.finished and crew.now < until:
            began, end = crew.now, until if until < inf else 2 * crew.now + 2
            moment = min(0.03 * (end - began), 0.15)
            self._beams.widen(began + moment)
            self._run_neh(end)
            before = crew.rank[1]
            self._walks.anneal(crew.now + moment, hot=0.02)
            for step, share in self._steps(unsettled=crew.rank[1] < _FAR_FROM_SETTLED * before):
                step(began + share * (end - began))

    def _steps(self, *, unsettled: bool) -> list[tuple[Step, float]]:
        line, beams = self._guide.instance, self._beams
        hot, warm, cool = (partial(self._walks.anneal, hot=share) for share in (0.13, 0.02, 0.006))
        if line.has_releases or not beams.has_met_dates:  # beams are blind to dates
            return [(hot, 0.15), (hot, 1)]  # the short run is for whoever stops early
        if not line.held:
            return [(beams.calibrate, 0.2), (beams.widen, 0.45), (beams.rebuild_ends, 0.85), (warm, 1)]
        if self._walks.are_checked or unsettled:
            return [(beams.widen, 0.2), (beams.rebuild_ends, 0.4), (self._relink, 0.5), (warm, 0.9), (cool, 1)]
        if window_length(line) <= _SHORT_WINDOW:
            rebuild, relink = beams.rebuild_ends, self._relink
            return [
                (beams.widen, 0.2),
                (rebuild, 0.4),
                (relink, 0.6),
                (cool, 0.7),
                (rebuild, 0.8),
                (relink, 1),
                (cool, 1),
            ]
        polish = 0.8 if line.jobs <= 60 else 0.9
        return [(beams.widen, 0.5), (beams.rebuild_ends, polish), (cool, 1)]

    def _relink(self, until: float) -> None:
        if not self._guide.instance.has_pins:
            Relinks(self._crew, self._guide).relink(until, self._beams.price)

    def _run_neh(self, until: float) -> None:
        """The paper's best method, if there is time for it, so that the result is never worse."""
        crew, line = self._crew, self._crew.instance
        (n, m), plain = line.times.shape, line.is_plain and not line.has_pins
        nominal = n**3 * m * (4e-12 if plain else 5e-11) + n * n * m * (3e-8 if line.has_pins else 2e-9)
        if self._has_run_neh or crew.finished or nominal > 0.8 * (until - crew.now):
            return
        run, self._has_run_neh = replace(crew.run, report=lambda share, order: None), True

        def insert(rule: str) -> Ranked:
            return crew.ranked(neh(rule, line, run).order)

        rules = _NEH_RULES[: crew.hands if nominal > 0.005 else 1]
        for found in crew.work([partial(insert, rule) for rule in rules], nominal + 1e-3)[0]:
            crew.offer(found)
