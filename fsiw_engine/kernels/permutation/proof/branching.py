"""Depth-first branch and bound over the sequences that begin with a given prefix."""

from typing import NamedTuple

import numpy as np

from fsiw_engine.jit.internals import typeof
from fsiw_engine.jit.lanes import at, is_raised, put
from fsiw_engine.jit.registry import INT, VECTOR, inlined, inner, kernel
from fsiw_engine.kernels.arrays import FREE, Ints
from fsiw_engine.kernels.lane_arrays import LaneArray, LaneType
from fsiw_engine.kernels.permutation.cost_terms import closing_terms
from fsiw_engine.kernels.permutation.heads import Heads, append_job, as_cells, weighted_sum
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.kernels.permutation.signatures import INSTANCE
from fsiw_engine.kernels.permutation.timing import last_step, time_sequence

LATENESS, COST = range(2)  # the parts of a rank


class Tree(NamedTuple):
    heads: Heads
    halved: Ints  # rows of (cell, mass): the closing terms with half the last job's waiting left to `least`
    least: LaneArray  # [set, job in it], from remainder.py; no rows if there are too many jobs
    after: Ints  # [job]: an identical job that may as well come first, or FREE
    is_pinned: Ints  # [job]
    by_lateness: bool

    @classmethod
    def of(cls, instance: Instance, least: LaneArray) -> "Tree":
        heads, is_pinned = Heads.of(instance, least.dtype.type), np.isin(np.arange(instance.jobs), instance.pinned)
        halved = as_cells(closing_terms(instance, instance.wait_cost // 2) if heads.shift else [], heads.stride)
        after = np.full(instance.jobs, FREE, np.int64)
        latest: dict[bytes, int] = {}
        rows = np.column_stack([instance.times, instance.family, instance.release, instance.due])
        for job in np.flatnonzero(~is_pinned).tolist():
            after[job], latest[rows[job].tobytes()] = latest.get(rows[job].tobytes(), FREE), job
        return cls(
            heads, halved, least, after, is_pinned.astype(np.int64), instance.due_first and instance.has_due_dates
        )


def _tree_type(dtype: LaneType) -> object:
    return typeof(Tree.of(Instance.bare([[1]])._replace(wait_cost=2), np.zeros((1, 1), dtype)))


@inlined
def _run_job(instance: Instance, ends: Ints, families: Ints, depth: int, job: int, with_setups: bool) -> int:
    """Asap ends of `job` behind row `depth`, into the next row. Returns its lateness, if that counts."""
    time, m = instance.release[job], ends.shape[1]
    for k in range(m):
        free, work = at(ends, depth * m + k), at(instance.times, job * m + k)
        if with_setups and work:
            free += instance.setup[k, families[depth, k], instance.family[job]]
        time = max(time, free) + work
        put(ends, (depth + 1) * m + k, time)
    late = ends[depth + 1, last_step(instance.times, job)] - instance.due[job]
    return max(late, 0) if instance.due_first else 0


@inner
def _least_lateness(instance: Instance, ends: Ints, families: Ints, depth: int, placed: Ints) -> int:
    """No job ends sooner than if it came next and needed no changeover."""
    total = 0
    for job in range(len(placed)):
        if not placed[job]:
            total += _run_job(instance, ends, families, depth, job, False)
    return total


@kernel(*((INSTANCE, _tree_type(dtype), VECTOR, VECTOR, VECTOR, INT, VECTOR) for dtype in (np.int32, np.int64)))
def branch(instance: Instance, tree: Tree, prefix: Ints, best: Ints, record: Ints, budget: int, stop: Ints) -> int:
    """Improve `best` and its rank `record` (lateness, cost). Returns the nodes tried, or -1 if it did not finish."""
    (n, m), heads, size, half_wait = instance.times.shape, tree.heads, len(tree.heads.empty), instance.wait_cost // 2
    tables, families = np.empty((n + 1, size), heads.empty.dtype), np.empty((n + 1, m), np.int64)
    ends = np.empty((n + 2, m), np.int64)
    leaf_ends, leaf_setups = np.empty((n, m), np.int64), np.empty((n, m), np.int64)
    order, placed, total = np.empty(n + 1, np.int64), np.zeros(n, np.int64), np.zeros(n, np.int64)
    cost, lateness = np.zeros(n + 1, np.int64), np.zeros(n + 1, np.int64)
    for cell in range(tables.size):
        put(tables, cell, at(heads.empty, cell % size))
    for k in range(m):
        ends[0, k], families[0, k] = instance.ready[k], instance.set_up_for[k]
        cost[0] -= instance.idle_cost[k] * instance.ready[k]
        for job in range(n):
            total[job] += instance.times[job, k]
    setups, bounded = instance.setup.shape[1] > 1, len(tree.least) > 0
    depth, nodes, left, order[0] = 0, 0, (1 << n) - 1 if bounded else 0, -1
    while depth >= 0:
        forced = prefix[depth] if depth < len(prefix) else instance.pinned[depth]
        job = max(order[depth] + 1, forced)
        while job < n and (at(placed, job) or (forced == FREE and at(tree.is_pinned, job))):
            job += 1
        order[depth] = job
        if job == n or (forced != FREE and job > forced):
            depth -= 1
            if depth >= 0:
                placed[order[depth]], left = 0, left | bounded << order[depth] % 64
            continue
        if tree.after[job] != FREE and not placed[tree.after[job]]:
            continue
        nodes += 1
        if nodes > budget or is_raised(stop):
            return -1
        table, late = (depth + 1) * size, 0
        so_far = cost[depth] + append_job(instance, heads, tables, families, depth, depth + 1, job)
        if tree.by_lateness or not heads.shift:
            late = lateness[depth] + _run_job(instance, ends, families, depth, job, setups)
        if heads.shift:
            bound = so_far + weighted_sum(tree.halved if bounded else heads.closing, tables, table)
            bound += half_wait * total[job] * bounded
        else:  # the table knows no release dates, so put the true ends in its place
            waited = ends[depth + 1, m - 1] - ends[depth + 1, 0] - total[job] + instance.times[job, 0]
            so_far -= weighted_sum(heads.sliding, tables, table)
            for k in range(m):
                put(tables, table + k * heads.stride, ends[depth + 1, k])
            so_far += weighted_sum(heads.sliding, tables, table)
            bound = so_far + weighted_sum(heads.closing, tables, table) - half_wait * waited * bounded
        if bounded:
            bound += at(tree.least, left * n + job)
        lateness[depth + 1], placed[job] = late, 1
        if tree.by_lateness and (late, bound) < (record[LATENESS], record[COST]):
            late += _least_lateness(instance, ends, families, depth + 1, placed)
        if (late, bound) < (record[LATENESS], record[COST]):
            if depth + 1 < n:
                cost[depth + 1], order[depth + 1], left, depth = so_far, -1, left & ~(1 << job % 64), depth + 1
                continue
            rank = time_sequence(instance, order[:n], leaf_ends, leaf_setups)
            if rank < (record[LATENESS], record[COST]):
                record[LATENESS], record[COST] = rank
                for h in range(n):
                    best[h] = order[h]
        placed[job] = 0
    return nodes
