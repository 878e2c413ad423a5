"""Loads numba and the kernels in a worker, and shows in the status bar how far that is."""

from __future__ import annotations

import gc

from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QWidget

from fsiw_engine.jit.warmup import warm_up
from fsiw_gui.document import Document
from fsiw_gui.messages import plain_label
from fsiw_gui.runner import Runner, report_unexpected


class EngineLoader(QWidget):
    loaded = Signal()

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document, self._runner = document, runner
        self.is_loaded = False
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedSize(90, 6)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 8, 0)
        row.addStretch()
        row.addWidget(plain_label("Getting the optimiser ready", tone="muted"))
        row.addWidget(self._bar)

    def load(self) -> None:
        gc.disable()
        self._runner.start(
            lambda task: warm_up(task.report, task.cancel), self._end, progress=self._advance, failed=self._fail
        )

    def _advance(self, share: float) -> None:
        self._bar.setValue(round(100 * share))
        if not self._document.engine_ready:
            self._document.set_engine_ready()

    def _fail(self, error: Exception) -> None:
        report_unexpected(error)
        self._end(None)  # the methods load what they need on use, and some may still work

    def _end(self, _: None) -> None:
        # From now on only the window's thread collects garbage: a widget that a worker frees crashes Qt.
        self._collector = GarbageCollector()
        self._collector.timer.setParent(self)
        self.is_loaded = True
        self.hide()
        self._advance(1.0)
        self.loaded.emit()
