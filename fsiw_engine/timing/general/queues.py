"""A plan's queues as arrays and back, and how the rule completes them."""

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.general.shop import NONE, STEP, Queues, Shop
from fsiw_engine.model.plan import Plan, Queue

TickRank = tuple[int, int, int]


def named_queues(plan: Plan, shop: Shop) -> Queues:
    """What the plan has decided and can still be done, behind the steps that have started."""
    queues = Queues.unfilled(np.array([plan.job_index[name] for name in plan.sequence], np.int64), len(plan.machines))
    stored = {queue.station: queue for queue in plan.queues}
    for k, own in enumerate(plan.resources_at):
        given = np.flatnonzero(shop.given_station == k)
        listed = given = given[np.lexsort((shop.given_start[given], shop.given_end[given]))]
        queues.machine[given, k] = own.start + shop.time[given, own.start : own.stop].argmax(axis=1)
        if (queue := stored.get(plan.machine_names[k])) and queue.jobs and plan.jobs:
            jobs = np.array([plan.job_index.get(name, NONE) for name in queue.jobs], np.int64)
            machines = np.array(
                [plan.resource_index.get(name, NONE) for name in queue.machines] or [own.start] * len(jobs)
            )
            stays = (jobs != NONE) & (shop.shortest[jobs, k] > 0) & (shop.given_station[jobs] < k)
            able = stays & (own.start <= machines) & (machines < own.stop) & (shop.time[jobs, machines] > 0)
            queues.machine[jobs[able], k] = machines[able]
            listed = np.concatenate([given, jobs[stays]]) if shop.overtaking else given
        queues.jobs[k, : len(listed)], queues.length[k] = listed, len(listed)
    return queues


def as_named(plan: Plan, shop: Shop, queues: Queues) -> tuple[Queue, ...]:
    """For the plan to keep. Without overtaking, only the choice of machines needs keeping."""
    named = []
    for k, own in enumerate(plan.resources_at):
        jobs = queues.jobs[k, : queues.length[k]]
        jobs = jobs[shop.given_station[jobs] != k]
        if len(jobs) and (shop.overtaking or len(own) > 1):
            machines = [plan.resources[i].name for i in queues.machine[jobs, k].tolist()] if len(own) > 1 else []
            named.append(
                Queue(plan.machine_names[k], tuple(plan.job_names[job] for job in jobs.tolist()), tuple(machines))
            )
    return tuple(named)


def lifted_out(shop: Shop, queues: Queues, lifted: Ints) -> Queues:
    """Complete queues as `named_queues` reads them back once these jobs' steps are no longer named."""
    rest = queues.copy()
    for k, length in enumerate(queues.length.tolist()):
        jobs = queues.jobs[k, :length]
        given, stays = shop.given_station[jobs] == k, ~np.isin(jobs, lifted)
        rest.machine[jobs[~(given | stays)], k] = NONE
        listed = jobs[given | (stays & shop.overtaking)]
        rest.jobs[k, : len(listed)], rest.length[k] = listed, len(listed)
    return rest


def room_for_steps(shop: Shop) -> NDArray[np.void]:
    return np.empty(int(np.count_nonzero(shop.shortest | shop.passes)), STEP)


def settled(shop: Shop, some: Queues, steps: NDArray[np.void], *, times: bool = True) -> tuple[Queues, TickRank]:
    """`some` with every step that it lacks, and its rank. `steps` then hold its times, if those are wanted.

    With nothing decided, jobs are served as they come. Into queues that are there, they go as they come or as they
    stand in the sequence, whichever ranks better. Where that breaks a limit, they go where they can't.
    """
    whole, ranks = settled_under(shop, some, some.order[None], steps, times=times)
    broken, lateness, cost = ranks[0].tolist()
    return whole, (broken, lateness, cost)


def settled_under(
    shop: Shop, some: Queues, orders: Ints, steps: NDArray[np.void], *, times: bool
) -> tuple[Queues, Ints]:
    """`settled` for each row of `orders`, in one call that leaves the GIL alone: the last queues, and all ranks."""
    from fsiw_engine.kernels.general.settling import settle_orders

    whole, spare = (Queues._make(np.empty_like(array) for array in some) for _ in range(2))
    ranks = np.empty((len(orders), 3), np.int64)
    settle_orders(shop, some, np.ascontiguousarray(orders), steps, whole, spare, times, ranks)
    return whole, ranks


def completed(shop: Shop, some: Queues, steps: NDArray[np.void]) -> Queues:
    """The queues of `settled`. `steps` is scratch space."""
    return settled(shop, some, steps, times=False)[0]
