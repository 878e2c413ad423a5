"""What the morning meeting asks: who is on time and how long orders take; as data, in words, and for scripts."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from fsiw_engine.kernels.arrays import NEVER
from fsiw_engine.model.amounts import TIME_DECIMALS, plain
from fsiw_engine.model.calendar import MICROSECOND, deadline
from fsiw_engine.model.language import present_language, tr, tr_plural
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import SECONDS_IN, Moment
from fsiw_engine.model.wording import say_duration, say_number
from fsiw_engine.reports.bottleneck import bottleneck_of
from fsiw_engine.reports.causes import Explainer
from fsiw_engine.reports.figures import changeover_count, cost_in_money
from fsiw_engine.reports.load import Load, LoadRow, Usage, load_of
from fsiw_engine.reports.orders import dated_count, has_lots, late_orders, order_of
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.timetable import NOBODY, State

Progress = Literal["planned", "frozen", "started", "on hold", "finished"]
_SECONDS_IN_A_DAY = 24 * SECONDS_IN["hours"]


class Flow(NamedTuple):
    """An order is in progress from its first start to its last end. Times are plant time in the plan's unit."""

    mean_lead_time: Decimal
    longest_lead_time: Decimal
    mean_in_progress: Decimal  # over the plant time from the plan's first start to its last end
    most_in_progress: int


def flow_of(schedule: Schedule) -> Flow:
    """The schedule's lead times and work in progress. Orders without any work don't count."""
    table = schedule.timetable
    jobs = np.flatnonzero(table.first_step != NOBODY)
    if not len(jobs):
        return Flow(Decimal(0), Decimal(0), Decimal(0), 0)
    starts, ends = table.first_start[jobs], table.finish[jobs]
    if has_lots(schedule.plan):
        jobs, order = np.unique([order_of(schedule.plan.jobs[job]) for job in jobs.tolist()], return_inverse=True)
        firsts, lasts = np.full(len(jobs), NEVER), np.full(len(jobs), -NEVER)
        np.minimum.at(firsts, order, starts)
        np.maximum.at(lasts, order, ends)
        starts, ends = firsts, lasts
    since, until = table.plant.worked(starts), table.plant.worked(ends)
    total = Decimal(sum((until - since).tolist()))
    on_the_line = np.arange(1, len(jobs) + 1) - np.searchsorted(np.sort(ends), np.sort(starts), "right")
    return Flow(
        plain(round(total / len(jobs) / table.scale.per_unit, TIME_DECIMALS)),
        table.scale.units((until - since).max()),
        plain(round(total / max(int(until.max() - since.min()), 1), TIME_DECIMALS)),
        int(on_the_line.max()),
    )


class Order(NamedTuple):
    """One line of the table of orders. Moments are clock times where the plan has a calendar, and else numbers."""

    job: int  # its row in `plan.jobs`; of an order in lots, that of the lot which decides its state
    name: str
    position: int  # in the sequence, from 1
    due: Moment | None  # as the planner gave it; with a calendar, never a number
    start: Decimal | datetime
    finish: Decimal | datetime
    slack: Decimal | None  # from the finish to the due date on the clock, in the plan's unit; negative if late
    state: Literal["late", "on time", "no due date", "no times"]
    progress: Progress
    lot_of: str = ""
    lots: tuple["Order", ...] = ()

    @property
    def jobs(self) -> list[str]:
        """The names of those that it is planned as."""
        return [lot.name for lot in self.lots or [self]]

    @property
    def is_at_fault(self) -> bool:
        """Whether it needs the planner's attention."""
        return self.state in ("late", "no times")


def orders_of(schedule: Schedule) -> list[Order]:
    """All orders, in the order of the sequence. One in lots stands in the place of its first."""
    lots: dict[str, list[Order]] = {}
    for line in _jobs_of(schedule):
        lots.setdefault(line.lot_of or line.name, []).append(line)
    return [_whole(name, own) if any(lot.lot_of for lot in own) else own[0] for name, own in lots.items()]


