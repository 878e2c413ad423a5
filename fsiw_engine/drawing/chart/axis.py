"""From ticks to places on the time axis, and from there to pixels."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import ceil, floor

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PySide6.QtCore import QRectF

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.values import SECONDS_IN
from fsiw_engine.timing.scale import Scale

Floats = NDArray[np.float64]
MICROSECONDS = 1_000_000
_OVERHANG = 40  # pixels; Qt loses shapes with huge coordinates, so all are cut off a little outside the plot


@dataclass(frozen=True)
class TimeAxis:
    """A place is a number of seconds, so that it means the same after an edit has changed the length of a tick.

    They are seconds of working time where closed time is folded away, and else seconds on the clock.
    """

    scale: Scale
    last: int  # no later tick is placed: the calendar does not reach for ever
    folded: bool = True
    offset: float = 0  # the place of the calendar's start, where plans with different starts share one axis

    @property
    def ticks_per_second(self) -> float:
        return self.scale.per_unit / SECONDS_IN[self.scale.unit or "seconds"]

    def place(self, ticks: ArrayLike, *, end: bool = False) -> Floats:
        ticks = np.minimum(np.maximum(ticks, 0), self.last)
        if self.folded or self.scale.calendar is None:
            return np.asarray(ticks / self.ticks_per_second + self.offset)
        return self.scale.calendar.elapsed(self.scale.microseconds(ticks), end=end) / MICROSECONDS + self.offset

    def ticks(self, places: ArrayLike) -> Floats:
        seconds = np.asarray(places, np.float64) - self.offset
        if not self.folded and self.scale.calendar is not None:
            seconds = self.scale.calendar.worked_by(seconds * MICROSECONDS) / MICROSECONDS
        return seconds * self.ticks_per_second

    def open_periods(self, first: float, last: float) -> tuple[Ints, Ints]:
        """The working periods between two places, in microseconds on the clock. Shifts that touch are one."""
        calendar = self.scale.calendar
        assert calendar is not None
        if self.folded:
            ticks = np.clip(self.ticks([first, last]) + np.array([0, 1]), 0, self.last)
            since, until = calendar.elapsed(self.scale.microseconds(ticks)).tolist()
        else:
            since, until = (round((place - self.offset) * MICROSECONDS) for place in (first, last))
        opens, closes = calendar.open_periods(since, until + 1)
        apart = np.flatnonzero(opens[1:] > closes[:-1])
        return np.concatenate([opens[:1], opens[apart + 1]]), np.concatenate([closes[apart], closes[-1:]])

    def clock_place(self, elapsed: Ints) -> Floats:
        """The place of so many microseconds on the clock."""
        if self.folded and self.scale.calendar is not None:
            return self.scale.calendar.worked_by(elapsed) / MICROSECONDS + self.offset
        return elapsed / MICROSECONDS + self.offset


@dataclass(frozen=True)
class Frame:
    """What one picture shows: the places from `first` to `last`, and the rows from `top_row` on."""

    axis: TimeAxis
    plot: QRectF
    first: float
    last: float
    top_row: float
    row_height: float
    row_count: int
    density: float = 1  # device pixels to a pixel

    @cached_property
    def rows(self) -> range:
        bottom = self.top_row + self.plot.height() / self.row_height
        return range(max(floor(self.top_row + 1e-6), 0), min(ceil(bottom - 1e-6), self.row_count))

    @cached_property
    def tick_range(self) -> tuple[int, int]:
        first, last = self.axis.ticks([self.first, self.last])
        return floor(first), ceil(last)

    @property
    def pixels_per_second(self) -> float:
        return self.plot.width() / (self.last - self.first)

    def x_of_place(self, places: ArrayLike) -> Floats:
        x = (np.asarray(places) - self.first) * self.pixels_per_second
        return self.snap(np.minimum(np.maximum(x, -_OVERHANG), self.plot.width() + _OVERHANG) + self.plot.left())

    def x(self, ticks: ArrayLike, *, end: bool = False) -> Floats:
        return self.x_of_place(self.axis.place(ticks, end=end))

    def place_at(self, x: ArrayLike) -> Floats:
        return np.asarray(self.first + (np.asarray(x) - self.plot.left()) / self.pixels_per_second)

    def y(self, rows: ArrayLike) -> Floats:
        """The upper edge of each row."""
        return self.snap(self.plot.top() + (np.asarray(rows) - self.top_row) * self.row_height)

    def row_at(self, y: ArrayLike) -> Floats:
        return np.asarray(self.top_row + (np.asarray(y) - self.plot.top()) / self.row_height)

    @cached_property
    def gutter(self) -> int:
        """The room above a row's bars, where jobs wait for that machine."""
        return 0 if self.row_height < 3 else min(max(round(self.row_height * 0.24), 1), 13)

    def bar_edges(self, rows: ArrayLike, inset: float = 0) -> tuple[Floats, Floats]:
        """The top and bottom of the bars in each row, or of a band that leaves a share of them free on each side."""
        top = self.y(rows) + self.gutter
        bottom = self.y(np.asarray(rows) + 1) - min(self.row_height // 15, 3)
        margin = np.floor((bottom - top) * inset)
        return top + margin, np.maximum(bottom - margin, top + margin + 1 / self.density)

    def wait_edges(self, rows: ArrayLike, lane: Ints | int = 0) -> tuple[Floats, Floats]:
        """The top and bottom of a line in each row's gutter. Lane 0 is the one nearest to the bars."""
        spacious = self.gutter > 2
        bottom = self.y(rows) + self.gutter - 3 * lane - spacious
        return bottom - min(self.gutter, 1 + spacious), bottom

    def boxes(self, rows: ArrayLike, start: ArrayLike, end: ArrayLike, inset: float = 0) -> Floats:
        """Rows of (left, top, right, bottom) for spans of ticks. None is thinner than a device pixel."""
        left = self.x(start)
        right = np.maximum(self.x(end, end=True), left + 1 / self.density)
        top, bottom = self.bar_edges(rows, inset)
        return corners(left, top, right, bottom)

    @cached_property
    def closed(self) -> tuple[Floats, Floats]:
        """The left and right edges of closed time. Folded away, the two are the same."""
        if self.axis.scale.calendar is None:
            return np.empty(0), np.empty(0)
        opens, closes = (self.x_of_place(self.axis.clock_place(at)) for at in self.periods)
        if self.axis.folded:
            return opens[1:], opens[1:]
        left, right = np.append(self.plot.left(), closes), np.append(opens, self.plot.right())
        return left[left < right], right[left < right]

    @cached_property
    def periods(self) -> tuple[Ints, Ints]:
        return self.axis.open_periods(self.first, self.last)

    def snap(self, pixels: ArrayLike) -> Floats:
        return np.asarray(np.rint(np.multiply(pixels, self.density)) / self.density)


def corners(left: ArrayLike, top: ArrayLike, right: ArrayLike, bottom: ArrayLike) -> Floats:
    """Boxes as rows of (left, top, right, bottom); a single number serves for all."""
    boxes = np.empty((np.broadcast(left, top, right, bottom).size, 4))
    boxes[:, 0], boxes[:, 1], boxes[:, 2], boxes[:, 3] = left, top, right, bottom
    return boxes
