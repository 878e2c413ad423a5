"""When the line works, and the map between the wall clock and working time.

All clock times are naive local times, so a shift keeps its hours on the days when the clocks change. Time “on the
clock since the plan's start” is that which really passes; only `Calendar` converts between the two.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fsiw_engine.errors import InputError, LimitError
from fsiw_engine.model.zones import DAY as DAY
from fsiw_engine.model.zones import MICROSECOND as MICROSECOND
from fsiw_engine.model.zones import Microseconds, check_zone, local_time, offsets_between, reading_of

REACH_YEARS = 100
REACH_DAYS = REACH_YEARS * 366
OUT_OF_REACH = f"The plan reaches more than {REACH_YEARS} years from its start. Check the time unit."
WEEKDAYS = (0, 1, 2, 3, 4)
EVERY_DAY = (0, 1, 2, 3, 4, 5, 6)
SECOND_PASS = "B"  # the hour that comes twice is known as 2A and 2B
_DAY = timedelta(days=1)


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


@dataclass(frozen=True, eq=False)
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
            raise LimitError(f"The plan start {self.start} must be a local time in the years 1900 to 2999.")
        check_zone(self.zone)
        if not any(_open_spans(shift, self.breaks) for shift in self.shifts if shift.days):
            raise InputError("The calendar has no working time: add a shift with a weekday that the breaks leave open.")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Calendar) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    @property
    def _identity(self) -> tuple[object, ...]:
        """Two times that differ only in `fold` compare equal, but are an hour apart."""
        return self.start, self.start.fold, self.shifts, self.breaks, self.holidays, self.zone

    @cached_property
    def _origin(self) -> int:
        return self._instant(self.start)

    def _instant(self, moment: datetime) -> int:
        reading = reading_of(moment)
        return offsets_between(self.zone, reading, reading).instant(reading, moment.fold)

    @cached_property
    def ever_closes(self) -> bool:
        if self.zone:  # the clocks may skip the one break of the first week
            return replace(self, zone="").ever_closes
        week = 7 * DAY
        return bool(self.holidays) or int(self.worked_by(week)) < week

    def since_start(self, moment: datetime) -> int:
        """Microseconds that really pass from the plan's start to a local time. One that is skipped is the jump's."""
        wall = (moment - self.start) // MICROSECOND
        shift = _shift_on(self.zone, self.start, self.start.fold, wall // DAY) if self.zone else 0
        return self._instant(moment) - self._origin if shift is None else wall + shift

    def after_start(self, elapsed: int) -> datetime:
        """The inverse of `since_start`. In the hour that comes twice, the second time has `fold` set."""
        return self.each_after_start([elapsed])[0]

    def each_after_start(self, elapsed: list[int]) -> list[datetime]:
        """`after_start` for many at once."""
        if not (self.zone and elapsed):
            return [self.start + count * MICROSECOND for count in elapsed]
        origin = self._origin
        first, last = origin + min(elapsed), origin + max(elapsed)
        offsets = offsets_between(self.zone, first, last)
        if offsets.is_steady(first, last):  # nearly always, and much faster
            zero = offsets.clock(first) - (first - origin) * MICROSECOND
            return [zero + count * MICROSECOND for count in elapsed]
        return [offsets.clock(origin + count) for count in elapsed]

    def between(self, first: datetime, second: datetime) -> timedelta:
        """The time that really passes from one local time to another."""
        return (self.since_start(second) - self.since_start(first)) * MICROSECOND

    def later(self, moment: datetime, span: timedelta) -> datetime:
        """What the clock shows when so much time has really passed."""
        return self.after_start(self.since_start(moment) + span // MICROSECOND)

    def local(self, moment: datetime) -> datetime:
        """A time with a zone as the plant's own. A plant without a zone is where this PC is."""
        return local_time(moment, self.zone)

    def after_midnight(self, shown: Microseconds) -> Microseconds:
        """`since_start` for arrays of what the clock shows, counted from the midnight before the plan's start."""
        readings = shown + reading_of(datetime.combine(self.start, time()))
        if self.zone and readings.size:
            readings = offsets_between(self.zone, int(readings.min()), int(readings.max())).instants(readings)
        return readings - self._origin

    def changes_between(self, first: int, last: int) -> list[tuple[int, int]]:
        """When the clocks change from `first` to before `last`, and how far forward; all as in `since_start`."""
        origin = self._origin
        changes = offsets_between(self.zone, origin + first, origin + last).changes()
        return [(instant - origin, jump) for instant, jump in changes if first <= instant - origin < last]

    def worked(self, moment: datetime) -> int:
        """Microseconds of working time from the plan's start to `moment`; negative before it."""
        return int(self.worked_by(self.since_start(moment)))

    def clock(self, worked: int, *, end: bool = False) -> datetime:
        """When so many microseconds have been worked. At a pause, an `end` lies before it and a start after it."""
        return self.after_start(int(self.elapsed(worked, end=end)))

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
                raise InputError(OUT_OF_REACH)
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
    """One of a plan's named calendars. Its arguments are those of `Calendar`, whose start and zone it shares."""

    shifts: tuple[Shift, ...] = SHIFT_PRESETS["Round the clock"]
    breaks: tuple[Break, ...] = ()
    holidays: tuple[date, ...] = ()

    def __post_init__(self) -> None:
        checked = self.starting(datetime(2000, 1, 1))
        for name in ("shifts", "breaks", "holidays"):
            object.__setattr__(self, name, getattr(checked, name))

    def starting(self, start: datetime, zone: str = "") -> Calendar:
        return Calendar(start, self.shifts, self.breaks, self.holidays, zone)


