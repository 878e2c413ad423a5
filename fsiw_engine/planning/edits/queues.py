"""Moving one step by hand: along its machine's queue, or onto another machine of its station."""

from dataclasses import replace

import numpy as np

from fsiw_engine.errors import InputError
from fsiw_engine.model.plan import Plan, Queue
from fsiw_engine.model.work import machine_millionths
from fsiw_engine.planning.edits.sequence import allowed_slots, check_jobs, sequence_after_move
from fsiw_engine.timing.schedule import Schedule, evaluate
from fsiw_engine.timing.timetable import NOBODY, State

NO_OVERTAKING = "Jobs can't pass each other on this line, so the sequence decides their order. Move the whole job."


def steps_can_move(plan: Plan) -> bool:
    """Whether the line leaves anything to decide besides the sequence."""
    return plan.overtaking or len(plan.resources) > len(plan.machines)


def with_queues_kept(schedule: Schedule) -> Plan:
    """The plan with every step's machine and place spelled out, so that a following edit can only retime them."""
    return schedule.line.lifting(())


def check_movable(schedule: Schedule, job: str, station: int) -> None:
    """Raise an InputError that says why this step has to stay where it is, if it has to."""
    plan, table = schedule.plan, schedule.old_table
    check_jobs(plan, [job])
    row, name = plan.job_index[job], plan.machine_names[station]
    if not table.visits[row, station]:
        raise InputError(f"Job “{job}” skips “{name}”.")
    if table.state[row, station] != State.PLANNED:
        raise InputError(f"Job “{job}” has already started at “{name}”.")
    if table.position[row] < len(plan.frozen):
        raise InputError(f"Job “{job}” is frozen. Unfreeze it to move it.")
    if not plan.overtaking and len(plan.resources_at[station]) == 1:
        raise InputError(NO_OVERTAKING)


def refusals(schedule: Schedule, job: str, station: int) -> dict[int, str]:
    """Why each of the station's machines that can't take the step can't, by its place in `plan.resources`."""
    plan, row = schedule.plan, schedule.plan.job_index[job]
    order, times, reasons = plan.jobs[row], machine_millionths(plan)[row], {}
    for i in plan.resources_at[station]:
        name = plan.resources[i].name
        if not times[i] and name in order.on:
            reasons[i] = f"{job} is marked as unable to run on {name}"
        elif not times[i]:
            reasons[i] = f"The routing of {order.item} does not allow {name}"
        elif plan.machines[station].at_closing == "fit" and i != schedule.old_table.machine[row, station]:
            pinned = replace(with_machine_pin(plan, job, name, True), kept=())
            if evaluate(pinned).old_table.machine[row, station] != i:
                reasons[i] = f"{job} can't pause here, and fits into no shift of {name}"
    return reasons


def others_on(schedule: Schedule, job: str, machine: int) -> tuple[list[int], int]:
    """The other jobs on a machine in their order, and how many of the first have started or are frozen."""
    plan, table = schedule.plan, schedule.old_table
    queue = table.queue(machine)
    queue = queue[queue != plan.job_index[job]]
    fixed = (table.state[queue, plan.resources[machine].station] != State.PLANNED) | (
        table.position[queue] < len(plan.frozen)
    )
    return queue.tolist(), int(np.flatnonzero(fixed).max(initial=-1)) + 1


def move_step(schedule: Schedule, job: str, machine: str, place: int | None = None) -> Plan:
    """Put one step on a machine of its station. All other steps keep their machines and their order.

    Args:
        schedule: The plan as it is.
        job, machine: Their names. A pin to another machine moves along.
        place: How many jobs the machine takes before it, though never fewer than have started or are frozen. None is
            about the time at which it runs now. Without overtaking, the sequence decides.
    """
    plan, table = schedule.plan, schedule.old_table
    i = _machine_called(plan, machine)
    k = plan.resources[i].station
    check_movable(schedule, job, k)
    row = plan.job_index[job]
    if i != (was_on := int(table.machine[row, k])) and (reason := refusals(schedule, job, k).get(i)):
        raise InputError(f"{reason}.")
    others, fixed = others_on(schedule, job, i)
    present = int(np.count_nonzero(table.start[others, k] < table.start[row, k]))
    place = min(max(present if place is None or not plan.overtaking else place, fixed), len(others))
    if (i, place) == (was_on, present):
        return plan
    ahead, behind = others[place - 1] if place else NOBODY, others[place] if place < len(others) else NOBODY
    start = table.end[ahead, k] if ahead != NOBODY else table.ready[i]
    queues = {queue.station: queue for queue in with_queues_kept(schedule).queues}
    station = plan.machine_names[k]
    queues[station] = _requeued(schedule, queues[station], job, machine, (ahead, behind), int(start))
    moved = replace(plan, queues=tuple(queues.values()), kept=())
    if plan.overtaking and k == table.first_station[row] and job not in plan.pins:
        entered = np.count_nonzero(np.delete(table.entry, row) < start)  # the sequence stays the order of entry
        slot = min(allowed_slots(plan, [job]), key=lambda slot: abs(slot - entered))
        moved = replace(moved, sequence=sequence_after_move(plan, [job], slot))
    return with_machine_pin(moved, job, machine, (job, plan.resources[was_on].name) in plan.machine_pins)


def shift_step(schedule: Schedule, job: str, station: int, places: int) -> Plan:
    """Move a step so many places later in its machine's queue, or earlier if negative, or as far as it can go."""
    check_movable(schedule, job, station)
    plan, table = schedule.plan, schedule.old_table
    if not plan.overtaking:
        raise InputError(NO_OVERTAKING)
    machine = int(table.machine[plan.job_index[job], station])
    present = table.queue(machine).tolist().index(plan.job_index[job])
    return move_step(schedule, job, plan.resources[machine].name, present + places)


def with_machine_pin(plan: Plan, job: str, machine: str, pinned: bool) -> Plan:
    """Pin the job's step at the machine's station to that machine, or let it run on any."""
    check_jobs(plan, [job])
    sisters = plan.resources_at[plan.resources[_machine_called(plan, machine)].station]
    pins = plan.machine_pins - {(job, plan.resources[i].name) for i in sisters}
    return replace(plan, machine_pins=pins | {(job, machine)} if pinned else pins)


def _machine_called(plan: Plan, name: str) -> int:
    if name not in plan.resource_index:
        raise InputError(f"There is no machine called “{name}”.")
    return plan.resource_index[name]


def _requeued(schedule: Schedule, queue: Queue, job: str, machine: str, between: tuple[int, int], start: int) -> Queue:
    """The station's queue with the job between two on its machine.

    Among the other machines' jobs it goes where its `start` belongs, for that decides who gets a place in the buffer.
    """
    plan, k = schedule.plan, schedule.plan.station_index[queue.station]
    rest = queue.only(set(queue.jobs) - {job})
    at = queue.jobs.index(job)
    if plan.overtaking:
        rows = [plan.job_index[name] for name in rest.jobs]
        ahead, behind = between
        low, high = rows.index(ahead) + 1 if ahead in rows else 0, rows.index(behind) if behind in rows else len(rows)
        at = min(max(int(np.count_nonzero(schedule.old_table.start[rows, k] < start)), low), high)
    machines = (*rest.machines[:at], machine, *rest.machines[at:]) if queue.machines else ()
    return Queue(queue.station, (*rest.jobs[:at], job, *rest.jobs[at:]), machines)
