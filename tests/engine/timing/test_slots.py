import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fsiw_engine import Plan, evaluate
from fsiw_engine.kernels.permutation.batch_timing import Batch, rank_orders
from fsiw_engine.kernels.permutation.insertion.dated_slots import for_lanes
from fsiw_engine.kernels.permutation.insertion.partial_sequence import PartialSequence
from fsiw_engine.kernels.permutation.insertion.pricing import place, price_asap
from fsiw_engine.planning.whatif.moves import slot_ranks
from fsiw_engine.timing.permutation.slots import insertion_costs
from fsiw_engine.timing.permutation.ticks import rank
from tests.support.lines import PLAIN, instances, naive_asap_rank, random_instance


def split(instance, count):
    order = np.random.default_rng(count).permutation(instance.jobs)
    block, others = order[:count].copy(), order[count:].copy()
    return others, block, [np.insert(others, slot, block) for slot in range(len(others) + 1)]


@settings(max_examples=150)
@given(instances(jobs=36, machines=4, held=False), st.integers(1, 4))
def test_asap_lanes_equal_a_plain_evaluation_of_each_slot(instance, count):
    others, block, trials = split(instance, count)
    narrow, dtype = for_lanes(instance)
    sequence = PartialSequence.empty(narrow, dtype)
    place(narrow, sequence, others, 0)
    price_asap(narrow, sequence, block)
    lateness, costs = zip(*(naive_asap_rank(instance, trial) for trial in trials), strict=True)
    assert sequence.lateness[: len(trials)].tolist() == list(lateness)
    assert (sequence.cost[: len(trials)] - sequence.cost[0]).tolist() == [cost - costs[0] for cost in costs]


@settings(max_examples=300)
@given(instances((*PLAIN, "changeovers"), jobs=40, held=True), st.integers(1, 9))
def test_held_lanes_equal_a_full_evaluation_of_each_slot(instance, count):
    others, block, trials = split(instance, count)
    found = insertion_costs(instance, others, block)
    assume(found is not None)
    costs = np.array([rank(instance, trial)[1] for trial in trials])
    assert (found - found[0]).tolist() == (costs - costs[0]).tolist()


@pytest.mark.parametrize("timing", ["held", "asap"])
def test_every_position_of_a_long_plan_costs_what_evaluate_says(timing):
    plan = Plan.from_times((random_instance(1, 300, 5).times / 4).tolist()).with_timing(timing)
    others = [name for name in plan.sequence if name != "17"]
    costs = [rank.cost for rank in slot_ranks(evaluate(plan), ["17"], 0)]
    assert costs == [evaluate(plan, [*others[:slot], "17", *others[slot:]]).cost for slot in range(300)]


@settings(max_examples=250)
@given(instances(jobs=36), st.integers(1, 3))
def test_a_vector_of_sequences_ranks_as_each_does_alone(instance, count):
    """Neighbouring slots first, so that most tables are kept, and then sequences that have nothing in common."""
    random = np.random.default_rng(count)
    orders = np.array([*split(instance, count)[2], *(random.permutation(instance.jobs) for _ in range(9))])
    found = np.empty((len(orders), 2), np.int64)
    rank_orders(instance, orders, Batch.of(instance), found)
    work = instance.times.sum(axis=0) @ (instance.idle_cost + instance.wait_cost)
    assert (found - [0, work]).tolist() == [list(rank(instance, order)) for order in orders]
