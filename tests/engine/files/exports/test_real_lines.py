"""The exports of lines with parallel machines, buffers and confirmations, and the meeting's figures in them."""

import csv
import json
from collections import Counter
from dataclasses import replace
from datetime import datetime, time, timedelta

import pytest
from openpyxl import load_workbook
from openpyxl.utils.escape import unescape

from fsiw_engine import Calendar, Item, Job, Machine, Paper, ParallelMachine, Plan, RoutingStep, Shift, evaluate, export
from fsiw_engine.cli import main
from fsiw_engine.files.plan_file import save_plan
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.planning.day.publishing import publish
from tests.support.plants import mixed_plant, random_plant

MONDAY = datetime(2027, 3, 1, 6)
SAWS = Machine("Saw", parallel=(ParallelMachine("Saw 1"), ParallelMachine("Saw 2")))
DAILY = Calendar(MONDAY, (Shift("Day", time(6), time(10), range(7)),))


def exported_rows(plan, folder):
    export(evaluate(plan), folder / "plan.csv", decimal_comma=False)
    with (folder / "plan.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def sheets_of(plan, folder, **options):
    export(evaluate(plan), folder / "plan.xlsx", **options)
    return load_workbook(folder / "plan.xlsx")


def records(sheet):
    headings, *rows = sheet.values
    return [dict(zip(headings, row, strict=True)) for row in rows]


@pytest.mark.parametrize("seed", range(12))
def test_the_csv_and_each_machines_sheet_have_the_schedules_steps(tmp_path, seed):
    plan = mixed_plant(seed) if seed % 2 else random_plant(seed)
    steps, unit = list(evaluate(plan).steps()), "" if plan.calendar else " (min)"
    rows, book = exported_rows(plan, tmp_path), sheets_of(plan, tmp_path)
    for row, step in zip(rows, steps, strict=True):
        told = [row["Job"], row.get("Station", row["Machine"]), row["Machine"], row[f"Start{unit}"], row[f"End{unit}"]]
        assert [*told, row.get(f"Leave{unit}", told[-1])] == list(map(str, step[:6]))
    for machine in plan.resources:
        own = sorted((step for step in steps if step.machine == machine.name), key=lambda step: step.start)
        assert [row["Job"] for row in records(book[machine.name])] == [step.job for step in own]


def test_finished_steps_are_left_out_and_running_ones_are_marked(tmp_path):
    progress = [Confirmation("A", "Saw", 0, 10, "Saw 2", scrap=2), Confirmation("B", "Saw", 10, None, "Saw 2")]
    jobs = [Job("A", [10, 5], quantity=9), Job("B", [10, 5], quantity=4)]
    plan = Plan(jobs, [SAWS, Machine("Paint")], unit="minutes", now=12, progress=progress)
    rows = [(row["Job"], row["Machine"], row["State"]) for row in exported_rows(plan, tmp_path)]
    assert rows == [("A", "Paint", "planned"), ("B", "Saw 2", "running"), ("B", "Paint", "planned")]
    book = sheets_of(plan, tmp_path)
    assert [(row["Job"], row["State"]) for row in records(book["Saw 2"])] == [("B", "running")]
    assert [row["Pieces"] for row in records(book["Paint"])] == [7, 4]
    assert records(book["Release list"]) == []


def test_an_items_texts_reach_the_exports_as_text(tmp_path):
    item = Item("=1+1", [RoutingStep("Saw", run=2)], family="@red", extra={"Drawing": "007"})
    paper = Paper(columns=["item", "family", "priority", "Drawing"])
    plan = Plan([Job("A", [None], item=item.name, priority=3)], [Machine("Saw")], items=[item], paper=paper)
    (row,) = exported_rows(plan, tmp_path)
    assert [row[key] for key in ("Item", "Family", "Priority", "Drawing")] == ['="=1+1"', '="@red"', "3", '="007"']
    sheet = sheets_of(plan, tmp_path)["Saw"]
    assert [(cell.value, cell.data_type) for cell in sheet[2][-4:]] == [
        ("=1+1", "s"),
        ("@red", "s"),
        (3, "n"),
        ("007", "s"),
    ]


CHAINED_CODES = pytest.param(
    "_x005F_x0041_", marks=pytest.mark.xfail(strict=True, reason="XlsxWriter misses a code that shares an underscore")
)


@pytest.mark.parametrize("text", ["_x000D_", "a_x0041_b", CHAINED_CODES, "bell\a", "a\rb", " <&> ", "\x1b[2J"])
def test_excel_decodes_any_text_to_what_it_was(tmp_path, text):
    book = sheets_of(Plan([Job("A", [1], note=text)], [Machine("Saw")], paper=Paper(columns=["note"])), tmp_path)
    assert unescape(records(book["Saw"])[0]["Note"]) == text


def test_the_workbook_carries_the_saved_name_the_revision_and_the_changes(tmp_path):
    plan = publish(Plan([Job("A", [60]), Job("B", [30])], [Machine("Saw")], unit="minutes", calendar=DAILY), MONDAY)
    book = sheets_of(plan, tmp_path, name="Week 9")
    assert (book["Summary"]["B1"].value, book["Saw"].oddHeader.right.text) == ("Week 9", "Week 9")
    assert book["Saw"].oddFooter.center.text == "Revision 1, published Mon 1 Mar 2027 06:00"
    assert "Changes" not in book.sheetnames
    book = sheets_of(plan.with_sequence("BA"), tmp_path)
    assert all("changed since" in sheet.oddFooter.center.text for sheet in book)
    assert ("B", "1 h earlier") in [(row["Order"], row["Change"]) for row in records(book["Changed orders"])]
    assert [row["Change"] for row in records(book["Changes"])] == ["Moved"] * 2


def open_minutes(start, end):
    """Each minute of DAILY between the two."""
    minutes = (start + timedelta(minutes=count) for count in range((end - start) // timedelta(minutes=1)))
    return [minute for minute in minutes if 6 <= minute.hour < 10]


@pytest.mark.parametrize("seed", range(5))
def test_each_figure_of_the_meeting_is_a_count_of_the_exported_operations(tmp_path, capsys, seed):
    features = ("parallel", "overtaking", "skips", "changeovers") if seed else ("changeovers",)
    plan = random_plant(seed, features, jobs=12)
    jobs = [replace(job, due=MONDAY + timedelta(days=row % 3, hours=2)) for row, job in enumerate(plan.jobs)]
    plan = replace(plan, calendar=DAILY, jobs=[job for job in jobs if any(job.times)], sequence=())
    spans, busy, changeovers = {}, Counter(), 0
    for row in exported_rows(plan, tmp_path):
        start, end = (datetime.fromisoformat(row[key]) for key in ("Start", "End"))
        spans[row["Job"]] = spans.get(row["Job"], (start,))[0], end
        changeover = int(row.get("Changeover (min)", 0))
        changeovers += changeover > 0
        before = open_minutes(MONDAY, start)[::-1][:changeover]
        busy.update((row.get("Station", row["Machine"]), at.date()) for at in [*before, *open_minutes(start, end)])
    lead_times = [len(open_minutes(*span)) for span in spans.values()]
    in_progress = Counter(minute for span in spans.values() for minute in open_minutes(*span))
    first, last = min(start for start, _ in spans.values()), max(end for _, end in spans.values())
    slack = {job.name: (job.due - spans[job.name][1]) / timedelta(minutes=1) for job in plan.jobs}
    capacity = Counter(
        (plan.machine_names[machine.station], at.date())
        for machine in plan.resources
        for at in open_minutes(MONDAY, last)
    )
    shares = {
        name: sum(busy[key] for key in capacity if key[0] == name)
        / sum(n for key, n in capacity.items() if key[0] == name)
        for name in plan.machine_names
    }
    expected = {
        "On time": sum(left >= 0 for left in slack.values()) / len(slack),
        "Lead time, mean": sum(lead_times) / len(lead_times),
        "Lead time, longest": max(lead_times),
        "Work in progress, mean": sum(in_progress.values()) / len(open_minutes(first, last)),
        "Work in progress, peak": max(in_progress.values()),
        "Number of changeovers": changeovers,
    }

    save_plan(plan, tmp_path / "plan.fsiw")
    assert main(["evaluate", str(tmp_path / "plan.fsiw"), "--json"]) == 0
    told = json.loads(capsys.readouterr().out)
    in_json = [told["on_time_share"], *told["lead_time"].values(), *told["work_in_progress"].values()]
    assert [*in_json, told["changeover_count"]] == pytest.approx(list(expected.values()))
    assert {order["job"]: order["slack"] for order in told["orders"]} == slack
    assert told["bottleneck"] in shares
    days = {(each["station"], day["day"]): day for each in told["load"] for day in each["days"]}
    assert {key: (day["work"] + day["changeovers"], day["capacity"]) for key, day in days.items()} == {
        (name, str(day)): (busy[name, day], minutes) for (name, day), minutes in capacity.items()
    }

    book = sheets_of(plan, tmp_path)
    summary = {row[0]: row[1] for row in book["Summary"].values}
    in_book = [summary.get(label, 0) for label in expected]
    in_book = [value / timedelta(minutes=1) if isinstance(value, timedelta) else value for value in in_book]
    assert in_book == pytest.approx(list(expected.values()), abs=0.006)
    assert summary["Bottleneck"] == told["bottleneck"]
    orders = records(book["Orders"])
    assert {row["Job"]: 60 * row["Slack (h)"] for row in orders} == pytest.approx(slack, abs=0.31)
    assert all(bool(row["What holds it up"]) == (row["State"] == "late") == (slack[row["Job"]] < 0) for row in orders)
    for name, *_, load in (row[:6] for row in list(book["Load"].values)[1:]):
        assert load == pytest.approx(shares[name])
    daily = [share for row in list(book["Load"].values)[1:] for share in row[6:]]
    assert daily == pytest.approx([busy[key] / minutes for key, minutes in capacity.items()])
