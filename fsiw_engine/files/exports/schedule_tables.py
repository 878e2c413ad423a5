"""A schedule as tables: the meeting's figures, orders, load and changes; and the steps, all or each machine's."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from functools import partial
from operator import attrgetter

import numpy as np

from fsiw_engine.files.exports.content import Duration, ExportTable, Remark, Share, Value, in_unit
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.jobs import Job
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import SECONDS_IN
from fsiw_engine.model.wording import say_day, say_moment
from fsiw_engine.model.work import family_of
from fsiw_engine.planning.day.comparing import latest_changes
from fsiw_engine.planning.edits.line import has_changeovers
from fsiw_engine.reports.changes import LIST_HEADINGS, ORDER_HEADINGS, list_lines, order_lines
from fsiw_engine.reports.columns import Columns, own_headings
from fsiw_engine.reports.dispatch import (
    DispatchList,
    crew_list,
    has_step_keys,
    has_step_texts,
    machine_list,
    release_list,
    shows_step_numbers,
)
from fsiw_engine.reports.duties import Duties
from fsiw_engine.reports.figures import Figure, figures, figures_that_matter
from fsiw_engine.reports.meeting import Meeting
from fsiw_engine.reports.orders import has_lots, order_of
from fsiw_engine.reports.printouts import Stamp, warnings_of
from fsiw_engine.reports.step_ties import StepTies
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.timetable import State, Timetable

_MOST_LIMITS = 100
_KEYS = ("Job", "Order", "Step", "Station", "Machine")
_OWN_PLACES = {"step": "Step", "description": "Step description", "quantity": "Pieces"}  # on a list, if they are chosen

Row = Sequence[Value]
Cells = dict[str, Iterable[Value]]  # each column under its heading


def meeting_sheets(schedule: Schedule, stamp: Stamp) -> Iterator[ExportTable]:
    """Summary, Orders and Load; and the list of changes, where there are any."""
    meeting = Meeting(schedule)
    rows: list[Row] = [*_facts(meeting, stamp), (), *_machine_rows(schedule)]
    if warnings := warnings_of(schedule, _MOST_LIMITS):
        rows += [(), ("Take care",), *((Remark(warning),) for warning in warnings)]
    yield ExportTable("Summary", ["Plan", stamp.name], rows, len(rows))
    yield _orders(meeting)
    yield _load(meeting)
    if found := latest_changes(schedule):
        steps, orders = list(list_lines(found)), list(order_lines(found))
        yield ExportTable("Changes", LIST_HEADINGS, steps, len(steps), frozen_columns=1)
        yield ExportTable("Changed orders", ORDER_HEADINGS, orders, len(orders), frozen_columns=1)


def _facts(meeting: Meeting, stamp: Stamp) -> Iterator[Row]:
    plan, shown, flow = meeting.schedule.plan, figures(meeting.schedule), meeting.flow
    facts: dict[str, Value] = {
        "Revision": Remark(stamp.status) if stamp.published else None,
        "Release": "Just in time" if plan.timing == "held" else "As soon as possible",
        "Start": plan.calendar.start if plan.calendar else None,
        "Time zone": plan.calendar.zone if plan.calendar and plan.calendar.zone else None,
        "Jobs": len(plan.jobs),
        **{shown[key].label: _figure(shown[key]) for key in figures_that_matter(plan)},
        "On time": None if meeting.on_time_share is None else Share(meeting.on_time_share),
        "Lead time, mean": Duration(flow.mean_lead_time),
        "Lead time, longest": Duration(flow.longest_lead_time),
        "Work in progress, mean": round(flow.mean_in_progress, 2),
        "Work in progress, peak": flow.most_in_progress,
        "Number of changeovers": shown["changeovers"].count if has_changeovers(plan) else None,
        "Bottleneck": meeting.load.bottleneck.name if meeting.load.bottleneck else None,
        "Exported": datetime.now().replace(second=0, microsecond=0),
        "Lists begin": f"now, {say_moment(plan.now, plan)}" if plan.now else None,
    }
    return ((name, value) for name, value in facts.items() if value is not None)


def _figure(figure: Figure) -> Value:
    return figure.value if figure.key in ("cost", "late") else as_cell(figure.clock or figure.value)


def _machine_rows(schedule: Schedule) -> Iterator[Row]:
    plan, table = schedule.plan, schedule.timetable
    to_do = (table.state != State.FINISHED).astype(table.duration.dtype)
    counts = table.by_machine(to_do).tolist()
    work = np.rint(table.duration * table.share).astype(np.int64) * to_do
    times = (table.by_machine(work), table.by_machine(table.changeover), table.idle, table.back_idle)
    stations = any(station.parallel for station in plan.machines)
    counted = "Steps" if shows_step_numbers(plan) else "Jobs"
    yield ("Machine", *["Station"] * stations, counted, "Working", "Changeovers", "Idle", "Free at the end")
    for i, machine in enumerate(plan.resources):
        lengths = [] if plan.machines[machine.station].outside else [Duration(table.scale.units(at[i])) for at in times]
        yield (machine.name, *[plan.machine_names[machine.station]] * stations, counts[i], *lengths)


def _orders(meeting: Meeting) -> ExportTable:
    """The slack is a plain number, since Excel shows no negative duration."""
    plan, dated, split = meeting.schedule.plan, bool(meeting.dated), has_lots(meeting.schedule.plan)
    hours = Decimal(SECONDS_IN[plan.unit or "hours"]) / SECONDS_IN["hours"]
    headings = ["Position", "Job", *["Lot"] * split, "Start", "Finish"]
    headings += ["Due", "Slack (h)" if plan.unit else "Slack", "State", "What holds it up"] * dated
    headings += ["Progress"] * bool(plan.progress)

    def rows() -> Iterator[Row]:
        for order in meeting.lines:
            due = Duration(order.due) if isinstance(order.due, Decimal) and order.due >= 0 else order.due
            slack = None if order.slack is None else round(order.slack * hours, 2)
            dates: Row = (due, slack, order.state, meeting.hold_up(order)) if dated else ()
            times = as_cell(order.start), as_cell(order.finish)
            names = (order.lot_of, order.name) if order.lot_of else (order.name, *[None] * split)
            yield (order.position, *names, *times, *dates, *[order.progress] * bool(plan.progress))

    return ExportTable("Orders", headings, rows(), len(meeting.lines), frozen_columns=2)


def _load(meeting: Meeting) -> ExportTable:
    """Each station's and crew's share of its capacity, shaded, in all and day by day."""
    load = meeting.load
    times = [
        *(("Station or crew", "Size") if load.crews else ("Station", "Machines")),
        "Capacity",
        "Work",
        "Changeovers",
    ]
    days = [("From " if load.days_in_a_period > 1 else "") + say_day(day) for day in load.days]
    rows: list[Row] = [
        (
            station.name,
            station.size,
            *map(Duration, (station.total.capacity, station.total.work, station.total.changeovers)),
            *(
                Share(usage.share) if usage.capacity else None
                for usage in (station.total, *station.periods[: len(days)])
            ),
        )
        for station in load.rows
    ]
    return ExportTable("Load", [*times, "Load", *days], rows, len(rows), frozen_columns=1, shaded_from=len(times))


def operations(schedule: Schedule) -> ExportTable:
    """One row for each step that has not finished, with its job's own columns."""
    plan, table = schedule.plan, schedule.timetable
    at, unit = table.to_do, in_unit("", plan)
    clock, moments = "" if plan.calendar else unit, partial(_moments, schedule)
    cells = _names(table, at)
    if any(station.parallel for station in plan.machines):
        cells["Station"] = _named(plan.machine_names, table.station[at])
    cells["Machine"] = _machines(plan, table.machine[at])
    cells |= {f"Start{clock}": moments(table.start[at]), f"End{clock}": moments(table.end[at], end=True)}
    if _has_buffers(plan):
        cells[f"Leave{clock}"] = moments(table.leave[at], end=True)
    spans = {"Duration": table.length, "Wait before": table.wait_before, "Idle before": table.idle_before}
    if has_changeovers(plan):
        spans["Changeover"] = table.changeover
    cells |= {name + unit: _lengths(schedule, span[at]) for name, span in spans.items()}
    if plan.crews and has_changeovers(plan):  # with a crew, it may be over long before the step starts
        begins = zip(moments(table.changeover_start[at]), table.changeover[at].tolist(), strict=True)
        cells[f"Changeover start{clock}"] = (moment if length else None for moment, length in begins)
    cells |= _tie_cells(schedule, at)
    if plan.progress:
        cells["State"] = _named(("planned", "running"), table.state[at])
    keys = [k for k, heading in enumerate(cells) if heading in _KEYS] if has_step_keys(plan) else []
    details, own = _Details(table), zip(*cells.values(), strict=True)
    rows = (row + details.of_step[step] for row, step in zip(own, at.tolist(), strict=True))
    return ExportTable("Operations", [*cells, *details.headings], rows, len(at), key_columns=keys)


