"""The calendar against a twin that walks through the days minute by minute."""

from bisect import bisect_left
from datetime import UTC, date, datetime, time, timedelta
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fsiw_engine import Break, Calendar, InputError, Job, Machine, Plan, Shift, evaluate
from fsiw_engine.model.calendar import EVERY_DAY, SHIFT_PRESETS

MINUTE = 60_000_000
MONDAY = date(2027, 3, 1)


def at(day, hour, minute=0):
    return datetime.combine(MONDAY + timedelta(days=day), time(hour, minute))


def minutes_of(period):
    """From the midnight before it begins."""
    start, end = (moment.hour * 60 + moment.minute for moment in (period.start, period.end))
    return range(start, end if end > start else end + 1440)


def naive_open_minutes(start, shifts, breaks, holidays, reach):
    """Every working minute within `reach` days, counted from `start`."""
    paused = {minute % 1440 for pause in breaks for minute in minutes_of(pause)}
    found = set()
    for offset in range(-reach, reach + 1):
        day = start.date() + timedelta(days=offset)
        midnight = offset * 1440 - start.hour * 60 - start.minute
        for shift in shifts:
            if day.weekday() in shift.days and day not in holidays:
                found.update(midnight + minute for minute in minutes_of(shift) if minute % 1440 not in paused)
    return sorted(found)


clock_times = st.builds(time, st.sampled_from([0, 2, 6, 10, 14, 22, 23]), st.sampled_from([0, 0, 30, 59]))
near_days = st.dates(MONDAY - timedelta(days=9), MONDAY + timedelta(days=9))
shifts = st.builds(Shift, st.just("Shift"), clock_times, clock_times, st.lists(st.integers(0, 6)).map(tuple))
breaks = st.lists(clock_times, min_size=2, max_size=2, unique=True).map(lambda pair: Break(*pair))


@settings(max_examples=80)
@given(
    st.builds(datetime.combine, near_days, clock_times),
    st.lists(shifts, max_size=3),
    st.lists(breaks, max_size=3),
    st.lists(near_days, max_size=6),
)
def test_every_minute_equals_the_twin(start, shifts, breaks, holidays):
    working = naive_open_minutes(start, shifts, breaks, holidays, reach=30)
    if not working:
        with pytest.raises(InputError, match="no working time"):
            Calendar(start, shifts, breaks, holidays)
        return
    calendar = Calendar(start, shifts, breaks, holidays)
    zero, is_working = bisect_left(working, 0), set(working)

    minutes = range(-12 * 1440, 12 * 1440)
    counts = accumulate((minute in is_working for minute in minutes), initial=bisect_left(working, minutes[0]) - zero)
    assert calendar.worked_by(np.array(minutes) * MINUTE).tolist() == [count * MINUTE for count in counts][:-1]

    worked = (np.arange(len(working)) - zero) * MINUTE
    assert calendar.elapsed(worked).tolist() == [minute * MINUTE for minute in working]
    ends = [minute + 1 for minute in working]
    if zero:
        ends[zero - 1] = working[zero]  # nothing ends before the plan's start
    assert calendar.elapsed(worked + MINUTE, end=True).tolist() == [minute * MINUTE for minute in ends]

    periods = zip(*calendar.open_periods(minutes.start * MINUTE, minutes.stop * MINUTE), strict=True)
    inside = [minute for a, b in periods for minute in range(a // MINUTE, b // MINUTE) if minute in minutes]
    assert inside == [minute for minute in working if minute in minutes]


def finish(calendar, hours):
    schedule = evaluate(Plan((Job("A", (hours,)),), (Machine("Saw"),), unit="hours", calendar=calendar))
    return schedule.clock(schedule.makespan, end=True)


def test_work_pauses_for_breaks_nights_weekends_and_holidays():
    calendar = Calendar(at(4, 6), SHIFT_PRESETS["One shift"], (Break(time(10), time(10, 30)),), (at(7, 0).date(),))
    assert finish(calendar, 4) == at(4, 10)
    assert finish(calendar, 5) == at(4, 11, 30)
    assert finish(calendar, 7.5) == at(4, 14)
    assert finish(calendar, 8) == at(8, 6, 30)


def test_a_night_shift_belongs_to_the_day_on_which_it_begins():
    calendar = Calendar(at(0, 0), SHIFT_PRESETS["Three shifts"], holidays=(at(2, 0).date(),))
    assert calendar.clock(0) == at(0, 6)
    assert finish(calendar, 48) == at(2, 6)
    assert finish(calendar, 49) == at(3, 7)
    assert finish(calendar, 96) == at(5, 6)


@pytest.mark.parametrize("sunday", [date(2027, 3, 28), date(2027, 10, 31), date(2027, 3, 14)])
def test_shifts_keep_their_hours_when_the_clocks_change(sunday):
    saturday = datetime.combine(sunday - timedelta(days=1), time(6))
    days = Calendar(saturday, (Shift("Day", time(6), time(14), EVERY_DAY),))
    assert days.clock(8 * 60 * MINUTE) == datetime.combine(sunday, time(6))
    assert finish(days, 16) == datetime.combine(sunday, time(14))
    nights = Calendar(saturday, (Shift("Night", time(22), time(6), EVERY_DAY),))
    assert finish(nights, 8) == datetime.combine(sunday, time(6))


def test_the_past_counts_backwards_in_working_time():
    calendar = Calendar(at(0, 6), SHIFT_PRESETS["Two shifts"])
    assert calendar.worked(at(-1, 12)) == 0
    assert calendar.worked(at(-3, 21)) == -60 * MINUTE
    assert calendar.worked(at(-700, 6)) == -100 * 80 * 60 * MINUTE
    assert calendar.clock(-100 * 80 * 60 * MINUTE) == at(-700, 6)


@pytest.mark.parametrize("side", [1, -1])
def test_a_shutdown_of_a_year_is_crossed(side):
    closed = [MONDAY + side * timedelta(days=day) for day in range(1, 365)]
    calendar = Calendar(at(0, 0), holidays=closed)
    hours, moment = (25, at(365, 1)) if side > 0 else (-1, at(-365, 23))
    assert calendar.clock(hours * 60 * MINUTE) == moment
    assert calendar.worked(moment) == hours * 60 * MINUTE


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Calendar(at(0, 6), ()), "no working time"),
        (lambda: Calendar(at(0, 6), (Shift("Never", time(6), time(14), ()),)), "no working time"),
        (lambda: Calendar(at(0, 6), SHIFT_PRESETS["One shift"], (Break(time(5), time(15)),)), "no working time"),
        (lambda: Calendar(at(0, 6).replace(tzinfo=UTC)), "local time"),
        (lambda: Calendar(datetime(27, 3, 1)), "1900 to 2999"),
        (lambda: Break(time(9), time(9)), "09:00 ends when it starts"),
        (lambda: Shift("Odd", time(6), time(14), (7,)), "“Odd”"),
        (lambda: finish(Calendar(at(0, 6)), 10**9), "100 years"),
    ],
)
def test_what_cannot_work_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
