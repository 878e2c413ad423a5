"""The choice of how long a search may take."""

from __future__ import annotations

from math import inf

from PySide6.QtWidgets import QComboBox, QWidget

from fsiw_engine.methods.table import DEFAULT_TIME_LIMIT
from fsiw_gui.settings import Setting

_LIMITS = {"1 s": 1.0, "2 s": 2.0, "5 s": 5.0, "15 s": 15.0, "1 min": 60.0, "5 min": 300.0, "No limit": inf}


class TimeLimitBox(QComboBox):
    def __init__(self, setting: Setting[str], *, endless: bool = True, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setAccessibleName("Time limit")
        self.setToolTip("How long a search may take. You can stop it sooner and keep its best sequence.")
        for text, seconds in _LIMITS.items():
            if endless or seconds != inf:
                self.addItem(text, seconds)
        self.setCurrentIndex(self.findData(DEFAULT_TIME_LIMIT))
        self.setCurrentText(setting.get())
        self.currentTextChanged.connect(lambda text: setting.set(text))

    @property
    def seconds(self) -> float:
        return float(self.currentData())
