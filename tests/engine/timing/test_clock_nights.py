"""Whole plans across the nights on which the clocks change."""

import json
from dataclasses import replace
from datetime import date, datetime, time
from decimal import Decimal

import pytest

from fsiw_engine import Calendar, InputError, Job, Machine, Plan, evaluate, read
from fsiw_engine.cli import main
from fsiw_engine.drawing.pages.list_wording import ListWording
from fsiw_engine.files.plan_file import load_plan, save_plan
from fsiw_engine.model.calendar import EVERY_DAY, Shift, WorkingHours
from fsiw_engine.planning.odds import risk
from fsiw_engine.reports.causes import Explainer
from fsiw_engine.reports.dispatch import machine_list
from fsiw_engine.reports.figures import figures
from fsiw_engine.reports.load import load_of
from fsiw_engine.reports.meeting import orders_of
from fsiw_engine.reports.rosters import rosters_of

BERLIN = "Europe/Berlin"
SPRING, AUTUMN = datetime(2026, 3, 28, 22), datetime(2026, 10, 24, 22)
NIGHT = (Shift("Night", time(22), time(6), EVERY_DAY),)
SAW = Machine("Saw")


def line(start, hours, due=None, machine=SAW, zone=BERLIN, **calendar):
    calendar = Calendar(start, zone=zone, **calendar)
    return Plan([Job("A", [hours], due=due)], [machine], unit="hours", calendar=calendar)


@pytest.mark.parametrize("general", [False, True])
@pytest.mark.parametrize(
    ("plan", "finish"),
    [
        (line(SPRING, 7, shifts=NIGHT), datetime(2026, 3, 29, 6)),
        (line(SPRING, 8, shifts=NIGHT), datetime(2026, 3, 29, 23)),
        (line(SPRING, 8, shifts=NIGHT, zone=""), datetime(2026, 3, 29, 6)),
        (line(AUTUMN, 9, shifts=NIGHT), datetime(2026, 10, 25, 6)),
        (line(AUTUMN, 4), datetime(2026, 10, 25, 2)),
        (line(AUTUMN, 5), datetime(2026, 10, 25, 2, fold=1)),
        (line(datetime(2026, 10, 3, 22), 8, shifts=NIGHT, zone="Australia/Lord_Howe"), datetime(2026, 10, 4, 22, 30)),
    ],
)
def test_both_kinds_of_line_count_the_hours_that_really_pass(plan, finish, general):
    schedule = evaluate(replace(plan, overtaking=general))
    assert repr(schedule.finish) == repr(next(schedule.steps()).end) == repr(finish)
    assert repr(risk(schedule, spread=0).finish) == repr((finish, finish))


def test_a_named_calendar_has_the_zone_of_the_plan():
    plan = replace(line(SPRING, 8), machines=[replace(SAW, calendar="N")], calendars={"N": WorkingHours(NIGHT)})
    assert evaluate(plan).finish == datetime(2026, 3, 29, 23)


def test_no_step_waits_for_the_long_night_to_fit_into():
    with pytest.raises(InputError, match="fits into no shift"):
        evaluate(line(AUTUMN, 9, machine=replace(SAW, at_closing="fit"), shifts=NIGHT))


@pytest.mark.parametrize(("start", "sunday"), [(SPRING, 23), (AUTUMN, 25)])
def test_the_reports_count_them_too(start, sunday):
    schedule = evaluate(line(start, 2 + sunday + 3, due=start.date()))
    assert [usage.capacity for usage in load_of(schedule).stations[0].periods] == [2, sunday, 3]
    assert orders_of(schedule)[0].slack == -sunday - 3
    assert Explainer(schedule).lateness(0) == f"1 day {sunday + 3 - 24} h late"
    earlier = figures(evaluate(line(start, 2)))["finish"]
    assert figures(schedule)["finish"].change_from(earlier).text == f"+{sunday + 3} h"
    (roster,) = rosters_of(schedule)
    opens, closes = roster.worked(roster.shifts)[1]
    assert (roster.shifts[1].hours, closes - opens) == ("00:00–24:00", sunday * 3_600_000_000)


