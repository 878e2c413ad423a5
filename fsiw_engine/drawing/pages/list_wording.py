"""The words on a dispatch list or a route card, column by column."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import compress, takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.drawing.pages.barcodes import barcode_of
from fsiw_engine.drawing.pages.tables import Column, Table
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.calendar import MICROSECOND
from fsiw_engine.model.language import tr, tr_plural, translatable
from fsiw_engine.model.routes import StepName
from fsiw_engine.model.values import Moment
from fsiw_engine.model.wording import say_clock, say_day, say_moment, say_number
from fsiw_engine.reports.causes import Explainer
from fsiw_engine.reports.columns import OF_A_STEP, Chosen, Columns
from fsiw_engine.reports.dispatch import DispatchList, shows_step_numbers
from fsiw_engine.reports.duties import Duties
from fsiw_engine.reports.orders import order_of
from fsiw_engine.reports.phrases import say_some
from fsiw_engine.reports.rosters import DatedShift, say_shift_name
from fsiw_engine.reports.step_ties import StepTies
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.tied_steps import CHANGING
from fsiw_engine.timing.timetable import NOBODY, State

_LONGEST_JUMP = 3_600_000_000  # microseconds for which times are marked after the clocks have gone back
_MOST_UPRIGHT_COLUMNS, _MOST_STOPPAGES, _FIELDS_IN_A_ROW = 4, 4, 5
_ON_ONE_LINE = ("order", "item", "step", "quantity")
_BOXES = {
    "release": (translatable("Done"),),
    "machine": (translatable("Good"), translatable("Scrap")),
    "subcontractor": (translatable("Sent"), translatable("Back")),
    "crew": (translatable("Done"),),
}
_STOPPAGES = {
    "downtime": translatable("downtime {start} to {end}"),
    "maintenance": translatable("maintenance {start} to {end}"),
}


class _Times(NamedTuple):
    """[step], worked out once for all pages."""

    ticks: Ints
    elapsed: Ints  # microseconds on the clock since the plan's start


class Gist(NamedTuple):
    """What a line of a list tells, without what changes only because the day goes on."""

    step: StepName
    planned: tuple[str, Moment]  # its machine and its start
    orders: tuple[str, ...]  # what is to be made, and where it goes
    details: tuple[object, ...]  # that hold until it starts


class ListWording:
    """What all of a schedule's lists share."""

    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._plan, self._table = schedule, schedule.plan, schedule.timetable
        self._explain, self._ties, self._columns = Explainer(schedule), StepTies(schedule), Columns(schedule)
        self._machines = [machine.name for machine in self._plan.resources]
        self._say_elapsed, self._stoppages = cache(self._after_the_start), cache(self._table.stoppages)
        table, elapsed = self._table, schedule.scale.elapsed
        begins = table.changeover_start[table.lead]
        self._begins, self._starts = (_Times(ticks, elapsed(ticks)) for ticks in (begins, table.start))
        self._ends, self._leaves = (_Times(ticks, elapsed(ticks, end=True)) for ticks in (table.end, table.leave))
        self._say_pieces = cache(lambda count: "" if count is None else say_number(count, 6))
        self._say_length, self._say_place = cache(self._explain.length), cache(_say_place)
        self._is_numbered = shows_step_numbers(self._plan)

    @property
    def needs_a_wide_page(self) -> bool:
        """The same for all of a plan's lists, so that they hang the same way every day."""
        names = [name for name in self._columns.names if name != "note"]
        return self._plan.paper.barcodes or len(names) + self._is_numbered > _MOST_UPRIGHT_COLUMNS

    def table(self, work: DispatchList) -> Table:
        at, chosen = work.steps, self._columns.chosen(work.steps)
        alike = self._alike(work)
        columns = list(self._filled(work, [column for column in chosen if column.name not in alike]))
        if work.duties is None:
            columns.insert(0, Column(tr("No."), list(map(str, (self._table.position[work.jobs] + 1).tolist()))))
        if work.duties is not None:
            columns += self._duty_columns(work, work.duties)
        elif work.releases:
            columns += self._release_columns(work)
        else:
            columns += self._time_columns(work)
            if "from" not in alike:
                columns.append(Column(tr("Comes from"), self._origins[at].tolist(), wraps=True, may_move=True))
            if "to" not in alike:
                columns.append(Column(tr("Then to"), self._destinations[at].tolist(), wraps=True, may_move=True))
            columns += self._barcodes(at)
        columns += [Column(tr(heading)) for heading in _BOXES[work.kind]]
        sentences = self._bands(work), self._changeovers(work), self._remarks(work)
        return Table(len(work), columns, *sentences, indent=1 if work.duties is None else 0)

    def gists(self, work: DispatchList) -> list[Gist]:
        table, at, moments = self._table, work.steps, self._schedule.scale.moments
        cells = [self._texts(column.name, at) for column in self._columns.chosen(at)]
        onward = self._destinations[at].tolist() if work.duties is None and not work.releases else [""] * len(work)
        details: list[Sequence[object]] = []
        if "quantity" in self._columns.names:
            details.append(work.pieces())
        if work.duties is not None:
            details += [moments(work.duties.start), moments(work.duties.end, end=True), work.duties.counts]
        elif work.releases:
            details.append(moments(table.finish[work.jobs], end=True))
        else:
            details += [moments(times[at], end=True) for times in (table.end, table.leave)]
            details += [self._origins[at].tolist(), self._remarks(work)]
        if work.kind == "machine":
            details.append(self._changeovers(replace(work, shift=None)))
        planned = zip(self._machines_of(at), moments(table.start[at]), strict=True)
        columns = map(table.name_of, at.tolist()), planned, zip(*cells, onward, strict=True), zip(*details, strict=True)
        return list(map(Gist, *columns))

    def card_tables(self, card: DispatchList) -> list[Table]:
        """What is the same for all steps of the job, and then the steps."""
        table, at = self._table, card.steps
        chosen = [column for column in self._columns.chosen(at) if column.name != "order"]
        of_the_job = [column for column in chosen if column.name not in OF_A_STEP]
        fields = [
            Column(own.heading, self._texts(own.name, at[:1]), wraps=True, stands_out=own.stands_out)
            for own in of_the_job
        ]
        fields = [field for field in fields if any(field.texts)]
        states = {State.FINISHED: tr("finished"), State.RUNNING: tr("running")}
        columns = [
            *self._filled(card, [column for column in chosen if column.name in OF_A_STEP]),
            *self._still_to_make(card),
            Column(tr("At machine"), self._machines_of(at), bold=True, wraps=True),
            Column(
                tr("Start"),
                self._moments(card, self._starts, at),
                marks=[states.get(state, "") for state in table.state[at].tolist()],
                wraps=True,
            ),
            Column(tr("End"), self._moments(card, self._ends, at), wraps=True),
            *self._barcodes(at),
            *(Column(heading) for heading in (tr("Good"), tr("Scrap"), tr("Signed"))),
        ]
        remarks = [self._ties.remarks(step) if self._plan.has_ties else "" for step in at.tolist()]
        rows = (fields[place : place + _FIELDS_IN_A_ROW] for place in range(0, len(fields), _FIELDS_IN_A_ROW))
        return [*(Table(1, row) for row in rows), Table(len(card), columns, below=remarks)]

    def _still_to_make(self, card: DispatchList) -> list[Column]:
        """Only once scrap or a partial booking has left a step with another quantity than its job's."""
        is_open = (self._table.state[card.steps] != State.FINISHED).tolist()
        ordered = self._plan.jobs[card.jobs[0]].quantity
        if "quantity" not in self._columns.names or set(compress(card.pieces(), is_open)) <= {ordered}:
            return []
        texts = [text if stays else "" for text, stays in zip(self._quantities(card), is_open, strict=True)]
        return [Column(tr("Quantity"), texts, bold=True)]

    def card_subtitle(self, card: DispatchList) -> list[str]:
        steps = tr_plural("{count} step", "{count} steps", len(card))
        return [steps, *filter(None, [self._lot(int(card.jobs[0]))])]

    def subtitle(self, work: DispatchList) -> list[str]:
        """The number of jobs, the station of a parallel machine, and what all lines have in common."""
        count = len(np.unique(work.jobs))
        jobs = tr_plural("{count} job", "{count} jobs", count)
        if work.duties is not None:
            return [tr("Crew"), tr_plural("{count} task", "{count} tasks", len(work)), jobs]
        said = [jobs] if len(work) == count else [jobs, tr_plural("{count} step", "{count} steps", len(work))]
        if work.releases:
            return said
        if work.kind == "subcontractor":
            said.insert(0, tr("Subcontractor"))
        if self._ties.load_number[work.steps[0]]:
            said.append(tr_plural("{count} load", "{count} loads", len(np.unique(self._table.lead[work.steps]))))
        if (station := self._plan.machine_names[self._table.station[work.steps[0]]]) != work.title:
            said.append(station)
        return [*said, *filter(None, self._alike(work).values())]

    def notices(self, work: DispatchList) -> list[str]:
        """Any change of the clocks, and the machine's maintenance."""
        said = self.clock_changes(work)
        if work.machine == NOBODY or not (stops := self._stoppages(work.machine)):
            return said
        since, until = self._table.now, self._table.end[work.steps].max()
        if work.shift:
            since, until = (self._schedule.scale.ticks(edge) for edge in (work.shift.start, work.shift.end))
        moment = self._explain.moment
        stops = [stop for stop in stops if stop.end > since and stop.start < until]
        times = [tr(_STOPPAGES[stop.kind], start=moment(stop.start), end=moment(stop.end, end=True)) for stop in stops]
        return [*said, say_some(times, _MOST_STOPPAGES)] if times else said

    def clock_changes(self, work: DispatchList) -> list[str]:
        """The first among the list's times, which would otherwise seem not to add up."""
        calendar, at = self._plan.calendar, work.steps
        if calendar is None or not len(work):
            return []
        first, last = int(self._begins.elapsed[at].min()), int(self._leaves.elapsed[at].max())
        for change, jump in calendar.changes_between(first - _LONGEST_JUMP, last + 1):
            after = calendar.after_start(change)
            times = {"day": say_day(after), "old": f"{after - jump * MICROSECOND:%H:%M}", "new": say_clock(after)}
            if jump < 0:
                return [tr("clocks go back on {day} from {old} to {new}", **times)]
            if change > first:
                return [tr("clocks go forward on {day} from {old} to {new}", **times)]
        return []

    def _alike(self, work: DispatchList) -> dict[str, str]:
        """On a flow line, a column that would say the same on every line is said once, below the title."""
        at, said = work.steps, dict[str, str]()
        if self._is_numbered:
            return said
        if work.releases:
            return {"step": ""}
        places, stands_out = set(self._places[at].tolist()), "step" in self._plan.paper.stand_out
        if "step" in self._columns.names and len(places) == 1 and work.duties is None and not stands_out:
            place, total = (int(numbers[at[0]]) for numbers in self._place_and_total)
            said["step"] = tr("step {place} of {total}", place=place, total=total)
        if len(origins := set(self._origins[at].tolist())) == 1:
            origin = origins.pop()
            said["from"] = "" if self._table.before[at[0]] == NOBODY else tr("comes from {machine}", machine=origin)
        if len(destinations := set(self._destinations[at].tolist())) == 1:
            onward = destinations.pop()
            said["to"] = tr("then finished") if onward == tr("finished") else tr("then to {machine}", machine=onward)
        return said

    def _filled(self, work: DispatchList, chosen: list[Chosen]) -> Iterator[Column]:
        """Those that hold anything. The note goes below its line, unless it is to stand out."""
        late = tr("LATE")
        marks = [late if is_late else "" for is_late in (self._table.lateness[work.jobs] > 0).tolist()]
        for column in chosen:
            if (column.name != "note" or column.stands_out) and any(
                (filled := self._column(column, work, marks)).texts
            ):
                yield filled

    def _column(self, chosen: Chosen, work: DispatchList, late: list[str]) -> Column:
        name = chosen.name
        texts = self._quantities(work) if name == "quantity" else self._texts(name, work.steps)
        if name == "order":
            return Column(chosen.heading, texts, True, late, stands_out=chosen.stands_out)
        wraps = name not in _ON_ONE_LINE
        return Column(chosen.heading, texts, wraps=wraps, stands_out=chosen.stands_out, may_move=True)

    def _quantities(self, work: DispatchList) -> list[str]:
        """The rest of a step that is partly made reads “10 of 20”."""
        said = list(map(self._say_pieces, pieces := work.pieces()))
        for line, step in enumerate(work.steps.tolist() if self._plan.progress else ()):
            state = self._plan.state_of(self._table.name_of(step))
            if state and (rest := pieces[line]) and rest < state.pieces:
                said[line] = tr("{place} of {total}", place=said[line], total=self._say_pieces(state.pieces))
        return said

    def _texts(self, name: str, steps: Ints) -> list[str]:
        if name == "step":
            return list(self._places[steps].tolist())
        return [cell if isinstance(cell, str) else self._say(name, cell) for cell in self._columns.cells(name, steps)]

    def _say(self, name: str, cell: Moment | None) -> str:
        if cell is None:
            return ""
        return self._say_pieces(cell) if name in ("quantity", "priority") else say_moment(cell, self._plan)

    @cached_property
    def _place_and_total(self) -> tuple[Ints, Ints]:
        """[step]: its place in its job's route from 1, and the length of that."""
        first, job = self._plan.steps.first, self._table.job
        return self._table.row - first[job] + 1, np.diff(first)[job]

    @cached_property
    def _places(self) -> NDArray[np.object_]:
        """[step]: such as "30 (3 of 7)"."""
        places, totals = (numbers.tolist() for numbers in self._place_and_total)
        keys = [step.key for step in self._table.in_route] if self._is_numbered else map(str, places)
        return np.array(list(map(self._say_place, keys, places, totals)), object)

    @cached_property
    def _origins(self) -> NDArray[np.object_]:
        """[step]: the machine of the step before; for a first step those that finish its parts, if it has any."""
        table, names = self._table, np.array([*self._machines, tr("first step")], object)
        origins = names[np.where(table.before == NOBODY, NOBODY, table.machine[table.before])]
        for use in np.unique(table.ties.uses[table.before[table.ties.uses] == NOBODY]).tolist():
            origins[use] = ", ".join(dict.fromkeys(self._machines_of(table.ties.parts[table.ties.uses == use])))
        return origins

    @cached_property
    def _destinations(self) -> NDArray[np.object_]:
        """[step]: the machine of the next step; for a part's last step, those at which it is assembled."""
        table, names = self._table, np.array([*self._machines, tr("finished")], object)
        destinations = names[np.where(table.after == NOBODY, NOBODY, table.machine[table.after])]
        for part in np.unique(table.ties.parts).tolist():
            destinations[part] = ", ".join(dict.fromkeys(self._machines_of(table.ties.uses[table.ties.parts == part])))
        return destinations

    def _machines_of(self, steps: Ints) -> list[str]:
        return [self._machines[machine] for machine in self._table.machine[steps].tolist()]

    def _barcodes(self, steps: Ints) -> list[Column]:
        if not self._plan.paper.barcodes:
            return []
        jobs, visits = self._plan.jobs, self._table.in_route
        codes = [barcode_of(order_of(jobs[self._table.job[step]]), visits[step].key) for step in steps.tolist()]
        return [Column(tr("Barcode"), codes=codes)]

    def _release_columns(self, work: DispatchList) -> list[Column]:
        finishes = self._schedule.scale.moments(self._table.finish[work.jobs], end=True)
        return [
            Column(tr("Start"), self._moments(work, self._starts, work.steps), bold=True),
            Column(tr("At machine"), self._machines_of(work.steps), wraps=True),
            Column(tr("Job finished"), [say_moment(finish, self._plan) for finish in finishes], wraps=True),
        ]

    def _time_columns(self, work: DispatchList) -> list[Column]:
        first, last = (tr("Leaves"), tr("Due back")) if work.kind == "subcontractor" else (tr("Start"), tr("End"))
        before, after = self._marks(work)
        return [
            self._clock_column(first, self._moments(work, self._starts, work.steps), before),
            self._clock_column(last, self._moments(work, self._ends, work.steps), after),
        ]

    def _duty_columns(self, work: DispatchList, duties: Duties) -> list[Column]:
        elapsed, lines = self._schedule.scale.elapsed, np.arange(len(work))
        starts, ends = _Times(duties.start, elapsed(duties.start)), _Times(duties.end, elapsed(duties.end, end=True))
        before, after = self._marks(work)
        return [
            self._clock_column(tr("Start"), self._moments(work, starts, lines), before),
            self._clock_column(tr("End"), self._moments(work, ends, lines), after),
            Column(tr("At machine"), self._machines_of(work.steps), bold=True, wraps=True),
            Column(tr("Task"), duties.tasks, wraps=True),
            Column(tr("Needed"), list(map(say_number, duties.counts))),
        ]

    def _clock_column(self, heading: str, texts: list[str], marks: list[str]) -> Column:
        """A day may stand above its time, but 1 h 25 stays together."""
        return Column(heading, texts, True, marks, wraps=self._plan.calendar is not None)

    def _marks(self, work: DispatchList) -> tuple[list[str], list[str]]:
        """What stands below each line's start, and below its end."""
        table, at = self._table, work.steps
        before, after = np.full((2, len(work)), "", object)
        if work.kind == "machine" and (blocked := table.leave[at] > table.end[at]).any():
            after[blocked] = [tr("leaves {time}", time=time) for time in self._moments(work, self._leaves, at[blocked])]
        if work.shift and work.overhangs is not None:
            before[work.overhangs[0]], after[work.overhangs[1]] = tr("continued"), tr("continues")
            only_its_changeover = self._starts.elapsed[at] >= self._on_the_clock(work.shift)[1]
            before[only_its_changeover & (work.kind == "machine")] = tr("in a later shift")
            beyond = ~work.begins_before(work.shift.end)  # a band names their day
            before[beyond], after[beyond & work.overhangs[1]] = "", ""
        before[work.running] = tr("has left") if work.kind == "subcontractor" else tr("running")
        return before.tolist(), after.tolist()

    def _changeovers(self, work: DispatchList) -> list[str]:
        """[line]: from what to what the machine is changed over before it, how long that takes, and when."""
        if work.kind != "machine":
            return []
        said, lines = [""] * len(work), np.flatnonzero(self._table.changeover[work.steps])
        steps, named = work.steps[lines], self._columns.shows_family(self._table.station[work.steps[0]])
        for line, step, begins in zip(lines, steps.tolist(), self._moments(work, self._begins, steps), strict=True):
            when = {"length": self._say_length(int(self._table.changeover[step])), "time": begins}
            if named:
                old, new = self._table.families(step)
                said[line] = tr("Change over from {old} to {new}: {length}, from {time}", old=old, new=new, **when)
            else:
                said[line] = tr("Change over: {length}, from {time}", **when)
        return said

    def _remarks(self, work: DispatchList) -> list[str]:
        """[line]: the order of a lot, the step's ties, and the note. Only the machine's own list has all ties."""
        steps, parts = work.steps.tolist(), [list(map(self._lot, work.jobs.tolist()))]
        if work.duties is not None:
            parts.append(list(map(self._about_duty, steps, work.duties.phase.tolist())))
        elif self._plan.has_ties and not work.releases:
            parts.append(list(map(self._ties.remarks, steps)))
        if "note" in self._columns.names and "note" not in self._plan.paper.stand_out:
            parts.append(list(map(str, self._columns.cells("note", work.steps))))
        return parts[0] if len(parts) == 1 else [" · ".join(filter(None, line)) for line in zip(*parts, strict=True)]

    def _lot(self, job: int) -> str:
        order = self._plan.jobs[job].lot_of
        return order and tr("lot of order {order}", order=order)

    def _about_duty(self, step: int, phase: int) -> str:
        said = []
        if phase == CHANGING and self._columns.shows_family(self._table.station[step]):
            old, new = self._table.families(step)
            said.append(tr("Change over from {old} to {new}", old=old, new=new))
        if len(others := self._table.load_of(step)[1:] if self._ties.load_number[step] else ()):
            jobs = ", ".join(map(self._explain.job_of, others))
            said.append(tr("Load {number}, with {jobs}", number=self._ties.load_number[step], jobs=jobs))
        return " · ".join(said)

    def _bands(self, work: DispatchList) -> list[str]:
        """[line]: the shift, and the load or the lorry, that begins with it."""
        said = self._shift_bands(work)
        if work.shift and len(later := np.flatnonzero(~work.begins_before(work.shift.end))):
            said[later[0]] = self._say_day_of(int(work.steps[later[0]]))
        if work.machine != NOBODY and self._plan.has_ties:
            starts = self._table.start[work.steps]
            for first, count in zip(*np.unique(starts, return_index=True, return_counts=True)[1:], strict=True):
                said[first] = "  ·  ".join(filter(None, [said[first], self._together(int(work.steps[first]), count)]))
        return said

    def _say_day_of(self, step: int) -> str:
        assert self._plan.calendar
        return say_day(self._plan.calendar.after_start(int(self._begins.elapsed[step])))

    def _together(self, step: int, count: int) -> str:
        if self._plan.machines[self._table.station[step]].departures:
            time = self._explain.moment(self._table.start[step])
            return tr_plural("Lorry of {time}: {count} job", "Lorry of {time}: {count} jobs", int(count), time=time)
        return self._ties.load(step)

    def _shift_bands(self, work: DispatchList) -> list[str]:
        """On a day's list with several shifts: the shift of each line that is the first to start in it."""
        said, day = [""] * len(work), work.shift
        if work.kind in ("release", "subcontractor") or not (day and work.roster):
            return said
        first = bisect_left(work.roster.shifts, day.start, key=lambda shift: shift.start)
        shifts = list(takewhile(lambda shift: shift.start.date() == day.start.date(), work.roster.shifts[first:]))
        if len(shifts) > 1 and day not in shifts:
            elapsed = self._schedule.scale.elapsed
            begins = self._begins.elapsed[work.steps] if work.duties is None else elapsed(work.duties.start)
            opens = [self._on_the_clock(shift)[0] for shift in shifts]
            own = np.maximum(np.searchsorted(opens, begins, side="right") - 1, 0)
            for place, line in zip(*np.unique(own, return_index=True), strict=True):
                said[line] = f"{say_shift_name(shifts[place].name)}, {shifts[place].hours}"
        return said

    def _moments(self, work: DispatchList, times: _Times, at: Ints) -> list[str]:
        """Within the page's own shift or day, the time of day is enough."""
        calendar = self._plan.calendar
        if calendar is None:
            return list(map(self._say_length, times.ticks[at].tolist()))
        (since, until), elapsed = self._on_the_clock(work.shift) if work.shift else (1, 0), times.elapsed[at].tolist()
        return [self._say_time_of_day(time) if since <= time <= until else self._say_elapsed(time) for time in elapsed]

    def _on_the_clock(self, shift: DatedShift) -> tuple[int, int]:
        assert self._plan.calendar
        return self._plan.calendar.since_start(shift.start), self._plan.calendar.since_start(shift.end)

    def _after_the_start(self, elapsed: int) -> str:
        assert self._plan.calendar
        return say_moment(self._plan.calendar.after_start(elapsed), self._plan)

    def _say_time_of_day(self, elapsed: int) -> str:
        return self._say_elapsed(elapsed).rpartition(" ")[2]


def _say_place(key: str, place: int, total: int) -> str:
    said = tr("{place} of {total}", place=place, total=total)
    return said if key == str(place) else f"{key} ({said})"
