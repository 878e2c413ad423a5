"""Sorting the table of jobs by one of its columns, as a spreadsheet would."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time
from decimal import Decimal

from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import Moment
from fsiw_engine.planning.edits.table import with_row_order

Cell = str | Moment | None


def sort_rows(plan: Plan, cells: Sequence[Cell], *, falling: bool = False, end_of_day: bool = False) -> Plan:
    """By a cell for each row. Empty ones come last either way, and equal ones keep their order."""
    filled = {row: _key(cell, end_of_day) for row, cell in enumerate(cells) if cell is not None and cell != ""}
    empty = (row for row in range(len(cells)) if row not in filled)
    return with_row_order(plan, [*sorted(filled, key=filled.__getitem__, reverse=falling), *empty])


def _key(cell: str | Moment, end_of_day: bool) -> tuple[object, ...]:
    """Numbers come before dates. In a text, digits count as a number: A-9 comes before A-10."""
    if isinstance(cell, str):
        parts = re.split(r"([0-9]+)", cell.casefold())
        return tuple(Decimal(part) if index % 2 else part for index, part in enumerate(parts))
    if isinstance(cell, date) and not isinstance(cell, datetime):
        cell = datetime.combine(cell, time.max if end_of_day else time.min)
    return isinstance(cell, date), cell
