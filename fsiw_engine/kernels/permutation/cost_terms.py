"""The held cost as a weighted sum of windows: stretches of the sequence that run alone. See docs/methods.md."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.permutation.instance import Instance

Source = TypeVar("Source")
Sink = TypeVar("Sink")


class Term(NamedTuple):
    """`mass` times the end on `machine` when the last `jobs` jobs run alone, or from the start if there are fewer."""

    jobs: int
    machine: int
    mass: int


def matched(
    sources: Iterable[tuple[Source, int]], sinks: Iterable[tuple[Sink, int]]
) -> Iterator[tuple[Source, Sink, int]]:
    """Pour the sources' masses into the sinks, both in order: the best transport plan, as paths that cross can swap."""
    supply, left = iter(sources), 0
    for sink, need in sinks:
        while need:
            if not left:
                source, left = next(supply)
            if mass := min(need, left):
                yield source, sink, mass
            need, left = need - mass, left - mass


def sliding_terms(instance: Instance) -> list[Term]:
    """What each position adds to the cost. The instance must have a waiting cost."""
    before, rest = divmod(int(instance.idle_cost.sum()), instance.wait_cost)
    last = instance.machines - 1
    terms = [Term(before + 1, last, instance.wait_cost - rest), Term(before + 2, last, rest)]
    return [term for term in terms if term.mass]


def closing_terms(instance: Instance, last_wait_cost: int | None = None) -> list[Term]:
    """What the end of the sequence adds. The last job's waiting may be given a lower cost than the others'."""
    wait, n, idle_cost = instance.wait_cost, instance.jobs, instance.idle_cost.tolist()
    own = wait if last_wait_cost is None else last_wait_cost
    sources = [(1, own), *((jobs, wait) for jobs in range(2, n + 1)), (n + 1, sum(idle_cost))]
    if own == wait:
        return [Term(*pair) for pair in matched(sources, enumerate(idle_cost))]
    terms = [Term(*pair) for pair in matched(sources, [*enumerate(idle_cost), (instance.machines - 1, own)])]
    return terms + [term._replace(mass=-term.mass) for term in sliding_terms(instance)]


def window_length(instance: Instance) -> int:
    """The most jobs in a window. Without holding, every window reaches back to the start."""
    return sliding_terms(instance)[-1].jobs if instance.held and instance.wait_cost else instance.jobs + 1


def longest_window(instance: Instance, jobs: int) -> int:
    """No window of so many jobs ends later than this."""
    steps = instance.times + instance.setup.max(axis=1).T[instance.family]
    path = int(np.sort(steps.max(axis=1))[-jobs:].sum()) + int(steps.max(axis=0).sum())
    return int(instance.ready.max()) + path


def sinks_of(instance: Instance, term: Term) -> tuple[Ints, bool]:
    """For a sliding window that overshoots the sequence by 0, 1, … jobs: the machine on which it ends instead.

    Also whether that is exact. If a machine's idle cost covers only a part of the window's mass, the middle decides.
    """
    wait, total = instance.wait_cost, int(instance.idle_cost.sum())
    offset = total % wait if term.jobs == total // wait + 1 else 0
    low = np.arange(term.jobs - 1, dtype=np.int64) * wait + offset
    limits = np.cumsum(instance.idle_cost[::-1])
    first, middle, last = (np.searchsorted(limits, low + part, "right") for part in (0, term.mass // 2, term.mass - 1))
    return instance.machines - 1 - np.concatenate([[0], middle]).astype(np.int64), bool((first == last).all())
