import json
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from random import Random

import pytest
from hypothesis import given, settings

from fsiw_engine import (
    Calendar,
    InputError,
    Job,
    Machine,
    ParallelMachine,
    Period,
    Plan,
    RouteStep,
    Shift,
    WorkingHours,
    evaluate,
    solve,
)
from fsiw_engine.cli import main
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes, save_plan
from fsiw_engine.model.decision import Queue
from fsiw_engine.planning.edits.sequence import allowed_slots, move_jobs
from fsiw_engine.planning.whatif.moves import slot_ranks
from fsiw_engine.timing.general.line import GeneralLine
from fsiw_engine.timing.permutation.line import PermutationLine
from fsiw_engine.timing.schedule import Schedule, Step, lifting
from fsiw_engine.timing.timetable import Cause
from tests.engine.timing.general.twins import least_cost, soonest_times
from tests.support.plant_check import FIGURES, check
from tests.support.plant_model import Plant
from tests.support.plants import FEATURES, ROUTED, START, mixed_plant, mixed_shop, plants, random_plant, shops
from tests.support.random_plans import random_plan
from tests.support.shops import welding_shop

DAY_SHIFT = Calendar(START, (Shift("Day", time(6), time(14)),))
NOT_LINEAR = ("shifts", "maintenance", "ready", "costs")


def but(*left_out):
    return [feature for feature in FEATURES if feature not in left_out]


def on_the_general_line(plan):
    line = GeneralLine(plan)
    return Schedule(plan, line, line.timetable)


def queues_of(schedule):
    table, names = schedule.timetable, schedule.plan.job_names
    return [[names[job] for job in table.job[table.queue(i)]] for i in range(len(schedule.plan.resources))]


def shuffled_queues(plan, random):
    """The same machines, but each station's jobs in any order."""
    queues = []
    for queue in lifting(plan, ()).queues:
        places = random.sample(range(len(queue.jobs)), len(queue.jobs))
        machines = [queue.machines[place] for place in places] if queue.machines else ()
        queues.append(Queue(queue.station, [queue.jobs[place] for place in places], machines))
    return replace(plan, queues=queues)


@settings(max_examples=200)
@given(plants())
def test_the_rule_keeps_every_limit_and_the_figures_are_true(plan):
    schedule = evaluate(plan)
    assert not check(schedule)
    assert schedule.timetable.rank == (0, schedule.weighted_lateness, schedule.cost)


@settings(max_examples=250)
@given(plants(but("own times")) | shops(ROUTED[:-2]))
def test_the_soonest_times_equal_their_naive_twin(plan):
    plan = replace(plan, timing="asap")
    if plan.jobs[0].times[0] and plan.jobs[0].times[0] > 1000:  # the twin tries minute after minute
        plan = replace(plan, machines=[replace(station, max_wait=None) for station in plan.machines])
    at = Plant(plan).at
    steps = on_the_general_line(plan).steps()
    found = sorted((step.job, plan.station_index[step.station], at(step.start), at(step.end)) for step in steps)
    assert found == soonest_times(plan)


@settings(max_examples=160)
@given(plants(but(*NOT_LINEAR), jobs=10) | shops([feature for feature in ROUTED[:-2] if feature not in NOT_LINEAR]))
def test_held_cost_is_that_of_the_linear_programme(plan):
    held, soonest = (
        on_the_general_line(replace(plan, timing=t, waiting_cost=len(plan.jobs) % 4 + 1)) for t in ("held", "asap")
    )
    if any(held.steps()):
        least = least_cost(replace(held.plan, queues=held.line.lifting(()).queues), soonest)
        assert float(held.cost) == pytest.approx(least, rel=1e-9, abs=1e-6)


def test_holding_adds_no_lateness_and_no_cost():
    gains = 0
    for plan in (lifting(mixed_plant(seed), ()) for seed in range(200)):
        held, asap = (on_the_general_line(replace(plan, timing=timing)) for timing in ("held", "asap"))
        assert held.timetable.lateness.tolist() == asap.timetable.lateness.tolist()
        assert held.finish == asap.finish or not (plan.keep_finish or (plan.keep_finish is None and plan.calendar))
        assert held.cost <= asap.cost
        gains += held.cost < asap.cost
    assert gains > 50


def test_queues_that_break_limits_are_still_timed_and_the_places_named():
    kinds = set()
    for seed in range(200):
        plan = shuffled_queues(replace(mixed_plant(seed), overtaking=True), Random(seed))
        schedule = evaluate(plan)
        broken = check(schedule)
        assert schedule.timetable.rank.broken or not broken
        kinds |= {kind for kind, _ in broken}
    assert kinds == {"longest wait", "buffer"}


