"""Moving a step or a load by hand: along its machine's queue, onto another machine of its station, or into a load."""

from dataclasses import replace
from decimal import Decimal

import numpy as np

from fsiw_engine.errors import InputError
from fsiw_engine.model.decision import Queue
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.wording import say_number
from fsiw_engine.model.work import able_machines, step_family
from fsiw_engine.planning.edits.sequence import allowed_slots, check_jobs, sequence_after_move
from fsiw_engine.planning.edits.step_order import Load, StepOrder, reached, waited_for_by, waits_for
from fsiw_engine.timing.schedule import Schedule, evaluate, line_of
from fsiw_engine.timing.timetable import NOBODY, Timetable

NO_OVERTAKING = "Jobs can't pass each other on this line, so the sequence decides their order. Move the whole job."


def steps_can_move(plan: Plan) -> bool:
    """Whether the line leaves anything to decide besides the sequence."""
    return plan.overtaking or len(plan.resources) > len(plan.machines)


def with_queues_kept(schedule: Schedule) -> Plan:
    """The plan with every step's machine and place spelled out, so that a following edit can only retime them."""
    return schedule.line.lifting(())


def queues_by_start(table: Timetable) -> tuple[Queue, ...]:
    """For times that are not the line's own."""
    return StepOrder.by_start(table).queues()


def check_movable(schedule: Schedule, job: str, station: int, visit: int = 0) -> int:
    """The step's row in the timetable. If it has to stay where it is, an InputError says why."""
    plan, table = schedule.plan, schedule.timetable
    check_jobs(plan, [job])
    row, name = plan.job_index[job], plan.machine_names[station]
    if (step := table.step_at(row, station, visit)) == NOBODY:
        raise InputError(
            f"Job “{job}” has no visit {visit + 1} to “{name}”." if visit else f"Job “{job}” skips “{name}”."
        )
    if not table.planned[step]:
        raise InputError(f"Job “{job}” has already started at “{name}”.")
    if table.position[row] < len(plan.frozen):
        raise InputError(f"Job “{job}” is frozen. Unfreeze it to move it.")
    if table.is_outside[step] and len(plan.resources_at[station]) == 1:
        raise InputError(_no_queue(name))
    if not plan.overtaking and len(plan.resources_at[station]) == 1:
        raise InputError(NO_OVERTAKING)
    return step


def moving_steps(schedule: Schedule, job: str, station: int, visit: int = 0, *, whole_load: bool = False) -> Load:
    """The step, or all of its load, if they can be moved."""
    table, step = schedule.timetable, check_movable(schedule, job, station, visit)
    steps: Load = table.load_of(step).tolist() if whole_load else [step]
    for other in steps:
        check_movable(schedule, schedule.plan.job_names[table.job[other]], station, int(table.visit[other]))
    return steps


def jobs_of(schedule: Schedule, steps: Load) -> list[str]:
    return [schedule.plan.job_names[job] for job in schedule.timetable.job[steps].tolist()]


def refusals(schedule: Schedule, job: str, station: int, visit: int = 0, *, whole_load: bool = False) -> dict[int, str]:
    """Why each of the station's machines that can't take the step can't, by its place in `plan.resources`."""
    plan, table = schedule.plan, schedule.timetable
    step = table.step_at(plan.job_index[job], station, visit)
    steps = table.load_of(step).tolist() if whole_load else [step]
    return {i: reason for i in plan.resources_at[station] if (reason := _refusal(schedule, steps, i))}


def others_on(schedule: Schedule, steps: Load, machine: int) -> tuple[list[int], int]:
    """The other steps on a machine in their order, and how many of the first are in started or frozen loads."""
    plan, table = schedule.plan, schedule.timetable
    queue = table.queue(machine)
    queue = queue[~np.isin(queue, steps)]
    fixed = ~table.planned[queue] | (table.position[table.job[queue]] < len(plan.frozen))
    fixed = np.isin(table.lead[queue], table.lead[queue[fixed]])
    return queue.tolist(), int(np.flatnonzero(fixed).max(initial=-1)) + 1


def move_step(
    schedule: Schedule,
    job: str,
    machine: str,
    place: int | None = None,
    visit: int = 0,
    *,
    whole_load: bool = False,
    into_load: bool = False,
) -> Plan:
    """Put one step on a machine of its station. Other steps keep their machines and their loads, and make way.

    What has to come along does: the job's own steps, its parts, and what it goes into.

    Args:
        schedule: The plan as it is.
        job, machine: Their names. A pin to another machine moves along.
        place: How many steps the machine takes before it, though never fewer than have started or are frozen, and never
            a part of a load. None is about the time at which it runs now. Without overtaking, the sequence decides.
        visit: How often the job has been to the station before.
        whole_load: Move all that runs with it. Otherwise it leaves its load.
        into_load: Let it run with the step that is at `place`, instead of before it.
    """
    plan, table = schedule.plan, schedule.timetable
    i = _machine_called(plan, machine)
    steps = moving_steps(schedule, job, plan.resources[i].station, visit, whole_load=whole_load)
    step, was_on = steps[0], int(table.machine[steps[0]])
    if i != was_on and (reason := _refusal(schedule, steps, i)):
        raise InputError(f"{reason}.")
    others, fixed = others_on(schedule, steps, i)
    leads = table.lead[others].tolist()
    present = int(np.count_nonzero(table.start[others] < table.start[step]))
    if place is None or not plan.overtaking or table.is_outside[step]:
        if i == was_on:
            return plan
        place = present
    if into_load:
        if not 0 <= place < len(others):
            raise InputError(f"“{machine}” has no load at that place.")
        if leads[place] == table.lead[step]:
            return plan
        place = leads.index(leads[place])
        load = [other for other in others if table.lead[other] == leads[place]]
        if reason := "That load has started or is frozen" if place < fixed else _misfit(table, steps, load):
            raise InputError(f"{reason}.")
    else:
        place = min(max(place, fixed), len(others))
        place = leads.index(leads[place]) if place < len(others) else place
        if (i, place) == (was_on, present) and table.lead[step] not in leads:
            return plan
    order = StepOrder.of(schedule).moved(steps, i, others[:place], others[place:], joins=into_load)
    moved = plan.afresh(queues=order.queues())
    start = table.end[others[place - 1]] if place else table.ready[i]
    for own in steps:
        name = plan.job_names[table.job[own]]
        if plan.overtaking and table.before[own] == NOBODY and name not in plan.pins:
            entered = np.count_nonzero(np.delete(table.entry, table.job[own]) < start)  # it stays the order of entry
            slot = min(allowed_slots(moved, [name]), key=lambda slot: abs(slot - entered))
            moved = replace(moved, sequence=sequence_after_move(moved, [name], slot))
        moved = with_machine_pin(moved, name, machine, (name, plan.resources[was_on].name) in plan.machine_pins)
    line = line_of(moved)
    if into_load and len(np.unique(line.timetable.lead[[*load, *steps]])) > 1:
        raise InputError(
            f"{job} can't run with that load: their crews or setups differ, or their times don't allow it."
        )
    return line.repaired(schedule.line.lifting(()), table.row[steps])


