"""Columns of numbers that may or may not be machines."""

import pytest

from fsiw_engine.files.reading import read_bytes

LAYOUTS = ("Job,Saw,Drill,{}", "Job,{},Saw", "Job,M1,{},M2", "Job,Anna,Bert,{}")


def table_under(header):
    rows = [row[: header.count(",") + 1] for row in ("A537", "B719", "C224")]
    return read_bytes("\n".join([header, *map(",".join, rows)]).encode(), "orders.csv")


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    "heading",
    ["Priority", "Weight", "Order no", "Price", "Week", "Urgency", "Cut length", "Paint (kg)", "Press (pcs/h)"],
)
def test_what_is_no_time_never_becomes_a_machine(layout, heading):
    plan = table_under(layout.format(heading))
    assert len(plan.machines) == layout.count(",") - 1
    assert heading in dict(plan.jobs[0].extra)
    assert any(heading in note for note in plan.notes)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_unknown_heading_never_becomes_a_machine_in_silence(layout):
    plan = table_under(layout.format("Zork"))
    assert "Zork" in plan.machine_names
    assert any("as a machine's times" in note and "“Zork”" in note for note in plan.notes)


@pytest.mark.parametrize("header", ["Job,A,B,C", "Job,Cell 1,Cell 2,Saw", "Job,Cut to length,Drill,Paint"])
def test_stations_and_series_need_no_note(header):
    plan = table_under(header)
    assert (plan.machine_names, plan.notes) == (tuple(header.split(",")[1:]), ())


def test_due_dates_in_days_beside_bare_times_are_noted():
    assert any("“Due (days)” were taken to be in the same" in note for note in table_under("Job,Saw,Due (days)").notes)
