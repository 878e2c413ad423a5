"""`python -m tools.shortcuts` writes docs/shortcuts.md from the table of commands."""

from __future__ import annotations

from collections.abc import Iterable

from fsiw_engine.resources import MANUAL_FOLDER
from fsiw_gui.commands.table import CHART_KEYS, MENU_BAR, Command, rows_in

PAGE = MANUAL_FOLDER / "shortcuts.md"
_OPENING = """# Shortcuts

Everything works from the keyboard. Alt with an underlined letter opens a menu or presses a button, and
Tab goes from one field to the next. On the welcome page, Ctrl+V makes a plan from a copied table.
"""
_CLOSING = """## In the tables

They work as a spreadsheet does. [Jobs and the line](line.md#keys) lists their keys.
"""


def shortcuts_page() -> str:
    """The page's Markdown: a section for each menu that has shortcuts."""
    sections = []
    for menu in MENU_BAR:
        commands = [row for row in dict.fromkeys(rows_in(menu.entries)) if isinstance(row, Command) and row.keys]
        if rows := [(each.keys.replace(";", ","), each.meaning or _plain(each.text)) for each in commands]:
            sections.append(_section(_plain(menu.text), rows))
    return "\n".join([_OPENING, *sections, _section("In the chart", CHART_KEYS), _CLOSING])


def _plain(text: str) -> str:
    return text.replace("&", "").removesuffix("…")


def _section(heading: str, rows: Iterable[tuple[str, str]]) -> str:
    lines = "".join(f"| {keys} | {meaning} |\n" for keys, meaning in rows)
    return f"## {heading}\n\n| Keys | Command |\n| --- | --- |\n{lines}"


if __name__ == "__main__":
    PAGE.write_text(shortcuts_page(), encoding="utf-8", newline="\n")
