"""The ERP's keys and descriptions of steps, from the plan through edits and updates to the exports. All are made up."""

import csv
import json
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

import pytest
from openpyxl import load_workbook

from fsiw_engine import (
    Calendar,
    Confirmation,
    InputError,
    Item,
    Job,
    Machine,
    Plan,
    RouteStep,
    RoutingStep,
    StepLabel,
    bring_back,
    evaluate,
    export,
    export_jobs,
    read_progress,
    start_day,
)
from fsiw_engine.cli.output import operations_as_json
from fsiw_engine.drawing.pages.list_wording import ListWording
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from fsiw_engine.planning.day.orders import updated_orders
from fsiw_engine.planning.edits import items, stations, table
from fsiw_engine.planning.edits.places import Place
from fsiw_engine.planning.edits.routes import inserted, own_route, with_own_route
from fsiw_engine.planning.edits.running import freeze_through
from fsiw_engine.reports.dispatch import machine_list
from fsiw_engine.timing.permutation.line import is_permutation_line

LINE = Machine("0100"), Machine("Bend")
ROW = Job("000471", (10, 20), labels=[StepLabel("0100", "0010", "Cut"), StepLabel("Bend", "20", "=Fold <b>")])
ROUTED = Job("R", route=[RouteStep("0100", 5, 10, key="0010", text="Cut"), RouteStep("Bend", 6, key="OP-B")])
FRAME = Item("Frame", [RoutingStep("0100", 3, number=10, key="010", text="Saw"), RoutingStep("Bend", 4, number=20)])
FOR_ITEM = Job("I", item="Frame", labels=[StepLabel("Bend", text="Twice")])
CALENDAR = Calendar(datetime(2027, 3, 1, 6))


def shop(*jobs, **settings):
    settings = {"items": [FRAME] * any(job.item for job in jobs), "timing": "asap"} | settings
    return Plan(jobs, LINE, unit="minutes", **settings)


def words(plan, row=0):
    return [(step.key, step.text) for step in plan.route_of(plan.jobs[row])]


def sheet(path, title):
    headings, *rows = load_workbook(path)[title].values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def test_any_step_tells_its_key_and_text_and_the_plan_file_keeps_them():
    plan = shop(ROW, ROUTED, FOR_ITEM, Job("Bare", (0, 1)))
    assert [words(plan, row) for row in range(4)] == [
        [("0010", "Cut"), ("20", "=Fold <b>")],
        [("0010", "Cut"), ("OP-B", "")],
        [("010", "Saw"), ("20", "Twice")],
        [("1", "")],
    ]
    assert plan_from_bytes(plan_to_bytes(plan)) == plan


def test_labels_change_no_time_and_keep_the_fast_line():
    labelled, bare = shop(ROW, Job("B", (4, 5))), shop(replace(ROW, labels=()), Job("B", (4, 5)))
    assert is_permutation_line(labelled)
    assert list(evaluate(labelled).operations()) == list(evaluate(bare).operations())
    assert [step.step for step in evaluate(labelled).steps()] == [10, 20, 1, 2]


@pytest.mark.parametrize(
    "make",
    [
        lambda: replace(ROUTED, labels=ROW.labels),
        lambda: replace(ROW, labels=ROW.labels * 2),
        lambda: StepLabel("Bend", 10),
        lambda: RouteStep("Bend", 1, text=None),
    ],
)
def test_labels_that_make_no_sense_are_refused(make):
    with pytest.raises(InputError):
        make()


@pytest.mark.parametrize(
    ("keys", "numbers"),
    [
        (("0010", "20"), [10, 20]),
        (("OP-A", "OP-B"), [None, None]),
        (("10", "010"), [None, None]),
        (("2", ""), [2, 3]),
        (("000", "9" * 30), [0, None]),
        (("²", "1"), [2, 1]),
    ],
)
def test_a_row_becomes_a_route_and_a_row_again_with_its_keys(keys, numbers):
    job = replace(ROW, labels=[replace(label, key=key) for label, key in zip(ROW.labels, keys, strict=True)])
    plan = shop(job)
    routed = shop(with_own_route(job, own_route(plan, job)))
    assert [step.number for step in routed.jobs[0].route] == numbers
    assert words(routed) == words(plan) == words(table.without_route(routed, job.name))


