"""What the parts of one search share, on any kind of line: the threads, the clock and the best decision so far."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from math import inf
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.methods.run import Decision, Run

Value = TypeVar("Value")
Problem = TypeVar("Problem")
Chosen = TypeVar("Chosen", bound=Decision)
Floats = NDArray[np.float64]
Rank = tuple[int, ...]  # compared in order; lower is better, and all zeros can't be beaten

MEMORY = 450_000_000  # bytes, for the tables of all workers together
SECONDS_PER_ITERATION = 0.001  # of nominal time
_REPEATABLE_WORKERS = 4
_POLLING_SECONDS = 0.01
_ROUNDS = 60  # in all, if they are then neither too short nor too long
_SHORTEST, _LONGEST, _OVERHEAD = 0.001, 0.05, 0.0002  # seconds of one round


@dataclass(frozen=True)
class Ranked(Generic[Chosen]):
    """A decision with its rank."""

    rank: Rank
    decision: Chosen


class SearchContext(Generic[Problem, Chosen]):
    """Runs rounds of equal tasks, one for each worker, and keeps the incumbent in `best` and `rank`.

    Under a work limit the number of workers is fixed and the clock advances by each round's nominal duration, so that
    nothing depends on the threads or on the speed of the machine. Close it when the search ends.

    Args:
        problem: What is searched. It is only kept for the search's parts.
        run: The budget, the seed and the line to the caller.
        start: The first incumbent, with its rank.
    """

    def __init__(self, problem: Problem, run: Run, start: Ranked[Chosen]) -> None:
        self.problem, self.run = problem, run
        self.repeatable = run.iterations is not None
        self.workers = _REPEATABLE_WORKERS if self.repeatable else run.threads
        self.limit = inf if run.time_limit is None else run.time_limit
        if run.iterations is not None:
            self.limit = run.iterations * SECONDS_PER_ITERATION / self.workers
        self.random = np.random.default_rng(run.seed)
        self.stop = np.zeros(1, np.int64)  # the kernels watch this
        self.best, self.rank = start.decision, start.rank
        self._nominal_now = 0.0
        self._pool = ThreadPoolExecutor(run.threads, "fsiw-search")

    @property
    def now(self) -> float:
        """Seconds since the run began, on the same clock as `limit`."""
        return self._nominal_now if self.repeatable else self.run.elapsed

    @property
    def is_perfect(self) -> bool:
        """Whether nothing can rank better than the incumbent."""
        return not any(self.rank)

    @property
    def finished(self) -> bool:
        """Stopped, out of budget, or perfect."""
        return self.run.stopped or self.now >= self.limit or self.is_perfect

    def workers_for(self, memory: int) -> int:
        """How many workers can run at once if each needs `memory` bytes."""
        return max(1, min(self.workers, MEMORY // max(memory, 1)))

    def offer(self, found: Ranked[Chosen]) -> None:
        """Keep and report a copy of `found` if it beats the incumbent. Call it from the search's own thread."""
        if found.rank < self.rank:
            self.best, self.rank = deepcopy(found.decision), found.rank
            self._report(self.best)

    def work(self, tasks: Sequence[Callable[[], Value]], nominal_seconds: float) -> tuple[list[Value], float]:
        """Run `tasks` on the threads. Returns their results, and how long the round took by the search's clock.

        `nominal_seconds` is what one task is expected to take. It must not depend on any measured time.
        """
        self.stop[0] = self.run.stopped
        began, futures = self.now, [self._pool.submit(task) for task in tasks]
        while wait(futures, _POLLING_SECONDS).not_done:
            self.stop[0] = self.run.stopped
            self._report(None)
        self._report(None)
        self._nominal_now += nominal_seconds
        return [future.result() for future in futures], max(self.now - began, 1e-6)

    def close(self) -> None:
        """Stop the kernels and end the threads."""
        self.stop[0] = 1
        self._pool.shutdown(cancel_futures=True)

    def _report(self, decision: Decision | None) -> None:
        self.run.report(self.now / self.limit if self.limit else 1, decision)


@dataclass(frozen=True)
class Round(Generic[Value]):
    """What the workers returned after so many `units` of work each, begun when the share `done` had passed."""

    results: Sequence[Value]
    units: int
    done: float


def paced_rounds(
    context: SearchContext[Any, Any], until: float, unit_seconds: float, tasks: Sequence[Callable[[int, float], Value]]
) -> Iterator[Round[Value]]:
    """Call each task again and again with a number of units of work and the share of the time that has passed.

    `unit_seconds` is a unit's nominal time.
    """
    began, pace = context.now, 1.0
    while not context.finished and (now := context.now) < until:
        done = (now - began) / (until - began)
        seconds = min(_LONGEST, max((until - began) / _ROUNDS, _SHORTEST), until - now)
        units = int(seconds / (pace * unit_seconds)) + 1
        nominal = units * unit_seconds + _OVERHEAD
        results, taken = context.work([partial(task, units, done) for task in tasks], nominal)
        pace = taken / nominal
        yield Round(results, units, done)
