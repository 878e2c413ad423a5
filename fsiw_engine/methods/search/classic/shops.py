"""General lines that are classic ones, or nearly: one machine to a station, perhaps blocking or without waits."""

import numpy as np

from fsiw_engine.kernels.arrays import FREE, NEVER, Ints
from fsiw_engine.kernels.classic.line import FlowLine
from fsiw_engine.kernels.general.shop import NONE, OPEN, PLANT, Queues, Shop
from fsiw_engine.methods.search.classic.incumbent import Incumbent
from fsiw_engine.methods.search.classic.no_wait import as_one_machine, tour_arcs
from fsiw_engine.methods.search.classic.portfolio import ClassicPortfolio
from fsiw_engine.methods.search.classic.tours import FEWEST_JOBS, MOST_JOBS, shorten_tour
from fsiw_engine.methods.search.context import Ranked, SearchContext
from fsiw_engine.timing.general.queues import room_for_steps, settled

# Shares of the time, where the classic problem is the first key of the rank, and where it only resembles the plan.
_FOR_FIRST_KEY, _FOR_A_START = 0.8, 0.3


def search_as_classic(context: SearchContext[Shop, Queues], until: float) -> bool:
    """Improve the incumbent's entry order if the line is a classic one, or nearly. Else this takes no time.

    Where the classic problem is the plan's whole problem, this takes all the time until then, which must be finite.
    Returns whether the incumbent is proven optimal.
    """
    shop, line = context.problem, flow_line_of(context.problem)
    if line is None or context.finished:
        return False

    def report(order: Ints) -> None:
        queues, rank = settled(shop, Queues.unfilled(order, line.machines), room_for_steps(shop), times=False)
        context.offer(Ranked(rank, queues))

    never_waits = bool(line.times.all()) and not shop.max_wait[:-1].any() and line.jobs <= MOST_JOBS
    is_exact = _is_always_open(shop) and not (shop.overtaking or shop.min_wait[:-1].any() or shop.move_cost.any())
    if never_waits:
        is_exact &= not line.has_changeovers or bool(line.family.all())
        is_exact &= not (line.by_makespan and line.release.any())
    else:
        is_exact &= bool((shop.max_wait[:-1] == NEVER).all() and (line.blocking or (shop.buffer[1:] == NONE).all()))
    share = _FOR_A_START if not is_exact else 1 if line.by_makespan else _FOR_FIRST_KEY
    until = context.now + share * (until - context.now)
    if never_waits and line.by_makespan:
        last_only = (np.arange(line.machines) == line.machines - 1).astype(np.int64)
        arcs = tour_arcs(line, last_only if shop.by_makespan else shop.idle_cost, shop.changeover_cost)
        return shorten_tour(context, arcs, context.best.order, report, until) and is_exact
    if shop.by_makespan or not line.by_makespan:
        incumbent = Incumbent(context, as_one_machine(line) if never_waits else line, context.best.order, report)
        if not line.by_makespan:
            incumbent.offer(np.argsort(shop.due, kind="stable").astype(np.int64))
        ClassicPortfolio(incumbent).run(until)
    return False


def flow_line_of(shop: Shop) -> FlowLine | None:
    """The line in plant time, with its lateness as the value if that comes first.

    None if a station has several machines, or if any job is pinned, frozen or started.
    """
    jobs, stations = shop.shortest.shape
    is_fixed = (shop.pinned != FREE).any() or (shop.firmness != OPEN).any() or (shop.given_station != NONE).any()
    if is_fixed or jobs < FEWEST_JOBS or len(shop.ready) > stations:
        return None
    weight = np.where(shop.due == NEVER, 0, shop.priority)
    changes = bool(shop.setup.any())
    return FlowLine.bare(shop.time)._replace(
        family=shop.family * (shop.time > 0) * changes,
        setup=shop.setup if changes else np.zeros((stations, 1, 1), np.int64),
        set_up_for=shop.set_up_for * changes,
        ready=_in_plant_time(shop, np.maximum(shop.ready, shop.resumes)),
        release=_in_plant_time(shop, shop.release),
        due=shop.due,
        weight=weight,
        blocking=bool(stations > 1 and shop.time.all() and not shop.buffer[1:].any()),
        by_makespan=not weight.any(),
    )


def _is_always_open(shop: Shop) -> bool:
    hours = shop.calendars
    return len(hours.opens) == len(hours.first) - 1 and bool((hours.opens <= 0).all())


def _in_plant_time(shop: Shop, times: Ints) -> Ints:
    hours = shop.calendars
    own = slice(hours.first[PLANT], hours.first[PLANT + 1])
    period = np.searchsorted(hours.closes[own], times)
    return np.asarray(hours.before[own][period] + np.maximum(times - hours.opens[own][period], 0))
