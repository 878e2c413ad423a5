"""The kinds of row in the table of commands."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

SEPARATOR = None


@dataclass(frozen=True)
class Command:
    """What the planner sees of a command."""

    key: str  # by which the code asks for it
    text: str  # in its menu; & marks the access key
    keys: str = ""  # its shortcuts, with "; " between them
    icon: str = ""  # one of `icons.SHAPES`
    meaning: str = ""  # for the shortcuts page, where the text alone doesn't say it


@dataclass(frozen=True)
class Menu:
    """A menu or a submenu. One without entries is filled by the part that makes it."""

    key: str
    text: str
    entries: tuple[Command | Menu | None, ...] = ()
    icon: str = ""


def rows_in(entries: Iterable[Command | Menu | None]) -> Iterator[Command | Menu]:
    """The commands and menus among `entries` and in their submenus, in the order in which they are shown."""
    for entry in filter(None, entries):
        yield entry
        if isinstance(entry, Menu):
            yield from rows_in(entry.entries)
