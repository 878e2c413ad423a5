"""Open time as a list of periods, on any axis of integers."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fsiw_engine.kernels.arrays import NEVER, Ints


@dataclass(frozen=True, eq=False)
class Hours:
    """Sorted periods that neither overlap nor touch. Make them with `of`."""

    opens: Ints
    closes: Ints

    @classmethod
    def of(cls, opens: ArrayLike, closes: ArrayLike) -> Hours:
        """The union of any periods."""
        since, until = np.asarray(opens, np.int64), np.asarray(closes, np.int64)
        since, until = since[since < until], until[since < until]
        order = np.argsort(since, kind="stable")
        since, until = since[order], np.maximum.accumulate(until[order])
        apart = np.flatnonzero(since[1:] > until[:-1])
        return cls(np.concatenate([since[:1], since[apart + 1]]), np.concatenate([until[apart], until[-1:]]))

    @classmethod
    def union(cls, several: Iterable[Hours]) -> Hours:
        opens, closes = zip(*((hours.opens, hours.closes) for hours in several), strict=True)
        return cls.of(np.concatenate(opens), np.concatenate(closes))

    def spans(self) -> list[tuple[int, int]]:
        return list(zip(self.opens.tolist(), self.closes.tolist(), strict=True))

    def inverted(self) -> Hours:
        """The closed time."""
        return Hours.of(np.append(-NEVER, self.closes), np.append(self.opens, NEVER))

    def without(self, other: Hours) -> Hours:
        return Hours.union([self.inverted(), other]).inverted() if len(other.opens) else self

    def between(self, first: int, last: int) -> Hours:
        low, high = np.searchsorted(self.closes, first, "right"), np.searchsorted(self.opens, last, "left")
        return Hours(np.maximum(self.opens[low:high], first), np.minimum(self.closes[low:high], last))

    @cached_property
    def before(self) -> Ints:
        """[period]: the open time from 0 to its opening; negative before 0."""
        lengths = self.closes - self.opens
        return np.asarray(np.cumsum(lengths) - lengths - np.clip(-self.opens, 0, lengths).sum())

    def worked(self, times: ArrayLike) -> Ints:
        """The open time from 0 to each of `times`."""
        at = np.asarray(times, np.int64)
        if self is ALWAYS:
            return at
        if not len(self.opens):
            return np.zeros_like(at)
        period = np.maximum(np.searchsorted(self.opens, at, "right") - 1, 0)
        opens = self.opens[period]
        return np.asarray(self.before[period] + np.maximum(np.minimum(at, self.closes[period]) - opens, 0))

    def reached(self, worked: ArrayLike, *, end: bool = False) -> Ints:
        """The inverse of `worked`. At a pause, an `end` lies before it and a start after it."""
        at = np.asarray(worked, np.int64)
        period = np.searchsorted(self.before, at, "right") - 1
        if end:  # what ends at 0 belongs to the plan, not to the shift before it
            period = np.where(at == 0, period, np.searchsorted(self.before, at, "left") - 1)
        period = np.maximum(period, 0)
        return np.asarray(self.opens[period] + at - self.before[period])


ALWAYS = Hours.of([-NEVER], [NEVER])
NO_TIME = Hours.of([], [])
