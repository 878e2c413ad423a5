"""NEH: take the jobs in a rule's order and insert each where the sequence so far ranks best under asap timing."""

from collections.abc import Iterator

import numpy as np

from fsiw_engine.kernels.arrays import FREE, Ints
from fsiw_engine.kernels.permutation.construction import insert_plain
from fsiw_engine.kernels.permutation.insertion.asap_slots import flow_room
from fsiw_engine.kernels.permutation.insertion.dated_slots import for_lanes
from fsiw_engine.kernels.permutation.insertion.partial_sequence import PartialSequence
from fsiw_engine.kernels.permutation.insertion.pricing import place, price_asap
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.constructive.rules import rule_order
from fsiw_engine.methods.run import STOPPED_EARLY, Outcome, Run
from fsiw_engine.timing.permutation.ticks import rank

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


def _insert_plain(instance: Instance, jobs: Ints) -> Iterator[Ints]:
    """Yields the sequence so far. Begins in the narrowest lanes, and widens them when the flow times demand it."""
    placed = jobs[:0]
    for dtype in (np.int16, np.int32, np.int64):
        sequence, room = PartialSequence.empty(instance, dtype), flow_room(instance, dtype)
        place(instance, sequence, placed, 0)
        while True:
            size = len(placed)
            batch = jobs[size : size + 1 + _CELLS_PER_SLICE // ((size + 200) ** 2 * instance.machines)]
            count = insert_plain(instance, sequence, batch, room)
            yield (placed := sequence.order[: size + count])
            if count < len(batch):
                break


def _insert_dated(instance: Instance, jobs: Ints) -> Iterator[Ints]:
    instance, dtype = for_lanes(instance._replace(held=False))
    sequence = PartialSequence.empty(instance, dtype)
    yield jobs[:0]
    for size in range(len(jobs)):
        job = jobs[size : size + 1]
        price_asap(instance, sequence, job)
        slots = np.lexsort((sequence.cost[: size + 1], sequence.lateness[: size + 1]))
        slot = slots[0]
        if instance.has_pins:  # the lanes know nothing of pinned jobs, so their best slots are tried with them
            ranks = [_rank_among_pins(instance, np.insert(sequence.order[:size], s, job)) for s in slots[:_SHORTLIST]]
            slot = slots[ranks.index(min(ranks))]
        place(instance, sequence, job, int(slot))
        yield sequence.order[: size + 1]


def _rank_among_pins(instance: Instance, some_jobs: Ints) -> tuple[int, int]:
    order = instance.pinned.copy()
    order[np.flatnonzero(order == FREE)[: len(some_jobs)]] = some_jobs
    return rank(instance, order[order != FREE])
