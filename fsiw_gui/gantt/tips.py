"""What lies under the pointer, and what its tooltip says."""

from __future__ import annotations

from math import floor

import numpy as np
from PySide6.QtCore import QPointF

from fsiw_engine import Schedule
from fsiw_engine.drawing.chart.axis import Frame
from fsiw_engine.drawing.chart.bars import wait_boxes
from fsiw_engine.drawing.chart.content import Chart, Spans
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.wording import say_count, say_moment, say_number
from fsiw_engine.reports.causes import Teller
from fsiw_engine.reports.figures import machine_loads

_MOST_NAMED = 6
_NEAR_MISS = 3  # pixels by which a press may miss a bar


def row_at(chart: Chart, frame: Frame, point: QPointF) -> int | None:
    row = floor(frame.row_at(point.y()))
    return row if frame.plot.top() <= point.y() < frame.plot.bottom() and row < len(chart.row_names) else None


def job_at(chart: Chart, frame: Frame, point: QPointF) -> int | None:
    """The position of the job whose bar, changeover or wait is there. By job, its name counts as well."""
    if (row := row_at(chart, frame, point)) is None:
        return None
    if chart.by_job:
        found = point.x() < frame.plot.left() or any(len(_at(s, frame, row, point)) for s in (chart.work, chart.waits))
        return row if found else None
    if point.x() < frame.plot.left():
        return None
    under = (_at(spans, frame, row, point) for spans in (chart.work, chart.changeovers))
    layers = _wait_at(chart, frame, row, point), *under, _within(chart.work, frame, row, point, _NEAR_MISS)
    return next((int(items[0]) for items in layers if len(items)), None)


def tip_at(chart: Chart, frame: Frame, point: QPointF) -> str:
    if (row := row_at(chart, frame, point)) is None:
        return ""
    schedule, tell = chart.schedule, Teller(chart.schedule)
    if point.x() < frame.plot.left():
        return job_tip(schedule, row) if chart.by_job else _machine_tip(tell, row)
    if not frame.axis.folded and ((frame.closed[0] < point.x()) & (point.x() < frame.closed[1])).any():
        return "The line is closed. Work pauses, and this counts neither as idle time nor as waiting."
    if chart.by_job:
        for machine in _at(chart.work, frame, row, point).tolist():
            return _operation_tip(tell, row, machine)
        return "".join(_wait_tip(tell, row, machine) for machine in _at(chart.waits, frame, row, point)[:1].tolist())
    for position in _wait_at(chart, frame, row, point).tolist():
        return _wait_tip(tell, position, row)
    tick = float(frame.axis.ticks(frame.place_at(point.x())))
    for machine, start, end in chart.grid.source.down.tolist():
        if machine == row and start <= tick < end:
            return f"{tell.machine(row)} is down until {tell.moment(end, end=True)}."
    for position in _at(chart.work, frame, row, point).tolist():
        return _operation_tip(tell, position, row)
    for position in _at(chart.changeovers, frame, row, point).tolist():
        start, end = chart.changeovers.start[row, position], chart.changeovers.end[row, position]
        return f"Changeover on {tell.machine(row)} {tell.families(position, row)}\n{tell.span(start, end)}"
    return _gap_tip(chart, tell, row, tick)


def job_tip(schedule: Schedule, position: int) -> str:
    plan, grid, tell = schedule.plan, schedule.grid, Teller(schedule)
    job = plan.jobs[grid.source.order[position]]
    about = [f"position {position + 1}", job.family, f"quantity {say_number(job.quantity)}" if job.quantity else ""]
    waits = f", waits {tell.length(grid.waiting[position])}" if grid.waiting[position] else ", never waits"
    lines = [
        f"{job.name}: {', '.join(filter(None, about))}",
        f"Enters {tell.moment(grid.start[position, 0])}, done {tell.moment(grid.finish[position], end=True)}{waits}",
    ]
    if job.release is not None:
        lines.append(f"Released {say_moment(job.release, plan)}")
    if job.due is not None:
        lines.append(f"Due {say_moment(job.due, plan)}: {tell.lateness(position)}")
    if skipped := [plan.machine_names[k] for k in np.flatnonzero(grid.duration[position] == 0).tolist()]:
        more = f" and {len(skipped) - _MOST_NAMED} more" if len(skipped) > _MOST_NAMED else ""
        lines.append(f"Skips {', '.join(skipped[:_MOST_NAMED])}{more}, but keeps its place in the queue")
    if position < len(plan.frozen):
        lines.append("Frozen, but it could not keep its times" if grid.moved[position].any() else "Frozen")
    elif job.name in plan.pins:
        lines.append("Pinned to this position")
    lines += [f"{heading}: {text}" for heading, text in job.extra if text][:_MOST_NAMED]
    return "\n".join([*lines, *filter(None, [job.note])])


