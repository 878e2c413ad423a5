"""The memory of one beam search. A node is a prefix; its children are tried with one job in each lane."""

from typing import NamedTuple

import numpy as np
from numba import typeof
from numpy.typing import NDArray

from fsiw_engine.instance import FREE, Instance, Ints
from fsiw_engine.kernels.heads import Heads
from fsiw_engine.kernels.lanes import BYTES
from fsiw_engine.kernels.lineup import LaneArray, aligned_zeros, padded
from fsiw_engine.windows import closing_terms

# A child is one sortable integer: its value, then its parent's number, then its job's column.
COLUMN_BITS, NODE_BITS = 14, 18
COLUMN_MASK, NODE_MASK = (1 << COLUMN_BITS) - 1, (1 << NODE_BITS) - 1
VALUE_SHIFT = COLUMN_BITS + NODE_BITS
FAR = 1 << 30
WIDEST = 100_000

# The fields of a node: cost so far less prices, value, hash of its jobs, its last job, and where it came from.
COST, VALUE, JOB_SET, LAST_JOB, ORIGIN, FIELDS = 0, 1, 2, 3, 4, 5


class Beam(NamedTuple):
    """Of identical jobs only one has a column, and the nodes count how often they have placed it."""

    pinned: Ints  # [level]: a column, or FREE
    weights: Ints  # [level, machine]: of idle time in the estimates; no columns if all are 1
    groups: Ints  # rows of (entry of the head table, first machine, end machine)
    price: Ints  # [job]: taken off its cost
    salt: Ints  # [job]: random
    copies: Ints  # [counter]
    counter: Ints  # [job]: its counter if it has copies, else -1
    free_columns: int  # those of pinned jobs come after these
    jobs: Ints  # [column]
    times: LaneArray  # [machine, column]
    setups: LaneArray  # [machine and family, column]
    base: LaneArray  # [column]: the part of an estimate that is the same for all nodes
    estimates: LaneArray  # scratch
    tables: LaneArray  # [slot]: a head table; the two halves serve the levels in turn
    families: Ints  # [slot, machine]
    fields: Ints  # [slot, field]
    slots: Ints  # [half, node]
    used: Ints  # [half, node, word]: a bit for each column
    placed: NDArray[np.int16]  # [half, node, counter]
    children: Ints
    seen: Ints  # hash table of (key, index in `children`)
    history: NDArray[np.uint32]  # [level, node]: parent and job
    rise: Ints  # [level]: by how much the best value rose

    @classmethod
    def of(
        cls, instance: Instance, heads: Heads, jobs: Ints, pinned: Ints, price: Ints, weights: Ints, width: int
    ) -> "Beam":
        """For the sequence's last `len(jobs)` positions. Identical jobs appear in `jobs` under one number."""
        (n, m), dtype, families = instance.times.shape, heads.empty.dtype, instance.setup.shape[1]
        fixed = pinned[pinned != FREE]
        kinds, copies = np.unique(jobs[pinned == FREE], return_counts=True)
        columns, counter = np.concatenate([kinds, fixed]), np.full(n, -1, np.int64)
        counter[kinds[copies > 1]] = np.arange(np.count_nonzero(copies > 1))
        pitch, count, tried, rows = padded(len(columns)), len(columns), _tried(width), instance.times[columns]
        times, base = aligned_zeros((m, pitch), dtype.type), aligned_zeros((pitch,), dtype.type)
        setups = aligned_zeros((m * families if families > 1 else 0, pitch), dtype.type)
        times[:, :count] = rows.T
        for k in range(len(setups) // families):
            setups[k * families : (k + 1) * families, :count] = instance.setup[k][:, instance.family[columns]] * (
                rows[:, k] > 0
            )
        limit = np.iinfo(dtype).max * 7 // 8
        base[:count] = np.clip(-instance.wait_cost * rows.sum(axis=1) - price[columns], -limit, limit)
        tables = np.empty((2 * tried, len(heads.empty)), dtype)
        tables[0], tables[1:, :: heads.stride] = heads.empty, heads.empty[:: heads.stride]
        return cls(
            pinned=np.where(pinned == FREE, FREE, len(kinds) - 1 + np.cumsum(pinned != FREE)),
            weights=weights,
            groups=_groups(instance, heads),
            price=price,
            salt=np.random.default_rng(0).integers(1, 1 << 62, n),
            copies=copies[copies > 1].astype(np.int64),
            counter=counter,
            free_columns=len(kinds),
            jobs=columns,
            times=times,
            setups=setups,
            base=base,
            estimates=aligned_zeros((2 * BYTES,), dtype.type),
            tables=tables,
            families=np.tile(instance.set_up_for, (2 * tried if families > 1 else 1, 1)),
            fields=np.zeros((2 * tried, FIELDS), np.int64),
            slots=np.zeros((2, width), np.int64),
            used=np.zeros((2, width, count * dtype.itemsize // (2 * BYTES) + 1), np.int64),
            placed=np.zeros((2, width, np.count_nonzero(copies > 1)), np.int16),
            children=np.zeros(2 * tried + pitch, np.int64),
            seen=np.zeros((1 << (2 * tried).bit_length(), 2), np.int64),
            history=np.empty((len(jobs), width), np.uint32),
            rise=np.zeros(len(jobs), np.int64),
        )


def bytes_per_node(instance: Instance, heads: Heads) -> int:
    return 4 * (heads.empty.nbytes + 8 * instance.machines * instance.has_changeovers) + 7 * instance.jobs + 400


def _tried(width: int) -> int:
    """How many children get their exact value, because the estimates can be a little off."""
    return int(width * TUNE["over"]) + 8


TUNE = {"over": 1.8, "groups": 2}


def _groups(instance: Instance, heads: Heads) -> Ints:
    """Each machine's idle time has its own window. Neighbours share one in the estimates, which saves a factor m."""
    m = instance.machines
    if not heads.shift:
        return np.array([(0, 0, m)], np.int64)
    entry = np.zeros(m, np.int64)
    for term in closing_terms(instance):
        entry[term.machine :] = min(term.jobs - 1, instance.jobs)
    edges = np.linspace(0, m, min(m, TUNE["groups"] + m // 40) + 1).round().astype(np.int64)
    return np.stack([entry[(edges[:-1] + edges[1:]) // 2], edges[:-1], edges[1:]], axis=1)


def _types(dtype: type[np.int16 | np.int32]) -> tuple[object, object]:
    instance, none = Instance.bare([[1]]), np.zeros(1, np.int64)
    heads = Heads.of(instance, dtype)
    return typeof(heads), typeof(Beam.of(instance, heads, none, instance.pinned, none, instance.times, 1))


BEAM_TYPES = (_types(np.int16), _types(np.int32))
