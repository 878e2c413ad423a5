"""The Jobs and Line tabs: a plan's data as spreadsheets and forms."""

from fsiw_gui.editor.jobs_editor import JobsEditor
from fsiw_gui.editor.line_editor import LineEditor

__all__ = ["JobsEditor", "LineEditor"]
