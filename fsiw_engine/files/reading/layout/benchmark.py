"""One instance in a researchers' format as a table, with what its further lines say about dates and the line.

A job shop or a flexible job shop becomes a long table, with a row for each step and machine.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.grid import Cell, CellGrid, Faults, HeadedTable, Row, filled, text_of, whole
from fsiw_engine.files.reading.options import Orientation, Role
from fsiw_engine.files.reading.sources.research import (
    Block,
    countings,
    flexible_steps,
    has_times,
    is_flexible_shop,
    is_numeric,
    line_of,
    size_in,
    words_in,
)
from fsiw_engine.model.amounts import MOST_MACHINES, check_size
from fsiw_engine.model.wording import say_count

_MOST_PER_STAGE = 20  # a line of larger numbers is not one of machines
SHOP_ROLES: tuple[Role, ...] = ("job", "step", "machine", "time", "station")
_HEADINGS = ("Job", "Step", "Machine", "Time", "Station")
_Steps = Sequence[Sequence[tuple[str, str]]]  # of a job: for each step its machines, each with its time


@dataclass(frozen=True)
class Benchmark:
    """An instance's table of times, and for each stage its number of machines and its changeovers from job to job."""

    table: HeadedTable
    counts: Sequence[int] = ()
    changeovers: Sequence[CellGrid] = ()


def read_benchmark(block: Block, jobs_in: Orientation | None, notes: list[str]) -> Benchmark:
    """Refuses a block whose numbers don't fit its size."""
    n, m = size_in(block.grid.rows[0]) or (0, 0)
    body, rest = _body(block.grid, n, m)
    body, rest, changeovers = _without_changeovers(body, rest, n, m, notes)
    body, counts, dues = _without_side_lines(body, n, m, notes)
    shape = (len(body.rows), len(body.rows[0]) if body.rows else 0)
    regular = all(len(row) == shape[1] for row in body.rows)
    if regular and shape in ((n, 2 * m), (m, 2 * n)) and (shape != (m, n) or _lists_machines(body.rows[0])):
        body = _times_of_pairs(body)
    elif regular and shape == (n, m + 1) and [whole(row[0]) for row in body.rows] in countings(n):
        body = body.only_columns(range(1, m + 1))
    elif regular and shape in ((n, m), (m, n)):
        if (counts or dues or changeovers) and n != m:  # they tell which of the two are the jobs
            jobs_in = jobs_in or ("rows" if shape == (n, m) else "columns")
        body = body.turn() if _jobs_in(block, shape, n, m, jobs_in, notes) == "columns" else body
    else:
        body = _rewrapped(block, body, n, m, notes)
    check_size(len(body.rows), len(body.rows[0]))
    table = HeadedTable([f"M{k + 1}" for k in range(len(body.rows[0]))], body)
    if (counts or dues or changeovers) and (len(body.rows), len(table.headings)) != (n, m):
        raise InputError(f"The lines beside the times are for {n} jobs on {m} machines, not the other way round.")
    return Benchmark(_with_dates(table, rest, dues, notes), counts, changeovers)


def _without_changeovers(
    body: CellGrid, rest: CellGrid, n: int, m: int, notes: list[str]
) -> tuple[CellGrid, CellGrid, list[CellGrid]]:
    """After the times, a matrix of n × n for each machine, with or without labels."""
    below = rest.only_rows([index for index, row in enumerate(rest.rows) if is_numeric(row)])
    rows = [*body.rows, *map(filled, below.rows)]
    times = len(rows) - m * n
    if n < 2 or not 0 < times <= max(n, m) + 2 or any(len(row) != n for row in rows[times:]):
        return body, rest, []
    if len(body.rows) != times and (below.rows or any(whole(rows[times + j][j]) for j in range(n))):
        return body, rest, []  # without a label between them, only an empty diagonal shows where the times end
    both = replace(body, rows=rows, row_numbers=[*body.row_numbers, *below.row_numbers])
    notes.append("The matrices after the times were read as each machine's changeovers from job to job.")
    matrices = [both.only_rows(range(top, top + n)) for top in range(times, len(rows), n)]
    return both.only_rows(range(times)), rest.only_rows(()), matrices