def deadline(due: date) -> datetime:
    """A bare date is due at the end of that day."""
    if isinstance(due, datetime):
        return due
    return datetime.combine(due + timedelta(days=1), time()) if due < date.max else datetime.max


def clock_text(value: date) -> str:
    """ISO text. A time in the second pass through the hour that comes twice ends in B: 2026-10-25T02:30:00B."""
    if isinstance(value, datetime) and value.fold:
        return value.isoformat() + SECOND_PASS
    return value.isoformat()


def clock_from_text(text: str) -> date:
    """The inverse of `clock_text`. Raises ValueError for any other text, also for a time with an offset."""
    if ":" not in text:
        with suppress(ValueError):
            return date.fromisoformat(text)
    moment = datetime.fromisoformat(text.removesuffix(SECOND_PASS))
    if moment.tzinfo is not None:
        raise ValueError(f"{text} is not a local time")
    return moment.replace(fold=1) if text.endswith(SECOND_PASS) else moment


@lru_cache(maxsize=4096)
def _shift_on(zone: str, start: datetime, fold: int, day: int) -> int | None:
    """What the clocks' changes add to the wall-clock time from `start` to so many days later; None near a change."""
    origin = reading_of(start)
    since, until = origin + (day - 1) * DAY, origin + (day + 2) * DAY
    shifts = [offsets_between(zone, at, at).instant(at, fold) - at for at in (origin, since, until)]
    return shifts[1] - shifts[0] if shifts[1] == shifts[2] else None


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
    midnights = offsets * DAY
    weekdays = (offsets + today.weekday()) % 7
    spans = np.concatenate(
        [
            midnights[np.isin(weekdays, shift.days), None] + span
            for shift in calendar.shifts
            for span in _open_spans(shift, calendar.breaks)
        ]
    )
    spans = calendar.after_midnight(spans[np.argsort(spans[:, 0])])
    closes = np.maximum.accumulate(spans[:, 1])
    opens = np.maximum(spans[:, 0], np.concatenate([spans[:1, 0], closes[:-1]]))  # shifts may overlap
    opens, closes = opens[opens < closes], closes[opens < closes]
    lengths = closes - opens
    return opens, closes, np.cumsum(lengths) - lengths - np.clip(-opens, 0, lengths).sum()


class ShiftOnDay(NamedTuple):
    """One shift on one day. The time between two shifts, in which only overtime is worked, counts as one."""

    start: datetime
    end: datetime
    name: str


def shift_at(calendar: Calendar, moment: datetime) -> ShiftOnDay:
    """Of shifts that overlap, the one that began last."""
    midnight = datetime.combine(moment.date(), time())
    near = _shifts_on(calendar, moment.date() - _DAY) + _shifts_on(calendar, moment.date())
    if current := [shift for shift in near if shift.start <= moment < shift.end]:
        return max(current)
    since = max([midnight, *(shift.end for shift in near if shift.end <= moment)])
    return ShiftOnDay(since, min([midnight + _DAY, *(s.start for s in near if s.start > moment)]), "Overtime")


@lru_cache(maxsize=4096)
def _shifts_on(calendar: Calendar, day: date) -> tuple[ShiftOnDay, ...]:
    return tuple(
        ShiftOnDay(
            datetime.combine(day, shift.start),
            datetime.combine(day + _DAY * (shift.end <= shift.start), shift.end),
            shift.name,
        )
        for shift in calendar.shifts
        if day.weekday() in shift.days and day not in calendar.holidays
    )
