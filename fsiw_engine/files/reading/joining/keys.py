"""The columns by which two tables are joined. Their headings and their values both have to fit."""

import re
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from fsiw_engine.files.reading.cells.grid import text_of
from fsiw_engine.files.reading.meaning.column import ColumnProfile
from fsiw_engine.files.reading.meaning.stations import plain_name
from fsiw_engine.files.reading.words import headings
from fsiw_engine.files.reading.words.routing_headings import is_routing_number

Named = Literal["job", "item", "routing", "either"]
_CODE_AND_NAME = re.compile(r"\[(?P<code>[^\]]+)\] .*", re.DOTALL)  # as Odoo shows a product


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
