from collections import Counter

from PySide6.QtWidgets import QMenu

from fsiw_gui.commands import COMMANDS, MENUS
from fsiw_gui.commands.table import MENU_BAR, rows_in
from tools.shortcuts import PAGE, shortcuts_page


def test_the_shortcuts_page_says_what_the_table_says():
    assert PAGE.read_text(encoding="utf-8") == shortcuts_page(), "run: python -m tools.shortcuts"


def test_no_key_and_no_shortcut_stands_twice():
    keys = [row.key for row in set(rows_in(MENU_BAR))]
    shortcuts = [keys for command in COMMANDS.values() if command.keys for keys in command.keys.split("; ")]
    assert [name for name, count in Counter(keys + shortcuts).items() if count > 1] == []


def test_every_row_is_in_its_menu(new_window):
    window = new_window(loaded=False)
    for menu in MENUS.values():
        shown = window.findChild(QMenu, menu.key).actions()
        assert all(window.command(entry.key) in shown for entry in menu.entries if entry)
