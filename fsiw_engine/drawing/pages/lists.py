"""Dispatch lists as pages: one sheet to hang at each machine for each shift."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from decimal import Decimal
from functools import partial
from itertools import islice
from typing import NamedTuple
from unicodedata import east_asian_width

import numpy as np
from PySide6.QtCore import QRectF

from fsiw_engine.drawing.pages.page import ALERT, FAINT_INK, FOOTER, HEADER, TINT, UPRIGHT, Page, Pen
from fsiw_engine.errors import InputError
from fsiw_engine.model.jobs import Job
from fsiw_engine.model.wording import say_count, say_day, say_duration, say_moment, say_number
from fsiw_engine.reports.dispatch import DispatchLine, DispatchList, dispatch_lists
from fsiw_engine.timing.schedule import Schedule

MOST_PAGES = 10_000

_WIDTH, _BOTTOM = UPRIGHT.width(), UPRIGHT.height() - FOOTER
_HEADINGS, _ROW, _SMALL_LINE = 18, 22, 10  # heights
_TICK_BOX, _GAP, _JOB_LEFT = 22, 9, 57  # widths
_LONGEST_SAFE_NAME, _LETTERS_IN_A_LINE, _MOST_SMALL_LINES = 22, 112, 8
_ROOM_FOR_REMARKS = 130


class _Column(NamedTuple):
    heading: str
    width: float  # 0 takes what the others leave
    text: Callable[[DispatchLine], str]
    small_print: Callable[[DispatchLine], str] = lambda step: ""
    urgent: Callable[[DispatchLine], bool] = lambda step: False  # its small print stands out
    bold: bool = False
    right: bool = False


def list_pages(schedule: Schedule, lists: Iterable[DispatchList] | None = None) -> list[Page]:
    """The pages of these lists, or of all. This only counts lines; a page's text is made when it is drawn."""
    layout = _Layout(schedule)
    chosen = dispatch_lists(schedule) if lists is None else lists
    pages = list(islice((page for each in chosen for page in layout.pages(each)), MOST_PAGES + 1))
    if len(pages) > MOST_PAGES:
        raise InputError(
            f"The dispatch lists would fill more than {MOST_PAGES:,} pages. Print one machine or one shift at a time."
        )
    return pages


