from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache

import highspy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fsiw_engine import ChangeoverMatrix, InputError, Job, Machine, Plan, evaluate, solve
from fsiw_engine.kernels.permutation.timing import time_fixed
from tests.support.lines import instances, naive_changeovers
from tests.support.random_plans import every_mix, is_open, random_plan, step_time, worked

PAPER_EXAMPLE = Plan.from_times(
    [(58, 77, 53, 99, 39), (1, 58, 13, 71, 64), (93, 4, 62, 22, 31), (39, 81, 67, 51, 69), (18, 15, 24, 69, 25)]
)


@pytest.mark.parametrize(
    ("method", "timing", "sequence", "cost"),
    [("llfit", "asap", "14325", 1186), ("neh-llfit", "asap", "25413", 715), ("neh-llfit", "held", "25413", 660)],
)
def test_the_papers_worked_example(method, timing, sequence, cost):
    schedule = solve(PAPER_EXAMPLE, method, timing=timing).schedule
    assert (schedule.sequence, schedule.cost) == (tuple(sequence), cost)
    assert schedule.idle + schedule.waiting == evaluate(PAPER_EXAMPLE, sequence, timing=timing).cost == cost


@cache
def schedules():
    return [evaluate(plan) for plan in every_mix()]


def jobs_in_order(plan):
    return [plan.jobs[plan.job_index[name]] for name in plan.sequence]


def changeover_time(machine, old, new):
    if not old or not new or old == new:
        return 0
    if isinstance(matrix := machine.changeover, ChangeoverMatrix):
        return matrix.times[matrix.families.index(old)][matrix.families.index(new)]
    return machine.changeover


def changeovers(plan):
    """[position][machine]"""
    state, rows = [machine.set_up_for for machine in plan.machines], []
    for job in jobs_in_order(plan):
        families = [job.family if time else "" for time in job.times]
        rows.append([changeover_time(*step) for step in zip(plan.machines, state, families, strict=True)])
        state = [new or old for new, old in zip(families, state, strict=True)]
    return rows


def ready_times(plan):
    return [max(worked(machine.busy_until or 0), 0) for machine in plan.machines]


def keeps_finish(plan):
    return bool(plan.calendar) if plan.keep_finish is None else plan.keep_finish


def plain_ends(plan, entries):
    """[position][machine], as soon as possible from the entries. Behind the frozen jobs nothing is before now."""
    free, rows = ready_times(plan), []
    for position, (job, setups, time) in enumerate(zip(jobs_in_order(plan), changeovers(plan), entries, strict=True)):
        if position == len(plan.frozen):
            free = [max(end, plan.now or 0) for end in free]
        time = max(time, worked(job.release or 0))
        free = [time := max(time, free[k] + setups[k]) + step_time(job, plan, k) for k in range(len(free))]
        rows.append(free)
    return rows


def test_equals_the_plain_model_with_every_mix_of_features():
    for schedule in schedules():
        plan, table, jobs = schedule.plan, schedule.timetable, jobs_in_order(schedule.plan)
        fixed = [entry.time for entry in plan.frozen]
        soonest = plain_ends(plan, fixed + [0] * (len(jobs) - len(fixed)))
        ends = plain_ends(plan, schedule.starts) if plan.timing == "held" else soonest
        found = np.zeros((len(jobs), len(plan.machines)), np.int64)
        found[table.job, table.station], found[table.passes[:2]] = table.end, table.passes.time
        assert [list(map(schedule.scale.units, row)) for row in found[table.order]] == ends, plan
        lateness = waiting = 0
        for job, row, early in zip(jobs, ends, soonest, strict=True):
            waiting += row[-1] - row[0] - sum(step_time(job, plan, k) for k in range(1, len(row)))
            last = max((k for k, time in enumerate(job.times) if time), default=0)
            if job.due is not None:
                due = worked(job.due, end_of_day=True)
                assert row[last] <= max(due - plan.margin, early[last])
                lateness += max(row[last] - due, 0)
        assert (schedule.waiting, schedule.lateness, schedule.makespan) == (waiting, lateness, ends[-1][-1])
        assert schedule.changeovers == sum(map(sum, changeovers(plan)))


