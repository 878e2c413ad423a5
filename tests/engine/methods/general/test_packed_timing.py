"""The search's partial timing and its short cuts against the rules in full, after any moves."""

import numpy as np
import pytest

from fsiw_engine.kernels.general.shop import STARTED
from fsiw_engine.methods.search.general.packing import coarseness, packed
from fsiw_engine.methods.search.general.walker import Walker
from fsiw_engine.timing.general.layout import own_copy
from fsiw_engine.timing.general.line import GeneralLine
from fsiw_engine.timing.general.queues import settle
from tests.support.plants import mixed_plant, mixed_shop
from tests.support.tied_shops import tied_shop

NO_STOP = np.zeros(1, np.int64)


def with_a_past(shop, random):
    """Some jobs cost more once they leave their machines or times."""
    shop = own_copy(shop)._replace(has_move_costs=True)
    shop.jobs["move_cost"] = random.integers(3, size=len(shop.jobs)) * 7
    shop.facts["usual_machine"] = shop.steps["machine"]
    shop.facts["usual_from"], shop.facts["usual_until"] = shop.held["start"] - 20, shop.held["start"] + 20
    return shop


def without_short_cuts(shop):
    shop = own_copy(shop)
    shop.steps["special"] = shop.stations["special"] = True
    return shop._replace(unusual=np.arange(1, len(shop.steps), dtype=np.uint32))


def walks(plan, seed):
    """Hot walks, which take nearly every move. Yields the shop and the walker."""
    line, random = GeneralLine(plan), np.random.default_rng(seed)
    shop = with_a_past(line.open_shop, random) if seed % 3 == 0 else line.open_shop
    if not shop.facts["shortest"].any() or coarseness(shop) > 1 or line.timetable.rank.broken:
        return
    if not shop.in_line and (shop.stations["buffer"] > 1).any():
        return  # the search may order a buffer's places against the routes, which the fixed rule then mends
    walker = Walker(packed(shop), seed)
    walker.shop.walk["temperature"], walker.shop.walk["patience"] = 1e9, np.inf
    walker.take(line.queues)
    for turn in range(8 * walker.is_timed):
        by_order = turn % 4 == 3 and len(walker.shop.slots) > 1
        if by_order:
            before = walker.present
            walker.take(before, by_order=True)
            walker.walk(3000, NO_STOP, walker.odds)
            walker.take(walker.present, by_order=True)
            if not walker.is_timed:
                walker.take(before)
        else:
            walker.take(walker.present)
            walker.walk(4000, NO_STOP, walker.odds)
        yield shop, walker


def assert_same_times(shop, walker):
    after_the_moves = walker.score
    assert walker.take(walker.present) == after_the_moves
    queues, quick, full = walker.present, own_copy(shop), without_short_cuts(shop)
    assert settle(quick, queues) == settle(full, queues)
    is_outside = shop.stations["outside"][shop.steps["station"]] > 0  # where no step waits for another
    assert (is_outside | (full.steps["ahead"] == walker.shop.steps["ahead"])).all()
    for name in ("start", "end"):
        assert (walker.shop.soonest[name] == full.soonest[name]).all()
        assert (quick.held[name] == full.held[name]).all()
    full.facts["earliest"] = np.maximum(full.facts["earliest"], walker.shop.held["bound"])
    if not (shop.holds and len(shop.needs)):  # then held steps leave the others their people, whatever their turns
        assert settle(full._replace(holds=False, looks=0), queues) == tuple(walker.score[1:])
    if not shop.overtaking:
        planned = shop.steps[queues.steps[shop.facts["firmness"][queues.steps] != STARTED]]
        assert (np.diff(planned["station"] * len(shop.jobs) + np.argsort(queues.order)[planned["job"]]) > 0).all()


@pytest.mark.parametrize(("made", "first"), [(mixed_plant, 0), (mixed_plant, 100), (mixed_plant, 200), (mixed_shop, 0)])
def test_the_times_and_the_rank_are_those_of_the_full_timing(made, first):
    compared = 0
    for seed in range(first, first + 100):
        for shop, walker in walks(made(seed, jobs=10, stations=5), seed):
            assert_same_times(shop, walker)
            compared += 1
    assert compared > 300


def test_so_they_are_with_crews_parts_tanks_lots_and_loads():
    compared = 0
    for seed in range(30):
        for shop, walker in walks(tied_shop(seed), seed):
            assert_same_times(shop, walker)
            compared += 1
    assert compared > 100
