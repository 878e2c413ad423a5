"""Results as rows of a CSV file, ours or from elsewhere, and as a matrix of instances by methods."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.amounts import amount
from fsiw_engine.errors import InputError
from fsiw_engine.instance import Ints
from fsiw_engine.methods.rules import RULES

Floats = NDArray[np.float64]
_HIGHEST = 10**20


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


def read_outside(path: Path, timing: str) -> list[Row]:
    """Someone else's results. Sizes that the file does not give are 0; another timing is named beside the method."""
    rows = []
    for cells, place in _lines(path):
        jobs, machines, seconds = (
            amount(cells[column], f"{place}: “{column}”", decimals=15) if cells.get(column) else None
            for column in ("jobs", "machines", "seconds")
        )
        own_timing = cells.get("timing") or timing
        origin = path.stem if own_timing == timing else f"{path.stem} ({own_timing})"
        method = f"{origin}:{cells.get('method', '').lower() or 'cost'}"
        size, time = (int(jobs or 0), int(machines or 0)), None if seconds is None else float(seconds)
        rows.append(Row(cells["instance"], *size, method, own_timing, _cost(cells, place), None, time))
    return rows


def read_optima(path: Path) -> dict[str, Decimal]:
    """Each instance's least cost. If there is a column “proven”, only the rows that say yes count."""
    optima: dict[str, Decimal] = {}
    for cells, place in _lines(path):
        if cells.get("proven", "yes").lower() in ("yes", "true", "1"):
            cost = _cost(cells, place)
            if optima.setdefault(cells["instance"], cost) != cost:
                raise InputError(f"{place}: “{cells['instance']}” has a second optimum. Give one for each instance.")
    return optima


def _cost(cells: dict[str, str], place: str) -> Decimal:
    try:
        return amount(float(cells["cost"]), f"{place}: the cost", most=_HIGHEST)
    except ValueError as error:
        reason = f"{place}: the cost “{cells['cost']}” is not a number such as 1186 or 12.5."
        raise error if isinstance(error, InputError) else InputError(reason) from None


def _lines(path: Path) -> Iterator[tuple[dict[str, str], str]]:
    """Each line's cells by heading, and words for where it is."""
    try:
        text = path.read_text("utf-8-sig")
        separator = max(",;\t", key=text.partition("\n")[0].count)
        header, *lines = list(csv.reader(io.StringIO(text), delimiter=separator)) or [[]]
    except OSError as error:
        raise InputError(f"“{path}” can't be read: {error.strerror}.") from None
    except (UnicodeError, csv.Error):
        raise InputError(f"“{path.name}” is not a CSV file in UTF-8.") from None
    headings = [heading.strip().lower() for heading in header]
    if not {"instance", "cost"} <= set(headings):
        raise InputError(f"“{path.name}” needs the columns “instance” and “cost” in its first line.")
    for number, line in enumerate(lines, 2):
        if any(line):
            place = f"“{path.name}”, line {number}"
            if len(line) != len(headings):
                raise InputError(f"{place} has {len(line)} cells for {len(headings)} columns.")
            yield dict(zip(headings, map(str.strip, line), strict=True)), place
