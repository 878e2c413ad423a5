"""The planner's every morning: start of day, publishing, the calm re-plan, dates for customers and the history."""

from fsiw_gui.day.actions import DayActions

__all__ = ["DayActions"]
