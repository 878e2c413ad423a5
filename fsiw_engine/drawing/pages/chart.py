"""The whole Gantt chart on paper: on one page, or on as many as its bars need to keep their names."""

from functools import partial
from itertools import pairwise
from math import ceil
from statistics import median_low

import numpy as np
from PySide6.QtCore import QRectF

from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.drawing.chart.picture import paint_page
from fsiw_engine.drawing.pages.page import FOOTER, HEADER, SIDEWAYS, Page, Pen
from fsiw_engine.model.language import tr
from fsiw_engine.reports.figures import figures, headline_figures
from fsiw_engine.reports.printouts import say_period
from fsiw_engine.reports.rosters import shifts_of, working_days
from fsiw_engine.timing.schedule import Schedule

_POINTS_PER_PIXEL = 0.62  # the screen's painter draws in pixels, and so are the lengths below
_SMALLEST_POINTS_PER_PIXEL = 0.36  # its letters can still be read
_WIDTH = SIDEWAYS.width() / _POINTS_PER_PIXEL
_HEIGHT = (SIDEWAYS.height() - HEADER - FOOTER) / _POINTS_PER_PIXEL
_NAMES, _AXIS_AND_LEGEND, _LOWEST_ROW, _BETWEEN_STRIPS = 130, 90, 26, 10
_LETTER, _PADDING, _LONGEST_LABEL = 8, 10, 12
_MANY_BARS = 2000
_FEWEST_JOBS_IN_A_STRIP = 4  # on average; so a long pause gets no pages of its own
_MOST_UNUSED = 0.15  # of a single page, for the sake of strips that begin with a day or a shift

Strip = tuple[int, int]  # ticks


def chart_page(schedule: Schedule) -> list[Page]:
    """One page. A short line has several strips of time on it, like staves; a long one is drawn smaller."""
    count = len(schedule.plan.resources)
    needed = _AXIS_AND_LEGEND + _LOWEST_ROW * count
    zoom = float(np.clip(_HEIGHT / needed, _SMALLEST_POINTS_PER_PIXEL / _POINTS_PER_PIXEL, 1))
    strips = _strips(schedule, most=max(int(_HEIGHT // needed), 1))
    return [_page(schedule, range(count), strips, len(strips), zoom)]


def chart_pages(schedule: Schedule) -> list[Page]:
    """Many pages. A line with too many machines for one has several for each strip of time."""
    count, strips = len(schedule.plan.resources), _strips(schedule)
    parts = ceil(count / ((_HEIGHT - _AXIS_AND_LEGEND) // _LOWEST_ROW))
    groups = [range(*ends) for ends in pairwise(count * part // parts for part in range(parts + 1))]
    on_a_page = int(np.clip(_HEIGHT // (_AXIS_AND_LEGEND + _LOWEST_ROW * count), 1, len(strips)))
    summary = _summary(schedule)
    return [
        _page(schedule, rows, strips[first : first + on_a_page], on_a_page, summary=summary)
        for first in range(0, len(strips), on_a_page)
        for rows in groups
    ]


def _summary(schedule: Schedule) -> str:
    shown = figures(schedule)
    return " | ".join(f"{shown[key].label} {shown[key].full_text}" for key in headline_figures(schedule.plan))


def _page(schedule: Schedule, rows: range, strips: list[Strip], room: int, zoom: float = 1, summary: str = "") -> Page:
    count = len(schedule.plan.resources)
    times = say_period(schedule, strips[0][0], min(strips[-1][1], schedule.timetable.makespan))
    machines = tr("Machines {first} to {last} of {total}", first=rows.start + 1, last=rows.stop, total=count)
    body = partial(_draw, schedule, rows, strips, room, zoom)
    return Page(
        tr("Chart"), summary or _summary(schedule), (times, machines if len(rows) < count else ""), body, sideways=True
    )


def _strips(schedule: Schedule, most: int | None = None) -> list[Strip]:
    """From the first work that has not ended, in equal stretches of plant time: whole days or shifts if they fit."""
    table, plant = schedule.timetable, schedule.timetable.plant
    ahead = table.end > table.now
    first = max(int(table.changeover_start.min(initial=table.now, where=ahead)), 0) if ahead.any() else 0
    since, until = plant.worked([first, table.makespan]).tolist()
    if until <= since:
        return [(first, max(table.makespan, first + 1))]
    legible = _legible_length(schedule)
    count = min(ceil((until - since) / legible), ceil(Chart.of(schedule).bars_across / _FEWEST_JOBS_IN_A_STRIP))
    count = min(count, most or count)
    length = ceil((until - since) / count)
    cuts = list(range(since, until + length, length))
    shifts = shifts_of(schedule) if count > 1 else []
    for periods in (working_days(shifts), shifts):
        edges = np.unique(plant.worked([max(table.scale.ticks(period.start), first) for period in periods]))
        if len(edges) >= count:
            step = ceil(len(edges) / count) if most else len(edges) // count
            whole = [since, *edges[step::step].tolist()]
            whole.append(max(until, 2 * whole[-1] - whole[-2]) if len(whole) > 1 else until)
            if not most or whole[-1] - until <= _MOST_UNUSED * (until - since):
                cuts = whole
                break
    starts, ends = plant.reached(cuts[:-1]).tolist(), plant.reached(cuts[1:], end=True).tolist()
    ends[-1] = table.makespan + cuts[-1] - until  # past the finish, the chart folds no closed time away
    return [(start, end) for start, end in zip(starts, ends, strict=True) if start < table.makespan]


def _legible_length(schedule: Schedule) -> float:
    """The ticks across a page at which most bars have room for their names."""
    table = schedule.timetable
    label = _PADDING + _LETTER * min(median_low(map(len, schedule.sequence)), _LONGEST_LABEL)
    bars = table.duration if len(table.duration) else np.array([table.makespan])
    too_short_for_a_name = 0.3 if len(bars) > _MANY_BARS else 0.1  # or a large plan would take a ream of paper
    return float((_WIDTH - _NAMES) / label * np.quantile(bars, too_short_for_a_name))


def _draw(schedule: Schedule, rows: range, strips: list[Strip], room: int, zoom: float, pen: Pen) -> None:
    pen.painter.translate(0, HEADER)
    pen.painter.scale(_POINTS_PER_PIXEL * zoom, _POINTS_PER_PIXEL * zoom)
    height = _HEIGHT / zoom / room
    for place, times in enumerate(strips):
        area = QRectF(0, place * height, _WIDTH / zoom, height - _BETWEEN_STRIPS)
        paint_page(pen.painter, area, schedule, rows, times)
