"""Rows that hold no job: remarks, subheadings, totals and other tables. Each is named in a note."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from fsiw_engine.files.reading.cells.grid import Cell, CellGrid, Kind, Row, filled, has_number, kind, text_of
from fsiw_engine.files.reading.cells.numbers import number_or_none, quoted
from fsiw_engine.files.reading.words import headings, vocabulary

_MOST_FALSE_ALARMS = 50
_ROUNDING = Decimal("0.011")


def without_footers(body: CellGrid, header: list[str] | None, notes: list[str]) -> CellGrid:
    """Leaves out remarks, and the header where each printed page repeats it."""
    width = len(filled(header)) if header else max((len(filled(row)) for row in body.rows[:50]), default=0)
    end = len(body.rows)
    while end and _is_remark(body, end - 1, width):
        end -= 1
    repeats = [
        index
        for index, row in enumerate(body.rows[:end])
        if (header and row[0] == header[0] and filled(row) == filled(header) and not has_number(row))
        or (len(row) == 1 < width and body.separator and kind(row[0]) is Kind.TEXT)
    ]
    return _without(body, [*repeats, *range(end, len(body.rows))], "Not read, as they hold no job", notes)


def _is_remark(body: CellGrid, index: int, width: int) -> bool:
    row = body.rows[index]
    cells, first = filled(row), text_of(filled(row)[0])
    if kind(first) is Kind.NUMBER or headings.understand(first).role:
        return False
    if body.separator == " ":
        return 2 * sum(kind(cell) is Kind.TEXT for cell in cells) > len(cells) != width
    after_gap = index > 0 and body.row_numbers[index] > body.row_numbers[index - 1] + 1
    labelled = first.endswith(":") and not headings.is_numbered_machine(first)
    prose = len(cells) == 1 and (after_gap or ": " in first or first.count(" ") > 1 or first.startswith(("#", "*")))
    return len(cells) < width and (prose or (len(cells) == 2 and (labelled or (after_gap and not has_number(row)))))


def without_subheadings(body: CellGrid, notes: list[str]) -> CellGrid:
    """“Monday” or “Week 12” alone in its row, among jobs whose names are of another pattern."""
    alone = [index for index, row in enumerate(body.rows) if not any(row[1:]) and len(filled(row)) == 1 < len(row)]
    if not alone:
        return body
    patterns = {_pattern(row[0]) for row in body.rows if len(filled(row)) > 1}
    if not patterns or "" in patterns:  # the rows below may belong to it
        return body
    titles = [
        i for i in alone if kind(body.rows[i][0]) is not Kind.NUMBER and _pattern(body.rows[i][0]) not in patterns
    ]
    return _without(body, titles, "Not read, as subheadings", notes)


def _pattern(name: Cell) -> str:
    """The same for A-104 and B-7, or for Gear and Shaft."""
    text = re.sub(r"[^\W\d]+", lambda word: "a" if len(word[0]) < 3 else "w", text_of(name)[:60])
    return re.sub(r"\d+", "9", text)


def without_table_below(body: CellGrid, header: list[str], notes: list[str]) -> CellGrid:
    """Behind an empty row, a row of labels begins something else, such as a matrix of changeovers."""
    rows, numbers = body.rows, body.row_numbers
    first = next((index for index, row in enumerate(rows) if has_number(row)), len(rows))
    for index in range(first + 1, len(rows) - 1):
        if numbers[index] > numbers[index - 1] + 1:
            top = index + (len(filled(rows[index])) == 1)  # it may have a title
            if rows[top][0] != header[0] and _heads_other_table(rows[top]):
                return _without(body, range(index, len(rows)), "Not read, as another table below the jobs", notes)
    return body


def _heads_other_table(row: Row) -> bool:
    """Not of more jobs: to lose those would be worse than to refuse the file."""
    labels, corner = filled(row), text_of(row[0])
    if len(set(labels)) < max(len(labels), 2) or any(kind(label) is not Kind.TEXT for label in labels):
        return False
    about_line = headings.understand(corner).role in ("family", "machine") or headings.is_about_machines(corner)
    return about_line or headings.words_of(corner)[:1] in [(word,) for word in vocabulary.OTHER_TABLE_WORDS]


def without_machine_data(body: CellGrid, notes: list[str]) -> CellGrid:
    """A row called Setup or Capacity, at either end of the jobs."""
    ends = {index for index in (0, 1, len(body.rows) - 2, len(body.rows) - 1) if 0 <= index < len(body.rows)}
    found = [index for index in sorted(ends) if headings.is_about_machines(text_of(body.rows[index][0]))]
    return _without(body, found if len(found) < len(body.rows) else [], "Not read, as they hold no job", notes)


def without_totals(body: CellGrid, notes: list[str]) -> CellGrid:
    totals = _named_totals(body)
    totals = sorted({*totals, *_summary_rows(body, totals)})
    last = len(body.rows) - 1
    ends = [
        index
        for index in range(max(last - 4, 1), last + 1)
        if headings.key(text_of(body.rows[index][0])) in ("min", "max")
    ]
    totals = sorted(totals + ends) if len(ends) == 2 else totals
    if not totals and last > 1 and Kind.TEXT not in map(kind, body.rows[last][1:]) and _sums_up(body, last, 0):
        numbers = sum(kind(cell) is Kind.NUMBER for cell in body.rows[last])
        unlike = numbers > 1 and _pattern(body.rows[last][0]) not in {_pattern(row[0]) for row in body.rows[:last]}
        if (body.rows[last][0] == "" and body.rows[0][0] != "") or (last > 4 and numbers > 2) or unlike:
            totals.append(last)
    if not totals and last > 1 and body.rows[0][0] == "" != body.rows[1][0] and adds_up(body.rows[0], body.rows[1:]):
        totals.append(0)
    return _without(body, totals, "Not read, as totals", notes)


def _named_totals(body: CellGrid) -> list[int]:
    """“Total”, or a name with such a word whose numbers add up those of its group or of all jobs."""
    totals: list[int] = []
    false_alarms = 0
    for index, row in enumerate(body.rows):
        label = row[0] or next((cell for cell in row if cell != ""), "")
        if not (isinstance(label, str) and headings.mentions_total(label)):
            continue
        if headings.is_total(label) or _is_total_of(label):
            totals.append(index)
        elif false_alarms < _MOST_FALSE_ALARMS:  # each check takes a walk through the table
            if _sums_up(body, index, totals[-1] + 1 if totals else 0):
                totals.append(index)
                continue
            false_alarms += 1
            if adds_up(row, [body.rows[above] for above in set(range(index)).difference(totals)]):
                totals.append(index)
    return totals


def _summary_rows(body: CellGrid, totals: Sequence[int]) -> Iterator[int]:
    """“Capacity” or “Load” at the table's end. Further up, such a word is a name."""
    for index in range(len(body.rows) - 1, 0, -1):
        if index in totals:
            continue
        label = text_of(body.rows[index][0])
        apart = abs(body.row_numbers[index] - body.row_numbers[index - 1]) > 1 or label.startswith("*")
        follows = index - 1 in totals or headings.is_summary(text_of(body.rows[index - 1][0]))
        above_total = index + 1 in totals and not _sums_up(body, index + 1, 0)  # else “Load” is the last station
        if not (headings.is_summary(label) and (apart or follows or above_total)):
            return
        yield index


