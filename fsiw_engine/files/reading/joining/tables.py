"""One of the tables that were handed in, as a sheet or as a file, and a first look at what it holds."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.grid import CellGrid, HeadedTable
from fsiw_engine.files.reading.layout.table import find_table
from fsiw_engine.files.reading.meaning.column import ColumnProfile, profiles
from fsiw_engine.files.reading.options import ReadOptions, Role, TableUse
from fsiw_engine.files.reading.words import headings
from fsiw_engine.files.reading.words.routing_headings import is_routing_number, standard_value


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
