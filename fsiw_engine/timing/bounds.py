"""What no decision can beat, on any kind of line. Each bound looks at one station, as if the others were never busy."""

from heapq import heappop, heappush

import numpy as np

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.timing.line import Line
from fsiw_engine.timing.old_table import OldTable
from fsiw_engine.timing.timetable import State

_STATIONS_COUNTED = 3  # the most overloaded ones


def least_makespan(table: OldTable) -> int:
    """In ticks of plant time. Each machine waits for its first job and does its share, and its last job goes on."""
    work = _open_work(table)
    tails = _tails(work)
    heads = table.plant.worked(np.maximum(table.release, table.now))[:, None] + work.cumsum(axis=1) - work
    least = int(((heads + work + tails) * (work > 0)).max(initial=0))
    for k, machines in enumerate(table.plan.resources_at):
        if len(jobs := np.flatnonzero(work[:, k])):
            first, last = (np.sort(times[jobs, k])[: len(machines)].cumsum() for times in (heads, tails))
            used = np.arange(1, len(first) + 1)
            least = max(least, int((-((first + work[:, k].sum() + last) // -used)).min()))
    return least


def fewest_late_jobs(line: Line) -> int:
    """The jobs that are hopeless on their own, and as many others as a station has no time for."""
    table = line.old_table
    if not table.lateness.any():
        return 0
    hopeless, work = line.hopeless_jobs(), _open_work(table)
    work[hopeless] = work[table.due == NEVER] = 0
    due = np.minimum(table.due, NEVER // 4)
    due = np.maximum(due, table.plant.reached(table.plant.worked(due)))  # closed time makes no job late
    deadlines, loads = due[:, None] - _tails(work), []
    for k, machines in enumerate(table.plan.resources_at):
        jobs = np.flatnonzero(work[:, k])
        jobs = jobs[np.argsort(deadlines[jobs, k])]
        since = (np.maximum(table.release, table.now) + work[:, :k].sum(axis=1))[jobs].min(initial=NEVER // 4)
        room = np.zeros(len(jobs), np.int64)
        for i in machines:
            hours = table.hours[i]
            open_time = hours.worked(deadlines[jobs, k]) - hours.worked(max(since, table.ready[i]))
            room += open_time.clip(0, work[:, k].sum())
        loads.append((int((work[jobs, k].cumsum() - room).max(initial=0)), work[jobs, k], room))
    loads.sort(key=lambda load: -load[0])
    return len(hopeless) + max(_left_out(times, room) for _, times, room in loads[:_STATIONS_COUNTED])


def _open_work(table: OldTable) -> Ints:
    """[job, station]: the least open time that each step needs, of those that a method may move."""
    plan = table.plan
    work = (table.duration - table.slowdown) * (table.state == State.PLANNED)
    work[[plan.job_index[entry.job] for entry in plan.frozen]] = 0
    work[:, [station.at_closing == "run-on" for station in plan.machines]] = 0
    return np.asarray(work)


def _tails(work: Ints) -> Ints:
    return np.asarray(work.sum(axis=1, keepdims=True) - work.cumsum(axis=1))


def _left_out(times: Ints, room: Ints) -> int:
    """Moore and Hodgson's rule: take the jobs by their deadlines, and whenever one misses it, drop the longest."""
    taken: list[int] = []
    total = 0
    for time, limit in zip(times.tolist(), room.tolist(), strict=True):
        heappush(taken, -time)
        total += time
        if total > limit:
            total += heappop(taken)
    return len(times) - len(taken)
