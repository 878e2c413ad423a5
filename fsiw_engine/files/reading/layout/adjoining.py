"""Columns that are not the table's own: a second table, a label for all rows, and a date's time of day."""

import re
from dataclasses import replace
from datetime import timedelta

from fsiw_engine.files.reading.cells.grid import Cell, CellGrid, Kind, filled, kind, listed, text_of
from fsiw_engine.files.reading.cells.numbers import BLANKS, quoted
from fsiw_engine.files.reading.words import headings, vocabulary

_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-4])[:h]\d\d(:\d\d)?( ?([ap]m|uhr))?", re.IGNORECASE)


def without_side_table(header: list[str], body: CellGrid, notes: list[str]) -> tuple[list[str], CellGrid]:
    """Labels and values behind an empty column, which end before or after the jobs do."""
    numbers, last = body.column_numbers, body.rows[-1]
    for k in range(3, len(header) - 1):
        if numbers[k] > numbers[k - 1] + 1 and not (filled(last[k:]) and filled(last[:k])):
            labels = filled(row[k] for row in body.rows)
            if (
                labels
                and not any(map(_belongs_to_jobs, header[k:]))
                and all(kind(label) is Kind.TEXT for label in labels)
            ):
                notes.append(f"Not read, as another table beside the jobs: {listed(filter(None, header[k:]))}.")
                used = [index for index, row in enumerate(body.rows) if filled(row[:k])]
                return header[:k], body.only_rows(used).only_columns(range(k))
    return header, body


def with_side_label_as_corner(header: list[str], body: CellGrid) -> tuple[list[str], CellGrid]:
    """“Jobs” or “Machines”, written once beside the column of their numbers."""
    labels = filled(row[0] for row in body.rows)
    if len(header) > 2 and not any(header[:2]) and len(labels) == 1 < len(body.rows):
        label = text_of(labels[0])
        if headings.understand(label).role in ("job", "machine"):
            return [label, *header[2:]], body.only_columns(range(1, len(header)))
    return header, body


def with_clock_times_joined(header: list[str], body: CellGrid, notes: list[str]) -> tuple[list[str], CellGrid]:
    """“Due date” and “Due time” as one column."""
    for k in range(len(header) - 1, 0, -1):
        if _names_time_of_day(header, k) and all(_can_join(row[k - 1], row[k]) for row in body.rows):
            notes.append(f"{quoted(header[k])} was read as the time of day for {quoted(header[k - 1])}.")
            rows = [[*row[: k - 1], _joined(row[k - 1], row[k]), *row[k:]] for row in body.rows]
            kept = [other for other in range(len(header)) if other != k]
            header, body = [header[other] for other in kept], replace(body, rows=rows).only_columns(kept)
    return header, body


def _belongs_to_jobs(heading: str) -> bool:
    is_field = headings.understand(heading).role in ("note", "release", "due")
    return is_field or headings.is_station(heading) or headings.is_numbered_machine(heading)


def _names_time_of_day(header: list[str], k: int) -> bool:
    role, words = headings.understand(header[k - 1]).role, headings.words_of(header[k])
    if role not in ("release", "due") or vocabulary.CLOCK_WORDS.isdisjoint(words):
        return False
    if headings.understand(header[k]).role == role or words == ("uhrzeit",):
        return True
    # A bare “Time” is the processing time, unless other columns have that.
    return len(words) == 1 and sum(headings.is_station(h) or headings.is_numbered_machine(h) for h in header) > 1


def _can_join(day: Cell, clock: Cell) -> bool:
    if clock in BLANKS:
        return kind(day) is not Kind.NUMBER
    is_clock = isinstance(clock, str | timedelta) and _TIME_OF_DAY.fullmatch(text_of(clock)) is not None
    return is_clock and kind(day) is Kind.DATE


def _joined(day: Cell, clock: Cell) -> Cell:
    return day if clock in BLANKS else f"{re.sub(r'[ T]0?0:00(:00)?$', '', text_of(day))} {text_of(clock)}"
