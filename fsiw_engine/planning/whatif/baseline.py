"""What the figures are compared with."""

from collections import deque
from dataclasses import fields

from fsiw_engine.model.plan import LOOKS, Plan
from fsiw_engine.planning.day.morning import published_from_now
from fsiw_engine.planning.edits.scenarios import scenario_named
from fsiw_engine.timing.schedule import Schedule, evaluate

_NOT_DATA = ("sequence", "queues", "pins", "kept", "scenarios", "baseline", "notes", "published", "history", *LOOKS)


def baseline_schedule(plan: Plan) -> Schedule:
    """The scenario that the planner has chosen; or else the published plan; or else the order as entered."""
    if plan.baseline:
        return _remembered(scenario_named(plan, plan.baseline).plan, as_entered=False)
    return published_from_now(plan) or as_entered(plan)


def baseline_name(plan: Plan) -> str:
    """What `baseline_schedule` is, in words that can follow "against"."""
    return f"“{plan.baseline}”" if plan.baseline else "the published plan" if plan.published else "the order as entered"


def as_entered(plan: Plan) -> Schedule:
    """The frozen jobs, and behind them the others in the order of the table, whatever their pins."""
    return _remembered(plan, as_entered=True)


# Looked up by comparing, which is instant for the parts that two plans share; a hash would read every time.
_baselines: deque[tuple[object, Schedule]] = deque(maxlen=2)


def _remembered(plan: Plan, *, as_entered: bool) -> Schedule:
    ignored = _NOT_DATA if as_entered else ()
    key = [getattr(plan, field.name) for field in fields(plan) if field.name not in ignored]
    frozen = dict.fromkeys(plan.sequence[: len(plan.frozen)])
    key.append([queue.only(frozen) for queue in plan.queues] if frozen else [])
    for known, schedule in tuple(_baselines):
        if known == key:
            return schedule
    schedule = evaluate(plan, frozen | dict.fromkeys(plan.job_names) if as_entered else None)
    _baselines.append((key, schedule))
    return schedule
