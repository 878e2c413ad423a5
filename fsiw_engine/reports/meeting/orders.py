"""Each order's due date against its finish."""

from datetime import date, datetime
from decimal import Decimal
from typing import Literal, NamedTuple

from fsiw_engine.model.amounts import TIME_DECIMALS, plain
from fsiw_engine.model.calendar import MICROSECOND, deadline
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import SECONDS_IN, Moment
from fsiw_engine.model.wording import say_duration
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.timetable import State

Progress = Literal["planned", "frozen", "started", "on hold", "finished"]
_SECONDS_IN_A_DAY = 24 * SECONDS_IN["hours"]


class Order(NamedTuple):
    """One line of the table of orders. Moments are clock times where the plan has a calendar, and else numbers."""

    job: int  # its row in `plan.jobs`
    name: str
    position: int  # in the sequence, from 1
    due: Moment | None  # as the planner gave it; with a calendar, never a number
    start: Decimal | datetime
    finish: Decimal | datetime
    slack: Decimal | None  # from the finish to the due date on the clock, in the plan's unit; negative if late
    state: Literal["late", "on time", "no due date", "no times"]
    progress: Progress

    @property
    def is_at_fault(self) -> bool:
        """Whether it needs the planner's attention."""
        return self.state in ("late", "no times")


def orders_of(schedule: Schedule) -> list[Order]:
    """All orders, in the order of the sequence."""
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
            )
        )
    return orders


def say_slack(slack: Decimal | None, plan: Plan) -> str:
    """An order's slack. On a calendar it counts whole days, since the customer waits through nights too."""
    if slack is None:
        return ""
    if plan.calendar and plan.unit:
        hours = round(abs(slack) * SECONDS_IN[plan.unit] / SECONDS_IN["hours"])
        if abs(slack) * SECONDS_IN[plan.unit] >= _SECONDS_IN_A_DAY:
            days, hours = divmod(hours, 24)
            return "\N{MINUS SIGN}" * (slack < 0) + f"{days} d" + (f" {hours} h" if hours else "")
    return "\N{MINUS SIGN}" * (slack < 0) + say_duration(abs(slack), plan.unit)


def _slack(plan: Plan, finish: Decimal | datetime, due: Moment) -> Decimal:
    if not isinstance(finish, datetime):
        assert isinstance(due, Decimal)  # a date without a calendar is refused when the plan is timed
        return due - finish
    assert isinstance(due, date) and plan.calendar and plan.unit
    left = plan.calendar.between(finish, deadline(due))
    return plain(round(Decimal(left // MICROSECOND).scaleb(-6) / SECONDS_IN[plan.unit], TIME_DECIMALS))
