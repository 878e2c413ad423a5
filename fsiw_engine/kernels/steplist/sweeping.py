"""Less lateness in a large shop: each sweep through time tries to swap every step with the one ahead of it.

No swap is timed beyond its two steps. It is judged by the prices of the steps that wait for them: what a tick's delay
of each adds to the lateness. A price flows back from a late job's end, to whichever of its job and its machine holds a
step up, and in part to both where they nearly tie.
"""

from typing import NamedTuple

import numpy as np

from fsiw_engine.jit.internals import typeof
from fsiw_engine.jit.lanes import at, is_raised
from fsiw_engine.jit.references import by_reference
from fsiw_engine.jit.registry import INT, VECTOR, inlined, inner, kernel
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.general.hours import span, worked
from fsiw_engine.kernels.general.search.chance import below
from fsiw_engine.kernels.general.shop import BEST, PRESENT, Records, wide
from fsiw_engine.kernels.steplist.records import StepList, blank_list

REACH, FINENESS = 4096, 64  # a curve runs so many points either way from 0, with so many to a mean step
BINDS, DELAYS, IS_LATE, NOISE = CURVES = range(4)
BUCKETS_PER_STEP = 4
# What a sweep reads of a step. `price` is of this sweep, and `usual_price` the mean of the last few. `key` sorts it.
PRICED = np.dtype(
    [(name, "u4") for name in ("before", "after", "ahead", "behind")]
    + [(name, "i4") for name in ("start", "end", "duration", "earliest", "lag", "calendar", "family", "setups")]
    + [("price", "f4"), ("usual_price", "f4"), ("key", "i4"), ("is_tied", "i4")]
)
_SWEPT = -1  # as a step's key
_MEMORY = 0.9  # the share of a usual price that outlasts a sweep
_WORK_OF_A_STEP = 8  # in entries timed


class Sweep(NamedTuple):
    """Beside its `StepList`."""

    steps: Records  # [step]
    counts: Records  # [bucket]; all zero between uses
    # [curve, time]. By how much one end lies after the other that a step waits for: how far it BINDS the step, and
    # what it DELAYS the step by. By how much a job ends after its due date: how far it IS_LATE. NOISE is to draw from.
    curves: Records


def blank_sweep() -> Sweep:
    return Sweep(np.zeros(0, PRICED), np.zeros(0, np.int32), np.zeros((0, 0), np.float32))


@inlined
def _curve(shop: StepList, sweep: Sweep, which: int, time: int) -> float:
    point = int(time * (FINENESS / shop.mean_step) + (REACH + 0.5))
    return float(sweep.curves[which, np.uint64(min(max(point, 0), 2 * REACH))])


@inlined
def _arrival(shop: StepList, sweep: Sweep, v: int) -> int:
    step = sweep.steps[v]
    time = max(sweep.steps[step.before].end + step.lag, step.earliest)
    if step.is_tied:
        for arc in range(shop.steps[v].first_part, shop.steps[v].stop_part):
            time = max(time, sweep.steps[shop.arcs[arc]].end + shop.steps[shop.arcs[arc]].rest)
    return wide(time)


@inlined
def _changeover(shop: StepList, sweep: Sweep, v: int, ahead: int) -> int:
    if not sweep.steps[v].family:
        return 0
    while ahead and not sweep.steps[ahead].family:
        ahead = wide(sweep.steps[ahead].ahead)
    family = sweep.steps[ahead].family if ahead else shop.machines[shop.entries[v].machine].set_up_for
    return wide(at(shop.setups, wide(sweep.steps[v].setups + family)))


@inlined
def _span(shop: StepList, sweep: Sweep, v: int, ahead: int, free: int) -> tuple[int, int]:
    step = sweep.steps[v]
    work = worked(shop, step.calendar, free) if ahead else wide(shop.machines[shop.entries[v].machine].ready)
    work = max(work + _changeover(shop, sweep, v, ahead), worked(shop, step.calendar, _arrival(shop, sweep, v)))
    return span(shop, step.calendar, work, wide(step.duration))