class _Layout:
    """What is the same on all of a schedule's pages: the columns, and each job's height and small print."""

    def __init__(self, schedule: Schedule) -> None:
        self._plan = plan = schedule.plan
        now = schedule.scale.moment(schedule.grid.source.now)
        self._beginning = f"From {say_day(now)}" if isinstance(now, datetime) else ""
        self._has_changeovers = bool(schedule.grid.changeover.any())
        self._has_quantities = any(job.quantity is not None for job in plan.jobs)
        self._has_due_dates = schedule.grid.source.instance.has_due_dates
        self._about = [_about(plan.jobs[row]) for row in schedule.grid.source.order]
        self._two_storeys = bool(plan.calendar or self._has_changeovers or self._has_due_dates)
        self._heights = np.array([_ROW + _SMALL_LINE * (self._two_storeys + len(lines)) for lines in self._about])

    def pages(self, work: DispatchList) -> Iterator[Page]:
        bottoms = np.cumsum(self._heights[work.schedule.timetable.position[work.jobs]])
        cuts = [0]
        while cuts[-1] < len(work):
            above = bottoms[cuts[-1] - 1] if cuts[-1] else 0
            cuts.append(int(np.searchsorted(bottoms, above + _BOTTOM - HEADER - _HEADINGS, side="right")))
        corner = (work.shift.when, f"Shift: {work.shift.name}") if work.shift else (self._beginning, "")
        for sheet in range(1, len(cuts)):
            part = f"  ·  sheet {sheet} of {len(cuts) - 1}" if len(cuts) > 2 else ""
            body = partial(self._draw, work[cuts[sheet - 1] : cuts[sheet]])
            yield Page(work.title, say_count(len(work), "job") + part, corner, body)

    def _draw(self, work: DispatchList, pen: Pen) -> None:
        columns = list(_placed(self._columns(work)))
        pen.painter.fillRect(QRectF(0, HEADER, _WIDTH, _HEADINGS), TINT)
        for left, column in columns:
            pen.text(column.heading, left, HEADER + 12, column.width, size=8, bold=True, right=column.right)
        top = HEADER + _HEADINGS
        for step in work.lines():
            self._draw_row(pen, step, columns, top)
            top += self._heights[step.position - 1]
            pen.rule(0, top, _WIDTH)
        if _BOTTOM - top > _ROOM_FOR_REMARKS:
            _draw_remarks(pen)

    def _draw_row(self, pen: Pen, step: DispatchLine, columns: list[tuple[float, _Column]], top: float) -> None:
        pen.frame(QRectF(4, top + 5, 12, 12))
        for left, column in columns:
            pen.text(column.text(step), left, top + 15, column.width, size=11, bold=column.bold, right=column.right)
            if small := column.small_print(step):
                urgent = column.urgent(step)
                pen.text(
                    small, left, top + 26, column.width, size=8, bold=urgent, colour=ALERT if urgent else FAINT_INK
                )
        for storey, line in enumerate(self._about[step.position - 1], self._two_storeys):
            pen.text(line, _JOB_LEFT, top + 26 + storey * _SMALL_LINE, _WIDTH - _JOB_LEFT, size=8, colour=FAINT_INK)

    def _columns(self, work: DispatchList) -> Iterator[_Column]:
        at, unit = partial(self._say_moment, work), self._plan.unit
        clock = 66 if work.shift else 88
        yield _Column("No.", _JOB_LEFT - _TICK_BOX - _GAP, lambda step: str(step.position), right=True)
        yield _Column("Job", 0, lambda step: step.job.name, self._due, lambda step: step.late, bold=True)
        if self._has_quantities:
            yield _Column("Quantity", 42, _quantity)
        if work.releases:
            yield _Column("Start", clock, lambda step: at(step.start), bold=True)
            yield _Column("At machine", 90, lambda step: step.machine)
            yield _Column("Job finished", 88, lambda step: say_moment(step.finish, self._plan))
            return
        if self._has_changeovers:
            yield _Column(
                "Changeover",
                66,
                lambda step: say_duration(step.changeover, unit) if step.changeover else "",
                lambda step: f"from {at(step.changeover_start)}" if step.changeover else "",
            )
        yield _Column("Start", clock, lambda step: at(step.start), partial(_about_start, work), _always, bold=True)
        yield _Column("End", clock, lambda step: at(step.end), _about_end, _always, bold=True)
        yield _Column("Then to", 66, lambda step: step.next_machine or "finished")

    def _say_moment(self, work: DispatchList, moment: Decimal | datetime) -> str:
        """Within the page's own shift, the time of day is enough."""
        said = say_moment(moment, self._plan)
        own = work.shift and isinstance(moment, datetime) and work.shift.start <= moment <= work.shift.end
        return said.split()[-1] if own else said

    def _due(self, step: DispatchLine) -> str:
        if step.job.due is None:
            return ""
        return f"{'LATE, due' if step.late else 'due'} {say_moment(step.job.due, self._plan)}"


def _placed(columns: Iterable[_Column]) -> Iterator[tuple[float, _Column]]:
    listed, left = list(columns), float(_TICK_BOX)
    rest = _WIDTH - left - sum(column.width + _GAP for column in listed) + _GAP / 2
    for column in listed:
        yield left, column._replace(width=column.width or rest)
        left += (column.width or rest) + _GAP


def _about(job: Job) -> list[str]:
    """Lines of small print: a name that its column may cut short, the family, the planner's own columns, the note."""
    name = job.name if len(job.name) > _LONGEST_SAFE_NAME else ""
    parts = [name, job.family, *(f"{heading}: {text}" for heading, text in job.extra if text), job.note]
    text = " · ".join(filter(None, parts))
    wide = not text.isascii() and any(east_asian_width(letter) in "WF" for letter in text)
    return textwrap.wrap(text, _LETTERS_IN_A_LINE // (1 + wide), max_lines=_MOST_SMALL_LINES)


def _quantity(step: DispatchLine) -> str:
    return "" if step.job.quantity is None else say_number(step.job.quantity, 6)


def _about_start(work: DispatchList, step: DispatchLine) -> str:
    if step.continued:
        return "continued"
    later = work.shift and isinstance(step.start, datetime) and step.start >= work.shift.end
    return "in a later shift" if later else ""  # only its changeover falls into this one


def _about_end(step: DispatchLine) -> str:
    return "continues" if step.continues else ""


def _always(step: DispatchLine) -> bool:
    return True


def _draw_remarks(pen: Pen) -> None:
    top = _BOTTOM - 92
    pen.text("Remarks", 0, top, 100, size=8, bold=True, colour=FAINT_INK)
    for line in (1, 2, 3):
        pen.rule(0, top + 22 * line, _WIDTH)
    pen.text("Signed", _WIDTH - 190, top + 62, 60, size=8, colour=FAINT_INK)
