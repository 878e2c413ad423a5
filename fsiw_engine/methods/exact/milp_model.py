"""The paper's integer programme (equations 1 to 9), widened to costs, ready times, releases, pins and changeovers.

x[j,h] puts job j at position h. C[h,k] is the end of position h on machine k, I[h,k] the machine's idle time before
it, W[h,k] its wait after it and S[h,k] its changeover. Every schedule that `evaluate` gives is a solution of the same
cost, so a bound of the model is a bound of the plan.
"""

from itertools import product
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

from fsiw_engine.kernels.arrays import FREE, Ints
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.kernels.permutation.timing import time_sequence


class Model:
    """The model in a HiGHS object of its own. A tick is `tick` time units in it, and a weight of 1 costs `weight`."""

    def __init__(self, instance: Instance, tick: float, weight: float = 1.0) -> None:
        self.instance, self._tick = instance, tick
        self.highs: Any = highspy.Highs()
        self.highs.silent()
        n, m = instance.times.shape
        self._x = self._add_variables("x", (n, n), 0, upper=1)
        self._end = self._add_variables("C", (n, m), 0)
        self._idle = self._add_variables("I", (n, m), instance.idle_cost * weight)
        self._wait = self._add_variables("W", (n, m - 1), instance.wait_cost * weight)
        self._setup = self._add_variables("S", (n * instance.has_changeovers, m), instance.changeover_cost * weight)
        self.highs.changeColsIntegrality(n * n, self._x.ravel(), np.ones(n * n, np.uint8))
        for h in np.flatnonzero(instance.pinned != FREE):
            self.highs.changeColBounds(self._x[instance.pinned[h], h], 1, 1)
        self._add_equations()
        if instance.has_releases:
            self._add_releases()
        if instance.has_changeovers:
            self._add_changeovers()

    def start_from(self, order: Ints) -> None:
        instance = self.instance
        end, setup = np.empty((2, *instance.times.shape), np.int64)
        time_sequence(instance, order, end, setup)
        start = end - instance.times[order]
        values = np.zeros(self.highs.getNumCol())
        values[self._end] = end
        values[self._idle] = start - np.vstack([instance.ready, end[:-1]])
        values[self._wait] = start[:, 1:] - end[:, :-1]
        values[self._setup] = setup[: len(self._setup)]
        values *= self._tick
        values[self._x[order, np.arange(instance.jobs)]] = 1
        self.highs.setSolution(len(values), np.arange(len(values), dtype=np.int32), values)

    def order_in(self, solution: ArrayLike) -> Ints:
        return np.argsort(np.asarray(solution)[self._x].argmax(axis=1), kind="stable").astype(np.int64)

    def _add_equations(self) -> None:
        x, end, idle, wait = self._x, self._end, self._idle, self._wait
        times, ready = self.instance.times * self._tick, self.instance.ready * self._tick
        n, m = times.shape
        for j in range(n):
            self._add_row(f"eq2_{j + 1}", [(1, x[j])], 1)
        for h in range(n):
            self._add_row(f"eq3_{h + 1}", [(1, x[:, h])], 1)
        # I[0,0] is 0 in every optimum of the paper's problem, but a busy line or a release can delay the first job.
        self._add_row("eq4", [(1, end[0, 0]), (-1, idle[0, 0]), (-times[:, 0], x[:, 0])], ready[0])
        for h, k in product(range(n), range(m - 1)):
            terms = [(1, end[h, k + 1]), (-1, end[h, k]), (-1, wait[h, k]), (-times[:, k + 1], x[:, h])]
            self._add_row(f"eq5_{h + 1}_{k + 1}", terms, 0)
        for h, k in product(range(n - 1), range(m)):
            terms = [(1, end[h + 1, k]), (-1, end[h, k]), (-1, idle[h + 1, k]), (-times[:, k], x[:, h + 1])]
            self._add_row(f"eq6_{h + 1}_{k + 1}", terms, 0)
        for k in range(m - 1):
            terms = [(1, idle[0, k + 1]), (-1, idle[0, k]), (-1, wait[0, k]), (-times[:, k], x[:, 0])]
            self._add_row(f"eq7_{k + 1}", terms, ready[k] - ready[k + 1])

    def _add_releases(self) -> None:
        earliest_end = (self.instance.release + self.instance.times[:, 0]) * self._tick
        for h in range(self.instance.jobs):
            self._add_row(f"release_{h + 1}", [(1, self._end[h, 0]), (-earliest_end, self._x[:, h])], 0, at_least=True)

    def _add_changeovers(self) -> None:
        """Between neighbours only: a changeover across a job that skips the machine, or has no family, counts as 0."""
        instance, x = self.instance, self._x
        for k in range(instance.machines):
            family = np.where(instance.times[:, k] > 0, instance.family, 0)
            to_job = instance.setup[k][:, family] * self._tick
            first = [(1, self._setup[0, k]), (-to_job[instance.set_up_for[k]], x[:, 0])]
            self._add_row(f"first_changeover_{k + 1}", first, 0, at_least=True)
            for h in range(instance.jobs):
                self._add_row(
                    f"room_{h + 1}_{k + 1}", [(1, self._idle[h, k]), (-1, self._setup[h, k])], 0, at_least=True
                )
            for before, h in product(np.unique(family[family > 0]), range(1, instance.jobs)):
                if longest := to_job[before].max():
                    terms = [(1, self._setup[h, k]), (-to_job[before], x[:, h]), (-longest, x[family == before, h - 1])]
                    self._add_row(f"changeover_{h + 1}_{k + 1}_{before}", terms, -longest, at_least=True)

    def _add_variables(
        self, letter: str, shape: tuple[int, int], cost: ArrayLike, upper: float = np.inf
    ) -> NDArray[np.int32]:
        first, count = self.highs.getNumCol(), shape[0] * shape[1]
        columns = np.arange(first, first + count, dtype=np.int32)
        self.highs.addVars(count, np.zeros(count), np.full(count, float(upper)))
        self.highs.changeColsCost(count, columns, np.full(shape, cost, np.float64).ravel())
        for column, (a, b) in enumerate(np.ndindex(shape), first):
            self.highs.passColName(column, f"{letter}_{a + 1}_{b + 1}")
        return columns.reshape(shape)

    def _add_row(self, name: str, terms: list[Any], value: float, *, at_least: bool = False) -> None:
        """`terms` are (coefficients, columns), each one or many."""
        columns = np.hstack([columns for _, columns in terms])
        factors = np.hstack([np.full(np.shape(columns), factor, np.float64) for factor, columns in terms])
        self.highs.addRow(value, np.inf if at_least else value, len(columns), columns, factors)
        self.highs.passRowName(self.highs.getNumRow() - 1, name)
