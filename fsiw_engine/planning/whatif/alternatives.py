"""Other sequences for one plan, found side by side: by every method, or under several weightings."""

from __future__ import annotations

from dataclasses import fields, replace
from decimal import Decimal

from fsiw_engine.model.amounts import COST_DECIMALS, HIGHEST_COST
from fsiw_engine.model.plan import Plan

_IDLE_TO_WAITING = ((10, 1), (4, 1), (2, 1), (1, 1), (1, 2), (1, 4), (1, 10))
_NO_BEARING = ("sequence", "kept", "name", "scenarios", "baseline", "notes")


def same_question(one: Plan, other: Plan) -> bool:
    """Whether a sequence found for one plan is as good an answer for the other: the same data, pins and costs."""
    names = [field.name for field in fields(Plan) if field.name not in _NO_BEARING]
    return [getattr(one, name) for name in names] == [getattr(other, name) for name in names] and all(
        job == others for job, others in zip(one.sequence, other.sequence, strict=True) if job in one.pins
    )


def weightings(plan: Plan) -> dict[str, Plan]:
    """The plan under several ratios of idle to waiting cost. The machines' own costs stay as they are."""
    costs = [machine.idle_cost for machine in plan.machines if machine.idle_cost]
    usual = sum(costs, Decimal()) / len(costs)
    return {
        f"{idle} : {waiting}": with_waiting_cost(plan, round(usual * waiting / idle, COST_DECIMALS))
        for idle, waiting in _IDLE_TO_WAITING
    }


def with_waiting_cost(plan: Plan, cost: Decimal) -> Plan:
    return replace(plan, waiting_cost=min(cost, Decimal(HIGHEST_COST)), kept=())
