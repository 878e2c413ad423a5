"""A feature that a plan does not use changes none of its times or figures, whichever kernels it brings in."""

from dataclasses import replace
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fsiw_engine import Job, Machine, ParallelMachine, Plan, RouteStep, evaluate
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.model.work import step_times
from fsiw_engine.timing.general.line import GeneralLine
from fsiw_engine.timing.schedule import Schedule
from tests.support.plants import FEATURES, mixed_plant, plants
from tests.support.random_plans import random_plan

FIGURES = ("cost", "idle", "waiting", "changeovers", "slowdown", "lateness", "makespan", "starts", "core_idle")
SIMPLE = ("costs", "ready", "changeovers", "quantities", "release", "due", "calendar", "skips")


def at_stations(plan, change):
    return replace(plan, machines=[change(station) for station in plan.machines])


def as_routes(plan):
    def routed(job):
        steps = zip(plan.machine_names, step_times(plan, job), strict=True)
        route = [RouteStep(station, time) for station, time in steps if time]
        return job if job.on or not route else replace(job, times=(), route=route)

    return replace(plan, jobs=[routed(job) for job in plan.jobs])


UNUSED = {
    "a priority without a date": lambda plan: replace(
        plan, jobs=[replace(job, priority=5) if job.due is None else job for job in plan.jobs]
    ),
    "a buffer that never fills": lambda plan: at_stations(
        plan, lambda at: replace(at, buffer=99) if at.buffer is None else at
    ),
    "a wait after the last station": lambda plan: at_stations(
        plan, lambda at: replace(at, min_wait=7, max_wait=9) if at is plan.machines[-1] else at
    ),
    "a station of one machine": lambda plan: at_stations(
        plan, lambda at: replace(at, parallel=at.parallel or [ParallelMachine(at.name)])
    ),
    "routes down the line": as_routes,
    "a booking that was taken back": lambda plan: replace(
        plan, progress=[Confirmation(plan.job_names[0], plan.machine_names[0], 0, 1, void=True)]
    ),
}
ON_THE_GENERAL_KERNELS = ("a station of one machine", "a booking that was taken back")  # which hold in their own way
seeds = st.integers(0, 10**6)
simple_plans = seeds.map(
    lambda seed: random_plan(seed, [own for own in SIMPLE if Random(f"{seed}{own}").random() < 0.6])
)


def seen(schedule):
    return list(schedule.steps()), [getattr(schedule, name) for name in FIGURES]


@pytest.mark.parametrize("feature", UNUSED)
@settings(max_examples=80)
@given(plan=simple_plans | plants(), timing=st.sampled_from(["asap", "held"]))
def test_an_unused_feature_changes_nothing(feature, plan, timing):
    plan = replace(plan, timing="asap" if feature in ON_THE_GENERAL_KERNELS else timing)
    assert seen(evaluate(UNUSED[feature](plan))) == seen(evaluate(plan))


@settings(max_examples=200)
@given(simple_plans, st.sampled_from(["asap", "held"]))
def test_the_general_kernels_give_the_figures_of_the_papers(plan, timing):
    plan = replace(plan, timing=timing)
    fast, general = evaluate(plan), Schedule(plan, line := GeneralLine(plan), line.timetable)
    assert general.timetable.rank.cost == (general.makespan if plan.finishes_earliest else general.cost)
    if timing == "asap":
        assert seen(general) == seen(fast)
    else:  # they look further ahead
        assert general.lateness == fast.lateness and (general.cost <= fast.cost or plan.finishes_earliest)


def test_three_jobs_with_skips_cost_the_same_once_one_has_a_priority():
    jobs = [Job("A", (10, 100, 10), due=999), Job("B", (10, None, None)), Job("C", (None, None, 10))]
    plan = Plan(jobs, [Machine("Saw"), Machine("Weld"), Machine("Paint")], timing="asap")
    urgent = replace(plan, jobs=[replace(jobs[0], priority=2), *jobs[1:]])
    assert isinstance(evaluate(urgent).line, GeneralLine)
    assert evaluate(urgent).cost == evaluate(plan).cost == 10 + 110 + 100 + 100


def test_a_first_booking_as_planned_moves_no_step():
    compared = 0
    for seed in range(150):
        plan = mixed_plant(seed, [own for own in FEATURES if own not in ("overtaking", "longest waits")])
        schedule = evaluate(plan := replace(plan, timing="asap"))
        plan = replace(plan, queues=schedule.line.lifting(()).queues)
        first = min(schedule.steps(), key=lambda step: step.start, default=None)
        if first and first.start in (0, plan.calendar and plan.calendar.start):
            booking = Confirmation(first.job, first.station, first.start, machine=first.machine)
            assert list(evaluate(replace(plan, progress=[booking])).steps()) == list(schedule.steps()), seed
            compared += 1
    assert compared > 30
