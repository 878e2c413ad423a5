"""The order of the stations, from the routes of the jobs or items."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from fsiw_engine.files.reading.cells.dates import fold
from fsiw_engine.files.reading.cells.grid import listed
from fsiw_engine.files.reading.cells.numbers import quoted
from fsiw_engine.model.amounts import check_size


def line_order(routes: Mapping[tuple[str, ...], int], preferred: Sequence[str], notes: list[str]) -> list[str]:
    """Where routes disagree, the majority makes the line.

    Args:
        routes: Each with its weight, such as the number of jobs that take it.
        preferred: Stations in the order that they get where no route tells.
    """
    later: dict[str, set[str]] = {name: set() for route in routes for name in route}
    check_size(1, len(later))
    steps: Counter[tuple[str, str]] = Counter()
    for route, weight in routes.items():
        for pair in pairwise(dict.fromkeys(route)):
            steps[pair] += weight
    for (first, second), _ in steps.most_common():
        if first not in later[second] and second not in later[first]:
            added = {second, *later[second]}
            for name, followers in later.items():
                if name == first or first in followers:
                    followers |= added
    names = [name for name in dict.fromkeys([*preferred, *later]) if name in later]
    order: list[str] = []
    while waiting := [name for name in names if name not in order]:
        behind = set().union(*(later[name] for name in waiting))
        order.append(next(name for name in waiting if name not in behind))
    if open_pair := next(((a, b) for a, b in pairwise(order) if b not in later[a] and b not in preferred), None):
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


def say_route(stations: Iterable[str], most: int = 12) -> str:
    """Saw → Drill → Paint."""
    names = list(stations)
    return " → ".join(names if len(names) <= most else (*names[: most - 2], "…", names[-1]))
