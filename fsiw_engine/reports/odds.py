"""The odds of a plan in the planner's words."""

from math import floor
from typing import NamedTuple

from fsiw_engine.model.plan import Plan
from fsiw_engine.model.wording import say_count, say_duration, say_moment
from fsiw_engine.planning.margin import MarginOffer
from fsiw_engine.planning.odds import SAFE, Odds, Range, shaky_orders
from fsiw_engine.reports.effects import say_names
from fsiw_engine.timing.schedule import Schedule

CHANCE_HEADINGS = ("Order", "On time", "With the margin", "Due", "Likely finish")


class ChanceRow(NamedTuple):
    """An order in the table of chances. One without a due date has none."""

    name: str
    late: bool  # as planned
    chance: float | None
    with_margin: float | None
    texts: tuple[str, ...]  # under `CHANCE_HEADINGS`


def chance_rows(schedule: Schedule, odds: Odds, with_margin: Odds | None = None) -> list[ChanceRow]:
    """The shaky orders, then the late ones, then the rest; in each the least chance first.

    Args:
        odds: The schedule's own.
        with_margin: Those of the plan that is offered instead, if any.
    """
    plan, late, shaky = schedule.plan, set(schedule.late_jobs), set(shaky_orders(schedule, odds))
    rows = []
    for name in plan.sequence:
        chances = odds.on_time.get(name), with_margin.on_time.get(name) if with_margin else None
        now, then = ("" if chance is None else say_chance(chance) for chance in chances)
        due, likely = plan.jobs[plan.job_index[name]].due, odds.job_finish.get(name)
        dates = "" if due is None else say_moment(due, plan), say_range(likely, plan) if likely else ""
        rows.append(ChanceRow(name, name in late, *chances, (name, now + ", late" * (name in late), then, *dates)))
    return sorted(rows, key=lambda row: (row.name not in shaky, not row.late, row.chance is None, row.chance))


def say_chance(chance: float) -> str:
    """Rounded down, so that nothing shaky reads as safe."""
    return "under 1%" if 0 < chance < 0.01 else f"{floor(round(100 * chance, 6))}%"


def say_range(likely: Range, plan: Plan) -> str:
    low, high = (say_moment(moment, plan) for moment in likely)
    return low if low == high else f"{low} to {high}"


def say_odds(schedule: Schedule, odds: Odds) -> str:
    finish = f"Nine times in ten the plan finishes {say_range(odds.finish, schedule.plan)}."
    if not odds.on_time:
        return f"{finish} No order has a due date."
    expected = f"Expect about {sum(odds.on_time.values()):.0f} of {say_count(len(odds.on_time), 'order')} on time."
    if shaky := shaky_orders(schedule, odds):
        return f"{finish} {expected} Planned on time, but under {say_chance(SAFE)}: {say_names(shaky)}."
    return f"{finish} {expected} Every order that is planned on time has at least {say_chance(SAFE)}."


def say_offer(schedule: Schedule, offer: MarginOffer) -> str:
    """The margin and what it costs; empty if no order is shaky."""
    unit, words = schedule.plan.unit, []
    if after := offer.schedule:
        margin = say_duration(after.plan.margin, unit) + (", with another sequence," if offer.resequenced else "")
        words.append(f"A safety margin of {margin} lifts {say_names(offer.lifted)} to {say_chance(SAFE)}.")
        changes = (("waiting", after.waiting - schedule.waiting), ("idle time", after.idle - schedule.idle))
        costs = [f"{say_duration(abs(by), unit)} {'more' if by > 0 else 'less'} {what}" for what, by in changes if by]
        words.append(f"That means {' and '.join(costs)}." if costs else "That costs nothing.")
    if offer.beyond_help:
        words.append(
            f"A margin is not enough for {say_names(offer.beyond_help)}: that takes an earlier place, or overtime."
        )
    return " ".join(words)
