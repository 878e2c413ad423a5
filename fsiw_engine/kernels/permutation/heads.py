"""A prefix of a sequence as a head table: for each machine, when it ends the last 1, 2, … jobs if they run alone.

That is all that the cost of what follows depends on. Row k of a table starts at k * stride; its entry d is for the
last d jobs, and entry 0 is far below zero. Under asap timing there is just one entry, for all jobs so far.
"""

from typing import NamedTuple

import numpy as np

from fsiw_engine.jit.lanes import SHORT_BYTES, at, load_short, put, short_count, splat_short, store
from fsiw_engine.jit.registry import inlined
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.lane_arrays import LaneArray, LaneType
from fsiw_engine.kernels.permutation.cost_terms import Term, closing_terms, sliding_terms
from fsiw_engine.kernels.permutation.instance import Instance


class Heads(NamedTuple):
    empty: LaneArray  # the table before the first job
    stride: int
    shift: int  # 1 if a job moves every window on by one entry, 0 under asap timing
    sliding: Ints  # rows of (cell, mass): what each job adds to the cost for good,
    closing: Ints  # and what is added if the sequence ends here
    work: Ints  # [job]: the part of those sums that is work, and no cost

    @classmethod
    def of(cls, instance: Instance, dtype: LaneType) -> "Heads":
        m, wait, n = instance.machines, instance.wait_cost, instance.jobs
        work = instance.times @ (instance.idle_cost + wait)
        held = bool(instance.held and wait)
        if held:
            sliding, closing = sliding_terms(instance), closing_terms(instance)
        else:
            sliding = [Term(0, m - 1, wait), Term(0, 0, -wait)]
            closing = [Term(0, k, mass) for k, mass in enumerate(instance.idle_cost.tolist())]
            work = work - wait * instance.times[:, 0]
        stride = whole_vectors(min(sliding[-1].jobs, n + 1), dtype) + held
        empty = np.repeat(instance.ready, stride).astype(dtype)
        if held:
            empty[::stride] = -np.iinfo(dtype).max
        return cls(empty, stride, int(held), as_cells(sliding, stride), as_cells(closing, stride), work)


def whole_vectors(entries: int, dtype: LaneType) -> int:
    lanes = SHORT_BYTES // np.dtype(dtype).itemsize
    return -(-max(1, entries) // lanes) * lanes


def as_cells(terms: list[Term], stride: int) -> Ints:
    """A window that is longer than the table is longer than the sequence, like the table's last."""
    cells = [(term.machine * stride + min(term.jobs, stride - 1), term.mass) for term in terms]
    return np.array(cells, np.int64).reshape(-1, 2)


@inlined
def append_job(
    instance: Instance, heads: Heads, tables: LaneArray, families: Ints, old: int, new: int, job: int
) -> int:
    """Write row `new` of `tables` and of the machines' `families` from row `old`. Returns the cost added for good."""
    m, kinds, stride, size = len(instance.ready), instance.setup.shape[1], heads.stride, tables.shape[1]
    family, added = at(instance.family, job), -at(heads.work, job)
    for entry in range(0, stride - heads.shift, short_count(tables)):
        end, cell = splat_short(tables, 0), entry
        for k in range(m):
            free, time = load_short(tables, old * size + cell), at(instance.times, job * m + k)
            if kinds > 1:
                state = at(families, old * m + k)
                setup = at(instance.setup, (k * kinds + state) * kinds + family) if time else 0
                free += setup
                if not entry:
                    put(families, new * m + k, family if time and family else state)
                    added += instance.changeover_cost * setup
            end = max(end, free) + time
            store(tables, new * size + cell + heads.shift, end)
            cell += stride
    return int(added + weighted_sum(heads.sliding, tables, new * size))


@inlined
def weighted_sum(terms: Ints, tables: LaneArray, table: int) -> int:
    total = 0
    for i in range(len(terms)):
        total += at(terms, 2 * i + 1) * at(tables, table + at(terms, 2 * i))
    return total
