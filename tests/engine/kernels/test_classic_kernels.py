"""The kernels for makespan and lateness, each against plain loops."""

from itertools import pairwise, permutations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from fsiw_engine.kernels.classic.annealing import Heat, OrderWalk, anneal
from fsiw_engine.kernels.classic.chance import seeded
from fsiw_engine.kernels.classic.forward_beam import LONGEST_HORIZON, JobColumns, Prices, forward_beam
from fsiw_engine.kernels.classic.frontier import Frontier
from fsiw_engine.kernels.classic.iterated_greedy import Chain, GreedyLine, iterate_greedy
from fsiw_engine.kernels.classic.line import FlowLine, run_sequence
from fsiw_engine.kernels.classic.neighbours import Neighbours
from fsiw_engine.kernels.classic.parallel import EntryWalk, ParallelLine, anneal_entries
from fsiw_engine.kernels.classic.tours import Tour, iterate_tour, reduce_costs
from fsiw_engine.kernels.classic.two_ended_beam import NONE_EXISTS, two_ended_beam
from fsiw_engine.kernels.lane_arrays import in_whole_vectors

NO_STOP = np.zeros(1, np.int64)
FEATURES = ("skips", "changeovers", "ready", "release", "due", "blocking")
seeds = st.integers(0, 10**6)


def random_line(seed, features=FEATURES, jobs=7, least_jobs=1):
    """With each of the features or without it, and with times from all ties to huge."""
    random = np.random.default_rng(seed)
    has = {feature for feature in features if random.random() < 0.5}
    n, m, top = random.integers(least_jobs, jobs + 1), random.integers(1, 5), random.choice([1, 4, 99, 10**6])
    blocking = "blocking" in has and m > 1
    times = random.integers(1, top + 1, (n, m)) * ((random.random((n, m)) > 0.3) | blocking | ("skips" not in has))
    line = FlowLine.bare(times)._replace(blocking=bool(blocking))
    if "changeovers" in has:
        setup = random.integers(top + 1, size=(m, 4, 4))
        setup[:, 0], setup[:, :, 0] = 0, 0
        family = random.integers("skips" not in has, 4, (n, m)) * (times > 0)
        line = line._replace(setup=setup, family=family, set_up_for=random.integers(4, size=m))
    if "ready" in has:
        line = line._replace(ready=np.sort(random.integers(top + 1, size=m)))
    if "release" in has:
        line = line._replace(release=random.integers(n * top, size=n))
    if "due" in has:
        line = line._replace(due=random.integers(n * top, size=n), weight=random.integers(4, size=n), by_makespan=False)
    return line, random


def naive_value(line, order):
    free, set_up_for, lateness = line.ready.tolist(), line.set_up_for.tolist(), 0
    for job in order:
        starts, ends = [], [int(line.release[job])]
        for k, (time, family) in enumerate(zip(line.times[job].tolist(), line.family[job].tolist(), strict=True)):
            starts.append(max(ends[-1], free[k] + int(line.setup[k, set_up_for[k], family])))
            ends.append(starts[-1] + time)
            set_up_for[k] = family or set_up_for[k]
        free = [*starts[1:], ends[-1]] if line.blocking else ends[1:]
        lateness += int(line.weight[job]) * max(ends[1 + line.last_step[job]] - int(line.due[job]), 0)
    return free[-1] if line.by_makespan else lateness


def least_value(line):
    return min(naive_value(line, order) for order in permutations(range(line.jobs)))


def assert_true_values(line, orders, values):
    for order, value in zip(orders, values, strict=True):
        assert sorted(order) == list(range(line.jobs))
        assert naive_value(line, order) == value


@given(seeds)
def test_a_sequence_has_its_plain_value(seed):
    line, random = random_line(seed)
    order = random.permutation(line.jobs)
    assert run_sequence(line, order, np.empty_like(line.times)) == naive_value(line, order)


@given(seeds, st.sampled_from([7, 45]))
def test_annealing_knows_the_value_of_every_move_that_it_takes(seed, jobs):
    line, random = random_line(seed, jobs=jobs)
    line, order = line.fitted(1 << 30), random.permutation(line.jobs)
    walk = OrderWalk.at(Neighbours.of(line, order, line.lane_type), naive_value(line, order), seeded(random))
    hot = np.full(line.jobs, 5.0 * line.times.max() + 1)
    heat = Heat(hot, random.gumbel(size=256), 0.4 * (not line.has_changeovers), 0.4, 0.3, 0.4, 4)
    for _ in range(8):
        anneal(line, walk, heat, 3, NO_STOP)
        assert_true_values(line, (walk.room.order, walk.best), walk.values)