def _whole(name: str, lots: list[Order]) -> Order:
    worst = min(lots, key=by_urgency)
    progress = {lot.progress for lot in lots}
    if len(progress) > 1:
        progress = {"started" if progress & {"started", "finished"} else "planned"}
    return worst._replace(
        name=name,
        position=lots[0].position,
        start=min(lot.start for lot in lots),
        finish=max(lot.finish for lot in lots),
        progress=progress.pop(),
        lot_of="",
        lots=tuple(lots),
    )


def by_urgency(order: Order) -> tuple[bool, bool, Decimal]:
    """Sorts those at fault first, and then by slack."""
    return not order.is_at_fault, order.slack is None, order.slack or Decimal(0)


def _jobs_of(schedule: Schedule) -> list[Order]:
    plan, table, scale = schedule.plan, schedule.timetable, schedule.scale
    starts, finishes = scale.moments(table.first_start), scale.moments(table.finish, end=True)
    late, started = (table.lateness > 0).tolist(), [name in plan.confirmed for name in plan.job_names]
    unfinished = table.by_job(table.state != State.FINISHED).tolist()
    untimed, orders = table.lacks_times.tolist(), []
    for position, job in enumerate(table.order.tolist()):
        due = plan.jobs[job].due
        if plan.calendar and isinstance(due, Decimal):
            due = scale.moment(table.due[job], end=True)
        slack = None if due is None or untimed[job] else _slack(plan, finishes[job], due)
        if slack and slack < 0 and not late[job]:  # it overran only while the whole plant was closed
            slack = Decimal(0)
        progress: Progress = "frozen" if position < len(plan.frozen) else "planned"
        if plan.jobs[job].held_until is not None:
            progress = "on hold"
        elif started[job]:
            progress = "started" if unfinished[job] else "finished"
        orders.append(
            Order(
                job,
                plan.job_names[job],
                position + 1,
                due,
                starts[job],
                finishes[job],
                slack,
                "no times" if untimed[job] else "no due date" if due is None else "late" if late[job] else "on time",
                progress,
                plan.jobs[job].lot_of,
            )
        )
    return orders


def say_slack(slack: Decimal | None, plan: Plan) -> str:
    """An order's slack. On a calendar it counts whole days, since the customer waits through nights too."""
    if slack is None:
        return ""
    sign = "\N{MINUS SIGN}" if slack < 0 else ""
    if plan.calendar and plan.unit and (seconds := abs(slack) * SECONDS_IN[plan.unit]) >= _SECONDS_IN_A_DAY:
        days, hours = divmod(round(seconds / SECONDS_IN["hours"]), 24)
        return sign + (tr("{days} d {hours} h", days=days, hours=hours) if hours else tr("{days} d", days=days))
    return sign + say_duration(abs(slack), plan.unit)


