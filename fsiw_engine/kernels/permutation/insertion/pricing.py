"""The insertion kernels as Python calls them: the cost of one block in every slot."""

from fsiw_engine.jit.registry import INT, VECTOR, kernel
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.permutation.insertion.dated_slots import dated_slot_costs
from fsiw_engine.kernels.permutation.insertion.held_slots import TABLES_32, HeldTables, held_slot_costs
from fsiw_engine.kernels.permutation.insertion.partial_sequence import (
    LENGTH,
    SEQUENCE_16,
    SEQUENCE_32,
    SEQUENCE_64,
    PartialSequence,
    drop,
    lay_changeovers,
)
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.kernels.permutation.signatures import INSTANCE


@kernel(*((INSTANCE, sequence, VECTOR, INT) for sequence in (SEQUENCE_16, SEQUENCE_32, SEQUENCE_64)))
def place(instance: Instance, sequence: PartialSequence, block: Ints, slot: int) -> None:
    drop(instance, sequence, block, slot)


@kernel(*((INSTANCE, sequence, VECTOR) for sequence in (SEQUENCE_32, SEQUENCE_64)))
def price_asap(instance: Instance, sequence: PartialSequence, block: Ints) -> None:
    """Lateness and asap cost, on any line."""
    size = sequence.size[LENGTH]
    lay_changeovers(instance, sequence, block, 0, size)
    dated_slot_costs(instance, sequence, block, 0, size, size, 0)


@kernel((INSTANCE, SEQUENCE_32, TABLES_32, VECTOR, INT, INT))
def price_held(
    instance: Instance, sequence: PartialSequence, tables: HeldTables, block: Ints, low: int, high: int
) -> None:
    if instance.setup.shape[1] > 1:
        lay_changeovers(instance, sequence, block, 0, sequence.size[LENGTH])
    held_slot_costs(instance, sequence, tables, block, low, high)
