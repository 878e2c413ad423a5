"""The morning meeting's figures, its orders, the load and the list of changes, as the first sheets of a workbook."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal

from fsiw_engine.files.exports.schedule_tables import as_cell
from fsiw_engine.files.exports.table import Duration, ExportTable, Remark, Share, Value
from fsiw_engine.model.values import SECONDS_IN
from fsiw_engine.model.wording import say_day, say_moment
from fsiw_engine.planning.day.comparing import latest_changes
from fsiw_engine.reports.changes import LIST_HEADINGS, ORDER_HEADINGS, list_lines, order_lines
from fsiw_engine.reports.dispatch import shows_step_numbers
from fsiw_engine.reports.figures import Figure, figures, figures_that_matter
from fsiw_engine.reports.meeting import Meeting
from fsiw_engine.reports.printouts import Stamp, warnings_of
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.timetable import State

_MOST_LIMITS = 100

Row = Sequence[Value]


def meeting_sheets(schedule: Schedule, stamp: Stamp) -> Iterator[ExportTable]:
    """Summary, Orders and Load; and the list of changes, where there are any."""
    meeting = Meeting(schedule)
    rows: list[Row] = [*_facts(meeting, stamp), (), *_machines(schedule)]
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
        "Revision": Remark(stamp.status) if stamp.revision else None,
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
        "Number of changeovers": meeting.changeover_count if "changeovers" in figures_that_matter(plan) else None,
        "Bottleneck": meeting.load.bottleneck.name if meeting.load.bottleneck else None,
        "Exported": datetime.now().replace(second=0, microsecond=0),
        "Lists begin": f"now, {say_moment(plan.now, plan)}" if plan.now else None,
    }
    return ((name, value) for name, value in facts.items() if value is not None)


def _figure(figure: Figure) -> Value:
    return figure.value if figure.key in ("cost", "late") else as_cell(figure.clock or figure.value)


def _machines(schedule: Schedule) -> Iterator[Row]:
    plan, table = schedule.plan, schedule.timetable
    to_do = (table.state != State.FINISHED).astype(table.duration.dtype)
    counts = table.by_machine(to_do).tolist()
    times = (table.by_machine(table.duration * to_do), table.by_machine(table.changeover), table.idle, table.back_idle)
    stations = any(station.parallel for station in plan.machines)
    counted = "Steps" if shows_step_numbers(plan) else "Jobs"
    yield ("Machine", *["Station"] * stations, counted, "Working", "Changeovers", "Idle", "Free at the end")
    for i, machine in enumerate(plan.resources):
        lengths = (Duration(table.scale.units(time[i])) for time in times)
        yield (machine.name, *[plan.machine_names[machine.station]] * stations, counts[i], *lengths)


def _orders(meeting: Meeting) -> ExportTable:
    """The slack is a plain number, since Excel shows no negative duration."""
    plan, dated = meeting.schedule.plan, bool(meeting.dated)
    hours = Decimal(SECONDS_IN[plan.unit or "hours"]) / SECONDS_IN["hours"]
    headings = ["Position", "Job", "Start", "Finish"]
    headings += ["Due", "Slack (h)" if plan.unit else "Slack", "State", "What holds it up"] * dated
    headings += ["Progress"] * bool(plan.progress)

    def rows() -> Iterator[Row]:
        for order in meeting.orders:
            due = Duration(order.due) if isinstance(order.due, Decimal) and order.due >= 0 else order.due
            slack = None if order.slack is None else round(order.slack * hours, 2)
            dates: Row = (due, slack, order.state, meeting.hold_up(order)) if dated else ()
            times = as_cell(order.start), as_cell(order.finish)
            yield (order.position, order.name, *times, *dates, *[order.progress] * bool(plan.progress))

    return ExportTable("Orders", headings, rows(), len(plan.jobs), frozen_columns=2)


def _load(meeting: Meeting) -> ExportTable:
    """Each station's share of its capacity, shaded, in all and day by day."""
    load = meeting.load
    times = ["Station", "Machines", "Capacity", "Work", "Changeovers"]
    days = [("From " if load.days_in_a_period > 1 else "") + say_day(day) for day in load.days]
    rows: list[Row] = [
        (
            station.name,
            station.machines,
            *map(Duration, (station.total.capacity, station.total.work, station.total.changeovers)),
            *(
                Share(usage.share) if usage.capacity else None
                for usage in (station.total, *station.periods[: len(days)])
            ),
        )
        for station in load.stations
    ]
    return ExportTable("Load", [*times, "Load", *days], rows, len(rows), frozen_columns=1, shaded_from=len(times))