def dispatch_sheets(schedule: Schedule) -> Iterator[ExportTable]:
    """The release list, and all the work of each machine, subcontractor and crew."""
    plan = schedule.plan
    machines = (machine_list(schedule, machine) for machine in range(len(plan.resources)))
    crews = (crew_list(schedule, crew) for crew in range(len(plan.crews)))
    return list_sheets(schedule, [release_list(schedule), *machines, *crews])


def list_sheets(schedule: Schedule, lists: Iterable[DispatchList]) -> Iterator[ExportTable]:
    """A table for each of the schedule's lists. They go to the operators, and so have only the chosen columns."""
    columns = Columns(schedule)
    unchosen = [heading for name, heading in _OWN_PLACES.items() if name not in columns.names]
    for work in lists:
        cells = _names(schedule.timetable, work.steps)
        if work.duties is not None:
            cells |= _crew_cells(work, work.duties)
        else:
            cells |= _release_cells(work) if work.releases else _machine_cells(work)
        cells = {heading: column for heading, column in cells.items() if heading not in unchosen}
        chosen = [
            column for column in columns.chosen(work.steps) if column.name not in ("order", "step", "description")
        ]
        rows = zip(*cells.values(), *(columns.cells(column.name, work.steps) for column in chosen), strict=True)
        headings = [*cells, *(column.heading for column in chosen)]
        yield ExportTable(work.title, headings, rows, len(work), fixed_title=work.releases, frozen_columns=2)


