"""The search's own timing against `time_queues`, after any moves."""

import numpy as np
import pytest

from fsiw_engine.kernels.general.timing import time_queues
from fsiw_engine.methods.search.general.packing import coarseness, packed
from fsiw_engine.methods.search.general.walker import Walker
from fsiw_engine.timing.general.line import GeneralLine
from fsiw_engine.timing.general.queues import room_for_steps
from tests.support.plants import mixed_plant

NO_STOP = np.zeros(1, np.int64)


def with_a_past(shop, queues, random):
    """Some jobs cost more once they leave their machines or times."""
    steps = room_for_steps(shop)
    time_queues(shop, queues, steps, False)
    starts = np.zeros_like(shop.shortest)
    starts[steps["job"], steps["station"]] = steps["start"]
    return shop._replace(
        move_cost=random.integers(3, size=len(shop.due)) * 7,
        usual_machine=queues.machine.copy(),
        usual_from=starts - 20,
        usual_until=starts + 20,
    )


def walks(plan, seed):
    """Hot walks, which take nearly every move. Yields the shop, the queues and the walker."""
    line, random = GeneralLine(plan), np.random.default_rng(seed)
    shop = with_a_past(line.open_shop, line.queues, random) if seed % 3 == 0 else line.open_shop
    if not shop.shortest.any() or coarseness(shop) > 1:
        return
    walker = Walker(packed(shop, line.queues)._replace(ends_give_way=False), seed)
    walker.shop.walk["temperature"], walker.shop.walk["patience"] = 1e9, np.inf
    walker.take(walker.present)
    for turn in range(8 * walker.is_timed):
        by_order = turn % 4 == 3 and len(walker.shop.slots) > 1
        if by_order:
            before = walker.present
            walker.take(before, by_order=True)
            walker.walk(True, 3000, NO_STOP)
            walker.take(walker.present, by_order=True)
            if not walker.is_timed:
                walker.take(before)
        else:
            walker.walk(False, 4000, NO_STOP)
        yield shop, walker.as_queues(walker.present), walker


def assert_same_rank(shop, queues, walker):
    steps, own = room_for_steps(shop), tuple(walker.score[1:])
    soonest = time_queues(shop._replace(held=False), queues, steps, False)
    assert min(own, soonest) == time_queues(shop, queues, steps, False)
    if not shop.overtaking:
        position = np.argsort(queues.order)
        for k, length in enumerate(queues.length):
            planned = [job for job in queues.jobs[k, :length] if shop.given_station[job] != k]
            assert (np.diff(position[planned]) > 0).all()


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_the_rank_is_that_of_the_full_timing(first):
    compared = 0
    for seed in range(first, first + 100):
        for shop, queues, walker in walks(mixed_plant(seed, jobs=10, stations=5), seed):
            assert_same_rank(shop, queues, walker)
            compared += 1
    assert compared > 500
