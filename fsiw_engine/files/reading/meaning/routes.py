"""The order of the machines, from the jobs' routes in a long table."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from fsiw_engine.files.reading.cells.dates import fold
from fsiw_engine.files.reading.cells.grid import Faults, listed
from fsiw_engine.files.reading.cells.numbers import quoted


def line_order(
    routes: Sequence[Sequence[int]], machines: Sequence[str], column: int, faults: Faults, notes: list[str]
) -> list[str]:
    """`routes` has each job's rows in the order of its steps, and `machines` each row's machine.

    Where routes disagree, the majority makes the line and the others are faults.
    """
    steps = Counter((machines[a], machines[b]) for route in routes for a, b in pairwise(route))
    later: dict[str, set[str]] = {machines[row]: set() for route in routes for row in route}
    contrary = set()
    for (first, second), _ in steps.most_common():
        if first == second or first in later[second]:
            contrary.add((first, second))
        elif second not in later[first]:
            added = {second, *later[second]}
            for name, followers in later.items():
                if name == first or first in followers:
                    followers |= added
    for route in routes:
        seen: set[str] = set()
        for before, row in pairwise(route):
            previous, name = machines[before], machines[row]
            seen.add(previous)
            if name in seen:
                faults.add(row, column, f"this job is on {quoted(name)} a second time; a line has each machine once.")
            elif (previous, name) in contrary:
                cause = f"this job goes from {quoted(previous)} to {quoted(name)}, against the other jobs' routes."
                faults.add(row, column, cause)
    order: list[str] = []
    while waiting := [name for name in later if name not in order]:
        behind = set().union(*(later[name] for name in waiting))
        order.append(next(name for name in waiting if name not in behind))
    if open_pair := next(((a, b) for a, b in pairwise(order) if b not in later[a]), None):
        first, second = map(quoted, open_pair)
        notes.append(f"No route tells whether {first} or {second} comes first; {first} was put first.")
    return order


def note_doubtful_order(line: Sequence[str], notes: list[str]) -> None:
    """Without step numbers the rows' order is the route, and sorting the table destroys it."""
    numbered = [match for name in line if (match := re.fullmatch(r"(\D*)(\d{1,9})", name))]
    if len(numbered) == len(line) and len({match[1] for match in numbered}) == 1:
        doubtful = any(int(a[2]) > int(b[2]) for a, b in pairwise(numbered))
    else:
        doubtful = len(line) > 2 and min(map(len, line)) > 1 and list(line) == sorted(line, key=fold)
    if doubtful:
        notes.append(
            f"The machines follow each other as the rows do: {listed(line)}. "
            "If the table has been sorted, give it a column of step numbers."
        )
