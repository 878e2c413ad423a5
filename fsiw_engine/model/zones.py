"""Time zones: their names, and the map between what a clock shows and the time that really passes.

An *instant* is UTC and a *reading* is what the local clock shows, both in microseconds since 1970.
"""

import warnings
from bisect import bisect_left, bisect_right
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from difflib import get_close_matches
from functools import cache, lru_cache
from importlib.resources import files
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.errors import InputError

MICROSECOND = timedelta(microseconds=1)
SECOND = 1_000_000
DAY = 86_400 * SECOND
NO_ZONE = "none"  # as it is typed

Microseconds = NDArray[np.int64]

_EPOCH = datetime(1970, 1, 1)
_YEAR = 365 * DAY
_FIRST_YEAR, _LAST_YEAR = -1968, 8030  # counted from 1970; all that a datetime can hold
_FOREVER = 1 << 62


@cache
def zone_names() -> frozenset[str]:
    """Those of the database that comes with FSIW, so that a plan that opens on one PC opens on all."""
    return frozenset((files("tzdata") / "zones").read_text(encoding="ascii").split())


def check_zone(name: str) -> None:
    if name and name not in zone_names():
        near = get_close_matches(str(name), zone_names(), n=1, cutoff=0.8)
        advice = f"Did you mean {near[0]}?" if near else "Write it like Europe/Berlin or America/Chicago."
        raise InputError(f"“{name}” is not a time zone. {advice}")


def zone_named(text: str) -> str:
    """The zone that was typed, in any case or by its city alone; "" for none."""
    wanted = text.strip().replace(" ", "_").lower()
    if wanted in ("", NO_ZONE):
        return ""
    found = [name for name in zone_names() if name.lower() == wanted]
    found = found or [name for name in zone_names() if name.lower().endswith(f"/{wanted}")]
    name = found[0] if len(found) == 1 else text
    check_zone(name)
    return name


def pc_zone() -> str:
    """This PC's zone, or the one that TZ names; "" if it has no name that other PCs would know."""
    import tzlocal  # only a new plan needs it

    warnings.filterwarnings("ignore", module="tzlocal")  # its remarks on the PC's set-up are not for a planner
    try:
        name = tzlocal.reload_localzone().key
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return ""
    return name if name in zone_names() else ""


def local_time(moment: datetime, zone: str) -> datetime:
    """What the clock shows in `zone`, or else on this PC. A time without a zone is local already."""
    if moment.tzinfo is not None:
        with suppress(OverflowError, OSError):  # at the ends of time, where an hour makes no difference
            moment = moment.astimezone(ZoneInfo(zone) if zone else None)
    return moment.replace(tzinfo=None)


def reading_of(moment: datetime) -> int:
    return (moment - _EPOCH) // MICROSECOND


class Offsets(NamedTuple):
    """The stretches of time in which a zone's clock runs steadily.

    A reading that the clock skips stands for the instant of the jump, so a later one is never an earlier instant.
    """

    begins: list[int]  # [stretch]: an instant
    offset: list[int]  # [stretch]: reading less instant
    new_from: list[int]  # [stretch]: the reading at which the stretch before ended
    shown_from: list[int]  # [stretch]: the same, or the earlier reading to which the clock was put back

    def instant(self, reading: int, fold: int) -> int:
        stretch = bisect_right(self.shown_from if fold else self.new_from, reading) - 1
        return max(reading - self.offset[stretch], self.begins[stretch])

    def instants(self, readings: Microseconds) -> Microseconds:
        """`instant` for an array. A reading that comes twice is its first."""
        stretch = np.searchsorted(self.new_from, readings, side="right") - 1
        return np.asarray(np.maximum(readings - np.take(self.offset, stretch), np.take(self.begins, stretch)))

    def clock(self, instant: int) -> datetime:
        stretch = bisect_right(self.begins, instant) - 1
        reading = instant + self.offset[stretch]
        moment = _EPOCH + reading * MICROSECOND
        return moment.replace(fold=1) if reading < self.new_from[stretch] else moment

    def is_steady(self, first: int, last: int) -> bool:
        """Whether the clock neither jumps nor repeats itself from one instant to the other."""
        stretch = bisect_right(self.begins, last) - 1
        return first >= self.begins[stretch] and first + self.offset[stretch] >= self.new_from[stretch]

    def changes(self) -> list[tuple[int, int]]:
        """The instant of each, and by how much the clock jumps forward."""
        jumps = (after - before for before, after in pairwise(self.offset))
        return list(zip(self.begins[1:], jumps, strict=True))


def offsets_between(zone: str, first: int, last: int) -> Offsets:
    """Enough of a zone's history for these instants or readings, and all between."""
    return _offsets(zone, (first - DAY) // _YEAR, (last + DAY) // _YEAR)


@lru_cache(maxsize=1024)
def _offsets(zone: str, first_year: int, last_year: int) -> Offsets:
    first_year, last_year = (min(max(year, _FIRST_YEAR), _LAST_YEAR) for year in (first_year, last_year))
    table = Offsets([-_FOREVER], [_offset_at(zone, first_year * _YEAR)], [-_FOREVER], [-_FOREVER])
    for year in range(first_year, last_year + 1):
        for instant in _changes_in(zone, year):
            before, after = table.offset[-1], _offset_at(zone, instant)
            table.begins.append(instant)
            table.offset.append(after)
            table.new_from.append(instant + before)
            table.shown_from.append(instant + min(before, after))
    return table


@lru_cache(maxsize=4096)
def _changes_in(zone: str, year: int) -> tuple[int, ...]:
    """zoneinfo doesn't list them, so they are searched for. No two lie within a day."""
    days = [(day, _offset_at(zone, day)) for day in range(year * _YEAR, (year + 1) * _YEAR + 1, DAY)]
    return tuple(_change_on(zone, day, after) for (day, before), (_, after) in pairwise(days) if before != after)


def _change_on(zone: str, day: int, new_offset: int) -> int:
    seconds = range(day, day + DAY + 1, SECOND)
    return seconds[bisect_left(seconds, True, key=lambda instant: _offset_at(zone, instant) == new_offset)]


def _offset_at(zone: str, instant: int) -> int:
    if not zone:
        return 0
    offset = (_EPOCH + instant * MICROSECOND).replace(tzinfo=UTC).astimezone(ZoneInfo(zone)).utcoffset()
    return (offset or timedelta()) // MICROSECOND
