"""A job shop or a flexible job shop in a researchers' format, as a long table with a row for each step and machine."""

from collections.abc import Sequence
from dataclasses import replace

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.grid import CellGrid, HeadedTable, whole
from fsiw_engine.files.reading.options import Role
from fsiw_engine.files.reading.sources.research import (
    Block,
    countings,
    flexible_steps,
    is_flexible_shop,
    is_numeric,
    line_of,
    size_in,
    words_in,
)
from fsiw_engine.model.wording import say_count

SHOP_ROLES: tuple[Role, ...] = ("job", "step", "machine", "time", "station")
_HEADINGS = ("Job", "Step", "Machine", "Time", "Station")
_Steps = Sequence[Sequence[tuple[str, str]]]  # of a job: for each step its machines, each with its time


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
    named = [sorted(-1 if (number := whole(word)) is None else number for word in row) for row in rows]
    return named[0] in countings(m) and named.count(named[0]) == len(named)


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
