"""NEH: take the jobs in a rule's order and insert each where the sequence so far ranks best under asap timing."""

from collections.abc import Iterator

import numpy as np

from fsiw_engine.grid import rank
from fsiw_engine.instance import FREE, NEVER, Instance, Ints
from fsiw_engine.kernels.construction import insert_plain, place, price_dated
from fsiw_engine.kernels.lineup import LaneType, Lineup
from fsiw_engine.methods.rules import rule_order
from fsiw_engine.methods.run import STOPPED_EARLY, Outcome, Run

_CELLS_PER_SLICE = 200_000_000
_SHORTLIST = 12


def neh(rule: str, instance: Instance, run: Run) -> Outcome:
    jobs = rule_order(rule, instance, run.seed)
    if instance.has_pins:
        jobs = jobs[~np.isin(jobs, instance.pinned)]
    plain = instance.is_plain and not instance.has_pins
    for placed in (_insert_plain if plain else _insert_dated)(instance, jobs):
        if run.stopped or len(placed) == len(jobs):
            break
        run.report((len(placed) / len(jobs)) ** 3, None)
    order = instance.with_pins_kept(np.concatenate([placed, jobs[len(placed) :]]))
    return Outcome(order, notes=(STOPPED_EARLY,) if len(placed) < len(jobs) else ())


def flow_room(instance: Instance, dtype: LaneType, block: int = 1) -> int:
    """The longest flow time that lanes of this type can take: a block delays it, and four jobs pass at once."""
    longest = block * int(instance.times.sum(axis=1).max()) + 4 * int(instance.times[:, 0].max())
    return int(np.iinfo(dtype).max) - longest


def dated_lane_type(instance: Instance) -> LaneType:
    return np.int32 if instance.horizon - min(0, int(instance.due.min())) < 1 << 30 else np.int64


def with_reachable_dates(instance: Instance) -> Instance:
    """Without the due dates that no asap schedule can miss, which might not fit a lane."""
    return instance._replace(due=np.where(instance.due < instance.horizon, instance.due, NEVER))


def _insert_plain(instance: Instance, jobs: Ints) -> Iterator[Ints]:
    """Yields the sequence so far. Begins in the narrowest lanes, and widens them when the flow times demand it."""
    placed = jobs[:0]
    for dtype in (np.int16, np.int32, np.int64):
        lineup, room = Lineup.empty(instance, dtype), flow_room(instance, dtype)
        place(instance, lineup, placed, 0)
        while True:
            size = len(placed)
            batch = jobs[size : size + 1 + _CELLS_PER_SLICE // ((size + 200) ** 2 * instance.machines)]
            count = insert_plain(instance, lineup, batch, room)
            yield (placed := lineup.order[: size + count])
            if count < len(batch):
                break


def _insert_dated(instance: Instance, jobs: Ints) -> Iterator[Ints]:
    instance = with_reachable_dates(instance)._replace(held=False)
    lineup = Lineup.empty(instance, dated_lane_type(instance))
    yield jobs[:0]
    for size in range(len(jobs)):
        job = jobs[size : size + 1]
        price_dated(instance, lineup, job)
        slots = np.lexsort((lineup.cost[: size + 1], lineup.lateness[: size + 1]))
        slot = slots[0]
        if instance.has_pins:  # the lanes know nothing of pinned jobs, so their best slots are tried with them
            ranks = [_rank_among_pins(instance, np.insert(lineup.order[:size], s, job)) for s in slots[:_SHORTLIST]]
            slot = slots[ranks.index(min(ranks))]
        place(instance, lineup, job, int(slot))
        yield lineup.order[: size + 1]


def _rank_among_pins(instance: Instance, some_jobs: Ints) -> tuple[int, int]:
    order = instance.pinned.copy()
    order[np.flatnonzero(order == FREE)[: len(some_jobs)]] = some_jobs
    return rank(instance, order[order != FREE])
