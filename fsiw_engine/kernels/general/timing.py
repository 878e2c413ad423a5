"""From a decision to the time of every step. docs/methods.md explains it."""

from fsiw_engine.jit.references import by_reference
from fsiw_engine.jit.registry import INT, VECTOR, inner, kernel, part
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.general.filling import fill_queues
from fsiw_engine.kernels.general.hours import soonest_span
from fsiw_engine.kernels.general.links import link_all
from fsiw_engine.kernels.general.look_ahead import put_off_ends
from fsiw_engine.kernels.general.passes import (
    counting_layer,
    keep_exit,
    prepare,
    redo_all,
    run_backward,
    run_forward,
    run_held,
)
from fsiw_engine.kernels.general.ranking import broken_and_cost, last_end, lateness_of, makespan_of
from fsiw_engine.kernels.general.shop import HELD, IN_SEQUENCE, NONE, SOONEST, STARTED, Records, Shop, wide
from fsiw_engine.kernels.general.signatures import FLAG, SHOP
from fsiw_engine.kernels.general.starts import cause_of_start
from fsiw_engine.kernels.general.stints import copy_stints
from fsiw_engine.kernels.general.turns import order_turns, prefer_turns


@inner
def _rank(shop: Shop, times: Records, layer: int) -> tuple[int, int, int]:
    broken, cost = broken_and_cost(shop, times, layer)
    return broken, lateness_of(shop, times), cost


@inner
def _keep_soonest_ends(shop: Shop, all_end_last: bool) -> None:
    makespan = makespan_of(shop, shop.soonest)
    for station in shop.stations:
        station.end = makespan if all_end_last or station.outside else last_end(shop, shop.soonest, station)
    for number in range(len(shop.jobs)):
        keep_exit(shop, number, wide(0))


@inner
def _hold(shop: Shop) -> bool:
    """Let each job enter as late as the exits and the stations' ends allow. False if the waits did not settle."""
    if not run_backward(shop):
        return False
    for job in shop.jobs:
        job.entry = shop.late[job.first].start
    run_held(shop)
    return True


@inner
def _hold_nothing(shop: Shop) -> None:
    for job in shop.jobs:
        job.entry = 0
    for v in range(1, len(shop.steps)):
        shop.held[v] = shop.soonest[v]
        if shop.has_ties:
            copy_stints(shop, v, wide(SOONEST), wide(HELD))


@part
def _time_queues(shop: Shop, thorough: bool) -> tuple[int, int, int]:
    """Time `shop.queue` into `shop.held`, and return the rank.

    Holding pushes each job's entry as late as the exits and the stations' last ends allow. If `thorough`, those may
    give way too where that pays, which takes longer and never ranks worse.
    """
    link_all(shop)
    if shop.by_turns:
        order_turns(shop)
        prefer_turns(shop)
    for v in shop.unusual:
        facts = shop.facts[v]
        shop.soonest[v].bound = facts.earliest
        facts.longest = shop.never if facts.firmness == STARTED else facts.limit
    redo_all(shop)
    run_forward(shop, shop.soonest, wide(SOONEST))
    best = unheld = _rank(shop, shop.soonest, wide(SOONEST))
    if not shop.holds:
        return best
    settled, chosen, timed = True, NONE, NONE
    for attempt in range(shop.looks + 2 if thorough else 1):  # with every end as it is; looking ahead; all ending last
        if not 0 < attempt <= shop.looks:
            _keep_soonest_ends(shop, attempt > 0)
        elif not (settled and put_off_ends(shop)):
            settled = False
            continue
        settled = _hold(shop)
        if not settled:
            continue
        rank, timed = _rank(shop, shop.held, wide(HELD)), attempt
        if rank <= best:  # a run-on step or a second calendar can make holding dearer
            best, chosen = rank, attempt
            for job in shop.jobs:
                job.best_exit = job.exit_by
            for station in shop.stations:
                station.best_end = station.end
    if chosen == timed != NONE:
        return best
    for job in shop.jobs:
        job.exit_by = job.best_exit
    for station in shop.stations:
        station.end = station.best_end
    if chosen != NONE and _hold(shop):
        return _rank(shop, shop.held, wide(HELD))
    _hold_nothing(shop)
    return unheld


@part
def _settle(shop: Shop, first: int, last: int, undecided: bool) -> tuple[int, int, int]:
    at_once = first == last or not shop.looks  # else only the best is timed thoroughly
    least, chosen, timed = (0, 0, 0), first, first
    for rule in range(first, last + 1):
        fill_queues(shop, rule)
        rank, timed = _time_queues(shop, at_once), rule
        if rule == first or rank < least:
            least, chosen = rank, rule
        if not least[0] and (undecided or rule == IN_SEQUENCE):
            break
    if chosen == timed and at_once:
        return least
    fill_queues(shop, chosen)
    return _time_queues(shop, chosen >= first)


@kernel((SHOP, INT, INT, FLAG))
def settle_decided(shop: Shop, first_rule: int, last_rule: int, undecided: bool) -> tuple[int, int, int]:
    """Complete `shop.decided` by the best of these rules, time it, and return the rank."""
    shop = by_reference(shop)
    prepare(shop)
    return _settle(shop, first_rule, last_rule, undecided)


@kernel((SHOP, VECTOR))
def find_causes(shop: Shop, causes: Ints) -> None:
    """[step]: its Cause, in a shop that has been timed."""
    shop = by_reference(shop)
    for v in range(1, len(causes)):
        causes[v] = cause_of_start(shop, counting_layer(shop), v)


@kernel((SHOP, VECTOR))
def finish_alone(shop: Shop, finishes: Ints) -> None:
    """[job]: its finish if it had the shop to itself and needed no changeover. The shop has been timed."""
    shop = by_reference(shop)
    for number in range(len(finishes)):
        v, end, soonest = shop.jobs[number].first, 0, 0
        while v:
            step, facts = shop.steps[v], shop.facts[v]
            is_fed = shop.has_ties and shop.ties[v].fed > 0  # then it may begin soon after the step before does
            station, arrival = shop.stations[step.station], max((soonest if is_fed else end) + step.lag, facts.release)
            soonest = arrival
            if facts.firmness == STARTED:
                end = wide(facts.end)
            elif facts.shortest:
                end = shop.never
                for i in range(station.first_machine, station.last_machine + 1):
                    machine, duration = shop.machines[i], shop.time[step.modes + i]
                    if duration:
                        end = min(end, soonest_span(shop, machine, machine.resumes_worked, arrival, duration)[1])
            v = facts.onward
        finishes[number] = end
