from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from random import Random

import pytest

from fsiw_engine import InputError, Job, Machine, Plan, evaluate, read
from fsiw_engine.model import history
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.planning.day import archiving
from fsiw_engine.planning.day.happened import as_planned
from fsiw_engine.planning.day.learning import corrected, past_steps, routing_hints, suggested_spreads
from fsiw_engine.planning.day.morning import move_now, start_day
from fsiw_engine.planning.day.publishing import publish
from fsiw_engine.planning.edits import running, scenarios
from fsiw_engine.planning.edits.table import with_jobs
from fsiw_engine.reports.dispatch import machine_list
from tests import ROOT
from tests.support.days import steps_of
from tests.support.plant_check import check
from tests.support.plants import START, mixed_plant, mixed_shop, random_plant
from tests.support.running_plans import flagged, seeded_plan

# Saw 0-10, 10-20, 20-30; Paint 10-30, 30-50, 50-70
LINE = Plan(
    [Job(name, (10, 2), quantity=10) for name in "ABC"],
    [Machine("Saw"), Machine("Paint", per_piece=True)],
    timing="asap",
)


def spans(schedule):
    return {f"{step.job} {step.station}": (step.start, step.end) for step in schedule.steps()}


def somewhere_in(schedule, random):
    table = schedule.timetable
    return schedule.scale.moment(random.randint(table.now, max(table.makespan, table.now)))


@pytest.mark.parametrize("make", [mixed_plant, mixed_shop, seeded_plan])
def test_a_day_that_went_as_planned_changes_no_time(make):
    for seed in range(40):
        random, schedule = Random(seed), evaluate(make(seed))
        if schedule.timetable.broken:
            continue
        for _ in range(3):
            now = somewhere_in(schedule, random)
            left = {name: step[:5] for name, step in steps_of(schedule).items() if step.end > now}
            schedule = start_day(schedule.plan, now).schedule
            assert {name: step[:5] for name, step in steps_of(schedule).items()} == left, seed
            if make is not seeded_plan:
                check(schedule)


def test_with_progress_a_step_that_is_not_named_has_not_started():
    day = start_day(LINE, 25, [Confirmation("A", "Saw", 2, 14), Confirmation("A", "Paint", 15)])
    assert spans(day.schedule) == {
        "A Paint": (15, 35),
        "B Saw": (25, 35),
        "B Paint": (35, 55),
        "C Saw": (35, 45),
        "C Paint": (55, 75),
    }


@pytest.mark.parametrize(
    ("told", "end"), [({}, 35), ({"left": 3}, 28), ({"good": 2}, 41), ({"good": 1, "scrap": 4}, 35)]
)
def test_a_running_step_ends_by_what_it_has_left(told, end):
    day = start_day(LINE, 25, [Confirmation("A", "Paint", 15, **told)])
    assert spans(day.schedule)["A Paint"] == (15, end)
    assert spans(start_day(day.plan, 27, []).schedule)["A Paint"] == (15, end)


def test_two_steps_that_run_on_one_machine_share_it():
    day = start_day(LINE, 6, [Confirmation("A", "Saw", 0), Confirmation("B", "Saw", 4)])
    assert [spans(day.schedule)[f"{job} Saw"] for job in "AB"] == [(0, 10), (4, 18)]


def test_scrap_shortens_later_steps_and_is_remade_once():
    reports = [Confirmation("A", "Saw", 0, 10, good=7, scrap=3)]
    day = start_day(LINE, 10, reports, remake=True)
    assert (day.missing, spans(day.schedule)["A Paint"]) == ({"A": 3}, (10, 24))
    assert (day.plan.jobs[-1].name, day.plan.jobs[-1].quantity) == ("A remake", 3)
    assert start_day(day.plan, 10, reports, LINE, remake=True).plan == day.plan


def test_scrap_of_a_running_step_shortens_the_next_already():
    assert spans(start_day(LINE, 5, [Confirmation("A", "Saw", 0, scrap=4)]).schedule)["A Paint"] == (10, 22)


def test_an_order_that_is_all_scrap_is_over():
    day = start_day(LINE, 10, [Confirmation("A", "Saw", 0, 10, scrap=10)])
    assert (day.finished, day.missing) == (("A",), {"A": 10})


def test_a_correction_holds_up_what_followed_it():
    steps = as_planned(evaluate(LINE), Decimal(33), [Confirmation("A", "Saw", 0, 18, "Saw")])
    assert {(step.job, step.station): (step.start, step.end) for step in steps} == {
        ("A", "Saw"): (0, 18),
        ("A", "Paint"): (18, None),
        ("B", "Saw"): (18, 28),
        ("C", "Saw"): (28, None),
    }
    assert {step.job for step in as_planned(evaluate(LINE), Decimal(33), not_started={("A", "Saw", 0)})} == {"B", "C"}


def test_the_history_has_planned_and_actual_times():
    first = start_day(publish(LINE), 20, [Confirmation("A", "Saw", 1, 16, good=10)])
    day = start_day(first.plan, 40)
    assert day.finished == ("A",)
    assert [step[2:] for step in past_steps(day.plan)] == [
        ("Saw", "Saw", 0, 10, 1, 16, 10, 15, 10, None, None, True, None),
        ("Paint", "Paint", 10, 30, 20, 40, 20, 20, None, None, None, False, None),
    ]


def test_the_history_lets_its_oldest_day_go_and_says_so(monkeypatch):
    monkeypatch.setattr(archiving, "MOST_HISTORY_STEPS", 3)
    day = start_day(start_day(LINE, 30).plan, 50)
    assert [step.job for step in past_steps(day.plan)] == ["B", "B"]
    assert "oldest day" in day.notes[0]