def test_nothing_overlaps_or_starts_too_early():
    for schedule in schedules():
        plan, setups = schedule.plan, changeovers(schedule.plan)
        jobs, machine_free, job_free = jobs_in_order(plan), ready_times(plan), list(schedule.starts)
        assert all(entry >= worked(job.release or 0) for job, entry in zip(jobs, job_free, strict=True))
        assert job_free[: len(plan.frozen)] == [entry.time for entry in plan.frozen]
        assert all(entry >= (plan.now or 0) for entry in job_free[len(plan.frozen) :])
        steps = list(schedule.operations())
        assert len(steps) == sum(bool(time) for job in jobs for time in job.times)
        for step in steps:
            h, k = step.position - 1, plan.machine_names.index(step.machine)
            assert step.end - step.start == step.duration == step_time(jobs[h], plan, k)
            assert step.changeover == setups[h][k]
            assert step.start - step.changeover - machine_free[k] == step.idle_before >= 0
            assert step.start - job_free[h] == step.wait_before >= 0
            machine_free[k] = job_free[h] = step.end


def test_no_work_is_done_in_closed_time():
    on_the_clock = [schedule for schedule in schedules() if schedule.plan.calendar]
    paused = 0
    for schedule in on_the_clock[::5]:
        for step in schedule.operations():
            start, end = schedule.clock(step.start), schedule.clock(step.end, end=True)
            assert is_open(start) and is_open(end - end.resolution)
            assert (worked(start), worked(end)) == (step.start, step.end)
            paused += (end - start).total_seconds() > 60 * step.duration
    assert paused > 20


def test_the_figures_add_up():
    for schedule in schedules():
        plan, setups = schedule.plan, changeovers(schedule.plan)
        cost = plan.waiting_cost * schedule.waiting + plan.changeover_cost * schedule.changeovers
        parts = (plan.machines, ready_times(plan), schedule.front_idle, schedule.core_idle, schedule.back_idle)
        for k, (machine, ready, front, core, back) in enumerate(zip(*parts, strict=True)):
            work, setup = sum(step_time(job, plan, k) for job in plan.jobs), sum(row[k] for row in setups)
            assert min(front, core, back) >= 0
            assert ready + front + core + work + setup + back == schedule.makespan
            cost += machine.idle_cost * (front + core + setup)
        assert sum(schedule.front_idle) + sum(schedule.core_idle) == schedule.idle
        assert sum(schedule.job_waiting) == schedule.waiting
        assert schedule.cost == cost


def test_holding_adds_no_lateness_and_no_cost():
    gains = 0
    for held in (schedule for schedule in schedules() if schedule.plan.timing == "held"):
        asap = evaluate(held.plan, timing="asap")
        assert (held.lateness, held.late_jobs) == (asap.lateness, asap.late_jobs)
        assert held.makespan == asap.makespan or not keeps_finish(held.plan)
        assert held.cost <= asap.cost, held.plan
        gains += held.cost < asap.cost
    assert gains > 200


def least_cost(plan):
    """Of any timing of the plan's sequence, as a linear programme in the operations' ends."""
    model = highspy.Highs()
    model.silent()
    free, cost = [float(ready) for ready in ready_times(plan)], 0
    unavoidable = list(free)
    for job, setups in zip(jobs_in_order(plan), changeovers(plan), strict=True):
        times = [float(step_time(job, plan, k)) for k in range(len(free))]
        ends, arrival = [model.addVariable() for _ in times], float(worked(job.release or 0))
        for k, end in enumerate(ends):
            model.addConstr(end >= arrival + times[k])
            model.addConstr(end >= free[k] + float(setups[k]) + times[k])
            arrival = free[k] = end
            unavoidable[k] += times[k]
        cost += float(plan.waiting_cost) * (ends[-1] - ends[0] - sum(times[1:]))
        cost += float(plan.changeover_cost * sum(setups))
    for machine, end, busy in zip(plan.machines, free, unavoidable, strict=True):
        cost += float(machine.idle_cost) * (end - busy)
    model.minimize(cost)
    return model.getObjectiveValue()


