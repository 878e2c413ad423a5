"""When the line works, and the map between the wall clock and working time.

All clock times are naive wall-clock times, so a shift keeps its hours on the days when the clocks change.
"""

from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fsiw_engine.errors import InputError

MICROSECOND = timedelta(microseconds=1)
DAY = 86_400_000_000
REACH_YEARS = 100
REACH_DAYS = REACH_YEARS * 366
WEEKDAYS = (0, 1, 2, 3, 4)
EVERY_DAY = (0, 1, 2, 3, 4, 5, 6)
_SECOND_PASS = "B"  # the hour that comes twice is known as 2A and 2B

Microseconds = NDArray[np.int64]


@dataclass(frozen=True)
class Shift:
    """Begins on each of `days` (Monday is 0). An `end` that is not after `start` lies on the next day."""

    name: str
    start: time
    end: time
    days: tuple[int, ...] = WEEKDAYS

    def __post_init__(self) -> None:
        if not set(self.days) <= set(EVERY_DAY):
            raise InputError(f"The days of shift “{self.name}” must be from 0 (Monday) to 6 (Sunday).")
        object.__setattr__(self, "days", tuple(sorted(set(self.days))))


@dataclass(frozen=True)
class Break:
    """Work pauses from `start` to `end` of every day."""

    start: time
    end: time

    def __post_init__(self) -> None:
        if self.start == self.end:
            raise InputError(f"The break at {self.start:%H:%M} ends when it starts.")


_EARLY, _LATE = Shift("Early", time(6), time(14)), Shift("Late", time(14), time(22))
SHIFT_PRESETS: dict[str, tuple[Shift, ...]] = {
    "Round the clock": (Shift("All day", time(0), time(0), EVERY_DAY),),
    "One shift": (Shift("Day", time(6), time(14)),),
    "Two shifts": (_EARLY, _LATE),
    "Three shifts": (_EARLY, _LATE, Shift("Night", time(22), time(6))),
}