def _sums_up(body: CellGrid, index: int, since: int) -> bool:
    return index > since and adds_up(body.rows[index], body.rows[since:index])


def _is_total_of(label: str) -> bool:
    """“Total (min)”, “Total time”, “Total per machine”."""
    rest = [word for word in headings.words_of(label) if not headings.is_total(word) and word not in ("per", "pro")]
    return all(headings.understand(word).role or headings.measure(word) for word in rest)


def adds_up(total: Row, parts: Sequence[Row]) -> bool:
    """Is each number in `total` the sum of those in its place in `parts`?"""
    compared = 0
    for place, cell in enumerate(total):
        if (expected := _value(cell)) is not None:
            rest = expected
            for part in parts:
                rest -= _value(part[place]) or 0
                if rest < -_ROUNDING:
                    return False
            if rest > _ROUNDING or not expected:
                return False
            compared += 1
    return compared > 0


def _value(cell: object) -> Decimal | None:
    number = cell if isinstance(cell, Decimal) else number_or_none(cell) if isinstance(cell, str) else None
    return number if number is not None and abs(number) < 10**20 else None


def note_left_out(grid: CellGrid, rows: Sequence[int], why: str, notes: list[str]) -> None:
    if rows:
        shown = [f"{grid.row_name(i)} {quoted(' '.join(map(text_of, filled(grid.rows[i])[:9])))}" for i in rows[:3]]
        notes.append(f"{why}: {', '.join(shown)}" + (f" and {len(rows) - 3:,} more." if len(rows) > 3 else "."))


def _without(grid: CellGrid, rows: Sequence[int], why: str, notes: list[str]) -> CellGrid:
    note_left_out(grid, rows, why, notes)
    return grid.only_rows(sorted(set(range(len(grid.rows))) - set(rows))) if rows else grid
