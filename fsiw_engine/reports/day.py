"""A start of day, a promise and the history's hints in the planner's words."""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal

from fsiw_engine.model.plan import Plan
from fsiw_engine.model.step_states import Stage, StepState
from fsiw_engine.model.values import Moment
from fsiw_engine.model.wording import say_count, say_duration, say_moment, say_number
from fsiw_engine.planning.day.comparing import time_between
from fsiw_engine.planning.day.learning import RoutingHint
from fsiw_engine.planning.day.morning import DayStart
from fsiw_engine.planning.day.overtime import Overtime
from fsiw_engine.planning.day.promising import Promise
from fsiw_engine.planning.day.times import as_time
from fsiw_engine.reports.effects import say_names
from fsiw_engine.reports.orders import late_orders
from fsiw_engine.timing.schedule import Schedule


def say_day_start(day: DayStart) -> list[str]:
    """What is finished, running, new and late."""
    states = [state for own in day.plan.confirmed.values() for state in own.values() if state.since and state.rest]
    running = sum(state.stage == Stage.RUNNING for state in states)
    paused = f", {len(states) - running} paused" if len(states) > running else ""
    lines = [
        f"{say_count(len(day.finished), 'order')} finished, {len(day.plan.confirmed)} on the line "
        f"({say_count(running, 'step')} running{paused}), {len(day.plan.jobs) - len(day.plan.confirmed)} not started."
    ]
    if update := day.orders:
        lines.append(f"Orders: {len(update.added)} new, {len(update.changed)} changed, {len(update.removed)} removed.")
    if late := late_orders(day.schedule):
        lines.append(f"Late as it stands: {say_names(late)}.")
    return lines


def say_missing(missing: Mapping[str, Decimal]) -> str:
    return say_names([f"{say_number(pieces)} of {name}" for name, pieces in missing.items()])


def say_brought_back(schedule: Schedule, order: str) -> str:
    stations = [step.station for step in schedule.steps() if step.job == order]
    return f"Order “{order}” is back in the plan, with work at {say_names(stations)}."


def say_state(plan: Plan, job: str, state: StepState) -> str:
    """Such as “Paused, 60 left”."""
    has_pieces = plan.jobs[plan.job_index[job]].quantity and state.rest != state.pieces
    return state.stage.name.capitalize() + (f", {say_number(state.rest)} left" if state.rest and has_pieces else "")


def say_hint(hint: RoutingHint) -> str:
    return (
        f"{hint.station} takes {hint.percent - 100}% longer than its times say, going by its last {hint.steps} steps."
    )


def say_date(moment: Moment, plan: Plan) -> str:
    """For a customer: always with the day of the month."""
    if not isinstance(moment, date):
        return say_moment(moment, plan)
    day = f"{moment:%a} {moment.day} {moment:%b %Y}"
    if not isinstance(moment, datetime):
        return day
    return f"{day}, {moment:%H:%M:%S}" if moment.second else f"{day}, {moment:%H:%M}"


def say_promise(found: Promise, wanted: Moment | None) -> list[str]:
    """The answer first, and then who would suffer."""
    plan, finish = found.plan, say_date(found.finish, found.plan)
    if wanted is None:
        answer = f"Ready {finish}."
    elif not found.met:
        answer = f"{say_date(wanted, plan)} can't be met. Even if it goes first, it is ready {finish}."
    else:
        answer = f"{say_date(wanted, plan)} can be met{', but others suffer' * bool(found.suffering)}: ready {finish}."
    harm = [f"{name} ({say_duration(delay, plan.unit)})" for name, delay in found.suffering.items()]
    return [
        answer,
        f"Late, or later than now: {say_names(harm)}."
        if harm
        else "No other order becomes late, and no late one ends later.",
    ]


def say_overtime(found: Overtime) -> str:
    plan = found.promise.plan
    spans = [(as_time(plan, period.start), as_time(plan, period.end)) for period in found.periods]
    length = sum(filter(None, (time_between(start, end, plan) for start, end in spans)), Decimal())
    days = ", ".join(f"{say_moment(start, plan)}–{end:%H:%M}" for start, end in spans)
    where = f"{found.machine}, with {' and '.join(found.crews)} staying on," if found.crews else found.machine
    return f"{say_duration(length, plan.unit)} of overtime on {where} would do it with no harm to others: {days}."
