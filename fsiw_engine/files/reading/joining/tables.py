"""The tables that were handed in, as sheets or as files: a first look, their roles, and the keys that join them.

Two tables are joined by columns whose headings and values both fit.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.grid import CellGrid, HeadedTable, text_of
from fsiw_engine.files.reading.layout.table import find_table, verbatim_table
from fsiw_engine.files.reading.meaning.column import ColumnProfile, profiles
from fsiw_engine.files.reading.meaning.roles import assign_roles, check_roles, given_roles
from fsiw_engine.files.reading.meaning.stations import plain_name
from fsiw_engine.files.reading.options import TIME_ROLES, ReadOptions, Role, TableUse
from fsiw_engine.files.reading.words import headings, own_sheets
from fsiw_engine.files.reading.words.routing_headings import is_routing_number, standard_value

Named = Literal["job", "item", "routing", "either"]
_CODE_AND_NAME = re.compile(r"\[(?P<code>[^\]]+)\] .*", re.DOTALL)  # as Odoo shows a product


@dataclass(eq=False)
class FileTable:
    """A sheet or a file. All but its first four fields are filled in as it is read.

    Args:
        name: That of the sheet, or of the file if it has no other table.
        place: The file, and the sheet if there are several, for a message.
        head: Its first rows.
        load: Gives all its cells, and adds its notes to a list.
        verbatim: FSIW wrote its header, so nothing is guessed.
        role_notes: The notes on its roles, which may be worked out more than once.
        problem: The error that was found in this table.
    """

    name: str
    place: str
    head: CellGrid
    load: Callable[[list[str]], CellGrid]
    use: TableUse = "ignore"
    verbatim: bool = False
    table: HeadedTable | None = None
    roles: tuple[Role, ...] = ()
    notes: list[str] = field(default_factory=list)
    role_notes: list[str] = field(default_factory=list)
    problem: InputError | None = None
    hidden: bool = False

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Marks this table as the one that an error is in."""
        try:
            yield
        except InputError as error:
            self.problem = error
            raise

    @cached_property
    def columns(self) -> list[ColumnProfile]:
        """Of its first rows. Empty if they make no table with a header."""
        try:
            table = find_table(self.head, ReadOptions(jobs_in="rows"), [])
        except InputError:
            return []
        return profiles(table) if table.has_header else []

    def has(self, *roles: Role) -> bool:
        """Does a heading suggest one of these roles?"""
        return any(column.heading.role in roles or column.routing_role in roles for column in self.columns)

    @property
    def names_items(self) -> bool:
        return self.has("item") or any(is_routing_number(column.text) for column in self.columns)

    @property
    def is_long(self) -> bool:
        """It has a column of machines or operations, and one of times."""
        named = [c for c in self.columns if c.heading.role == "machine" or (c.heading.role == "step" and not c.numeric)]
        return any(not is_routing_number(column.text) for column in named) and bool(self.timed)

    @cached_property
    def timed(self) -> list[ColumnProfile]:
        """The columns whose headings say that they hold work."""
        return [column for column in self.columns if column.heading.exported or (column.numeric and _is_work(column))]

    @property
    def has_stations(self) -> bool:
        """It has the times of named stations, and not just one for the whole order."""
        return self.is_long or any(column.heading.role != "time" or column.heading.exported for column in self.timed)

    @property
    def has_times(self) -> bool:
        """Or numbers that would be taken for them."""
        return self.has_stations or self.has_unknown_numbers

    @property
    def has_unknown_numbers(self) -> bool:
        return any(
            column.numeric and not (column.heading.role or column.routing_role or headings.is_other(column.text))
            for column in self.columns[1:]
            if not headings.is_naming(column.text)
        )


def _is_work(column: ColumnProfile) -> bool:
    heading = column.heading
    if heading.rate or standard_value(column.text) is not None:
        return True
    other = headings.is_other_time(heading.name) if heading.unit else headings.is_other(heading.name)
    return heading.role in (None, "time") and not other and (column.named_as_station or column.says_time)


