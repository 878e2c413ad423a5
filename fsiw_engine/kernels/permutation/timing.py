"""From a sequence to the time of every operation. docs/methods.md derives the held timing.

Arrays here are indexed by position in the sequence, not by job.
"""

import numpy as np

from fsiw_engine.jit.registry import MATRIX, VECTOR, inlined, inner, kernel, part
from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.kernels.permutation.signatures import INSTANCE

MACHINE, SINCE, UNTIL = range(3)  # the columns of a downtime


@inner
def _changeovers(instance: Instance, order: Ints, setup: Ints) -> None:
    for k in range(len(instance.ready)):
        state = instance.set_up_for[k]
        for h in range(len(order)):
            family = instance.family[order[h]]
            setup[h, k] = 0
            if family and instance.times[order[h], k]:
                setup[h, k] = instance.setup[k, state, family]
                state = family


@inner
def _run_from(instance: Instance, order: Ints, setup: Ints, entry: Ints, end: Ints) -> None:
    times, ready = instance.times, instance.ready
    for h in range(len(order)):
        job = order[h]
        time = max(entry[h], instance.release[job])
        for k in range(len(ready)):
            time = max(time, (end[h - 1, k] if h else ready[k]) + setup[h, k]) + times[job, k]
            end[h, k] = time


@inlined
def last_step(times: Ints, job: int) -> int:
    """The machine on which a job is finished."""
    k: int = times.shape[1] - 1
    while k and not times[job, k]:
        k -= 1
    return k


@inner
def _open_windows(instance: Instance, order: Ints, setup: Ints, longer: Ints, shorter: Ints) -> None:
    """For each position h, its ends when it runs behind position h - 1 alone, and when it runs alone."""
    times = instance.times
    for h in range(len(order)):
        behind = alone = 0
        for k in range(times.shape[1]):
            free = shorter[h - 1, k] if h else instance.ready[k]
            behind = max(behind, free + setup[h, k]) + times[order[h], k]
            alone += times[order[h], k]
            longer[h, k], shorter[h, k] = behind, alone


@inner
def _gaps(
    instance: Instance, order: Ints, setup: Ints, level: int, longer: Ints, shorter: Ints, reached: Ints, gaps: Ints
) -> int:
    """Each entry time less the one before, at `level`. Returns the next level at which any of them can change."""
    times, wait_cost = instance.times, instance.wait_cost
    n, m = len(order), times.shape[1]
    following = NEVER
    for h in range(n):
        beyond = level - (n - h) * wait_cost
        sink, last = m - 1, n - 1
        if beyond < 0:
            last = h + level // wait_cost
            following = min(following, level + wait_cost - level % wait_cost)
        else:
            while beyond >= instance.idle_cost[sink]:
                beyond -= instance.idle_cost[sink]
                sink -= 1
            following = min(following, level + instance.idle_cost[sink] - beyond)
        # The windows' difference never rises along the machines; once it is level, it stays as it is.
        while reached[h] < last and longer[h, 0] - shorter[h, 0] != longer[h, m - 1] - shorter[h, m - 1]:
            reached[h] += 1
            at, a, b = reached[h], 0, 0
            job = order[at]
            for k in range(m):
                a = max(a, longer[h, k] + setup[at, k]) + times[job, k]
                b = max(b, shorter[h, k] + setup[at, k]) + times[job, k]
                longer[h, k], shorter[h, k] = a, b
        gaps[h] = longer[h, sink] - shorter[h, sink]
    return following


@part
def _cheapest_entries(instance: Instance, order: Ints, setup: Ints, entry: Ints) -> None:
    """Entry times of least cost. A late release lets the jobs before it spread out, level by level."""
    n, m = len(order), len(instance.ready)
    longer, shorter = np.empty((n, m), np.int64), np.empty((n, m), np.int64)
    reached, need = np.empty(n, np.int64), np.empty(n, np.int64)
    narrowest, widest = np.empty(n, np.int64), np.empty(n, np.int64)
    _open_windows(instance, order, setup, longer, shorter)
    top, released = 0, False
    for k in range(m):
        top += instance.idle_cost[k]
    for h in range(n):
        reached[h], widest[h] = h, NEVER
        released |= instance.release[order[h]] > 0
    level, fixed, changed = 0 if released else top, 0, True
    while level <= top:
        following = _gaps(instance, order, setup, level, longer, shorter, reached, narrowest)
        for h in range(n - 1, fixed - 1, -1):
            need[h] = instance.release[order[h]]
            if h < n - 1:
                need[h] = max(need[h], need[h + 1] - widest[h + 1])
        for h in range(fixed, n):
            entry[h] = max((entry[h - 1] if h else 0) + narrowest[h], need[h])
            if entry[h] == instance.release[order[h]]:
                fixed = h + 1
        narrowest, widest = widest, narrowest
        # A level differs from the one before only where the gaps change, and once more after that.
        level = level + 1 if changed else following
        changed = level == following