def _without_side_lines(body: CellGrid, n: int, m: int, notes: list[str]) -> tuple[CellGrid, list[int], Row]:
    """Before the times, a line with each stage's number of machines; before or after them, one of due dates."""

    def are_times(rows: Sequence[Row]) -> bool:
        return (len(rows), *set(map(len, rows))) in ((n, m), (m, n), (n, 2 * m))

    def total(row: Row) -> int:
        return sum(whole(cell) or 0 for cell in row)

    rows = body.rows
    if len(rows) < 2 or are_times(rows):
        return body, [], ()
    counts = [whole(cell) or 0 for cell in rows[0]]
    few = len(counts) == m and min(counts) > 0 and max(counts) <= _MOST_PER_STAGE
    first = int(few and 2 * sum(counts) * (len(rows) - 1) < sum(map(total, rows[1:])))
    for at in (None, first, len(rows) - 1):
        kept = [index for index in range(first, len(rows)) if index != at]
        if not are_times([rows[index] for index in kept]):
            continue
        if at is not None:  # among rows of its own length, only its size tells it from a row too many
            alike = [rows[index] for index in kept if len(rows[index]) == n]
            if len(rows[at]) != n or total(rows[at]) <= 2 * max(map(total, alike), default=0):
                continue
            notes.append(f"{body.row_name(at).capitalize()} was read as the jobs' due dates.")
        if first:
            notes.append(f"{body.row_name(0).capitalize()} was read as the number of machines at each stage.")
        return body.only_rows(kept), counts if first else [], () if at is None else rows[at]
    return body, [], ()


def _body(grid: CellGrid, n: int, m: int) -> tuple[CellGrid, CellGrid]:
    """The rows of numbers after the size, and whatever follows them."""
    numeric = list(map(has_times, grid.rows))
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