@inlined
def _end_price(shop: StepList, sweep: Sweep, v: int) -> float:
    job = shop.jobs[shop.entries[v].job]
    return float(job.priority * _curve(shop, sweep, IS_LATE, sweep.steps[v].end - job.due))


@inlined
def _others_end(sweep: Sweep, use: int, v: int) -> int:
    """The latest of all else that a step waits for, beside one of its parts."""
    step = sweep.steps[use]
    return wide(step.start if step.start > sweep.steps[v].end else sweep.steps[step.ahead].end)


@inlined
def _set_prices(shop: StepList, sweep: Sweep) -> None:
    steps = sweep.steps
    for place in range(len(shop.order) - 1, -1, -1):
        v = shop.order[place]
        step = steps[v]
        after, behind = steps[step.after], steps[step.behind]
        price = behind.price * _curve(shop, sweep, BINDS, step.end - _arrival(shop, sweep, step.behind))
        if step.after:
            price += after.price * _curve(shop, sweep, BINDS, step.end + after.lag - steps[after.ahead].end)
        else:
            price += _end_price(shop, sweep, v)
            for use in shop.arcs[shop.steps[v].first_use : shop.steps[v].stop_use]:
                price += steps[use].price * _curve(shop, sweep, BINDS, step.end - _others_end(sweep, use, v))
        step.price = price + 1e-12  # tiny floats are slow
        step.usual_price = _MEMORY * step.usual_price + (1 - _MEMORY) * step.price


@inlined
def _onward_cost(shop: StepList, sweep: Sweep, v: int, old_end: int, end: int) -> float:
    """What the step's job adds to the lateness if it ends at another time."""
    steps = sweep.steps
    if steps[v].after:
        after = steps[steps[v].after]
        other = steps[after.ahead].end - after.lag
        return float(after.usual_price * _more_delay(shop, sweep, old_end - other, end - other))
    cost = _end_price(shop, sweep, v) * (end - old_end)
    for use in shop.arcs[shop.steps[v].first_use : shop.steps[v].stop_use]:
        other = _others_end(sweep, use, v)
        cost += steps[use].usual_price * _more_delay(shop, sweep, old_end - other, end - other)
    return cost


@inlined
def _more_delay(shop: StepList, sweep: Sweep, old: int, new: int) -> float:
    return _curve(shop, sweep, DELAYS, new) - _curve(shop, sweep, DELAYS, old)


@inlined
def _may_follow(shop: StepList, sweep: Sweep, ahead: int, v: int) -> bool:
    """Whether the step ahead could go behind this one: nothing that waits for it has been swept."""
    step = sweep.steps[ahead]
    may = ahead > 0 and sweep.steps[step.after].key != _SWEPT
    if may and step.is_tied:
        for use in shop.arcs[shop.steps[ahead].first_use : shop.steps[ahead].stop_use]:
            may &= sweep.steps[use].key != _SWEPT
    return may and _arrival(shop, sweep, v) < step.end + shop.mean_step // 4


@inlined
def _sweep_forward(shop: StepList, sweep: Sweep) -> None:
    steps = sweep.steps
    for place in range(len(shop.order)):
        v = wide(shop.order[place])
        step = steps[v]
        u, step.key = wide(step.ahead), _SWEPT
        other = steps[u]
        start, end = _span(shop, sweep, v, u, wide(other.end))
        if _may_follow(shop, sweep, u, v):
            ahead, behind = wide(other.ahead), wide(step.behind)
            first = _span(shop, sweep, v, ahead, wide(steps[ahead].end))
            second, there = _span(shop, sweep, u, v, first[1]), _arrival(shop, sweep, behind)
            was_free, free = end + _changeover(shop, sweep, behind, v), second[1] + _changeover(shop, sweep, behind, u)
            cost = steps[behind].usual_price * _more_delay(shop, sweep, was_free - there, free - there)
            cost += _onward_cost(shop, sweep, v, end, first[1]) + _onward_cost(
                shop, sweep, u, wide(other.end), second[1]
            )
            if cost < sweep.curves[NOISE, np.uint64(below(shop.walk[0], 2 * REACH))]:
                step.ahead, step.behind, other.ahead, other.behind = ahead, u, v, behind
                steps[ahead].behind, steps[behind].ahead = v * (ahead > 0), u * (behind > 0)
                (start, end), (other.start, other.end) = first, second
                _move_behind(shop, u, place)
        step.start, step.end = start, end


