"""The Jobs and Line tabs: a plan's data as spreadsheets and forms."""

from fsiw_gui.editor.line.line_editor import LineEditor
from fsiw_gui.editor.orders.jobs_editor import JobsEditor

__all__ = ["JobsEditor", "LineEditor"]
