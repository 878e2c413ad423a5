"""The list of changes on paper: what differs from the published plan, by machine and shift and then by order."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import groupby
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF

from fsiw_engine.drawing.pages.page import FOOTER, HEADER, TINT, UPRIGHT, Page, Pen, Type
from fsiw_engine.planning.day.comparing import Changes, latest_changes
from fsiw_engine.planning.day.publishing import published_schedule
from fsiw_engine.reports.changes import list_lines, order_lines, say_changes
from fsiw_engine.timing.schedule import Schedule

_WIDTH, _ROW = UPRIGHT.width(), 13
_ROWS_ON_A_PAGE = int((UPRIGHT.height() - HEADER - FOOTER) // _ROW)
_COLUMNS = ((3, 115), (123, 95), (223, 297))  # left and width, for the last three fields of a _Line


class _Line(NamedTuple):
    heading: str
    job: str = ""  # a line without one shows its heading
    change: str = ""
    words: str = ""


def change_pages(schedule: Schedule) -> list[Page]:
    """No page if the plan has not been published, or nothing differs."""
    plan, found = schedule.plan, latest_changes(schedule)
    if not (plan.published and found):
        return []
    title = f"Changes since revision {plan.published.revision - (found.before is not published_schedule(plan))}"
    return [Page(title, say_changes(found), ("", ""), partial(_draw, rows)) for rows in _paged(_lines(found))]


def _lines(found: Changes) -> Iterator[_Line]:
    for line in list_lines(found):
        yield _Line("  ·  ".join(filter(None, (line.machine, line.shift))), line.job, line.kind, line.words)
    for job, was, now, change in order_lines(found):
        yield _Line("When the orders finish", job, change, "; ".join(filter(None, (now, was and f"was {was}"))))


def _paged(lines: Iterable[_Line]) -> Iterator[list[_Line]]:
    """A heading is repeated on the next page, and never stands alone at the foot of one."""
    rows: list[_Line] = []
    for heading, own in groupby(lines, lambda line: line.heading):
        for place, line in enumerate(own):
            if len(rows) + 1 + (place == 0) > _ROWS_ON_A_PAGE:
                yield rows
                rows = []
            rows += [_Line(heading), line] if place == 0 or not rows else [line]
    yield rows


def _draw(rows: list[_Line], pen: Pen) -> None:
    tops = [HEADER + _ROW * place for place in range(len(rows))]
    for row, top in zip(rows, tops, strict=True):
        if not row.job:
            pen.painter.fillRect(QRectF(0, top, _WIDTH, _ROW), TINT)
            pen.text(row.heading, 3, top + 10, _WIDTH - 6, Type(9, bold=True))
    for field, (left, width) in enumerate(_COLUMNS, 1):
        pen.column((row[field] for row in rows), left, [top + 10 for top in tops], width, Type(8, bold=field == 1))
    pen.rules([QLineF(0, top + _ROW, _WIDTH, top + _ROW) for top in tops])
