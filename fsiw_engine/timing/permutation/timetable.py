"""The adapter from the paper's kernels to a Timetable. Its ticks are working time, so they leave closed time out."""

from functools import partial

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.plan import Plan
from fsiw_engine.timing.hours import ALWAYS, NO_TIME, Hours
from fsiw_engine.timing.permutation.position_times import PositionTimes
from fsiw_engine.timing.timetable import Cause, Explanation, Passes, Timetable


def timetable_of(plan: Plan, times: PositionTimes) -> Timetable:
    source, instance, rows = times.source, times.source.instance, plan.steps
    position, duration = np.argsort(source.order), instance.times[rows.job, rows.station]
    row = np.flatnonzero(duration)
    machine, duration = rows.station[row], duration[row]
    cells = position[rows.job[row]] * instance.machines + machine
    down, end = [NO_TIME] * instance.machines, times.end.take(cells)
    for k in set(source.down[:, 0].tolist()):
        down[k] = Hours.of(*source.down[source.down[:, 0] == k, 1:].T)
    return Timetable(
        plan=plan,
        scale=source.scale,
        order=source.order,
        now=source.now,
        plant=ALWAYS,
        row=row,
        machine=machine,
        duration=duration,
        shortest=duration,
        start=times.start.take(cells),
        end=end,
        leave=end,
        changeover=times.changeover.take(cells),
        state=np.zeros(len(row), np.int64),
        takes_part=np.ones(len(position), np.bool_),
        entry=times.start[position, 0],
        exit=times.end[position, -1],
        release=instance.release,
        due=instance.due,
        hours=tuple(ALWAYS if hours is NO_TIME else hours.inverted() for hours in down),
        maintenance=(NO_TIME,) * instance.machines,
        down=tuple(down),
        ready=instance.ready,
        last_end=times.end[-1] if len(times.end) else instance.ready,
        explain=partial(_explanation, times, position, cells),
    )


def _explanation(times: PositionTimes, position: Ints, cells: Ints) -> Explanation:
    """A cause is the term of the timing's recurrence that gave the start."""
    source, instance = times.source, times.source.instance
    start, begin, real = times.start, times.start - times.changeover, instance.times[source.order] > 0
    positions = np.arange(len(start))[:, None]
    behind, fixed = (positions > 0) & (begin == np.roll(times.end, 1, axis=0)), positions < len(source.earliest)
    resumed = np.zeros(start.shape, np.bool_)
    for k, _, end in source.down.tolist():
        resumed[:, k] |= begin[:, k] == end
    terms = {
        Cause.ARRIVAL: (start == np.roll(times.end, 1, axis=1)) & (np.arange(instance.machines) > 0),
        Cause.MACHINE: behind & np.roll(real, 1, axis=0),
        Cause.EARLIER_WORK: begin == instance.ready,
        Cause.PASSING: behind,
        Cause.RELEASE: start == instance.release[source.order, None],
        Cause.DOWNTIME: resumed,
        Cause.FIXED: fixed,
        Cause.NOW: begin == source.now,
    }
    cause = np.select(list(terms.values()), list(terms), Cause.HELD).astype(np.int64)
    job, station = np.nonzero(instance.times == 0)
    passes = Passes(job, station, start[position[job], station], cause[position[job], station])
    return Explanation(cause.take(cells), times.moved.take(cells), passes)
