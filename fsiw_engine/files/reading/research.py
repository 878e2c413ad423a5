"""The researchers' formats: a line with the numbers of jobs and machines, then the times or machine-time pairs."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from fsiw_engine.amounts import MOST_MACHINES, check_size
from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.options import Orientation
from fsiw_engine.files.reading.table import Cell, Faults, Grid, Kind, Row, Table, filled, kind, text_of, whole

_TAILLARD = re.compile(r"number of jobs\W+number of machines", re.IGNORECASE)
_NAMED = re.compile(r"instance\W+(\S+)", re.IGNORECASE)
_LONGEST_PREAMBLE = 200


@dataclass(frozen=True)
class Block:
    """One instance of a file. The first of its rows gives the size."""

    name: str
    grid: Grid
    taillard: bool  # then the machines are the rows


def find_blocks(grid: Grid, stem: str) -> list[Block]:
    """Empty unless the file is in one of these formats."""
    starts = list(_starts(grid))
    blocks: dict[str, Block] = {}
    for number, (start, end) in enumerate(zip(starts, [*starts[1:], len(grid.rows)], strict=False), 1):
        above = [_line(row) for row in grid.rows[max(start - 3, 0) : start] if not _is_numeric(row)]
        names = [match[1] for line in above if (match := _NAMED.fullmatch(line)) and match[1] not in blocks]
        name = names[-1] if names else f"{stem}-{number}" if len(starts) > 1 else stem
        blocks[name] = Block(name, grid.only_rows(range(start, end)), any(map(_TAILLARD.search, above)))
    return list(blocks.values())


def block_table(block: Block, jobs_in: Orientation | None, notes: list[str]) -> Table:
    n, m = _size(block.grid.rows[0]) or (0, 0)
    body, rest = _body(block.grid)
    shape = (len(body.rows), len(body.rows[0]) if body.rows else 0)
    regular = all(len(row) == shape[1] for row in body.rows)
    if regular and shape in ((n, 2 * m), (m, 2 * n)) and (shape != (m, n) or _lists_machines(body.rows[0])):
        body = _times_of_pairs(body)
    elif regular and shape == (n, m + 1) and [whole(row[0]) for row in body.rows] in _countings(n):
        body = body.only_columns(range(1, m + 1))
    elif regular and shape in ((n, m), (m, n)):
        body = body.turn() if _jobs_in(block, shape, n, m, jobs_in, notes) == "columns" else body
    else:
        body = _rewrapped(block, body, n, m, notes)
    check_size(len(body.rows), len(body.rows[0]))
    return _with_dates(Table([f"M{k + 1}" for k in range(len(body.rows[0]))], body), rest, notes)


def _starts(grid: Grid) -> Iterator[int]:
    """The rows that give a size. Only text may stand before the first."""
    rows, found = grid.rows, False
    for index, row in enumerate(rows):
        if len(row) > 5 and found and row[5] != "":
            continue
        after_text = index == 0 or not _is_numeric(rows[index - 1])
        if (after_text or len(filled(row)) != len(filled(rows[index - 1]))) and _heads_block(rows, index, not found):
            found = True
            yield index
        elif not found and (_is_numeric(row) or index > _LONGEST_PREAMBLE or _is_labelled_data(row)):
            return


def _heads_block(rows: Sequence[Row], index: int, first: bool) -> bool:
    size = _size(rows[index])
    if size is None:
        return False
    n, m = size
    above = _line(rows[index - 1]) if index else ""
    if _TAILLARD.search(above):
        return True
    below = [filled(row) for row in rows[index + 1 : index + 3] if _is_numeric(row) or _is_labelled_data(row)]
    stated = len(_line(rows[index]).split())
    if not below:
        return first and stated == 2 and len(rows) == 1
    if any(kind(row[0]) is Kind.TEXT for row in below[:1]) and _is_labelled_data(below[0]):
        return False
    if index and len(filled(rows[index - 1])) == len(below[0]) > 1 and not _is_numeric(rows[index - 1]):
        if len(rows[index]) == len(below[0]):  # a job under a header, which skips some steps
            return False
    if len(below[0]) != stated:
        return (stated == 2 and first) or len(below[0]) in (n, m, 2 * m)
    count = next((i for i, row in enumerate(rows[index + 1 :]) if not _is_numeric(row)), len(rows) - index - 1)
    return first and stated == 2 and ((count, 2) in ((n, m), (m, n)) or (count, 1) == (n, m))


def _size(row: Row) -> tuple[int, int] | None:
    """Jobs and machines, which a seed and two bounds may follow."""
    numbers = [whole(token) for token in _line(row).split()] if len(filled(row)) <= 5 else []
    if len(numbers) < 2 or len(numbers) > 5 or None in numbers or row[0] == "" != row[-1] and len(numbers) > 2:
        return None
    return (numbers[0], numbers[1]) if numbers[0] and numbers[1] else None


def _line(row: Row) -> str:
    return " ".join(map(text_of, filled(row[:40])))


def _is_numeric(row: Row) -> bool:
    """Begins with a number and is mostly numbers."""
    kinds = [kind(cell) for cell in filled(row[:12])]
    return bool(kinds) and kinds[0] is not Kind.TEXT and 2 * kinds.count(Kind.TEXT) <= len(kinds)


def _is_labelled_data(row: Row) -> bool:
    cells = filled(row[:12])
    return len(cells) > 2 and all(kind(cell) is Kind.NUMBER for cell in cells[1:])


def _body(grid: Grid) -> tuple[Grid, Grid]:
    """The rows of numbers after the size, and whatever follows them."""
    numeric = [_is_numeric(row) or _is_labelled_data(row) for row in grid.rows]
    first = next((index for index in range(1, len(numeric)) if numeric[index]), len(numeric))
    end = next((index for index in range(first, len(numeric)) if not numeric[index]), len(numeric))
    rows = [filled(row) if "" in row else row for row in grid.rows[first:end]]
    for count in _size(grid.rows[0]) or ():
        widths = {len(row) for row in rows[:count]}
        if count < len(rows) <= count + 2 and len(widths) == 1 and len(rows[count]) == 1 < min(widths):
            rows = rows[:count]  # a best known value follows
    end = first + len(rows)
    body = replace(grid, rows=rows, row_numbers=grid.row_numbers[first:end])
    return body, grid.only_rows(range(end, len(numeric)))


def _countings(count: int) -> tuple[list[int], list[int]]:
    return list(range(count)), list(range(1, count + 1))


def _lists_machines(row: Row) -> bool:
    return [whole(cell) for cell in row[::2]] in _countings(len(row) // 2)


def _times_of_pairs(body: Grid) -> Grid:
    route, count = body.rows[0][::2], len(body.rows[0]) // 2
    numbers = [whole(cell) for cell in route]
    if sorted(-1 if number is None else number for number in numbers) not in _countings(count):
        raise InputError(
            f"Row {body.row_numbers[0]} has {2 * count} numbers for {count} machines, "
            "but they are not pairs of a machine's number and a time."
        )
    faults = Faults(Table([], body))
    for index, row in enumerate(body.rows):
        if row[::2] != route and (wrong := [k for k in range(count) if whole(row[2 * k]) != numbers[k]]):
            here, expected = text_of(row[2 * wrong[0]]), numbers[wrong[0]]
            cause = f"machine {here} stands where the first job has machine {expected}. All jobs must take one route."
            faults.add(index, 2 * wrong[0], cause)
    faults.raise_any()
    return replace(body, rows=[row[1::2] for row in body.rows], column_numbers=body.column_numbers[1::2])


def _jobs_in(
    block: Block, shape: tuple[int, int], n: int, m: int, chosen: Orientation | None, notes: list[str]
) -> Orientation:
    if chosen or block.taillard:
        return chosen or "columns"
    if shape == (n, m) and n > m:
        return "rows"
    # “5 10” above ten rows of five is more likely ten jobs than ten machines.
    turned = shape[1] > MOST_MACHINES or (shape != (n, m) and n > m)
    jobs, machines = reversed(shape) if turned else shape
    notes.append(
        f"“{n} {m}” was taken to mean {jobs} jobs on {machines} machines, "
        f"with one {'column' if turned else 'row'} for each job."
    )
    return "columns" if turned else "rows"


def _rewrapped(block: Block, body: Grid, n: int, m: int, notes: list[str]) -> Grid:
    """The right count of numbers, with line ends in other places. Anything else is refused."""
    check_size(n, m)
    cells: list[Cell] = list(chain.from_iterable(body.rows))
    lines = m if block.taillard else n
    if len(body.rows) != lines and len(cells) in (n * m, 2 * n * m) and None not in map(whole, cells):
        width = len(cells) // lines
        line_of = [number for number, row in zip(body.row_numbers, body.rows, strict=True) for _ in row]
        body = replace(
            body, rows=[cells[i : i + width] for i in range(0, len(cells), width)], row_numbers=line_of[::width]
        )
        if len(cells) > n * m:
            return _times_of_pairs(body)
        if not block.taillard:
            notes.append(f"The rows don't have {m} times each, so the times were read job after job.")
        return body.turn() if block.taillard else body
    claim = f"Row {block.grid.row_numbers[0]} announces {n} jobs on {m} machines"
    widths = [len(row) for row in body.rows]
    usual = max((m, 2 * m, n), key=widths.count)
    if odd := [
        f"row {number} has {width}" for number, width in zip(body.row_numbers, widths, strict=True) if width != usual
    ]:
        raise InputError(f"{claim}, so each row needs {usual} numbers, but {', '.join(odd[:20])}.")
    raise InputError(f"{claim}, but the rows of times that follow it number {len(widths)}.")


def _with_dates(table: Table, rest: Grid, notes: list[str]) -> Table:
    """A “Reldue” block has a release date, a due date, a filler and a weight for each job; -1 is none."""
    jobs = len(table.body.rows)
    if rest.rows and _line(rest.rows[0]).lower() == "reldue":
        dates = [filled(row) for row in rest.rows[1:] if _is_numeric(row)]
        if len(dates) != jobs or any(
            len(row) < 2 or any(c != "-1" and whole(c) is None for c in row[:2]) for row in dates
        ):
            raise InputError(
                f"The Reldue block in row {rest.row_numbers[0]} needs a row of whole numbers for each job."
            )
        notes.append("The release and due dates come from the Reldue block. Its weights are not used.")
        rows = [
            [*row, *("" if c == "-1" else c for c in more[:2])]
            for row, more in zip(table.body.rows, dates, strict=True)
        ]
        return Table([*table.headings, "Release", "Due"], replace(table.body, rows=rows))
    if unread := [index for index, row in enumerate(rest.rows) if _is_numeric(row)]:
        notes.append(f"The numbers from row {rest.row_numbers[unread[0]]} on come after the times, and were not read.")
    return table
