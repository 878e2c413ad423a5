"""From all of a file's cells to its table: without titles, totals and footers, and with the jobs in the rows."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading import headings
from fsiw_engine.files.reading.adjoining import with_clock_times_joined, without_side_table
from fsiw_engine.files.reading.cells import number_or_none, quoted
from fsiw_engine.files.reading.header import counts_up, find_top
from fsiw_engine.files.reading.options import ReadOptions
from fsiw_engine.files.reading.orientation import jobs_in
from fsiw_engine.files.reading.table import (
    Cell,
    Faults,
    Grid,
    Kind,
    Row,
    Table,
    check_extent,
    filled,
    has_number,
    kind,
    text_of,
)

_ROUNDING = Decimal("0.011")


def find_table(grid: Grid, options: ReadOptions, notes: list[str]) -> Table:
    if not grid.rows:
        raise InputError("The file is empty.")
    check_extent(columns=max(map(len, grid.rows)))
    if margin := min(next(k for k, cell in enumerate(row) if cell != "") for row in grid.rows):
        grid = replace(grid, rows=[row[margin:] for row in grid.rows], column_numbers=grid.column_numbers[margin:])
    top = find_top(grid, options.header)
    _note_left_out(grid, top.titles, "Not read, above the table", notes)
    title = " ".join(text_of(cell) for index in top.titles for cell in filled(grid.rows[index]))
    header, body = top.header, grid.only_rows(range(top.first, len(grid.rows)))
    exported = any(headings.understand(heading).exported for heading in header or ())
    if not exported:
        body = _without_footers(body, header, notes)
    if not body.rows:
        raise InputError("There are no jobs: no row of times was found" + (" below the header." if header else "."))
    header, body = _squared(header, body, notes)
    if header and not exported:
        header, body = without_side_table(header, body, notes)
        header, body = with_clock_times_joined(header, body, notes)
    if not exported:
        body = _without_totals(_without_subheadings(body, notes), notes)
    if (options.jobs_in or jobs_in(header, body.rows, notes)) == "columns":
        header, body = _turned(header, body, grid.row_numbers[top.first - 1])
        body = _without_totals(body, notes)
    if not body.rows:
        raise InputError("There are no jobs: the table has only labels and totals.")
    return Table(header or [""] * len(body.rows[0]), body, title)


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


def _note_left_out(grid: Grid, rows: Sequence[int], why: str, notes: list[str]) -> None:
    if rows:
        shown = [f"{grid.row_name(i)} {quoted(' '.join(map(text_of, filled(grid.rows[i])[:9])))}" for i in rows[:3]]
        notes.append(f"{why}: {', '.join(shown)}" + (f" and {len(rows) - 3:,} more." if len(rows) > 3 else "."))


def _without(grid: Grid, rows: Sequence[int], why: str, notes: list[str]) -> Grid:
    _note_left_out(grid, rows, why, notes)
    return grid.only_rows(sorted(set(range(len(grid.rows))) - set(rows))) if rows else grid


def _without_footers(body: Grid, header: list[str] | None, notes: list[str]) -> Grid:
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


def _is_remark(body: Grid, index: int, width: int) -> bool:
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


def _without_subheadings(body: Grid, notes: list[str]) -> Grid:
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


def _squared(header: list[str] | None, body: Grid, notes: list[str]) -> tuple[list[str] | None, Grid]:
    """All rows of one length, and no empty columns. A row that is out of line would be misread, so it is refused."""
    if body.separator == " ":
        body = _with_names_joined(body)
    usual = Counter(map(len, body.rows)).most_common(1)[0][0]
    if header and body.separator and len(header) == usual - 1 and _lacks_corner(header, body):
        header = ["", *header]
    width = max(len(header or ()), *map(len, body.rows))
    check_extent(cells=len(body.rows) * width)
    if body.separator:
        _check_lengths(header, body, len(header) if header else usual, notes)
    body = replace(body, rows=[row if len(row) == width else [*row, *[""] * (width - len(row))] for row in body.rows])
    header = header and [*header, *[""] * (width - len(header))]
    used = [k for k in range(width) if (header and header[k]) or any(row[k] != "" for row in body.rows)]
    if len(used) < width:
        return header and [header[k] for k in used], body.only_columns(used)
    return header, body


def _with_names_joined(body: Grid) -> Grid:
    """Where spaces separate, “Gear box 5 6” has a name of two words."""
    words = [next((k for k, cell in enumerate(row) if kind(cell) is not Kind.TEXT), 0) for row in body.rows]
    rests = {len(row) - count for row, count in zip(body.rows, words, strict=True)}
    if len(set(words)) == 1 or len(rests) > 1 or 0 in words:
        return body
    rows = [[" ".join(map(text_of, row[:count])), *row[count:]] for row, count in zip(body.rows, words, strict=True)]
    return replace(body, rows=rows)


def _lacks_corner(header: list[str], body: Grid) -> bool:
    names = [row[0] for row in body.rows]
    named = headings.understand(header[0]).role is not None or headings.is_naming(header[0])
    return not named and body.rows[0][-1] != "" and (counts_up(names) or not has_number(names))


def _check_lengths(header: list[str] | None, body: Grid, expected: int, notes: list[str]) -> None:
    faults, short = Faults(Table([], body)), []
    norm = "the header has" if header else "the other rows have"
    headed = max(k + 1 for k, heading in enumerate(header) if heading) if header else expected
    hint = " A number or a name with a comma needs quotation marks." if body.separator == "," else ""
    for index, row in enumerate(body.rows):
        if len(row) > expected and filled(row[headed:]):
            faults.add(index, expected, f"this row has {len(row)} cells, but {norm} {expected}.{hint}")
        elif len(row) < expected and not headings.mentions_total(text_of(row[0])):
            if not header or body.separator == " ":
                cause = f"this row has {len(row)} cells, but {norm} {expected}. Write - for a step that is skipped."
                faults.add(index, len(row), cause)
            elif any(header[len(row) :]):
                short.append(index)
    faults.raise_any()
    _note_left_out(body, short, "Shorter than the header, so the last cells were taken as empty", notes)


def _without_totals(body: Grid, notes: list[str]) -> Grid:
    totals: list[int] = []
    for index, row in enumerate(body.rows):
        label = row[0] or next((cell for cell in row if cell != ""), "")
        if isinstance(label, str) and headings.mentions_total(label):
            since = totals[-1] + 1 if totals else 0
            if headings.is_total(label) or _sums_up(body, index, since) or _is_total_of(label):
                totals.append(index)
    totals = sorted({*totals, *_summary_rows(body, totals)})
    last = len(body.rows) - 1
    ends = [
        index
        for index in range(max(last - 4, 1), last + 1)
        if headings.key(text_of(body.rows[index][0])) in ("min", "max")
    ]
    totals = sorted(totals + ends) if len(ends) == 2 else totals
    if not totals and last > 1 and _sums_up(body, last, 0):
        numbers = sum(kind(cell) is Kind.NUMBER for cell in body.rows[last])
        if (body.rows[last][0] == "" and body.rows[0][0] != "") or (last > 4 and numbers > 2):
            totals.append(last)
    return _without(body, totals, "Not read, as totals", notes)


def _summary_rows(body: Grid, totals: Sequence[int]) -> Iterator[int]:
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


def _sums_up(body: Grid, index: int, since: int) -> bool:
    return index > since and adds_up(body.rows[index], body.rows[since:index])


def _is_total_of(label: str) -> bool:
    """“Total (min)”, “Total time”, “Total per machine”."""
    rest = [word for word in headings.words_of(label) if not headings.is_total(word) and word not in ("per", "pro")]
    return all(headings.understand(word).role or headings.measure(word) for word in rest)


def _turned(header: list[str] | None, body: Grid, header_number: int) -> tuple[list[str] | None, Grid]:
    side = [row[0] for row in body.rows]
    corner = header[0] if header else None
    labelled = 2 * sum(kind(cell) is Kind.TEXT for cell in side) > len(side) or (
        corner is not None and (not corner or headings.understand(corner).role or headings.is_naming(corner))
    )
    if header:
        body = replace(body, rows=[header, *body.rows], row_numbers=[header_number, *body.row_numbers])
    body = body.turn()
    if not labelled:
        return (["Job", *[""] * len(side)] if header else None), body
    labels = [text_of(cell).removesuffix(":") for cell in side]
    return ["Job", *labels] if header else labels, body.only_rows(range(1, len(body.rows)))
