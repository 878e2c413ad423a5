"""Reads whole tables as far as their roles, under the planner's options and with the keys that join them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.grid import HeadedTable
from fsiw_engine.files.reading.joining.tables import FileTable
from fsiw_engine.files.reading.layout.table import find_table, verbatim_table
from fsiw_engine.files.reading.meaning.column import ColumnProfile, profiles
from fsiw_engine.files.reading.meaning.roles import assign_roles, check_roles, given_roles
from fsiw_engine.files.reading.options import TIME_ROLES, ReadOptions, Role, TableUse
from fsiw_engine.files.reading.words import own_sheets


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
