from dataclasses import replace
from datetime import datetime

import pytest
from openpyxl import Workbook

from fsiw_engine import Calendar, Confirmation, InputError, Job, Machine, ParallelMachine, Plan, read_progress

SAWS = Machine("Saw", parallel=[ParallelMachine("Saw 1"), ParallelMachine("Saw 2")])
PLAN = Plan(
    [Job("007", (30, 60), quantity=2000), Job("B", (30, 60))],
    [SAWS, Machine("Paint")],
    unit="minutes",
    calendar=Calendar(datetime(2027, 3, 13, 6)),
)


def at(hour, minute=0):
    return datetime(2027, 3, 13, hour, minute)


EXPECTED = [Confirmation("007", "Saw", at(6), at(7, 5), "Saw 2", 1200, 3), Confirmation("007", "Paint", at(8))]


@pytest.fixture
def read(tmp_path):
    def run(text, plan=PLAN):
        (path := tmp_path / "done.csv").write_text(text, "utf-8")
        return read_progress(path, plan)

    return run


@pytest.mark.parametrize(
    "text",
    [
        "Order,Station,Start,End,Machine,Good,Scrap\n007,Saw,2027-03-13T06:00,2027-03-13 07:05,Saw 2,1200,3\n"
        "007,Paint,2027-03-13 08:00,,,,\nB,Saw,,,,,\n",
        "Rückmeldungen\nAuftrag;Arbeitsplatz;Ist-Start;Ist-Ende;Gutmenge;Ausschuss;Werker\n"
        "7;saw 2;13.03.2027 06:00;13.03.2027 07:05;1.200,0;3;Li\n7;Paint;13.03.2027 08:00;00.00.0000;0;0;Li\n",
        "Job,Machine,Planned start,Start date,Start time,End date,End time,Good qty,Scrap qty\n"
        "007,Saw 2,x,3/13/2027,06:00,3/13/2027,07:05,1200,3\n"
        "007,Paint,x,3/13/2027,08:00,,,,\n007,Paint,x,3/13/2027,08:00,,,,\n",
    ],
)
def test_ordinary_files(read, text):
    assert read(text) == EXPECTED


def test_a_workbook(tmp_path):
    book = Workbook()
    book.active.append(["Order", "Station", "Machine", "Start", "End", "Good", "Scrap"])
    book.active.append([7, "Saw", "Saw 2", at(6), at(7, 5), 1200, 3])
    book.active.append([7, "Paint", None, at(8)])
    book.save(path := tmp_path / "done.xlsx")
    assert read_progress(path, PLAN) == EXPECTED


def test_without_a_calendar_times_are_numbers(read):
    plan = replace(PLAN, calendar=None)
    assert read("Order;Station;Start;End\nB;Paint;0;12,5\n", plan) == [Confirmation("B", "Paint", 0, "12.5")]
    assert read("Order,Station,Start,End\n", plan) == []


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("B,Drill,2027-03-13 06:00,,", r"Row 2, column 2 \(Station\): the line has no station “Drill”"),
        ("B,Saw,2027-03-13 06:00,2027-03-13 05:00,", "order “B” ends before it starts"),
        (",Saw,2027-03-13 06:00,,", "the order is missing"),
        ("B,Saw,06:00,,", "not a date with a time"),
        ("B,Saw,2027-03-13 06:00,,Paint", "has no machine “Paint”"),
        ("B,Saw,2027-03-13 06:00,,,5", "there are 6 cells"),
    ],
)
def test_refusals_name_the_place(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(f"Order,Station,Start,End,Machine\n{rows}\n")


def test_a_missing_column_is_named(read):
    with pytest.raises(InputError, match="no column “End”"):
        read("Order,Station,Start\nB,Saw,2027-03-13 06:00\n")
