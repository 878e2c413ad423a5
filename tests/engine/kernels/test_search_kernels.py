"""The kernels of `best` and `exact`, each against a plain twin."""

from contextlib import closing
from itertools import permutations

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fsiw_engine.kernels.arrays import FREE
from fsiw_engine.kernels.permutation.beam.growing import added_costs, run_beam
from fsiw_engine.kernels.permutation.beam.space import Beam, held_weights
from fsiw_engine.kernels.permutation.heads import Heads
from fsiw_engine.kernels.permutation.insertion.annealing import BACK, LONGEST_BATCH, ON, Walk, walk_checked, walk_priced
from fsiw_engine.kernels.permutation.insertion.asap_slots import flow_room
from fsiw_engine.kernels.permutation.insertion.held_slots import HeldTables, is_exact
from fsiw_engine.kernels.permutation.insertion.partial_sequence import PartialSequence
from fsiw_engine.kernels.permutation.insertion.pricing import place
from fsiw_engine.kernels.permutation.proof.remainder import Remainder, chain_segments, price_segments, segments_of
from fsiw_engine.methods.run import Run
from fsiw_engine.methods.search.permutation.proof import Proof
from fsiw_engine.methods.search.permutation.sequences import SequenceSearch
from fsiw_engine.timing.permutation.ticks import rank
from tests.support.lines import FEATURES, PLAIN, instances, keeps_pins, least_rank

GO = np.zeros(1, np.int64)
UNDATED = (*PLAIN, "changeovers")
lane_types = st.sampled_from([np.int16, np.int32])


def plain_beam(instance, order, kept, width, price):
    """Every child evaluated in full; of those with the same jobs and last two, the best."""
    nodes = [tuple(order[:kept])]
    for _ in range(kept, len(order)):
        children = [(*node, job) for node in nodes for job in order if job not in node]
        values = {child: rank(instance, np.array(child))[1] - price[list(child)].sum() for child in children}
        twins = {(frozenset(child), child[-2:]): child for child in sorted(children, key=values.get, reverse=True)}
        nodes = sorted(twins.values(), key=values.get)[:width]
    return rank(instance, np.array(nodes[0]))


@given(instances(UNDATED, jobs=12, machines=20, tops=(1, 30)), lane_types)
def test_head_tables_give_each_prefix_its_cost(instance, dtype):
    order, added = np.arange(instance.jobs), np.empty(instance.jobs, np.int64)
    added_costs(instance, Heads.of(instance, dtype), order, added)
    assert np.cumsum(added).tolist() == [rank(instance, order[: h + 1])[1] for h in order]


@given(instances(UNDATED, jobs=7, held=True, tops=(1, 3, 30)), lane_types, st.integers(0, 6))
def test_a_beam_with_room_for_all_finds_the_best_ending(instance, dtype, kept):
    assume(instance.wait_cost)
    order, kept = np.arange(instance.jobs), min(max(kept, instance.jobs - 3), instance.jobs - 1)
    heads, price = Heads.of(instance, dtype), np.arange(instance.jobs) * 7 % 11
    beam = Beam.of(instance, heads, order[kept:].copy(), price, held_weights(instance)[kept:], 6)
    expected = min(rank(instance, np.array([*order[:kept], *end])) for end in permutations(order[kept:]))
    assert run_beam(instance, heads, beam, order, GO)
    assert rank(instance, order) == expected


@given(instances(UNDATED, jobs=9, held=True, tops=(10**5,)), st.integers(1, 2))
def test_a_narrow_beam_equals_the_plain_one(instance, width):
    assume(instance.wait_cost and instance.jobs * width <= 9)  # so that no estimate decides
    order, heads = np.arange(instance.jobs), Heads.of(instance, np.int32)
    price = np.random.default_rng(width).permutation(1000)[: instance.jobs] * 101  # breaks all ties
    expected = plain_beam(instance, order.tolist(), 0, width, price)
    run_beam(instance, heads, Beam.of(instance, heads, order.copy(), price, held_weights(instance), width), order, GO)
    assert rank(instance, order) == expected


@given(instances((*UNDATED, "pins"), jobs=150, held=True, tops=(3, 30)), lane_types, st.integers(1, 40))
def test_a_beam_places_each_job_once_and_keeps_pins(instance, dtype, width):
    assume(instance.wait_cost)
    order, heads = instance.with_pins_kept(np.arange(instance.jobs)), Heads.of(instance, dtype)
    run_beam(
        instance, heads, Beam.of(instance, heads, order.copy(), 0 * order, held_weights(instance), width), order, GO
    )
    assert keeps_pins(instance, order.tolist())


