"""The search's threads, its clock and its best sequence."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from math import inf
from typing import NamedTuple, TypeVar

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.run import Run
from fsiw_engine.timing.permutation.grid import rank

Value = TypeVar("Value")
Rank = tuple[int, int]

MEMORY = 450_000_000  # bytes, for the tables of all hands together
SECONDS_PER_ITERATION = 0.001
_REPEATABLE_HANDS = 4


class Ranked(NamedTuple):
    rank: Rank
    order: Ints


class Crew:
    """Runs rounds of equal tasks, one for each hand.

    Under a work limit the number of hands is fixed and the clock advances by each round's nominal duration, so that
    nothing depends on the threads or on the speed of the machine.
    """

    def __init__(self, instance: Instance, run: Run) -> None:
        self.instance, self.run = instance, run
        self.repeatable = run.iterations is not None
        self.hands = _REPEATABLE_HANDS if self.repeatable else run.threads
        self.limit = inf if run.time_limit is None else run.time_limit
        if run.iterations is not None:
            self.limit = run.iterations * SECONDS_PER_ITERATION / self.hands
        self.random = np.random.default_rng(run.seed)
        self.stop = np.zeros(1, np.int64)  # the kernels watch this
        self.best, self.rank = run.start, rank(instance, run.start)
        self._nominal_now = 0.0
        self._pool = ThreadPoolExecutor(run.threads, "fsiw-search")

    @property
    def now(self) -> float:
        return self._nominal_now if self.repeatable else self.run.elapsed

    @property
    def is_perfect(self) -> bool:
        return self.rank == (0, 0)

    @property
    def finished(self) -> bool:
        return self.run.stopped or self.now >= self.limit or self.is_perfect

    def hands_for(self, memory: int) -> int:
        """How many hands can work at once if each needs so many bytes, beside those for ranking a sequence."""
        return max(1, min(self.hands, MEMORY // (memory + 40 * self.instance.times.size)))

    def ranked(self, order: Ints) -> Ranked:
        return Ranked(self.rank if np.array_equal(order, self.best) else rank(self.instance, order), order)

    def offer(self, found: Ranked) -> None:
        if found.rank < self.rank:
            self.best, self.rank = found.order.copy(), found.rank
            self._report(self.best)

    def work(self, tasks: Sequence[Callable[[], Value]], nominal_seconds: float) -> tuple[list[Value], float]:
        """The tasks' results, and how long the round took."""
        self.stop[0] = self.run.stopped
        began, futures = self.now, [self._pool.submit(task) for task in tasks]
        while wait(futures, 0.01).not_done:
            self.stop[0] = self.run.stopped
            self._report(None)
        self._report(None)
        self._nominal_now += nominal_seconds
        return [future.result() for future in futures], max(self.now - began, 1e-6)

    def close(self) -> None:
        self.stop[0] = 1
        self._pool.shutdown(cancel_futures=True)

    def _report(self, order: Ints | None) -> None:
        self.run.report(self.now / self.limit if self.limit else 1, order)
