"""Opening and saving plans, and keeping unsaved work safe."""

from fsiw_gui.saving.plan_files import PlanFiles

__all__ = ["PlanFiles"]
