"""A plan's queues as arrays and back, and their timing once the fixed rule has completed them."""

from collections import Counter

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.general.shop import FIRST_COME, IN_SEQUENCE, IN_THE_CLEAR, NONE, STARTED, Queues, Shop
from fsiw_engine.model.decision import Queue
from fsiw_engine.model.plan import Plan
from fsiw_engine.timing.general.ticks import ShopTicks
from fsiw_engine.timing.timetable import Flags

TickRank = tuple[int, int, int]


def started_queues(shop: Shop, order: Ints) -> Queues:
    """Nothing is decided but that the steps which have started lead their queues."""
    facts, machine = shop.facts, np.full(len(shop.steps), NONE, np.int64)
    steps = np.flatnonzero(facts["firmness"] == STARTED)[1:]
    machine[steps] = facts["wanted"][steps]
    keys = facts["start"][steps], facts["end"][steps], shop.steps["station"][steps]
    return Queues(order, steps[np.lexsort(keys)], machine)


def named_queues(plan: Plan, ticks: ShopTicks) -> Queues:
    """What the plan has decided and can still be done."""
    shop = ticks.shop
    order, started, machine = started_queues(shop, shop.order.astype(np.int64))[:3]
    listed, (turn, load) = [started], np.zeros((2, len(machine)), np.int64)
    for queue in plan.queues:
        if queue.station not in plan.station_index:
            continue
        k = plan.station_index[queue.station]
        own, jobs = plan.resources_at[k], [plan.job_index.get(name, NONE) for name in queue.jobs]
        steps = np.append(ticks.step_in, 0)[plan.steps.last_visits(k, jobs)]
        named = [plan.resource_index.get(name, NONE) for name in queue.machines] or [own.start] * len(steps)
        stays = shop.facts["firmness"][steps] != STARTED
        turn[steps], load[steps] = queue.turns or 0, queue.loads or 0
        steps, machines = steps[stays], np.array(named, np.int64)[stays]
        able = (own.start <= machines) & (machines < own.stop)
        able[able] = shop.time[shop.steps["modes"][steps[able]] + machines[able]] > 0
        machine[steps[able]] = machines[able]
        if shop.overtaking:
            listed.append(steps)
    steps = np.concatenate(listed)
    return Queues(
        order, steps[np.argsort(shop.steps["station"][steps], kind="stable")], machine, turn.clip(0), load.clip(0)
    )


def as_named(plan: Plan, shop: Shop, queues: Queues) -> tuple[Queue, ...]:
    """Complete queues, for the plan to keep. Without overtaking, only the choice of machines needs keeping."""
    named = []
    for k, (own, steps) in enumerate(
        zip(plan.resources_at, np.split(queues.steps, shop.stations["first"][1:]), strict=True)
    ):
        steps = steps[shop.facts["firmness"][steps] != STARTED]
        if len(steps) and (shop.overtaking or len(own) > 1):
            machines = [plan.resources[i].name for i in queues.machine[steps].tolist()] if len(own) > 1 else []
            jobs = [plan.job_names[job] for job in shop.steps["job"][steps].tolist()]
            turns = () if queues.turn is None else tuple(queues.turn[steps].tolist())
            loads = () if queues.load is None else load_numbers(queues.load[steps])
            named.append(Queue(plan.machine_names[k], tuple(jobs), tuple(machines), turns, loads))
    return tuple(named)


def load_numbers(labels: Ints) -> tuple[int, ...]:
    """For a `Queue`: from 1 in their order, and 0 for a label that only one step has. None if all are so."""
    counts = Counter(labels.tolist())
    numbers = {label: number for number, label in enumerate((own for own in counts if own and counts[own] > 1), 1)}
    return tuple(numbers.get(label, 0) for label in labels.tolist()) if numbers else ()


def lifted_out(shop: Shop, queues: Queues, lifted: Ints) -> Queues:
    """Complete queues as `named_queues` reads them back once these jobs' steps are no longer named."""
    started, stays = shop.facts["firmness"] == STARTED, ~np.isin(shop.steps["job"], lifted)
    is_listed = started | (stays & shop.overtaking)
    return queues._replace(
        steps=queues.steps[is_listed[queues.steps]], machine=np.where(started | stays, queues.machine, NONE)
    )


def decide(shop: Shop, some: Queues) -> None:
    """Write a decision into the shop, for the fixed rule to complete."""
    count, stations = len(some.steps), shop.stations
    shop.decided[:count], shop.facts["wanted"], shop.facts["decided"] = some.steps, some.machine, NONE
    shop.facts["decided"][some.steps] = np.arange(count)
    edges = np.searchsorted(shop.steps["station"][some.steps], np.arange(len(stations) + 1))
    stations["first_decided"], stations["stop_decided"] = edges[:-1], edges[1:]
    write_ties(shop, some, shop.facts["decided"] != NONE)


def write_ties(shop: Shop, some: Queues, decided: Flags | bool) -> None:
    """The turns and the loads of the steps that are `decided`."""
    if shop.has_ties:
        steps = np.arange(len(shop.ties))
        labels = steps * 0 if some.load is None else np.unique(some.load, return_inverse=True)[1] + 1
        is_labelled = decided & (False if some.load is None else some.load != 0)
        shop.ties["load"], shop.walk["loads"] = np.where(is_labelled, labels, -steps), len(steps) + 1
        shop.ties["wanted_turn"] = 0 if some.turn is None else some.turn * decided


def turns_of(preferred: Ints) -> Ints | None:
    """[step], from all steps in their order."""
    return np.append(0, np.argsort(preferred) + 1) if len(preferred) else None


def present_queues(shop: Shop) -> Queues:
    order, steps, machine = (array.astype(np.int64) for array in (shop.order, shop.queue, shop.steps["machine"]))
    load = shop.ties["load"].astype(np.int64) if shop.machines["capacity"].any() else None
    return Queues(order, steps, machine, turns_of(shop.preferred), load)


def settle(shop: Shop, some: Queues) -> TickRank:
    """Complete and time a decision. The shop, which must be the caller's own, then has its queues and times.

    With nothing decided, jobs are served as they come. Into queues that are there, they go as they come or as they
    stand in the sequence, whichever ranks better. Where that breaks a limit, they go where they can't.
    """
    from fsiw_engine.kernels.general.timing import settle_decided

    decide(shop, some)
    undecided = bool((shop.facts["firmness"][some.steps] == STARTED).all())
    first, last = FIRST_COME, IN_THE_CLEAR
    lacks_turns = len(shop.preferred) and not shop.ties["wanted_turn"][shop.facts["firmness"] != STARTED].all()
    if not shop.overtaking or (len(some.steps) == len(shop.queue) and not lacks_turns):
        first = last = IN_SEQUENCE
    elif undecided and not shop.has_limits:
        last = FIRST_COME
    shop.order[:] = some.order
    return settle_decided(shop, first, last, undecided)
