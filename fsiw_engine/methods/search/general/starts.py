"""Orders from which annealing may begin."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.general.shop import Shop
from fsiw_engine.timing.general.layout import by_station, with_urgent_parts

_GROUP_SIZES = (6, 10, 16, 25, 60, 150, 400)  # of the runs of urgent jobs within which families are batched
_GIVEN_UP = (
    1,
    0.5,
    0.3,
    0.2,
    0.1,
    0.05,
)  # shares of the jobs, those with the least priority for their work, to do last


def promising_orders(shop: Shop, jobs: Ints) -> Iterator[Ints]:
    """`jobs` as they stand, by urgency, by size, and in batches of a family."""
    due, release, stations = with_urgent_parts(shop, shop.jobs["due"]), shop.jobs["release"], shop.stations
    work, family = by_station(shop, shop.facts["shortest"]).sum(axis=1), shop.steps["family"][shop.step_of]
    by_size = jobs[np.argsort(work[jobs], kind="stable")]
    hill = np.concatenate([by_size[::2], by_size[1::2][::-1]])  # small jobs fill and empty the line soonest
    urgency = np.where(
        (shop.jobs["priority"] > 0) | (due < shop.jobs["due"]), due - work, NEVER * shop.jobs["priority"].any()
    )
    urgent = hill[np.lexsort((urgency[hill], release[hill]))]
    yield from (jobs, hill, by_size, urgent, hill[np.argsort(due[hill], kind="stable")])
    by_due = hill[np.argsort(np.maximum(urgency, release)[hill], kind="stable")]
    worth = -shop.jobs["priority"] / np.maximum(work, 1)
    for assembly, part in shop.assemblies.tolist():
        worth[part] = min(worth[part], worth[assembly])
    by_worth = by_due[np.argsort(worth[by_due], kind="stable")]
    for share in _GIVEN_UP if worth.any() else ():
        given_up = by_worth[int((1 - share) * len(jobs)) :]
        yield np.append(by_due[~np.isin(by_due, given_up)], given_up)
    machines = stations["last_machine"] + 1 - stations["first_machine"]
    burden = shop.setup.mean(axis=(1, 2)) * np.count_nonzero(family, axis=0) / machines
    worst = [k for k in np.argsort(-burden, kind="stable")[:3].tolist() if burden[k]]
    for k, other in permutations(worst, 2):  # a job that skips a station stays with those that are like it elsewhere
        like, visits = np.zeros(shop.setup.shape[1], np.int64), family[:, k] > 0
        like[family[visits, other]] = family[visits, k]
        family[~visits, k] = np.where(family[~visits, other], like[family[~visits, other]], 0)
    for size in (*(size for size in _GROUP_SIZES if size < len(jobs)), len(jobs)):
        group = np.arange(len(jobs)) // size
        turn = 1 - 2 * (group % 2)  # each group begins as the one before it has ended
        yield by_due[np.lexsort((turn * work[by_due], group))]
        for k in worst:
            families = [turn * family[by_due, station] for station in (*worst[::-1], k)]
            yield by_due[np.lexsort((*families, group))]
            yield by_due[np.lexsort((*np.negative(families), group))]
