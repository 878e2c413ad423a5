import csv
from dataclasses import replace
from datetime import date, datetime
from functools import partial

from openpyxl import load_workbook

from fsiw_engine import Machine, Paper, evaluate, export, split_order
from fsiw_engine.drawing.pages.changed_lists import changed_lists
from fsiw_engine.drawing.pages.list_wording import ListWording
from fsiw_engine.model.crews import Crew, CrewChange, Need
from fsiw_engine.model.readings import Column, Reading, TableReading
from fsiw_engine.planning.day.publishing import publish
from fsiw_engine.reports.dispatch import dispatch_lists
from fsiw_engine.reports.figures import figures
from fsiw_engine.reports.meeting import Meeting
from tests.engine.reports.small_shops import baking, galvanising, order, shop, welding


def at(hour, day=4):
    return datetime(2027, 1, day, hour)


def printed(schedule, title, **choices):
    """The lines of each of its lists, the bands above them, and the remarks below."""
    words = ListWording(schedule := evaluate(replace(schedule.plan, paper=Paper(days=None))))
    tables = (words.table(work) for work in dispatch_lists(schedule, **choices) if work.title == title)
    return [
        (list(zip(*(column.texts for column in table.columns if column.texts), strict=True)), table.bands, table.below)
        for table in tables
    ]


def as_csv(schedule, folder):
    export(schedule, path := folder / "steps.csv", decimal_comma=False)
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def in_lots():
    jobs = [order("A", ("Saw", 240), quantity=4, due=at(8)), order("Part", ("Drill", 5))]
    jobs.append(order("B", ("Drill", 5), after=("Part",), due=at(20)))
    return evaluate(split_order(shop(jobs, ["Saw", "Drill"]).plan, "A", lots=4))


def test_a_crews_list_says_who_goes_where_and_when_and_the_machines_has_the_pause():
    schedule = welding(CrewChange(at(7), at(13), -1))
    (early, *_), (late, *_) = printed(schedule, "Welders")
    assert [line[2:4] for line in early] == [("06:00", "07:00"), ("13:00", "14:00")]
    assert late == [("B", "1 of 1", "14:00", "16:00", "Weld 2", "Work", "1")]
    ((_, _, about),) = printed(schedule, "Weld 1", per="day")
    assert about[0] == "pauses Mon 07:00 to Mon 13:00 · needs Welders"
    assert not printed(schedule, "Welders", machines=[0]) and not printed(schedule, "Welders", day=date(2027, 1, 5))


def test_a_crew_is_listed_only_for_what_it_is_needed_for(tmp_path):
    needs = Need("Setters", 2, "setup"), Need("Cleaners", during="changeover")
    press = Machine("Press", changeover=20, set_up_for="red", needs=needs)
    crews = Crew("Setters", 2), Crew("Cleaners", 1), Crew("Spare", 1)
    schedule = shop([order("A", ("Press", 100, 10, 30), family="blue")], [press], crews=crews)
    export(schedule, path := tmp_path / "plan.xlsx")
    book = load_workbook(path)
    start = at(6)
    times = [start.replace(minute=minute) for minute in (0, 20, 50)]
    changeover = (times[0], times[1], "Press", "Change over")
    assert [row[3:8] for row in book["Setters"].values][1:] == [(*changeover, 2), (*times[1:], "Press", "Set up", 2)]
    assert [row[3:8] for row in book["Cleaners"].values][1:] == [(*changeover, 1)]
    (step,) = as_csv(schedule, tmp_path)
    assert step["Crew"] == "Setters (2) for the setup, Cleaners for the changeover"
    assert step["Changeover start"] == "2027-01-04 06:00:00"


def test_a_subcontractor_has_one_list_by_lorry():
    ((lines, bands, _),) = printed(galvanising(), "Galvaniser")
    assert [(line[1], *line[3:5]) for line in lines] == [(job, "Tue 14:00", "Wed 14:00") for job in "AB"]
    assert bands == ["Lorry of Tue 14:00: 2 jobs", ""]


def test_loads_are_printed_and_exported_as_loads(tmp_path):
    ((_, bands, _),) = printed(schedule := baking(), "Oven", per="plan")
    assert bands == ["Load 1: 2 jobs together, filling 8 of 10", "", "Load 2: 1 job, filling 5 of 10"]
    assert [step["Load"] for step in as_csv(schedule, tmp_path)] == ["", "1", "", "1", "", "2"]


def test_both_ends_of_a_transfer_name_the_pallet():
    schedule = shop([order("A", ("Saw", 100), ("Drill", 50), quantity=100, transfer=20)], ["Saw", "Drill"])
    said = [printed(schedule, title)[0][2] for title in ("Saw", "Drill")]
    assert said == [["pass on 20 at a time"], ["comes 20 at a time from Saw"]]


def test_an_order_in_lots_counts_once_and_a_part_without_a_date_not_at_all(tmp_path):
    meeting = Meeting(schedule := in_lots())
    late = figures(schedule)["late"]
    assert len(schedule.late_jobs) == 2 and (late.value, late.count, late.detail) == (1, 2, "by 2 h")
    assert (meeting.on_time, meeting.dated) == (1, 2)
    assert [line.name for line in meeting.lines] == ["A", "A/1", "A/2", "A/3", "A/4", "Part", "B"]
    whole = meeting.orders[0]
    assert (whole.state, whole.start, whole.finish, whole.slack) == ("late", at(6), at(10), -120)
    assert meeting.hold_up(whole).startswith("Lot A/4: Waits 3 h for Saw.")
    assert [step["Order"] for step in as_csv(schedule, tmp_path)] == [*"AAAA", "Part", "B"]


def test_a_crews_list_is_printed_again_when_its_work_moves():
    published = publish(welding().plan)
    moved = replace(published, jobs=(published.jobs[0], replace(published.jobs[1], release=at(15))))
    again = changed_lists(evaluate(moved), partial(dispatch_lists, per="day"))
    assert "Welders" in [work.title for work in again]


def test_a_list_names_no_other_steps_tool():
    plan = shop([order("A", ("Saw", 5), ("Mill", 5), extra={"Tool": "Jig", "Customer": "Ann"})], ["Saw", "Mill"]).plan
    reading = Reading((TableReading("steps.csv", "routings", {"Tool": Column("tool")}),))
    machines = (plan.machines[0], replace(plan.machines[1], changeover_by="Tool"))
    schedule = evaluate(replace(plan, reading=reading, machines=machines))
    assert ["Jig" in printed(schedule, title)[0][0][0] for title in ("Saw", "Mill")] == [False, True]
