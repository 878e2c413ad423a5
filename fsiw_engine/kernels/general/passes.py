"""The two passes over linked steps: as soon as possible, and as late as possible."""

from typing import Any

from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.causes import Cause
from fsiw_engine.kernels.general.hours import (
    end_after,
    latest_span,
    period_at,
    soonest_span,
    start_before,
    start_to_end_from,
)
from fsiw_engine.kernels.general.linking import Steps, leave_of, longest_wait
from fsiw_engine.kernels.general.shop import NONE, OPEN, Shop

# With calendars, a longest wait may fit only some shifts later. It counts as broken after so many have been tried.
_MOST_SHIFTS_TRIED = 40
_MOST_REPAIRS_PER_STATION = 200  # of other steps, on the way
# Tangled queues can send a pass far back again and again. After so many steps have been timed anew in that way, the
# remaining waits are left as they fall, so that the time stays in step with the plan's size.
_MOST_REPEATS, _MOST_REPEATS_PER_STEP = 2_000_000, 200
_NEAR_PER_STATION = 2  # going back by so many steps is always allowed: it stays within one job


@inlined
def _time_step(shop: Shop, steps: Steps, step: Any) -> None:
    if step.given:
        step.cause = Cause.CONFIRMED.value
        return
    machine, time, cause = step.machine, step.floor, step.floor_cause
    if step.sharer != NONE and steps[step.sharer].start > time:
        time, cause = steps[step.sharer].start, Cause.BUFFER.value
    free, why = shop.ready[machine], Cause.EARLIER_WORK.value
    if shop.firmness[step.job] == OPEN and shop.resumes[machine] > free:
        free, why = shop.resumes[machine], Cause.DOWNTIME.value
    if step.ahead != NONE:
        ahead = steps[step.ahead]
        leave = leave_of(steps, ahead)
        if leave >= free:
            free, why = leave, Cause.MACHINE.value if ahead.duration else Cause.PASSING.value
            if leave > ahead.end:
                why = Cause.BLOCKED.value
    if step.changeover:
        free = end_after(shop.calendars, shop.calendar[machine], free, step.changeover)
    if free >= time:
        time, cause = free, why
    if step.via != NONE and steps[step.via].end >= time:
        time, cause = steps[step.via].end, Cause.ARRIVAL.value
    if step.before != NONE:
        before = steps[step.before]
        if before.end + shop.min_wait[before.station] > time:
            time, cause = before.end + shop.min_wait[before.station], Cause.LEAST_WAIT.value
    step.start = step.end = time
    if step.duration:
        step.start, step.end = soonest_span(shop, machine, time, step.duration)
        if step.start > time:
            opens = shop.calendars.opens[period_at(shop.calendars, shop.calendar[machine], time)]
            cause = Cause.CLOSED.value if step.start == opens else Cause.NO_ROOM.value
    step.cause = cause


@inner
def run_forward(shop: Shop, steps: Steps, turns: Ints, count: int) -> None:
    """Start every step as soon as its floor and its links allow.

    A step that would wait too long raises the floor of the one before it, and the pass goes back there. All steps
    before `front` are consistent, so if such repairs don't settle, the step at the front is to blame and is let off.
    """
    most_tries = 1 if len(shop.calendars.opens) == len(shop.calendars.first) - 1 else _MOST_SHIFTS_TRIED
    most_repairs = _MOST_REPAIRS_PER_STATION * len(shop.min_wait)
    repeats, near = _MOST_REPEATS + _MOST_REPEATS_PER_STEP * count, _NEAR_PER_STATION * len(shop.min_wait)
    turn = front = lowest = tries = repairs = 0
    while turn < count:
        if turn > front:
            front, lowest, tries, repairs = turn, turn, 0, 0
        step = steps[turns[turn]]
        _time_step(shop, steps, step)
        turn += 1
        if step.before == NONE or step.start - steps[step.before].end <= longest_wait(shop, steps[step.before]):
            continue
        if turn - steps[step.before].turn > near:
            repeats -= turn - steps[step.before].turn
            if repeats < 0:
                steps[step.before].waits_freely = True
                continue
        tries, repairs = tries + (step.turn == front), repairs + 1
        if tries > most_tries or repairs > most_repairs:
            culprit = steps[turns[front]].before
            steps[step.before if culprit == NONE or steps[culprit].waits_freely else culprit].waits_freely = True
            for undone in range(lowest, front):
                other = steps[turns[undone]]
                if other.saved_in == front:
                    other.floor, other.floor_cause = other.saved_floor, other.saved_cause
            turn, tries, repairs = lowest, 0, 0
            continue
        before = steps[step.before]
        if before.saved_in != front:
            before.saved_floor, before.saved_cause, before.saved_in = before.floor, before.floor_cause, front
        end = step.start - shop.max_wait[before.station]
        before.floor = start_to_end_from(shop, before.machine, end, before.duration)
        before.floor_cause, turn, lowest = Cause.LONGEST_WAIT.value, before.turn, min(lowest, before.turn)


@inlined
def _free_by(shop: Shop, step: Any) -> int:
    """When the machine must be free for the step's late start."""
    if not step.changeover:
        return int(step.late_start)
    return start_before(shop.calendars, shop.calendar[step.machine], step.late_start, step.changeover)


@inner
def run_backward(shop: Shop, steps: Steps, turns: Ints, count: int, exits: Ints, station_ends: Ints) -> bool:
    """Find each step's latest start with which no job ends after `exits`, and no station after `station_ends`.

    The steps' own times must keep these bounds. False if the longest waits did not settle.
    """
    for v in range(count):
        step = steps[v]
        step.ceiling = max(shop.latest[step.job, step.station], step.start)
    turn, repeats = count - 1, _MOST_REPEATS + (_MOST_REPEATS_PER_STEP + _NEAR_PER_STATION * len(shop.min_wait)) * count
    while turn >= 0:
        step = steps[turns[turn]]
        turn -= 1
        if step.given:
            step.late_start, step.late_end = step.start, step.end
            continue
        start, end = step.ceiling, station_ends[step.station] if step.duration else NEVER
        if step.onward != NONE:
            end = min(end, steps[step.onward].late_start)
        if step.after != NONE:
            end = min(end, steps[step.after].late_start - shop.min_wait[step.station])
        elif step.duration:
            end = min(end, exits[step.job])
        if step.behind != NONE:
            end = min(end, _free_by(shop, steps[step.behind]))
        if step.heir != NONE:
            start = min(start, steps[step.heir].late_start)
        if step.gated != NONE and steps[step.gated].behind != NONE:
            start = min(start, _free_by(shop, steps[steps[step.gated].behind]))
        if not step.duration:
            step.late_start = step.late_end = min(start, end)
            continue
        step.late_start, step.late_end = latest_span(shop, step.machine, start, end, step.duration)
        if step.after != NONE and steps[step.after].late_start - step.late_end > longest_wait(shop, step):
            steps[step.after].ceiling = step.late_end + shop.max_wait[step.station]
            turn, repeats = steps[step.after].turn, repeats - (steps[step.after].turn - turn)
            if repeats < 0:
                return False
    return True
