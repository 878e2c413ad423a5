from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

import pytest

from fsiw_engine import Calendar, Plan
from fsiw_engine.model.wording import say_count, say_duration, say_moment, say_number

THIN = "\N{NARROW NO-BREAK SPACE}"
PLAN = replace(Plan.from_times([[1]]), unit="minutes", calendar=Calendar(datetime(2027, 3, 1, 6)))


@pytest.mark.parametrize(
    ("value", "said"),
    [
        ("0", "0"),
        ("1.50", "1.5"),
        ("2.999", "3"),
        ("0.0004", "0.0004"),
        ("0.00000001", "0"),
        ("-0.00000001", "0"),
        ("3e9", f"3{THIN}000{THIN}000{THIN}000"),
    ],
)
def test_numbers(value, said):
    assert say_number(Decimal(value)) == said


@pytest.mark.parametrize(
    ("value", "unit", "said"),
    [
        ("85", None, "85"),
        ("85", "minutes", "1 h 25"),
        ("65", "minutes", "1 h 05"),
        ("30", "hours", "30 h"),
        ("1200.5", "hours", f"1{THIN}200 h 30"),
        ("0.25", "hours", "15 min"),
        ("0.166667", "hours", "10 min"),
        ("1.5", "minutes", "1 min 30 s"),
        ("0.5", "minutes", "30 s"),
        ("2.5", "seconds", "2.5 s"),
        ("0", "seconds", "0 s"),
        ("0", "hours", "0 min"),
        ("59.999", "seconds", "1 min"),
        ("0.016666", "hours", "1 min"),
        ("3599.6", "seconds", "1 h"),
        ("119.9", "minutes", "2 h"),
        ("-85", "minutes", "\N{MINUS SIGN}1 h 25"),
    ],
)
def test_durations(value, unit, said):
    assert say_duration(Decimal(value), unit) == said


@pytest.mark.parametrize(
    ("moment", "said"),
    [
        (datetime(2027, 3, 2, 14, 20), "Tue 14:20"),
        (datetime(2027, 3, 7, 23, 59), "Sun 23:59"),
        (datetime(2027, 3, 8, 6), "Mon 8 Mar 06:00"),
        (datetime(2027, 2, 26, 6), "Fri 26 Feb 06:00"),
        (datetime(2028, 3, 1, 6), "Wed 1 Mar 2028 06:00"),
        (datetime(2027, 3, 2, 14, 19, 59, 998_800), "Tue 14:20"),  # a third of an hour, to six decimals
        (datetime(2027, 3, 2, 14, 19, 45), "Tue 14:19"),
        (datetime.max, "Fri 31 Dec 9999 23:59"),
        (date(2027, 3, 2), "Tue 2 Mar"),
        (Decimal(85), "1 h 25"),
    ],
)
def test_moments(moment, said):
    assert say_moment(moment, PLAN) == said


def test_a_plan_in_seconds_shows_them_and_one_without_a_calendar_the_year():
    moment = datetime(2027, 3, 2, 14, 20, 5)
    assert say_moment(moment, replace(PLAN, unit="seconds")) == "Tue 14:20:05"
    assert say_moment(moment, replace(PLAN, calendar=None)) == "Tue 2 Mar 2027 14:20"


def test_counts():
    assert [say_count(count, "job") for count in (0, 1, 1200)] == ["0 jobs", "1 job", f"1{THIN}200 jobs"]
