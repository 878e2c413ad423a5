import json
from datetime import date, datetime
from pathlib import Path

import pytest

from fsiw_engine import Calendar, Job, Machine, Plan, evaluate, read
from fsiw_engine.cli import main
from fsiw_engine.files.plan_file import save_plan
from fsiw_engine.model.calendar import SHIFT_PRESETS
from fsiw_engine.planning.day.comparing import finishes

PLAN = Plan(  # Saw 6-8, 8-10, 10-12; Paint 8-11, 11-14, and Tuesday 6-9
    [Job(name, (2, 3), quantity=10, due=date(2027, 3, day)) for name, day in zip("ABC", (1, 1, 2), strict=True)],
    [Machine("Saw"), Machine("Paint")],
    unit="hours",
    timing="asap",
    calendar=Calendar(datetime(2027, 3, 1, 6), SHIFT_PRESETS["One shift"]),
)
DONE = """Order,Station,Start,End,Scrap
A,Saw,2027-03-01 06:00,2027-03-01 08:00,
A,Paint,2027-03-01 08:00,2027-03-01 11:30,2
B,Saw,2027-03-01 10:30,,
"""
UPDATE = ("update", "plan.fsiw", "--now", "2027-03-01 12:00", "--out", "plan.fsiw")


@pytest.fixture
def fsiw(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save_plan(PLAN, "plan.fsiw")
    Path("done.csv").write_text(DONE)

    def run(*arguments, code=0):
        assert main(arguments) == code
        out, err = capsys.readouterr()
        return json.loads(out) if out.startswith("{") else out + err

    return run


def operations(fsiw):
    steps = fsiw("evaluate", "plan.fsiw", "--operations")["operations"]
    return [(step["job"], step["station"], step["start"][8:16], step["end"][8:16]) for step in steps]


def test_without_a_file_all_went_as_planned(fsiw):
    before = operations(fsiw)
    assert "1 order finished, 2 on the line (1 step running)" in fsiw(*UPDATE)
    assert operations(fsiw) == [step for step in before if step[3] > "01T12:00"]


def test_progress_and_orders_and_the_same_again(fsiw):
    Path("orders.csv").write_text(
        "Order,Quantity,Due,Saw,Paint\nA,10,2027-03-01,2,3\nB,10,2027-03-01,2,3\nD,5,2027-03-04,1,1\n"
    )
    files = ("--progress", "done.csv", "--orders", "orders.csv")
    said = fsiw(*UPDATE, *files, "--json")
    assert [said[key] for key in ("finished", "missing", "added", "removed")] == [["A"], {"A": 2}, ["D"], ["C"]]
    assert operations(fsiw)[:2] == [("B", "Saw", "01T10:30", "01T12:30"), ("B", "Paint", "01T12:30", "02T07:30")]
    once = Path("plan.fsiw").read_bytes()
    assert "0 orders finished, 1 on the line" in fsiw(*UPDATE, *files)
    assert Path("plan.fsiw").read_bytes() == once
    assert "1 finished order with 2 steps" in fsiw("history", "plan.fsiw", "--export", "past.csv")
    assert "2027-03-01 11:00:00,2027-03-01 11:30:00,3,3.5" in Path("past.csv").read_text("utf-8-sig")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("X,Saw,2027-03-01 06:00,,", "order “X” that is not in the plan"),
        ("C,Saw,2027-03-01 07:00,2027-03-01 06:00,", "ends before it starts"),
        ("C,Saw,2027-03-01 07:00,2027-03-01 12:01,", "after now"),
    ],
)
def test_a_false_confirmation_changes_nothing(fsiw, row, message):
    Path("done.csv").write_text(f"{DONE}{row}\n")
    assert message in fsiw(*UPDATE, "--progress", "done.csv", code=2)
    assert read("plan.fsiw") == PLAN


def test_publish_replan_and_changes(fsiw):
    assert "not been published" in fsiw("changes", "plan.fsiw", code=2)
    assert fsiw("publish", "plan.fsiw", "--out", "plan.fsiw", "--firm", "2").startswith("Revision 1, published ")
    assert fsiw("solve", "plan.fsiw", "--json")["notes"] == ["Nothing has changed since publishing."]
    fsiw(*UPDATE, "--progress", "done.csv")
    assert [(order["job"], order["later_by"]) for order in fsiw("changes", "plan.fsiw", "--json")["orders"]] == [
        ("B", 17.5),
        ("C", 1.5),
    ]
    assert "Paint    Mon 1 Mar, Day  Moved" in fsiw("changes", "plan.fsiw")
    said = fsiw("replan", "plan.fsiw", "--iterations", "1")
    assert "Change little: " in said and "Best plan: " in said


def test_a_promise_and_its_overtime(fsiw):
    asked = ("promise", "plan.fsiw", "--like", "A", "--quantity", "5")
    assert fsiw(*asked).startswith("Ready Tue 2 Mar 2027, 07:30.")
    assert fsiw(*asked, "--material", "2027-03-03 06:00").startswith("Ready Wed 3 Mar 2027")
    said = fsiw(*asked, "--by", "2027-03-01", "--overtime", "Paint", "--out", "plan.fsiw", "--json")
    assert (said["met"], said["suffering"], said["overtime"]["machine"]) == (True, {}, "Paint")
    assert fsiw("evaluate", "plan.fsiw", "--json")["late_jobs"] == []
    assert "write “3/4/2027” like" in fsiw(*asked, "--by", "3/4/2027", code=2)


@pytest.mark.parametrize(
    ("options", "ready", "due"),
    [
        ((), "Tue 2 Mar 2027, 07:30", "Tue 2 Mar 2027, 07:30"),
        (("--by", "2027-03-05"), "Tue 2 Mar 2027, 07:30", "Fri 5 Mar 2027"),
        (("--by", "2027-03-01 06:30"), "Mon 1 Mar 2027, 08:30", "Mon 1 Mar 2027, 08:30"),
        (("--by", "2027-03-01", "--overtime", "Paint"), "Mon 1 Mar 2027, 08:30", "Mon 1 Mar 2027"),
    ],
)
def test_the_date_entered_is_the_date_said(fsiw, options, ready, due):
    asked = ("promise", "plan.fsiw", "--like", "A", "--quantity", "5", *options, "--out")
    lines, said = fsiw(*asked, "text.fsiw").splitlines(), fsiw(*asked, "json.fsiw", "--json")
    assert lines[0].endswith(f"eady {ready}.") and lines[-1] == f"“New order” is entered, and promised for {due}."
    for name in ("text.fsiw", "json.fsiw"):
        entered = evaluate(read(name))
        assert finishes(entered)["New order"].isoformat() == said["finish"]
        assert entered.plan.jobs[-1].due.isoformat() == said["due"]
