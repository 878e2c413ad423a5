"""Jobs that come back to a station or go against the line: their times, lists, exports and causes. All are made up."""

import csv
import json
from dataclasses import replace
from datetime import date, datetime, time
from decimal import Decimal

import numpy as np
import pytest
from openpyxl import load_workbook

from fsiw_engine import Calendar, Item, Job, Machine, Plan, RouteStep, RoutingStep, Shift, evaluate, export, solve
from fsiw_engine.cli import main
from fsiw_engine.drawing.pages.list_wording import ListWording
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes, save_plan
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.planning.day.comparing import latest_changes
from fsiw_engine.planning.day.publishing import publish
from fsiw_engine.reports.causes import Explainer
from fsiw_engine.reports.changes import list_lines
from fsiw_engine.reports.dispatch import dispatch_lists, machine_list, release_list
from fsiw_engine.reports.meeting import Meeting
from tests.support.dispatch_lines import lines_of
from tests.support.plant_check import check
from tests.support.shops import random_shop

LINE = Machine("Laser", changeover=5), Machine("Bend")
LOOP = Job(
    "Loop",
    family="steel",
    quantity=8,
    route=[
        RouteStep("Laser", 10, 10),
        RouteStep("Bend", 20, 20, min_wait=15),
        RouteStep("Laser", 30, 30, family="engraving"),
    ],
)
BACK = Job("Back", route=[RouteStep("Bend", 5), RouteStep("Laser", 5)])
DAYS = Calendar(datetime(2027, 3, 1, 6), (Shift("Day", time(6), time(7)),))


def shop(*jobs, line=LINE, **settings):
    return Plan(jobs, line, unit="minutes", overtaking=True, timing="asap", **settings)


def csv_rows(plan, folder):
    export(evaluate(plan), folder / "plan.csv", decimal_comma=False)
    return list(csv.DictReader((folder / "plan.csv").read_text(encoding="utf-8-sig").splitlines()))


def operations(plan, folder, capsys):
    save_plan(plan, folder / "plan.fsiw")
    assert main(["evaluate", str(folder / "plan.fsiw"), "--operations"]) == 0
    return json.loads(capsys.readouterr().out, parse_float=Decimal)["operations"]


@pytest.mark.parametrize("seed", range(40))
def test_a_shop_can_run_its_schedule_as_given_solved_and_reopened(seed):
    check(evaluate(plan := random_shop(seed)))
    check(solved := solve(plan, time_limit=0.05).schedule)
    assert list(evaluate(plan_from_bytes(plan_to_bytes(solved.plan))).steps()) == list(solved.steps())


@pytest.mark.parametrize(
    ("place", "change", "fault"),
    [
        (1, {"min_wait": 16}, "does not wait after Bend"),
        (2, {"time": 31}, "does not take 31"),
        (2, {"number": 40}, "has no step 30"),
    ],
)
def test_the_checker_refuses_the_times_of_another_route(place, change, fault):
    route = [replace(step, **change) if at == place else step for at, step in enumerate(LOOP.route)]
    timed = evaluate(shop(LOOP))
    with pytest.raises(AssertionError, match=fault):
        check(replace(timed, plan=shop(replace(LOOP, route=route))))


def test_each_visit_is_a_line_that_leads_to_the_next_machine_of_the_route():
    schedule = evaluate(shop(LOOP, BACK))
    lines = {
        work.title: {(line.job.name, line.step, line.machine, line.next_machine) for line in lines_of(work)}
        for work in dispatch_lists(schedule)
    }
    assert lines == {
        "Release list": {("Loop", 10, "Laser", "Bend"), ("Back", 1, "Bend", "Laser")},
        "Laser": {("Loop", 10, "Laser", "Bend"), ("Loop", 30, "Laser", ""), ("Back", 2, "Laser", "")},
        "Bend": {("Loop", 20, "Bend", "Laser"), ("Back", 1, "Bend", "Laser")},
    }


def test_a_page_has_each_steps_number_family_and_changeover():
    words, work = ListWording(schedule := evaluate(shop(LOOP))), machine_list(schedule, 0)
    table = words.table(work)
    columns = {column.heading: column.texts for column in table.columns}
    assert (columns["Step"], columns["Family"]) == (["10 (1 of 3)", "30 (3 of 3)"], ["steel", "engraving"])
    assert (columns["Comes from"], columns["Then to"]) == (["first step", "Bend"], ["Bend", "finished"])
    assert words.subtitle(work) == ["1 job", "2 steps"]
    assert table.above == ["", "Change over from steel to engraving: 5 min, from 40 min"]


def test_a_later_visit_is_listed_with_the_pieces_that_are_left():
    schedule = evaluate(shop(LOOP, now=10, progress=[Confirmation("Loop", "Laser", 0, 10, scrap=2)]))
    work = machine_list(schedule, 0)
    assert ([line.step for line in lines_of(work)], work.pieces()) == ([30], [6])
    assert not release_list(schedule)


