"""A plan under way: frozen jobs, "now" and breakdowns.

Edits that need the present times take a Schedule. Only a breakdown changes the time of any work.
"""

from dataclasses import replace

from fsiw_engine.errors import InputError
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.stations import Machine
from fsiw_engine.model.values import Moment, Period
from fsiw_engine.model.wording import say_moment
from fsiw_engine.planning.edits.sequence import position_of
from fsiw_engine.timing.scale import exact_scale
from fsiw_engine.timing.schedule import Schedule


def entered_by(schedule: Schedule, moment: Moment | None) -> int:
    """How many jobs enter the line before `moment`. One that is due to enter just then has not yet."""
    return 0 if moment is None else int((schedule.grid.start[:, 0] < tick_at(schedule, moment, up=True)).sum())


def freeze_through(schedule: Schedule, job: str) -> Plan:
    """Freeze this job and all before it."""
    return _frozen_at_least(schedule, schedule.plan, position_of(schedule.plan, job) + 1)


def freeze_until(schedule: Schedule, moment: Moment) -> Plan:
    """Freeze the jobs that enter the line before `moment`."""
    return _frozen_at_least(schedule, schedule.plan, entered_by(schedule, moment))


def unfreeze(schedule: Schedule, job: str | None = None) -> Plan:
    """Unfreeze this job and all behind it, or without one, every job that has not entered the line by now."""
    plan, entered = schedule.plan, entered_by(schedule, schedule.plan.now)
    count = entered if job is None else position_of(plan, job)
    if count < entered:
        raise InputError(f"Job “{job}” has already entered the line. To unfreeze it, set “now” earlier or clear it.")
    return schedule.line.with_times_fixed(plan, count) if count < len(plan.frozen) else plan


def set_now(schedule: Schedule, moment: Moment | None) -> Plan:
    """Freeze the jobs that have entered by `moment`; from then on nothing else is planned before it."""
    check_now(schedule.plan, moment)
    return _frozen_at_least(schedule, replace(schedule.plan, now=moment), entered_by(schedule, moment))


def mark_down(plan: Plan, machine: str, until: Moment) -> Plan:
    """The machine is down from now until then, whatever was said of it before. The plan is retimed."""
    if plan.now is None:
        raise InputError("Set “now” first: a machine is down from now on.")
    scale = exact_scale(plan)
    if scale.ticks(until) <= scale.ticks(plan.now):
        raise InputError(
            f"There is no working time from now ({say_moment(plan.now, plan)}) until {say_moment(until, plan)}. "
            "Give a later end for the downtime."
        )
    return _with_downtimes(plan, machine, Period(plan.now, until))


def mark_running(plan: Plan, machine: str) -> Plan:
    """End the machine's downtime now. Without a "now", all of its downtimes are taken back."""
    return _with_downtimes(plan, machine)


def machines_down(plan: Plan) -> tuple[str, ...]:
    """The machines with a downtime that is not over."""
    return tuple(machine.name for machine in plan.machines if _downtimes_so_far(plan, machine) != machine.down)


def tick_at(schedule: Schedule, moment: Moment, *, up: bool) -> int:
    """The schedule's last tick that is not after `moment`, or its first that is not before it."""
    exact = exact_scale(schedule.plan)
    whole, rest = divmod(exact.ticks(moment), exact.per_unit // schedule.scale.per_unit)
    return whole + (up and rest > 0)


def check_now(plan: Plan, moment: Moment | None) -> None:
    if moment is not None and exact_scale(plan).ticks(moment, "“Now”") < 0:
        raise InputError(f"{say_moment(moment, plan)} is before the plan's start.")


def _frozen_at_least(schedule: Schedule, plan: Plan, count: int) -> Plan:
    if count <= len(plan.frozen) and plan.now == schedule.plan.now:
        return plan
    return schedule.line.with_times_fixed(plan, max(count, len(plan.frozen)))


def _downtimes_so_far(plan: Plan, machine: Machine) -> tuple[Period, ...]:
    if plan.now is None:
        return ()
    ticks, now = exact_scale(plan).ticks, plan.now
    begun = [down for down in machine.down if ticks(down.start) < ticks(now)]
    return tuple(down if ticks(down.end) <= ticks(now) else replace(down, end=now) for down in begun)


def _with_downtimes(plan: Plan, name: str, *coming: Period) -> Plan:
    if name not in plan.machine_names:
        raise InputError(f"There is no machine called “{name}”.")
    machines = tuple(
        replace(machine, down=_downtimes_so_far(plan, machine) + coming) if machine.name == name else machine
        for machine in plan.machines
    )
    return plan if machines == plan.machines else replace(plan, machines=machines, kept=())
