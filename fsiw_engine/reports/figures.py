"""A schedule's headline figures in the planner's words, and how they differ from another schedule's."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple, Self

import numpy as np

from fsiw_engine.model.amounts import TIME_DECIMALS
from fsiw_engine.model.calendar import Calendar
from fsiw_engine.model.language import present_language, tr, tr_plural, translatable
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.rates import Rates
from fsiw_engine.model.values import SECONDS_IN, Unit
from fsiw_engine.model.wording import say_duration, say_moment, say_number
from fsiw_engine.planning.edits.line import has_changeovers
from fsiw_engine.reports.orders import dated_count, late_orders, lateness_of_orders
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.timetable import State

# Each figure's label and meaning, in the order in which tables show them.
FIGURES = {
    "weighted": ("Weighted time", "Idle, waiting and changeover time, each counted as heavily as the aim says."),
    "unproductive": (
        translatable("Unproductive"),
        "All lost time added up: idle, waiting, changeovers and slower machines.",
    ),
    "idle": (translatable("Machines idle"), "Working time in which a machine stands still before or between its jobs."),
    "waiting": (
        translatable("Jobs waiting"),
        "Working time that jobs spend between machines, once they have entered the line.",
    ),
    "changeovers": (translatable("Changeovers"), "How often machines are changed over, and the time that it takes."),
    "slowdown": (translatable("Slower machines"), "The extra time of steps that don't run on their fastest machine."),
    "finish": (translatable("Finish"), "When the last job leaves the line."),
    "late": (translatable("Late jobs"), "Jobs that finish after their due date."),
    "cost": (translatable("Cost"), "Idle, waiting, changeover and extra time, priced at your hourly rates."),
}
SHORT_LABELS = {"weighted": "Weighted", "idle": "Idle", "waiting": "Waiting", "slowdown": "Slower", "late": "Late"}
_HEADLINE_ORDER = ("late", "idle", "waiting", "changeovers", "slowdown", "finish")
_LARGE_SUM = 100  # from here on, money is shown without its cents


class Change(NamedTuple):
    """How a figure differs from an earlier one, such as "+25 min"."""

    text: str
    sign: int  # less is better in every figure, so -1 is a gain


@dataclass(frozen=True)
class Figure:
    """One of `FIGURES` for one schedule."""

    key: str
    value: Decimal  # time in `unit`; but money for "cost", and a count for "late". The finish is in working time
    text: str
    unit: Unit | None
    clock: datetime | None = None  # of the finish
    detail: str = ""
    count: int = 0  # of the changeovers, or of the jobs that have a due date
    late_by: Decimal = Decimal(0)
    currency: str = ""
    calendar: Calendar | None = None  # that `clock` is read by

    @property
    def label(self) -> str:
        return tr(FIGURES[self.key][0])

    @property
    def full_text(self) -> str:
        """`text`, but the changeovers have their number before their time."""
        return f"{self.count} · {self.text}" if self.key == "changeovers" and self.count else self.text

    def change_from(self, before: Self) -> Change:
        """In hours, counts or money. As many late jobs as before differ by their lateness."""
        if self.key == "cost":
            return _signed(round(self.value - before.value, 2), lambda size: say_money(size, self.currency))
        if self.key == "late" and self.value != before.value:
            return _signed(self.value - before.value, say_number)
        new, old = (self.late_by, before.late_by) if self.key == "late" else (self.value, before.value)
        if self.unit and before.unit:
            old = old * SECONDS_IN[before.unit] / SECONDS_IN[self.unit]
        difference = round(new - old, TIME_DECIMALS)
        if self.calendar and self.clock and before.clock:
            seconds = _seconds_between(before.clock, self.clock, self.calendar, self.unit)
            difference = Decimal(seconds) / SECONDS_IN[self.unit or "seconds"]
        change = _signed(difference, lambda size: say_duration(size, self.unit))
        if self.key == "changeovers" and self.count != before.count:
            count = _signed(Decimal(self.count - before.count), say_number)
            return Change(f"{count.text} · {change.text}", change.sign) if change.sign else count
        return change

    def named_change_from(self, before: Self) -> Change:
        """As `change_from`. That of the late jobs says which of the two it is: “+1 late”, or “+2 h lateness”."""
        change = self.change_from(before)
        if self.key == "late" and change.sign:
            return change._replace(text=f"{change.text} {'lateness' if self.value == before.value else 'late'}")
        return change


def _signed(difference: Decimal, say: Callable[[Decimal], str]) -> Change:
    if not difference:
        return Change("no change", 0)
    return Change(f"+{say(difference)}", 1) if difference > 0 else Change(f"\N{MINUS SIGN}{say(-difference)}", -1)


def _seconds_between(first: datetime, second: datetime, calendar: Calendar, unit: Unit | None) -> int:
    """As read off the two times, which are shown without their seconds: 17:13 is 2 h 55 before 20:08."""
    shown = [
        calendar.later(clock, timedelta(seconds=0.5)).replace(second=0, microsecond=0) for clock in (first, second)
    ]
    if unit != "seconds" and abs(calendar.between(first, second)) >= timedelta(minutes=1):
        first, second = shown
    return round(calendar.between(first, second).total_seconds())


def say_percent(share: Decimal | float) -> str:
    """A share from 0 to 1, with decimals only where it is small."""
    percent = 100 * share
    decimals = 0 if percent >= 9.95 else max(1, -Decimal(percent).adjusted())  # a small share never reads as zero
    return f"{percent:.{decimals}f}%"


def say_run_time(seconds: float) -> str:
    """The computer's time, in seconds or milliseconds."""
    return f"{seconds:.1f} s" if seconds >= 0.1 else f"{1000 * seconds:.1f} ms"


