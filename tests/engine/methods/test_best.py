"""`best` and `exact`. Budgets are work limits, so nothing here depends on the machine's speed."""

from math import inf
from threading import Event

import numpy as np
import pytest
from hypothesis import assume, given, settings

from fsiw_engine import Plan, evaluate, solve
from fsiw_engine.kernels.arrays import FREE
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.run import Run
from fsiw_engine.methods.table import METHODS
from fsiw_engine.timing.permutation.ticks import rank
from tests.shared_data import benchmark_times, needs_shared, shared_rows
from tests.support.lines import FEATURES, instances, keeps_pins, least_rank, random_instance


def run(method, instance, **settings):
    return METHODS[method].load()(instance, Run(instance.with_pins_kept(np.arange(instance.jobs)), **settings))


def cost_of(method, instance, **settings):
    return rank(instance, run(method, instance, **settings).order)


def shaped(shape, n=60, m=8):
    random = np.random.default_rng(0)
    times = random.integers(1, 100, (n, m))
    return {
        "uniform": times,
        "seconds up to days": random.integers(1, 300_000, (n, m)),
        "zeros": times * (random.random((n, m)) < 0.5),
        "bottleneck": times * np.where(np.arange(m) == 5, 4, 1),
        "lots of all sizes": times * random.choice([1, 10, 100, 3000], (n, 1)),
        "identical jobs": times[random.integers(5, size=n)],
        "two machines": times[:, :2],
        "200 machines": random.integers(1, 100, (30, 200)),
    }[shape]


SHAPES = ["uniform", "seconds up to days", "zeros", "bottleneck", "lots of all sizes", "identical jobs"]


@settings(max_examples=120)
@given(instances((*FEATURES, "pins"), jobs=8))
def test_best_finds_what_trying_every_sequence_finds(instance):
    assume(np.count_nonzero(instance.pinned == FREE) > 1)
    outcome = run("best", instance, iterations=1000)
    assert (rank(instance, outcome.order), outcome.proven) == (least_rank(instance), True)


@settings(max_examples=120)
@given(instances((*FEATURES, "pins"), jobs=70, machines=12))
def test_best_keeps_pins_and_is_never_worse_than_its_start_or_neh(instance):
    assume(np.count_nonzero(instance.pinned == FREE) > 1)
    order = run("best", instance, iterations=60, threads=2).order
    assert keeps_pins(instance, order.tolist())
    assert rank(instance, order) <= rank(instance, instance.with_pins_kept(np.arange(instance.jobs)))
    assert rank(instance, order) <= cost_of("neh-llfit", instance)


@pytest.mark.parametrize("held", [True, False])
@pytest.mark.parametrize("shape", [*SHAPES, "two machines", "200 machines"])
def test_best_beats_neh_on_any_shape_and_at_any_scale(shape, held):
    instance = Instance.bare(shaped(shape), held=held)
    cost = cost_of("best", instance, iterations=300, threads=2)[1]
    assert cost < cost_of("neh-llfit", instance)[1]
    scaled = instance._replace(times=1000 * instance.times)
    assert cost_of("best", scaled, iterations=300, threads=2)[1] == pytest.approx(1000 * cost, rel=0.01)


@pytest.mark.parametrize("features", [(), ("changeovers",), FEATURES])
@pytest.mark.parametrize("held", [True, False])
def test_a_seed_and_a_work_limit_repeat_whatever_the_threads(features, held):
    instance = random_instance(5, 45, 7, features, held=held)
    first, *others = (run("best", instance, iterations=200, seed=3, threads=t).order.tolist() for t in (1, 2, 5))
    assert others == [first, first]


def test_progress_falls_and_cancel_keeps_the_best_so_far():
    plan, cancel, costs = Plan.from_times(shaped("uniform", 200, 10).tolist()), Event(), []

    def watch(progress):
        costs.extend([progress.schedule.cost] if progress.schedule else [])
        if len(costs) == 2:
            cancel.set()

    result = solve(plan, time_limit=inf, progress=watch, cancel=cancel)
    assert result.schedule.cost <= costs[1] < costs[0] < evaluate(plan).cost
    assert result.status == "feasible"


def test_one_machine_is_optimal_at_once():
    assert solve(Plan.from_times([[time] for time in range(1, 100)]), time_limit=inf).status == "optimal"


@pytest.mark.parametrize(("jobs", "reason"), [(30, "not finished"), (60, "too large")])
def test_exact_says_when_it_has_no_proof(jobs, reason):
    result = solve(Plan.from_times(shaped("uniform", jobs).tolist()), "exact", time_limit=0.05)
    assert (result.status, result.bound) == ("feasible", None)
    assert reason in result.notes[0]


@needs_shared
def test_exact_proves_the_known_optima():
    rows = [row for row in shared_rows("best_known.csv") if row["proven"] == "yes"]
    results = [
        solve(Plan.from_times(benchmark_times(row["instance"]).tolist()), "exact", time_limit=inf) for row in rows
    ]
    assert [(result.schedule.cost, result.status) for result in results] == [
        (int(row["cost"]), "optimal") for row in rows
    ]
    assert len(rows) == 140
