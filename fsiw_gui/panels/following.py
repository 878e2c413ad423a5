"""Keeps a panel up to date without holding up the chart."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from fsiw_gui.document import Document

_MILLISECONDS_FOR_THE_CHART = 30


def follow_in_sight(document: Document, panel: QWidget, refresh: Callable[[], None]) -> None:
    """Call `refresh` when the plan changes while `panel` is visible, but only once the chart has been repainted."""
    soon = QTimer(panel, singleShot=True, interval=_MILLISECONDS_FOR_THE_CHART)
    soon.timeout.connect(refresh)
    document.plan_changed.connect(lambda: soon.start() if panel.isVisible() else None)