def test_labels_follow_their_stations():
    renamed = stations.rename_place(shop(ROW), Place(1), "Press")
    assert words(renamed) == words(shop(ROW))
    assert stations.remove_machines(renamed, [0]).jobs[0].labels == (StepLabel("Press", "20", "=Fold <b>"),)


def test_a_copy_of_a_step_does_not_have_its_key():
    steps = inserted(ROUTED.route, 1, ROUTED.route[:1])
    assert [(step.key, step.text) for step in steps] == [("0010", "Cut"), ("", "Cut"), ("OP-B", "")]


@pytest.mark.parametrize("job", [ROW, ROUTED, FOR_ITEM])
def test_a_new_description_makes_no_route_and_moves_no_time(job):
    plan = evaluate(shop(job)).line.with_times_fixed(shop(job), 1)
    plan = replace(plan, frozen=(), kept=plan.frozen)
    first, second = own_route(plan, plan.jobs[0])
    edited = table.with_route(plan, job.name, [replace(first, text="New"), second])
    assert (words(edited)[0][1], words(edited)[1]) == ("New", words(plan)[1])
    assert bool(edited.jobs[0].route) == bool(job.route)
    if job.item:
        edited = items.with_routings(edited, {"Frame": [replace(step, text="All") for step in FRAME.routing]})
    assert edited.kept == plan.kept != ()


def test_a_finished_order_comes_back_with_its_labels_after_a_renaming():
    done = start_day(shop(ROW, Job("B", (600, 5)), calendar=CALENDAR), datetime(2027, 3, 1, 8)).plan
    assert ROW.name not in done.job_index
    back = bring_back(stations.rename_place(done, Place(1), "Press"), ROW.name)
    assert words(back, back.job_index[ROW.name]) == words(shop(ROW))


SAME_AS_A_ROUTE = Job(ROW.name, route=own_route(shop(ROW), ROW))
NEW_LABEL = [StepLabel("Bend", "0020", "Fold")]


@pytest.mark.parametrize("frozen", [False, True])
@pytest.mark.parametrize("old", [ROW, SAME_AS_A_ROUTE])
@pytest.mark.parametrize(
    "new",
    [
        replace(ROW, labels=NEW_LABEL),
        Job(ROW.name, route=[RouteStep("0100", 10), RouteStep("Bend", 20, 20, key="0020", text="Fold")]),
    ],
)
def test_an_update_takes_what_the_export_says_and_keeps_the_rest(old, new, frozen):
    plan = freeze_through(evaluate(shop(old)), old.name) if frozen else shop(old)
    update = updated_orders(plan, shop(new))
    assert words(update.plan) == [("0010", "Cut"), ("0020", "Fold")]
    assert (bool(update.plan.jobs[0].route), list(update.changed), update.notes) == (bool(old.route), [old.name], ())
    assert updated_orders(update.plan, shop(new)).changed == {}


@pytest.mark.parametrize("old", [ROW, SAME_AS_A_ROUTE])
def test_an_export_with_other_times_and_no_keys_leaves_the_keys(old):
    plan = updated_orders(shop(old), shop(Job(ROW.name, (11, 22)))).plan
    assert (words(plan), evaluate(plan).makespan) == (words(shop(ROW)), 33)


def test_a_new_order_and_an_items_routing_get_the_exports_words():
    routing = [replace(FRAME.routing[0], text=""), replace(FRAME.routing[1], key="020", text="Fold")]
    order = Job("I", item="Frame")
    update = updated_orders(shop(order), shop(order, ROW, items=[Item("Frame", routing)]))
    assert (words(update.plan), update.plan.jobs[1]) == ([("010", "Saw"), ("020", "Fold")], ROW)
    assert update.notes == ("The steps of “Frame” take the file's keys and descriptions.",)


@pytest.mark.parametrize("key", ["10", "0010"])
def test_a_booking_finds_a_labelled_step_by_its_number(key, tmp_path):
    plan = shop(ROW, calendar=CALENDAR)
    path = tmp_path / "done.csv"
    path.write_text(f"Order,Operation No.,Station,Start,End\n471,{key},0100,2027-03-01 06:00,2027-03-01 06:10")
    (booking,) = read_progress(path, plan)
    assert (booking.step, plan.place_of(booking)) == (10, 0)
    assert plan.route_of(ROW)[0].number == 10
    assert plan.place_of(Confirmation(ROW.name, "Bend", Decimal(0), step=20)) == 1


