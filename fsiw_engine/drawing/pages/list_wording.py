"""The words on a dispatch list's page, column by column."""

from __future__ import annotations

import textwrap
from datetime import datetime
from functools import cache, partial
from typing import NamedTuple
from unicodedata import east_asian_width

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.calendar import MICROSECOND
from fsiw_engine.model.wording import say_count, say_duration, say_moment, say_number
from fsiw_engine.model.work import family_of
from fsiw_engine.reports.causes import Explainer
from fsiw_engine.reports.dispatch import DispatchList, own_headings
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.timetable import NOBODY

_LONGEST_SAFE_NAME, _MOST_SMALL_LINES = 22, 8
_LETTERS_BESIDE_THE_TIMES, _LETTERS_IN_A_LINE = 56, 100  # in the first line of small print, and in the others


class ListColumn(NamedTuple):
    heading: str
    width: float  # 0 takes what the others leave
    texts: list[str]
    bold: bool = False
    marks: list[str] | None = None  # small print below the texts, which stands out


class ListWording:
    """What all of a schedule's lists share."""

    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._plan, self._table = schedule, schedule.plan, schedule.timetable
        self._explain, self._headings = Explainer(schedule), own_headings(schedule.plan)
        self._has_quantities = any(job.quantity is not None for job in self._plan.jobs)
        self._machines = [*(machine.name for machine in self._plan.resources), "finished"]  # NOBODY is the last
        self._say_moment = cache(partial(say_moment, plan=self._plan))
        self.about = [self._about(job) for job in range(len(self._plan.jobs))]

    def subtitle(self, work: DispatchList) -> list[str]:
        """The number of jobs, the station of a parallel machine, where all jobs go next, and any maintenance."""
        said = [say_count(len(work), "job")]
        if work.releases:
            return said
        if (station := self._plan.machine_names[work.stations[0]]) != work.title:
            said.append(station)
        if len(onward := np.unique(work.next_machines)) == 1 and onward[0] != NOBODY:
            said.append(f"then to {self._machines[onward[0]]}")
        since, until = self._table.now, self._table.end[work.jobs, work.stations].max()
        if work.shift:
            since, until = (self._schedule.scale.ticks(edge) for edge in (work.shift.start, work.shift.end))
        stops = [stop for stop in self._table.stoppages(work.machine) if stop.end > since and stop.start < until]
        return said + [
            f"{stop.kind} {self._explain.moment(stop.start)} to {self._explain.moment(stop.end, end=True)}"
            for stop in stops[:1]
        ]

    def columns(self, work: DispatchList, *, onward: bool) -> list[ListColumn]:
        """`onward` adds the column that says where each job goes next."""
        table, at = self._table, (work.jobs, work.stations)
        starts, clock = self._moments(work, table.start[at]), 58 if work.shift else 80
        columns = [
            ListColumn("No.", 24, list(map(str, (table.position[work.jobs] + 1).tolist()))),
            ListColumn("Job", 0, [self._plan.job_names[job] for job in work.jobs.tolist()], bold=True),
        ]
        if self._has_quantities:
            pieces = ["" if count is None else say_number(count, 6) for count in work.pieces()]
            columns.append(ListColumn("Quantity", 40, pieces))
        if work.releases:
            finishes = self._schedule.scale.moments(table.finish[work.jobs], end=True)
            return [
                *columns,
                ListColumn("Start", 78, starts, bold=True),
                ListColumn("At machine", 70, [self._machines[i] for i in table.machine[at].tolist()]),
                ListColumn("Job finished", 78, list(map(self._say_moment, finishes))),
            ]
        before, after = self.marks(work)
        columns.append(ListColumn("Start", clock, starts, True, before))
        columns.append(ListColumn("End", clock, self._moments(work, table.end[at], end=True), True, after))
        if onward:
            columns.append(ListColumn("Then to", 58, [self._machines[i] for i in work.next_machines.tolist()]))
        return columns

    def marks(self, work: DispatchList) -> tuple[list[str], list[str]]:
        """What stands below each line's start, and below its end."""
        table, scale, at = self._table, self._schedule.scale, (work.jobs, work.stations)
        continued, continues = work.overhangs()
        before = np.select([work.running, continued], ["running", "continued"], "").astype(object)
        after = np.where(continues, "continues", "").astype(object)
        if work.shift:  # only its changeover falls into this one
            before[table.start[at] >= scale.ticks(work.shift.end)] = "in a later shift"
        blocked = np.flatnonzero((table.leave[at] > table.end[at]) & ~continues)
        after[blocked] = [f"leaves {time}" for time in self._moments(work, table.leave[at][blocked], end=True)]
        return before.tolist(), after.tolist()

    def changeovers(self, work: DispatchList) -> list[str]:
        """For each line: from what to what the machine is changed over before it, how long that takes, and when."""
        table, at = self._table, (work.jobs, work.stations)
        said, lines = [""] * len(work), np.flatnonzero(table.changeover[at])
        for line, begins in zip(lines.tolist(), self._moments(work, table.changeover_start[at][lines]), strict=True):
            job, station = work.jobs[line], work.stations[line]
            length = say_duration(table.scale.units(table.changeover[job, station]), self._plan.unit)
            said[line] = f"Change over {self._explain.families(job, station)}: {length}, from {begins}"
        return said

    def shift_bands(self, work: DispatchList) -> list[str]:
        """On a day's list with several shifts: the shift of each line that is the first to start in it."""
        said, day = [""] * len(work), work.shift
        if work.releases or not (day and work.roster):
            return said
        shifts = [shift for shift in work.roster.shifts if day.start <= shift.start and shift.end <= day.end]
        if len(shifts) > 1 and day not in shifts:
            begins = self._schedule.scale.elapsed(self._table.changeover_start[work.jobs, work.stations])
            opens = [(shift.start - work.roster.start) // MICROSECOND for shift in shifts]
            own = np.maximum(np.searchsorted(opens, begins, side="right") - 1, 0)
            for line in np.flatnonzero(np.diff(own, prepend=-1)).tolist():
                said[line] = f"{shifts[own[line]].name}, {shifts[own[line]].hours}"
        return said

    def _moments(self, work: DispatchList, ticks: Ints, *, end: bool = False) -> list[str]:
        """Within the page's own shift or day, the time of day is enough."""
        moments, shift = self._schedule.scale.moments(ticks, end=end), work.shift
        said = list(map(self._say_moment, moments))
        if shift is None:
            return said
        own = (isinstance(moment, datetime) and shift.start <= moment <= shift.end for moment in moments)
        return [text.rpartition(" ")[2] if within else text for text, within in zip(said, own, strict=True)]

    def _about(self, row: int) -> list[str]:
        """Lines of small print: the due date, a name that may be cut short, the job's other columns, and its note."""
        plan, job = self._plan, self._plan.jobs[row]
        late = "LATE, " if self._table.lateness[row] else ""
        parts = [
            "" if job.due is None else f"{late}due {say_moment(job.due, plan)}",
            job.name if len(job.name) > _LONGEST_SAFE_NAME else "",
            job.item,
            family_of(plan, job),
            *(f"{heading}: {text}" for heading in self._headings if (text := family_of(plan, job, heading))),
            job.note,
        ]
        return small_print(" · ".join(filter(None, parts)))


def small_print(text: str) -> list[str]:
    """Its first line is short, since the marks of the times stand beside it."""
    wide = 1 + (not text.isascii() and any(east_asian_width(letter) in "WF" for letter in text))
    indent = " " * ((_LETTERS_IN_A_LINE - _LETTERS_BESIDE_THE_TIMES) // wide)
    lines = textwrap.wrap(text, _LETTERS_IN_A_LINE // wide, initial_indent=indent, max_lines=_MOST_SMALL_LINES)
    return [line.strip() for line in lines]
