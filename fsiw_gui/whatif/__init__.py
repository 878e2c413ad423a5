"""The commands for trying ideas on the sequence and for a plan that is under way, with their dialogs."""

from fsiw_gui.whatif.actions import WhatIfActions

__all__ = ["WhatIfActions"]
