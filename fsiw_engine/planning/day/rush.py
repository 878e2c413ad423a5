"""A rush order: one more job, slotted in without reordering the others."""

from dataclasses import replace
from threading import Event

from fsiw_engine.model.jobs import Job
from fsiw_engine.model.plan import Plan
from fsiw_engine.planning.whatif import slot_ranks
from fsiw_engine.timing.schedule import evaluate


def add_rush_order(
    plan: Plan, job: Job, *, earliest: bool = False, pass_pins: bool = False, cancel: Event | None = None
) -> Plan:
    """Put `job` in its best slot, or its earliest. Of equally good slots it takes the first.

    It goes behind the frozen jobs, and behind the pinned ones too unless it may `pass_pins`, which moves them down one.
    """
    pinned = [at for at, name in enumerate(plan.sequence) if name in plan.pins and not pass_pins]
    slot = max(len(plan.frozen), pinned[-1] + 1 if pinned else 0)

    def with_job_at(at: int) -> Plan:
        sequence = (*plan.sequence[:at], job.name, *plan.sequence[at:])
        return replace(plan, jobs=(*plan.jobs, job), sequence=sequence, kept=())

    if not earliest:
        ranks = slot_ranks(evaluate(replace(with_job_at(slot), pins=frozenset())), [job.name], slot, cancel)
        allowed = [ranked for ranked in ranks if ranked.slot >= slot]
        slot = min(allowed, key=lambda ranked: ranked[1:]).slot if allowed else slot
    return with_job_at(slot)
