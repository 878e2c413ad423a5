"""Marking the plan that the operators hold."""

from collections import deque
from dataclasses import replace
from datetime import datetime

from fsiw_engine.model.plan import Plan, Published
from fsiw_engine.model.wording import say_day
from fsiw_engine.planning.edits.scenarios import present_state
from fsiw_engine.timing.schedule import Schedule, evaluate

_timed: deque[Schedule] = deque(maxlen=4)  # every repaint asks for the same published plan


def publish(plan: Plan, time: datetime | None = None) -> Plan:
    """Mark the plan as the one that the operators hold, with the next revision. No time changes.

    Args:
        plan: It must be one that can be timed.
        time: Printed beside the revision; by default this minute.
    """
    ordered = {job.item for job in plan.jobs}
    copy = replace(present_state(plan), items=tuple(item for item in plan.items if item.name in ordered))
    _timed.append(evaluate(copy))
    time, last = time or datetime.now().replace(second=0, microsecond=0), plan.published
    return replace(
        plan, published=Published(last.revision + 1, time, copy, last.plan) if last else Published(1, time, copy)
    )


def published_schedule(plan: Plan) -> Schedule | None:
    """The times and figures that were published, if any were."""
    return None if plan.published is None else remembered_schedule(plan.published.plan)


def remembered_schedule(copy: Plan) -> Schedule:
    """`evaluate` for the copies that a `Published` holds."""
    for schedule in tuple(_timed):
        if schedule.plan is copy:
            return schedule
    _timed.append(schedule := evaluate(copy))
    return schedule


def say_revision(published: Published) -> str:
    """Such as “Revision 3, published Tue 3 Mar 2026 06:40”."""
    return f"Revision {published.revision}, published {say_day(published.time)} {published.time:%Y %H:%M}"
