"""Long work in short rounds, between which a search can adapt, report and stop."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeVar

from fsiw_engine.methods.search.context import SearchContext

Value = TypeVar("Value")

_ROUNDS = 60  # in all, if they are then neither too short nor too long
_SHORTEST, _LONGEST, _OVERHEAD = 0.001, 0.05, 0.0002  # seconds of one round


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
