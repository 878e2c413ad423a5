"""The researchers' formats: a line with the numbers of jobs and machines, then the times or machine-time pairs."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, product, takewhile

from fsiw_engine.files.reading.cells.grid import CellGrid, Kind, Row, filled, has_number, kind, text_of, whole
from fsiw_engine.files.reading.words.headings import is_numbered_machine
from fsiw_engine.model.amounts import MOST_JOBS

_TAILLARD = re.compile(r"(number|nb) of jobs\W+(number|nb) of machines", re.IGNORECASE)
_NAMED = re.compile(r"instance\W+(\S+)", re.IGNORECASE)
_FEW_JOBS = 9
_LONGEST_PREAMBLE, _MOST_DETAILS = 200, 10


@dataclass(frozen=True)
class Block:
    """One instance of a file. The first of its rows gives the size."""

    name: str
    grid: CellGrid
    taillard: bool  # then the machines are the rows
    machines_first: bool = False  # its size has two lines, and these look like machines and then jobs


def find_blocks(grid: CellGrid, stem: str) -> list[Block]:
    """Empty unless the file is in one of these formats."""
    if is_flexible_shop(grid):
        return [Block(stem, grid, taillard=False)]
    own_lines = _has_size_on_two_lines(grid.rows, 0)
    grid = _with_sizes_joined(grid) if own_lines else _with_size_line(_without_job_lines(grid))
    starts = list(_starts(grid))
    blocks: dict[str, Block] = {}
    for number, (start, end) in enumerate(zip(starts, [*starts[1:], len(grid.rows)], strict=False), 1):
        above = [line_of(row) for row in grid.rows[max(start - 3, 0) : start] if not is_numeric(row)]
        names = [match[1] for line in above if (match := _NAMED.fullmatch(line)) and match[1] not in blocks]
        name = names[-1] if names else f"{stem}-{number}" if len(starts) > 1 else stem
        first, second = size_in(grid.rows[start]) or (0, 0)
        turned = own_lines and (first <= second if len(starts) > 1 else max(first, _FEW_JOBS) < second)
        blocks[name] = Block(name, grid.only_rows(range(start, end)), any(map(_TAILLARD.search, above)), turned)
    return list(blocks.values())


def is_flexible_shop(grid: CellGrid) -> bool:
    """Brandimarte's format: jobs, machines and perhaps their average for a step, then a line of steps for each job."""
    first = line_of(grid.rows[0]).split() if grid.rows else []
    if len(first) not in (2, 3) or not (size := size_in(first[:2])):
        return False
    jobs = grid.rows[1 : _FEW_JOBS + 1]
    if {len(words_in(row)) for row in jobs} in ({size[0]}, {size[1]}, {2 * size[1]}):
        return False  # a matrix of small numbers may read that way by chance
    return 2 * sum(flexible_steps(row) is not None for row in jobs) > len(jobs)


def flexible_steps(row: Row) -> list[list[tuple[str, str]]] | None:
    """The number of steps, and for each that of its machines, with a machine and a time for each. Else None."""
    words, steps, at = words_in(row), [], 1
    while at < len(words) and (count := whole(words[at])) and at + 2 * count < len(words):
        pairs = words[at + 1 : at + 1 + 2 * count]
        steps.append(list(zip(pairs[::2], pairs[1::2], strict=True)))
        at += 1 + 2 * count
    return steps if steps and at == len(words) and whole(words[0]) == len(steps) else None


def words_in(row: Row) -> list[str]:
    """Some files mix tabs and spaces."""
    return " ".join(map(text_of, row)).split()


def _has_size_on_two_lines(rows: Sequence[Row], at: int) -> bool:
    alone = len(rows) > at + 2 and len(rows[at]) == len(rows[at + 1]) == 1 < len(rows[at + 2])
    return alone and size_in([*rows[at], *rows[at + 1]]) is not None


def _with_sizes_joined(grid: CellGrid) -> CellGrid:
    """Each instance gives its jobs and its machines a line each."""
    rows = list(grid.rows)
    firsts = {at for at in range(len(rows)) if _has_size_on_two_lines(rows, at)}
    for at in firsts:
        rows[at] = [*rows[at], *rows[at + 1]]
    return replace(grid, rows=rows).only_rows([at for at in range(len(rows)) if at - 1 not in firsts])


def _without_job_lines(grid: CellGrid) -> CellGrid:
    """The bi-objective benchmarks give jobs, machines and perhaps a seed, and then each job's number, due date and
    times, each on a line of its own. They become a size, the times and a line of due dates."""
    rows = grid.rows
    size = size_in([*rows[0], *rows[1]]) if len(rows) > 4 and len(rows[0]) == len(rows[1]) == 1 else None
    if size is None or (top := len(rows) - 3 * size[0]) not in (2, 3):
        return grid
    numbers, dues, times = (rows[top + place :: 3] for place in range(3))
    if any(len(row) != 1 for row in (*numbers, *dues)) or any(len(row) != size[1] for row in times):
        return grid
    if [whole(row[0]) for row in numbers] not in countings(size[0]):
        return grid
    places = [grid.row_numbers[0], *grid.row_numbers[top + 2 :: 3], *[grid.row_numbers[top + 1]] * 2]
    return replace(grid, rows=[[*rows[0], *rows[1]], *times, ["due"], [row[0] for row in dues]], row_numbers=places)


