"""A column's heading and what its cells look like, while its role is being worked out."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice, pairwise
from types import MappingProxyType

from fsiw_engine.files.reading.cells.grid import Cell, HeadedTable, Kind, Row, kind, text_of, whole
from fsiw_engine.files.reading.options import Role
from fsiw_engine.files.reading.words import headings, vocabulary
from fsiw_engine.files.reading.words.routing_headings import routing_role

SAMPLE = 500


class ColumnProfile:
    """`role` is None until one is found. `given` is whether it came from the planner or from another table."""

    def __init__(self, index: int, text: str, cells: Row, given: Role | None) -> None:
        self.index, self.text, self.cells = index, text, cells
        self.heading = headings.understand(text)
        self.routing_role = routing_role(text)
        self.role, self.given = given, given is not None

    @cached_property
    def sample(self) -> Row:
        """Its first cells that are not blank."""
        return list(islice((cell for cell in self.cells if kind(cell) is not Kind.BLANK), SAMPLE))

    @cached_property
    def kinds(self) -> Counter[Kind]:
        return Counter(map(kind, self.sample))

    @cached_property
    def distinct(self) -> int:
        return len(set(self.cells) - {""})

    @cached_property
    def wholes(self) -> list[int]:
        """Empty unless all are whole numbers."""
        numbers = [number for cell in self.sample if (number := whole(cell)) is not None]
        return numbers if len(numbers) == len(self.sample) else []

    @cached_property
    def words(self) -> int:
        """How many cells of the sample have no digit."""
        return sum(kind(cell) is Kind.TEXT and not any(map(str.isdigit, text_of(cell))) for cell in self.sample)

    @cached_property
    def filled_down(self) -> Row:
        """Its cells, each empty one replaced by the one above."""
        above: Cell = ""
        return [above := above if cell == "" else cell for cell in self.cells]

    @property
    def is_sparse(self) -> bool:
        return 4 * self.cells.count("") > len(self.cells)

    @property
    def has_work(self) -> bool:
        return any(text_of(cell).strip("0.,:") for cell in self.sample)

    @property
    def says_time(self) -> bool:
        return headings.mentions_time(self.text)

    @property
    def is_preparation(self) -> bool:
        return not vocabulary.PREPARATION_WORDS.isdisjoint(headings.words_of(self.text))

    @property
    def numeric(self) -> bool:
        """Mostly numbers, or numbers among words such as “n/a”."""
        numbers = self.kinds[Kind.NUMBER]
        return numbers > 0 and (2 * numbers >= len(self.sample) or self._numbers_among_fillers())

    @property
    def repeats(self) -> bool:
        return 0 < self.distinct <= 0.75 * len(self.cells)

    @property
    def named_as_machine(self) -> bool:
        heading = self.heading
        measured = heading.unit or heading.per_piece or heading.colon
        return bool(measured or heading.role == "time" or headings.is_numbered_machine(self.text))

    @property
    def named_as_station(self) -> bool:
        return self.named_as_machine or headings.is_station(self.text)

    def _numbers_among_fillers(self) -> bool:
        return len({cell for cell in self.sample if kind(cell) is not Kind.NUMBER}) == 1


def profiles(table: HeadedTable, given: Mapping[int, Role] = MappingProxyType({})) -> list[ColumnProfile]:
    """The table's columns, with no roles but those `given`. Some headings mean what their neighbours make of them."""
    columns = [ColumnProfile(k, table.headings[k], cells, given.get(k)) for k, cells in enumerate(table.columns)]
    for before, column in pairwise(columns):  # Business Central: “Type” says Work Center, and “No.” which one
        if headings.key(column.text) in ("no", "nr") and headings.key(before.text) in ("type", "art"):
            types = {headings.understand(text_of(cell)).role for cell in before.sample[:20]}
            column.heading = replace(column.heading, role="machine") if types == {"machine"} else column.heading
    places = [column for column in columns if column.heading.role == "machine"]
    setups = [] if any(c.heading.role == "time" for c in columns) else [c for c in columns if c.routing_role == "setup"]
    for setup in setups[:1]:  # SAP: Setup, Machine, Labor
        for column in places[1:]:
            if setup.index < column.index and headings.key(column.text) in ("machine", "maschine") and column.numeric:
                column.heading = replace(column.heading, role="time")
    return columns


def having(columns: Sequence[ColumnProfile], *roles: Role | None) -> list[ColumnProfile]:
    """Those with one of these roles."""
    return [column for column in columns if column.role in roles]
