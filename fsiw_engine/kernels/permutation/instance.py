"""The integer arrays that methods and kernels see. Kernels take an Instance as it is."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fsiw_engine.kernels.arrays import FREE, NEVER, Ints


class Instance(NamedTuple):
    """Jobs to be sequenced, in whole ticks of working time. All arrays are C-contiguous int64."""

    times: Ints  # [job, machine]; 0 is a skipped step
    family: Ints  # [job]; family 0 needs no changeover and leaves the machine as it was
    setup: Ints  # [machine, from family, to family]; just family 0 on a line without changeovers
    set_up_for: Ints  # [machine]
    ready: Ints  # [machine]
    release: Ints  # [job]
    due: Ints  # [job], or NEVER
    pinned: Ints  # [position]: the job that must stand there, or FREE
    idle_cost: Ints  # [machine]
    wait_cost: int
    changeover_cost: int
    margin: int
    held: bool
    keep_finish: bool
    due_first: bool

    @classmethod
    def bare(cls, times: ArrayLike, *, held: bool = True) -> Instance:
        """The paper's problem: unit costs and nothing else."""
        table = np.array(times, np.int64, order="C")
        n, m = table.shape
        return cls(
            times=table,
            family=np.zeros(n, np.int64),
            setup=np.zeros((m, 1, 1), np.int64),
            set_up_for=np.zeros(m, np.int64),
            ready=np.zeros(m, np.int64),
            release=np.zeros(n, np.int64),
            due=np.full(n, NEVER, np.int64),
            pinned=np.full(n, FREE, np.int64),
            idle_cost=np.ones(m, np.int64),
            wait_cost=1,
            changeover_cost=0,
            margin=0,
            held=held,
            keep_finish=False,
            due_first=True,
        )

    @property
    def jobs(self) -> int:
        return len(self.times)

    @property
    def machines(self) -> int:
        return len(self.ready)

    @property
    def has_changeovers(self) -> bool:
        return len(self.setup[0]) > 1

    @property
    def has_releases(self) -> bool:
        return bool((self.release > self.ready[0]).any())

    @property
    def has_due_dates(self) -> bool:
        return bool((self.due != NEVER).any())

    @property
    def has_pins(self) -> bool:
        return bool((self.pinned != FREE).any())

    @property
    def is_plain(self) -> bool:
        """No changeovers and no dates: costs and ready times at most."""
        return not (self.has_changeovers or self.has_releases or self.has_due_dates)

    @property
    def horizon(self) -> int:
        """No operation ends later than this when all start as early as they can."""
        longest = self.times + self.setup.max(axis=1).T[self.family]
        path = sum(longest.max(axis=0, initial=0).tolist()) + sum(longest.max(axis=1, initial=0).tolist())
        return int(max(self.ready.max(), self.release.max(initial=0))) + int(path)

    def of_jobs(self, jobs: Ints) -> Instance:
        """The same line with only these jobs, renumbered from 0, and no pins."""
        return self._replace(
            times=self.times[jobs],
            family=self.family[jobs],
            release=self.release[jobs],
            due=self.due[jobs],
            pinned=np.full(len(jobs), FREE, np.int64),
        )

    def with_pins_kept(self, order: Ints) -> Ints:
        """Pinned jobs in their positions, and the others around them as they come in `order`."""
        result = self.pinned.copy()
        result[result == FREE] = order[~np.isin(order, self.pinned)]
        return result
