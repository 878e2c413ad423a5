import random
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta, timezone
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from fsiw_engine import Calendar, InputError
from fsiw_engine.files.reading.cells.dates import zone_in
from fsiw_engine.model.calendar import EVERY_DAY, Break, Shift, clock_from_text, clock_text
from fsiw_engine.model.values import Period
from fsiw_engine.model.zones import pc_zone, zone_named

QUARTER = timedelta(minutes=15)
NIGHTS = [  # the day before, and the hours from 22:00 to 06:00
    ("Europe/Berlin", date(2026, 3, 28), 7),
    ("Europe/Berlin", date(2026, 10, 24), 9),
    ("America/Chicago", date(2026, 3, 7), 7),
    ("America/Chicago", date(2026, 10, 31), 9),
    ("America/Santiago", date(2024, 9, 7), 7),  # at midnight
    ("America/Santiago", date(2024, 4, 6), 9),
    ("Australia/Lord_Howe", date(2026, 10, 3), 7.5),
    ("Australia/Lord_Howe", date(2026, 4, 4), 8.5),
    ("Europe/Berlin", date(2101, 3, 26), 7),
    ("Asia/Kolkata", date(2026, 3, 28), 8),
]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (date(2026, 10, 25), "2026-10-25"),
        (datetime(2026, 10, 25, 2, 30), "2026-10-25T02:30:00"),
        (datetime(2026, 10, 25, 2, 30, fold=1), "2026-10-25T02:30:00B"),
    ],
)
def test_a_time_as_text_keeps_its_pass_through_the_repeated_hour(value, text):
    assert clock_text(value) == text
    assert repr(clock_from_text(text)) == repr(value)


@pytest.mark.parametrize(
    ("text", "zone"),
    [
        ("2026-03-02T14:00:00.000Z", UTC),
        ("2.3.2026 14:00 UTC ", UTC),
        ("2026-03-02T14:00+02:00", timezone(timedelta(hours=2))),
        ("2026-03-02 14:00 -0330", timezone(-timedelta(hours=3.5))),
        ("2026-03-02 14:00+99:00", None),
        ("2026-03-02 08:00-12:00", None),
        ("2026-03-02 14:00", None),
        ("2026-03-02", None),
    ],
)
def test_the_offset_that_a_date_ends_in(text, zone):
    assert zone_in(text) == zone


@pytest.mark.parametrize(("zone", "eve", "hours"), [*NIGHTS, ("", date(2026, 3, 28), 8)])
def test_a_night_shift_keeps_its_hours_and_is_as_long_as_it_really_is(zone, eve, hours):
    calendar = Calendar(datetime.combine(eve, time(12)), [Shift("Night", time(22), time(6), EVERY_DAY)], zone=zone)
    morning = datetime.combine(eve + timedelta(days=1), time(6))
    assert calendar.worked(morning) == hours * 3_600_000_000
    assert calendar.clock(calendar.worked(morning), end=True) == morning
    assert calendar.clock(calendar.worked(morning)) == morning.replace(hour=22)


def is_working(calendar, shown):
    """The slow twin's rule, for the latest time that the clock has shown so far."""

    def covers(period, day):
        start, end = datetime.combine(day, period.start), datetime.combine(day, period.end)
        return start <= shown < (end if end > start else end + timedelta(days=1))

    days = [shown.date(), shown.date() - timedelta(days=1)]
    if any(covers(pause, day) for pause in calendar.breaks for day in days):
        return False
    days = [day for day in days if day not in calendar.holidays]
    return any(covers(shift, day) and day.weekday() in shift.days for shift in calendar.shifts for day in days)


