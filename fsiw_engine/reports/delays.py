"""Where each job loses the most time on its way through the line."""

from typing import NamedTuple

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.timing.old_table import OldTable
from fsiw_engine.timing.timetable import NOBODY, State


class Delays(NamedTuple):
    """Each array is [job]. Lengths are ticks of plant time."""

    station: Ints  # where it loses the most
    since: Ints  # the tick from which it waits for that station
    longest: Ints  # what it loses there
    total: Ints  # what it loses at all stations, from its release or from now


def delays_of(table: OldTable) -> Delays:
    """A job that is held back does its waiting before it enters. That is put down to the machine that is most taken."""
    plan, jobs, worked = table.plan, np.arange(len(table.start)), table.plant.worked
    soonest, planned = np.maximum(table.release, table.now), table.visits & (table.state == State.PLANNED)
    since = np.maximum(np.where(table.previous_station == NOBODY, 0, table.waits_from), soonest[:, None])
    lost = np.maximum(worked(table.start) - worked(since), 0) * planned
    if plan.timing == "held" or any(each.max_wait is not None or each.buffer is not None for each in plan.machines):
        first, fullest = planned.argmax(axis=1), np.where(planned, _taken(table, soonest), -1).argmax(axis=1)
        held = jobs[(since[jobs, first] == soonest) & (fullest != first)]
        lost[held, fullest[held]] += lost[held, first[held]]
        lost[held, first[held]], since[held, fullest[held]] = 0, soonest[held]
    worst = lost.argmax(axis=1)
    return Delays(worst, since[jobs, worst], lost[jobs, worst], lost.sum(axis=1))


def _taken(table: OldTable, since: Ints) -> Ints:
    """[job, station]: the time from the job's `since` to the step in which its machine has other work or is closed."""
    taken = np.zeros_like(table.start)
    for i, machine in enumerate(table.plan.resources):
        jobs, k = table.queue(i), machine.station
        work = np.concatenate([[0], np.cumsum(table.duration[jobs, k] + table.changeover[jobs, k])])
        done_by_then = np.searchsorted(np.maximum.accumulate(table.end[jobs, k]), since[jobs], side="right")
        edges = np.array([since[jobs], np.maximum(since[jobs], table.start[jobs, k])])
        plant_time, open_time = table.plant.worked(edges), table.hours[i].worked(np.maximum(edges, table.ready[i]))
        taken[jobs, k] = np.maximum(work[:-1] - work[done_by_then], 0) + np.diff(plant_time - open_time, axis=0)[0]
    return taken
