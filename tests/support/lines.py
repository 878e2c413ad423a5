"""Random instances for the kernels' tests, and their slow, plain twins."""

from itertools import permutations

import numpy as np
from hypothesis import strategies as st

from fsiw_engine.kernels.arrays import FREE, NEVER
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.timing.permutation.ticks import rank

PLAIN = ("costs", "ready")
FEATURES = (*PLAIN, "changeovers", "release", "due", "keep_finish")


def random_instance(seed, n, m, features=(), *, top=30, held=True, zeros=0.15):
    random = np.random.default_rng(seed)

    def times(*shape, scale=1):
        return random.integers(1, scale * top + 1, shape) * (random.random(shape) >= zeros)

    instance = Instance.bare(times(n, m), held=held)
    changes = {}
    if "costs" in features:
        idle_cost = random.integers(0, 5, m)
        idle_cost[random.integers(m)] += 1
        changes |= {"idle_cost": idle_cost, "wait_cost": int(random.choice([0, 1, 1, 2, 3, 7]))}
    if "ready" in features:
        changes["ready"] = times(m, scale=3)
    if "changeovers" in features:
        setup = times(m, 4, 4) * (1 - np.eye(4, dtype=np.int64))
        setup[:, 0] = setup[:, :, 0] = 0
        changes |= {"setup": setup, "family": random.integers(zeros == 0, 4, n), "set_up_for": random.integers(0, 4, m)}
        changes["changeover_cost"] = int(random.integers(3))
    if "release" in features:
        changes["release"] = times(n, scale=n) * random.integers(0, 2, n)
    if "due" in features:
        changes["due"] = np.where(random.random(n) < 0.7, times(n, scale=n + m) - top, NEVER)
        changes |= {"margin": int(random.integers(top)), "due_first": bool(random.random() < 0.8)}
    if "pins" in features:
        changes["pinned"] = np.where(random.random(n) < 0.3, random.permutation(n), FREE)
    return instance._replace(keep_finish="keep_finish" in features, **changes)


@st.composite
def instances(draw, features=FEATURES, jobs=9, machines=6, held=None, tops=(1, 3, 30, 3000, 10**7, 10**12)):
    """With zeros, ties, one job, one machine and huge times."""
    return random_instance(
        draw(st.integers(0, 10**6)),
        draw(st.integers(1, jobs)),
        draw(st.integers(1, machines)),
        [feature for feature in features if draw(st.booleans())],
        top=draw(st.sampled_from(tops)),
        held=draw(st.booleans()) if held is None else held,
        zeros=draw(st.sampled_from([0, 0.15, 0.6])),
    )


def naive_changeovers(instance, order):
    state, rows = instance.set_up_for.tolist(), []
    for job in order:
        family = int(instance.family[job])
        uses = [bool(family and time) for time in instance.times[job]]
        rows.append([int(instance.setup[k, state[k], family]) if used else 0 for k, used in enumerate(uses)])
        state = [family if used else old for used, old in zip(uses, state, strict=True)]
    return rows


def naive_asap_ends(instance, order):
    free, rows = instance.ready.tolist(), []
    for job, setup in zip(order, naive_changeovers(instance, order), strict=True):
        time, row = int(instance.release[job]), []
        for k in range(instance.machines):
            time = max(time, free[k] + setup[k]) + int(instance.times[job, k])
            row.append(time)
        rows.append(free := row)
    return rows


def naive_asap_rank(instance, order):
    ends = naive_asap_ends(instance, order)
    lateness, cost = 0, instance.changeover_cost * sum(map(sum, naive_changeovers(instance, order)))
    for k in range(instance.machines):
        busy = sum(int(instance.times[job, k]) for job in order)
        cost += int(instance.idle_cost[k]) * (ends[-1][k] - int(instance.ready[k]) - busy)
    for job, end in zip(order, ends, strict=True):
        times = instance.times[job].tolist()
        cost += instance.wait_cost * (end[-1] - end[0] - sum(times[1:]))
        last = max((k for k, time in enumerate(times) if time), default=0)
        lateness += max(0, end[last] - int(instance.due[job])) if instance.due_first else 0
    return lateness, cost


def keeps_pins(instance, order):
    return sorted(order) == list(range(instance.jobs)) and all(
        pin in (FREE, job) for pin, job in zip(instance.pinned, order, strict=True)
    )


def least_rank(instance):
    """By trying every sequence."""
    free = np.setdiff1d(np.arange(instance.jobs), instance.pinned).tolist()
    order, places, ranks = instance.pinned.copy(), instance.pinned == FREE, []
    for jobs in permutations(free):
        order[places] = jobs
        ranks.append(rank(instance, order))
    return min(ranks)