@pytest.mark.parametrize("seed", range(60))
def test_the_calendar_agrees_with_watching_the_clock(seed):
    draw = random.Random(seed)
    zone, eve, _ = NIGHTS[seed % len(NIGHTS)]

    def at():
        return time(draw.choice([0, 1, 2, 2, 3, 6, 14, 22, 23]), draw.choice([0, 15, 30, 45]))

    first = datetime.combine(eve - timedelta(days=2), time(), UTC)
    clock = [(first + k * QUARTER).astimezone(ZoneInfo(zone)).replace(tzinfo=None) for k in range(6 * 96)]
    folded = [k for k, shown in enumerate(clock) if shown.fold]
    zero = draw.choice(folded if folded and seed % 3 == 0 else range(len(clock)))
    shifts = [Shift("Any", at(), at(), draw.sample(EVERY_DAY, 6)) for _ in range(draw.randint(1, 3))]
    breaks = [Break(start, start.replace(minute=start.minute + 15)) for start in (at(), at()) if start.minute < 45]
    holidays = [eve + timedelta(days=draw.randint(-2, 6))]
    calendar = Calendar(clock[zero], [*shifts, Shift("Noon", time(11), time(12))], breaks, holidays, zone)

    length = QUARTER // timedelta(microseconds=1)
    elapsed = [(k - zero) * length for k in range(len(clock))]
    assert [calendar.since_start(shown) for shown in clock] == elapsed
    assert repr(calendar.each_after_start(elapsed)) == repr(clock)
    working = [is_working(calendar, max(clock[: k + 1])) for k in range(len(clock))]
    worked = np.cumsum([0, *working[:-1]]) * length
    assert calendar.worked_by(elapsed).tolist() == (worked - worked[zero]).tolist()
    for k in np.flatnonzero(working):
        assert repr(calendar.clock(worked[k] - worked[zero])) == repr(clock[k])


def test_a_time_that_does_not_exist_is_that_of_the_jump():
    calendar = Calendar(datetime(2026, 3, 29), zone="Europe/Berlin")
    for fold in (0, 1):
        skipped = datetime(2026, 3, 29, 2, 30, fold=fold)
        assert calendar.after_start(calendar.since_start(skipped)) == datetime(2026, 3, 29, 3)
        assert replace(calendar, start=skipped).clock(0) == datetime(2026, 3, 29, 3)


def test_a_break_that_the_first_week_skips_still_closes_the_line():
    sunday = [Shift("To", time(0), time(2), [6]), Shift("From", time(3), time(0), [6])]
    shifts = [Shift("Week", time(0), time(0), range(6)), *sunday]
    assert Calendar(datetime(2026, 3, 27), shifts, zone="Europe/Berlin").ever_closes
    assert not Calendar(datetime(2026, 3, 27), zone="Europe/Berlin").ever_closes


def test_the_two_passes_through_an_hour_are_not_equal():
    first, second = (datetime(2026, 10, 25, 2, 30, fold=fold) for fold in (0, 1))
    assert len({Calendar(first, zone="Europe/Berlin"), Calendar(second, zone="Europe/Berlin")}) == 2
    assert len({Period(first, first), Period(first, second), Period(first, second)}) == 2


def test_the_ends_of_time_can_be_reckoned_with():
    calendar = Calendar(datetime(2026, 3, 2), zone="Pacific/Auckland")
    assert calendar.since_start(datetime.min) < 0 < calendar.since_start(datetime.max)
    assert calendar.local(datetime.max.replace(tzinfo=UTC)) == datetime.max


@pytest.mark.parametrize(
    ("name", "advice"),
    [("Europe/Berln", "Did you mean Europe/Berlin?"), ("Europe", "Write it like"), ("+02:00", "Write it like")],
)
def test_an_unknown_zone_is_refused(name, advice):
    with pytest.raises(InputError, match="is not a time zone") as error:
        Calendar(datetime(2026, 3, 2), zone=name)
    assert advice in str(error.value)


def test_a_zone_may_be_typed_loosely():
    assert [zone_named(text) for text in ("europe/berlin", "New York", "utc", "None")] == [
        *("Europe/Berlin", "America/New_York", "UTC", "")
    ]


@pytest.mark.parametrize(("setting", "zone"), [("America/Chicago", "America/Chicago"), ("XYZ-1", "")])
def test_the_zone_of_the_pc_follows_tz(monkeypatch, setting, zone):
    monkeypatch.setenv("TZ", setting)
    assert pc_zone() == zone
