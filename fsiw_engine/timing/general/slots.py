"""The ranks of moves on a general line. Each is timed in full."""

from collections.abc import Callable

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.general.shop import Queues, Shop
from fsiw_engine.timing.general.queues import TickRank, lifted_out, room_for_steps, settled_under
from fsiw_engine.timing.moves import Lifted
from fsiw_engine.timing.timetable import Rank


class GeneralMoveRanker:
    """The `MoveRanker` for the present `queues` of a `shop`."""

    def __init__(self, shop: Shop, queues: Queues, in_units: Callable[[TickRank], Rank]) -> None:
        self._shop, self._queues, self._in_units, self._steps = shop, queues, in_units, room_for_steps(shop)
        self._lifted: Lifted | None = None
        self._rest = queues

    def cuts_at_once(self, lifted: Lifted) -> int:
        return 1

    def ranks(self, lifted: Lifted, cuts: Ints) -> Ints:
        if lifted is not self._lifted:
            self._lifted, self._rest = lifted, lifted_out(self._shop, self._queues, lifted.jobs)
        orders = lifted.orders(self._queues.order, cuts)
        return settled_under(self._shop, self._rest, orders, self._steps, times=False)[1]

    def in_units(self, row: list[int]) -> Rank:
        broken, lateness, cost = row
        return self._in_units((broken, lateness, cost))
