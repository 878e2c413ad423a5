"""A rush order: one more job, slotted in without reordering the others."""

from dataclasses import replace
from threading import Event

from fsiw_engine.model.jobs import Job
from fsiw_engine.model.plan import Plan
from fsiw_engine.planning.edits.rush import first_open_slot, with_job_at
from fsiw_engine.planning.whatif.moves import slot_ranks
from fsiw_engine.timing.schedule import evaluate, lifting


def add_rush_order(
    plan: Plan, job: Job, *, earliest: bool = False, pass_pins: bool = False, cancel: Event | None = None
) -> Plan:
    """Put `job` in its best slot, or its earliest. Of equally good slots it takes the first.

    It goes behind the frozen jobs, and behind the pinned ones too unless it may `pass_pins`, which moves them down one.
    The other jobs keep their machines and their order.
    """
    plan, slot = lifting(plan, ()), first_open_slot(plan, pass_pins=pass_pins)
    if not earliest:
        last = replace(with_job_at(plan, job, len(plan.jobs)), pins=frozenset())
        allowed = [ranked for ranked in slot_ranks(evaluate(last), [job.name], slot, cancel) if ranked.slot >= slot]
        slot = min(allowed, key=lambda ranked: ranked[1:]).slot if allowed else slot
    return with_job_at(plan, job, slot)
