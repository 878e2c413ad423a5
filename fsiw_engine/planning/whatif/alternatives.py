"""Results that were found for one plan: whether they still hold for another, and how it takes them over."""

from dataclasses import fields, replace
from decimal import Decimal

from fsiw_engine.model.plan import LOOKS, Plan
from fsiw_engine.model.stations import Machine

_DECISION = ("sequence", "queues", "kept")
_NO_BEARING = (*_DECISION, *LOOKS, "name", "scenarios", "baseline", "notes", "published", "history")
_AIM = ("machines", "waiting_cost", "changeover_cost")


def same_question(one: Plan, other: Plan) -> bool:
    """Whether a decision found for one plan is as good an answer for the other: the same data, pins and aim."""
    return _same_but_for(one, other, _NO_BEARING)


def same_but_for_the_aim(one: Plan, other: Plan) -> bool:
    """As `same_question`, but the two may weigh idle, waiting and changeover time differently."""
    return _same_but_for(one, other, (*_NO_BEARING, *_AIM)) and (
        one.machines == other.machines or [*map(_unweighted, one.machines)] == [*map(_unweighted, other.machines)]
    )


def differ_only_in_looks(one: Plan, other: Plan) -> bool:
    return with_looks_of(one, other) is not one and _same_but_for(one, other, LOOKS)


def with_looks_of(plan: Plan, other: Plan) -> Plan:
    """`plan` with the colours and the paper of `other`; itself if it has them."""
    changes = {name: getattr(other, name) for name in LOOKS if getattr(other, name) != getattr(plan, name)}
    return replace(plan, **changes) if changes else plan


def with_decision_of(plan: Plan, found: Plan) -> Plan:
    """`plan` with the sequence, the queues and the times of `found`, which must answer the same question."""
    return replace(plan, **{name: getattr(found, name) for name in _DECISION})


def _same_but_for(one: Plan, other: Plan, ignored: tuple[str, ...]) -> bool:
    names = [field.name for field in fields(Plan) if field.name not in ignored]
    return [getattr(one, name) for name in names] == [getattr(other, name) for name in names] and all(
        job == others for job, others in zip(one.sequence, other.sequence, strict=True) if job in one.pins
    )


def _unweighted(station: Machine) -> Machine:
    machines = tuple(replace(machine, idle_cost=None) for machine in station.parallel)
    return replace(station, idle_cost=Decimal(1), parallel=machines)
