"""From ticks and clock times to places on the time axis."""

from dataclasses import dataclass
from datetime import datetime, time
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from math import floor, log10

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.amounts import TIME_DECIMALS, plain
from fsiw_engine.model.calendar import MICROSECOND
from fsiw_engine.model.values import SECONDS_IN, Moment, Unit
from fsiw_engine.timing.hours import ALWAYS, Hours
from fsiw_engine.timing.scale import Scale, clock_scale
from fsiw_engine.timing.timetable import Timetable

Floats = NDArray[np.float64]
MICROSECONDS = 1_000_000
CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600, 43200)  # seconds


@dataclass(frozen=True)
class TimeAxis:
    """A place is a number of seconds, so that it means the same after an edit has changed the length of a tick.

    Args:
        table: Whose ticks are placed.
        folded: Leave out the time in which the whole plant is closed. Otherwise places are seconds on the clock.
        offset: The place of the plan's start, where plans with different starts share one axis.
    """

    table: Timetable
    folded: bool = True
    offset: float = 0

    @property
    def scale(self) -> Scale:
        return self.table.scale

    @cached_property
    def ticks_per_second(self) -> float:
        return self.scale.per_unit / SECONDS_IN[self.scale.unit or "seconds"]

    @cached_property
    def tick_limits(self) -> tuple[int, int]:
        """Ticks outside these are placed at them: the calendars do not reach for ever."""
        return int(self.table.start.min(initial=0)), self.table.makespan

    @cached_property
    def plant_hours(self) -> Hours:
        """When the plant is open, in microseconds on the clock."""
        return self.table.clock_hours()

    @cached_property
    def finish(self) -> float:
        """The place at which all is done."""
        return float(self.place(self.table.makespan, end=True))

    def place(self, ticks: ArrayLike, *, end: bool = False) -> Floats:
        """Where ticks lie. At a pause, an `end` lies before it and a start after it."""
        ticks, plant = np.minimum(np.maximum(ticks, self.tick_limits[0]), self.tick_limits[1]), self.table.plant
        if not self.folded:
            return self.scale.elapsed(ticks, end=end) / MICROSECONDS + self.offset
        return np.asarray((ticks if plant is ALWAYS else plant.worked(ticks)) / self.ticks_per_second + self.offset)

    def ticks(self, places: ArrayLike) -> Floats:
        """The inverse of `place`."""
        seconds = np.asarray(places, np.float64) - self.offset
        if not self.folded and self.scale.calendar:
            return self.scale.calendar.worked_by(seconds * MICROSECONDS) / MICROSECONDS * self.ticks_per_second
        part, whole = np.modf(seconds * self.ticks_per_second)
        return np.asarray(self.table.plant.reached(whole) + part)

    def clock_place(self, elapsed: ArrayLike) -> Floats:
        """The place of so many microseconds on the clock since the plan's start."""
        worked = self.plant_hours.worked(elapsed) if self.folded and self.scale.calendar else np.asarray(elapsed)
        return worked / MICROSECONDS + self.offset

    def elapsed(self, places: ArrayLike, *, end: bool = False) -> Ints:
        """The inverse of `clock_place`."""
        worked = np.rint((np.asarray(places) - self.offset) * MICROSECONDS).astype(np.int64)
        return self.plant_hours.reached(worked, end=end) if self.folded and self.scale.calendar else worked

    def place_from(self, other: Scale, ticks: ArrayLike, *, end: bool = False) -> Floats:
        """`place` for the ticks of another schedule with the same start, such as a preview."""
        return self.clock_place(other.elapsed(ticks, end=end))

    def elapsed_at(self, moment: Moment) -> int:
        """Microseconds on the clock from the plan's start to a moment as the planner may have typed it."""
        return int(self._clock.elapsed(self._clock.ticks(moment)))

    def midnight(self, elapsed: int) -> int:
        """The one before the plan's start, by the clock as it is set at `elapsed`. Round times count from it."""
        calendar = self.scale.calendar
        if calendar is None:
            return 0
        return elapsed - (calendar.after_start(elapsed) - datetime.combine(calendar.start, time())) // MICROSECOND

    def round_times(self, first: int, last: int, step: int) -> list[int]:
        """When the clock shows a multiple of `step`, from `first` to before `last`."""
        changes = self.scale.calendar.changes_between(first, last) if self.scale.calendar else []
        times: list[int] = []
        for since, until in pairwise([first, *(at for at, _ in changes), last]):
            times += range(since + (self.midnight(since) - since) % step, until, step)
        return times

    def moment_at(self, elapsed: int) -> Decimal | datetime:
        """The inverse of `elapsed_at`."""
        if calendar := self.scale.calendar:
            return calendar.after_start(elapsed)
        return plain(round(Decimal(elapsed) / (MICROSECONDS * SECONDS_IN[self.scale.unit or "seconds"]), TIME_DECIMALS))

    @cached_property
    def _clock(self) -> Scale:
        return clock_scale(self.table.plan)


def round_seconds(least: float, unit: Unit | None) -> Decimal:
    """The shortest round length from `least` seconds on: a round number, or a round duration if there is a unit."""
    if unit is None or least < 1:
        return _round_number(least)
    return next((Decimal(step) for step in CLOCK_STEPS if step >= least), None) or 3600 * _round_number(least / 3600)


def _round_number(least: float) -> Decimal:
    power = Decimal(1).scaleb(floor(log10(least)))
    return next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= least)
