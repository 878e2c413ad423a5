"""A station's changeovers as a table of fine ticks between numbered families."""

from collections.abc import Iterable, Mapping

import numpy as np

from fsiw_engine.errors import InputError
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.stations import ChangeoverMatrix, Machine
from fsiw_engine.timing.scale import FINE

_MOST_CHANGEOVERS = 20_000_000  # cells in the tables of all stations


def numbered(plan: Plan, families: Iterable[str]) -> dict[str, int]:
    """A number for each family. 0 stands for none."""
    names = dict.fromkeys(["", *families])
    if len(plan.machines) * len(names) ** 2 > _MOST_CHANGEOVERS:
        most = int((_MOST_CHANGEOVERS / len(plan.machines)) ** 0.5) - 1
        raise InputError(f"There are {len(names) - 1:,} families; with changeovers this line can have {most:,}.")
    return {name: number for number, name in enumerate(names)}


def changeover_table(station: Machine, number: Mapping[str, int], needed: set[str]) -> Ints:
    """[from, to]. A matrix that lacks one of the `needed` families is refused."""
    table = np.zeros((len(number), len(number)), np.int64)
    if isinstance(matrix := station.changeover, ChangeoverMatrix):
        if missing := sorted(needed - {"", *matrix.families}):
            what = station.changeover_by or "Family"
            raise InputError(f"{what} “{missing[0]}” is missing from the changeover matrix of “{station.name}”.")
        rows = [row for row, name in enumerate(matrix.families) if name in number]
        numbers = [number[matrix.families[row]] for row in rows]
        for a, row in zip(numbers, rows, strict=True):
            table[a, numbers] = [int(matrix.times[row][to] * FINE) for to in rows]
    else:
        table[1:, 1:] = int(matrix * FINE)
    np.fill_diagonal(table, 0)
    return table
