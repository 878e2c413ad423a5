"""What every method is given, and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event
from time import perf_counter
from typing import NamedTuple

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.general.shop import Queues

Decision = Ints | Queues  # a sequence, or on a general line every machine's queue

STOPPED_EARLY = "Stopped early: the jobs that were not yet placed follow the others."


@dataclass(frozen=True)
class Run:
    """One run's settings, and its line to the caller."""

    start: Ints  # the sequence as it stands, pins kept
    seed: int = 0
    threads: int = 1
    time_limit: float | None = None
    iterations: int | None = None
    cancel: Event = field(default_factory=Event)
    # Takes the share done, and a better sequence if there is one. Cheap; call it from the method's own thread.
    report: Callable[[float, Decision | None], None] = lambda share, order: None
    began: float = field(default_factory=perf_counter)

    @property
    def elapsed(self) -> float:
        return perf_counter() - self.began

    @property
    def stopped(self) -> bool:
        """Cancelled, or out of time."""
        return self.cancel.is_set() or (self.time_limit is not None and self.elapsed >= self.time_limit)


class Outcome(NamedTuple):
    order: Ints
    proven: bool = False  # no sequence ranks better, under the instance's own timing and features
    bound: int | None = None  # no sequence costs less
    notes: tuple[str, ...] = ()
    queues: Queues | None = None  # of a method that decides more than the order

    @property
    def decision(self) -> Decision:
        return self.order if self.queues is None else self.queues
