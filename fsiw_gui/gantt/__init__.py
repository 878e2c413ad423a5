"""The Gantt chart and the sequence list."""

from fsiw_gui.gantt.sequence_list import SequenceList
from fsiw_gui.gantt.view import GanttView

__all__ = ["GanttView", "SequenceList"]