def _slack(plan: Plan, finish: Decimal | datetime, due: Moment) -> Decimal:
    if not isinstance(finish, datetime):
        assert isinstance(due, Decimal)  # a date without a calendar is refused when the plan is timed
        return due - finish
    assert isinstance(due, date) and plan.calendar and plan.unit
    left = plan.calendar.between(finish, deadline(due))
    return plain(round(Decimal(left // MICROSECOND).scaleb(-6) / SECONDS_IN[plan.unit], TIME_DECIMALS))


class Fact(NamedTuple):
    """One figure in words, such as ("Lead time", "9 h 10", "on average; at most 21 h")."""

    label: str
    text: str
    detail: str
    meaning: str


@dataclass(frozen=True)
class Meeting:
    """Each part is worked out when it is first asked for."""

    schedule: Schedule

    @cached_property
    def orders(self) -> list[Order]:
        """In the order of the sequence."""
        return orders_of(self.schedule)

    @cached_property
    def lines(self) -> list[Order]:
        """The orders, each with its lots below it."""
        return [line for order in self.orders for line in (order, *order.lots)]

    @cached_property
    def flow(self) -> Flow:
        return flow_of(self.schedule)

    @cached_property
    def load(self) -> Load:
        return load_of(self.schedule)

    @cached_property
    def dated(self) -> int:
        return dated_count(self.schedule)

    @property
    def on_time(self) -> int:
        """How many of those meet it."""
        return self.dated - len(late_orders(self.schedule))

    @property
    def on_time_share(self) -> float | None:
        """From 0 to 1; None if no order has a due date."""
        return self.on_time / self.dated if self.dated else None

    def hold_up(self, order: Order) -> str:
        """What makes a late order late, or keeps one out of the plan, in a sentence; nothing for any other."""
        if order.state == "no times":
            item = self.schedule.plan.jobs[order.job].item
            return tr("Its item “{item}” has no routing.", item=item) if item else tr("None of its steps has a time.")
        if order.state != "late":
            return ""
        reason = self._explainer.hold_up(order.job)
        return tr("Lot {lot}: {reason}", lot=self._explainer.job(order.job), reason=reason) if order.lots else reason

    def facts(self) -> list[Fact]:
        """The figures in words, without those that say nothing about this plan."""
        flow, unit, facts = self.flow, self.schedule.plan.unit, []
        if self.dated:
            percent = 100 * self.on_time // self.dated  # so that one late order in 300 is not 100%
            meaning = "Of the orders with a due date, those that finish by it."
            detail = tr_plural("{some} of {count} orders", "{some} of {count} orders", self.dated, some=self.on_time)
            facts.append(Fact(tr("On time"), present_language().percent(percent), detail, meaning))
        facts += [
            Fact(
                tr("Lead time"),
                say_duration(flow.mean_lead_time, unit),
                tr("on average; at most {length}", length=say_duration(flow.longest_lead_time, unit)),
                "Working time from an order's first start to its finish.",
            ),
            Fact(
                tr("Work in progress"),
                say_number(flow.mean_in_progress, 1),
                tr("orders on average; at most {number}", number=flow.most_in_progress),
                "Orders that have started and are not finished.",
            ),
        ]
        if any(station.changeover for station in self.schedule.plan.machines):
            time = tr("taking {length}", length=say_duration(self.schedule.changeovers, unit))
            facts.append(
                Fact(tr("Changeovers"), str(changeover_count(self.schedule)), time, "On all machines together.")
            )
        if bottleneck := bottleneck_of(self.schedule):
            meaning = (
                "The station or crew that causes the most lateness, or else the most waiting, in or before the line."
            )
            facts.append(Fact(tr("Bottleneck"), bottleneck.name, bottleneck.say_effect(unit), meaning))
        return facts

    def as_json(self) -> dict[str, object]:
        """Members for `--json`. Numbers are Decimals in the plan's unit, and moments are dates or numbers."""
        flow, load, rates = self.flow, self.load, self.schedule.plan.rates
        return {
            "cost_in_money": cost_in_money(self.schedule, rates) if rates else None,
            "currency": rates.currency if rates else None,
            "on_time_share": self.on_time_share,
            "lead_time": {"mean": flow.mean_lead_time, "peak": flow.longest_lead_time},
            "work_in_progress": {"mean": flow.mean_in_progress, "peak": flow.most_in_progress},
            "changeover_count": changeover_count(self.schedule),
            "bottleneck": load.bottleneck.name if load.bottleneck else None,
            "load": [{"station": station.name, **_row_as_json(load, station)} for station in load.stations],
            "orders": list(map(self._order_as_json, self.orders)),
            **(
                {"crews": [{"crew": crew.name, **_row_as_json(load, crew)} for crew in load.crews]}
                if load.crews
                else {}
            ),
        }

    def _order_as_json(self, order: Order) -> dict[str, object]:
        return {
            "job": order.name,
            **{key: getattr(order, key) for key in ("due", "start", "finish", "slack", "state", "progress")},
            "held_up_by": self.hold_up(order) or None,
            **({"lots": list(map(self._order_as_json, order.lots))} if order.lots else {}),
        }

    @cached_property
    def _explainer(self) -> Explainer:
        return Explainer(self.schedule)


def _row_as_json(load: Load, row: LoadRow) -> dict[str, object]:
    periods = zip(load.days, row.periods, strict=False)
    days = [{"day": day, "days": load.days_in_a_period, **_usage_as_json(usage)} for day, usage in periods]
    return {**_usage_as_json(row.total), "days": days}


def _usage_as_json(usage: Usage) -> dict[str, Decimal | float]:
    return {**usage._asdict(), "share": round(usage.share, 6)}
