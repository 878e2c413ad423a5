"""The list of changes on paper: what differs from the published plan, by machine and shift and then by order."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby

from PySide6.QtCore import QLineF, QRectF

from fsiw_engine.drawing.pages.page import FOOTER, HEADER, HEADING, TINT, UPRIGHT, Page, Pen, Type
from fsiw_engine.model.wording import say_count
from fsiw_engine.planning.day.comparing import changes
from fsiw_engine.reports.printouts import ChangeLine, change_lines
from fsiw_engine.timing.schedule import Schedule

_WIDTH, _ROW = UPRIGHT.width(), 14
_ROWS_ON_A_PAGE = int((UPRIGHT.height() - HEADER - FOOTER) // _ROW) - 1
_COLUMNS = (("Job", 3, 105), ("Change", 113, 75), ("Now", 193, 160), ("Was", 358, 160))  # heading, left, width

Row = ChangeLine | str  # a text is the heading of the lines below it


def change_pages(schedule: Schedule) -> list[Page]:
    """None if the plan has not been published, or nothing differs."""
    if not (found := changes(schedule)):
        return []
    subtitle = (
        f"{say_count(len(found.steps), 'step')} changed  ·  {say_count(len(found.orders), 'order')} with a new finish"
    )
    return [Page("Changes", subtitle, ("", ""), partial(_draw, rows)) for rows in _paged(change_lines(found))]


def _paged(lines: list[ChangeLine]) -> Iterator[list[Row]]:
    """A heading is repeated on the next page, and never stands alone at the foot of one."""
    rows: list[Row] = []
    for heading, own in groupby(lines, lambda line: "  ·  ".join(filter(None, (line.machine, line.shift)))):
        for place, line in enumerate(own):
            if len(rows) + 1 + (place == 0) > _ROWS_ON_A_PAGE:
                yield rows
                rows = []
            rows += [heading or "When the orders finish", line] if place == 0 or not rows else [line]
    yield rows


def _draw(rows: list[Row], pen: Pen) -> None:
    tops = [HEADER + _ROW * place for place in range(1, len(rows) + 1)]
    for row, top in zip(rows, tops, strict=True):
        if isinstance(row, str):
            pen.painter.fillRect(QRectF(0, top, _WIDTH, _ROW), TINT)
            pen.text(row, 3, top + 10, _WIDTH - 6, Type(9, bold=True))
    for heading, left, width in _COLUMNS:
        pen.text(heading, left, HEADER + 10, width, HEADING)
        texts = ("" if isinstance(row, str) else getattr(row, heading.lower()) for row in rows)
        pen.column(texts, left, [top + 10 for top in tops], width, Type(8, bold=heading == "Job"))
    pen.rules([QLineF(0, top + _ROW, _WIDTH, top + _ROW) for top in tops])