def _at(spans: Spans, frame: Frame, row: int, point: QPointF) -> Ints:
    """The items under the pointer, or else one that is too thin to hit."""
    if len(items := _within(spans, frame, row, point, 0)):
        return items
    items = _within(spans, frame, row, point, 1)
    return items[frame.x(spans.end[row, items], end=True) - frame.x(spans.start[row, items]) < 2]


def _within(spans: Spans, frame: Frame, row: int, point: QPointF, pixels: int) -> Ints:
    since, until = frame.axis.ticks(frame.place_at([point.x() - pixels, point.x() + pixels]))
    return np.flatnonzero(spans.real[row] & (spans.end[row] > since) & (spans.start[row] <= until))


def _wait_at(chart: Chart, frame: Frame, row: int, point: QPointF) -> Ints:
    """Above a machine's bars: the waits there, the one whose line is nearest first."""
    if frame.gutter < 2 or point.y() >= frame.bar_edges(row)[0]:
        return np.empty(0, np.int64)
    items = _at(chart.waits, frame, row, point)
    lines = wait_boxes(chart, frame, np.full_like(items, row), items)
    return items[np.argsort(np.abs(lines[:, 1] + 1 - point.y()), kind="stable")]


def _operation_tip(tell: Teller, position: int, machine: int) -> str:
    grid = tell.schedule.grid
    start, end = grid.start[position, machine], grid.end[position, machine]
    lines = [f"{tell.job(position)} on {tell.machine(machine)}", tell.span(start, end)]
    if wait := grid.wait_before[position, machine]:
        lines.append(f"Waits {tell.length(wait)} before this step")
    return "\n".join([*lines, "", job_tip(tell.schedule, position)])


def _wait_tip(tell: Teller, position: int, machine: int) -> str:
    grid = tell.schedule.grid
    verb = "waits for" if grid.duration[position, machine] else "keeps its place in the queue at"
    span = tell.span(grid.end[position, machine - 1], grid.start[position, machine])
    return f"{tell.job(position)} {verb} {tell.machine(machine)}\n{span}\n{tell.cause_of_wait(position, machine)}"


def _gap_tip(chart: Chart, tell: Teller, machine: int, tick: float) -> str:
    grid, name = chart.grid, tell.machine(machine)
    ready, last_end = grid.source.instance.ready[machine], grid.last_end[machine]
    if tick < ready:
        return f"{name} is busy with earlier work until {tell.moment(ready, end=True)}."
    if tick >= last_end:
        free = f"{name} is free after its last job\n{tell.span(last_end, grid.makespan)}\nThis is not counted."
        return free if tick < grid.makespan else ""
    real = chart.work.real[machine]
    for position in np.flatnonzero(real & (chart.work.start[machine] > tick))[:1].tolist():
        when = "between jobs" if real[:position].any() else "before its first job"
        span = tell.span(grid.machine_free[position, machine], chart.changeovers.start[machine, position])
        return f"{name} is idle {when}\n{span}\n{tell.cause_of_idle(position, machine)}"
    span = tell.span(chart.work.end[machine, real].max(initial=ready), last_end)
    return f"{name} is idle\n{span}\nThe remaining jobs skip it, and it counts as idle until {tell.job(-1)} has passed."


def _machine_tip(tell: Teller, machine: int) -> str:
    grid = tell.schedule.grid
    work, front = grid.duration[:, machine], grid.front_idle[machine]
    lines = [
        tell.machine(machine),
        f"Works {tell.length(work.sum())} on {say_count(int(np.count_nonzero(work)), 'job')}",
        f"That is {machine_loads(tell.schedule)[machine]:.0%} of its time until the plan's finish",
        f"Idle {tell.length(front)} before its first job and {tell.length(grid.idle[machine] - front)} between jobs",
    ]
    if changeovers := grid.changeover[:, machine].sum():
        lines.append(f"Changeovers {tell.length(changeovers)}")
    return "\n".join(lines)
