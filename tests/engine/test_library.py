"""The library as a script uses it, slips included."""

from dataclasses import replace
from datetime import date, datetime

import pytest

from fsiw_engine import Calendar, ChangeoverMatrix, InputError, Job, Machine, Plan, evaluate, read
from fsiw_engine.files.plan_file import save_plan

PLAN = Plan.from_times([[30, 90], [60, 15]])


@pytest.mark.parametrize(
    "slip",
    [
        lambda: Job(1, [1]),
        lambda: Job("A", [1], family=None),
        lambda: Job("A", [1], note=float("nan")),
        lambda: Job("A", [1], extra=[("Drawing", 7)]),
        lambda: Machine("Saw", set_up_for=None),
        lambda: ChangeoverMatrix([1], [[0]]),
        lambda: replace(PLAN, name=None),
        lambda: evaluate(PLAN, [2, 1]),
    ],
)
def test_what_should_be_text_is_refused(slip):
    with pytest.raises(InputError, match="must be text, not"):
        slip()


def test_extras_may_be_a_dictionary():
    assert Job("A", [1], extra={"PO": "7"}).extra == (("PO", "7"),)


def test_a_holiday_may_have_a_time_and_the_start_must():
    assert Calendar(datetime(2026, 3, 2), holidays=[datetime(2026, 3, 3)]).holidays == (date(2026, 3, 3),)
    with pytest.raises(InputError, match="with a time of day"):
        Calendar(date(2026, 3, 2))


def test_options_for_a_plan_file_are_applied_or_refused(tmp_path):
    save_plan(replace(PLAN, unit="minutes"), path := tmp_path / "a.fsiw")
    plan = read(path, unit="hours", start=datetime(2026, 3, 2, 6))
    assert (plan.jobs[0].times, plan.calendar) == ((0.5, 1.5), Calendar(datetime(2026, 3, 2, 6), zone="UTC"))
    with pytest.raises(InputError, match="a plan file takes only"):
        read(path, per_piece=True)