def test_the_two_kinds_of_line_agree_where_both_apply():
    for seed in range(60):
        plan = random_plan(seed, ["costs", "ready", "changeovers", "quantities", "release", "due", "calendar", "skips"])
        plan = replace(plan, timing="asap")
        fast, general = evaluate(plan), on_the_general_line(plan)
        assert isinstance(fast.line, PermutationLine)
        assert list(fast.steps()) == list(general.steps())
        assert list(fast.operations()) == list(general.operations())
        assert (fast.cost, fast.lateness, fast.makespan) == (general.cost, general.lateness, general.makespan)


def test_a_job_that_skips_a_station_passes_through_it_unless_it_may_overtake():
    jobs = [Job("A", (1, 50, 1), priority=2), Job("B", (1, None, 1))]
    plan = Plan(jobs, [Machine("Saw"), Machine("Weld"), Machine("Paint")], timing="asap")
    assert [step.end for step in evaluate(plan).steps()] == [1, 51, 52, 2, 53]
    assert [step.end for step in evaluate(replace(plan, overtaking=True)).steps()] == [1, 51, 52, 2, 3]


def test_a_move_lifts_only_its_job_and_every_slot_shows_what_the_move_gives():
    for seed in range(40):
        schedule = evaluate(plan := mixed_plant(seed))
        job = Random(seed).choice(plan.sequence)
        others = [set(queue) - {job} for queue in queues_of(schedule)]
        ranks = {ranked.slot: ranked[1:] for ranked in slot_ranks(schedule, [job], 0)}
        for slot in allowed_slots(plan, [job]):
            moved = evaluate(move_jobs(plan, [job], slot))
            assert [set(queue) - {job} for queue in queues_of(moved)] == others
            assert ranks[slot] == moved.timetable.rank and not moved.timetable.broken


def test_a_routed_job_that_is_moved_to_the_end_enters_last_though_its_machine_is_free():
    routes = {"A": ("Bend", "Laser", "Bend"), "B": ("Laser", "Weld"), "C": ("Laser", "Weld")}
    jobs = [Job(name, route=[RouteStep(station, 10) for station in route]) for name, route in routes.items()]
    plan = Plan(jobs, [Machine("Laser"), Machine("Bend"), Machine("Weld")], overtaking=True)
    assert evaluate(move_jobs(plan, ["A"], 2)).starts == (0, 10, 10)


def test_freezing_changes_no_time_and_frozen_jobs_keep_theirs():
    for seed in range(100):
        plan, random = mixed_plant(seed) if seed < 60 else mixed_shop(seed, ROUTED[:-2]), Random(seed)
        schedule = evaluate(plan)
        count = random.randint(1, len(plan.jobs))
        frozen = schedule.line.with_times_fixed(plan, count)
        assert list(evaluate(frozen).steps()) == list(schedule.steps())
        rest = random.sample(plan.sequence[count:], len(plan.jobs) - count)
        after = evaluate(frozen, [*plan.sequence[:count], *rest])
        if seed < 60:  # the checker knows no release of a single step
            check(after)
        stays = [[step[:5] for step in each.steps() if step.job not in rest] for each in (schedule, after)]
        assert stays[0] == stays[1] and not after.timetable.moved.any()