def _lists_machines(row: Row) -> bool:
    return [whole(cell) for cell in row[::2]] in countings(len(row) // 2)


def _times_of_pairs(body: CellGrid) -> CellGrid:
    route, count = body.rows[0][::2], len(body.rows[0]) // 2
    numbers = [whole(cell) for cell in route]
    if sorted(-1 if number is None else number for number in numbers) not in countings(count):
        raise InputError(
            f"Row {body.row_numbers[0]} has {2 * count} numbers for {count} machines, "
            "but they are not pairs of a machine's number and a time."
        )
    faults = Faults(HeadedTable([], body))
    for index, row in enumerate(body.rows):
        if row[::2] != route and (wrong := [k for k in range(count) if whole(row[2 * k]) != numbers[k]]):
            here, expected = text_of(row[2 * wrong[0]]), numbers[wrong[0]]
            cause = (
                f"machine {here} stands where the first job has machine {expected}. Each job needs each machine once."
            )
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
    turned = shape[1] > MOST_MACHINES or (shape != (n, m) and n > m) or (block.machines_first and shape == (n, m))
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


def _with_dates(table: HeadedTable, rest: CellGrid, dues: Row, notes: list[str]) -> HeadedTable:
    """A “Reldue” block has a release date, a due date, a filler and a weight for each job; -1 is none."""
    numeric = [index for index, row in enumerate(rest.rows) if is_numeric(row)]
    label, jobs = line_of(rest.rows[0]).lower() if rest.rows else "", len(table.body.rows)
    labelled = [cell for index in numeric for cell in filled(rest.rows[index])] if label.startswith("due") else []
    if label == "reldue":
        dates = [["" if cell == "-1" else cell for cell in filled(rest.rows[index])[:2]] for index in numeric]
        if len(dates) != jobs or any(len(row) < 2 for row in dates):
            raise InputError(f"The Reldue block in {rest.row_name(0)} needs a release and a due date for each job.")
        notes.append("The release and due dates come from the Reldue block. Its weights are not used.")
        return _with_columns(table, ["Release", "Due"], dates)
    if len(labelled) == jobs:
        dues = labelled
    elif numeric:
        notes.append(f"The numbers from {rest.row_name(numeric[0])} on come after the times, and were not read.")
    return _with_columns(table, ["Due"], [[due] for due in dues]) if dues else table


def _with_columns(table: HeadedTable, headings: list[str], cells: Sequence[Row]) -> HeadedTable:
    rows = [[*times, *more] for times, more in zip(table.body.rows, cells, strict=True)]
    body = replace(table.body, rows=rows, column_numbers=[*table.body.column_numbers[: len(table.headings)], 1, 2])
    return HeadedTable([*table.headings, *headings], body)


def shop_steps(block: Block) -> HeadedTable | None:
    """None unless the jobs have routes of their own. The columns have the first of `SHOP_ROLES`."""
    grid = block.grid
    n, m = size_in(line_of(grid.rows[0]).split()[:2]) or (0, 0)
    body = grid.only_rows([index for index, row in enumerate(grid.rows) if index and is_numeric(row)])
    if is_flexible_shop(grid):
        return _long_table(body, _flexible_jobs(body, n, m), "Shop")
    rows = list(map(words_in, body.rows))
    if len(rows) == 2 * n and _are_routes(rows[n:], m):  # Taillard: all times, and then all machines
        machines, times = rows[n:], rows[:n]
    elif len(rows) == n and _are_routes([row[::2] for row in rows], m):  # OR-Library: pairs
        machines, times = [row[::2] for row in rows], [row[1::2] for row in rows]
        if machines.count(machines[0]) == n:
            return None
    elif any(line_of(row).lower() == "machines" for row in grid.rows[n + 1 :]):
        raise InputError(f"“Machines” must follow {n} rows of times, and have {n} rows that name each machine once.")
    else:
        return None
    for index, row in enumerate(times):
        if len(row) != m:
            raise InputError(f"There are {m} machines, but {body.row_name(index)} has {say_count(len(row), 'time')}.")
    return _long_table(body, [[[pair] for pair in zip(*job, strict=True)] for job in zip(machines, times, strict=True)])


def _are_routes(rows: Sequence[Sequence[str]], m: int) -> bool:
    """Does each name every machine once?"""
    if m < 2 or any(len(row) != m for row in rows):
        return False
    distinct = dict.fromkeys(map(tuple, rows))  # in a flow shop, all are the same
    named = (sorted(-1 if (number := whole(word)) is None else number for word in row) for row in distinct)
    return (first := next(named)) in countings(m) and all(numbers == first for numbers in named)


def _flexible_jobs(body: CellGrid, n: int, m: int) -> list[_Steps]:
    if len(body.rows) != n:
        raise InputError(f"The first row announces {n} jobs, but is followed by {say_count(len(body.rows), 'row')}.")
    jobs: list[_Steps] = []
    for index, steps in enumerate(map(flexible_steps, body.rows)):
        if steps is None or not all((k := whole(name)) is not None and k <= m for step in steps for name, _ in step):
            raise InputError(
                f"In a flexible job shop, {body.row_name(index)} must have the number of steps, and for each step "
                f"the number of its machines, followed by a machine up to {m} and a time for each of them."
            )
        jobs.append(steps)
    return jobs


def _long_table(body: CellGrid, jobs: Sequence[_Steps], *station: str) -> HeadedTable:
    """Machines are called M1, M2, …, whether the file counts them from 0 or from 1."""
    shift = int(any(whole(name) == 0 for steps in jobs for step in steps for name, _ in step))
    rows, numbers = [], []
    for job, steps in enumerate(jobs):
        for place, step in enumerate(steps, 1):
            rows += [[str(job + 1), str(place), f"M{(whole(k) or 0) + shift}", time, *station] for k, time in step]
            numbers += [body.row_numbers[job]] * len(step)
    return HeadedTable(_HEADINGS[: len(rows[0])], replace(body, rows=rows, row_numbers=numbers))
