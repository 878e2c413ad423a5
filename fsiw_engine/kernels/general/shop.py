"""The integer arrays that describe any line, and a decision for it. Importing this loads no numba.

Stations count k = 0..m-1, and machines are numbered through, station by station. Times are ticks on the clock since
the plan's start. All arrays are C-contiguous int64.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fsiw_engine.kernels.arrays import Ints

NONE = -1  # no machine, no step, no limit on a buffer
PLANT = 0  # the number of the calendar that gives plant time
OPEN, KEPT, FROZEN = 0, 1, 2  # how firm a job's times are


class Calendars(NamedTuple):
    """The open periods of all calendars, one calendar after the other. Each one's last period never ends."""

    opens: Ints  # [period]
    closes: Ints  # [period]; periods never touch
    before: Ints  # [period]: the calendar's open time before it
    first: Ints  # [calendar + 1]: its first period
    nearby: Ints  # [calendar, time >> shift]: a period that closes no later than the one of that time
    shift: int


class Shop(NamedTuple):
    """A whole plan. Its schedules are ranked by (broken, lateness, cost), which `timing.time_queues` defines."""

    time: Ints  # [job, machine]; 0 where the job skips the station or can't use the machine
    shortest: Ints  # [job, station]: the least time that any machine could give the step; 0 is a skip
    family: Ints  # [job, station]; 0 needs no changeover and leaves the machine as it was
    earliest: Ints  # [job, station]: no start is sooner
    latest: Ints  # [job, station]: holding puts no start later, and a frozen one that is later is a broken limit
    release: Ints  # [job]
    firmness: Ints  # [job]: OPEN, KEPT or FROZEN. A search moves no frozen job
    due: Ints  # [job]: in plant time, or NEVER
    held_until: Ints  # [job]: holding makes it end no later than this, its due date less the margin
    priority: Ints  # [job]; all 0 unless due dates come first
    pinned: Ints  # [position]: the job that must stand there in `Queues.order`, or FREE

    # A started job's last confirmed step leads its machine's queue, with its times given. Earlier ones are skips.
    given_station: Ints  # [job], or NONE
    given_start: Ints  # [job]
    given_end: Ints  # [job]

    # A job costs `move_cost` more if any step leaves its usual machine, or starts outside its usual times.
    move_cost: Ints  # [job]
    usual_machine: Ints  # [job, station], or NONE for any
    usual_from: Ints  # [job, station]
    usual_until: Ints  # [job, station]: the last start that is no move

    first_machine: Ints  # [station + 1]
    passes: Ints  # [station]: 1 where a job that skips it still queues there, and passes in no time
    setup: Ints  # [station, from family, to family]
    min_wait: Ints  # [station]: after it
    max_wait: Ints  # [station]: after it, or NEVER
    buffer: Ints  # [station]: the places in front of it, or NONE

    set_up_for: Ints  # [machine]
    ready: Ints  # [machine]: its idle time counts from here
    resumes: Ints  # [machine]: when it can turn to jobs that are OPEN; after "now" and any downtime
    calendar: Ints  # [machine]: its open time
    unbroken_in: Ints  # [machine]: the calendar in one of whose periods a whole step must lie; NONE if steps pause
    idle_cost: Ints  # [machine]
    calendars: Calendars

    wait_cost: int
    changeover_cost: int
    overtaking: bool  # without it, every queue follows `Queues.order`
    held: bool
    keep_finish: bool
    by_makespan: bool  # the makespan in plant time takes the place of the cost
    has_limits: bool  # any longest wait or buffer


class Queues(NamedTuple):
    """A decision. Each machine takes its jobs in the order of its station's queue, and so do the buffer's places."""

    order: Ints  # [position]: the jobs as they enter
    jobs: Ints  # [station, place in its queue]
    length: Ints  # [station]: how many places are filled
    machine: Ints  # [job, station]; NONE for a skip, or where the rule is to choose

    @classmethod
    def unfilled(cls, order: Ints, stations: int) -> Queues:
        jobs = len(order)
        nothing = np.full((jobs, stations), NONE, np.int64)
        return cls(order, np.zeros((stations, jobs), np.int64), np.zeros(stations, np.int64), nothing)

    def copy(self) -> Queues:
        return Queues(*(array.copy() for array in self))


# One job at one station while it is timed. Links are places in the same array, or NONE.
STEP = np.dtype(
    [
        (name, np.int64)
        for name in (
            *("job", "station", "machine", "duration", "changeover", "given"),
            *("ahead", "behind"),  # its neighbours on the machine
            *("before", "after"),  # the job's real steps on either side of it
            *("via", "onward"),  # the same, but with the stations that the job only passes through
            "gate",  # the step whose start frees the buffer place that this job needs to leave
            "gated",  # the inverse of `gate`
            *("sharer", "heir"),  # the steps that have its place in the buffer before it and after it
            "given_up_gate",  # a gate that would have locked the line
            "waits_freely",  # its longest wait can't be kept
            "turn",  # its place in the order of timing
            *("floor", "floor_cause", "ceiling"),  # bounds on its start
            *("saved_floor", "saved_cause", "saved_in"),  # to take a failed repair back
            *("start", "end", "cause"),
            *("late_start", "late_end"),
        )
    ]
)
