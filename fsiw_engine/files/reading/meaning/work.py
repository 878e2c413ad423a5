"""The work of one step as a table gives it: a setup, and a run time for the order, for some pieces or for a batch."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from itertools import repeat
from math import ceil
from typing import Literal, NamedTuple

from fsiw_engine.files.reading.cells.grid import text_of
from fsiw_engine.files.reading.meaning.values import Values
from fsiw_engine.files.reading.words import headings, routing_words
from fsiw_engine.files.reading.words.routing_headings import says_per_piece
from fsiw_engine.model.amounts import TIME_DECIMALS
from fsiw_engine.model.values import SECONDS_IN

ZERO, ONE = Decimal(0), Decimal(1)
_TOLERATED = Decimal("0.001")  # the share by which a time for one piece may be rounded when it is converted
Basis = Literal["order", "pieces", "batch"]


class Work(NamedTuple):
    """Times are in the plan's unit, and not yet rounded.

    Args:
        run: For the whole order, for `per` pieces or for each batch begun, as `basis` says.
        batch: None where the order has to say how large its batches are.
        setup_each_batch: Else the setup is needed once.
        pieces: The step's own quantity, where it is not the order's.
    """

    run: Decimal
    setup: Decimal = ZERO
    basis: Basis = "order"
    per: Decimal = ONE
    batch: Decimal | None = None
    setup_each_batch: bool = False
    pieces: Decimal | None = None

    def time(self, quantity: Decimal | None, batch: Decimal | None = None) -> Decimal:
        """For an order of `quantity` pieces, or of one, that is made in batches of `batch`."""
        pieces = self.pieces or (ONE if quantity is None else quantity)
        size = self.batch or batch
        batches = ceil(pieces / size) if size else 1
        runs = {"order": ONE, "pieces": pieces, "batch": self.per * batches}[self.basis]
        return self.setup * (batches if self.setup_each_batch else 1) + self.run * runs / self.per


def is_plain(values: Values, run: int, setup: int | None) -> bool:
    """Can a station keep this column as it stands: a time for the order, or an exact one for a piece?"""
    role, roles, heading = values.roles[run], values.roles, values.heading(run)
    if setup is not None or role == "rate" or (heading.per_batch and "batch" in roles):
        return False
    if role == "time" or heading.exported or "quantity" not in roles:
        return True
    converted = values.options.unit and heading.unit not in (None, values.unit)
    error = _TOLERATED if converted else 0
    exact = all(abs(round(time, TIME_DECIMALS) - time) <= error * time for time in set(values.exact_times(run)) if time)
    return exact and {"base", "batch", "fixed"}.isdisjoint(roles)


def read_work(values: Values, run: int, setup: int | None) -> list[Work | None]:
    """Each row's work by the columns `run` and `setup`; None where both are empty."""
    role, heading, text = values.roles[run], values.heading(run), values.table.headings[run]
    setup_each_batch = setup is not None and values.heading(setup).per_batch
    open_basis = role == "per-piece" and not heading.per_piece and not says_per_piece(text)

    @cache
    def work(
        time: Decimal | None,
        setup: Decimal | None,
        base: Decimal | None,
        batch: Decimal | None,
        fixed: bool,
        pieces: Decimal | None,
    ) -> Work | None:
        if time is None and setup is None:
            return None
        basis: Basis = "pieces"
        per = ONE
        if role == "rate":
            time, per = (
                (Decimal(SECONDS_IN[heading.rate or "hours"]) / SECONDS_IN[values.unit or "hours"], time)
                if time
                else (ZERO, ONE)
            )
        elif heading.per_batch and (role == "time" or batch):
            basis = "batch"
        elif role == "time" or fixed:
            basis = "order"
        else:
            per = base or ONE
            basis = "batch" if open_basis and batch and (batch != 1 or values.verbatim) else "pieces"
        kept = batch or None if basis == "batch" or setup_each_batch else None
        return Work(time or ZERO, setup or ZERO, basis, per, kept, setup_each_batch, pieces)

    times = values.quantities(run) if role == "rate" else values.exact_times(run)
    setups = repeat(None) if setup is None else values.exact_times(setup)
    bases, batches = (
        values.quantities(values.roles.index(r)) if r in values.roles else repeat(None) for r in ("base", "batch")
    )
    return list(map(work, times, setups, bases, batches, _fixed(values), own_quantities(values) or repeat(None)))


def own_quantities(values: Values) -> Sequence[Decimal | None]:
    """Each step's quantity, if the column is one of those that scrap lessens from step to step. Else empty."""
    if "quantity" not in values.roles or "machine" not in values.roles:
        return ()
    column = values.roles.index("quantity")
    heading = headings.key(headings.bare_name(values.table.headings[column]))
    return values.quantities(column) if heading in routing_words.OPERATION_QUANTITIES else ()


def _fixed(values: Values) -> Sequence[bool]:
    if "fixed" not in values.roles:
        return [False] * len(values.table.body.rows)
    return [text_of(cell).lower() in routing_words.YES for cell in values.table.columns[values.roles.index("fixed")]]
