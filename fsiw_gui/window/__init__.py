"""The main window: it puts the editors, the chart and the panels together around one Document."""

from fsiw_gui.window.main_window import MainWindow

__all__ = ["MainWindow"]
