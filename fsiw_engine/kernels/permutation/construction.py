"""The loops of the two construction heuristics, NEH and FF, in slices."""

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.jit.internals import types
from fsiw_engine.jit.registry import INT, VECTOR, kernel
from fsiw_engine.kernels.arrays import FREE, Ints
from fsiw_engine.kernels.permutation.insertion.asap_slots import asap_slot_costs
from fsiw_engine.kernels.permutation.insertion.partial_sequence import (
    LENGTH,
    SEQUENCE_16,
    SEQUENCE_32,
    SEQUENCE_64,
    PartialSequence,
    drop,
)
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.kernels.permutation.signatures import INSTANCE


@kernel(*((INSTANCE, sequence, VECTOR, INT) for sequence in (SEQUENCE_16, SEQUENCE_32, SEQUENCE_64)))
def insert_plain(instance: Instance, sequence: PartialSequence, jobs: Ints, room: int) -> int:
    """Put each job in its cheapest slot. Returns how many were placed before the lanes ran out of `room`."""
    for i in range(len(jobs)):
        size, best = sequence.size[LENGTH], 0
        if not asap_slot_costs(instance, sequence, jobs[i : i + 1], 0, size, room):
            return i
        for slot in range(1, size + 1):
            if sequence.cost[slot] < sequence.cost[best]:
                best = slot
        drop(instance, sequence, jobs[i : i + 1], best)
    return len(jobs)


@kernel((INSTANCE, VECTOR, types.float64[:, ::1], VECTOR, VECTOR, INT, INT))
def append_by_index(
    instance: Instance, order: Ints, times: NDArray[np.float64], free: Ints, family: Ints, first: int, last: int
) -> None:
    """FF for the positions from `first` up to `last`.

    `order` holds the placed jobs and then the others, and `times[machine]` their times in that order.
    `free` and `family` are the machines' state behind the placed jobs.
    """
    m, n = times.shape
    end, idle, pinned = np.empty(n), np.empty(n), np.zeros(n, np.bool_)
    for job in instance.pinned:
        if job != FREE:
            pinned[job] = True
    for t in range(first, last):
        jobs, ends, idles = order[t:], end[t:], idle[t:]
        for j in range(n - t):
            ends[j], idles[j] = max(free[0], instance.release[jobs[j]]), 0.0
        for k in range(m):
            row, ready = times[k, t:], float(free[k])
            weight = m / (k + (t * (m - k) / (n - 2) if n > 2 else 0)) if k else 0.0
            if instance.setup.shape[1] > 1:
                for j in range(n - t):
                    if row[j]:
                        ends[j] = max(ends[j], ready + instance.setup[k, family[k], instance.family[jobs[j]]])
            for j in range(n - t):
                idles[j] += weight * max(ends[j] - ready, 0.0)
                ends[j] = max(ends[j], ready) + row[j]
        best, least = 0, (np.inf, np.inf, 0)
        for j in range(n - t):
            allowed = not pinned[jobs[j]] if instance.pinned[t] == FREE else jobs[j] == instance.pinned[t]
            index = ((n - t - 2) / 4 * idles[j] + ends[j], idles[j], jobs[j])
            if allowed and index < least:
                best, least = j, index
        job = jobs[best]
        jobs[best], jobs[0] = jobs[0], job
        time = instance.release[job]
        for k in range(m):
            times[k, t + best] = times[k, t]
            if instance.times[job, k] and instance.family[job]:
                free[k] += instance.setup[k, family[k], instance.family[job]]
                family[k] = instance.family[job]
            free[k] = time = max(time, free[k]) + instance.times[job, k]
