"""The search context of a permutation line, where a decision is a sequence and a rank is (lateness, cost)."""

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.run import Run
from fsiw_engine.methods.search.context import Ranked, SearchContext
from fsiw_engine.timing.permutation.position_times import rank

RankedOrder = Ranked[Ints]
LATENESS, COST = range(2)  # the parts of a rank

_RANKING_BYTES_PER_STEP = 40


class SequenceSearch(SearchContext[Instance, Ints]):
    """A search among the sequences of `instance`, from `run.start`."""

    def __init__(self, instance: Instance, run: Run) -> None:
        super().__init__(instance, run, Ranked(rank(instance, run.start), run.start))

    def ranked(self, order: Ints) -> RankedOrder:
        """`order` with its exact rank. Any thread may call this."""
        return Ranked(self.rank if np.array_equal(order, self.best) else rank(self.problem, order), order)

    def workers_for(self, memory: int) -> int:
        """How many workers can run at once if each needs `memory` bytes, beside those for ranking a sequence."""
        return super().workers_for(memory + _RANKING_BYTES_PER_STEP * self.problem.times.size)