def test_a_key_that_is_no_number_tells_two_visits_apart(tmp_path):
    route = [RouteStep(station, 5, key=f"OP-{key}") for station, key in (("Bend", "A"), ("0100", "B"), ("Bend", "C"))]
    plan = shop(Job("R", route=route), calendar=CALENDAR, overtaking=True)
    path = tmp_path / "done.csv"
    path.write_text("Order,Operation No.,Station,Start,End\nR,OP-C,Bend,2027-03-01 06:00,2027-03-01 06:10")
    assert [plan.place_of(booking) for booking in read_progress(path, plan)] == [2]


def test_the_schedule_goes_back_with_the_keys_as_they_came(tmp_path):
    schedule = evaluate(shop(ROW, replace(ROUTED, name="=1+1")))
    keys = [("000471", "0010", "0100"), ("000471", "20", "Bend"), ("=1+1", "0010", "0100"), ("=1+1", "OP-B", "Bend")]
    texts = ["Cut", "=Fold <b>", "Cut", ""]

    export(schedule, tmp_path / "plan.csv", decimal_comma=False)
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text(encoding="utf-8-sig").splitlines()))
    guarded = [(job.replace("=1+1", '="=1+1"'), *rest) for job, *rest in keys]
    assert [(row["Job"], row["Step"], row["Machine"]) for row in rows] == guarded
    assert [row["Step description"] for row in rows] == ["Cut", '="=Fold <b>"', "Cut", ""]

    export(schedule, tmp_path / "plan.xlsx")
    listed = [(row["Job"], row["Step"], row["Step description"]) for row in sheet(tmp_path / "plan.xlsx", "Bend")]
    assert listed == [("000471", "20", "=Fold <b>"), ("=1+1", "OP-B", None)]

    steps = json.loads(json.dumps(operations_as_json(schedule), default=str))["operations"]
    assert [(step["job"], step["step_key"], step["station"]) for step in steps] == keys
    assert [step["description"] for step in steps] == texts


def test_a_plan_without_keys_has_no_trace_of_them(tmp_path):
    schedule = evaluate(shop(replace(ROW, labels=())))
    export(schedule, tmp_path / "plan.csv", decimal_comma=False)
    row = next(csv.DictReader((tmp_path / "plan.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert (list(row)[:3], row["Job"]) == (["Position", "Job", "Machine"], '="000471"')
    assert "step_key" not in operations_as_json(schedule)["operations"][0]


def test_the_printed_list_has_keys_and_descriptions():
    schedule = evaluate(shop(ROW, Job("L", (0, 1), labels=[StepLabel("Bend", "BEND-AND-HEM", "Hem")])))
    wording, work = ListWording(schedule), machine_list(schedule, 1)
    columns = {column.heading: column.texts for column in wording.table(work).columns}
    assert columns["Step"] == ["20 (2 of 2)", "BEND-AND-HEM (1 of 1)"]
    assert columns["Description"] == ["=Fold <b>", "Hem"]


def test_the_jobs_workbook_has_keys_descriptions_and_rows_for_labels(tmp_path):
    export_jobs(shop(ROW, ROUTED, Job("I", item="Frame")), path := tmp_path / "jobs.xlsx")
    columns = ("Job", "Work centre", "Time (min)", "Number in the ERP", "Description")
    assert [tuple(map(row.get, columns)) for row in sheet(path, "Routes")] == [
        ("000471", "0100", None, "0010", "Cut"),
        ("000471", "Bend", None, "20", "=Fold <b>"),
        ("R", "0100", 5, "0010", "Cut"),
        ("R", "Bend", 6, "OP-B", None),
    ]
    assert [tuple(map(row.get, columns[3:])) for row in sheet(path, "Routings")] == [("010", "Saw"), (20, None)]


def test_labels_leave_the_lone_table_of_jobs_as_it_is(tmp_path):
    export_jobs(shop(ROW), tmp_path / "labelled.csv")
    export_jobs(shop(replace(ROW, labels=())), tmp_path / "bare.csv")
    assert (tmp_path / "labelled.csv").read_bytes() == (tmp_path / "bare.csv").read_bytes()
