"""The measures of the paper's section 5. Arrays are [instance, method]; shares and means are per method, in %."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.study.results import Floats

_WHISKER = 1.5  # Tukey's: times the distance between the quartiles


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
    def of(cls, values: Floats) -> "Spread":
        first, median, third = np.percentile(values, [25, 50, 75]).tolist()
        reach = _WHISKER * (third - first)
        inside = values[(values >= first - reach) & (values <= third + reach)]
        return cls(min(first, float(inside.min())), first, median, third, max(third, float(inside.max())))
