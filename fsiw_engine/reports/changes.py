"""What differs between two sequences, or from the published plan, in the planner's words."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from fsiw_engine.model.language import ENGLISH, tr, tr_plural, translatable
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.wording import say_count, say_day, say_duration, say_moment, say_time_of_day
from fsiw_engine.planning.day.comparing import Changes, ListChange, OrderChange, StepChange, time_between
from fsiw_engine.planning.day.times import Time
from fsiw_engine.planning.whatif.aims import is_weighted
from fsiw_engine.reports.dispatch import shows_step_numbers
from fsiw_engine.reports.figures import changeover_count, figures, figures_that_matter
from fsiw_engine.reports.orders import late_orders
from fsiw_engine.reports.phrases import say_from_to
from fsiw_engine.reports.rosters import say_shift_name
from fsiw_engine.timing.schedule import Schedule, Step

LIST_HEADINGS = ("Machine", "Shift", "Change", "Order", "What")
ORDER_HEADINGS = ("Order", "Finish was", "Finish is", "Change")
_NEW, _MOVED, _GONE = translatable("New"), translatable("Moved"), translatable("Gone")


class ListLine(NamedTuple):
    """One line under `LIST_HEADINGS`."""

    machine: str
    shift: str
    kind: str
    job: str
    words: str


def list_lines(changes: Changes) -> Iterator[ListLine]:
    """For each machine and shift: what is new, moved or gone."""
    plan = changes.after.plan
    numbered = shows_step_numbers(plan)
    for own in changes.lists:
        for kind, steps in ((_NEW, own.new), (_MOVED, own.moved), (_GONE, own.gone)):
            for step in steps:
                words, timed = _say_step(kind, step, plan), step.after or step.before
                if numbered and timed:
                    key = _key_of(timed, plan if step.after else changes.before.plan)
                    words = tr("step {step}: {change}", step=key, change=words)
                yield ListLine(own.machine, say_shift(own), tr(kind), step.job, words)


def _key_of(step: Step, plan: Plan) -> str:
    route = plan.route_of(plan.jobs[plan.job_index[step.job]])
    return next((own.key for own in route if own.number == step.step), str(step.step))


def order_lines(changes: Changes) -> Iterator[tuple[str, str, str, str]]:
    """Under `ORDER_HEADINGS`: each order whose finish moved, the one that lost most first."""
    plan, late = changes.after.plan, set(changes.after.late_jobs)

    def said(time: Time | None) -> str:
        return "" if time is None else say_moment(time, plan)

    for order in sorted(changes.orders, key=lambda order: (order.later_by is None, -(order.later_by or 0))):
        change = _say_order(order, plan)
        if order.job in late:
            change = tr("{change}, late", change=change)
        yield order.job, said(order.before), said(order.after), change


def say_shift(own: ListChange) -> str:
    return f"{say_day(own.shift.start)}, {say_shift_name(own.shift.name)}" if own.shift else ""


def say_changes(changes: Changes) -> str:
    """Such as “2 orders are new and 6 move, 3 of them to another shift; 5 lists change.”"""
    if not changes:
        return tr("Nothing that is still to start has changed.")
    new, gone = (sum(order[side] is None for order in changes.orders) for side in (1, 2))
    parts = []
    if new:
        parts.append(tr_plural("{count} order new", "{count} orders new", new))
    if gone:
        parts.append(tr_plural("{count} order gone", "{count} orders gone", gone))
    if changes.moved_jobs:
        parts.append(_say_moved_orders(changes))
    parts.append(tr_plural("{count} list changed", "{count} lists changed", len(changes.lists)))
    return "; ".join(parts) + "."


def _say_moved_orders(changes: Changes) -> str:
    moved = len(changes.moved_jobs)
    if not changes.after.plan.calendar:
        return tr_plural("{count} order moved", "{count} orders moved", moved)
    if far := len(changes.jobs_in_other_shifts):
        return tr_plural(
            "{count} order moved, {some} to another shift",
            "{count} orders moved, {some} to another shift",
            moved,
            some=far,
        )
    return tr_plural("{count} order moved, none to another shift", "{count} orders moved, none to another shift", moved)


def say_trade(before: Schedule, after: Schedule, held: Schedule) -> str:
    """What a re-plan brings and what it disturbs: “Saves 3 h and 1 late order; moves 6 orders.”

    `before` is the plan as it stands, and `held` the one that the operators hold.
    """
    key = "cost" if "cost" in figures_that_matter(after.plan) else "unproductive"
    saved, unit = figures(before)[key].value - figures(after)[key].value, after.plan.unit
    amounts: list[tuple[Decimal | int, str]] = [
        (saved, say_duration(abs(saved), None) + " in cost" if key == "cost" else say_duration(abs(saved), unit)),
        (rescued := len(late_orders(before)) - len(late_orders(after)), say_count(abs(rescued), "late order")),
    ]
    if is_weighted(after.plan) and key != "cost":  # the price of lost time may be worth paying for these
        fewer = changeover_count(before) - changeover_count(after)
        amounts.insert(1, (fewer, say_count(abs(fewer), "changeover")))
    if less := before.lateness - after.lateness:
        amounts.append((less, f"{say_duration(abs(less), unit)} of lateness"))
    gains, losses = ([words for amount, words in amounts if sign * amount > 0] for sign in (1, -1))
    parts = [f"{verb} {ENGLISH.listing(words)}" for verb, words in (("saves", gains), ("costs", losses)) if words]
    text = "; ".join([*(parts or ["saves nothing"]), _say_moves(Changes(held, after))])
    return text[0].upper() + text[1:]


def say_standing(schedule: Schedule, held: Schedule) -> str:
    """The plan without a re-plan, against the one that the operators hold."""
    late = len(late_orders(schedule))
    return f"{say_count(late, 'late order') if late else 'No late order'}; {_say_moves(Changes(held, schedule))}"


def _say_moves(changes: Changes) -> str:
    moved = say_count(len(changes.moved_jobs), "order") if changes.moved_jobs else "no order"
    return f"moves {moved}{_say_far_moves(changes)}."


def _say_far_moves(changes: Changes) -> str:
    if not (changes.moved_jobs and changes.after.plan.calendar):
        return ""
    return f", {len(changes.jobs_in_other_shifts) or 'none'} to another shift"


def _say_order(order: OrderChange, plan: Plan) -> str:
    if order.before is None:
        return tr("new")
    if order.after is None:
        return tr("gone")
    return tr("moved") if order.later_by is None else _say_later(order.before, order.after, plan)


def _say_later(was: Time | None, now: Time | None, plan: Plan) -> str:
    if not (later := time_between(was, now, plan)):
        return ""
    length = say_duration(abs(later), plan.unit)
    return tr("{length} later", length=length) if later > 0 else tr("{length} earlier", length=length)


def _say_step(kind: str, change: StepChange, plan: Plan) -> str:
    old, new = change

    def span(step: Step) -> str:
        start, end = say_moment(step.start, plan), say_moment(step.end, plan)
        if isinstance(step.start, datetime) and isinstance(step.end, datetime) and step.start.date() == step.end.date():
            end = say_time_of_day(step.end, plan)
        return say_from_to(start, end)

    def elsewhere(step: Step, here: Step) -> str:
        start = say_moment(step.start, plan)
        return start if step.machine == here.machine else tr("{time} on {machine}", time=start, machine=step.machine)

    if old is None or new is None:
        return span(new) if new else tr("was {before}", before=span(old)) if old else ""
    if kind == _GONE:
        return tr("was {before}; now {after}", before=span(old), after=elsewhere(new, old))
    if kind == _NEW:
        return tr("{after}; was {before}", after=span(new), before=elsewhere(old, new))
    if later := _say_later(old.start, new.start, plan):
        return f"{span(new)}; {later}"
    longer = time_between(old.end, new.end, plan) or Decimal(0)
    message = (
        translatable("{times}; ends {length} later") if longer > 0 else translatable("{times}; ends {length} earlier")
    )
    return tr(message, times=span(new), length=say_duration(abs(longer), plan.unit))


def moved_jobs(before: Sequence[str], after: Sequence[str]) -> frozenset[str]:
    """The fewest jobs whose moves turn one sequence into the other, and those that only one of them has.

    The others are a longest run that is in the same order in both, found by patience sorting.
    """
    position = {name: at for at, name in enumerate(before)}
    tops: list[int] = []
    behind: dict[int, int] = {}
    for at in (position[name] for name in after if name in position):
        pile = bisect_left(tops, at)
        behind[at] = tops[pile - 1] if pile else -1
        tops[pile : pile + 1] = [at]
    moved, at = {*before, *after}, tops[-1] if tops else -1
    while at >= 0:
        moved.remove(before[at])
        at = behind[at]
    return frozenset(moved)
