"""Are the jobs in the rows or in the columns?"""

import re
from collections.abc import Sequence

from fsiw_engine.files.reading.cells.grid import Kind, Row, kind, text_of
from fsiw_engine.files.reading.options import Orientation
from fsiw_engine.files.reading.words import headings
from fsiw_engine.files.reading.words.routing_headings import routing_role
from fsiw_engine.model.amounts import MOST_MACHINES

_ORDER_NUMBER = re.compile(r"\d{3}")
_NUMBERED_PART = re.compile(r"[Pp][-_ ]?\d+")
_WIDEST_BARE_LINE = 9  # a bare matrix that is wider than this, and than it is high, has its jobs in the columns


def jobs_in(header: Sequence[str] | None, rows: Sequence[Row], notes: list[str]) -> Orientation:
    side = [text_of(row[0]) for row in rows[:300]]
    labelled = any(kind(label) is Kind.TEXT for label in side)
    corner = headings.understand(header[0]).role if header else None
    top = list(header[1 if labelled or corner in ("machine", "step") else 0 : 300]) if header else []
    roles = {headings.understand(heading).role for heading in header or ()}
    timed = "time" in roles or any(routing_role(heading) in ("setup", "rate") for heading in header or ())
    if (timed and roles & {"machine", "step"}) or {"job", "machine"} <= roles:
        return "rows"  # a long table
    if sum(headings.mentions_time(heading) and not headings.is_numbered_job(heading) for heading in top) > 1:
        return "rows"  # Blast time, Paint time
    if header and routing_role(header[0]) == "item" and all(_NUMBERED_PART.fullmatch(label) for label in side):
        return "rows"  # under “Part”, P1 is no processing time
    for_rows = _machine_likeness(top) - (_machine_likeness(side) if labelled else 0)
    if len(set(side)) < len(side) and labelled:
        for_rows += 1  # no line has a machine twice
    for_rows += {"job": 0.3, "machine": -0.8, "step": -0.8}.get(corner or "", 0)
    if header and headings.first_of_corner(header[0]) == "machine":
        for_rows -= 0.3  # mostly “rows / columns”, but not always
    if not -0.5 <= for_rows <= 0.2:
        return "rows" if for_rows > 0 else "columns"
    height, width = len(rows), len(rows[0]) if rows else 0
    bare = not header and not labelled
    turned = for_rows < -0.2 or width > MOST_MACHINES + 20 or (bare and width > max(height, _WIDEST_BARE_LINE))
    if turned or not (header and headings.is_naming(header[0])):
        notes.append(
            "The file doesn't say which way round the table is. "
            f"Each {'column' if turned else 'row'} was taken for a job."
        )
    return "columns" if turned else "rows"


def _machine_likeness(labels: Sequence[str]) -> float:
    """From 1 for labels that name machines and fields, to -1 for labels that name jobs."""
    if any(headings.understand(label).exported for label in labels):
        return 3
    fields = {headings.understand(label).role for label in labels} & {"family", "quantity", "release", "due", "job"}
    return sum(map(_leaning, labels)) / max(len(labels), 1) + 0.5 * len(fields)


def _leaning(label: str) -> float:
    if headings.is_numbered_machine(label) or headings.understand(label).unit:
        return 1
    if headings.is_numbered_job(label):
        return -1
    if headings.is_station(label):
        return 0.9
    return -0.4 if _ORDER_NUMBER.search(label) else 0
