"""Results as rows, ours or from elsewhere, and as a matrix of instances by methods."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.methods.constructive.rules import RULES

Floats = NDArray[np.float64]


class Row(NamedTuple):
    """One run, as a line of results.csv."""

    instance: str
    jobs: int
    machines: int
    method: str  # "file:method" if it comes from elsewhere
    timing: str
    cost: Decimal
    seed: int | None  # None where the seed makes no difference
    seconds: float | None


@dataclass(frozen=True, eq=False)
class Results:
    """Runs that differ only in their seed count as their mean. What is missing is NaN."""

    instances: tuple[str, ...]
    methods: tuple[str, ...]
    jobs: Ints  # [instance]
    machines: Ints  # [instance]
    cost: Floats  # [instance, method]
    seconds: Floats  # [instance, method]

    @classmethod
    def of(cls, rows: Sequence[Row], methods: Iterable[str] = ()) -> Results:
        """`methods` come first, where they have any result."""
        sizes = {row.instance: (row.jobs, row.machines) for row in rows}
        present = dict.fromkeys(row.method for row in rows)
        ordered = tuple(method for method in dict.fromkeys([*methods, *present]) if method in present)
        down, across = ({name: at for at, name in enumerate(names)} for names in (sizes, ordered))
        totals = np.zeros((len(down), len(across), 3))
        for row in rows:
            seconds = np.nan if row.seconds is None else row.seconds
            totals[down[row.instance], across[row.method]] += (1, float(row.cost), seconds)
        runs = np.where(totals[..., 0] > 0, totals[..., 0], np.nan)
        jobs, machines = np.array(list(sizes.values()), np.int64).reshape(-1, 2).T
        return cls(tuple(sizes), ordered, jobs, machines, totals[..., 1] / runs, totals[..., 2] / runs)

    def only(self, methods: Iterable[str]) -> Results:
        """These methods, on the instances for which all of them have a result."""
        names = tuple(methods)
        columns = np.array([self.methods.index(method) for method in names], np.int64)
        rows = np.flatnonzero(~np.isnan(self.cost[:, columns]).any(axis=1) & bool(names))
        cells = np.ix_(rows, columns)
        instances = tuple(self.instances[row] for row in rows)
        return Results(instances, names, self.jobs[rows], self.machines[rows], self.cost[cells], self.seconds[cells])


def is_rule(method: str) -> bool:
    return method.rpartition(":")[2] in (*RULES, "edd")


def neh_of(rule: str) -> str:
    """The NEH run that starts from this rule and comes from the same place."""
    origin, colon, name = rule.rpartition(":")
    return f"{origin}{colon}neh-{name}"
