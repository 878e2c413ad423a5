"""The whole Gantt chart, cut into as many strips and pages as its bars need to keep their names."""

from functools import partial
from itertools import pairwise
from math import ceil
from statistics import median_low

import numpy as np
from PySide6.QtCore import QRectF

from fsiw_engine.drawing.chart.picture import paint_page
from fsiw_engine.drawing.pages.page import FOOTER, HEADER, SIDEWAYS, Page, Pen
from fsiw_engine.model.wording import say_moment
from fsiw_engine.reports.figures import figures, figures_that_matter
from fsiw_engine.reports.shifts import shifts_of
from fsiw_engine.timing.schedule import Schedule

_POINTS_PER_PIXEL = 0.62  # the screen's painter draws in pixels, and so are the lengths below
_WIDTH = SIDEWAYS.width() / _POINTS_PER_PIXEL
_HEIGHT = (SIDEWAYS.height() - HEADER - FOOTER) / _POINTS_PER_PIXEL
_NAMES, _AXIS_AND_LEGEND, _LOWEST_ROW, _BETWEEN_STRIPS = 130, 90, 26, 10
_LETTER, _PADDING, _LONGEST_LABEL = 8, 10, 12
_MANY_BARS = 2000
_FEWEST_JOBS_IN_A_STRIP = 4  # on average; so a long pause gets no pages of its own


def chart_pages(schedule: Schedule) -> list[Page]:
    """A short line has several strips of time on a page, like staves. A long one has several pages for a strip."""
    plan, shown = schedule.plan, figures(schedule)
    summary = "  ·  ".join(f"{shown[key].label} {shown[key].text}" for key in figures_that_matter(plan))
    count, length = len(plan.machines), _strip_length(schedule)
    parts = ceil(count / ((_HEIGHT - _AXIS_AND_LEGEND) // _LOWEST_ROW))
    groups = [range(*ends) for ends in pairwise(count * part // parts for part in range(parts + 1))]
    strips = [(first, first + length) for first in range(0, max(schedule.grid.makespan, 1), length)]
    on_a_page = int(np.clip(_HEIGHT // (_AXIS_AND_LEGEND + _LOWEST_ROW * count), 1, len(strips)))
    pages = []
    for first in range(0, len(strips), on_a_page):
        own = strips[first : first + on_a_page]
        start = schedule.scale.moment(own[0][0])
        end = schedule.scale.moment(min(own[-1][1], schedule.grid.makespan), end=True)
        times = f"{say_moment(start, plan)} – {say_moment(end, plan)}"
        for rows in groups:
            machines = f"Machines {rows.start + 1} to {rows.stop} of {count}" if parts > 1 else ""
            body = partial(_draw, schedule, rows, own, _HEIGHT / on_a_page)
            pages.append(Page(plan.name or "Gantt chart", summary, (times, machines), body, sideways=True))
    return pages


def _strip_length(schedule: Schedule) -> int:
    """In ticks; a whole number of shifts where there is room for one."""
    grid = schedule.grid
    if not grid.duration.any():
        return max(grid.makespan, 1)
    label = _PADDING + _LETTER * min(median_low(map(len, schedule.sequence)), _LONGEST_LABEL)
    bars = grid.duration[grid.duration > 0]
    too_short_for_a_name = 0.3 if len(bars) > _MANY_BARS else 0.1  # or a large plan would take a ream of paper
    legible = (_WIDTH - _NAMES) / label * np.quantile(bars, too_short_for_a_name)
    strips = min(ceil(grid.makespan / legible), ceil(sum(grid.duration.shape) / _FEWEST_JOBS_IN_A_STRIP))
    length = ceil(grid.makespan / strips)
    if strips > 1 and length <= legible and (shifts := shifts_of(schedule)):
        ticks_per_microsecond = length / max(int(schedule.scale.microseconds(length)), 1)
        shift = median_low((each.end - each.start).total_seconds() * 1e6 for each in shifts) * ticks_per_microsecond
        return round(legible // shift * shift) or length
    return length


def _draw(schedule: Schedule, rows: range, strips: list[tuple[int, int]], height: float, pen: Pen) -> None:
    pen.painter.translate(0, HEADER)
    pen.painter.scale(_POINTS_PER_PIXEL, _POINTS_PER_PIXEL)
    for place, times in enumerate(strips):
        paint_page(pen.painter, QRectF(0, place * height, _WIDTH, height - _BETWEEN_STRIPS), schedule, rows, times)
