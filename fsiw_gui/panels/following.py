"""Keeps a panel up to date without holding up the chart."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from fsiw_gui.document import Document
from fsiw_gui.runner import timer

_MILLISECONDS_FOR_THE_CHART = 30


def follow_in_sight(document: Document, panel: QWidget, refresh: Callable[[], None]) -> None:
    """Call `refresh` when the plan changes while `panel` is visible, but only once the chart has been repainted."""
    soon = timer(panel, _MILLISECONDS_FOR_THE_CHART, refresh)
    document.plan_changed.connect(lambda: soon.start() if panel.isVisible() else None)