def test_held_cost_is_that_of_the_linear_programme():
    features = ("costs", "ready", "changeovers", "skips", "quantities", "release")
    for mix in range(2 * 2 ** len(features)):
        plan = random_plan(mix, [feature for bit, feature in enumerate(features) if mix >> bit & 1])
        assert float(evaluate(plan, timing="held").cost) == pytest.approx(least_cost(plan), abs=1e-6), plan


def naive_fixed_times(instance, earliest, down):
    """Tick by tick: a step begins once its changeover has had an unbroken run, and pauses during a breakdown."""
    free, starts, ends = instance.ready.tolist(), [], []
    for h, setups in enumerate(naive_changeovers(instance, range(instance.jobs))):
        time = 0
        for k, setup in enumerate(setups):
            broken = {tick for machine, first, last in down if machine == k for tick in range(first, last)}
            time = max(time, earliest[h, k], free[k] + setup)
            while not broken.isdisjoint(range(time - setup, time + 1)):
                time += 1
            starts.append(time)
            left = instance.times[h, k]
            while left:
                left -= time not in broken
                time += 1
            ends.append(time)
            free[k] = time
    return starts, ends


@settings(max_examples=150, deadline=None, derandomize=True)
@given(instances(("ready", "changeovers"), tops=(1, 3, 30)), st.integers(0, 999), st.sampled_from([1, 10**12]))
def test_fixed_times_equal_their_naive_twin(instance, seed, scale):
    random, span = np.random.default_rng(seed), instance.horizon + 6
    earliest = random.integers(0, span, instance.times.shape) * (random.random(instance.times.shape) < 0.2)
    down = [
        (k, first, last)
        for k in range(instance.machines)
        for first, last in np.sort(random.choice(span, 2 * random.integers(4), replace=False)).reshape(-1, 2)
    ]
    scaled = instance._replace(times=instance.times * scale, setup=instance.setup * scale, ready=instance.ready * scale)
    scaled_down = np.array(down, np.int64).reshape(-1, 3) * [1, scale, scale]
    start, end, setup = np.zeros((3, *instance.times.shape), np.int64)
    time_fixed(scaled, np.arange(instance.jobs), earliest * scale, scaled_down, start, end, setup)
    assert (np.array(naive_fixed_times(instance, earliest, down)) * scale == [start.ravel(), end.ravel()]).all()
    assert setup.tolist() == naive_changeovers(scaled, range(instance.jobs))


@pytest.mark.parametrize("factor", ["0.000001", "0.1", "0.333333", "86400", "100000000", "99999999.999999"])
@pytest.mark.parametrize(("timing", "cost"), [("asap", 715), ("held", 660)])
def test_huge_times_and_decimals_are_exact(factor, timing, cost):
    plan = Plan.from_times([time * Decimal(factor) for time in job.times] for job in PAPER_EXAMPLE.jobs)
    assert evaluate(plan, "25413", timing=timing).cost == cost * Decimal(factor)


@pytest.mark.parametrize("idle_cost", ["1", "0.001", "7", "99999.999"])
def test_times_at_the_limit_are_exact_or_refused(idle_cost):
    """Every job but the first waits a little longer for the second machine."""
    quick, slow, refused = Decimal("0.000001"), Decimal("9999999999.999999"), []
    for n in (1, 2, 5, 12, 30, 400):
        jobs = [Job(str(j), (quick, slow)) for j in range(n)]
        plan = Plan(jobs, [Machine("A"), Machine("B", idle_cost=idle_cost)], timing="asap")
        try:
            schedule = evaluate(plan)
        except InputError as error:
            assert "too large" in str(error)
            refused.append(n)
        else:
            waiting = Fraction(slow - quick) * n * (n - 1) / 2
            assert Fraction(schedule.cost) == waiting + Fraction(idle_cost) * Fraction(quick)
            assert evaluate(replace(plan, timing="held")).cost <= schedule.cost
    assert 400 in refused and (idle_cost != "1" or 5 not in refused)


@pytest.mark.parametrize("time", [10**10 + 1, "1e400", "0.0000001", -1, float("inf"), Decimal("NaN"), Decimal("sNaN")])
def test_a_time_that_cannot_be_exact_is_refused(time):
    with pytest.raises(InputError, match="A time of job “1”"):
        Plan.from_times([[time]])
