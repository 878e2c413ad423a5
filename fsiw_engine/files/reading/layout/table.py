"""From all of a file's cells to its table: without titles, totals and footers, and with the jobs in the rows."""

from collections import Counter
from dataclasses import replace

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.grid import (
    CellGrid,
    Faults,
    HeadedTable,
    Kind,
    check_extent,
    filled,
    has_number,
    kind,
    text_of,
)
from fsiw_engine.files.reading.layout.adjoining import (
    with_clock_times_joined,
    with_side_label_as_corner,
    without_side_table,
)
from fsiw_engine.files.reading.layout.header import counts_up, find_top
from fsiw_engine.files.reading.layout.orientation import jobs_in
from fsiw_engine.files.reading.layout.other_rows import (
    note_left_out,
    without_footers,
    without_machine_data,
    without_subheadings,
    without_table_below,
    without_totals,
)
from fsiw_engine.files.reading.layout.unfolding import unfolded
from fsiw_engine.files.reading.options import ReadOptions
from fsiw_engine.files.reading.words import headings
from fsiw_engine.model.wording import say_count


def find_table(grid: CellGrid, options: ReadOptions, notes: list[str]) -> HeadedTable:
    if not grid.rows:
        raise InputError("The file is empty.")
    check_extent(columns=max(map(len, grid.rows)))
    if margin := min(next(k for k, cell in enumerate(row) if cell != "") for row in grid.rows):
        grid = replace(grid, rows=[row[margin:] for row in grid.rows], column_numbers=grid.column_numbers[margin:])
    top = find_top(grid, options.header)
    note_left_out(grid, top.titles, "Not read, above the table", notes)
    title = " ".join(text_of(cell) for index in top.titles for cell in filled(grid.rows[index]))
    header, body = top.header, grid.only_rows(range(top.first, len(grid.rows)))
    exported = any(headings.understand(heading).exported for heading in header or ())
    if not exported:
        body = without_footers(without_table_below(body, header, notes) if header else body, header, notes)
    if exported and not body.rows:  # a template that is still empty
        return HeadedTable(header or (), body, title)
    if not body.rows:
        raise InputError("There are no jobs: no row of times was found" + (" below the header." if header else "."))
    header, body = _squared(header, body, notes)
    if header and not exported:
        header, body = with_side_label_as_corner(header, body)
        header, body = without_side_table(header, body, notes)
        header, body = with_clock_times_joined(header, body, notes)
    if not exported:
        body = without_totals(without_subheadings(body, notes), notes)
    if (options.jobs_in or jobs_in(header, body.rows, notes)) == "columns":
        header, body = _turned(header, body, grid.row_numbers[top.first - 1])
        body = without_totals(body, notes)
    if header and not exported:
        body = without_machine_data(body, notes)
    if not body.rows:
        raise InputError("There are no jobs: the table has only labels and totals.")
    table = HeadedTable(header or [""] * len(body.rows[0]), body, title)
    return table if exported or body.turned else unfolded(table, notes)


def verbatim_table(grid: CellGrid) -> HeadedTable:
    """The first row as the header and all others as they stand, for a table that needs no guess."""
    width = max(map(len, grid.rows), default=0)
    check_extent(cells=len(grid.rows) * width)
    rows = [[*row, *[""] * (width - len(row))] for row in grid.rows] or [[]]
    return HeadedTable(list(map(text_of, rows[0])), replace(grid, rows=rows[1:], row_numbers=grid.row_numbers[1:]))


def _squared(header: list[str] | None, body: CellGrid, notes: list[str]) -> tuple[list[str] | None, CellGrid]:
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


def _with_names_joined(body: CellGrid) -> CellGrid:
    """Where spaces separate, “Gear box 5 6” has a name of two words."""
    words = [next((k for k, cell in enumerate(row) if kind(cell) is not Kind.TEXT), 0) for row in body.rows]
    rests = {len(row) - count for row, count in zip(body.rows, words, strict=True)}
    if len(set(words)) == 1 or len(rests) > 1 or 0 in words:
        return body
    rows = [[" ".join(map(text_of, row[:count])), *row[count:]] for row, count in zip(body.rows, words, strict=True)]
    return replace(body, rows=rows)


def _lacks_corner(header: list[str], body: CellGrid) -> bool:
    names = [row[0] for row in body.rows]
    named = headings.understand(header[0]).role is not None or headings.is_naming(header[0])
    return not named and body.rows[0][-1] != "" and (counts_up(names) or not has_number(names))


def _check_lengths(header: list[str] | None, body: CellGrid, expected: int, notes: list[str]) -> None:
    faults, short = Faults(HeadedTable([], body)), []
    norm = "the header has" if header else "the other rows have"
    headed = max(k + 1 for k, heading in enumerate(header) if heading) if header else expected
    hint = " A number or a name with a comma needs quotation marks." if body.separator == "," else ""
    for index, row in enumerate(body.rows):
        if len(row) > expected and filled(row[headed:]):
            faults.add(index, expected, f"this row has {len(row)} cells, but {norm} {expected}.{hint}")
        elif len(row) < expected and not headings.mentions_total(text_of(row[0])):
            if not header or body.separator == " ":
                cause = f"this row has {say_count(len(row), 'cell')}, but {norm} {expected}."
                faults.add(index, len(row), f"{cause} Write - for a step that is skipped.")
            elif any(header[len(row) :]):
                short.append(index)
    faults.raise_any()
    note_left_out(body, short, "Shorter than the header, so the last cells were taken as empty", notes)


def _turned(header: list[str] | None, body: CellGrid, header_number: int) -> tuple[list[str] | None, CellGrid]:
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
