"""How the search spends its time: which of its parts run, and until which share of it."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from math import inf

import numpy as np

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.classic.line import FlowLine
from fsiw_engine.kernels.permutation.cost_terms import window_length
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.constructive.neh import neh
from fsiw_engine.methods.constructive.rules import rule_order
from fsiw_engine.methods.search.classic.incumbent import Incumbent
from fsiw_engine.methods.search.classic.portfolio import ClassicPortfolio
from fsiw_engine.methods.search.permutation.annealing import Annealing
from fsiw_engine.methods.search.permutation.beams import Beams
from fsiw_engine.methods.search.permutation.lns import LargeNeighbourhoodSearch
from fsiw_engine.methods.search.permutation.sequences import COST, RankedOrder, SequenceSearch, Surrogate, surrogate_for

Step = Callable[[float], None]
Steps = list[tuple[Step, float]]  # each with the share of the time at which it ends

# What decides between the timetables in `Portfolio._steps`.
_NEH_RULES = ("llfit", "spt", "lpt", "slfit")  # one for each worker
_NEH_SHARE = 0.8  # NEH is left out if it would take more of the time than this,
_NEH_SHARE_BEFORE_CLASSIC = 0.15  # or than this where the classic searches will soon beat it
_LATENESS_SHARE = 0.9  # the most that goes to lateness alone
_SHARE_WITH_PINS = 0.35  # of the classic searches, which know no pins
_PROBE_SHARE = 0.03  # for a first beam, and again for a first annealing,
_PROBE_SECONDS = 0.15  # but no longer than this
_FAR_FROM_SETTLED = 0.97  # that annealing takes the cost below this share where beams don't suit the data
_SHORT_WINDOW = 13  # jobs; up to here, large neighbourhoods pay
_FEW_JOBS = 60  # up to here, annealing gets more time to polish
_HOT = 0.13  # the share of uphill moves at the start of an annealing run
_WARM = 0.02
_COOL = 0.006


class Portfolio:
    """All searches of a permutation line. It keeps what they have learned from one `run` to the next."""

    def __init__(self, search: SequenceSearch) -> None:
        self._search, self._has_run_neh = search, False
        if search.problem.has_due_dates and not search.finished:
            search.offer(search.ranked(search.problem.with_pins_kept(rule_order("edd", search.problem))))
        self._classic = None if search.finished else classic_portfolio(search)

    @property
    def is_proven(self) -> bool:
        """Whether no sequence ranks better than the search's best."""
        if self._classic and self._classic.incumbent.line.by_makespan and not self._search.problem.has_pins:
            return self._search.is_perfect or (self._classic.incumbent.is_optimal and self._classic.incumbent.is_exact)
        return self._search.is_perfect

    def run(self, until: float) -> None:
        """Without an end, in ever longer runs."""
        search = self._search
        while not (search.finished or self.is_proven) and search.now < until:
            end = until if until < inf else 2 * search.now + 2
            if self._classic:
                self._lower_first_key(self._classic, end)
            if not (search.finished or self.is_proven) and search.now < end:
                self._lower_cost(end)

    def _lower_first_key(self, classic: ClassicPortfolio, until: float) -> None:
        search = self._search
        self._run_neh(_NEH_SHARE_BEFORE_CLASSIC * (until - search.now))
        classic.incumbent.offer(search.best)
        share = 1 if classic.incumbent.line.by_makespan else _LATENESS_SHARE
        classic.run(search.now + (_SHARE_WITH_PINS if search.problem.has_pins else share) * (until - search.now))

    def _lower_cost(self, until: float) -> None:
        search, began = self._search, self._search.now
        if self._classic and not (self._classic.is_settled or search.problem.has_pins):  # little time is left
            self._annealing.anneal(until, hot=_WARM, strict=True)
            return
        moment = min(_PROBE_SHARE * (until - began), _PROBE_SECONDS)
        self._beams.widen(began + moment)
        self._run_neh(_NEH_SHARE * (until - search.now))
        before = search.rank[COST]
        self._annealing.anneal(search.now + moment, hot=_WARM)
        for step, share in self._steps(unsettled=search.rank[COST] < _FAR_FROM_SETTLED * before):
            step(began + share * (until - began))

    def _steps(self, *, unsettled: bool) -> Steps:
        line, beams = self._surrogate.instance, self._beams
        hot, warm, cool = (partial(self._annealing.anneal, hot=share) for share in (_HOT, _WARM, _COOL))
        widen, rebuild, lns = beams.widen, beams.rebuild_ends, self._improve_by_lns
        if line.has_releases or not beams.has_met_dates:  # these beams are blind to dates
            return [(hot, 0.15), (hot, 0.9), (partial(warm, strict=True), 1)]  # the short run is for an early stop
        if not line.held:
            return [(beams.calibrate, 0.2), (widen, 0.45), (rebuild, 0.85), (warm, 1)]
        if self._annealing.are_checked or unsettled:
            return [(widen, 0.2), (rebuild, 0.4), (lns, 0.5), (warm, 0.9), (cool, 1)]
        if window_length(line) <= _SHORT_WINDOW:
            return [(widen, 0.2), (rebuild, 0.4), (lns, 0.6), (cool, 0.7), (rebuild, 0.8), (lns, 1), (cool, 1)]
        return [(widen, 0.5), (rebuild, 0.8 if line.jobs <= _FEW_JOBS else 0.9), (cool, 1)]

    @cached_property
    def _surrogate(self) -> Surrogate:
        return surrogate_for(self._search.problem)

    @cached_property
    def _beams(self) -> Beams:
        return Beams(self._search, self._surrogate)

    @cached_property
    def _annealing(self) -> Annealing:
        return Annealing(self._search, self._surrogate)

    def _improve_by_lns(self, until: float) -> None:
        if not self._surrogate.instance.has_pins:
            LargeNeighbourhoodSearch(self._search, self._surrogate).run(until, self._beams.price)

    def _run_neh(self, seconds: float) -> None:
        """The paper's best method, if it takes no longer than that, so that the result is never worse."""
        search, line = self._search, self._search.problem
        nominal = _neh_seconds(search)
        if self._has_run_neh or search.finished or nominal > seconds:
            return
        run, self._has_run_neh = replace(search.run, report=lambda share, order: None), True

        def insert(rule: str) -> RankedOrder:
            return search.ranked(neh(rule, line, run).order)

        rules = _NEH_RULES[: search.workers if nominal > 0.005 else 1]
        for found in search.work([partial(insert, rule) for rule in rules], nominal + 1e-3)[0]:
            search.offer(found)


