from dataclasses import replace
from datetime import datetime

import pytest

from fsiw_engine import Calendar, InputError, Job, Machine, ParallelMachine, Plan, evaluate
from fsiw_engine.planning.edits.periods import PERIOD_KINDS, add_period, change_period, periods, remove_periods
from fsiw_engine.planning.edits.places import Place


def at(hour):
    return datetime(2027, 3, 1, hour)


PLAN = Plan(
    [Job("A", (60, 60)), Job("B", (60, 60))],
    [Machine("Saw", parallel=[ParallelMachine("Saw 1"), ParallelMachine("Saw 2")]), Machine("Paint")],
    unit="minutes",
    calendar=Calendar(at(6)),
    timing="asap",
)


@pytest.mark.parametrize("kind", PERIOD_KINDS)
@pytest.mark.parametrize(("name", "place"), [("Saw", Place(0)), ("Saw 2", Place(0, 1)), ("Paint", Place(1))])
def test_a_period_is_added_changed_and_removed(kind, name, place):
    added = add_period(PLAN, name, kind, at(6), at(8))
    (period,) = periods(added)
    assert period == (place, kind, at(6), at(8))
    longer = change_period(added, period, period._replace(end=at(9)))
    assert periods(longer) == [period._replace(end=at(9))]
    other = period._replace(place=Place(0, 0), kind="maintenance")
    assert periods(change_period(added, period, other)) == [other]
    assert remove_periods(longer, periods(longer)) == PLAN


def test_a_machine_has_its_own_periods_and_its_stations():
    plan = add_period(add_period(PLAN, "Saw", "overtime", at(6), at(7)), "Saw 2", "down", at(8), at(9))
    assert [[period.kind for period in periods(plan, name)] for name in ("Saw 1", "Saw 2", "Paint")] == [
        ["overtime"],
        ["overtime", "down"],
        [],
    ]


def test_work_goes_on_until_maintenance_starts():
    schedule = evaluate(add_period(PLAN, "Paint", "maintenance", at(8), at(12)))
    assert [step.end for step in schedule.steps() if step.station == "Paint"] == [at(8), at(13)]


def test_bad_periods_are_refused_by_name():
    with pytest.raises(InputError, match="maintenance of “Saw 1” must end after it starts"):
        add_period(PLAN, "Saw 1", "maintenance", at(8), at(8))
    with pytest.raises(InputError, match="downtime of “Paint” is a clock time"):
        add_period(replace(PLAN, calendar=None), "Paint", "down", at(8), at(9))
    with pytest.raises(InputError, match="no machine called “Drill”"):
        add_period(PLAN, "Drill", "down", at(8), at(9))
