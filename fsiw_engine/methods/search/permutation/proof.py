"""Branch and bound on the search's threads, from the search's best sequence."""

from collections.abc import Iterator
from functools import partial
from itertools import permutations
from math import comb, inf, perm

import numpy as np

from fsiw_engine.kernels.arrays import FREE, Ints
from fsiw_engine.kernels.lane_arrays import LaneArray, LaneType
from fsiw_engine.kernels.permutation.cost_terms import longest_window, window_length
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.kernels.permutation.proof.branching import Tree, branch
from fsiw_engine.kernels.permutation.proof.remainder import Remainder, chain_segments, price_segments, segments_of
from fsiw_engine.methods.search.context import MEMORY, Ranked
from fsiw_engine.methods.search.permutation.sequences import COST, LATENESS, RankedOrder, SequenceSearch

MOST_FREE_JOBS = 40
_LONGEST_SEGMENT = 6
_SECONDS_PER_CELL = 5e-10


class Proof:
    """Tries ever stronger bounds, each for about as long as the next would take to prepare."""

    def __init__(self, search: SequenceSearch) -> None:
        line = search.problem
        self._search, self._free = search, np.setdiff1d(np.arange(line.jobs), line.pinned).tolist()
        self._line = line._replace(  # doubled, so that a job's waiting can be halved
            idle_cost=2 * line.idle_cost, wait_cost=2 * line.wait_cost, changeover_cost=2 * line.changeover_cost
        )
        self._dtype = _lane_type(self._line)
        entries = min(window_length(line), line.jobs + 1) if line.held else 1
        self._node_seconds = _SECONDS_PER_CELL * (40 + line.machines * (4 + entries / 4))
        self._least: LaneArray = np.zeros((0, 0), self._dtype)
        self._steps = 0
        self._open: list[Ints] = []

    @property
    def is_possible(self) -> bool:
        line = self._line
        entries = min(window_length(line), line.jobs + 1) if line.held else 1
        tables = 8 * line.jobs * line.machines * (entries + 8) * self._search.workers
        return len(self._free) <= MOST_FREE_JOBS and tables < MEMORY

    @property
    def likely_seconds(self) -> float:
        """A rough guess, from random instances."""
        if not self.is_possible:
            return inf
        free, bounded = len(self._free), self._preparation(1) < inf
        hard = not (bounded and self._line.held) or self._line.has_releases or self._line.has_due_dates
        return float(0.002 * 6.0 ** (free - 10) if hard else 0.3 * 3.0 ** (free - 15)) / self._search.workers

    @property
    def warm_up_seconds(self) -> float:
        """A good first sequence saves more than it costs."""
        return min(0.002 + 0.1 * self.likely_seconds, 5)

    def attempt(self, until: float) -> bool:
        """Whether the search's best sequence is now proven optimal."""
        if not self.is_possible:
            return False
        search, self._open = self._search, list(self._roots())
        while self._open and not search.finished and search.now < until:
            upgrade = self._preparation(self._steps + 1)
            if upgrade >= (until - search.now) / 3:
                self._explore(until)
                continue
            if upgrade > 0.002:
                self._explore(search.now + upgrade / 2)
            if self._open:
                self._prepare(self._steps + 1)
        return not self._open

    def _roots(self) -> Iterator[Ints]:
        """Prefixes that reach over the first few free positions: the units of work."""
        free = len(self._free)
        places = np.flatnonzero(self._line.pinned == FREE)[: 1 + (free > 9) + (16 < free <= 24)]
        prefix = self._line.pinned[: places[-1] + 1].copy()
        for jobs in permutations(self._free, len(places)):
            prefix[places] = jobs
            yield prefix.copy()

    def _preparation(self, steps: int) -> float:
        """Nominal seconds to make the bound from segments of so many steps."""
        n, m = self._line.times.shape
        size = np.dtype(self._dtype).itemsize * n
        if not self._line.wait_cost or steps > min(_LONGEST_SEGMENT, n - 1) or n > 30:
            return inf
        if (size << n) + 12 * 2**n + 2 * size * n * comb(n, steps - 1) > 1.5 * MEMORY:
            return inf
        cells = perm(n, steps + 1) * m * (10 + m / 2) + 2 ** (n - steps + 1) * comb(n, steps - 1) * (40 + n * n / 4)
        return float(_SECONDS_PER_CELL * cells / self._search.workers)

    def _prepare(self, steps: int) -> None:
        search, line, n = self._search, self._line, self._line.jobs
        self._least = np.zeros((0, 0), self._dtype)  # its memory is needed
        remainder, segments = Remainder.empty(n, steps, self._dtype), segments_of(line, steps, self._dtype)
        tasks = [partial(price_segments, line, segments, remainder, job, search.stop) for job in range(n)]
        search.work(tasks, self._preparation(steps))
        sizes = np.bitwise_count(np.arange(1 << n, dtype=np.int32))
        for size in range(steps + 1, n):
            shares = np.array_split(np.flatnonzero(sizes == size), search.workers)
            search.work([partial(chain_segments, remainder, sets, search.stop) for sets in shares], 0)
        if not search.stop[0]:
            self._least, self._steps = remainder.least, steps

    def _explore(self, until: float) -> None:
        search, tree = self._search, Tree.of(self._line, self._least)
        to_the_end = until >= search.limit and not search.repeatable
        budget = 1e18 if to_the_end else (until - search.now) / self._node_seconds + 1000
        workers = search.workers if search.repeatable else 1
        queues = [iter(list(enumerate(self._open))[worker::workers]) for worker in range(workers)]
        tasks = [
            partial(self._close_roots, tree, queues[worker % workers], int(budget)) for worker in range(search.workers)
        ]
        results, _ = search.work(tasks, until - search.now)
        closed = set()
        for found, roots in results:
            search.offer(found)
            closed.update(roots)
        self._open = [root for index, root in enumerate(self._open) if index not in closed]

    def _close_roots(self, tree: Tree, roots: Iterator[tuple[int, Ints]], budget: int) -> tuple[RankedOrder, list[int]]:
        search, closed, spent = self._search, [], 0
        best, record = search.best.copy(), np.array([search.rank[LATENESS], 2 * search.rank[COST]], np.int64)
        for index, prefix in roots:
            nodes = branch(self._line, tree, prefix, best, record, budget - spent, search.stop)
            if nodes < 0:
                break
            spent += nodes
            closed.append(index)
        return Ranked((int(record[LATENESS]), int(record[COST]) // 2), best), closed


def _lane_type(line: Instance) -> LaneType:
    weight = int(line.idle_cost.sum()) + line.wait_cost + line.changeover_cost * line.machines
    largest = max(line.horizon, 2 * weight * line.jobs * longest_window(line, 2))
    return np.int32 if largest < 1 << 29 else np.int64
