"""Weekdays, working hours and departures as text: “Mon-Fri 06-14, 14-22”, “24h”, “Tue, Thu 14:00”."""

import re
from collections.abc import Iterable, Sequence
from datetime import time
from itertools import groupby

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.dates import fold, weekday_named
from fsiw_engine.model.calendar import EVERY_DAY, SHIFT_PRESETS, WEEKDAYS, Shift
from fsiw_engine.model.language import DAY_NAMES
from fsiw_engine.model.stations import Departure

_CLOCK = r"(\d\d?)(?:[:.](\d\d)(?::(\d\d))?)?"
_SPAN = re.compile(rf"{_CLOCK} ?[-–] ?{_CLOCK}(?: ?(?:h|uhr)\b)?")
_ALL_DAY = re.compile(r"24 ?(?:h\b|/ ?(?P<days>[567]))")
_TIME_OF_DAY = re.compile(r"(\d\d?):(\d\d)(?::(\d\d))?")
_PARTS = re.compile(r"[;\n]|(?<=\d)(?: ?[,+]| and )")
_LONGEST = 2000


def parse_days(text: str) -> tuple[int, ...] | None:
    """Empty for an empty text, and None for one that has anything but days."""
    days: set[int] = set()
    for item in re.findall(r"[^\s,+&/.:]+", re.sub(r"\.? ?[-–] ?", "-", fold(text))):
        ends = [day for name in item.split("-") if (day := weekday_named(name)) is not None]
        if len(ends) == item.count("-") + 1 <= 2:
            days.update((ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1))
        elif item not in ("and", "und"):
            return None
    return tuple(sorted(days))


def parse_hours(text: str) -> tuple[Shift, ...] | None:
    """A span has the days beside it, or those of the span before, or none. None unless it is all days and spans."""
    folded, shifts = fold(text[:_LONGEST]).strip(), list[Shift]()
    if match := _ALL_DAY.fullmatch(folded):
        all_day = SHIFT_PRESETS["Round the clock"][0]
        return (Shift(all_day.name, time(0), time(0), EVERY_DAY[: int(match["days"] or 7)]),)
    for part in filter(str.strip, _PARTS.split(_ALL_DAY.sub("0-24", folded))):
        spans = [(_clock(found[:3]), _clock(found[3:])) for found in _SPAN.findall(part)]
        if not spans or (days := parse_days(_SPAN.sub(" ", part))) is None:
            return None
        for start, end in spans:
            if start is None or end is None:
                return None
            shifts.append(Shift(f"Shift {len(shifts) + 1}", start, end, days or (shifts[-1].days if shifts else ())))
    return tuple(shifts) or None


def parse_departures(text: str) -> tuple[Departure, ...] | None:
    """Without days, a lorry goes from Monday to Friday. None unless it is all days and times of day."""
    departures: list[Departure] = []
    for part in filter(str.strip, _PARTS.split(text[:_LONGEST])):
        times = [_clock(found) for found in _TIME_OF_DAY.findall(part)]
        if not times or None in times or (days := parse_days(_TIME_OF_DAY.sub(" ", part))) is None:
            return None
        days = days or (departures[-1].days if departures else WEEKDAYS)
        departures += [Departure(at, days) for at in times if at is not None]
    return tuple(departures) or None


def typed_departures(text: str) -> tuple[Departure, ...]:
    """None for an empty text."""
    if (departures := parse_departures(text)) is None and text.strip():
        raise InputError(f"“{text}” is not days and a time of day. Write it like Tue, Thu 14:00.")
    return departures or ()


def departures_in(note: str) -> tuple[Departure, ...]:
    """What the weekdays and the times of day in a remark would be."""
    words = re.findall(r"\d\d?:\d\d|[^\W\d_]{3,}(?:-[^\W\d_]{3,})?", note[:_LONGEST])
    return parse_departures(" ".join(word for word in words if ":" in word or parse_days(word))) or ()


def say_hours(shifts: Iterable[Shift]) -> str:
    return "; ".join(f"{say_days(shift.days)} {say_span(shift.start, shift.end)}".strip() for shift in shifts)


def say_span(start: time, end: time) -> str:
    return f"{_say_clock(start)}-{_say_clock(end)}"


def say_departures(departures: Iterable[Departure]) -> str:
    return "; ".join(f"{say_days(lorry.days)} {_say_clock(lorry.time)}" for lorry in departures)


def say_days(days: Sequence[int]) -> str:
    runs = ([DAY_NAMES[day] for _, day in run] for _, run in groupby(enumerate(days), lambda at: at[1] - at[0]))
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else run[0] for run in runs)


def _say_clock(at: time) -> str:
    return at.isoformat("seconds" if at.second else "minutes")


def _clock(digits: Sequence[str]) -> time | None:
    hour, minute, second = (int(part or 0) for part in digits)
    return time(hour % 24, minute, second) if (hour, minute) <= (24, 0) and max(minute, second) < 60 else None
