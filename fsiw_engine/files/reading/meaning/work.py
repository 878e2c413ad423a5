"""The work of one step as a table gives it: a setup, and a run time for the order, for some pieces or for a batch.

Beside the run time, the columns that make it up are setup, rate, base quantity and batch size.
"""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from itertools import repeat
from math import ceil
from statistics import median
from typing import Literal, NamedTuple

from fsiw_engine.files.reading.cells.dates import fold
from fsiw_engine.files.reading.cells.grid import Doubt, Kind, listed, text_of
from fsiw_engine.files.reading.cells.numbers import number_or_none, quoted
from fsiw_engine.files.reading.meaning.column import ColumnProfile, having
from fsiw_engine.files.reading.meaning.values import Values
from fsiw_engine.files.reading.options import RUN_ROLES, TIME_ROLES, WAIT_ROLES, Role
from fsiw_engine.files.reading.words import headings, routing_words, vocabulary
from fsiw_engine.files.reading.words.routing_headings import says_per_piece, standard_value, station_in
from fsiw_engine.model.amounts import TIME_DECIMALS
from fsiw_engine.model.values import SECONDS_IN

ZERO, ONE = Decimal(0), Decimal(1)
_TOLERATED = Decimal("0.001")  # the share by which a time for one piece may be rounded when it is converted
Basis = Literal["order", "pieces", "batch"]
Columns = Sequence[ColumnProfile]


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


def find_standard_values(columns: Columns, notes: list[str]) -> None:
    """Of SAP's standard values, the first is the setup and the second the machine's time."""
    values = [c for c in having(columns, None) if standard_value(c.text) is not None and c.numeric]
    values.sort(key=lambda column: standard_value(column.text) or 0)
    roles: tuple[Role, ...] = ("setup", "time") if len(values) > 1 else ("time",)
    for place, column in enumerate(values):
        column.role = roles[place] if place < len(roles) else "extra"
    if len(values) > 1:
        setup, run = quoted(values[0].text), quoted(values[1].text)
        notes.append(Doubt(f"{setup} was taken for the setup time and {run} for the run time, as is usual in SAP."))


def find_rates(columns: Columns) -> None:
    """A rate stands for a time, unless its station has one, or it is about the whole line."""
    timed = {fold(station_in(column.text)) for column in having(columns, *TIME_ROLES)}
    long = any(column.heading.role in ("machine", "step") and column.sample for column in columns)
    for column in _spare(columns, "rate"):
        station = fold(station_in(column.text))
        if column.numeric and (long or (station not in timed and (station or not timed))):
            column.role = "rate"


def settle_steps(columns: Columns, notes: list[str], *, of_items: bool, multiplied: bool) -> None:
    """`of_items`: the table holds items' routings. `multiplied`: there are quantities, here or with the orders."""
    if any(column.heading.exported for column in columns):
        return
    long = bool(having(columns, "machine"))
    _find_setups(columns, notes, long=long)
    if multiplied:
        _find_divisors(columns, notes, per_step=long or of_items)
        _find_per_piece(columns, notes, of_items=of_items, long=long)
    for column in _spare(columns, "fixed")[:1] if long and having(columns, "per-piece") else ():
        if all(text_of(cell).lower() in routing_words.YES | {"0", "no", "false"} for cell in column.sample):
            column.role = "fixed"
    for column in _spare(columns, "after")[:1] if long and having(columns, "step") else ():
        column.role = "after"
    for role in WAIT_ROLES if long else ():
        named = [] if having(columns, role) else [c for c in _spare(columns, role) if c.numeric and c.has_work]
        if named and vocabulary.LONG_UNITS.isdisjoint(headings.words_of(named[0].text)):
            named[0].role = role
            notes.append(Doubt(f"{quoted(named[0].text)} was read as the {role.replace('-', ' ')} after each step."))


def pair_setups(labels: Sequence[str], runs: Sequence[int], setups: Sequence[int]) -> dict[int, int]:
    """The setup column of each run column that has one: by the station in their headings, or else by their order."""
    run_of = {fold(station_in(labels[k])): k for k in runs}
    named = {k: fold(station_in(labels[k])) for k in setups}
    pairs = {run_of[station]: k for k, station in named.items() if station and station in run_of}
    bare = [k for k, station in named.items() if not station]
    unpaired = [k for k in runs if k not in pairs]
    return pairs | dict(zip(unpaired, bare, strict=True)) if len(bare) == len(unpaired) else pairs


def _spare(columns: Columns, role: Role) -> list[ColumnProfile]:
    """The columns whose headings suggest `role`, and that have no other."""
    return [c for c in having(columns, "extra") if c.routing_role == role and not c.given and c.heading.role != "extra"]


