"""The rules of timing: a step's earliest start, with its cause, and its latest start.

`evaluate`, the fixed rule, the search and the odds all inline these. `sweeps` has short cuts for ordinary steps, so
`timing.general.layout.classified` marks as special each step that any further rule touches.
"""

from typing import Any

from fsiw_engine.jit.registry import inlined
from fsiw_engine.kernels.causes import Cause
from fsiw_engine.kernels.general.hours import period_at, reached, resumed, span, worked
from fsiw_engine.kernels.general.shop import OPEN, STARTED, Records, Shop, wide


@inlined
def _later(time: int, cause: int, other: int, other_cause: int) -> tuple[int, int]:
    return (wide(other), other_cause) if other > time else (time, cause)


@inlined
def _job_is_there(shop: Shop, times: Records, v: int) -> tuple[int, int]:
    """When the job can start the step, and why no sooner. Of equal causes, the first is named."""
    step, facts = shop.steps[v], shop.facts[v]
    time, cause = wide(times[facts.via].end) if facts.via else -1, wide(Cause.ARRIVAL.value)
    time, cause = _later(time, cause, times[v].bound, Cause.FIXED.value)
    time, cause = _later(time, cause, times[facts.ahead_in_buffer].start, Cause.BUFFER.value)
    return _later(time, cause, times[step.before].end + step.lag, Cause.LEAST_WAIT.value)


@inlined
def _machine_is_free(shop: Shop, times: Records, v: int) -> tuple[int, int]:
    """When the machine can turn to the step's changeover, and why no sooner."""
    ahead, machine = shop.steps[v].ahead, shop.machines[shop.steps[v].machine]
    time = wide(times[ahead].end) if ahead else -1
    cause = wide(Cause.MACHINE.value if shop.steps[ahead].duration else Cause.PASSING.value)
    room_from = shop.facts[ahead].room_from
    time, cause = _later(time, cause, times[room_from].start if room_from else -1, Cause.BLOCKED.value)
    time, cause = _later(time, cause, machine.ready, Cause.EARLIER_WORK.value)
    return _later(time, cause, machine.resumes if shop.facts[v].firmness == OPEN else 0, Cause.DOWNTIME.value)


@inlined
def soonest_span(shop: Shop, machine: Any, set_up: int, arrival: int, duration: int) -> tuple[int, int]:
    """The start and end of work that is there at `arrival`, on a machine that is `set_up` after so much open time."""
    calendar = machine.calendar
    work = max(set_up, worked(shop, calendar, arrival))
    if not machine.unbroken:
        return span(shop, calendar, work, duration)
    start = resumed(shop, calendar, work)
    while True:
        closes = wide(period_at(shop, machine.unbroken_in, start).closes)
        if start + duration <= closes:
            return start, start + duration
        start = resumed(shop, calendar, worked(shop, calendar, closes))


@inlined
def start_soonest(shop: Shop, times: Records, v: int) -> None:
    """Time a step that has not started, from those that it waits for."""
    step, own = shop.steps[v], times[v]
    arrival, free = _job_is_there(shop, times, v)[0], _machine_is_free(shop, times, v)[0]
    start = end = max(free, arrival)
    if step.duration:
        set_up = worked(shop, step.calendar, free) + step.changeover
        start, end = soonest_span(shop, shop.machines[step.machine], set_up, arrival, wide(step.duration))
    own.start, own.end, own.worked = start, end, worked(shop, step.calendar, end)


@inlined
def cause_of_start(shop: Shop, v: int) -> int:
    """Why a step that has been timed starts no sooner."""
    step, facts, own, job = shop.steps[v], shop.facts[v], shop.held[v], shop.jobs[shop.steps[v].job]
    if facts.firmness == STARTED:
        return Cause.CONFIRMED.value
    (time, cause), (free, why) = _job_is_there(shop, shop.held, v), _machine_is_free(shop, shop.held, v)
    if step.changeover:
        free = reached(shop, step.calendar, worked(shop, step.calendar, free) + step.changeover)
    if free > time or (free == time and cause != Cause.ARRIVAL.value):
        time, cause = free, why
    if own.start > time:
        opens = period_at(shop, step.calendar, time).opens
        return Cause.CLOSED.value if own.start == opens else Cause.NO_ROOM.value
    if cause != Cause.FIXED.value:
        return cause
    if v == job.first and own.bound == job.entry > shop.soonest[v].start:
        return Cause.HELD.value
    if own.bound > facts.earliest:
        return Cause.LONGEST_WAIT.value
    return Cause.RELEASE.value if own.bound == facts.release != facts.latest else Cause.FIXED.value


@inlined
def start_to_end_from(shop: Shop, step: Any, end: int) -> int:
    """No start before this lets the step last until `end`."""
    if shop.machines[step.machine].unbroken:
        return int(end - step.duration)
    return resumed(shop, step.calendar, worked(shop, step.calendar, end - 1) - step.duration + 1)


@inlined
def _free_by(shop: Shop, v: int) -> int:
    """When the machine must be free for the step's late start."""
    step, late = shop.steps[v], shop.late[v]
    if shop.facts[v].firmness == STARTED:
        return shop.never
    return resumed(shop, step.calendar, wide(late.worked)) if step.changeover else wide(late.start)


@inlined
def start_latest(shop: Shop, v: int) -> None:
    """Give a step that has not started its late times, from those that wait for it. Its soonest keep all bounds."""
    step, facts, own, late = shop.steps[v], shop.facts[v], shop.late[v], shop.late
    job, machine, calendar = shop.jobs[step.job], shop.machines[step.machine], step.calendar
    end = min(shop.stations[step.station].end, late[step.after].start - step.rest, _free_by(shop, step.behind))
    end = min(end, late[facts.onward].start if facts.onward else job.exit_by)
    if v == job.ends and facts.onward:
        end = min(end, max(shop.soonest[v].end, job.held_until))
    start = min(own.bound, late[facts.behind_in_buffer].start, _free_by(shop, shop.steps[facts.room_for].behind))
    if not step.duration:
        start = end = min(start, end)
    elif machine.unbroken:
        time = min(start, end - step.duration)
        while True:
            work = worked(shop, calendar, max(time, 0) + 1)
            start = max(reached(shop, calendar, work) - 1, 0)
            time = period_at(shop, machine.unbroken_in, start).closes - step.duration
            if start <= time or work <= 1:
                break
        end = start + step.duration
    else:
        work = min(worked(shop, calendar, end) - step.duration, worked(shop, calendar, start + 1) - 1)
        start, end = span(shop, calendar, work, wide(step.duration))
    own.start, own.end, own.worked = start, end, worked(shop, calendar, start) - step.changeover