def test_the_csv_and_the_workbook_have_each_steps_number_and_family(tmp_path):
    plan = shop(replace(LOOP, family=""))
    rows = [(row["Step"], row["Machine"], row["Family"]) for row in csv_rows(plan, tmp_path)]
    assert rows == [("10", "Laser", ""), ("20", "Bend", ""), ("30", "Laser", "engraving")]
    export(evaluate(plan), tmp_path / "plan.xlsx")
    headings, *lines = load_workbook(tmp_path / "plan.xlsx")["Laser"].values
    told = [[line[headings.index(name)] for name in ("Step", "Then to", "Family")] for line in lines]
    assert told == [[10, "Bend", None], [30, None, "engraving"]]


@pytest.mark.parametrize(
    ("routing", "numbers"),
    [
        ([RoutingStep("Laser", 1), RoutingStep("Bend", 1)], [None, None]),
        ([RoutingStep("Laser", 1, number=10), RoutingStep("Bend", 1, number=20)], ["10", "20"]),
        ([RoutingStep("Bend", 1), RoutingStep("Laser", 1)], ["1", "2"]),
    ],
)
def test_step_numbers_stay_out_of_sight_while_the_station_says_it_all(tmp_path, routing, numbers):
    plan = shop(Job("A", [None, None], item="Lid"), items=[Item("Lid", routing)])
    assert [row.get("Step") for row in csv_rows(plan, tmp_path)] == numbers


def test_the_list_of_changes_says_which_visit_has_moved():
    slower = replace(LOOP, route=[LOOP.route[0], replace(LOOP.route[1], min_wait=45), LOOP.route[2]])
    found = latest_changes(evaluate(replace(publish(shop(LOOP)), jobs=[slower])))
    assert [(line.machine, line.words) for line in list_lines(found)] == [
        ("Laser", "step 30: 1 h 15 to 1 h 45; 30 min later")
    ]


def test_causes_follow_the_route_and_its_own_waits():
    tell = Explainer(evaluate(shop(LOOP)))
    assert tell.cause_of_idle(2) == "Loop has to wait at least 15 min after Bend."
    assert Explainer(evaluate(shop(BACK))).cause_of_idle(1) == "Its next job, Back, is on Bend until 5 min."


@pytest.mark.parametrize(("calendar", "release", "said"), [(None, 90, "1 h 30"), (DAYS, date(2027, 3, 3), "Wed 00:00")])
def test_a_step_with_a_release_of_its_own_says_so(calendar, release, said):
    job = replace(BACK, route=[BACK.route[0], replace(BACK.route[1], release=release)], due=20)
    tell = Explainer(evaluate(shop(job, calendar=calendar)))
    assert f"Step 2 of Back is not released until {said}." in tell.cause_of_idle(1)
    held = Explainer(evaluate(tell.schedule.plan, timing="held"))
    assert tell.hold_up(0) == held.hold_up(0) == f"Step 2 of Back is not released until {said}."


def test_every_wait_gap_and_late_order_of_any_shop_has_a_cause():
    for seed in range(150):
        tell, table = Explainer(schedule := evaluate(random_shop(seed))), schedule.timetable
        said = [*map(tell.cause_of_wait, np.flatnonzero(table.wait_before > 0)), *tell.broken_limits()]
        said += map(tell.cause_of_idle, np.flatnonzero(table.idle_before > 0))
        said += map(tell.cause_of_blocking, np.flatnonzero(table.leave > table.end))
        said += [Meeting(schedule).hold_up(order) for order in Meeting(schedule).orders if order.is_at_fault]
        assert all(text.endswith(".") for text in said), seed
        text = " ".join(said)
        assert not any(words in text for words in ("before now", "planned times", "from  to", "skips")), (seed, text)


@pytest.mark.parametrize("overtaking", [False, True])
def test_runs_and_changeovers_leave_out_closed_time(tmp_path, capsys, overtaking):
    jobs = Job("A", [58], family="red"), Job("B", [70], family="blue")
    first, second = operations(
        replace(shop(*jobs, line=LINE[:1], calendar=DAYS), overtaking=overtaking), tmp_path, capsys
    )

    def spans(*days):
        return [[f"2027-03-0{day}T{clock}:00" for clock in clocks] for day, *clocks in days]

    assert (first["runs"], first["changeover_runs"]) == (spans((1, "06:00", "06:58")), [])
    assert second["changeover_runs"] == spans((1, "06:58", "07:00"), (2, "06:00", "06:03"))
    assert second["runs"] == spans((2, "06:03", "07:00"), (3, "06:00", "06:13"))


@pytest.mark.parametrize("seed", range(12))
def test_the_runs_of_any_step_add_up_to_its_time(tmp_path, capsys, seed):
    def minutes(spans):
        if plan.calendar:
            return sum((datetime.fromisoformat(b) - datetime.fromisoformat(a)).total_seconds() for a, b in spans) / 60
        return sum(b - a for a, b in spans)

    plan = random_shop(seed)
    for told, step in zip(operations(plan, tmp_path, capsys), evaluate(plan).operations(), strict=True):
        assert (told["runs"][0][0], told["runs"][-1][1]) == (told["start"], told["end"])
        assert (minutes(told["runs"]), minutes(told["changeover_runs"])) == (step.duration, step.changeover)