@given(seeds, st.sampled_from([5, 45]))
def test_iterated_greedy_knows_its_makespans_and_finds_the_least_of_a_few_jobs(seed, jobs):
    features = [("skips", "ready"), ("changeovers", "ready"), ("blocking", "ready")][seed % 3]
    line, random = random_line(seed, features, jobs, least_jobs=2)
    tables, order = GreedyLine.of(line, line.lane_type), random.permutation(line.jobs)
    chain = Chain.at(tables, order, naive_value(line, order), seeded(random))
    iterate_greedy(tables, chain, 200 if jobs == 5 else 5, 4, float(line.times.max()), NO_STOP)
    assert_true_values(line, (chain.order, chain.best), chain.values)
    assert jobs > 5 or chain.values[1] == least_value(line)


@given(seeds)
def test_a_two_ended_beam_that_holds_every_node_finds_and_proves_the_optimum(seed):
    line, _ = random_line(seed, ("skips", "ready"), jobs=5)
    times, order, least = in_whole_vectors(line.times.T, np.int32), np.empty(line.jobs, np.int64), least_value(line)

    def below(target):
        return two_ended_beam(times, line.ready, Frontier.of(line.jobs, 200), target, 1.0, order, NO_STOP)

    assert below(least + 1) == least == naive_value(line, order)
    assert below(least) == NONE_EXISTS


def widest_beam(seed, jobs):
    """By how much it misses the optimum."""
    line, _ = random_line(seed, jobs=jobs)
    line = line.fitted(LONGEST_HORIZON)
    (n, m), order = line.times.shape, np.empty(line.jobs, np.int64)
    weights = np.ones((n, m), np.int64)
    weights[-1, :-1] = 0
    time = np.append(np.full(n - 1, 1.0), float(line.by_makespan))
    prices = Prices(weights, time, np.zeros((n, n), np.float32))
    assert forward_beam(line, JobColumns.of(line), prices, Frontier.of(n, 200), order, NO_STOP)
    assert sorted(order) == list(range(n))
    return naive_value(line, order) - least_value(line)


@given(seeds)
def test_a_forward_beam_that_holds_every_node_finds_the_optimum(seed):
    assert widest_beam(seed, jobs=3) == 0


def test_merging_the_nodes_with_the_same_jobs_seldom_loses_the_optimum():
    assert sum(widest_beam(seed, jobs=5) > 0 for seed in range(2900, 3000)) <= 2


@given(seeds)
def test_the_assignment_bound_and_the_tour_are_those_of_trying_all(seed):
    random = np.random.default_rng(seed)
    n = int(random.integers(5, 7))
    arcs = random.integers(random.choice([2, 99, 10**9]), size=(n, n))

    def length(costs, cities):
        return sum(int(costs[a, b]) for a, b in pairwise([*cities, cities[0]]))

    costs, cities = arcs.copy(), np.arange(n)
    bound = reduce_costs(costs, NO_STOP)
    others = (to for to in permutations(range(n)) if all(a != b for a, b in enumerate(to)))
    assert bound == min(arcs[cities, to].sum() for to in others)
    np.fill_diagonal(costs, 1 << 60)
    tour = Tour.at(cities, length(costs, cities), seeded(random))
    iterate_tour(costs, np.argsort(costs)[:, :-1].copy(), tour, 300, float(arcs.max() + 1), NO_STOP)
    assert sorted(tour.best) == list(range(n))
    assert tour.values[1] + bound == length(arcs, tour.best) == min(length(arcs, to) for to in permutations(range(n)))


def naive_first_come_first_served(times, machines, order):
    ends, jobs = dict.fromkeys(order, 0), list(order)
    for k, count in enumerate(machines):
        free = [0] * count
        for job in jobs:
            first = free.index(min(free))
            ends[job] = free[first] = max(ends[job], free[first]) + int(times[job, k])
        jobs = sorted(jobs, key=lambda job: (ends[job], job))
    return max(ends.values())


@given(seeds, st.sampled_from([4, 40]))
def test_parallel_machines_serve_as_jobs_come(seed, jobs):
    random = np.random.default_rng(seed)
    n, m = random.integers(2, jobs + 1), random.integers(1, 5)
    times, machines = random.integers(1, random.choice([2, 5, 100, 10**5]), (n, m)), random.integers(1, 6, m)
    times[0, 0] = 1  # so that a tick is 1
    line = ParallelLine.of(times, machines)
    walk = EntryWalk.at(line, random.permutation(n), seeded(random))
    anneal_entries(line, walk, random.gumbel(size=256) * times.max(), 0.5, 100, NO_STOP)
    assert sorted(walk.best) == list(range(n))
    makespan = naive_first_come_first_served(times, machines, walk.best.tolist())
    assert int(walk.scores[1]) == makespan
    if jobs == 4:
        assert makespan == min(naive_first_come_first_served(times, machines, to) for to in permutations(range(n)))
