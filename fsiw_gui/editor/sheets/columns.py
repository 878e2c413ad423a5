"""What a sheet's model says of its columns and cells."""

import re
from collections.abc import Collection, Iterable, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

from fsiw_engine import InputError
from fsiw_engine.reports.phrases import say_some
from fsiw_gui.editor.sheets.notation import Kind

_MOST_FAULTS_LISTED = 5
_MOST_NAMES_LISTED = 8


class SheetColumn(NamedTuple):
    heading: str
    kind: Kind
    field: str  # of the record
    key: Any = None  # which part of that field, where it spans several columns
    tip: str = ""
    measure: str = ""  # a second line for the heading
    fixed: bool = False
    marked: bool = False  # its cells may have an icon
    sparse: bool = False  # most of its cells are empty, so it takes room only for those in sight
    listed: bool = False  # its cells have `choices`


class Choice(NamedTuple):
    """One entry of a cell's list."""

    label: str
    text: str  # what choosing it writes into the cell
    ticked: bool | None = None  # only where several can be chosen


class Source(Enum):
    """Where a cell's value comes from."""

    TYPED = auto()
    INHERITED = auto()  # such as from the job's item
    OVERRIDE = auto()  # typed, in place of one that it would inherit


class CellError(InputError):
    """Says what is wrong with each cell. `cell` is the first of them."""

    def __init__(self, faults: Sequence[tuple[int, int, str]]) -> None:
        lines = [reason for _, _, reason in faults[:_MOST_FAULTS_LISTED]]
        if len(faults) > len(lines):
            lines.append(f"… and {len(faults) - len(lines):,} more.")
        super().__init__("\n".join(lines))
        self.cell = faults[0][:2]


def one_of(texts: Iterable[str]) -> list[Choice]:
    """A list of these texts, each once."""
    return [Choice(text, text) for text in dict.fromkeys(texts) if text]


def spelt_as(text: str, names: Iterable[str], noun: str) -> str:
    """The one of `names` that `text` is, in small or capital letters. The error says which there are."""
    known = list(names)
    if text in known:
        return text
    if alike := [name for name in known if name.casefold() == text.casefold()]:
        return alike[0]
    listed = say_some(known, _MOST_NAMES_LISTED)
    raise InputError(f"There is no {noun} “{text}”." + (f" There are: {listed}." if known else ""))


def some_of(text: str, names: Collection[str], noun: str, everything: str = "") -> list[str]:
    """Those of `names` that `text` lists with commas. No text, or the word for `everything`, is all of them."""
    if text in names:
        return [text]
    if text.casefold() in ("", everything.casefold()):
        return list(names)
    chosen: set[str] = set()
    parts = re.split(r"(?<=[,;])", text)
    while parts:  # the longest name first, since one may have a comma of its own
        spans = ((end, "".join(parts[:end]).strip(" ,;")) for end in range(len(parts), 0, -1))
        end, name = next((span for span in spans if span[1] in names), (1, parts[0].strip(" ,;")))
        chosen |= {spelt_as(name, names, noun)} if name else set()
        del parts[:end]
    return [name for name in names if name in chosen]


def ticks(names: Collection[str], chosen: Collection[str], *, may_be_none: bool = False) -> list[Choice]:
    """A list in which each entry ticks or unticks one name, for a cell that `some_of` reads."""

    def toggled(name: str) -> str:
        return ", ".join(each for each in names if (each in chosen) != (each == name)) or ("" if may_be_none else name)

    return [Choice(name, toggled(name), name in chosen) for name in names]