class TableReader:
    """`usual` is the table that would be read alone; the options for the header and the way round are about it."""

    def __init__(self, tables: Sequence[FileTable], usual: FileTable, options: ReadOptions) -> None:
        self.keys: dict[FileTable, dict[int, Role]] = defaultdict(dict)  # the roles that joins give to columns
        self._tables, self._usual, self._options = tables, usual, options
        self._profiles: dict[FileTable, list[ColumnProfile]] = {}

    def table(self, source: FileTable) -> HeadedTable:
        if source.table is None:
            with source.blamed():
                grid = source.load(source.notes)
                source.table = (
                    verbatim_table(grid) if source.verbatim else find_table(grid, self._layout(source), source.notes)
                )
        return source.table

    def columns(self, source: FileTable) -> list[ColumnProfile]:
        """Of the whole table, with the roles that the planner gave them."""
        if source not in self._profiles:
            self._profiles[source] = columns = profiles(self.table(source))
            for k, role in self._given(source).items():
                columns[k].role, columns[k].given = role, True
        return self._profiles[source]

    def give_roles(self, source: FileTable, use: TableUse | None) -> None:
        """`use` is None for orders that have their own times."""
        table = self.table(source)
        with source.blamed():
            given = self._given(source)
            keys = {
                k: role for k, role in self.keys[source].items() if role in TIME_ROLES or role not in given.values()
            }
            fixed = (own_sheets.roles_of(table.headings, use) if source.verbatim else {}) | keys | given
            source.role_notes = []
            source.roles = tuple(assign_roles(table, fixed, source.role_notes, use, per_piece=self._options.per_piece))
            check_roles(table, source.roles, timed=use in (None, "routings"))

    def _layout(self, source: FileTable) -> ReadOptions:
        only_orders = len(self._tables) > 1 and source.names_items and not source.has_stations
        if source is self._usual and not only_orders:
            return self._options
        return replace(self._options, header=None, jobs_in=None if source.has_stations else "rows")

    def _given(self, source: FileTable) -> dict[int, Role]:
        """“Routings!3” is a column of that table, a heading one of any table that has it, and a number the orders'."""
        given: dict[int, Role] = {}
        for name, role in self._options.columns.items():
            owner = next((other for other in self._tables if name.startswith(f"{other.name}!")), None)
            if owner is source:
                given |= given_roles(self.table(source), {name.removeprefix(f"{source.name}!"): role})
            elif owner is None and (source.use == "orders" or not name.lstrip("#").isdecimal()):
                try:
                    given |= given_roles(self.table(source), {name: role})
                except InputError:
                    if source.use == "orders" and not any(_has_column(other, name) for other in self._tables):
                        raise
        return given


def _has_column(table: FileTable, name: str) -> bool:
    return any(name.casefold() in (column.text.casefold(), column.heading.name.casefold()) for column in table.columns)


class Join(NamedTuple):
    """A column of each table, what they name, and the share of the first's rows that find their partner."""

    left: int
    right: int
    names: Named
    share: float


class Lookup:
    """Finds a name among `names`, also in another case, without leading zeros, or by its [code]."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = dict.fromkeys(filter(None, names))
        self._loose = {_loose(name): name for name in reversed(self._exact)}

    def find(self, name: str) -> str | None:
        return name if name in self._exact else self._loose.get(_loose(name))

    def share_of(self, column: ColumnProfile) -> float:
        """Of the column's different values."""
        names = set(map(text_of, column.cells)) - {""}
        return sum(self.find(name) is not None for name in names) / max(len(names), 1)


def find_join(left: Sequence[ColumnProfile], right: Sequence[ColumnProfile]) -> Join | None:
    """The best pair of columns. Its share is 0 if their headings fit, but none of their values."""
    found = []
    for theirs in filter(_may_be_key, right):
        lookup = Lookup(map(text_of, set(theirs.cells)))
        for ours in filter(_may_be_key, left):
            kinds = {_named_by(ours), _named_by(theirs)}
            known = kinds - {"either"}
            if "job" in known and len(known) > 1:
                continue
            share, same = lookup.share_of(ours), headings.key(ours.text) == headings.key(theirs.text)
            agree = (len(kinds) == 1 and bool(known)) or same
            if agree or share >= 0.5:
                names: Named = "job" if "job" in known else "item" if known else "either"
                rank = (share > 0, agree, names == "job", share, _named_by(ours) == "item", -ours.index, -theirs.index)
                found.append((rank, Join(ours.index, theirs.index, names, share)))
    return max(found)[1] if found else None


def _may_be_key(column: ColumnProfile) -> bool:
    if column.given:
        return column.role in ("job", "item")
    holds_work = column.named_as_station and column.numeric  # “Assembly” may as well name the item
    plain = column.heading.role is None and not column.routing_role and not holds_work
    return (
        _named_by(column) != "either"
        or headings.is_naming(column.text)
        or (plain and not column.numeric)
        or (plain and column.index == 0)
    )


def _named_by(column: ColumnProfile) -> Named:
    if column.given:
        return "job" if column.role == "job" else "item"
    if column.heading.role == "job":
        return "job"
    return "item" if column.routing_role == "item" else "routing" if is_routing_number(column.text) else "either"


def _loose(name: str) -> str:
    if match := _CODE_AND_NAME.fullmatch(name):
        name = match["code"]
    name = plain_name(name)
    return (name.removesuffix(".0").lstrip("0") or name) if name.removesuffix(".0").isdecimal() else name
