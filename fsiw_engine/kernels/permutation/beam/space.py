"""The memory of one beam search. A node is a prefix; its children are tried with one job in each lane."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.jit.internals import typeof
from fsiw_engine.jit.lanes import BYTES
from fsiw_engine.kernels.arrays import FREE, Ints
from fsiw_engine.kernels.lane_arrays import LaneArray, aligned_zeros
from fsiw_engine.kernels.permutation.heads import Heads
from fsiw_engine.kernels.permutation.insertion.partial_sequence import padded
from fsiw_engine.kernels.permutation.instance import Instance

# A child is one sortable integer: its value, then its parent's number, then its job's column.
COLUMN_BITS, NODE_BITS = 14, 18
COLUMN_MASK, NODE_MASK = (1 << COLUMN_BITS) - 1, (1 << NODE_BITS) - 1
VALUE_SHIFT = COLUMN_BITS + NODE_BITS
FAR = 1 << 30
WIDEST = 100_000
_SALT = np.random.default_rng(0).integers(1, 1 << 62, 1 << COLUMN_BITS)

# The fields of a node: cost so far less prices, value, hash of its jobs, its last job, and where it came from.
COST, VALUE, JOB_SET, LAST_JOB, ORIGIN, FIELDS = 0, 1, 2, 3, 4, 5


class Beam(NamedTuple):
    """Of identical jobs only one has a column, and the nodes count how often they have placed it."""

    pinned: Ints  # [level]: a column, or FREE
    follower: Ints  # [job], and one more for the start: the column that must come next, or FREE
    weights: Ints  # [level, machine]: of idle time in the estimates; no columns if all are 1
    groups: Ints  # rows of (entry of the head table, first machine, end machine)
    price: Ints  # [job]: taken off its cost
    salt: Ints  # [job]: random
    copies: Ints  # [counter]
    counter: Ints  # [job]: its counter if it has copies, else -1
    free_columns: int  # those of pinned jobs and followers come after these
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
        cls,
        instance: Instance,
        heads: Heads,
        jobs: Ints,
        price: Ints,
        weights: Ints,
        width: int,
        next_job: Ints | None = None,
    ) -> "Beam":
        """For the sequence's last `len(jobs)` positions. Identical jobs appear in `jobs` under one number.

        `next_job` gives for each job the one that must follow it, or FREE.
        """
        (n, m), dtype, families = instance.times.shape, heads.empty.dtype, instance.setup.shape[1]
        pinned = instance.pinned[n - len(jobs) :]
        next_job = np.full(n, FREE, np.int64) if next_job is None else next_job
        fixed = np.concatenate([pinned[pinned != FREE], next_job[next_job != FREE]])
        copies = np.bincount(jobs, minlength=n)
        copies[fixed] = 0
        kinds = np.flatnonzero(copies)
        copies = copies[kinds]
        columns, counter = np.concatenate([kinds, fixed]), np.full(n, -1, np.int64)
        counter[kinds[copies > 1]] = np.arange(np.count_nonzero(copies > 1))
        column_of = np.full(n + 1, FREE, np.int64)  # FREE indexes the last
        column_of[columns] = np.arange(len(columns))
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
            pinned=column_of[pinned],
            follower=column_of[np.append(next_job, FREE)],
            weights=weights,
            groups=_groups(instance, heads),
            price=price,
            salt=_SALT,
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


def held_weights(instance: Instance) -> Ints:
    plain = (instance.idle_cost == 1).all() and not instance.has_changeovers
    return np.tile(instance.idle_cost[: 0 if plain else None], (instance.jobs, 1))


def bytes_per_node(instance: Instance, heads: Heads) -> int:
    return 4 * (heads.empty.nbytes + 8 * instance.machines * instance.has_changeovers) + 7 * instance.jobs + 400


def _tried(width: int) -> int:
    """How many children get their exact value, because the estimates can be a little off."""
    return width * 9 // 5 + 8


def _groups(instance: Instance, heads: Heads) -> Ints:
    """Each machine's idle time has its own window. Neighbours share one in the estimates, which saves a factor m."""
    m = instance.machines
    if not heads.shift:
        return np.array([(0, 0, m)], np.int64)
    count, upstream = min(m, 2 + m // 40), instance.idle_cost.tolist()
    edges = [(m * group // count, m * (group + 1) // count) for group in range(count)]
    entries = [min(sum(upstream[: (a + b) // 2]) // instance.wait_cost, heads.stride - 2) for a, b in edges]
    return np.array([(entry, *edge) for entry, edge in zip(entries, edges, strict=True)], np.int64)


def _types(dtype: type[np.int16 | np.int32]) -> tuple[object, object]:
    instance, none = Instance.bare([[1]]), np.zeros(1, np.int64)
    heads = Heads.of(instance, dtype)
    return typeof(heads), typeof(Beam.of(instance, heads, none, none, instance.times, 1))


BEAM_TYPES = (_types(np.int16), _types(np.int32))
