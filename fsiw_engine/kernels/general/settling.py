"""From queues that lack some steps to complete, timed ones."""

from fsiw_engine.jit.registry import MATRIX, inner, kernel, part
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.general.filling import FIRST_COME, IN_SEQUENCE, IN_THE_CLEAR, fill_queues
from fsiw_engine.kernels.general.linking import Steps
from fsiw_engine.kernels.general.shop import NONE, Queues, Shop
from fsiw_engine.kernels.general.signatures import FLAG, QUEUES, SHOP, STEPS
from fsiw_engine.kernels.general.timing import looks_ahead, time_steps


@inner
def _rules(shop: Shop, some: Queues) -> tuple[int, int, bool]:
    """The first and the last rule to try, and whether nothing is decided yet."""
    named = given = real = 0
    for k in range(len(some.length)):
        named += some.length[k]
    for job in range(len(some.order)):
        given += shop.given_station[job] != NONE
        for k in range(len(some.length)):
            real += shop.shortest[job, k] > 0
    if not shop.overtaking or named == real:
        return IN_SEQUENCE, IN_SEQUENCE, named == given
    return FIRST_COME, FIRST_COME if named == given and not shop.has_limits else IN_THE_CLEAR, named == given


@inner
def _copy(source: Queues, target: Queues) -> None:
    """Their orders and lengths are the same already."""
    for k in range(len(source.length)):
        for place in range(source.length[k]):
            job = source.jobs[k, place]
            target.jobs[k, place], target.machine[job, k] = job, source.machine[job, k]


@part
def _settle(shop: Shop, some: Queues, steps: Steps, best: Queues, tried: Queues, times: bool) -> tuple[int, int, int]:
    first, last, undecided = _rules(shop, some)
    at_once = first == last or not looks_ahead(shop, len(steps))  # else only the best is timed thoroughly
    least, chosen, timed = (0, 0, 0), first, first
    for rule in range(first, last + 1):
        whole = best if rule == first else tried
        fill_queues(shop, some, rule, whole)
        rank, timed = time_steps(shop, whole, steps, at_once), rule
        if rule == first or rank < least:
            least, chosen = rank, rule
            if rule != first:
                _copy(tried, best)
        if not least[0] and (undecided or rule == IN_SEQUENCE):
            break
    again = not at_once or (times and chosen != timed)
    return time_steps(shop, best, steps, again) if again else least


@kernel((SHOP, QUEUES, MATRIX, STEPS, QUEUES, QUEUES, FLAG, MATRIX))
def settle_orders(
    shop: Shop, some: Queues, orders: Ints, steps: Steps, best: Queues, spare: Queues, times: bool, ranks: Ints
) -> None:
    """Complete `some` under each of the `orders`, and write the ranks.

    `best` then holds the last one's queues, and `steps` its times if those are wanted.
    """
    for number in range(len(orders)):
        ordered = Queues(orders[number], some.jobs, some.length, some.machine)
        ranks[number, 0], ranks[number, 1], ranks[number, 2] = _settle(shop, ordered, steps, best, spare, times)