@part
def _cap_entries(instance: Instance, order: Ints, setup: Ints, early: Ints, entry: Ints) -> None:
    """Pull entries forward so that holding makes no job late; the jobs behind a pulled one come along."""
    times, n, m = instance.times, len(order), len(instance.ready)
    free, latest = np.empty(m, np.int64), np.empty(n, np.int64)
    for k in range(m):
        free[k] = early[n - 1, m - 1] if instance.keep_finish else 2 * NEVER
    for h in range(n - 1, -1, -1):
        job, time = order[h], 2 * NEVER
        last = last_step(times, job) if instance.due[job] != NEVER else -1
        for k in range(m - 1, -1, -1):
            if k == last:
                time = min(time, max(instance.due[job] - instance.margin, early[h, k]))
            time = min(time, free[k]) - times[job, k]
            free[k] = time - setup[h, k]
        latest[h] = time
    pulled = 0
    for h in range(n):
        wanted = entry[h]
        entry[h] = min(max(wanted - pulled, instance.release[order[h]]), latest[h])
        pulled = wanted - entry[h]


@kernel((INSTANCE, VECTOR, MATRIX, MATRIX))
def time_sequence(instance: Instance, order: Ints, end: Ints, setup: Ints) -> tuple[int, int]:
    """Fill in each operation's end and changeover. Returns the rank: lateness if due dates come first, and cost.

    `order` may be any part of the jobs; `end` and `setup` need at least a row for each.
    """
    times, n, m = instance.times, len(order), len(instance.ready)
    if not n:
        return 0, 0
    entry = np.zeros(n, np.int64)
    _changeovers(instance, order, setup)
    _run_from(instance, order, setup, entry, end)
    if instance.held and instance.wait_cost:
        _cheapest_entries(instance, order, setup, entry)
        _cap_entries(instance, order, setup, end, entry)
        _run_from(instance, order, setup, entry, end)
    lateness = cost = 0
    for k in range(m):
        cost += instance.idle_cost[k] * (end[n - 1, k] - instance.ready[k])
    for h in range(n):
        job = order[h]
        cost += instance.wait_cost * (end[h, m - 1] - end[h, 0] + times[job, 0])
        for k in range(m):
            cost += (
                instance.changeover_cost * setup[h, k] - (instance.idle_cost[k] + instance.wait_cost) * times[job, k]
            )
        if instance.due_first:
            lateness += max(0, end[h, last_step(times, job)] - instance.due[job])
    return lateness, cost


@kernel((INSTANCE, VECTOR, MATRIX, MATRIX, MATRIX, MATRIX, MATRIX))
def time_fixed(
    instance: Instance, order: Ints, earliest: Ints, down: Ints, start: Ints, end: Ints, setup: Ints
) -> None:
    """Time the jobs whose entries are given. A breakdown pauses work in progress and postpones the rest."""
    _changeovers(instance, order, setup)
    for h in range(len(order)):
        time = row = 0
        for k in range(len(instance.ready)):
            begin = max(time, earliest[h, k], (end[h - 1, k] if h else instance.ready[k]) + setup[h, k])
            time = begin + instance.times[order[h], k]
            while row < len(down) and down[row, MACHINE] == k:
                if down[row, SINCE] <= begin < down[row, UNTIL] + setup[h, k]:
                    begin = down[row, UNTIL] + setup[h, k]
                    time = begin + instance.times[order[h], k]
                elif begin < down[row, SINCE] < time:
                    time += down[row, UNTIL] - down[row, SINCE]
                row += 1
            start[h, k], end[h, k] = begin, time
