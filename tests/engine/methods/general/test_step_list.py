"""The step list, its sweeps and the critical path against the rules in full, after any moves."""

from dataclasses import replace
from random import Random

import pytest

from fsiw_engine.kernels.general.search.chance import even_odds
from fsiw_engine.kernels.steplist.moves import KINDS
from fsiw_engine.methods.search.general.cooling import Cooling, Scales, temperatures_at
from fsiw_engine.methods.search.general.listed.graph_walker import GraphWalker, is_bare
from fsiw_engine.methods.search.general.listed.list_walker import ListWalker
from fsiw_engine.methods.search.general.listed.listing import Listing, can_be_listed
from fsiw_engine.methods.search.general.listed.sweep_walker import SweepWalker, can_be_swept
from fsiw_engine.methods.search.general.packing import coarseness, packed
from fsiw_engine.methods.search.general.walker import NO_STOP, Walker
from fsiw_engine.planning.day.morning import move_now
from fsiw_engine.planning.edits.line import with_cost_preset
from fsiw_engine.timing.general.layout import own_copy
from fsiw_engine.timing.general.line import GeneralLine
from fsiw_engine.timing.general.queues import present_queues, settle
from fsiw_engine.timing.schedule import evaluate
from tests.support.plant_check import check
from tests.support.plants import FEATURES, ROUTED, mixed_plant, mixed_shop
from tests.support.tied_shops import OLDER, moment_within, tied_shop

LIMITS = {"longest waits", "buffers"}
HOT = Cooling(cost=(1e4, 1e4), lateness=(1e4, 1e4))


def without(features, *names):
    return tuple(name for name in features if name not in LIMITS.union(names))


PLANS = {
    "lines": lambda seed: mixed_plant(seed, without(FEATURES, "unbroken"), 10, 5),
    "routes": lambda seed: mixed_shop(seed, without(ROUTED, "unbroken"), 10, 5),
    "parts": lambda seed: tied_shop(seed, ("parts",), without(OLDER, "unbroken")),
    "outside": lambda seed: tied_shop(seed, ("outside",), without(OLDER, "unbroken")),
    "loads": lambda seed: tied_shop(seed, ("loads",), without(OLDER, "unbroken")),
}


def listed(plan, seed):
    """The line, its list, a decision for that and a great heat; or nothing if the plan has no list."""
    plan = replace(plan, overtaking=True)
    if seed % 4 == 0 and len(plan.steps.job):
        schedule = evaluate(plan)
        plan = move_now(schedule, moment_within(schedule, Random(seed))).plan
    line = GeneralLine(plan)
    shop = line.open_shop
    if not shop.facts["shortest"][shop.facts["firmness"] < 2].any() or coarseness(shop) > 1:
        return
    walker = Walker(packed(shop), seed)
    walker.take(line.queues)
    if can_be_listed(walker.shop) and not line.timetable.rank.broken:
        listing = Listing(walker.shop)
        heat = temperatures_at(walker.shop, Scales.of(walker.shop), HOT, 0, 0)
        yield line, listing, listing.decision(walker.shop), heat


def walked(walker, decision, heat):
    """Yields the walker after each stretch, with where it is as its best."""
    walker.take(decision)
    walker.heat(heat)
    for _ in range(4):
        walker.walk(3000, NO_STOP, even_odds(2 * KINDS))
        reached = walker.score
        walker.forget_best()
        walker.walk(0, NO_STOP, even_odds(2 * KINDS))
        assert walker.score == reached
        yield walker


def in_full(line, queues, **changes):
    """The rank of queues that need no mending."""
    shop = own_copy(line.open_shop)._replace(looks=0, **changes)
    rank = settle(shop, queues)
    assert (present_queues(shop).machine == queues.machine)[1:].all()
    return rank


@pytest.mark.parametrize("kind", PLANS)
@pytest.mark.parametrize("timing", ["asap", "held"])
def test_an_exact_list_has_the_lateness_of_the_full_timing(kind, timing):
    compared = 0
    for seed in range(60):
        for line, listing, decision, heat in listed(PLANS[kind](seed).with_timing(timing), seed):
            for walker in walked(ListWalker(listing, listing.list, seed), decision, heat):
                assert listing.is_exact
                ours, full = walker.score, in_full(line, walker.best)
                assert ours.lateness == full[1], seed
                compared += 1
    assert compared > 100


def test_its_cost_changes_as_the_full_timings_does():
    compared, features = 0, without(ROUTED, "unbroken", "ready", "least waits")
    for seed in (seed for seed in range(120) if seed % 4):
        for line, listing, decision, heat in listed(mixed_shop(seed, features).with_timing("asap"), seed):
            walkers = walked(ListWalker(listing, listing.list, seed), decision, heat)
            assert len({walker.score.cost - in_full(line, walker.best)[2] for walker in walkers}) == 1, seed
            compared += 1
    assert compared > 50


def test_any_list_gives_plans_that_can_be_run():
    checked = 0
    for seed in range(110):
        plan = tied_shop(seed, ("crews", "parts", "outside", "transfers", "loads"), without(OLDER))
        for line, listing, decision, heat in listed(plan, seed):
            *_, walker = walked(ListWalker(listing, listing.list, seed), decision, heat)
            shop = own_copy(line.open_shop)
            settle(shop, walker.best)
            assert not check(evaluate(line.decided(present_queues(shop))))
            checked += 1
    assert checked > 30


@pytest.mark.parametrize("kind", ["lines", "routes", "parts"])
def test_sweeps_know_the_lateness_of_the_full_timing(kind):
    compared = 0
    for seed in range(60):
        for line, listing, decision, heat in listed(PLANS[kind](seed), seed):
            if can_be_swept(listing.list):
                for walker in walked(SweepWalker(listing, listing.list, seed), decision, heat):
                    assert walker.score.lateness == in_full(line, walker.best)[1], seed
                    compared += 1
    assert compared > 50


def test_the_critical_path_is_as_long_as_the_makespan():
    compared, bare = 0, ("parallel", "skips", "own times", "ready", "release", "routes", "items", "fractions")
    for seed in range(80):
        plan = with_cost_preset(tied_shop(seed, ("parts",), bare), "Finish earliest")
        for line, listing, decision, heat in listed(plan, seed):
            if is_bare(listing.list):
                for walker in walked(GraphWalker(listing, seed), decision, heat):
                    assert walker.score[1:] == in_full(line, walker.best), seed
                    compared += 1
    assert compared > 150
