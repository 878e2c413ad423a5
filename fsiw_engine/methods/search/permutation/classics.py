"""A permutation line's first key as a classic objective: its lateness, or a cost that is just the makespan."""

import numpy as np

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.classic.line import FlowLine
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.search.classic.incumbent import Incumbent
from fsiw_engine.methods.search.classic.portfolio import ClassicPortfolio
from fsiw_engine.methods.search.permutation.sequences import SequenceSearch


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
