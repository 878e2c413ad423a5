"""What every beam search here needs: the best children of a level, without duplicates, and the way back.

A child is a key that holds its score, its parent and its job, so that sorting keys sorts children.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.jit.lanes import at, put
from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.selection import select_smallest

LANES = 16  # jobs in a vector of 32-bit lanes, and in a word of `unplaced`
CHILD_BITS = 29  # a parent and a job together
_LARGEST_SCORE = float(1 << 31)


class Frontier(NamedTuple):
    """Tables by [side] hold the parents on side `level % 2` and the children on the other."""

    width: int
    job_bits: int
    keys: Ints  # the children so far
    unplaced: NDArray[np.int32]  # [side, node, word]: a bit for each job
    hashes: Ints  # [side, node]: of the placed jobs
    codes: Ints  # [job]: random, for the hashes
    seen: Ints  # a hash table of places in `keys`
    marks: Ints  # [place in `keys`]: children with equal marks are merged
    trail: NDArray[np.int32]  # [level, node]: its parent and its job

    @classmethod
    def of(cls, jobs: int, width: int) -> "Frontier":
        unplaced = np.zeros((2, width, jobs // LANES + 1), np.int32)
        np.bitwise_or.at(unplaced[0, 0], np.arange(jobs) // LANES, 1 << np.arange(jobs, dtype=np.int32) % LANES)
        return cls(
            width,
            jobs.bit_length(),
            np.empty(2 * width + jobs, np.int64),
            unplaced,
            np.zeros((2, width), np.int64),
            np.random.default_rng(0).integers(0, 1 << 62, jobs, np.int64),
            np.empty(2 << width.bit_length(), np.int64),
            np.empty(width, np.int64),
            np.empty((jobs, width), np.int32),
        )


def widest_frontier(jobs: int, bytes_per_node: int, memory: int) -> int:
    """The most nodes that keys can number and `memory` can hold, if each needs so many bytes of the caller's."""
    return min(1 << (CHILD_BITS - jobs.bit_length()), memory // (bytes_per_node + 5 * jobs + 100))


@inlined
def child_key(frontier: Frontier, score: float, parent: int, job: int) -> int:
    whole = int(min(max(score, -_LARGEST_SCORE), _LARGEST_SCORE))
    return (whole << CHILD_BITS) + (parent << frontier.job_bits) + job


@inlined
def parent_and_job(frontier: Frontier, key: int) -> tuple[int, int]:
    return (key & ((1 << CHILD_BITS) - 1)) >> frontier.job_bits, key & ((1 << frontier.job_bits) - 1)


@inlined
def thinned(frontier: Frontier, count: int, bar: int) -> tuple[int, int]:
    """Make room for another parent's children. Returns how many are left, and the key that new ones must beat."""
    if count <= 2 * frontier.width:
        return count, bar
    select_smallest(frontier.keys, count, frontier.width)
    return frontier.width, at(frontier.keys, frontier.width)


@inner
def close_level(frontier: Frontier, level: int, count: int, merging: bool) -> int:
    """Leave the children that go on at the front of `keys`, and return their number.

    With `merging`, only the best is kept of those that have the same jobs and the same last one.
    """
    keys, seen, width, words = frontier.keys, frontier.seen, frontier.width, frontier.unplaced.shape[2]
    parents, children = (level & 1) * width, (~level & 1) * width
    if count > width:
        select_smallest(keys, count, width)
    for place in range(len(seen) if merging else 0):
        put(seen, place, NEVER)
    kept = 0
    for place in range(min(count, width)):
        key = at(keys, place)
        if merging:
            parent, job = parent_and_job(frontier, key)
            mark = at(frontier.hashes, parents + parent) ^ (at(frontier.codes, job) >> 1)
            cell = mark & (len(seen) - 1)
            while at(seen, cell) != NEVER and at(frontier.marks, at(seen, cell)) != mark:
                cell = (cell + 1) & (len(seen) - 1)
            if at(seen, cell) != NEVER:
                put(keys, at(seen, cell), min(key, at(keys, at(seen, cell))))
                continue
            put(seen, cell, kept)
            put(frontier.marks, kept, mark)
        put(keys, kept, key)
        kept += 1
    for node in range(kept):
        parent, job = parent_and_job(frontier, at(keys, node))
        put(frontier.trail, level * width + node, (parent << frontier.job_bits) + job)
        put(frontier.hashes, children + node, at(frontier.hashes, parents + parent) ^ at(frontier.codes, job))
        for word in range(words):
            bits = at(frontier.unplaced, (parents + parent) * words + word)
            bits ^= (word == job // LANES) << (job % LANES)
            put(frontier.unplaced, (children + node) * words + word, bits)
    return kept
