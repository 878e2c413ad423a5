"""The page for the morning meeting: its figures, the load of each station, and the orders."""

import re
from datetime import date
from functools import partial
from math import ceil
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF

from fsiw_engine.drawing.pages.lettering import Type
from fsiw_engine.drawing.pages.page import ALERT, FOOTER, HEADER, SMALL, TINT, UPRIGHT, Page, Pen
from fsiw_engine.drawing.palette import job_colour
from fsiw_engine.model.language import present_language, tr, tr_plural
from fsiw_engine.model.wording import say_moment
from fsiw_engine.reports.figures import figures, headline_figures
from fsiw_engine.reports.load import Load, load_of
from fsiw_engine.reports.meeting import Meeting, Order, by_urgency, say_slack
from fsiw_engine.reports.orders import order_of
from fsiw_engine.reports.printouts import say_period, warnings_of
from fsiw_engine.timing.schedule import Schedule

_WIDTH, _BOTTOM = UPRIGHT.width(), UPRIGHT.height() - FOOTER
_TILES_IN_A_ROW, _TILE, _GAP, _SECTION_TITLE = 5, 42, 5, 15
_MOST_PERIODS, _MOST_STATIONS, _MOST_WARNINGS = 21, 16, 3
_STATION_NAMES, _WIDEST_PERIOD, _LOAD_ROW = 90, 60, 13
_ORDER_ROW, _BASELINE, _SMALL_LINE = 9, 7, 7
_LEAST_COLUMNS, _WIDEST_NAME = (48, 48, 48, 36), 130  # of the orders: name, two times and slack
_WARM = 6  # among the colours of jobs
_MOST_SQUEEZE = 1.2  # so much wider than their room, times can still be read
_SECTION, _CELL, _NOTE = Type(10, bold=True), Type(7), SMALL._replace(size=7)


def meeting_page(schedule: Schedule) -> list[Page]:
    """Always one page. Where the orders don't all fit, it has those with the least slack."""
    plan, times = schedule.plan, say_period(schedule, schedule.timetable.now, schedule.timetable.makespan)
    orders = tr_plural("{count} order", "{count} orders", len(set(map(order_of, plan.jobs))))
    size = tr_plural("{orders} on {count} machine", "{orders} on {count} machines", len(plan.resources), orders=orders)
    return [Page(tr("Morning meeting"), size, (times, ""), partial(_draw, Meeting(schedule)))]


def _draw(meeting: Meeting, pen: Pen) -> None:
    top = _draw_figures(pen, meeting, HEADER)
    if meeting.schedule.plan.calendar:
        note = tr(
            "Slack runs on the clock; lateness and waiting are working time. "
            "A bottleneck's waiting includes that before an order starts."
        )
        for line in pen.lettering.lines(note, _WIDTH, _NOTE._replace(size=6)):
            pen.text(line, 0, top + 2, _WIDTH, _NOTE._replace(size=6))
            top += _SMALL_LINE
    warnings = warnings_of(meeting.schedule, _MOST_WARNINGS)
    for line in (line for warning in warnings for line in pen.lettering.lines(warning, _WIDTH, _CELL)):
        top += _ORDER_ROW
        pen.text(line, 0, top - 2, _WIDTH, Type(7, colour=ALERT))
    top = _draw_load(pen, load_of(meeting.schedule, _MOST_PERIODS), top + _GAP)
    _draw_orders(pen, meeting, top + _GAP)


def _draw_figures(pen: Pen, meeting: Meeting, top: float) -> float:
    tiles = [(fact.label, fact.text, fact.detail) for fact in meeting.facts()]
    shown, told = figures(meeting.schedule), {label for label, _, _ in tiles}
    others = (shown[key] for key in headline_figures(meeting.schedule.plan))
    tiles += [(figure.label, figure.text, figure.detail) for figure in others if figure.label not in told]
    in_a_row = max(_TILES_IN_A_ROW, ceil(len(tiles) / 2))
    width = (_WIDTH + _GAP) / in_a_row - _GAP
    small = _NOTE._replace(size=6)
    details = [
        [line for clause in re.split("; |；", detail) for line in pen.lettering.lines(clause, width - 8, small)]
        for _, _, detail in tiles
    ]
    for first in range(0, len(tiles), in_a_row):
        row = slice(first, first + in_a_row)
        height = _TILE + _SMALL_LINE * max(0, *(len(lines) - 2 for lines in details[row]))
        for column, ((label, text, _), lines) in enumerate(zip(tiles[row], details[row], strict=True)):
            left = column * (width + _GAP)
            pen.painter.fillRect(QRectF(left, top, width, height), TINT)
            pen.text(label, left + 4, top + 10, width - 8, _NOTE)
            pen.text(text, left + 4, top + 24, width - 8, Type(13, bold=True))
            for storey, line in enumerate(lines):
                pen.text(line, left + 4, top + 32 + _SMALL_LINE * storey, width - 8, small)
        top += height + _GAP
    return top


