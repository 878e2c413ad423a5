"""Every command of the window stands in one table, from which the menus, the toolbar and the shortcuts page come.

To add one, give it a row in `table.py`, and call `new_action(key, parent, do)` in the part that carries it out. Then
`python -m tools.shortcuts` rewrites the manual's page.
"""

from fsiw_gui.commands.actions import actions_of, find_action, new_action, new_menu

__all__ = ["actions_of", "find_action", "new_action", "new_menu"]
