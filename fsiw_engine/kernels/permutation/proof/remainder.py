"""A lower bound on what any set of remaining jobs adds to a prefix, for all sets at once.

Cut the rest of the sequence into segments that share their end jobs. Let each segment be timed on its own, paying
for its idle time and its waiting, and for half the waiting of a shared job. That can only cost less, and the
cheapest chain of segments through a set follows from dynamic programming. Costs must be even, to be halved.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.jit.internals import typeof
from fsiw_engine.jit.lanes import at, is_raised, load_short, lowest_bit, put, short_count, store
from fsiw_engine.jit.registry import INT, VECTOR, kernel
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.lane_arrays import LaneArray, LaneType
from fsiw_engine.kernels.permutation.cost_terms import Term, longest_window, matched
from fsiw_engine.kernels.permutation.heads import Heads, append_job, as_cells, weighted_sum, whole_vectors
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.kernels.permutation.signatures import INSTANCE


class Segments(NamedTuple):
    """What it takes to price segments. Their head tables have one more entry for each machine: the longest path from
    the end of the first job's operation on it, raised by a constant so that paths from elsewhere don't count.
    """

    heads: Heads
    first: LaneArray  # [job]: its table as a segment's first job
    opening: Ints  # [job]: the constants of a segment that begins with it
    sliding: Ints  # [depth]: rows of (cell, mass) for that job's waiting,
    ending: Ints  # for the end of the whole sequence,
    sharing: Ints  # and, at the full depth only, for a last job that is shared with the next segment


class Remainder(NamedTuple):
    steps: int  # jobs in a full segment, after its first
    inner_sets: NDArray[np.int32]  # [set of steps - 1 jobs]: its row in `links`
    links: LaneArray  # [inner set, last job, first job]: the cheapest full segment
    least: LaneArray  # [set, job in it]: the bound for the set, beginning with that job

    @classmethod
    def empty(cls, jobs: int, steps: int, dtype: LaneType) -> "Remainder":
        sets = [sum(1 << job for job in inner) for inner in combinations(range(jobs), steps - 1)]
        inner_sets = np.zeros(1 << jobs, np.int32)
        inner_sets[sets] = np.arange(len(sets))
        far = np.iinfo(dtype).max // 2
        links = np.full((len(sets), jobs, whole_vectors(jobs, dtype)), far, dtype)
        return cls(steps, inner_sets, links, np.full((1 << jobs, jobs), far, dtype))


def segments_of(instance: Instance, steps: int, dtype: LaneType) -> Segments:
    (n, m), wait, idle_cost = instance.times.shape, instance.wait_cost, instance.idle_cost.tolist()
    stride, raised = whole_vectors(m + steps + 1, dtype) + 1, longest_window(instance, steps + 1)
    done = np.cumsum(instance.times, axis=1)
    first = np.zeros((n, m, stride), dtype)
    first[:, :, 0], first[:, :, 1] = -np.iinfo(dtype).max, done
    first[:, :, 2 : 2 + m] = (raised + done[:, :, None] - done[:, None, :]) * np.tri(m, dtype=np.int64)

    def terms(depth: int, last_wait: int) -> list[Term]:
        """Those that the table at `depth` holds, for a segment that ends there: first for waiting, then for idle."""
        waits = [wait // 2, *[wait] * (depth - 1), last_wait][: depth + 1]
        sources = [(-1 - k, idle_cost[k]) for k in reversed(range(m))] + list(enumerate(waits))
        sinks = [((h, m - 1), mass) for h, mass in enumerate(waits)]
        sinks += [((depth, k), idle_cost[k]) for k in reversed(range(m))]
        pairs = matched(sources, sinks)
        return [Term(depth + 1 - source, k, mass) for source, (h, k), mass in pairs if h == depth]

    def rows(lists: list[list[Term]]) -> Ints:
        longest = max(map(len, lists))
        return np.stack([as_cells(row + [Term(0, 0, 0)] * (longest - len(row)), stride) for row in lists])

    ending = [terms(depth, wait) for depth in range(steps + 1)]
    sliding = [_first_mass(row, wait if depth else wait // 2) for depth, row in enumerate(ending)]
    heads = Heads(
        first[0].ravel(),
        stride,
        1,
        as_cells([], stride),
        as_cells([], stride),
        instance.times @ (instance.idle_cost + wait),
    )
    opening = -(wait // 2) * done[:, -1] - raised * sum(idle_cost)
    return Segments(
        heads, first.reshape(n, -1), opening, rows(sliding), rows(ending), as_cells(terms(steps, wait // 2), stride)
    )


def _first_mass(terms: list[Term], mass: int) -> list[Term]:
    return [term._replace(mass=part) for term, _, part in matched(((term, term.mass) for term in terms), [(0, mass)])]


_ONE = Instance.bare([[1]])._replace(wait_cost=2)
REMAINDER_32, REMAINDER_64 = (typeof(Remainder.empty(1, 1, dtype)) for dtype in (np.int32, np.int64))
_SEGMENTS_32, _SEGMENTS_64 = (typeof(segments_of(_ONE, 1, dtype)) for dtype in (np.int32, np.int64))


@kernel((INSTANCE, _SEGMENTS_32, REMAINDER_32, INT, VECTOR), (INSTANCE, _SEGMENTS_64, REMAINDER_64, INT, VECTOR))
def price_segments(instance: Instance, segments: Segments, remainder: Remainder, first: int, stop: Ints) -> None:
    """Every segment that begins with the job `first`: fills in `links`, and `least` for the sets of one segment."""
    (n, m), steps, size = instance.times.shape, remainder.steps, segments.first.shape[1]
    tables, families = np.empty((steps + 1, size), segments.first.dtype), np.zeros((steps + 1, m), np.int64)
    for cell in range(tables.size):
        put(tables, cell, at(segments.first, first * size + cell % size))
    for k in range(m):
        families[0, k] = instance.family[first] if instance.times[first, k] else 0
    jobs, cost = np.empty(steps + 1, np.int64), np.empty(steps + 1, np.int64)
    cost[0] = segments.opening[first] + weighted_sum(segments.sliding[0], tables, 0)
    remainder.least[1 << first, first] = 0
    depth, used, jobs[1] = 1, 1 << first, -1
    while depth and not is_raised(stop):
        jobs[depth] += 1
        job = jobs[depth]
        if job == n:
            depth -= 1
            used ^= 1 << jobs[depth] if depth else 0
        elif not used >> job & 1:
            before = cost[depth - 1] + append_job(instance, segments.heads, tables, families, depth - 1, depth, job)
            ended = before + weighted_sum(segments.ending[depth], tables, depth * size)
            remainder.least[used | 1 << job, first] = min(remainder.least[used | 1 << job, first], ended)
            if depth < steps:
                cost[depth] = before + weighted_sum(segments.sliding[depth], tables, depth * size)
                jobs[depth + 1], used, depth = -1, used | 1 << job, depth + 1
            else:
                shared = before + weighted_sum(segments.sharing, tables, depth * size)
                for k in range(m):
                    shared += instance.wait_cost // 2 * at(instance.times, job * m + k)
                row = remainder.inner_sets[used ^ 1 << first]
                remainder.links[row, job, first] = min(remainder.links[row, job, first], shared)


@kernel((REMAINDER_32, VECTOR, VECTOR), (REMAINDER_64, VECTOR, VECTOR))
def chain_segments(remainder: Remainder, sets: Ints, stop: Ints) -> None:
    """Fill in `least` for each of `sets` with one more job in front, a job to a lane. Smaller sets must be done."""
    links, least, inner = remainder.links, remainder.least, remainder.steps - 1
    _, n, pitch = links.shape
    best, members, chosen = np.empty(pitch, links.dtype), np.empty(n, np.int64), np.empty(inner + 1, np.int64)
    for jobs in sets:
        if is_raised(stop):
            return
        count = 0
        for job in range(n):
            members[count], count = 1 << job, count + (jobs >> job & 1)
        for i in range(inner):
            chosen[i] = i
        for job in range(pitch):
            put(best, job, 1 << 8 * links.itemsize - 2)
        while True:
            between = 0
            for i in range(inner):
                between |= at(members, at(chosen, i))
            rest, row = jobs ^ between, at(remainder.inner_sets, between) * n
            for lane in range(0, pitch, short_count(links)):
                cheapest, lasts = load_short(best, lane), rest
                while lasts:
                    last, lasts = lowest_bit(lasts), lasts & lasts - 1
                    cheapest = min(
                        cheapest, load_short(links, (row + last) * pitch + lane) + at(least, rest * n + last)
                    )
                store(best, lane, cheapest)
            i = inner - 1  # on to the next choice of inner jobs
            while i >= 0 and chosen[i] == count - inner + i:
                i -= 1
            if i < 0:
                break
            chosen[i] += 1
            for later in range(i + 1, inner):
                chosen[later] = chosen[later - 1] + 1
        for job in range(n):
            if not jobs >> job & 1:
                least[jobs | 1 << job, job] = best[job]
