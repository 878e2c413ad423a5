"""No bound may lie above what some decision reaches, and on one machine they are exact."""

from dataclasses import replace
from itertools import permutations
from random import Random

import pytest

from fsiw_engine import Job, Machine, ParallelMachine, Plan, evaluate, solve
from fsiw_engine.planning.edits.line import with_cost_preset
from fsiw_engine.reports.effects import say_bounds
from tests.support.plants import mixed_plant
from tests.support.running_plans import plan_under_way


def late_jobs(schedule):
    return int((schedule.timetable.lateness > 0).sum())


def assert_bounds_hold(plan, others):
    result = solve(plan, iterations=8)
    soonest = solve(with_cost_preset(replace(plan, due_dates_first=False), "Finish earliest"), iterations=8)
    schedules = [result.schedule, soonest.schedule, *others]
    assert result.fewest_late_jobs <= min(map(late_jobs, schedules))
    assert result.least_makespan <= min(schedule.makespan for schedule in schedules)
    return result.fewest_late_jobs


def test_no_order_of_a_small_plant_beats_the_bounds():
    telling = 0
    for seed in range(120):
        plan = mixed_plant(seed, jobs=4, stations=3)
        telling += bool(assert_bounds_hold(plan, [evaluate(plan, order) for order in permutations(plan.sequence)]))
    assert telling > 10


def test_they_hold_behind_frozen_work_and_breakdowns():
    for seed in range(40):
        plan = plan_under_way(seed)
        assert_bounds_hold(plan, [evaluate(plan)])


@pytest.mark.parametrize("seed", range(10))
def test_on_one_machine_they_are_the_optimum(seed):
    random = Random(seed)
    plan = Plan([Job(str(j), [random.randint(1, 9)], due=random.randint(3, 18)) for j in range(5)], [Machine("M")])
    every = [evaluate(plan, order) for order in permutations(plan.sequence)]
    result = solve(plan, "spt")
    assert (result.fewest_late_jobs, result.least_makespan) == (min(map(late_jobs, every)), every[0].makespan)


def test_two_saws_share_the_work():
    saws = Machine("Saw", parallel=[ParallelMachine("Saw 1"), ParallelMachine("Saw 2")])
    plan = Plan([Job(str(j), [10, 1], due=21) for j in range(7)], [saws, Machine("Pack")], overtaking=True)
    result = solve(with_cost_preset(plan, "Finish earliest"), "spt")
    assert (result.fewest_late_jobs, result.least_makespan) == (3, 36)
    assert say_bounds(result)[0] == "No plan can have fewer than 3 late orders."
