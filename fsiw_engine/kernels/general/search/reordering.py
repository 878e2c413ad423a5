"""Changes to the order in which jobs enter."""

from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.general.search.chance import FAR, below, nearby
from fsiw_engine.kernels.general.search.moves import LONGEST_BLOCK, SWAP
from fsiw_engine.kernels.general.shop import Records, Shop, wide


@inlined
def _reverse(order: Records, slots: Records, first: int, last: int) -> None:
    while first < last:
        order[slots[first]], order[slots[last]] = order[slots[last]], order[slots[first]]
        first, last = first + 1, last - 1


@inner
def reorder(order: Records, slots: Records, source: int, target: int, size: int) -> None:
    """Move `size` jobs past the one at `target`, or swap the two. Both count in `slots`."""
    if size == SWAP:
        order[slots[source]], order[slots[target]] = order[slots[target]], order[slots[source]]
        return
    first, middle, stop = (source, source + size, target + 1) if target > source else (target, source, source + size)
    for low, high in ((first, middle), (middle, stop), (first, stop)):
        _reverse(order, slots, low, high - 1)


@inlined
def draw_reordering(shop: Shop) -> None:
    """Note a random change to the order in the walk. There are two slots or more."""
    walk, count = shop.walk[0], len(shop.slots)
    source = target = below(walk, count)
    while target == source:
        target = nearby(walk, source, wide(0), count, 12 if below(walk, 4) else FAR)
    kind = below(walk, 20)
    size = SWAP if kind < 7 else 1 if kind < 15 else 2 + below(walk, 4 if kind < 19 else LONGEST_BLOCK)
    walk.source, walk.target, walk.size = source, target, min(size, (target if target > source else count) - source)


@inlined
def undo_reordering(shop: Shop) -> None:
    walk = shop.walk[0]
    source, target, size = walk.source, walk.target, walk.size
    if size != SWAP:
        source, target = (target - size + 1, source) if target > source else (target, source + size - 1)
    reorder(shop.order, shop.slots, source, target, size)
