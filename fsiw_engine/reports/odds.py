"""The odds of a plan in the planner's words."""

from math import floor

from fsiw_engine.model.plan import Plan
from fsiw_engine.model.wording import say_count, say_duration, say_moment
from fsiw_engine.planning.margin import MarginOffer
from fsiw_engine.planning.odds import SAFE, Odds, Range, shaky_orders
from fsiw_engine.reports.effects import say_names
from fsiw_engine.timing.schedule import Schedule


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
