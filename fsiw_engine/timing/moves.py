"""Many moves of the same jobs, ranked without making a Plan for each."""

from typing import NamedTuple, Protocol

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.timing.timetable import Rank


class Lifted(NamedTuple):
    """Jobs that are moved as a block. A cut is the number of the other open jobs that come before them."""

    jobs: Ints  # rows of the plan
    positions: Ints  # those that the move may change: neither frozen nor pinned by another job

    def orders(self, order: Ints, cuts: Ints) -> Ints:
        """[cut, position]: what becomes of the sequence `order`."""
        open_jobs = order[self.positions]
        others, count = open_jobs[~np.isin(open_jobs, self.jobs)], len(self.jobs)
        orders = np.tile(order, (len(cuts), 1))
        for row, cut in zip(orders, cuts.tolist(), strict=True):
            open_jobs[:cut], open_jobs[cut : cut + count], open_jobs[cut + count :] = (
                others[:cut],
                self.jobs,
                others[cut:],
            )
            row[self.positions] = open_jobs
        return orders


class MoveRanker(Protocol):
    """It keeps tables from one call to the next, so each thread needs its own."""

    def cuts_at_once(self, lifted: Lifted) -> int:
        """So many cuts take about as long as one."""

    def ranks(self, lifted: Lifted, cuts: Ints) -> Ints:
        """For each cut a row of three whole numbers. Rows compare as the plans' ranks do."""

    def in_units(self, row: list[int]) -> Rank:
        """The plan's rank for such a row."""
