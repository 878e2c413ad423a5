"""The whole Gantt chart, cut into as many pages as its bars need to keep their names."""

from functools import partial
from itertools import pairwise
from math import ceil

import numpy as np
from PySide6.QtCore import QRectF

from fsiw_engine import Schedule
from fsiw_engine.figures import figures, figures_that_matter
from fsiw_engine.wording import say_moment
from fsiw_gui.gantt.picture import paint_page
from fsiw_gui.printing.page import FOOTER, HEADER, SIDEWAYS, Page, Pen

_POINTS_PER_PIXEL = 0.62  # the screen's painter draws in pixels
_WIDTH = SIDEWAYS.width() / _POINTS_PER_PIXEL
_HEIGHT = (SIDEWAYS.height() - HEADER - FOOTER) / _POINTS_PER_PIXEL
_NAMES_WIDTH = 130
_MOST_ROWS = 24
_LETTER, _PADDING, _LONGEST_LABEL = 8, 10, 12


def chart_pages(schedule: Schedule) -> list[Page]:
    """Each stretch of time has a page for each group of machines."""
    plan, shown = schedule.plan, figures(schedule)
    summary = "  ·  ".join(f"{shown[key].label} {shown[key].text}" for key in figures_that_matter(plan))
    groups = _shares(len(plan.machines), ceil(len(plan.machines) / _MOST_ROWS))
    pages = []
    for first, last in _shares(max(schedule.grid.makespan, 1), _stretches(schedule)):
        start, end = schedule.scale.moment(first), schedule.scale.moment(last, end=True)
        times = f"{say_moment(start, plan)} – {say_moment(end, plan)}"
        for top, bottom in groups:
            machines = f"Machines {top + 1} to {bottom} of {len(plan.machines)}" if len(groups) > 1 else ""
            body = partial(_draw, schedule, range(top, bottom), (first, last))
            pages.append(Page(plan.name or "Gantt chart", summary, (times, machines), body, sideways=True))
    return pages


def _stretches(schedule: Schedule) -> int:
    """Enough for two bars in three to hold their names; but a long pause is not worth pages of its own."""
    grid = schedule.grid
    if not grid.duration.any():
        return 1
    label = _PADDING + _LETTER * min(np.median([len(name) for name in schedule.sequence]), _LONGEST_LABEL)
    length = label * grid.makespan / np.quantile(grid.duration[grid.duration > 0], 1 / 3)
    return int(min(ceil(length / (_WIDTH - _NAMES_WIDTH)), ceil(sum(grid.duration.shape) / 5), grid.makespan))


def _shares(whole: int, count: int) -> list[tuple[int, int]]:
    return list(pairwise(whole * part // count for part in range(count + 1)))


def _draw(schedule: Schedule, rows: range, times: tuple[int, int], pen: Pen) -> None:
    pen.painter.translate(0, HEADER)
    pen.painter.scale(_POINTS_PER_PIXEL, _POINTS_PER_PIXEL)
    paint_page(pen.painter, QRectF(0, 0, _WIDTH, _HEIGHT), schedule, rows, times)
