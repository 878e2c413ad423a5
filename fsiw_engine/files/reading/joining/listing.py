"""One table's jobs or items with their times, whether it has a column for each station or a row for each step."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.grid import listed
from fsiw_engine.files.reading.joining.items import kept
from fsiw_engine.files.reading.meaning.fields import Fields, gather_fields, read_fields, unique
from fsiw_engine.files.reading.meaning.routes import Routes, Step, read_routes
from fsiw_engine.files.reading.meaning.stations import one_spelling
from fsiw_engine.files.reading.meaning.step_roles import pair_setups
from fsiw_engine.files.reading.meaning.values import Values
from fsiw_engine.files.reading.meaning.work import is_plain, read_work
from fsiw_engine.files.reading.options import RUN_ROLES, Role
from fsiw_engine.files.reading.words.routing_headings import station_in
from fsiw_engine.model.amounts import MOST_ITEMS, check_size
from fsiw_engine.model.wording import say_count


@dataclass
class Listing:
    """Jobs or items.

    Args:
        fields: For each of them.
        times: Each station's column of a wide table of jobs.
        per_piece: The stations whose times are for one piece.
        routes: Those of a long table, or of any table of routings.
        multiplied: The stations whose times were worked out from the quantities.
    """

    count: int
    fields: Fields
    times: dict[str, Sequence[Decimal | None]] = field(default_factory=dict)
    per_piece: frozenset[str] = frozenset()
    routes: Routes | None = None
    multiplied: frozenset[str] = frozenset()

    def keep(self, rows: Sequence[int]) -> None:
        """Drop all others."""
        self.count = len(rows)
        self.fields = {name: [column[row] for row in rows] for name, column in self.fields.items()}
        self.times = {name: [column[row] for row in rows] for name, column in self.times.items()}


def read_listing(values: Values, known: Mapping[str, str], notes: list[str]) -> Listing:
    """`known` has the station of each machine or station that another table names."""
    roles, rows = values.roles, len(values.table.body.rows)
    owner: Role = "job" if "job" in roles or not values.joined else "item"
    if "machine" not in roles and owner == "job":
        check_size(rows, sum(role in RUN_ROLES for role in roles))
    elif "machine" not in roles and rows > MOST_ITEMS:
        raise InputError(f"There are {rows:,} items; the limit is {MOST_ITEMS:,}.")
    fields = read_fields(values, notes)
    if "machine" in roles:
        routes = read_routes(values, owner, known, notes)
        listing = Listing(len(routes.of), _gathered(values, fields, routes, owner, notes), routes=routes)
        if routes.plain and "per-piece" in roles:
            listing.per_piece = frozenset(step.station for route in routes.of.values() for step in route)
    elif values.joined and not {*RUN_ROLES}.isdisjoint(roles):
        listing = Listing(rows, fields, routes=_wide_routes(values, fields[owner], owner, known, notes))
    elif values.joined:
        listing = Listing(rows, fields)
    else:
        listing = _wide(values, fields, known, notes)
    values.faults.raise_any()
    values.note_rounding()
    return listing


def _gathered(values: Values, fields: Fields, routes: Routes, owner: Role, notes: list[str]) -> Fields:
    rows = list(routes.rows.values())
    if values.joined and "extra" in fields:  # what differs from step to step says nothing about an item
        extras = fields["extra"]
        constant = [
            k
            for k in range(len(extras[0]) if extras else 0)
            if all(len({extras[row][k][1] for row in own} - {""}) < 2 for own in rows)
        ]
        fields["extra"] = [tuple(cells[k] for k in constant) for cells in extras]
    for name, route in routes.of.items():
        if any(step.details.family for step in route):  # then they are not their owner's
            places = values.table.columns[values.roles.index("machine")]
            for row in (row for row in routes.rows[name] if values.verbatim or places[row] != ""):
                fields["family"][row] = ""
    return gather_fields(values, fields, rows, notes) | {owner: list(routes.of)}


def _station_columns(values: Values, known: Mapping[str, str], notes: list[str]) -> dict[str, tuple[int, int | None]]:
    """Each station's column of run times, and that of its setups."""
    labels = values.table.headings
    runs, setups = ([k for k, role in enumerate(values.roles) if role in wanted] for wanted in (RUN_ROLES, ("setup",)))
    setup_of = pair_setups(labels, runs, setups)
    if lonely := [values.table.label(k) for k in setups if k not in setup_of.values()]:
        raise InputError(
            f"The heading of a setup must name the station of a column of times. {listed(lonely)} doesn't."
        )
    names = [station_in(labels[k]) if k in setup_of or values.heading(k).rate else values.heading(k).name for k in runs]
    names = [
        f"M{name}" if name.isdecimal() and k in setup_of else name or f"M{number}"
        for number, (name, k) in enumerate(zip(names, runs, strict=True), 1)
    ]
    if known and not values.exported:
        names = one_spelling(names, known)
    return {name: (k, setup_of.get(k)) for name, k in zip(unique(names, "machine", notes), runs, strict=True)}


def _wide(values: Values, fields: Fields, known: Mapping[str, str], notes: list[str]) -> Listing:
    count = len(values.table.body.rows)
    listing = Listing(count, fields)
    quantities, multiplied = fields.get("quantity") or [None] * count, []
    for name, (run, setup) in _station_columns(values, known, notes).items():
        if is_plain(values, run, setup):
            listing.times[name] = values.times(run)
            listing.per_piece |= {name} if values.roles[run] == "per-piece" else set()
        else:
            works = zip(read_work(values, run, setup), quantities, strict=True)
            listing.times[name] = [work and kept(work.time(quantity), f"a job at “{name}”") for work, quantity in works]
            multiplied += [name] if values.roles[run] != "time" else []
    if multiplied:
        listing.multiplied = frozenset(multiplied)
        notes.append(f"The times at {listed(multiplied)} were worked out for each order's quantity.")
    own = {values.heading(k).name: values.own_times(k) for k, role in enumerate(values.roles) if role == "on-machine"}
    if own:
        fields["on"] = [
            {name: cell[0] for name, cell in zip(own, row, strict=True) if cell}
            for row in zip(*own.values(), strict=True)
        ]
    return _without_spare_rows(listing, notes)


def _without_spare_rows(listing: Listing, notes: list[str]) -> Listing:
    """A form's unused rows are not empty: they have a running number, or formulas that give 0."""
    items = listing.fields.get("item") or [""] * listing.count
    named = enumerate(listing.fields.get("job") or (items if "item" in listing.fields else ()))
    used = [row for row, name in named if name or items[row] or any(times[row] for times in listing.times.values())]
    if 0 < len(used) < listing.count:
        notes.append(
            f"Not read, as they have neither a name nor a time: {say_count(listing.count - len(used), 'row')}."
        )
        listing.keep(used)
    return listing


def _wide_routes(
    values: Values, names: Sequence[str], owner: Role, known: Mapping[str, str], notes: list[str]
) -> Routes:
    columns = _station_columns(values, known, notes)
    works = {name: read_work(values, *pair) for name, pair in columns.items()}
    routes = Routes(columns=list(columns))
    for row, name in enumerate(names):
        if not name or name in routes.of:
            cause = f"this {owner} has a row above too." if name else "the name is missing."
            values.faults.add(row, values.roles.index(owner), cause)
        routes.of[name] = tuple(Step(at, (("", work),)) for at, column in works.items() if (work := column[row]))
        routes.rows[name] = [row]
    return routes
