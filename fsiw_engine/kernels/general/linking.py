"""From queues to a graph of steps, and an order in which they can be timed."""

from typing import Any

import numpy as np

from fsiw_engine.jit.registry import inlined, part
from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.causes import Cause
from fsiw_engine.kernels.general.shop import NONE, Queues, Shop

Steps = Any  # an array of `shop.STEP`, whose fields numba reads as attributes
_UNSEEN, _ON_PATH = -1, -2


@part
def link_steps(shop: Shop, queues: Queues, steps: Steps, last: Ints) -> int:
    """Fill `steps` station by station, in the order of the queues. Returns their number.

    `last` gets each job's last step, passes included.
    """
    jobs, count = len(queues.order), 0
    real, users = np.empty(jobs, np.int64), np.empty(jobs, np.int64)
    on_machine, state = np.empty(len(shop.ready), np.int64), np.empty(len(shop.ready), np.int64)
    for job in range(jobs):
        last[job] = real[job] = NONE
    for machine in range(len(shop.ready)):
        on_machine[machine], state[machine] = NONE, shop.set_up_for[machine]
    for k in range(len(queues.length)):
        places, used = shop.buffer[k], 0
        for place in range(queues.length[k]):
            job, step = queues.jobs[k, place], steps[count]
            machine = queues.machine[job, k] if shop.shortest[job, k] else shop.first_machine[k]
            step.job, step.station, step.machine, step.duration = job, k, machine, shop.time[job, machine]
            step.given = k == shop.given_station[job]
            step.ahead, step.via, step.before = on_machine[machine], last[job], real[job] if step.duration else NONE
            step.behind = step.after = step.onward = step.gate = step.gated = step.sharer = step.heir = NONE
            step.given_up_gate, step.waits_freely, step.changeover, step.turn = NONE, False, 0, count
            if step.ahead != NONE and not step.given:
                steps[step.ahead].behind = count
            if step.via != NONE:
                steps[step.via].onward = count
            on_machine[machine] = last[job] = count
            if step.given:
                step.ahead, step.start, step.end = NONE, shop.given_start[job], shop.given_end[job]
            elif step.duration and shop.family[job, k]:
                step.changeover = shop.setup[k, state[machine], shop.family[job, k]]
                state[machine] = shop.family[job, k]
            if step.before != NONE:
                steps[step.before].after = count
                users[used] = count
                if 0 <= places <= used:
                    gate = users[used - places]
                    steps[step.before].gate, steps[gate].gated = gate, step.before
                    if places:
                        step.sharer, steps[gate].heir = gate, count
                used += 1
            if step.duration:
                real[job] = count
            count += 1
    return count


@inlined
def reset_floor(shop: Shop, step: Any) -> None:
    step.floor, step.floor_cause, step.saved_in = shop.earliest[step.job, step.station], Cause.FIXED.value, NONE
    if shop.release[step.job] > step.floor:
        step.floor, step.floor_cause = shop.release[step.job], Cause.RELEASE.value


@inlined
def leave_of(steps: Steps, step: Any) -> int:
    """When the job frees the machine."""
    return int(step.end if step.gate == NONE else max(step.end, steps[step.gate].start))


@inlined
def longest_wait(shop: Shop, step: Any) -> int:
    """How long the job may wait after this step."""
    return NEVER if step.given or step.waits_freely else shop.max_wait[step.station]


@inlined
def _blocker(steps: Steps, step: Any) -> int:
    return NONE if step.ahead == NONE else steps[step.ahead].gate


@part
def order_steps(queues: Queues, steps: Steps, count: int, last: Ints, turns: Ints) -> None:
    """Fill `turns` so that each step comes after all that it waits for, and each job's steps lie close together.

    Where full buffers would lock the line, one job is let off its machine without a place.
    """
    path, done = np.empty(count, np.int64), 0
    for v in range(count):
        steps[v].turn = _UNSEEN
    for job in queues.order:
        if last[job] == NONE or steps[last[job]].turn != _UNSEEN:
            continue
        depth, path[0] = 0, last[job]
        while depth >= 0:
            step, waits_for = steps[path[depth]], NONE
            step.turn = _ON_PATH
            for other in (_blocker(steps, step), step.sharer, step.ahead, step.via):
                if other != NONE and steps[other].turn < 0:
                    waits_for = other
            if waits_for == NONE:
                step.turn, turns[done] = done, path[depth]
                done, depth = done + 1, depth - 1
            elif steps[waits_for].turn == _UNSEEN:
                depth += 1
                path[depth] = waits_for
            else:  # a cycle. Only a gate points down the line, so it has one
                while steps[waits_for].station <= steps[path[depth]].station:
                    waits_for = path[depth]
                    steps[waits_for].turn = _UNSEEN
                    depth -= 1
                blocked = steps[steps[path[depth]].ahead]
                steps[blocked.gate].gated, blocked.given_up_gate, blocked.gate = NONE, blocked.gate, NONE