@pytest.mark.parametrize(
    ("start", "said"),
    [
        (SPRING, ["clocks go forward on Sun 29 Mar from 02:00 to 03:00"]),
        (AUTUMN, ["clocks go back on Sun 25 Oct from 03:00 to 02:00B"]),
        (datetime(2026, 3, 29, 3), []),
    ],
)
def test_a_printed_list_says_when_the_clocks_change(start, said):
    schedule = evaluate(line(start, 6))
    assert ListWording(schedule).notices(machine_list(schedule, 0)) == said


def test_the_second_pass_is_said_and_saved(tmp_path):
    second = datetime(2026, 10, 25, 2, 30, fold=1)
    save_plan(line(AUTUMN, Decimal("5.25"), due=second), tmp_path / "a.fsiw")
    schedule = evaluate(load_plan(tmp_path / "a.fsiw"))
    assert orders_of(schedule)[0].slack == Decimal("0.25")
    assert figures(schedule)["finish"].text == "Sun 02:15B"


@pytest.fixture
def orders(tmp_path, monkeypatch):
    monkeypatch.setenv("TZ", BERLIN)
    path = tmp_path / "orders.csv"
    path.write_text("Job,Saw (h),Release,Due\nA,8,2026-10-24T20:00:00Z,2026-10-25T02:30+01:00\n", encoding="utf-8")
    return path


def test_a_new_plan_has_the_zone_of_the_pc_and_its_dates_become_local(orders):
    plan = read(orders)
    assert plan.calendar.zone == BERLIN
    assert repr((plan.jobs[0].release, plan.jobs[0].due)) == repr((AUTUMN, datetime(2026, 10, 25, 2, 30, fold=1)))
    assert any(f"local time of {BERLIN}" in note for note in plan.notes)


def test_dates_that_a_database_keeps_in_utc_are_bare_dates(orders):
    orders.write_text("Job,Saw (h),Due\nA,8,2026-03-27T23:00:00Z\nB,8,2026-03-30T22:00:00Z\n", encoding="utf-8")
    assert [job.due for job in read(orders).jobs] == [date(2026, 3, 28), date(2026, 3, 31)]


def test_a_new_plan_on_a_known_line_has_that_lines_zone(orders, tmp_path):
    save_plan(known := line(SPRING, 1, zone="America/Chicago"), tmp_path / "line.fsiw")
    for plan in (read(orders, routings=tmp_path / "line.fsiw"), read(orders, line=known)):
        assert (plan.calendar.zone, plan.jobs[0].release) == ("America/Chicago", datetime(2026, 10, 24, 15))


@pytest.mark.parametrize(("calendar", "zone"), [(Calendar(SPRING), ""), (None, BERLIN)])
def test_a_start_gives_a_zone_only_to_a_plan_that_had_no_calendar(orders, tmp_path, calendar, zone):
    save_plan(replace(line(SPRING, 1), calendar=calendar), tmp_path / "old.fsiw")
    assert read(tmp_path / "old.fsiw", start=AUTUMN).calendar.zone == zone


@pytest.mark.parametrize(
    ("flags", "finish"),
    [
        ([], "2026-10-25T05:00:00"),
        (["--time-zone", "america/chicago"], "2026-10-24T23:00:00"),
        (["--time-zone", "Europe/Lisbon", "--busy-until", "2026-10-24T22:00Z"], "2026-10-25T06:00:00"),
    ],
)
def test_the_command_line_takes_a_zone(orders, capsys, flags, finish):
    main(["evaluate", str(orders), "--start", "2026-10-24 06:00", "--json", *flags])
    assert finish in json.dumps(json.loads(capsys.readouterr().out))


def test_the_command_line_takes_a_zone_away_and_refuses_an_unknown_one(tmp_path, capsys):
    save_plan(line(SPRING, 8), path := tmp_path / "a.fsiw")
    main(["evaluate", str(path), "--time-zone", "none", "--out", str(tmp_path / "b.fsiw")])
    assert evaluate(load_plan(tmp_path / "b.fsiw")).finish == datetime(2026, 3, 29, 6)
    assert main(["evaluate", str(path), "--time-zone", "Mars"]) == 2
    assert "“Mars” is not a time zone" in capsys.readouterr().err
