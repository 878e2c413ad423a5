"""From places and rows to pixels."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from math import ceil, floor

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PySide6.QtCore import QRectF

from fsiw_engine.drawing.chart.layout.axis import MICROSECONDS, Floats, TimeAxis, round_seconds
from fsiw_engine.timing.hours import Hours

_OVERHANG = 40  # pixels; Qt loses shapes with huge coordinates, so all are cut off a little outside the plot
_THINNEST_BAND = 2  # pixels
_AIM = 4  # pixels
_ROUNDING = 1e-6
LANE = 3  # pixels from one line in a gutter to the next


@dataclass(frozen=True, eq=False)
class Frame:
    """What one picture shows.

    Args:
        axis, plot: The time axis, and the pixels that the bars have.
        first, last: The places at the plot's edges.
        top: The depth at its upper edge. Depth counts in rows of full height.
        row_height: The pixels of such a row.
        depths: Of each row's upper edge, and of the last one's lower edge. A folded station's rows share one height,
            a row with lanes has several, and a hidden one has none.
        density: Device pixels to a pixel.
        crews_height: The pixels that the crews' rows take below the plot.
    """

    axis: TimeAxis
    plot: QRectF
    first: float
    last: float
    top: float
    row_height: float
    depths: Floats
    density: float = 1
    crews_height: float = 0

    @property
    def foot(self) -> float:
        """Where the room for the legend begins."""
        return self.plot.bottom() + self.crews_height

    @cached_property
    def rows(self) -> range:
        """Those in view."""
        first, last = self.row_at([self.plot.top(), self.plot.bottom()]).tolist()
        return range(max(floor(first + _ROUNDING), 0), min(ceil(last - _ROUNDING), len(self.depths) - 1))

    @cached_property
    def shows(self) -> NDArray[np.bool_]:
        """[row]: whether it is in view, and not hidden."""
        shown = np.diff(self.depths) > 0
        shown[: self.rows.start] = shown[self.rows.stop :] = False
        return shown

    @cached_property
    def pixels_per_second(self) -> float:
        return self.plot.width() / (self.last - self.first)

    def x_of_place(self, places: ArrayLike) -> Floats:
        x = (np.asarray(places) - self.first) * self.pixels_per_second
        return self.snap(np.minimum(np.maximum(x, -_OVERHANG), self.plot.width() + _OVERHANG) + self.plot.left())

    def x(self, ticks: ArrayLike, *, end: bool = False) -> Floats:
        return self.x_of_place(self.axis.place(ticks, end=end))

    def place_at(self, x: ArrayLike) -> Floats:
        return np.asarray(self.first + (np.asarray(x) - self.plot.left()) / self.pixels_per_second)

    def round_moment(self, place: float, *, end: bool = False) -> Decimal | datetime:
        """The moment near a place that is as round as a hand can aim at this zoom. It is never before the start."""
        axis, least = self.axis, _AIM / self.pixels_per_second
        step = max(
            int(round_seconds(max(least, 1) if axis.scale.calendar else least, axis.scale.unit) * MICROSECONDS), 1
        )
        elapsed = int(axis.elapsed(place, end=end))
        midnight = axis.midnight(max(elapsed, 0))
        return axis.moment_at(max(round((elapsed - midnight) / step) * step + midnight, 0))

    def y(self, rows: ArrayLike) -> Floats:
        """The upper edge of each row. Where every row has the full height, they may be fractions."""
        depth = np.asarray(rows) if self._is_even else self.depths[np.asarray(rows, np.int64)]
        return self.snap(self.plot.top() + (depth - self.top) * self.row_height)

    def depth_at(self, y: ArrayLike) -> Floats:
        return np.asarray(self.top + (np.asarray(y) - self.plot.top()) / self.row_height)

    def row_at(self, y: ArrayLike) -> Floats:
        """With the fraction of the row that lies above `y`."""
        depth = self.depth_at(y)
        return depth if self._is_even else np.asarray(np.interp(depth, self.depths, np.arange(len(self.depths))))

    @cached_property
    def gutter(self) -> int:
        """The room above a row's bars, where jobs wait for that machine. A folded station has one for all rows."""
        return 0 if self.row_height < 3 else min(max(round(self.row_height * 0.24), 1), 13)

    def bar_edges(self, rows: ArrayLike, inset: float = 0) -> tuple[Floats, Floats]:
        """The top and bottom of the bars in each row, or of a band that leaves a share of them free on each side."""
        top, bottom = (edges[np.asarray(rows, np.int64)] for edges in self._bar_edges)
        if not inset:
            return top, bottom
        margin = np.floor(np.minimum((bottom - top) * inset, (bottom - top - _THINNEST_BAND) / 2).clip(0))
        return top + margin, np.maximum(bottom - margin, top + margin + 1 / self.density)

    def wait_edges(self, rows: ArrayLike, lane: ArrayLike = 0) -> tuple[Floats, Floats]:
        """The top and bottom of a line in each row's gutter. Lane 0 is the one nearest to the bars."""
        spacious = self.gutter > 2
        bottom = self._full_row_tops[np.asarray(rows, np.int64)] + (self.gutter - spacious) - np.multiply(LANE, lane)
        return bottom - min(self.gutter, 1 + spacious), bottom

    def lane_edges(self, rows: ArrayLike, lanes: Floats | None, inset: float = 0) -> tuple[Floats, Floats]:
        """`bar_edges` between two shares of each row, less a pixel that parts it from the next lane."""
        top, bottom = self.bar_edges(rows, inset)
        if lanes is None:
            return top, bottom
        upper, lower = (self.snap(top + (bottom - top) * lanes[..., side]) for side in (0, 1))
        return upper, np.maximum(lower - ((lower < bottom) & (lower - upper > 2)), upper + 1 / self.density)

    def boxes(
        self, rows: ArrayLike, left: ArrayLike, right: ArrayLike, inset: float = 0, lanes: Floats | None = None
    ) -> Floats:
        """Rows of (left, top, right, bottom) between places. None is thinner than a device pixel."""
        x, (top, bottom) = self.x_of_place(left), self.lane_edges(rows, lanes, inset)
        return corners(x, top, np.maximum(self.x_of_place(right), x + 1 / self.density), bottom)

    @cached_property
    def closed(self) -> tuple[Floats, Floats]:
        """The left and right edges of the time in which the whole plant is closed. Folded, the two are the same."""
        if self.axis.scale.calendar is None:
            return np.empty(0), np.empty(0)
        opens, closes = (self.x_of_place(self.axis.clock_place(at)) for at in (self.periods.opens, self.periods.closes))
        if self.axis.folded:
            return opens[1:], opens[1:]
        left, right = np.append(self.plot.left(), closes), np.append(opens, self.plot.right())
        return left[left < right], right[left < right]

    @cached_property
    def clock_range(self) -> tuple[int, int]:
        """What is in view, in microseconds on the clock."""
        finish = self.axis.finish if self.axis.folded else self.last  # past it, the plant's hours may be unknown
        since, until = self.axis.elapsed([self.first, max(min(self.last, finish), self.first)]).tolist()
        return since, until

    @cached_property
    def periods(self) -> Hours:
        """The plant's open periods that reach into view, uncut, in microseconds on the clock."""
        hours, (since, until) = self.axis.plant_hours, self.clock_range
        in_view = slice(hours.closes.searchsorted(since, "right"), hours.opens.searchsorted(until, "right"))
        return Hours(hours.opens[in_view], hours.closes[in_view])

    def snap(self, pixels: ArrayLike) -> Floats:
        """To the nearest device pixel."""
        return np.asarray(np.rint(pixels if self.density == 1 else np.multiply(pixels, self.density)) / self.density)

    @cached_property
    def _is_even(self) -> bool:
        return bool((np.diff(self.depths) == 1).all())

    @cached_property
    def _full_row_tops(self) -> Floats:
        return self.snap(self.plot.top() + (np.floor(self.depths[:-1]) - self.top) * self.row_height)

    @cached_property
    def _bar_edges(self) -> tuple[Floats, Floats]:
        whole, top = np.floor(self.depths[:-1]), self._full_row_tops + self.gutter
        below = np.ceil(self.depths[1:])
        bottom = self.snap(self.plot.top() + (below - self.top) * self.row_height) - min(self.row_height // 15, 3)
        if not self._is_even:
            shares = ((at - whole) / np.maximum(below - whole, 1) for at in (self.depths[:-1], self.depths[1:]))
            top, bottom = (self.snap(top + (bottom - top) * share) for share in shares)
            bottom -= (self.depths[1:] < below) & (bottom - top > 3)
        return top, np.maximum(bottom, top + 1 / self.density)


def corners(left: ArrayLike, top: ArrayLike, right: ArrayLike, bottom: ArrayLike) -> Floats:
    """Boxes as rows of (left, top, right, bottom); a single number serves for all."""
    boxes = np.empty((np.broadcast(left, top, right, bottom).size, 4))
    boxes[:, 0], boxes[:, 1], boxes[:, 2], boxes[:, 3] = left, top, right, bottom
    return boxes
