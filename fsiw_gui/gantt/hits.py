"""What lies under the pointer."""

from collections.abc import Collection
from math import floor
from typing import Literal, NamedTuple

import numpy as np
from PySide6.QtCore import QPointF

from fsiw_engine.drawing.chart.bars import wait_boxes
from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.drawing.chart.layout.frame import Frame
from fsiw_engine.drawing.chart.layout.spans import Indices, Spans
from fsiw_engine.timing.timetable import NOBODY

Part = Literal["work", "changeover", "blocked", "wait", "least wait", "part wait", "pause", "broken"]
_NEAR_MISS = 3  # pixels by which a press may miss a bar


class Hit(NamedTuple):
    """A part of one step. That is NOBODY where the job has none, or queues at a station that it skips."""

    part: Part
    job: int
    step: int


def row_at(frame: Frame, point: QPointF) -> int | None:
    """Also beside the plot."""
    inside = frame.plot.top() <= point.y() < frame.plot.bottom() and frame.depth_at(point.y()) < frame.depths[-1]
    return floor(frame.row_at(point.y())) if inside else None


def hit_at(chart: Chart, frame: Frame, point: QPointF) -> Hit | None:
    """By machine, the waits lie above a row's bars, and the nearest line counts."""
    if (row := row_at(frame, point)) is None or point.x() < frame.plot.left():
        return None
    waits: dict[Part, Spans] = {
        "broken": chart.broken,
        "wait": chart.waits,
        "least wait": chart.least_waits,
        "part wait": chart.part_waits,
    }
    work: dict[Part, Spans] = {
        "pause": chart.crew_pauses,
        "work": chart.work,
        "changeover": chart.changeovers,
        "blocked": chart.blocking,
    }
    if not chart.marks_losses:
        waits = {"broken": chart.broken}
    if chart.by_job:
        layers = work | waits
    else:
        layers = waits | work if frame.gutter >= 2 and point.y() < frame.wait_edges(row)[1] + 1 else work
    for part, spans in layers.items():
        found = under(spans, frame, row, point)
        if part in work and chart.lanes is not None:
            found = _in_lane(spans, found, frame, point)
        if len(found):
            if part in waits:
                found = found[[np.abs(wait_boxes(chart, frame, spans, found)[:, 1] + 1 - point.y()).argmin()]]
            return Hit(part, int(spans.jobs[found[0]]), int(spans.steps[found[0]]))
    return None


def step_near(chart: Chart, frame: Frame, point: QPointF) -> Hit | None:
    """What a press means: `hit_at`, or a bar that it has only just missed. By job, a job's name counts as well."""
    if (hit := hit_at(chart, frame, point)) or (row := row_at(frame, point)) is None:
        return hit
    if point.x() < frame.plot.left():
        job = int(chart.table.order[row]) if chart.by_job else None
        return None if job is None else Hit("work", job, int(chart.table.first_step[job]))
    near = _within(chart.work, frame, row, point, _NEAR_MISS)
    if chart.lanes is not None:
        near = _in_lane(chart.work, near, frame, point)
    return Hit("work", int(chart.work.jobs[near[0]]), int(chart.work.steps[near[0]])) if len(near) else None


def steps_meant(chart: Chart, hit: Hit) -> list[int]:
    """All those of a shared bar, where the hit is on one."""
    return chart.steps_in_bar(hit.step) if hit.step != NOBODY and hit.part in ("work", "pause") else [hit.step]


def jobs_meant(chart: Chart, hit: Hit) -> list[str]:
    """Those of `steps_meant`."""
    steps = steps_meant(chart, hit)
    jobs = chart.table.job[steps].tolist() if len(steps) > 1 else [hit.job]
    return [chart.plan.job_names[job] for job in dict.fromkeys(jobs)]


def chosen_step(chart: Chart, hit: Hit, selection: Collection[str]) -> tuple[int, bool]:
    """The step to move, and whether its whole load goes along: it does unless only some of its jobs are selected."""
    steps = steps_meant(chart, hit)
    chosen = [step for step in steps if chart.plan.job_names[chart.table.job[step]] in selection]
    if 0 < len(chosen) < len(steps):
        return chosen[0], False
    return hit.step, len(steps) > 1 and not chart.table.is_outside[hit.step]


def station_at(chart: Chart, frame: Frame, point: QPointF) -> str | None:
    """The station that can be folded, if the point is on its name or on those of its machines."""
    if not chart.is_grouped or point.x() >= frame.plot.left() or (row := row_at(frame, point)) is None:
        return None
    station = chart.plan.machines[chart.station_of_row[row]]
    return station.name if len(station.parallel) > 1 else None


def under(spans: Spans, frame: Frame, row: int, point: QPointF) -> Indices:
    """The spans under the pointer, or else one that is too thin to hit."""
    if len(found := _within(spans, frame, row, point, 0)):
        return found
    found = _within(spans, frame, row, point, 1)
    return found[(spans.right[found] - spans.left[found]) * frame.pixels_per_second < 2]


def _in_lane(spans: Spans, found: Indices, frame: Frame, point: QPointF) -> Indices:
    """Those at the pointer's height. The margins of a row count as its outer lanes."""
    _, top, _, bottom = spans.boxes(frame, found).T
    highest, lowest = frame.bar_edges(spans.rows[found])
    y = np.clip(point.y(), highest, lowest)
    return np.asarray(found[(top <= y) & (y <= bottom + 1)])


def _within(spans: Spans, frame: Frame, row: int, point: QPointF, pixels: int) -> Indices:
    first, last = frame.place_at([point.x() - pixels, point.x() + pixels]).tolist()
    return spans.within(row, first, last)