def test_a_damaged_history_is_named():
    with pytest.raises(InputError, match="history is damaged"):
        past_steps(replace(LINE, history=[history.HistoryDay("A,,Saw\n")]))


def test_a_station_that_always_takes_longer_is_pointed_out_once():
    plan = Plan([Job(str(j), (10, 1)) for j in range(8)], [Machine("Saw"), Machine("Paint")])
    reports = [Confirmation(str(j), "Saw", 20 * j, 20 * j + 13) for j in range(6)]
    reports += [Confirmation(str(j), "Paint", 20 * j + 13, 20 * j + 14) for j in range(6)]
    plan = start_day(plan, 120, reports).plan
    assert routing_hints(plan) == [("Saw", 130, 6)]
    assert suggested_spreads(plan) == {"Saw": Decimal("0.3"), "Paint": 0}
    plan = corrected(evaluate(plan), routing_hints(plan)).plan
    assert (plan.jobs[0].times, routing_hints(plan)) == ((13, 1), [])


def test_a_finished_order_leaves_the_machine_set_up():
    jobs = [Job("A", (10, 100), "red"), Job("B", (10, None), "blue"), Job("C", (10, 10), "red", release=60)]
    plan = Plan(jobs, [Machine("Saw", changeover=5), Machine("Paint")], timing="asap", overtaking=True)
    day = start_day(plan, 30)
    assert (day.finished, day.schedule.changeovers) == (("B",), 5)


def test_an_unfinished_order_never_stays_frozen_in_the_past():
    frozen = running.set_now(evaluate(LINE), Decimal(60))
    day = start_day(frozen, 60, [])
    assert (day.plan.frozen, spans(day.schedule)["A Saw"]) == ((), (60, 70))
    assert len(machine_list(day.schedule, 0)) == 3


def test_work_frozen_ahead_of_now_stays_frozen():
    day = start_day(running.freeze_through(evaluate(LINE), "B"), 5, [])
    assert [entry.job for entry in day.plan.frozen] == ["A", "B"]
    assert day.notes == ("Frozen work that can't keep its times: “B”.",)


@pytest.mark.parametrize("overtaking", [False, True])
def test_editing_a_frozen_jobs_time_flags_the_work_that_it_moves(overtaking):
    plan = running.freeze_through(evaluate(replace(LINE, overtaking=overtaking)), "C")
    longer = with_jobs(plan, [replace(plan.jobs[0], times=(10, 3)), *plan.jobs[1:]])
    assert flagged(longer) == {"B", "C"}
    shorter = with_jobs(plan, [replace(plan.jobs[0], times=(10, 1)), *plan.jobs[1:]])
    assert spans(evaluate(shorter))["B Paint"] == (30, 50)


def test_an_old_scenario_brings_no_finished_order_back():
    plan = start_day(scenarios.keep_scenario(LINE, "Monday"), 35).plan
    restored = scenarios.restore_scenario(plan, "Monday")
    assert spans(evaluate(restored)) == spans(evaluate(plan))


def test_a_breakdown_during_the_day_pauses_the_running_step():
    schedule = move_now(start_day(LINE, 5).schedule, Decimal(35))
    assert spans(evaluate(running.mark_down(schedule.plan, "Paint", Decimal(45))))["B Paint"] == (30, 60)


@pytest.mark.parametrize("name", ["downtime", "frozen-and-kept", "rolled-forward", "scenarios"])
def test_version_1_plans_go_on(name):
    schedule = evaluate(read(ROOT / "tests" / "released" / "plans" / f"{name}.fsiw"))
    now = schedule.scale.moment((schedule.timetable.now + schedule.timetable.makespan) // 2)
    left = {name: step for name, step in steps_of(schedule).items() if step.end > now}
    assert steps_of(start_day(schedule.plan, now).schedule) == left


@pytest.mark.parametrize(
    ("reports", "message"),
    [
        ([Confirmation("X", "Saw", 0)], "order “X” that is not in the plan"),
        ([Confirmation("A", "Drill", 0)], "station “Drill”"),
        ([Confirmation("A", "Saw", 5, 4)], r"“A” at “Saw” ends \(4\) before it starts \(5\)"),
        ([Confirmation("A", "Saw", 5, 26)], r"ends \(26\) after now \(25\)"),
        ([Confirmation("A", "Saw", 26)], r"starts \(26\) after now"),
        ([Confirmation("A", "Saw", 0, 9, "Paint")], "machine “Paint”"),
        ([Confirmation("A", "Saw", 0, 9, scrap=11)], "11 scrapped, of an order of 10"),
        ([Confirmation("A", "Saw", datetime(2027, 1, 1) + timedelta(hours=1))], "no calendar"),
    ],
)
def test_refusals(reports, message):
    with pytest.raises(InputError, match=message):
        start_day(LINE, 25, reports)


def test_time_does_not_go_back():
    with pytest.raises(InputError, match="already at 25"):
        start_day(start_day(LINE, 25).plan, 20)


def test_freezing_on_a_real_line_reads_now_by_the_clock():
    for seed in range(10):
        schedule = evaluate(random_plant(seed, ("parallel", "shifts", "changeovers"), jobs=30))
        now = START + timedelta(days=1, hours=2)
        entered = {step.job for step in schedule.steps() if step.start < now}
        plan = running.set_now(schedule, now)
        assert plan.frozen[-1].job in entered and entered <= {entry.job for entry in plan.frozen}
        assert steps_of(evaluate(plan)) == steps_of(schedule)
