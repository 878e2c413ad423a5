"""The odds: each order's chance of being on time, and the safety margin that would lift the shaky ones."""

from fsiw_gui.odds.dialog import OddsDialog

__all__ = ["OddsDialog"]
