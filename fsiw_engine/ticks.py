"""The one place where a Plan's decimals and dates become integers of working time, and back."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from math import ceil, gcd

import numpy as np
from numpy.typing import ArrayLike

from fsiw_engine.amounts import COST_DECIMALS, LONGEST_TIME, TIME_DECIMALS, plain
from fsiw_engine.calendar import REACH_DAYS, REACH_YEARS, Calendar
from fsiw_engine.errors import InputError
from fsiw_engine.instance import NEVER, Instance, Ints
from fsiw_engine.plan import SECONDS_IN, ChangeoverMatrix, Moment, Plan, Unit

_PER_MILLIONTH = 9  # makes a second a whole number of fine ticks, also where the unit is the hour
_FINE = _PER_MILLIONTH * 10**TIME_DECIMALS
_MOST_CHANGEOVERS = 20_000_000


@dataclass(frozen=True)
class Scale:
    """What a tick means."""

    per_unit: int
    unit: Unit | None
    calendar: Calendar | None

    def units(self, ticks: int | np.integer) -> Decimal:
        return plain(Decimal(int(ticks)) / self.per_unit)

    def ticks(self, moment: Moment, what: str = "The time", *, end_of_day: bool = False) -> int:
        if not isinstance(moment, date):
            return round(moment * self.per_unit)
        if self.calendar is None:
            raise InputError(f"{what} is a clock time, but the plan has no calendar. Give the plan a start.")
        if not isinstance(moment, datetime):
            moment = datetime.combine(min(moment, date(9999, 1, 1)), time()) + timedelta(days=end_of_day)
        if (self.calendar.start - moment).days > REACH_DAYS:
            raise InputError(f"{what} is more than {REACH_YEARS} years before the plan's start.")
        return (2 * self.calendar.worked(moment) * self.per_unit + self._unit_length) // (2 * self._unit_length)

    def moment(self, ticks: int | np.integer, *, end: bool = False) -> Decimal | datetime:
        """The clock time where there is a calendar, else the number. At a pause, an `end` lies before it."""
        if self.calendar is None:
            return self.units(ticks)
        return self.calendar.clock(int(self.microseconds(ticks)), end=end)

    def moments(self, ticks: Ints, *, end: bool = False) -> list[Decimal | datetime]:
        """`moment` for many at once."""
        if self.calendar is None:
            return [self.units(tick) for tick in ticks.tolist()]
        elapsed = self.calendar.elapsed(self.microseconds(ticks), end=end)
        return [self.calendar.start + timedelta(microseconds=count) for count in elapsed.tolist()]

    def microseconds(self, ticks: ArrayLike) -> Ints:
        """Working time as the calendar counts it."""
        whole, part = np.divmod(np.asarray(ticks, np.int64), self.per_unit)
        whole = np.clip(whole, -NEVER // self._unit_length, NEVER // self._unit_length)
        return np.asarray(whole * self._unit_length + (part * self._unit_length + self.per_unit // 2) // self.per_unit)

    @property
    def _unit_length(self) -> int:
        return SECONDS_IN[self.unit or "seconds"] * 1_000_000


@dataclass(frozen=True)
class TickPlan:
    """A whole plan in ticks."""

    instance: Instance  # every job in the order entered, without pins
    order: Ints  # [position]: job
    earliest: Ints  # [position, machine] for the frozen and kept jobs
    down: Ints  # rows of (machine, start, end), sorted, none overlapping
    now: int
    scale: Scale
    cost_per_tick: Decimal  # of a weight of 1, in the planner's costs times ticks

    def cost(self, weighted_ticks: int) -> Decimal:
        return plain(weighted_ticks * self.cost_per_tick / self.scale.per_unit)


def exact_scale(plan: Plan) -> Scale:
    """The finest scale, in which any time that a plan can hold is a whole number of ticks."""
    return Scale(_FINE, plan.unit, plan.calendar)


def in_ticks(plan: Plan) -> TickPlan:
    """Convert exactly, to the coarsest tick that all of the plan's times are multiples of."""
    fine = exact_scale(plan)

    def column(moments: list[tuple[str, Moment | None]], what: str, absent: int = 0) -> Ints:
        last = absent == NEVER
        return np.array(
            [absent if at is None else fine.ticks(at, what.format(name), end_of_day=last) for name, at in moments],
            np.int64,
        )

    times = _operation_times(plan)
    family, set_up_for, setup = _changeovers(plan)
    ready = column([(m.name, m.busy_until) for m in plan.machines], "The “busy until” time of machine “{}”").clip(0)
    release = column([(job.name, job.release) for job in plan.jobs], "The release date of job “{}”").clip(0)
    due = column([(job.name, job.due) for job in plan.jobs], "The due date of job “{}”", NEVER)
    now = column([("now", plan.now)], "The time “{}”").clip(0)
    earliest, down, margin = _earliest_starts(plan, fine), _downtimes(plan, fine), fine.ticks(plan.margin)

    tick = gcd(_FINE, margin)
    for values in (ready, release, due[due != NEVER], now, earliest, down[:, 1:], setup, times):
        if (values % tick).any():
            tick = gcd(tick, int(np.gcd.reduce(values, axis=None)))
    down[:, 1:] //= tick

    costs = [*(machine.idle_cost for machine in plan.machines), plan.waiting_cost, plan.changeover_cost]
    weights = [int(cost.scaleb(COST_DECIMALS)) for cost in costs]
    common = gcd(*weights)
    instance = Instance.bare(times // tick, held=plan.timing == "held")._replace(
        family=family,
        setup=setup // tick,
        set_up_for=set_up_for,
        ready=ready // tick,
        release=release // tick,
        due=np.where(due == NEVER, NEVER, due // tick),
        idle_cost=np.array(weights[:-2], np.int64) // common,
        wait_cost=weights[-2] // common,
        changeover_cost=weights[-1] // common,
        margin=margin // tick,
        keep_finish=plan.calendar is not None if plan.keep_finish is None else bool(plan.keep_finish),
        due_first=bool(plan.due_dates_first),
    )
    result = TickPlan(
        instance,
        np.array([plan.job_index[name] for name in plan.sequence], np.int64),
        earliest // tick,
        down,
        int(now[0]) // tick,
        Scale(_FINE // tick, plan.unit, plan.calendar),
        Decimal(common).scaleb(-COST_DECIMALS),
    )
    _check_range(result)
    return result


def _operation_times(plan: Plan) -> Ints:
    times = np.array([job._millionths for job in plan.jobs], np.int64).reshape(len(plan.jobs), len(plan.machines))
    for k, machine in enumerate(plan.machines):
        for j, job in enumerate(plan.jobs if machine.per_piece else ()):
            if job.quantity is not None:
                total = ceil(int(times[j, k]) * job.quantity)
                if total > LONGEST_TIME * 10**TIME_DECIMALS:
                    raise InputError(
                        f"Job “{job.name}” on “{machine.name}”: time per piece times quantity "
                        f"is above the limit of {LONGEST_TIME:,}."
                    )
                times[j, k] = total
    return times * _PER_MILLIONTH


def _changeovers(plan: Plan) -> tuple[Ints, Ints, Ints]:
    """Each job's family, each machine's present family, and the changeover times between families."""
    named = [job.family for job in plan.jobs] + [machine.set_up_for for machine in plan.machines]
    families = list(dict.fromkeys(["", *named])) if any(machine.changeover for machine in plan.machines) else [""]
    if len(plan.machines) * len(families) ** 2 > _MOST_CHANGEOVERS:
        most = int((_MOST_CHANGEOVERS / len(plan.machines)) ** 0.5) - 1
        raise InputError(f"There are {len(families) - 1:,} families; with changeovers this line can have {most:,}.")
    number = {name: index for index, name in enumerate(families)}
    setup = np.zeros((len(plan.machines), len(families), len(families)), np.int64)
    for k, machine in enumerate(plan.machines):
        if isinstance(matrix := machine.changeover, ChangeoverMatrix):
            needed = {job.family for job in plan.jobs if job.times[k]} | {machine.set_up_for}
            if missing := sorted(needed - {"", *matrix.families}):
                raise InputError(f"Family “{missing[0]}” is missing from the changeover matrix of “{machine.name}”.")
            used = [(number[name], row) for row, name in enumerate(matrix.families) if name in number]
            for a, row in used:
                setup[k, a, [b for b, _ in used]] = [int(matrix.times[row][to] * _FINE) for _, to in used]
        else:
            setup[k, 1:, 1:] = int(matrix * _FINE)
        np.fill_diagonal(setup[k], 0)
    numbers = np.array([number.get(name, 0) for name in named], np.int64)
    return numbers[: len(plan.jobs)], numbers[len(plan.jobs) :], setup


def _earliest_starts(plan: Plan, fine: Scale) -> Ints:
    entries = plan.frozen + plan.kept
    earliest = np.zeros((len(entries), len(plan.machines)), np.int64)
    for row, entry in zip(earliest, entries, strict=True):
        what = f"The fixed time of job “{entry.job}”"
        for machine, moment in entry.holds:
            row[plan.machine_names.index(machine)] = fine.ticks(moment, what)
        row[0] = max(row[0], fine.ticks(entry.time, what))
    return earliest.clip(0)


def _downtimes(plan: Plan, fine: Scale) -> Ints:
    rows: list[list[int]] = []
    for k, machine in enumerate(plan.machines):
        what = f"A downtime of machine “{machine.name}”"
        for start, end in sorted((fine.ticks(down.start, what), fine.ticks(down.end, what)) for down in machine.down):
            if end < start:
                raise InputError(f"{what} ends before it starts.")
            if rows and rows[-1][0] == k and start <= rows[-1][2]:
                rows[-1][2] = max(rows[-1][2], end)
            elif end > max(start, 0):
                rows.append([k, max(start, 0), end])
    return np.array(rows, np.int64).reshape(-1, 3)


def _check_range(plan: TickPlan) -> None:
    """Kernels add up weighted times in 64 bits, where an overflow would be silent."""
    instance = plan.instance
    fixed = max(plan.now, int(plan.earliest.max(initial=0))) + int(plan.down[:, 2].max(initial=0))
    longest = instance.horizon + fixed - min(0, int(instance.due.min(initial=0))) + instance.margin
    weight = (
        int(instance.idle_cost.sum())
        + (instance.wait_cost + 1) * instance.jobs
        + instance.changeover_cost * instance.machines
    )
    if longest * weight >= NEVER:
        raise InputError(
            "The times and costs are too large, or have too many decimals, to be added up exactly. "
            "Round them to fewer decimals or use a larger time unit."
        )
