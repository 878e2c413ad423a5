"""From ticks and clock times to places on the time axis."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.values import SECONDS_IN
from fsiw_engine.timing.hours import ALWAYS, Hours
from fsiw_engine.timing.scale import Scale
from fsiw_engine.timing.timetable import Timetable

Floats = NDArray[np.float64]
MICROSECONDS = 1_000_000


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
