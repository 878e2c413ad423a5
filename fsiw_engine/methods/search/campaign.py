"""How the search spends its time."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from math import inf

from fsiw_engine.grid import rank
from fsiw_engine.instance import Ints
from fsiw_engine.methods.neh import neh
from fsiw_engine.methods.rules import rule_order
from fsiw_engine.methods.search.beams import Beams
from fsiw_engine.methods.search.crew import Crew, Rank
from fsiw_engine.methods.search.guide import guide_for
from fsiw_engine.methods.search.walks import Walks

_NEH_RULES = ("llfit", "spt", "lpt", "slfit")


class Campaign:
    def __init__(self, crew: Crew) -> None:
        self._crew, guide = crew, guide_for(crew.instance)
        self._beams, self._walks = Beams(crew, guide), Walks(crew, guide)
        self._has_run_neh = False
        if crew.instance.has_due_dates and not crew.finished:
            crew.offer(*self._ranked(crew.instance.with_pins_kept(rule_order("edd", crew.instance))))

    def search(self, until: float) -> None:
        """Without an end, in ever longer campaigns."""
        for end in self._doubling() if until == inf else [until]:
            self._campaign(self._crew.now, end)

    def _doubling(self) -> Iterator[float]:
        while not self._crew.finished:
            yield 2 * self._crew.now + 2

    def _campaign(self, began: float, until: float) -> None:
        crew, beams, walks = self._crew, self._beams, self._walks

        def at(share: float) -> float:
            return began + share * (until - began)

        beams.calibrate(at(0.15))
        beams.widen(at(0.3))
        self._run_neh(until)
        before = crew.rank
        walks.anneal(at(0.37), hot=0.02)
        if crew.rank[0] < before[0] or crew.rank[1] < 0.99 * before[1]:
            walks.anneal(until, hot=0.03)
        beams.rebuild_ends(at(0.95))
        walks.anneal(until, hot=0.005)

    def _run_neh(self, until: float) -> None:
        """The paper's best method, if there is time for it, so that the result is never worse."""
        crew, line = self._crew, self._crew.instance
        nominal = line.jobs**3 * line.machines * (4e-12 if line.is_plain else 5e-11) + line.times.size * 1e-7
        nominal += line.has_pins * line.jobs**2 * (line.machines * 3e-8 + 3e-4 / line.jobs)
        if self._has_run_neh or crew.finished or nominal > 0.8 * (until - crew.now):
            return
        run, self._has_run_neh = replace(crew.run, report=lambda share, order: None), True
        tasks = [
            partial(lambda rule: self._ranked(neh(rule, line, run).order), rule) for rule in _NEH_RULES[: crew.hands]
        ]
        for found in crew.work(tasks, nominal)[0]:
            crew.offer(*found)

    def _ranked(self, order: Ints) -> tuple[Ints, Rank]:
        return order, rank(self._crew.instance, order)