def as_cell(moment: Decimal | datetime) -> Value:
    """A clock time to the second, or else the time since the plan's start."""
    return moment.replace(microsecond=0) if isinstance(moment, datetime) else Duration(moment)


class _Details:
    """What the plan knows of each step's job, also through its item. Columns that nothing uses are left out."""

    def __init__(self, table: Timetable) -> None:
        plan, own = table.plan, table.plan.steps.family
        families = {step: own[row] for step, row in enumerate(table.row.tolist()) if row in own} if own else {}
        fields = ("Item", "Family", "Quantity", "Release", "Due", "Priority", "Note")
        columns: list[tuple[str, Callable[[Job], Value]]] = [
            (name, partial(family_of, plan) if name == "Family" else attrgetter(name.lower())) for name in fields
        ]
        unused = {"Priority": (1,), "Family": () if families else ("",)}
        columns = [
            (n, cell) for n, cell in columns if any(cell(job) not in unused.get(n, (None, "")) for job in plan.jobs)
        ]
        columns += [(heading, partial(family_of, plan, column=heading)) for heading in own_headings(plan)]
        self.headings = [heading for heading, _ in columns]
        of_job = [tuple(cell(job) for _, cell in columns) for job in plan.jobs]
        self.of_step = [of_job[job] for job in table.job.tolist()]
        for step, family in families.items():
            row, place = self.of_step[step], self.headings.index("Family")
            self.of_step[step] = (*row[:place], family, *row[place + 1 :])


def _names(table: Timetable, steps: Ints) -> Cells:
    jobs = table.job[steps]
    cells: Cells = {"Position": (table.position[jobs] + 1).tolist(), "Job": _named(table.plan.job_names, jobs)}
    if has_lots(table.plan):
        cells["Order"] = _named(list(map(order_of, table.plan.jobs)), jobs)
    if has_step_keys(table.plan, numbers=False):
        cells["Step"] = [table.in_route[step].key for step in steps.tolist()]
    elif shows_step_numbers(table.plan):
        cells["Step"] = table.number[steps].tolist()
    if has_step_texts(table.plan):  # not just Description, which orders often have as a column of their own
        cells["Step description"] = [table.in_route[step].text for step in steps.tolist()]
    return cells


