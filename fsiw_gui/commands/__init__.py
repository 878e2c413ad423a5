"""Every command of the window stands in one table, from which the menus, the toolbar and the shortcuts page come.

To add one, give it a row in `table.py`, and call `new_action(key, parent, do)` in the part that carries it out. Then
`python -m tools.shortcuts` rewrites the manual's page. An action is found again by its key, anywhere below its window.
"""

from collections.abc import Callable

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from fsiw_gui import theme
from fsiw_gui.commands.table import MENU_BAR, Command, Menu, rows_in

COMMANDS = {row.key: row for row in rows_in(MENU_BAR) if isinstance(row, Command)}
MENUS = {row.key: row for row in rows_in(MENU_BAR) if isinstance(row, Menu)}


def new_action(key: str, parent: QObject, do: Callable[[], object] | None = None) -> QAction:
    """The action for the table's command `key`. It calls `do`, and `parent` is a part of the window or the window."""
    command = COMMANDS[key]
    action = QAction(command.text, parent)
    action.setObjectName(key)
    if command.keys:
        action.setShortcuts(QKeySequence.listFromString(command.keys))
        action.setToolTip(f"{action.iconText()} ({action.shortcut().toString()})")
    if command.icon:
        action.setIcon(theme.icon(command.icon))
    if do:
        action.triggered.connect(lambda: do())
    return action


def new_menu(key: str, parent: QWidget) -> QMenu:
    """The table's menu `key`, with those of its commands that have been made below `parent`."""
    menu = QMenu(MENUS[key].text, parent)
    menu.setObjectName(key)
    menu.addActions(actions_of(key, parent))
    return menu


def find_action(key: str, owner: QObject) -> QAction | None:
    """The action of the command or menu `key`, if it has been made below `owner`."""
    if key in COMMANDS:
        return owner.findChild(QAction, key)
    menu = owner.findChild(QMenu, key)
    return menu.menuAction() if menu else None


def run_command(key: str, part: QWidget) -> None:
    """If the window that `part` is in has it."""
    if action := find_action(key, part.window()):
        action.trigger()


def actions_of(menu: str, owner: QObject) -> list[QAction]:
    """The entries of the table's `menu`, separators included, as far as they have been made below `owner`."""
    actions = []
    for entry in MENUS[menu].entries:
        if entry is None:
            actions.append(separator := QAction(owner))
            separator.setSeparator(True)
        elif action := find_action(entry.key, owner):
            if entry.icon:
                action.setIcon(theme.icon(entry.icon))
            actions.append(action)
    return actions
