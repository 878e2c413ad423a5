"""`best` on general lines: its plans can be run, repeat, and are the best where all can be tried."""

from dataclasses import replace
from itertools import permutations
from math import inf
from threading import Event

import pytest

from fsiw_engine import Machine, ParallelMachine, evaluate, solve
from fsiw_engine.files.generate import random_plan
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from fsiw_engine.methods import solver
from fsiw_engine.planning.edits.line import with_cost_preset
from tests.support.plant_check import check
from tests.support.plants import mixed_plant, random_plant

CLASSIC_STATIONS = {
    "blocking": lambda name: Machine(name, buffer=0),
    "no-wait": lambda name: Machine(name, max_wait=0),
    "parallel": lambda name: Machine(name, parallel=[ParallelMachine(name + side) for side in "ab"]),
}


@pytest.mark.parametrize("first", range(0, 120, 40))
def test_its_plan_can_be_run_is_no_worse_than_the_rules_and_reopens_the_same(first):
    gains = 0
    for seed in range(first, first + 40):
        plan = mixed_plant(seed)
        schedule = solve(plan, iterations=40).schedule
        check(schedule)
        assert schedule.timetable.rank <= evaluate(plan).timetable.rank
        assert list(evaluate(plan_from_bytes(plan_to_bytes(schedule.plan))).steps()) == list(schedule.steps())
        gains += schedule.timetable.rank < evaluate(plan).timetable.rank
    assert gains > 20


def test_a_work_limit_repeats_on_any_number_of_threads():
    plan = random_plant(3, jobs=20)
    one, two, other = (solve(plan, iterations=60, threads=n, seed=seed).plan for n, seed in ((1, 1), (2, 1), (2, 2)))
    assert one == two != other


def test_stop_ends_a_search_without_a_limit():
    plan, stop = random_plant(4, jobs=30), Event()
    result = solve(plan, time_limit=inf, cancel=stop, progress=lambda news: news.schedule and stop.set())
    assert result.schedule.timetable.rank < evaluate(plan).timetable.rank


@pytest.mark.parametrize("kind", CLASSIC_STATIONS)
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_no_order_of_a_small_classic_line_finishes_sooner(kind, seed):
    plain = random_plan(5, 3, seed)
    stations = [CLASSIC_STATIONS[kind](name) for name in plain.machine_names]
    plan = with_cost_preset(replace(plain, machines=stations, overtaking=kind == "parallel"), "Finish earliest")
    schedule = solve(plan, iterations=60).schedule
    assert not check(schedule)
    assert schedule.makespan <= min(evaluate(plan, order).makespan for order in permutations(plan.sequence))


@pytest.mark.parametrize(("is_stopped", "runs"), [(False, 2), (True, 1)])
def test_auto_ends_after_a_run_that_does_not_pay_or_when_it_is_stopped(monkeypatch, is_stopped, runs):
    plan, stop, lengths, search = random_plant(4, jobs=12), Event(), [], solver.solve

    def without_a_clock(start, time_limit, **more):
        lengths.append(time_limit)
        return search(start, iterations=0 if lengths[1:] else 40)

    monkeypatch.setattr(solver, "solve", without_a_clock)
    if is_stopped:
        stop.set()
    result = search(plan, time_limit="auto", cancel=stop)
    assert (len(lengths), result.settled, lengths) == (runs, not is_stopped, sorted(set(lengths)))
    assert result.schedule.timetable.rank < evaluate(plan).timetable.rank
