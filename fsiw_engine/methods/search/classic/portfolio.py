"""Which searches suit a `FlowLine`, and how they share the time."""

from functools import cached_property

import numpy as np

from fsiw_engine.methods.search.classic.annealing import HeatBath
from fsiw_engine.methods.search.classic.forward_beams import ForwardBeams
from fsiw_engine.methods.search.classic.incumbent import Incumbent
from fsiw_engine.methods.search.classic.makespan import run_iterated_greedy, widen_two_ended_beams

_MOST_JOBS_IN_BEAM = 2000  # a forward beam has a price for each job at each level
_MOST_CHANGEOVER_CELLS = 20_000_000  # families times machines times jobs, in the tables of beams and iterated greedy

# Shares of the time. The more jobs, the more of it goes to the beams.
_LATENESS_STAGES = (0.02, 0.06, 0.14, 0.3, 1.0)  # where each ends
_CONFIRMATIONS = 3  # lateness is settled once so many runs from scratch have found no less
_JOBS = (30, 120)  # between these, the next three rise from their first value to their second
_LATENESS_BEAMS = (0.15, 0.7)
_FORWARD_BEAMS = (0.1, 0.65)
_TWO_ENDED_BEAMS = (0.5, 0.9)
_FIRST_SEQUENCE = 0.03  # for iterated greedy, to give the two-ended beams a makespan to beat
_BATCHES = 0.5  # of the rest, for annealing, which moves whole batches where jobs share families


class ClassicPortfolio:
    """Lowers the incumbent's lateness or makespan. It keeps what it has learned from one `run` to the next."""

    def __init__(self, incumbent: Incumbent) -> None:
        self.incumbent, line = incumbent, incumbent.line
        self._tables_fit = line.times.size * len(line.setup[0]) <= _MOST_CHANGEOVER_CELLS
        self._annealing = HeatBath(incumbent)

    @property
    def is_settled(self) -> bool:
        """Whether more time is unlikely to lower the value."""
        return self.incumbent.is_optimal or self._annealing.confirmations >= _CONFIRMATIONS

    def run(self, until: float) -> None:
        """A search for the least lateness ends early once it is settled, to leave time for the cost."""
        if self.incumbent.line.by_makespan:
            self._shorten(until)
            return
        began = self.incumbent.context.now
        for stage in _LATENESS_STAGES:
            if not self.is_settled:
                self._hasten(began + stage * (until - began))

    def _hasten(self, until: float) -> None:
        """One stage. Whichever of a beam and a run from scratch does better is refined."""
        incumbent, beams = self.incumbent, self._by_size(_LATENESS_BEAMS)
        self._annealing.run(self._part(until, 0.6 * (1 - beams)))
        self._run_forward_beams(self._part(until, beams / (beams + 0.4 * (1 - beams))))
        if incumbent.goes_on(until):
            self._annealing.run(until, from_scratch=False)

    def _shorten(self, until: float) -> None:
        incumbent, line = self.incumbent, self.incumbent.line
        has_own_changeovers = not line.has_changeovers or (line.family.all() and not line.blocking)
        suits_greedy = has_own_changeovers and self._tables_fit and not line.release.any()
        if suits_greedy and not (line.has_changeovers or line.blocking):
            run_iterated_greedy(incumbent, self._part(until, _FIRST_SEQUENCE))
            widen_two_ended_beams(incumbent, self._part(until, self._by_size(_TWO_ENDED_BEAMS)))
        else:
            self._run_forward_beams(self._part(until, self._by_size(_FORWARD_BEAMS)))
        if not suits_greedy:
            self._annealing.run(until)
        elif line.has_changeovers and 2 * len(np.unique(line.family, axis=0)) <= line.jobs:
            self._annealing.run(self._part(until, _BATCHES))
        if suits_greedy and incumbent.goes_on(until):
            run_iterated_greedy(incumbent, until)

    def _run_forward_beams(self, until: float) -> None:
        if self._tables_fit and self.incumbent.line.jobs <= _MOST_JOBS_IN_BEAM and self.incumbent.goes_on(until):
            self._forward_beams.run(until)

    @cached_property
    def _forward_beams(self) -> ForwardBeams:
        return ForwardBeams(self.incumbent)

    def _by_size(self, shares: tuple[float, float]) -> float:
        return float(np.interp(self.incumbent.line.jobs, _JOBS, shares))

    def _part(self, until: float, share: float) -> float:
        """When that share of the time from now until then has passed."""
        now = self.incumbent.context.now
        return now + share * (until - now)