def _release_cells(work: DispatchList) -> Cells:
    schedule, at = work.schedule, work.steps
    plan, table = schedule.plan, schedule.timetable
    cells: Cells = {
        "Start": _times(schedule, table.start[at]),
        "At machine": _machines(plan, table.machine[at]),
        "Finish": _times(schedule, table.finish[work.jobs], end=True),
    }
    if any(job.due is not None for job in plan.jobs):
        cells["Late"] = _named(("", "late"), np.sign(table.lateness[work.jobs]))
    return cells


def _machine_cells(work: DispatchList) -> Cells:
    schedule, at = work.schedule, work.steps
    plan, table = schedule.plan, schedule.timetable
    cells: Cells = {}
    is_outside = work.kind == "subcontractor"
    first, last = ("Leaves", "Due back") if is_outside else ("Start", "End")
    if has_changeovers(plan) and not is_outside:
        cells["Changeover"] = (Duration(time) if time else None for time in _lengths(schedule, table.changeover[at]))
    cells |= {first: _times(schedule, table.start[at]), last: _times(schedule, table.end[at], end=True)}
    if _has_buffers(plan) and not is_outside:
        cells["Leave"] = _times(schedule, table.leave[at], end=True)
    cells["Duration"] = map(Duration, _lengths(schedule, table.length[at]))
    cells["Then to"] = _machines(plan, work.next_machines)
    cells |= {heading: column for heading, column in _tie_cells(schedule, at).items() if any(column)}
    if plan.progress:
        cells["State"] = _named(("", "running"), work.running.astype(np.int64))
        if any(job.quantity is not None for job in plan.jobs):
            cells["Pieces"] = work.pieces()
    return cells


def _crew_cells(work: DispatchList, duties: Duties) -> Cells:
    schedule, table = work.schedule, work.schedule.timetable
    cells: Cells = {
        "Start": _times(schedule, duties.start),
        "End": _times(schedule, duties.end, end=True),
        "At machine": _machines(schedule.plan, table.machine[work.steps]),
        "Task": duties.tasks,
        "Needed": duties.counts,
    }
    if any(loads := [number or None for number in StepTies(schedule).load_number[work.steps].tolist()]):
        cells["Load"] = loads
    return cells


def _tie_cells(schedule: Schedule, at: Ints) -> dict[str, list[Value]]:
    """The columns of those ties that the plan has."""
    plan, ties, steps = schedule.plan, StepTies(schedule), at.tolist()
    cells: dict[str, list[Value]] = {}
    if any(station.works_in_loads for station in plan.machines):
        cells["Load"] = [number or None for number in ties.load_number[at].tolist()]
        cells["Size"] = list(map(ties.size, steps))
    if plan.steps.needs:
        cells["Crew"] = list(map(ties.crews, steps))
        cells["Pauses"] = list(map(ties.pauses, steps))
    if plan.steps.transfer:
        cells["Pass on"] = list(map(ties.transfer, steps))
    if plan.parts:
        cells["Parts"] = ["; ".join(plan.steps.parts.get(row, ())) for row in schedule.timetable.row[at].tolist()]
    return cells


def _named(names: Sequence[str], places: Ints) -> Iterator[str]:
    return map(names.__getitem__, places.tolist())


def _machines(plan: Plan, machines: Ints) -> Iterator[str]:
    return _named([*(machine.name for machine in plan.resources), ""], machines)  # NOBODY is the last


def _lengths(schedule: Schedule, ticks: Ints) -> list[Decimal]:
    distinct, places = np.unique(ticks, return_inverse=True)
    lengths = list(map(schedule.scale.units, distinct.tolist()))
    return [lengths[place] for place in places.tolist()]


def _moments(schedule: Schedule, ticks: Ints, *, end: bool = False) -> Iterator[Decimal | datetime]:
    for moment in schedule.scale.moments(ticks, end=end):
        yield moment.replace(microsecond=0) if isinstance(moment, datetime) else moment


def _times(schedule: Schedule, ticks: Ints, *, end: bool = False) -> Iterator[Value]:
    yield from map(as_cell, schedule.scale.moments(ticks, end=end))


def _has_buffers(plan: Plan) -> bool:
    return any(station.buffer is not None or station.tank for station in plan.machines)
