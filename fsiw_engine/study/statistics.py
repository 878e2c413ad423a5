"""Results as rows and as a matrix, and the measures of the paper's section 5.

Arrays are [instance, method]; shares and means are per method, in %.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.methods.constructive.rules import RULES

Floats = NDArray[np.float64]
_WHISKER = 1.5  # Tukey's: times the distance between the quartiles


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
    def of(cls, rows: Sequence[Row], methods: Iterable[str] = ()) -> Self:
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

    def only(self, methods: Iterable[str]) -> Self:
        """These methods, on the instances for which all of them have a result."""
        names = tuple(methods)
        columns = np.array([self.methods.index(method) for method in names], np.int64)
        rows = np.flatnonzero(~np.isnan(self.cost[:, columns]).any(axis=1) & bool(names))
        cells = np.ix_(rows, columns)
        instances = tuple(self.instances[row] for row in rows)
        return type(self)(instances, names, self.jobs[rows], self.machines[rows], self.cost[cells], self.seconds[cells])


def is_rule(method: str) -> bool:
    return method.rpartition(":")[2] in (*RULES, "edd")


def neh_of(rule: str) -> str:
    """The NEH run that starts from this rule and comes from the same place."""
    origin, colon, name = rule.rpartition(":")
    return f"{origin}{colon}neh-{name}"


def rdi(values: Floats) -> Floats:
    """The relative deviation index: 0 for the best method on an instance, 100 for the worst, 0 if all are equal."""
    best = values.min(axis=1, keepdims=True)
    spread = values.max(axis=1, keepdims=True) - best
    return np.asarray(100 * ((values - best) / np.where(spread > 0, spread, 1)))


def share(cases: NDArray[np.bool_]) -> Floats:
    return np.asarray(100 * cases.mean(axis=0))


def success(cost: Floats) -> Floats:
    return share(rdi(cost) == 0)


def failure(cost: Floats) -> Floats:
    return share(rdi(cost) == 100)


def ardi(values: Floats) -> Floats:
    return np.asarray(rdi(values).mean(axis=0))


def time_ardi(seconds: Floats) -> Floats:
    """Among the methods whose run times are known, if there are at least two; NaN for the others."""
    known = ~np.isnan(seconds).any(axis=0)
    result = np.full(seconds.shape[1], np.nan)
    if known.sum() > 1:
        result[known] = ardi(seconds[:, known])
    return result


def ratio(values: Floats, base: Floats) -> Floats:
    """Where the base is 0, it is 1 for another 0 and infinite otherwise."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(values == base, 1.0, values / base)


def change(values: Floats, base: Floats) -> Floats:
    """The gap to an optimum, or the difference between a rule and its NEH run."""
    return 100 * (ratio(values, base) - 1)


def profiles(cost: Floats) -> list[tuple[Floats, Floats]]:
    """For each method, rising factors f from 1, and the share of instances with a cost of at most f times the best."""
    curves = []
    for ratios in np.sort(ratio(cost, cost.min(axis=1, keepdims=True)), axis=0).T:
        factors = np.union1d([1.0], ratios[np.isfinite(ratios)])
        curves.append((factors, 100 * np.searchsorted(ratios, factors, side="right") / len(ratios)))
    return curves


class Spread(NamedTuple):
    """What a box plot shows. Values beyond the whiskers `low` and `high` are outliers."""

    low: float
    first: float
    median: float
    third: float
    high: float

    @classmethod
    def of(cls, values: Floats) -> Self:
        first, median, third = np.percentile(values, [25, 50, 75]).tolist()
        reach = _WHISKER * (third - first)
        inside = values[(values >= first - reach) & (values <= third + reach)]
        return cls(min(first, float(inside.min())), first, median, third, max(third, float(inside.max())))
