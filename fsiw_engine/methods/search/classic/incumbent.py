"""The best sequence so far for one classic objective, and what it says about the value of time."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.classic.line import FlowLine, run_sequence
from fsiw_engine.methods.search.context import Floats, Round, SearchContext, Value, paced_rounds

_ROOM_32 = 1 << 30
_NEARLY_LATE = 2.0  # mean steps: a job with so much to spare still counts a little


class Incumbent:
    """The best sequence by a `FlowLine`'s own value.

    Args:
        context: The threads and the clock of the whole search.
        line: The line, at any scale.
        start: The first sequence.
        report: Gets every better sequence, to rank it in the plan's own terms.
    """

    def __init__(
        self, context: SearchContext[Any, Any], line: FlowLine, start: Ints, report: Callable[[Ints], None]
    ) -> None:
        self.context, self.line, self._report = context, line.fitted(_ROOM_32), report
        self.order, self.value = start, self.value_of(start)
        self.is_optimal = not self.value
        self.is_exact = line.horizon < _ROOM_32 // 2  # else the times may have been rounded

    def goes_on(self, until: float) -> bool:
        """Whether there is time before `until`, and anything to gain."""
        return not (self.is_optimal or self.context.finished) and self.context.now < until

    def value_of(self, order: Ints) -> int:
        """Any thread may call this."""
        return run_sequence(self.line, order, np.empty_like(self.line.times))

    def offer(self, order: Ints) -> int:
        """Keep `order` if it is better, and return its value."""
        value = self.value_of(order)
        if value < self.value:
            self.order, self.value, self.is_optimal = order.copy(), value, not value
            self._report(self.order)
        return value

    def rounds(
        self, until: float, unit_seconds: float, tasks: Sequence[Callable[[int, float], Value]]
    ) -> Iterator[Round[Value]]:
        """`paced_rounds`, for as long as there is anything to gain."""
        for last in paced_rounds(self.context, until, unit_seconds, tasks):
            yield last
            if self.is_optimal:
                return


def fronts_of(line: FlowLine, order: Ints) -> Ints:
    """[position, machine]: when the machine is free again."""
    fronts = np.empty_like(line.times)
    run_sequence(line, order, fronts)
    return fronts


def time_prices(line: FlowLine, order: Ints) -> Floats:
    """[position]: what a tick's delay costs from there on, which is the weight of the late jobs that it delays."""
    if line.by_makespan:
        return np.ones(line.jobs)
    overdue = fronts_of(line, order)[np.arange(line.jobs), line.last_step[order]] - line.due[order]
    lateness = 0.5 + 0.5 * np.tanh(overdue / (_NEARLY_LATE * max(float(line.times.mean()), 1)))
    return np.asarray(np.cumsum((line.weight[order] * lateness)[::-1])[::-1])