def _draw_load(pen: Pen, load: Load, top: float) -> float:
    """A bar for each station and day, as long as its share of the open time, and one for the whole plan."""
    fullest = sorted(load.rows, key=lambda row: (not load.is_bottleneck(row), -row.total.share))[:_MOST_STATIONS]
    stations = [row for row in load.rows if row in fullest]
    days = [at for at in range(len(load.days)) if any(station.periods[at].capacity for station in stations)]
    title, said = tr("Load"), [load.say_bottleneck()]
    if len(stations) < len(load.rows):
        said.append(tr("These are the {some} busiest of {total}.", some=len(stations), total=len(load.rows)))
    pen.text(title, 0, top + 10, _STATION_NAMES, _SECTION)
    left = pen.lettering.measure(_SECTION)(title) + 2 * _GAP
    for storey, line in enumerate(pen.lettering.lines(" ".join(said), _WIDTH - left, SMALL)):
        top += _ORDER_ROW if storey else 0
        pen.text(line, left, top + 10, _WIDTH - left, SMALL)
    width = min((_WIDTH - _STATION_NAMES) / (len(days) + 1), _WIDEST_PERIOD if days else _WIDTH / 2)
    headings = [*(_column_heading(load.days[at], load.days_in_a_period) for at in days), ("", tr("In all"))]
    for column, lines in enumerate(headings):
        for storey, line in enumerate(lines):
            pen.text(line, _STATION_NAMES + column * width + 1, top + 21 + 8 * storey, width - 1, _NOTE)
    top += 32
    for station in stations:
        bold = load.is_bottleneck(station)
        pen.text(station.label, 0, top + 9, _STATION_NAMES - _GAP, Type(8, bold))
        for column, usage in enumerate([*(station.periods[at] for at in days), station.total]):
            if usage.capacity:
                box = QRectF(_STATION_NAMES + column * width, top, width - 1.5, _LOAD_ROW - 1.5)
                pen.painter.fillRect(box, TINT)
                pen.painter.fillRect(
                    box.adjusted(0, 0, box.width() * (usage.share - 1), 0), job_colour(_WARM if bold else 0)
                )
                percent = present_language().percent(round(100 * usage.share))
                pen.text(percent, box.left() + 1.5, top + 8.5, box.width() - 1.5, Type(7, bold))
        top += _LOAD_ROW
    return top


def _column_heading(first: date, days: int) -> tuple[str, str]:
    language = present_language()
    return language.weekday(first) if days == 1 else tr("From"), language.day_of_month(first)


class _Line(NamedTuple):
    order: Order
    cells: list[str]


