"""The researchers' formats: a line with the numbers of jobs and machines, then the times or machine-time pairs."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, product, takewhile

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.grid import (
    Cell,
    CellGrid,
    Faults,
    HeadedTable,
    Kind,
    Row,
    filled,
    has_number,
    kind,
    text_of,
    whole,
)
from fsiw_engine.files.reading.options import Orientation
from fsiw_engine.files.reading.words.headings import is_numbered_machine
from fsiw_engine.model.amounts import MOST_JOBS, MOST_MACHINES, check_size
from fsiw_engine.model.wording import say_count

_TAILLARD = re.compile(r"number of jobs\W+number of machines", re.IGNORECASE)
_NAMED = re.compile(r"instance\W+(\S+)", re.IGNORECASE)
_LONGEST_PREAMBLE, _MOST_DETAILS = 200, 10


@dataclass(frozen=True)
class Block:
    """One instance of a file. The first of its rows gives the size."""

    name: str
    grid: CellGrid
    taillard: bool  # then the machines are the rows


def find_blocks(grid: CellGrid, stem: str) -> list[Block]:
    """Empty unless the file is in one of these formats."""
    grid = _with_size_line(grid)
    starts = list(_starts(grid))
    blocks: dict[str, Block] = {}
    for number, (start, end) in enumerate(zip(starts, [*starts[1:], len(grid.rows)], strict=False), 1):
        above = [_line(row) for row in grid.rows[max(start - 3, 0) : start] if not _is_numeric(row)]
        names = [match[1] for line in above if (match := _NAMED.fullmatch(line)) and match[1] not in blocks]
        name = names[-1] if names else f"{stem}-{number}" if len(starts) > 1 else stem
        blocks[name] = Block(name, grid.only_rows(range(start, end)), any(map(_TAILLARD.search, above)))
    return list(blocks.values())


def block_table(block: Block, jobs_in: Orientation | None, notes: list[str]) -> HeadedTable:
    n, m = _size(block.grid.rows[0]) or (0, 0)
    body, rest = _body(block.grid, n, m)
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
    return _with_dates(HeadedTable([f"M{k + 1}" for k in range(len(body.rows[0]))], body), rest, notes)


def _with_size_line(grid: CellGrid) -> CellGrid:
    """Some files give jobs and machines a line each, and some have everything on one line."""
    rows, numbers = grid.rows, grid.row_numbers
    first = next((i for i, row in enumerate(rows[:_MOST_DETAILS]) if Kind.TEXT not in map(kind, row[:12])), 0)
    for top, count in product(range(first), (1, 2)):
        only_details = top + count <= first and all(_is_detail(row, rows[first]) for row in rows[top + count : first])
        if only_details and (told := _size_in_words(rows[top : top + count])):
            return replace(grid, rows=[told, *rows[first:]], row_numbers=[numbers[top], *numbers[first:]])
    if len(rows) > 2 and len(rows[0]) == len(rows[1]) == 1 < len(rows[2]) and _size([*rows[0], *rows[1]]):
        return replace(grid, rows=[[*rows[0], *rows[1]], *rows[2:]], row_numbers=[numbers[0], *numbers[2:]])
    if len(rows) == 1 and len(rows[0]) > 5 and (size := _size(rows[0][:2])):
        fits = len(rows[0]) - 2 in (size[0] * size[1], 2 * size[0] * size[1])
        return replace(grid, rows=[rows[0][:2], rows[0][2:]], row_numbers=[*numbers, *numbers]) if fits else grid
    return grid


def _is_detail(row: Row, times: Row) -> bool:
    """“Seed: 12345” or “Processing times:”, but no header and no job."""
    is_header = len(filled(row)) >= len(filled(times)) and not has_number(row) and not _line(row).endswith(":")
    return not is_header and not _has_times(row)


def _size_in_words(rows: Sequence[Row]) -> list[str] | None:
    """“jobs: 20, machines: 5”, “n=20 m=5” or “20 jobs, 5 machines”."""
    text = " ".join(map(_line, rows)).lower()
    nouns = [word[0] for word in re.findall(r"(?<![a-z])(?:jobs|machines|n|m)(?![a-z])", text)]
    counts = re.findall(r"\d+", text)
    if len(counts) != 2 or len(nouns) != 2 or nouns.count("m") != 1:
        return None
    return counts[::-1] if nouns[0] == "m" else counts


def _starts(grid: CellGrid) -> Iterator[int]:
    """The rows that give a size. Only text may stand before the first."""
    rows, found = grid.rows, False
    for index, row in enumerate(rows):
        if found and any(row[5:6]):
            continue
        stands_out = index == 0 or not _is_numeric(rows[index - 1]) or len(filled(row)) != len(filled(rows[index - 1]))
        if stands_out and _heads_block(grid, index, first=not found):
            found = True
            yield index
        elif not found and (_has_times(row) or index > _LONGEST_PREAMBLE):
            return


def _heads_block(grid: CellGrid, index: int, *, first: bool) -> bool:
    rows, row = grid.rows, grid.rows[index]
    if (size := _size(row)) is None:
        return False
    above = rows[index - 1] if index else ()
    if _TAILLARD.search(_line(above)):
        return True
    just_two = len(_line(row).split()) == 2
    start = next((i for i in range(index + 1, min(index + 3, len(rows))) if _has_times(rows[i])), None)
    if start is None:
        return just_two and len(rows) == 1
    below = rows[start]
    if not _is_numeric(below) or (start > index + 1 and len(filled(rows[start - 1])) == len(below) > 3):
        return False  # a table with labels of its own
    if _is_header(above, max(len(row), len(below)), grid.separator):
        return False  # a job that skips some steps
    n, m = size
    width = len(filled(below))
    if width != len(_line(row).split()) and len(row) != len(below):
        return (just_two and first) or width in (n, m, 2 * m)
    # It looks like the rows below it, so it takes more to show that it is a size.
    count = sum(1 for _ in takewhile(_is_numeric, islice(rows, start, None)))
    boast = n > MOST_JOBS and all((whole(cell) or 0) < n / 100 for cell in below)
    as_usual = grid.separator == " " and m == width and n > 1
    return first and just_two and (boast or as_usual or (count, width) in ((n, m), (m, n), (n, 2 * m)))


def _is_header(row: Row, width: int, separator: str) -> bool:
    """Where spaces separate, any sentence has enough cells, so then it also has to name a machine."""
    labels = [text_of(cell) for cell in filled(row)]
    if len(labels) < max(width, 2) or _is_numeric(row):
        return False
    return separator != " " or (len(labels) == width and any(map(is_numbered_machine, labels)))


def _size(row: Row) -> tuple[int, int] | None:
    """Jobs and machines, which a seed and two bounds may follow."""
    numbers = [whole(token) for token in _line(row).split()]
    if not 2 <= len(numbers) <= 5 or None in numbers:
        return None
    return (numbers[0], numbers[1]) if numbers[0] and numbers[1] else None


def _line(row: Row) -> str:
    return " ".join(map(text_of, filled(row[:40])))


def _is_numeric(row: Row) -> bool:
    """Begins with a number and is mostly numbers."""
    kinds = [kind(cell) for cell in filled(row[:12])]
    return bool(kinds) and kinds[0] is not Kind.TEXT and 2 * kinds.count(Kind.TEXT) <= len(kinds)


def _has_times(row: Row) -> bool:
    """Numbers, perhaps behind a label."""
    return _is_numeric(row) or (len(cells := filled(row[:12])) > 2 and {*map(kind, cells[1:])} == {Kind.NUMBER})


def _body(grid: CellGrid, n: int, m: int) -> tuple[CellGrid, CellGrid]:
    """The rows of numbers after the size, and whatever follows them."""
    numeric = list(map(_has_times, grid.rows))
    first = next((index for index in range(1, len(numeric)) if numeric[index]), len(numeric))
    end = next((index for index in range(first, len(numeric)) if not numeric[index]), len(numeric))
    rows = [filled(row) if "" in row else row for row in grid.rows[first:end]]
    widths = set(map(len, rows))
    if widths - {m} and len(rows) == n and {len(row) for row in grid.rows[first:end]} == {m}:
        rows = list(grid.rows[first:end])  # the empty cells are skipped steps
    for count in (n, m):
        if count < len(rows) <= count + 2 and len(rows[count]) == 1 < min(map(len, rows[:count])):
            rows = rows[:count]  # a best known value follows
    end = first + len(rows)
    body = replace(grid, rows=rows, row_numbers=grid.row_numbers[first:end])
    return body, grid.only_rows(range(end, len(numeric)))


def _countings(count: int) -> tuple[list[int], list[int]]:
    return list(range(count)), list(range(1, count + 1))


def _lists_machines(row: Row) -> bool:
    return [whole(cell) for cell in row[::2]] in _countings(len(row) // 2)


def _times_of_pairs(body: CellGrid) -> CellGrid:
    route, count = body.rows[0][::2], len(body.rows[0]) // 2
    numbers = [whole(cell) for cell in route]
    if sorted(-1 if number is None else number for number in numbers) not in _countings(count):
        raise InputError(
            f"Row {body.row_numbers[0]} has {2 * count} numbers for {count} machines, "
            "but they are not pairs of a machine's number and a time."
        )
    faults = Faults(HeadedTable([], body))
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
        f"“{n} {m}” was taken to mean {say_count(jobs, 'job')} on {say_count(machines, 'machine')}, "
        f"with one {'column' if turned else 'row'} for each job."
    )
    return "columns" if turned else "rows"


def _rewrapped(block: Block, body: CellGrid, n: int, m: int, notes: list[str]) -> CellGrid:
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
    raise _mismatch(block, body, n, m)


def _mismatch(block: Block, body: CellGrid, n: int, m: int) -> InputError:
    claim = f"Row {block.grid.row_numbers[0]} announces {n} jobs on {m} machines"
    widths = [len(row) for row in body.rows]
    usual = max((m, 2 * m, n), key=widths.count)
    odd = [f"{body.row_name(index)} has {width}" for index, width in enumerate(widths) if width != usual]
    if odd:
        return InputError(f"{claim}, so each row needs {usual} numbers, but {', '.join(odd[:20])}.")
    each = f", each with {usual} numbers" if widths and usual not in (m, 2 * m) else ""
    hint = " If it is a job like the others, say that the table has no header." if usual == 2 else ""
    return InputError(f"{claim}, but is followed by {say_count(len(widths), 'row')} of times{each}.{hint}")


def _with_dates(table: HeadedTable, rest: CellGrid, notes: list[str]) -> HeadedTable:
    """A “Reldue” block has a release date, a due date, a filler and a weight for each job; -1 is none."""
    numeric = [index for index, row in enumerate(rest.rows) if _is_numeric(row)]
    if not rest.rows or _line(rest.rows[0]).lower() != "reldue":
        if numeric:
            notes.append(f"The numbers from {rest.row_name(numeric[0])} on come after the times, and were not read.")
        return table
    dates = [["" if cell == "-1" else cell for cell in filled(rest.rows[index])[:2]] for index in numeric]
    if len(dates) != len(table.body.rows) or any(len(row) < 2 for row in dates):
        raise InputError(f"The Reldue block in {rest.row_name(0)} needs a release and a due date for each job.")
    notes.append("The release and due dates come from the Reldue block. Its weights are not used.")
    rows = [[*times, *more] for times, more in zip(table.body.rows, dates, strict=True)]
    body = replace(table.body, rows=rows, column_numbers=[*table.body.column_numbers[: len(table.headings)], 1, 2])
    return HeadedTable([*table.headings, "Release", "Due"], body)
