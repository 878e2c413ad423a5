"""What the figures are compared with."""

from __future__ import annotations

from collections import deque
from dataclasses import fields

from fsiw_engine.model.plan import Plan
from fsiw_engine.planning.edits.scenarios import scenario_named
from fsiw_engine.timing.schedule import Schedule, evaluate

_NOT_DATA = ("sequence", "pins", "kept", "scenarios", "notes")


def baseline_schedule(plan: Plan) -> Schedule:
    """What the figures are compared with: the baseline scenario, or else the order as entered."""
    return (
        _remembered(scenario_named(plan, plan.baseline).plan, as_entered=False) if plan.baseline else as_entered(plan)
    )


def as_entered(plan: Plan) -> Schedule:
    """The frozen jobs, and behind them the others in the order of the table, whatever their pins."""
    return _remembered(plan, as_entered=True)


# Looked up by comparing, which is instant for the parts that two plans share; a hash would read every time.
_baselines: deque[tuple[object, Schedule]] = deque(maxlen=2)


def _remembered(plan: Plan, *, as_entered: bool) -> Schedule:
    ignored = (*_NOT_DATA, "baseline") if as_entered else ()
    key = [getattr(plan, field.name) for field in fields(plan) if field.name not in ignored]
    for known, schedule in tuple(_baselines):
        if known == key:
            return schedule
    frozen = plan.sequence[: len(plan.frozen)]
    schedule = evaluate(plan, dict.fromkeys(frozen + plan.job_names) if as_entered else None)
    _baselines.append((key, schedule))
    return schedule