@inlined
def _move_behind(shop: StepList, v: int, place: int) -> None:
    """In the order, behind the step at this place, so that it stays one in which steps can be timed."""
    held = wide(v)
    while True:
        held, shop.order[place] = wide(shop.order[place]), held
        if held == v:
            return
        place -= 1


@inlined
def _sort(shop: StepList, sweep: Sweep) -> None:
    """By start. A step that waits for its machine goes before one that starts with it, so that it may still swap."""
    steps, counts, last = sweep.steps, sweep.counts, 0
    for job in shop.jobs:
        last = max(last, wide(steps[job.last].end))
    scale, place = ((len(counts) // 2 - 1) << 32) // (last + 1), 0
    for v in shop.order:
        step = steps[v]
        key = 2 * (step.start * scale >> 32) + (step.start != steps[step.ahead].end)
        key = max(key, steps[step.before].key, steps[step.ahead].key)
        if step.is_tied:
            for arc in range(shop.steps[v].first_part, shop.steps[v].stop_part):
                key = max(key, steps[shop.arcs[arc]].key)
        step.key = key
        counts[key] += 1
    for key in range(len(counts)):
        counts[key], place = place, place + counts[key]
    for v in shop.order:
        shop.listing[counts[steps[v].key]] = v
        counts[steps[v].key] += 1
    for place in range(len(shop.order)):
        shop.order[place] = shop.listing[place]
    for key in range(len(counts)):
        counts[key] = 0


@inlined
def _keep_if_best(shop: StepList, sweep: Sweep) -> None:
    present = shop.scores[PRESENT]
    present.lateness = present.cost = 0
    for job in shop.jobs:
        end = sweep.steps[job.last].end if job.first <= job.last else job.ready
        present.lateness += job.priority * max(end - job.due, 0)
    if present.lateness < shop.scores[BEST].lateness:
        shop.scores[BEST] = present
        for place in range(len(shop.order)):
            shop.best[0, place] = shop.order[place]


@inner
def _sweeps(shop: StepList, sweep: Sweep, work: int, stop: Ints) -> None:
    walk = shop.walk[0]
    for machine in shop.machines:
        machine.last = 0
    for v in shop.order:
        step, machine = sweep.steps[v], shop.machines[shop.entries[v].machine]
        step.ahead, step.behind, step.duration, step.calendar = (
            machine.last,
            0,
            shop.entries[v].duration,
            machine.calendar,
        )
        sweep.steps[step.ahead].behind, machine.last = v * (step.ahead > 0), v
        step.start, step.end = _span(shop, sweep, wide(v), wide(step.ahead), wide(sweep.steps[step.ahead].end))
    walk.work = 0
    while True:
        _keep_if_best(shop, sweep)
        if walk.work >= work or is_raised(stop):
            return
        _sort(shop, sweep)
        _set_prices(shop, sweep)
        _sweep_forward(shop, sweep)
        walk.work += _WORK_OF_A_STEP * len(shop.order)


@kernel((typeof(blank_list()), typeof(blank_sweep()), INT, VECTOR))
def sweep_list(shop: StepList, sweep: Sweep, work: int, stop: Ints) -> None:
    """From `order`, until `work` is done or `stop[0]` is set. Steps keep their machines."""
    _sweeps(by_reference(shop), by_reference(sweep), work, stop)