@settings(max_examples=90)
@given(plants() | shops())
def test_a_saved_plan_reopens_with_the_same_times(plan):
    plan = move_jobs(plan, [plan.sequence[0]], len(plan.jobs) // 2)
    again = plan_from_bytes(plan_to_bytes(plan))
    assert again == plan and list(evaluate(again).steps()) == list(evaluate(plan).steps())


@pytest.mark.parametrize(
    ("station", "job", "cause"),
    [
        ({}, {"release": 600}, Cause.RELEASE),
        ({"busy_until": 30}, {}, Cause.EARLIER_WORK),
        ({"maintenance": [Period(0, 30)]}, {}, Cause.CLOSED),
        ({"maintenance": [Period(50, 90)], "at_closing": "fit"}, {}, Cause.NO_ROOM),
        ({"down": [Period(10, 30)]}, {}, Cause.DOWNTIME),
        ({"max_wait": 5}, {}, Cause.LONGEST_WAIT),
    ],
)
def test_the_timing_names_what_held_a_step_back(station, job, cause):
    line = [Machine("Saw", **station), Machine("Paint", busy_until=200)]
    plan = Plan([Job("A", (60, 10), **job)], line, unit="minutes", calendar=DAY_SHIFT, timing="asap", overtaking=True)
    assert evaluate(plan).timetable.cause[0] == cause


def test_work_goes_on_until_maintenance_starts_and_an_oven_runs_on_overnight():
    service = Period(START + timedelta(hours=2), START + timedelta(hours=3))
    line = [Machine("Saw", maintenance=[service]), Machine("Oven", at_closing="run-on")]
    schedule = evaluate(Plan([Job("A", (6, 10))], line, unit="hours", calendar=DAY_SHIFT))
    assert [(step.start.hour, step.end.hour) for step in schedule.steps()] == [(6, 13), (13, 23)]
    assert (schedule.makespan, schedule.finish) == (8, START + timedelta(hours=17))


def test_finishing_earliest_means_the_makespan_whichever_station_ends_last():
    line = [Machine("Saw", idle_cost=0, parallel=[ParallelMachine("1"), ParallelMachine("2")]), Machine("Paint")]
    schedule = evaluate(Plan([Job("A", (100, None)), Job("B", (1, 1))], line, waiting_cost=0, overtaking=True))
    assert schedule.timetable.rank.cost == schedule.makespan == 100


@pytest.mark.parametrize(
    ("station", "job", "words"),
    [
        (
            {"parallel": [ParallelMachine("Saw 1")]},
            {"on": {"Saw 1": None}},
            "No machine of station “Saw” can take job “A”",
        ),
        ({"at_closing": "fit"}, {}, "Job “A” fits into no shift of “Saw”.*9 h.*8 h"),
        ({"min_wait": 5, "max_wait": 4}, {}, "least wait after “Saw”, 5, is above its longest"),
        ({"calendar": "Nights"}, {}, "“Saw” has a calendar “Nights” that is not in the plan"),
        ({}, {"on": {"Sow": 1}}, "Job “A” has a time on a machine “Sow”"),
        ({"maintenance": [Period(5, 4)]}, {}, "of machine “Saw” ends before it starts"),
        ({}, {"release": date(2999, 1, 1)}, "release date of job “A”, 2999-01-01, is more than 100 years after"),
        ({"changeover_by": "Colour"}, {"release": date(2999, 1, 1)}, "release date of job “A”, 2999-01-01"),
        (
            {"changeover_by": "Colour"},
            {"release": date(2127, 3, 1), "times": (9000,)},
            "Job “A” finds no time at “Saw” within 100 years",
        ),
        (
            {"at_closing": "fit", "overtime": [Period(START + timedelta(hours=8), START + timedelta(hours=10))]},
            {"release": 8},
            "Job “A” finds no time at “Saw”",
        ),
    ],
)
def test_what_cannot_be_planned_is_named(station, job, words):
    with pytest.raises(InputError, match=words):
        evaluate(
            Plan([Job("A", **{"times": (9,)} | job)], [Machine("Saw", **station)], unit="hours", calendar=DAY_SHIFT)
        )


def test_a_wait_that_no_shift_allows_is_broken_and_nothing_hangs():
    nights = WorkingHours((Shift("Night", time(22), time(4)),))
    line = [Machine("Mix", max_wait=1), Machine("Cast", calendar="Nights")]
    jobs = [Job(str(j), (2, 2)) for j in range(300)]
    schedule = evaluate(Plan(jobs, line, unit="hours", calendar=DAY_SHIFT, calendars={"Nights": nights}))
    assert {limit.kind for limit in schedule.timetable.broken} == {"longest wait"}


def test_a_plan_without_jobs_or_times_is_timed():
    line = [Machine("Saw", buffer=0, parallel=[ParallelMachine("1"), ParallelMachine("2")])]
    for jobs in ([], [Job("A", (None,), due=datetime(2027, 1, 1))]):
        schedule = solve(Plan(jobs, line, unit="hours", calendar=DAY_SHIFT, overtaking=True), iterations=5).schedule
        assert (schedule.cost, schedule.makespan, schedule.lateness, list(schedule.steps())) == (0, 0, 0, [])


def test_the_command_line_prints_every_step_and_figure(tmp_path, capsys):
    save_plan(plan := random_plant(1), path := tmp_path / "plan.fsiw")
    assert main(["evaluate", str(path), "--json", "--operations"]) == 0
    printed, schedule = json.loads(capsys.readouterr().out), evaluate(plan)
    assert [{key: step[key] for key in Step._fields} for step in printed["operations"]] == json.loads(
        json.dumps([step._asdict() for step in schedule.steps()], default=datetime.isoformat)
    )
    assert [printed[name] for name in FIGURES] == [float(getattr(schedule, name)) for name in FIGURES]


def test_sawing_is_put_off_through_the_nights_in_which_nobody_welds():
    plan = solve(replace(welding_shop(), keep_finish=False), "edd").plan
    held = evaluate(plan)
    check(held)
    assert held.cost < 30_000  # it is 32,653 if a closed night at the bays counts as no slack for the saws