def countings(count: int) -> tuple[list[int], list[int]]:
    """From 0 and from 1."""
    return list(range(count)), list(range(1, count + 1))


def _with_size_line(grid: CellGrid) -> CellGrid:
    """Some files give the size in words, and some have everything on one line."""
    rows, numbers = grid.rows, grid.row_numbers
    first = next((i for i, row in enumerate(rows[:_MOST_DETAILS]) if Kind.TEXT not in map(kind, row[:12])), 0)
    for top, count in product(range(first), (1, 2)):
        only_details = top + count <= first and all(_is_detail(row, rows[first]) for row in rows[top + count : first])
        if only_details and (told := _size_in_words(rows[top : top + count])):
            return replace(grid, rows=[told, *rows[first:]], row_numbers=[numbers[top], *numbers[first:]])
    if len(rows) == 1 and len(rows[0]) > 5 and (size := size_in(rows[0][:2])):
        fits = len(rows[0]) - 2 in (size[0] * size[1], 2 * size[0] * size[1])
        return replace(grid, rows=[rows[0][:2], rows[0][2:]], row_numbers=[*numbers, *numbers]) if fits else grid
    return grid


def _is_detail(row: Row, times: Row) -> bool:
    """“Seed: 12345” or “Processing times:”, but no header and no job."""
    is_header = len(filled(row)) >= len(filled(times)) and not has_number(row) and not line_of(row).endswith(":")
    return not is_header and not has_times(row)


def _size_in_words(rows: Sequence[Row]) -> list[str] | None:
    """“jobs: 20, machines: 5”, “n=20 m=5” or “20 jobs, 5 machines”."""
    text = " ".join(map(line_of, rows)).lower()
    nouns = [word[0] for word in re.findall(r"(?<![a-z])(?:jobs|machines|n|m)(?![a-z])", text)]
    counts = re.findall(r"\d+", text)
    if len(counts) != 2 or len(nouns) != 2 or nouns.count("m") != 1:
        return None
    return counts[::-1] if nouns[0] == "m" else counts


def _starts(grid: CellGrid) -> Iterator[int]:
    """The rows that give a size. Only text may stand before the first."""
    rows, found = grid.rows, False
    for index, row in enumerate(rows):
        if found and any(row[6:7]):
            continue
        stands_out = index == 0 or not is_numeric(rows[index - 1]) or len(filled(row)) != len(filled(rows[index - 1]))
        if stands_out and _heads_block(grid, index, first=not found):
            found = True
            yield index
        elif not found and (has_times(row) or index > _LONGEST_PREAMBLE):
            return


def _heads_block(grid: CellGrid, index: int, *, first: bool) -> bool:
    rows, row = grid.rows, grid.rows[index]
    if (size := size_in(row)) is None:
        return False
    above = rows[index - 1] if index else ()
    if _TAILLARD.search(line_of(above)):
        return True
    just_two = len(line_of(row).split()) == 2
    start = next((i for i in range(index + 1, min(index + 3, len(rows))) if has_times(rows[i])), None)
    if start is None:
        return just_two and len(rows) == 1
    below = rows[start]
    if not is_numeric(below) or (start > index + 1 and len(filled(rows[start - 1])) == len(below) > 3):
        return False  # a table with labels of its own
    if _is_header(above, max(len(row), len(below)), grid.separator):
        return False  # a job that skips some steps
    n, m = size
    width = len(filled(below))
    if width != len(line_of(row).split()) and len(row) != len(below):
        return (just_two and first) or width in (n, m, 2 * m)
    # It looks like the rows below it, so it takes more to show that it is a size.
    count = sum(1 for _ in takewhile(is_numeric, islice(rows, start, None)))
    boast = n > MOST_JOBS and all((whole(cell) or 0) < n / 100 for cell in below)
    as_usual = grid.separator == " " and m == width and n > 1
    return first and just_two and (boast or as_usual or (count, width) in ((n, m), (m, n), (n, 2 * m)))


def _is_header(row: Row, width: int, separator: str) -> bool:
    """Where spaces separate, any sentence has enough cells, so then it also has to name a machine."""
    labels = [text_of(cell) for cell in filled(row)]
    if len(labels) < max(width, 2) or is_numeric(row):
        return False
    return separator != " " or (len(labels) == width and any(map(is_numbered_machine, labels)))


def size_in(row: Row) -> tuple[int, int] | None:
    """Jobs and machines, which one or two seeds and two bounds may follow."""
    numbers = [whole(token) for token in line_of(row).split()]
    if not 2 <= len(numbers) <= 6 or None in numbers:
        return None
    return (numbers[0], numbers[1]) if numbers[0] and numbers[1] else None


def line_of(row: Row) -> str:
    """The beginning of a row as one text."""
    return " ".join(map(text_of, filled(row[:40])))


def is_numeric(row: Row) -> bool:
    """Begins with a number and is mostly numbers."""
    kinds = [kind(cell) for cell in filled(row[:12])]
    return bool(kinds) and kinds[0] is not Kind.TEXT and 2 * kinds.count(Kind.TEXT) <= len(kinds)


def has_times(row: Row) -> bool:
    """Numbers, perhaps behind a label."""
    return is_numeric(row) or (len(cells := filled(row[:12])) > 2 and {*map(kind, cells[1:])} == {Kind.NUMBER})
