"""The one place where a plan's decimals and dates become integers, and back."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from math import gcd

import numpy as np
from numpy.typing import ArrayLike

from fsiw_engine.errors import InputError
from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.model.amounts import COST_DECIMALS, TIME_DECIMALS, plain
from fsiw_engine.model.calendar import DAY, OUT_OF_REACH, REACH_DAYS, REACH_YEARS, Calendar
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import SECONDS_IN, Moment, Unit

PER_MILLIONTH = 9  # makes a second a whole number of fine ticks, also where the unit is the hour
FINE = PER_MILLIONTH * 10**TIME_DECIMALS  # the finest ticks in a unit
TOO_LARGE = (
    "The times and costs are too large, or have too many decimals, to be added up exactly. "
    "Round them to fewer decimals or use a larger time unit."
)


@dataclass(frozen=True)
class Scale:
    """What a tick means. Ticks count the open time of `calendar`, which may be one that never closes."""

    per_unit: int
    unit: Unit | None
    calendar: Calendar | None
    of_numbers: Calendar | None = None  # only where ticks run with the clock: bare numbers are its working time

    def units(self, ticks: int | np.integer) -> Decimal:
        whole, part = divmod(int(ticks), self.per_unit)
        return plain(Decimal(int(ticks)) / self.per_unit) if part else Decimal(whole)

    def ticks(self, moment: Moment, what: str = "The time", *, end_of_day: bool = False) -> int:
        """The tick of a moment. `what` names it in an error, and `end_of_day` is for due dates."""
        if not isinstance(moment, date) and self.of_numbers:
            moment = self.of_numbers.clock(round(moment * self._unit_length), end=end_of_day)
        if not isinstance(moment, date):
            return round(moment * self.per_unit)
        if self.calendar is None:
            raise InputError(f"{what} is a clock time, but the plan has no calendar. Give the plan a start.")
        if not isinstance(moment, datetime):
            moment = datetime.combine(min(moment, date(9999, 1, 1)), time()) + timedelta(days=end_of_day)
        if (self.calendar.start - moment).days > REACH_DAYS:
            raise InputError(f"{what} is more than {REACH_YEARS} years before the plan's start.")
        if (moment - self.calendar.start).days >= REACH_DAYS and not end_of_day:  # so late a due date is never missed
            raise InputError(f"{what}, {moment:%Y-%m-%d}, is more than {REACH_YEARS} years after the plan's start.")
        elapsed = min(self.calendar.since_start(moment), REACH_DAYS * DAY)
        worked = elapsed if self.of_numbers else int(self.calendar.worked_by(elapsed))
        return (2 * worked * self.per_unit + self._unit_length) // (2 * self._unit_length)

    def column(self, moments: list[tuple[str, Moment | None]], what: str, absent: int = 0) -> Ints:
        """`ticks` for (name, moment) pairs; `what` has a place for the name. Due dates have NEVER for `absent`."""
        due = absent == NEVER
        return np.array(
            [absent if at is None else self.ticks(at, what.format(name), end_of_day=due) for name, at in moments],
            np.int64,
        )

    def moment(self, ticks: int | np.integer, *, end: bool = False) -> Decimal | datetime:
        """The clock time where there is a calendar, else the number. At a pause, an `end` lies before it."""
        if self.calendar is None:
            return self.units(ticks)
        if self.of_numbers:  # these ticks run with the clock
            if abs(elapsed := int(self.microseconds(ticks))) > REACH_DAYS * DAY:
                raise InputError(OUT_OF_REACH)
            return self.calendar.after_start(elapsed)
        return self.calendar.clock(int(self.microseconds(ticks)), end=end)

    def moments(self, ticks: Ints, *, end: bool = False) -> list[Decimal | datetime]:
        """`moment` for many at once."""
        if self.calendar is None:
            return list(map(Decimal if self.per_unit == 1 else self.units, ticks.tolist()))
        return [*self.calendar.each_after_start(self.elapsed(ticks, end=end).tolist())]

    def microseconds(self, ticks: ArrayLike) -> Ints:
        """Working time as the calendar counts it."""
        whole, part = np.divmod(np.asarray(ticks, np.int64), self.per_unit)
        whole = np.clip(whole, -NEVER // self._unit_length, NEVER // self._unit_length)
        return np.asarray(whole * self._unit_length + (part * self._unit_length + self.per_unit // 2) // self.per_unit)

    def elapsed(self, ticks: ArrayLike, *, end: bool = False) -> Ints:
        """Microseconds on the clock since the plan's start. Without a unit, a number counts as seconds."""
        worked = self.microseconds(ticks)
        return worked if self.calendar is None or self.of_numbers else self.calendar.elapsed(worked, end=end)

    def from_millionths(self, lengths: Ints) -> Ints:
        """Lengths of the plan that the tick was chosen to fit."""
        return np.asarray(lengths * PER_MILLIONTH // (FINE // self.per_unit))

    def from_microseconds(self, worked: ArrayLike) -> Ints:
        """The inverse of `microseconds`, to the nearest tick."""
        whole, part = np.divmod(np.asarray(worked, np.int64), self._unit_length)
        return np.asarray(whole * self.per_unit + (part * self.per_unit + self._unit_length // 2) // self._unit_length)

    @property
    def _unit_length(self) -> int:
        return SECONDS_IN[self.unit or "seconds"] * 1_000_000


def whole_weights(costs: list[Decimal]) -> tuple[Ints, Decimal]:
    """The smallest whole numbers in the ratio of the costs, and the cost that 1 stands for."""
    weights = [int(cost.scaleb(COST_DECIMALS)) for cost in costs]
    common = gcd(*weights) or 1
    return np.array(weights, np.int64) // common, Decimal(common).scaleb(-COST_DECIMALS)


def clock_scale(plan: Plan) -> Scale:
    """The finest ticks that run with the clock."""
    return Scale(
        FINE, plan.unit, plan.calendar and Calendar(plan.calendar.start, zone=plan.calendar.zone), plan.calendar
    )


def exact_scale(plan: Plan) -> Scale:
    """The finest scale, in which any time that a plan can hold is a whole number of ticks."""
    return Scale(FINE, plan.unit, plan.calendar)
