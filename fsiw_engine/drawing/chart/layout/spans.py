"""Stretches of one kind of time, arranged so that those in view are found at once."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.drawing.chart.layout.axis import Floats
from fsiw_engine.drawing.chart.layout.frame import Frame
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.timing.timetable import NOBODY

Mask = NDArray[np.bool_]
Indices = NDArray[np.int64]


class Spans:
    """Stretches between places, row by row and from left to right. Those of one row may overlap.

    Args:
        rows, left, right: Of each, in any order.
        jobs, steps: What each belongs to, or NOBODY.
        lanes: By step, the shares of its row's height between which it lies. Without them, each has all of it.
    """

    def __init__(
        self, rows: Ints, left: Floats, right: Floats, jobs: Ints, steps: Ints, lanes: Floats | None = None
    ) -> None:
        self._lanes = lanes
        if ((rows[1:] < rows[:-1]) | (rows[1:] == rows[:-1]) & (left[1:] < left[:-1])).any():
            order = np.lexsort((left, rows))
            rows, left, right, jobs, steps = rows[order], left[order], right[order], jobs[order], steps[order]
        self.rows, self.left, self.right, self.jobs, self.steps = rows, left, right, jobs, steps

    @classmethod
    def by_row(cls, stretches: Iterable[tuple[int, Floats, Floats]]) -> Spans:
        """From (row, left edges, right edges), for time that belongs to no step. Empty stretches are left out."""
        parts = [(np.full(len(left), row), left, right) for row, left, right in stretches]
        rows, left, right = map(np.concatenate, zip((np.empty(0, np.int64),) * 3, *parts, strict=True))
        real = left < right
        nobody = np.full_like(rows[real], NOBODY)
        return cls(rows[real], left[real], right[real], nobody, nobody)

    def __len__(self) -> int:
        return len(self.rows)

    def in_view(self, frame: Frame) -> Indices:
        """The indices of those that the frame shows."""
        low, high = self.rows.searchsorted([frame.rows.start, frame.rows.stop]).tolist()
        seen = (self.right[low:high] >= frame.first) & (self.left[low:high] <= frame.last)
        if not frame.shows[frame.rows.start : frame.rows.stop].all():
            seen &= frame.shows[self.rows[low:high]]
        return np.asarray(np.flatnonzero(seen) + low)

    def within(self, row: int, first: float, last: float) -> Indices:
        """The indices of those in one row that reach in between two places."""
        low, high = self.rows.searchsorted([row, row + 1]).tolist()
        return np.asarray(np.flatnonzero((self.right[low:high] > first) & (self.left[low:high] <= last)) + low)

    def boxes(self, frame: Frame, which: Indices | None = None, inset: float = 0) -> Floats:
        """Of these spans, or of all in view."""
        if not len(self.rows):
            return np.empty((0, 4))
        which = self.in_view(frame) if which is None else which
        lanes = None if self._lanes is None else self._lanes[self.steps[which]]
        return frame.boxes(self.rows[which], self.left[which], self.right[which], inset, lanes)

    def bounds(self, rows: Ints) -> Indices:
        """By [row, 2]: the range of its spans."""
        return np.asarray(self.rows.searchsorted(rows[:, None] + np.arange(2)))
