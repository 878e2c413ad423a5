"""Every operation's time in ticks, by position and machine."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.timing.permutation.ticks import TickPlan


@dataclass(frozen=True, eq=False)
class PositionTimes:
    """Two-dimensional arrays are [position, machine]. A skipped step has times too: it keeps its place."""

    source: TickPlan
    start: Ints
    end: Ints  # start plus duration, and any breakdown in between
    changeover: Ints  # ends as its operation starts
    moved: NDArray[np.bool_]  # frozen work that could not keep its time


def lay_out(source: TickPlan) -> PositionTimes:
    """Time the fixed jobs as stored, and the rest as a line of its own behind them."""
    from fsiw_engine.kernels.permutation.timing import time_sequence

    instance, order, fixed = source.instance, source.order, len(source.earliest)
    start, end, changeover = np.zeros((3, *instance.times.shape), np.int64)
    moved = np.zeros(start.shape, np.bool_)
    if fixed:
        start[:fixed], end[:fixed], changeover[:fixed] = _time_fixed(source, fixed, source.down)
        undisturbed = _time_fixed(source, fixed, source.down[:0])[1] if len(source.down) else end[:fixed]
        moved[:fixed] = (end[:fixed] != undisturbed) | (start[:fixed, :1] != source.earliest[:, :1])
        moved[:fixed] |= (source.earliest > 0) & (start[:fixed] > source.earliest)  # pushed by an edit
        moved[:fixed] &= (end[:fixed] > source.now) & (instance.times[order[:fixed]] > 0)
    time_sequence(line_behind(source, fixed), order[fixed:], end[fixed:], changeover[fixed:])
    start[fixed:] = end[fixed:] - instance.times[order[fixed:]]
    return PositionTimes(source, start, end, changeover, moved)


def line_behind(source: TickPlan, fixed: int) -> Instance:
    """The plan's instance as the line stands once its first `fixed` jobs have passed, and not before now."""
    instance = source.instance
    ready, set_up_for = instance.ready, instance.set_up_for.copy()
    if fixed:
        ready = _time_fixed(source, fixed, source.down)[1][-1]
        for job in source.order[:fixed] if instance.has_changeovers else ():
            if instance.family[job]:
                set_up_for[instance.times[job] > 0] = instance.family[job]
    ready = np.maximum(ready, source.now)
    np.maximum.at(ready, source.down[:, 0], source.down[:, 2])
    return instance._replace(ready=ready, set_up_for=set_up_for)


def rank(instance: Instance, order: Ints) -> tuple[int, int]:
    """What methods minimise: total lateness if due dates come first (else 0), then cost."""
    from fsiw_engine.kernels.permutation.timing import time_sequence

    end, changeover = np.empty((2, len(order), instance.machines), np.int64)
    return time_sequence(instance, order, end, changeover)


def _time_fixed(source: TickPlan, count: int, down: Ints) -> tuple[Ints, Ints, Ints]:
    from fsiw_engine.kernels.permutation.timing import time_fixed

    start, end, changeover = np.zeros((3, count, source.instance.machines), np.int64)
    time_fixed(source.instance, source.order[:count], source.earliest, down, start, end, changeover)
    return start, end, changeover
