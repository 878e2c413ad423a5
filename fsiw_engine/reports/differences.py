"""How two sequences differ."""

from bisect import bisect_left
from collections.abc import Sequence


def moved_jobs(before: Sequence[str], after: Sequence[str]) -> frozenset[str]:
    """The fewest jobs whose moves turn one sequence into the other, and those that only one of them has.

    The others are a longest run that is in the same order in both, found by patience sorting.
    """
    position = {name: at for at, name in enumerate(before)}
    tops: list[int] = []
    behind: dict[int, int] = {}
    for at in (position[name] for name in after if name in position):
        pile = bisect_left(tops, at)
        behind[at] = tops[pile - 1] if pile else -1
        tops[pile : pile + 1] = [at]
    moved, at = {*before, *after}, tops[-1] if tops else -1
    while at >= 0:
        moved.remove(before[at])
        at = behind[at]
    return frozenset(moved)