def _neh_seconds(search: SequenceSearch) -> float:
    """Its nominal time, which is longer where the narrow lanes can't be used."""
    line = search.problem
    (n, m), plain = line.times.shape, line.is_plain and not line.has_pins
    return float(n**3 * m * (4e-12 if plain else 5e-11) + n * n * m * (3e-8 if line.has_pins else 2e-9))


def flow_line_of(instance: Instance) -> FlowLine | None:
    """The line without its pins. None if its first key is no classic objective. Holding changes neither of them."""
    by_lateness = instance.due_first and instance.has_due_dates
    only_last_end = not (instance.idle_cost[:-1].any() or instance.wait_cost or instance.changeover_cost)
    only_changeovers = instance.machines == 1 and not instance.has_releases
    if not (by_lateness or only_last_end or only_changeovers):
        return None
    return FlowLine.bare(instance.times)._replace(
        family=instance.family[:, None] * (instance.times > 0),
        setup=instance.setup,
        set_up_for=instance.set_up_for,
        ready=instance.ready,
        release=instance.release,
        due=instance.due,
        weight=((instance.due != NEVER) & by_lateness).astype(np.int64),
        by_makespan=not by_lateness,
    )


def classic_portfolio(search: SequenceSearch) -> ClassicPortfolio | None:
    """The searches for the first key, from the search's best sequence. They report to it with the pins put back."""

    def report(order: Ints) -> None:
        search.offer(search.ranked(search.problem.with_pins_kept(order)))

    line = flow_line_of(search.problem)
    return None if line is None else ClassicPortfolio(Incumbent(search, line, search.best, report))