def shift_step(
    schedule: Schedule, job: str, station: int, places: int, visit: int = 0, *, whole_load: bool = False
) -> Plan:
    """Move a step so many places later in its machine's queue, or earlier if negative, or as far as it can go.

    A load is one place, and so is leaving one.
    """
    plan, table = schedule.plan, schedule.timetable
    steps = moving_steps(schedule, job, station, visit, whole_load=whole_load)
    if not plan.overtaking:
        raise InputError(NO_OVERTAKING)
    if plan.machines[station].outside:
        raise InputError(_no_queue(plan.machine_names[station]))
    machine = int(table.machine[steps[0]])
    others = others_on(schedule, steps, machine)[0]
    gaps = [*np.flatnonzero(np.diff(table.lead[others], prepend=NOBODY)).tolist(), len(others)]
    present = gaps.index(int(np.count_nonzero(table.start[others] < table.start[steps[0]])))
    if places < 0 and table.lead[steps[0]] in table.lead[others]:
        present += 1
    place = gaps[min(max(present + places, 0), len(gaps) - 1)]
    return move_step(schedule, job, plan.resources[machine].name, place, visit, whole_load=whole_load)


def with_machine_pin(plan: Plan, job: str, machine: str, pinned: bool) -> Plan:
    """Pin all the job's steps at the machine's station to that machine, or let them run on any."""
    check_jobs(plan, [job])
    sisters = plan.resources_at[plan.resources[_machine_called(plan, machine)].station]
    pins = plan.machine_pins - {(job, plan.resources[i].name) for i in sisters}
    return replace(plan, machine_pins=pins | {(job, machine)} if pinned else pins)


def _machine_called(plan: Plan, name: str) -> int:
    if name not in plan.resource_index:
        raise InputError(f"There is no machine called “{name}”.")
    return plan.resource_index[name]


def _no_queue(station: str) -> str:
    return f"“{station}” is outside and has no queue. Move the step before it, or the whole job."


def _refusal(schedule: Schedule, steps: Load, machine: int) -> str:
    plan, table = schedule.plan, schedule.timetable
    name, station, room = (
        plan.resources[machine].name,
        plan.resources[machine].station,
        plan.resources[machine].capacity,
    )
    for step in steps:
        order = plan.jobs[table.job[step]]
        if name not in able_machines(plan, order, station, int(table.visit[step])):
            if order.route:
                return f"The route of {order.name} does not allow {name}. Add it under Orders › Edit orders"
            if name in order.on:
                return f"{order.name} is marked as unable to run on {name}"
            return f"The routing of {order.item} does not allow {name}"
    if room is not None and (size := _size(table, steps)) > room:
        what = "The load" if len(steps) > 1 else order.name
        return f"{what} has a size of {say_number(size)}, and {name} holds {say_number(room)}"
    if plan.machines[station].at_closing == "fit" and machine != table.machine[steps[0]]:
        for step in steps:
            job = plan.job_names[table.job[step]]
            if evaluate(with_machine_pin(plan, job, name, True).afresh()).timetable.machine[step] != machine:
                return f"{job} can't pause here, and fits into no shift of {name}"
    return ""


def _misfit(table: Timetable, steps: Load, load: Load) -> str:
    """Why these steps can't run with that load, if the plan alone says so."""
    plan, machine = table.plan, table.plan.resources[table.machine[load[0]]]
    job = "This load" if len(steps) > 1 else plan.job_names[table.job[steps[0]]]
    if machine.capacity is None:
        return f"{machine.name} takes one job at a time"
    own, other = (step_family(plan, int(table.row[step])) or "no family" for step in (steps[0], load[0]))
    if own != other:
        return f"{job} is of {own}, and that load of {other}"
    if (size := _size(table, steps)) > (left := machine.capacity - _size(table, load)):
        return f"{job} has a size of {say_number(size)}, and that load has room for {say_number(left)} more"
    for links, relation in ((waits_for(table), "has to wait for"), (waited_for_by(table), "has to be done before")):
        if tied := reached(steps, links).intersection(load):
            return f"{job} {relation} the step of {plan.job_names[table.job[min(tied)]]} that is in that load"
    return ""


def _size(table: Timetable, steps: Load) -> Decimal:
    return sum((table.plan.steps.size.get(row, Decimal(1)) for row in table.row[steps].tolist()), Decimal())