@dataclass(frozen=True)
class Calendar:
    """The plan's start, and the hours of every machine that has none of its own.

    Args:
        start: A local time, without a zone.
        shifts: Round the clock by default.
        breaks: They apply every day.
        holidays: A holiday cancels the shifts that begin on it.
        zone: The plant's time zone, such as "Europe/Berlin". Without one, every day has 24 hours.
    """

    start: datetime
    shifts: tuple[Shift, ...] = SHIFT_PRESETS["Round the clock"]
    breaks: tuple[Break, ...] = ()
    holidays: tuple[date, ...] = ()
    zone: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "shifts", tuple(self.shifts))
        object.__setattr__(self, "breaks", tuple(self.breaks))
        days = {day.date() if isinstance(day, datetime) else day for day in self.holidays}
        object.__setattr__(self, "holidays", tuple(sorted(days)))
        if not isinstance(self.start, datetime):
            raise InputError(f"The plan start {self.start} must be a date with a time of day.")
        if self.start.tzinfo is not None or not 1900 <= self.start.year <= 2999:
            raise InputError(f"The plan start {self.start} must be a local time in the years 1900 to 2999.")
        if not any(_open_spans(shift, self.breaks) for shift in self.shifts if shift.days):
            raise InputError("The calendar has no working time: add a shift with a weekday that the breaks leave open.")

    @property
    def ever_closes(self) -> bool:
        week = 7 * DAY
        return bool(self.holidays) or int(self.worked_by(week)) < week

    def since_start(self, moment: datetime) -> int:
        """Microseconds that really pass from the plan's start to a local time."""
        wall = moment - self.start
        if self.zone:
            zone = ZoneInfo(self.zone)
            wall -= (zone.utcoffset(moment) or timedelta()) - (zone.utcoffset(self.start) or timedelta())
        return wall // MICROSECOND

    def after_start(self, elapsed: int) -> datetime:
        """The inverse of `since_start`. In the hour that comes twice, the second time has `fold` set."""
        if not self.zone:
            return self.start + elapsed * MICROSECOND
        return self.local(self.start.replace(tzinfo=ZoneInfo(self.zone)).astimezone(UTC) + elapsed * MICROSECOND)

    def local(self, moment: datetime) -> datetime:
        """A time with a zone as the plant's own. A plant without a zone is where this PC is."""
        if moment.tzinfo is None:
            return moment
        return moment.astimezone(ZoneInfo(self.zone) if self.zone else None).replace(tzinfo=None)

    def worked(self, moment: datetime) -> int:
        """Microseconds of working time from the plan's start to `moment`; negative before it."""
        return int(self.worked_by((moment - self.start) // MICROSECOND))

    def clock(self, worked: int, *, end: bool = False) -> datetime:
        """When so many microseconds have been worked. At a pause, an `end` lies before it and a start after it."""
        return self.start + int(self.elapsed(worked, end=end)) * MICROSECOND

    def worked_by(self, elapsed: ArrayLike) -> Microseconds:
        """`worked` for arrays of microseconds on the clock since the plan's start."""
        at = np.clip(elapsed, -REACH_DAYS * DAY, REACH_DAYS * DAY).astype(np.int64)
        opens, closes, before = _periods(self, _reach(int(np.abs(at).max(initial=0))))
        index = np.maximum(np.searchsorted(opens, at, side="right") - 1, 0)
        return np.asarray(before[index] + np.clip(at - opens[index], 0, closes[index] - opens[index]))

    def elapsed(self, worked: ArrayLike, *, end: bool = False) -> Microseconds:
        """`clock` for arrays, as microseconds on the clock since the plan's start."""
        at = np.asarray(worked, np.int64)
        days = _reach(0)
        opens, _, before = _periods(self, days)
        while at.size and not (len(before) and before[0] < at.min() and at.max() < before[-1]):
            if days > REACH_DAYS:
                raise InputError(f"The plan reaches more than {REACH_YEARS} years from its start. Check the time unit.")
            days *= 4
            opens, _, before = _periods(self, days)
        index = np.searchsorted(before, at, side="right") - 1
        if end:  # what ends at the plan's start belongs to the plan, not to the shift before it
            index = np.where(at == 0, index, np.searchsorted(before, at, side="left") - 1)
        return np.asarray(opens[index] + at - before[index])

    def open_periods(self, first: int, last: int) -> tuple[Microseconds, Microseconds]:
        """Where each working period that touches `first` to `last` opens and closes, all as in `elapsed`."""
        opens, closes, _ = _periods(self, _reach(min(max(abs(first), abs(last)), REACH_DAYS * DAY)))
        inside = (closes > first) & (opens < last)
        return opens[inside], closes[inside]


@dataclass(frozen=True)
class WorkingHours:
    """One of a plan's named calendars. Its arguments are those of `Calendar`, whose start it shares."""

    shifts: tuple[Shift, ...] = SHIFT_PRESETS["Round the clock"]
    breaks: tuple[Break, ...] = ()
    holidays: tuple[date, ...] = ()

    def __post_init__(self) -> None:
        checked = self.starting(datetime(2000, 1, 1))
        for name in ("shifts", "breaks", "holidays"):
            object.__setattr__(self, name, getattr(checked, name))

    def starting(self, start: datetime) -> Calendar:
        return Calendar(start, self.shifts, self.breaks, self.holidays)


def clock_text(value: date) -> str:
    """ISO text. A time in the second pass through the hour that comes twice ends in B: 2026-10-25T02:30:00B."""
    if isinstance(value, datetime) and value.fold:
        return value.isoformat() + _SECOND_PASS
    return value.isoformat()


def clock_from_text(text: str) -> date:
    """The inverse of `clock_text`. Raises ValueError for any other text, also for a time with an offset."""
    with suppress(ValueError):
        return date.fromisoformat(text)
    moment = datetime.fromisoformat(text.removesuffix(_SECOND_PASS))
    if moment.tzinfo is not None:
        raise ValueError(f"{text} is not a local time")
    return moment.replace(fold=1) if text.endswith(_SECOND_PASS) else moment


def _since_midnight(moment: time) -> int:
    return (datetime.combine(date.min, moment) - datetime.min) // MICROSECOND


def _span(period: Shift | Break) -> tuple[int, int]:
    start, end = _since_midnight(period.start), _since_midnight(period.end)
    return start, end if end > start else end + DAY


def _open_spans(shift: Shift, breaks: tuple[Break, ...]) -> list[tuple[int, int]]:
    """The shift less the breaks, from the midnight before it begins."""
    spans = [_span(shift)]
    for start, end in map(_span, breaks):
        for day in (-DAY, 0, DAY):
            parts = [part for a, b in spans for part in ((a, min(b, start + day)), (max(a, end + day), b))]
            spans = [(a, b) for a, b in parts if a < b]
    return spans


def _reach(microseconds: int) -> int:
    """A number of days that covers so much clock time; few values, so that the tables can be cached."""
    days = 40
    while days < microseconds // DAY + 2:
        days *= 4
    return days


@lru_cache(maxsize=256)
def _periods(calendar: Calendar, days: int) -> tuple[Microseconds, Microseconds, Microseconds]:
    """Working periods around the start: when each opens and closes, and the working time before it."""
    days += 7 * len(calendar.holidays)  # never empty, however long the shutdown
    today = calendar.start.date()
    offsets = np.arange(-days, days + 1, dtype=np.int64)
    offsets = offsets[~np.isin(offsets, [(holiday - today).days for holiday in calendar.holidays])]
    midnights = offsets * DAY - _since_midnight(calendar.start.time())
    weekdays = (offsets + today.weekday()) % 7
    spans = np.concatenate(
        [
            midnights[np.isin(weekdays, shift.days), None] + span
            for shift in calendar.shifts
            for span in _open_spans(shift, calendar.breaks)
        ]
    )
    spans = spans[np.argsort(spans[:, 0])]
    closes = np.maximum.accumulate(spans[:, 1])
    opens = np.maximum(spans[:, 0], np.concatenate([spans[:1, 0], closes[:-1]]))  # shifts may overlap
    opens, closes = opens[opens < closes], closes[opens < closes]
    lengths = closes - opens
    return opens, closes, np.cumsum(lengths) - lengths - np.clip(-opens, 0, lengths).sum()