def say_money(amount: Decimal, currency: str) -> str:
    """Such as "1 250 €" or "12.50 €"."""
    with_cents = f"{amount:.2f}".replace(".", present_language().decimal_mark)
    number = say_number(round(amount, 0)) if amount >= _LARGE_SUM or not amount else with_cents
    return f"{number}\N{NO-BREAK SPACE}{currency}" if currency else number


def is_better(schedule: Schedule, other: Schedule) -> bool:
    """By the aim of `schedule`, whatever that of `other` was. Plans of other lines or units can't be compared so."""
    plan = schedule.plan
    if (plan.unit, list(plan.resource_index)) != (other.plan.unit, list(other.plan.resource_index)):
        return False

    def rank(own: Schedule) -> tuple[Decimal, ...]:
        table, prices = own.timetable, [machine.idle_cost for machine in plan.resources]
        cost = table.priced(prices, plan.waiting_cost, plan.changeover_cost) / table.scale.per_unit
        lateness = own.weighted_lateness if plan.due_dates_first else Decimal(0)
        return table.rank.broken, lateness, own.makespan if schedule.timetable.by_makespan else cost

    return rank(schedule) < rank(other)


def figures_that_matter(plan: Plan) -> list[str]:
    """The keys of `FIGURES`, less those that say nothing about this plan, or nothing to a planner."""
    matters = {
        "weighted": False,
        "changeovers": has_changeovers(plan),
        "slowdown": len(plan.resources) > len(plan.machines) and _has_own_times(plan),
        "late": any(job.due is not None for job in plan.jobs),
        "cost": plan.rates is not None,
    }
    return [key for key in FIGURES if matters.get(key, True)]


def _has_own_times(plan: Plan) -> bool:
    return (
        any(machine.time_factor != 1 for machine in plan.resources)
        or any(job.on or any(step.on for step in job.route) for job in plan.jobs)
        or any(step.on for item in plan.items for step in item.routing)
    )


def headline_figures(plan: Plan) -> list[str]:
    """Those that matter, for the top of the window: hours and counts first, and then their sum in money or time."""
    matter = figures_that_matter(plan)
    return [*(key for key in _HEADLINE_ORDER if key in matter), "cost" if plan.rates else "unproductive"]


def figures(schedule: Schedule, rates: Rates | None = None) -> dict[str, Figure]:
    """All of `FIGURES`. To compare two plans' costs, give both the same `rates`; by default a plan has its own."""
    plan, late, unit = schedule.plan, len(late_orders(schedule)), schedule.plan.unit
    spans = {key: getattr(schedule, key) for key in ("idle", "waiting", "changeovers", "slowdown")}
    spans = {"weighted": schedule.cost, "unproductive": sum(spans.values(), Decimal()), **spans}
    counts = {"changeovers": changeover_count(schedule)}
    finish, rates = schedule.finish, rates or plan.rates or Rates()
    late_by = lateness_of_orders(schedule)
    lateness = tr_plural("by {length}", "by {length} in all", late, length=say_duration(late_by, unit)) if late else ""
    dated, money = dated_count(schedule), cost_in_money(schedule, rates)
    listed = (
        *(Figure(key, span, say_duration(span, unit), unit, count=counts.get(key, 0)) for key, span in spans.items()),
        Figure(
            "finish",
            schedule.makespan,
            say_moment(finish, plan),
            unit,
            finish if isinstance(finish, datetime) else None,
            calendar=plan.calendar,
        ),
        Figure("late", Decimal(late), say_number(Decimal(late)), unit, None, lateness, dated, late_by),
        Figure("cost", money, say_money(money, rates.currency), unit, currency=rates.currency),
    )
    return {figure.key: figure for figure in listed}


def cost_in_money(schedule: Schedule, rates: Rates) -> Decimal:
    """The schedule's lost time at these `rates`, to the cent."""
    plan, table = schedule.plan, schedule.timetable
    if not (rates.machine or rates.waiting or rates.changeover or rates.stations):
        return Decimal(0)
    prices = [rates.of_station(plan.machine_names[machine.station]) for machine in plan.resources]
    in_ticks = table.priced(prices, rates.waiting, rates.changeover)
    return round(in_ticks * _hours_in_a_unit(plan) / table.scale.per_unit, 2)


def _hours_in_a_unit(plan: Plan) -> Decimal:
    return Decimal(SECONDS_IN[plan.unit or "hours"]) / SECONDS_IN["hours"]


def changeover_count(schedule: Schedule) -> int:
    """How many steps have a changeover that takes any time."""
    return int((schedule.timetable.changeover > 0).sum())


def machine_loads(schedule: Schedule) -> list[float]:
    """For each of `plan.resources`, the share of its open time, from when it is ready to the finish, spent on jobs."""
    table = schedule.timetable
    work = table.by_machine(
        np.rint(table.duration * table.share).astype(np.int64) * (table.state != State.FINISHED)
    ).tolist()
    spans = zip(table.hours, table.ready.tolist(), strict=True)
    available = [int(hours.worked(table.makespan) - hours.worked(ready)) for hours, ready in spans]
    return [min(busy / max(time, 1), 1.0) for busy, time in zip(work, available, strict=True)]
