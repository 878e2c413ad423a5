"""The insertion kernels as Python calls them: the cost of one block in every slot."""

from fsiw_engine.jit.registry import INT, VECTOR, kernel
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.permutation.insertion.dated_slots import dated_slot_costs
from fsiw_engine.kernels.permutation.insertion.held_slots import TABLES_32, HeldTables, held_slot_costs
from fsiw_engine.kernels.permutation.insertion.lineup import (
    LINEUP_16,
    LINEUP_32,
    LINEUP_64,
    Lineup,
    drop,
    lay_changeovers,
)
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.kernels.permutation.signatures import INSTANCE


@kernel(*((INSTANCE, lineup, VECTOR, INT) for lineup in (LINEUP_16, LINEUP_32, LINEUP_64)))
def place(instance: Instance, lineup: Lineup, block: Ints, slot: int) -> None:
    drop(instance, lineup, block, slot)


@kernel(*((INSTANCE, lineup, VECTOR) for lineup in (LINEUP_32, LINEUP_64)))
def price_asap(instance: Instance, lineup: Lineup, block: Ints) -> None:
    """Lateness and asap cost, on any line."""
    size = lineup.size[0]
    lay_changeovers(instance, lineup, block, 0, size)
    dated_slot_costs(instance, lineup, block, 0, size, size, 0)


@kernel((INSTANCE, LINEUP_32, TABLES_32, VECTOR, INT, INT))
def price_held(instance: Instance, lineup: Lineup, tables: HeldTables, block: Ints, low: int, high: int) -> None:
    if instance.setup.shape[1] > 1:
        lay_changeovers(instance, lineup, block, 0, lineup.size[0])
    held_slot_costs(instance, lineup, tables, block, low, high)
