"""The sorting rules, NEH and FF: against plain twins, and against every expected value."""

from fractions import Fraction
from threading import Event

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fsiw_engine import Plan, solve
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.constructive.rules import RULES, rule_order
from fsiw_engine.methods.run import Run
from fsiw_engine.methods.table import METHODS
from fsiw_engine.timing.permutation.ticks import rank
from tests.shared_data import benchmark_times, needs_shared, shared_rows
from tests.support.lines import (
    FEATURES,
    PLAIN,
    instances,
    keeps_pins,
    naive_asap_ends,
    naive_asap_rank,
    naive_changeovers,
    random_instance,
)

LARGER = ("ta111", "VRFL (101)", "VRFL (234)")


def order_by(method, instance, **settings):
    run = Run(instance.with_pins_kept(np.arange(instance.jobs)), **settings)
    return METHODS[method].load()(instance, run).order


def naive_neh(instance, rule, rank_of=naive_asap_rank):
    order = []
    for job in rule_order(rule, instance).tolist():
        trials = [[*order[:slot], job, *order[slot:]] for slot in range(len(order) + 1)]
        order = min(trials, key=lambda trial: rank_of(instance, np.array(trial)))
    return order


def ff_index(instance, placed, job):
    n, m, t = instance.jobs, instance.machines, len(placed)
    *before, ends = [instance.ready.tolist(), *naive_asap_ends(instance, [*placed, job])]
    starts = [end - int(time) for end, time in zip(ends, instance.times[job], strict=True)]
    spread = [k + (Fraction(t * (m - k), n - 2) if n > 2 else 0) for k in range(m)]
    idle = sum(Fraction(m * (starts[k] - before[-1][k])) / spread[k] for k in range(1, m))
    return Fraction(n - t - 2, 4) * idle + ends[-1]


@settings(max_examples=150)
@given(instances(PLAIN, jobs=14) | instances(FEATURES, jobs=10), st.sampled_from(list(RULES)))
def test_neh_equals_the_textbook_loop(instance, rule):
    assert order_by(f"neh-{rule}", instance).tolist() == naive_neh(instance, rule)


@pytest.mark.parametrize("top", [99, 2500, 10**8, 10**12])
def test_neh_widens_its_lanes_as_a_queue_builds_up(top):
    instance = random_instance(top, 90, 4, top=top, held=False)
    instance.times[:, 0] //= 50
    assert order_by("neh-spt", instance).tolist() == naive_neh(instance, "spt", rank)


@given(instances(FEATURES, jobs=8))
def test_ff_appends_a_job_of_least_index(instance):
    order = order_by("ff", instance).tolist()
    for t, job in enumerate(order):
        least = min(ff_index(instance, order[:t], other) for other in order[t:])
        assert float(ff_index(instance, order[:t], job)) == pytest.approx(float(least), rel=1e-12)


@given(instances((*FEATURES, "pins")), st.sampled_from(["neh-llfit", "ff", "edd", "spt", "rand"]))
def test_methods_keep_pins(instance, method):
    assert keeps_pins(instance, order_by(method, instance).tolist())


def test_neh_cuts_changeovers():
    instance = random_instance(3, 30, 3, ["changeovers"], zeros=0)._replace(changeover_cost=1000)
    found, entered = (
        np.sum(naive_changeovers(instance, order)) for order in (order_by("neh-lpt", instance), range(30))
    )
    assert found < entered / 4


@pytest.mark.parametrize("method", ["neh-llfit", "ff"])
def test_progress_is_reported_and_cancel_leaves_a_whole_sequence(method):
    plan, cancel, shares = Plan.from_times(random_instance(0, 900, 40).times.tolist()), Event(), []
    result = solve(plan, method, progress=lambda progress: (shares.append(progress.share), cancel.set()), cancel=cancel)
    assert sorted(result.plan.sequence) == sorted(plan.sequence)
    assert len(shares) == 1 and "Stopped early" in result.notes[0]


@needs_shared
def test_every_expected_value():
    rows = [row for row in shared_rows("expected.csv") if int(row["jobs"]) <= 200 or row["instance"] in LARGER]
    lines = {name: Instance.bare(benchmark_times(name)) for name in {row["instance"] for row in rows}}
    wrong = []
    for row in rows:
        instance = lines[row["instance"]]._replace(held=row["timing"] == "held")
        if rank(instance, order_by(row["method"], instance))[1] != int(row["cost"]):
            wrong.append(row)
    assert (wrong, len(rows)) == ([], 533 * 22)
