"""What the tooltip says about whatever lies under the pointer."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QPointF

from fsiw_engine import Schedule
from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.drawing.chart.layout.frame import Frame
from fsiw_engine.model.wording import say_count, say_moment, say_number
from fsiw_engine.model.work import family_of
from fsiw_engine.reports.causes import Explainer
from fsiw_engine.timing.timetable import State
from fsiw_gui.gantt.hits import Hit, hit_at, row_at, station_at, under

_MOST_NAMED = 6


def tip_at(chart: Chart, frame: Frame, point: QPointF) -> str:
    """Plain text; empty where there is nothing."""
    if (row := row_at(frame, point)) is None:
        return ""
    explain = Explainer(chart.schedule)
    if point.x() < frame.plot.left():
        if chart.by_job:
            return job_tip(chart.schedule, int(chart.table.order[row]))
        fold = f"\nClick to fold or unfold {name}." if (name := station_at(chart, frame, point)) else ""
        return _machine_tip(chart, explain, row) + fold
    hit, tick = hit_at(chart, frame, point), float(frame.axis.ticks(frame.place_at(point.x())))
    if hit and hit.part in ("wait", "least wait", "broken") and not chart.by_job:
        return _step_tip(chart, explain, hit)
    for stop in () if chart.by_job else chart.table.stoppages(row):
        if stop.start <= tick < stop.end:
            if stop.kind == "downtime":
                return f"{explain.machine(row)} is down until {explain.moment(stop.end, end=True)}."
            return f"Maintenance on {explain.machine(row)}\n{explain.span(stop.start, stop.end)}"
    goes_on = hit and hit.part == "work" and chart.plan.machines[hit.station].at_closing == "run-on"
    if not goes_on and not frame.axis.folded and ((frame.closed[0] < point.x()) & (point.x() < frame.closed[1])).any():
        return "The line is closed. Work pauses, and this counts neither as idle time nor as waiting."
    if not goes_on and not chart.by_job and len(under(chart.machine_time.closed, frame, row, point)):
        hours = chart.table.hours[row]
        opens = explain.moment(hours.reached(hours.worked(int(tick))).item())
        return f"{explain.machine(row)} is closed until {opens}, while others work. This is not idle time."
    if hit:
        return _step_tip(chart, explain, hit)
    return "" if chart.by_job else _gap_tip(chart, explain, row, tick)


def job_tip(schedule: Schedule, row: int) -> str:
    """About the job in this row of `plan.jobs`."""
    plan, table, explain = schedule.plan, schedule.old_table, Explainer(schedule)
    job, position = plan.jobs[row], int(table.position[row])
    quantity = f"quantity {say_number(job.quantity)}" if job.quantity else ""
    about = [f"position {position + 1}", job.item, family_of(plan, job), quantity]
    waits = f", waits {explain.length(table.waiting[row])}" if table.waiting[row] else ", never waits"
    lines = [
        f"{job.name}: {', '.join(filter(None, about))}",
        f"Enters {explain.moment(table.entry[row])}, done {explain.moment(table.finish[row], end=True)}{waits}",
    ]
    if job.release is not None:
        lines.append(f"Released {say_moment(job.release, plan)}")
    if job.due is not None:
        lines.append(
            f"{'Promised for' if job.promised else 'Due'} {say_moment(job.due, plan)}: {explain.lateness(row)}"
        )
    if skipped := [plan.machine_names[k] for k in np.flatnonzero(~table.visits[row]).tolist()]:
        more = f" and {len(skipped) - _MOST_NAMED} more" if len(skipped) > _MOST_NAMED else ""
        queues = "" if plan.overtaking else ", but keeps its place in the queue"
        lines.append(f"Skips {', '.join(skipped[:_MOST_NAMED])}{more}{queues}")
    if position < len(plan.frozen):
        lines.append("Frozen, but it could not keep its times" if table.moved[row].any() else "Frozen")
    elif job.name in plan.pins:
        lines.append("Pinned to this position")
    lines += [f"{heading}: {text}" for heading, text in job.extra if text][:_MOST_NAMED]
    return "\n".join([*lines, *filter(None, [job.note])])


def _step_tip(chart: Chart, explain: Explainer, hit: Hit) -> str:
    table, at = chart.table, (hit.job, hit.station)
    steps = chart.schedule.timetable
    step = steps.step_at(*at)
    job, machine = explain.job(hit.job), explain.machine_at(step) if table.visits[at] else explain.station(hit.station)
    if hit.part == "broken":
        return "\n".join(explain.broken_limit(limit) for limit in steps.broken if limit.step == step)
    if hit.part == "least wait":
        span = explain.span(table.arrival[at], table.waits_from[at])
        return f"{explain.least_wait(steps.before[step])}\n{span}"
    if hit.part == "wait" and not table.visits[at]:
        span = explain.span(table.end[hit.job, hit.station - 1], table.start[at], table.plant)
        index = np.argmax((steps.passes.job == hit.job) & (steps.passes.station == hit.station)).item()
        return f"{job} keeps its place in the queue at {machine}\n{span}\n{explain.cause_of_passing(index)}"
    if hit.part == "wait":
        span = explain.span(table.waits_from[at], table.start[at], table.plant)
        return f"{job} waits for {machine}\n{span}\n{explain.cause_of_wait(step)}"
    hours = table.hours[table.machine[at]]
    if hit.part == "blocked":
        span = explain.span(table.end[at], table.leave[at], hours)
        return f"{job} blocks {machine}\n{span}\n{explain.cause_of_blocking(step)}"
    if hit.part == "changeover":
        span = explain.span(table.changeover_start[at], table.start[at], hours)
        return f"Changeover on {machine} {explain.families(step)}\n{span}"
    return _work_tip(chart, explain, *at)


def _work_tip(chart: Chart, explain: Explainer, job: int, station: int) -> str:
    step = chart.schedule.timetable.step_at(job, station)
    table, at, machine = chart.table, (job, station), explain.machine_at(step)
    state = {State.RUNNING: ", running", State.FINISHED: ", finished"}.get(State(table.state[at]), "")
    start, end = explain.moment(table.start[at]), explain.moment(table.end[at], end=True)
    lines = [f"{explain.job(job)} on {machine}{state}", f"{start} to {end} ({explain.length(table.duration[at])})"]
    if slower := table.slowdown[at]:
        lines.append(f"{explain.length(slower)} longer than on the fastest machine")
    if wait := table.wait_before[at]:
        lines.append(f"Waits {explain.length(wait)} before this step. {explain.cause_of_wait(step)}")
    if (explain.job(job), machine) in chart.plan.machine_pins:
        lines.append(f"Pinned to {machine}")
    if chart.published and (change := chart.published.of_step.get(at)):
        was = change.before
        times = " to ".join(say_moment(moment, chart.plan) for moment in (was.start, was.end)) if was else ""
        lines.append(f"Published on {was.machine}, {times}" if was else "New since the plan was published")
    return "\n".join([*lines, "", job_tip(chart.schedule, job)])


def _gap_tip(chart: Chart, explain: Explainer, machine: int, tick: float) -> str:
    table, name, station = chart.table, explain.machine(machine), int(chart.station_of_row[machine])
    ready, last_end, hours = table.ready[machine], table.last_end[machine], table.hours[machine]
    if tick < ready:
        busy = chart.plan.resources[machine].busy_until is not None
        return f"{name} is busy with earlier work until {explain.moment(ready, end=True)}." if busy else ""
    if tick >= last_end:
        span = explain.span(last_end, table.makespan, hours)
        return f"{name} is free after its last job\n{span}\nThis is not counted." if tick < table.makespan else ""
    queue = table.queue(machine)
    for job in queue[table.start[queue, station] > tick][:1].tolist():
        when = "before its first job" if job == queue[0] else "between jobs"
        span = explain.span(table.machine_free[job, station], table.changeover_start[job, station], hours)
        step = chart.schedule.timetable.step_at(job, station)
        return f"{name} is idle {when}\n{span}\n{explain.cause_of_idle(step)}"
    span = explain.span(table.end[queue, station].max(initial=ready), last_end, hours)
    if len(chart.plan.resources_at[station]) > 1:
        return f"{name} is idle\n{span}\nIt counts as idle until all of {explain.station(station)} has done."
    last = explain.job(int(table.order[-1]))
    return f"{name} is idle\n{span}\nThe remaining jobs skip it, and it counts as idle until {last} has passed."


def _machine_tip(chart: Chart, explain: Explainer, machine: int) -> str:
    table, front = chart.table, chart.table.front_idle[machine]
    work, core = table.by_machine(table.duration)[machine], table.idle[machine] - front
    lines = [
        explain.machine(machine),
        f"Works {explain.length(work)} on {say_count(len(table.queue(machine)), 'job')}",
        f"That is {chart.loads[machine]:.0%} of its time until the plan's finish",
        f"Idle {explain.length(front)} before its first job and {explain.length(core)} between jobs",
    ]
    if changeovers := table.by_machine(table.changeover)[machine]:
        lines.append(f"Changeovers {explain.length(changeovers)}")
    return "\n".join(lines)