def greedy_walk(instance, dtype, moves):
    n = instance.jobs
    sequence, shape = (
        PartialSequence.empty(instance, dtype),
        instance if instance.held else instance._replace(wait_cost=10**3),
    )
    place(instance, sequence, instance.with_pins_kept(np.arange(n)), 0)
    dated = instance.has_due_dates or not (instance.held or instance.is_plain)
    late_behind, room = np.zeros(n + 1, np.int64), flow_room(instance, dtype, 3)
    walk = Walk(moves.copy(), np.zeros(n + 9), 1e-9, 1e7, 1.0, 1.0, dated, n, late_behind, room)
    return sequence, HeldTables.empty(shape, dtype, n), walk, sequence.order.copy()


def some_moves(instance):
    n, random = instance.jobs, np.random.default_rng(instance.jobs)
    counts = random.integers(1, min(3, n) + 1, 6)
    positions = random.integers(0, n - counts + 1)
    lows, highs = np.maximum(positions - 20, 0), np.minimum(positions + 20, n - counts)
    sides = random.integers(0, 4, 6) * instance.has_changeovers
    return np.stack([positions, counts, lows, highs, 0 * counts + 1, sides], axis=1)


def plain_fitted(families, position, count, low, high, sides):
    batch = np.cumsum(np.diff(families, prepend=-1) != 0)
    first, end = position, position + count
    if sides & BACK:
        first = max(np.flatnonzero(batch == batch[first])[0], end - LONGEST_BATCH)
    if sides & ON:
        end = min(np.flatnonzero(batch == batch[end - 1])[-1] + 1, first + LONGEST_BATCH)
    slots, width = range(len(families) - (end - first) + 1), high - low + 1
    return first, end - first, slots[: max(0, low + first - position) + width][-width:]


def plain_greedy_walk(instance, moves):
    order = np.arange(instance.jobs)
    for *move, _, sides in moves:
        position, count, slots = plain_fitted(instance.family[order], *move, sides)
        block, others = order[position : position + count], np.delete(order, range(position, position + count))
        order = min((np.insert(others, slot, block) for slot in slots), key=lambda o: rank(instance, o))
    return order


@settings(max_examples=200)
@given(instances(UNDATED, jobs=70, tops=(1, 3, 30)), lane_types)
def test_a_cold_walk_takes_each_block_to_its_best_slot(instance, dtype):
    instance = instance._replace(held=instance.held and instance.wait_cost > 0)
    assume(not instance.held or is_exact(instance))
    moves = some_moves(instance)
    sequence, tables, walk, best = greedy_walk(instance, dtype, moves)
    assert walk_priced(instance, sequence, tables, walk, best, GO) == 0
    assert sequence.order.tolist() == plain_greedy_walk(instance, moves).tolist()
    assert rank(instance, best) == rank(instance, sequence.order)


@given(instances(FEATURES, jobs=50, held=False, tops=(3, 30)))
def test_a_cold_checked_walk_does_the_same_with_dates(instance):
    moves = some_moves(instance)
    sequence, tables, walk, best = greedy_walk(instance, np.int32, moves)
    assert walk_checked(instance, instance, sequence, tables, walk, best, GO) == 0
    assert sequence.order.tolist() == plain_greedy_walk(instance, moves).tolist()


@given(instances(UNDATED, jobs=6, held=True), st.integers(1, 3))
def test_the_remainder_bound_is_never_too_high(instance, steps):
    assume(instance.wait_cost and steps < instance.jobs)
    n = instance.jobs
    line = instance._replace(idle_cost=2 * instance.idle_cost, wait_cost=2 * instance.wait_cost, changeover_cost=0)
    remainder = Remainder.empty(n, steps, np.int64)
    for job in range(n):
        price_segments(line, segments_of(line, steps, np.int64), remainder, job, GO)
    chain_segments(remainder, np.array([jobs for jobs in range(2**n - 1) if jobs.bit_count() > steps], np.int64), GO)
    fresh = line._replace(ready=0 * line.ready, set_up_for=0 * line.set_up_for)
    for first in range(n):
        others = [job for job in range(n) if job != first]
        front_idle = rank(fresh, np.array([first]))[1]
        least = min(rank(fresh, np.array([first, *rest]))[1] for rest in permutations(others)) - front_idle
        assert 0 <= remainder.least[2**n - 1, first] <= least


@pytest.mark.parametrize("steps", [0, 1, 2, 3])
@settings(max_examples=60)
@given(instances((*FEATURES, "pins"), jobs=6))
def test_branch_and_bound_finds_what_trying_every_sequence_finds(steps, instance):
    assume(np.count_nonzero(instance.pinned == FREE) > 1)
    with closing(SequenceSearch(instance, Run(instance.with_pins_kept(np.arange(instance.jobs))))) as search:
        proof = Proof(search)
        if 0 < steps < instance.jobs and instance.wait_cost:
            proof._prepare(steps)
        proof._open = list(proof._roots())
        proof._explore(np.inf)
    assert (proof._open, search.rank, rank(instance, search.best)) == ([], least_rank(instance), search.rank)
    assert keeps_pins(instance, search.best.tolist())