def _find_setups(columns: Columns, notes: list[str], *, long: bool) -> None:
    free = [c for c in having(columns, "extra") if not c.given and c.heading.role != "extra"]
    named = [c for c in free if c.routing_role == "setup" or (long and c.is_preparation)]
    named += [c for c in _spare(columns, "fixed") if long and c.heading.unit]
    named = [column for column in named if column.kinds[Kind.NUMBER] or not column.sample]
    named = [column for column in named if "which" not in headings.words_of(column.text)]  # “Of which setup” is in it
    if long:
        named.sort(key=lambda column: (not column.has_work, "changeover" in headings.key(column.text)))
        found = [] if having(columns, "setup") else named[:1]
    else:
        runs = [column.index for column in having(columns, *RUN_ROLES)]
        paired = pair_setups([column.text for column in columns], runs, [column.index for column in named])
        found = [columns[k] for k in paired.values()]
    for column in found:
        column.role = "setup"
    if counted := [column.text for column in found if column.has_work]:
        notes.append(f"Added to the run times as setups: {listed(counted)}.")


def _find_divisors(columns: Columns, notes: list[str], *, per_step: bool) -> None:
    """A base quantity or a batch size, where the headings of the times don't rule them out."""
    times = having(columns, *TIME_ROLES)
    open_times = [c for c in times if not c.heading.per_order and not says_per_piece(c.text) and not c.given]
    unmeasured = [column for column in open_times if not column.heading.per_piece]
    each_batch = any(column.heading.per_batch for column in having(columns, "setup", *TIME_ROLES))
    for column in _spare(columns, "batch")[:1] if not having(columns, "batch") else ():
        is_base = _is_business_central(columns) and not _spare(columns, "base")
        if is_base or each_batch or (per_step and unmeasured):
            column.role = "base" if is_base else "batch"
    for column in _spare(columns, "base")[:1] if open_times and not having(columns, "base") else ():
        column.role = "base" if column.numeric or not column.sample else "extra"
    for column in having(columns, "base", "batch"):
        for time in unmeasured:
            time.role = "per-piece"
        if column.sample and not column.given and unmeasured:
            how = "in proportion" if column.role == "base" else "for each batch that is begun"
            notes.append(Doubt(f"A run time was taken to be for as many pieces as {quoted(column.text)} says, {how}."))


def _find_per_piece(columns: Columns, notes: list[str], *, of_items: bool, long: bool) -> None:
    """Run times whose headings leave open whether they are for one piece."""
    bare = [c for c in having(columns, "time") if not (c.given or c.heading.per_piece or c.heading.per_order)]
    setups = having(columns, "setup")
    if not bare or not (of_items or setups or long):
        return
    hinted = all(not vocabulary.PIECE_HINTS.isdisjoint(headings.words_of(column.text)) for column in bare)
    if all(says_per_piece(column.text) for column in bare) or _is_business_central(columns):
        per_piece, why = True, ""
    elif of_items:
        per_piece, why = True, "as a routing's usually are"
    elif not setups:
        return
    elif long and (shown := _stays_the_same(columns, bare[0])) is not None:
        per_piece, why = shown, f"since they {'do not grow' if shown else 'grow'} with the quantity"
    else:
        per_piece, why = hinted or _typical(bare) < _typical(setups), "judging by their size and their headings"
    for column in bare if per_piece else ():
        column.role = "per-piece"
    if why:
        meaning = "one piece" if per_piece else "the whole order"
        notes.append(Doubt(f"The times in {listed(c.text for c in bare)} were taken to be for {meaning}, {why}."))


def _is_business_central(columns: Columns) -> bool:
    keys = {headings.key(column.text) for column in columns}
    return "runtime" in keys and not routing_words.BUSINESS_CENTRAL.isdisjoint(keys)


def _stays_the_same(columns: Columns, run: ColumnProfile) -> bool | None:
    """Is an item's run time at a station the same for different quantities? None if the table doesn't show it."""
    items = [column for column in columns if column.routing_role == "item" and column.role != "job"]
    if not items or not having(columns, "quantity"):
        return None
    seen = defaultdict(set)
    sources = (items[0], having(columns, "machine")[0], having(columns, "quantity")[0], run)
    for item, machine, quantity, time in zip(*(column.cells for column in sources), strict=True):
        if "" not in (item, quantity, time):
            seen[item, machine].add((quantity, time))
    telling = [pairs for pairs in seen.values() if len({quantity for quantity, _ in pairs}) > 1]
    return 2 * sum(len({time for _, time in pairs}) == 1 for pairs in telling) > len(telling) if telling else None


def _typical(columns: Columns) -> Decimal:
    numbers = [number for column in columns for cell in column.sample if (number := number_or_none(text_of(cell)))]
    return median(numbers or [Decimal(0)])