def _draw_orders(pen: Pen, meeting: Meeting, top: float) -> None:
    orders = sorted(meeting.orders, key=by_urgency)
    if meeting.dated:  # a part without a date is as early or as late as what it goes into
        parts = meeting.schedule.plan.assemblies
        orders = [order for order in orders if not (order.state == "no due date" and order.jobs[0] in parts)]
    late = sum(order.is_at_fault for order in orders)
    bottom = _BOTTOM - _ORDER_ROW  # the last line says what is left out
    most = 2 * max(int((bottom - top) // _ORDER_ROW), 0)
    lines = [_Line(order, _cells(meeting, order)) for order in orders[:most]]
    top, listed = _draw_late(pen, meeting, lines[:late], late, top, bottom) if late else (top, 0)
    if listed == late:
        listed += _draw_others(pen, meeting, lines[late:], top, bottom)
    if more := len(meeting.orders) - listed:
        pen.text(_say_left_out(more, late - listed, bool(meeting.dated)), 0, _BOTTOM, _WIDTH, SMALL)


def _draw_late(
    pen: Pen, meeting: Meeting, lines: list[_Line], count: int, top: float, bottom: float
) -> tuple[float, int]:
    """Returns where they end, and how many had room."""
    if any(order.state == "no times" for order in meeting.orders):
        title = tr_plural("Late or without times: {count} order", "Late or without times: {count} orders", count)
    else:
        title = tr_plural("Late: {count} order", "Late: {count} orders", count)
    widths, small, listed = _widths(pen, meeting, lines), Type(6), 0
    beside = sum(widths) + _GAP
    top = _draw_headings(pen, meeting, title, top, [0], widths)
    pen.text(tr("What holds it up"), beside, top - 2.5, _WIDTH - beside, Type(7, bold=True))
    for line in lines:
        reasons = pen.lettering.lines(meeting.hold_up(line.order), _WIDTH - beside, small)
        if (height := max(_height(pen, line, widths), _ORDER_ROW + _SMALL_LINE * (len(reasons) - 1))) > bottom - top:
            break
        _draw_cells(pen, line.cells, 0, top, widths, _CELL._replace(colour=ALERT))
        for storey, reason in enumerate(reasons):
            pen.text(reason, beside, top + _BASELINE + _SMALL_LINE * storey, _WIDTH - beside, small)
        top, listed = top + height, listed + 1
        pen.rule(0, top, _WIDTH)
    return top + _GAP, listed


def _draw_others(pen: Pen, meeting: Meeting, lines: list[_Line], top: float, bottom: float) -> int:
    """Side by side in two halves, unless their names are too long for that. Returns how many had room."""
    widths = _widths(pen, meeting, lines)
    half = _WIDTH / 2 - _GAP
    lefts = [0, _WIDTH / 2 + _GAP] if sum(widths) <= _MOST_SQUEEZE * half else [0.0]
    if len(lefts) == 2:  # the times give way, and never the name
        widths[1:] = [width * (half - widths[0]) / sum(widths[1:]) for width in widths[1:]]
    height = max((_height(pen, line, widths) for line in lines), default=_ORDER_ROW)
    rows = min(int((bottom - top - _SECTION_TITLE - _ORDER_ROW) // height), ceil(len(lines) / len(lefts)))
    if rows <= 0:
        return 0
    shown = lines[: len(lefts) * rows]
    title = tr("On time, the least slack first") if meeting.dated else tr("Orders")
    top = _draw_headings(pen, meeting, title, top, lefts[: len(shown)], widths)
    for place, line in enumerate(shown):
        _draw_cells(pen, line.cells, lefts[place // rows], top + place % rows * height, widths, _CELL)
    pen.rules([QLineF(0, top + row * height, _WIDTH, top + row * height) for row in range(1, rows + 1)])
    return len(shown)


def _say_left_out(count: int, late: int, dated: bool) -> str:
    if late > 0:
        return tr_plural(
            "The workbook also has the other {count} order, {some} of them late.",
            "The workbook also has the other {count} orders, {some} of them late.",
            count,
            some=late,
        )
    if dated:
        return tr_plural(
            "The workbook also has the other {count} order, none of them late.",
            "The workbook also has the other {count} orders, none of them late.",
            count,
        )
    return tr_plural(
        "The workbook also has the other {count} order.", "The workbook also has the other {count} orders.", count
    )


def _headings(meeting: Meeting) -> list[str]:
    if meeting.dated:
        return [tr("Order"), tr("Due"), tr("Finish"), tr("Slack")]
    return [tr("Order"), tr("Start"), tr("Finish"), ""]


def _cells(meeting: Meeting, order: Order) -> list[str]:
    plan, moments = meeting.schedule.plan, (order.due if meeting.dated else order.start, order.finish)
    shown = moments if order.state != "no times" else (order.due, None)
    return [order.name, *("" if at is None else say_moment(at, plan) for at in shown), say_slack(order.slack, plan)]


def _widths(pen: Pen, meeting: Meeting, lines: list[_Line]) -> list[float]:
    """Of the columns, each with the gap behind it."""
    columns = zip(_headings(meeting), *(line.cells for line in lines), strict=True)
    widest = (max(map(pen.lettering.measure(_CELL), column)) for column in columns)
    return [min(max(width, least), _WIDEST_NAME) + _GAP for width, least in zip(widest, _LEAST_COLUMNS, strict=True)]


def _height(pen: Pen, line: _Line, widths: list[float]) -> int:
    return _ORDER_ROW + _SMALL_LINE * (len(pen.lettering.lines(line.order.name, widths[0] - _GAP / 2, _CELL)) - 1)


def _draw_headings(
    pen: Pen, meeting: Meeting, title: str, top: float, lefts: list[float], widths: list[float]
) -> float:
    pen.text(title, 0, top + 10, _WIDTH, _SECTION)
    pen.painter.fillRect(QRectF(0, top + 14, _WIDTH, _ORDER_ROW + 1), TINT)
    for left in lefts:
        _draw_cells(pen, _headings(meeting), left, top + 14.5, widths, Type(7, bold=True))
    return top + _SECTION_TITLE + _ORDER_ROW


def _draw_cells(pen: Pen, texts: list[str], left: float, top: float, widths: list[float], type: Type) -> None:
    """A name that is too long goes on in further lines."""
    for storey, line in enumerate(pen.lettering.lines(texts[0], widths[0] - _GAP / 2, type)):
        pen.text(line, left + 2, top + _BASELINE + _SMALL_LINE * storey, widths[0], type)
    for text, before, width in zip(texts[1:], widths, widths[1:], strict=False):
        left += before
        pen.text(text, left + 2, top + _BASELINE, width - _GAP / 2, type)
