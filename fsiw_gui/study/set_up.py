"""What a study is to run, on what, and where it keeps its results."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QDir, QStandardPaths, Qt, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QDoubleSpinBox,
    QFileDialog,
    QFormLayout,
    QGroupBox,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from fsiw_engine.methods.table import DEFAULT_TIME_LIMIT, METHODS
from fsiw_engine.study.sources import TAILLARD
from fsiw_engine.study.store import Settings
from fsiw_engine.study.trials import METHOD_SETS
from fsiw_gui.messages import plain_label
from fsiw_gui.settings import Setting
from fsiw_gui.study.tick_list import TickList
from fsiw_gui.widgets.choices import timing_box

FOLDER = Setting("study/folder", "")
_PATH = Qt.ItemDataRole.UserRole
_SETS: dict[str, Callable[[str], bool]] = {
    "The paper's 23": METHOD_SETS["paper"].__contains__,
    "Rules": METHOD_SETS["rules"].__contains__,
    "Heuristics": METHOD_SETS["heuristics"].__contains__,
    "None": lambda method: False,
}


def button(text: str, clicked: Callable[[], object]) -> QPushButton:
    result = QPushButton(text)
    result.clicked.connect(lambda: clicked())
    return result


class SetUpPage(QWidget):
    changed = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._opened = Settings((), ())  # holds what only the command line can set
        self.places = QListWidget()
        self.places.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.places.setAccessibleName("Instances")
        self.places.setTextElideMode(Qt.TextElideMode.ElideLeft)
        self.places.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.methods = TickList("Methods to run", _SETS)
        self.methods.fill((method.name, method.explanation) for method in METHODS.values())
        self.methods.tick(METHOD_SETS["paper"])
        self.methods.changed.connect(self._enable)
        self.timing = timing_box()
        self.timing.setCurrentIndex(self.timing.findData("asap"))
        self.time_limit = QDoubleSpinBox(minimum=0.01, maximum=86_400, value=DEFAULT_TIME_LIMIT, suffix=" s")
        self.time_limit.setToolTip("For each run of best, exact or milp, on one core.")
        self.seeds = QSpinBox(minimum=1, maximum=1000)
        self.seeds.setToolTip("How often rand, neh-rand and best are repeated. The tables use their mean.")
        documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        self.folder = QLineEdit(FOLDER.get() or QDir.toNativeSeparators(f"{documents}/FSIW study"))
        self.folder.textChanged.connect(self.changed)

        left, whole = QVBoxLayout(), QHBoxLayout(self)
        left.addWidget(self._instances_box(), 1)
        left.addWidget(self._settings_box())
        methods = QGroupBox("&Methods")
        QVBoxLayout(methods).addWidget(self.methods)
        whole.addLayout(left, 2)
        whole.addWidget(methods, 3)
        self.setAcceptDrops(True)
        self._enable()

    @property
    def paths(self) -> list[str]:
        return [self.places.item(row).data(_PATH) for row in range(self.places.count())]

    @property
    def lacking(self) -> str:
        """What must be chosen before the study can run."""
        if not self.paths:
            return "Add instances to begin."
        if not self.methods.ticked:
            return "Tick at least one method."
        return "" if self.folder.text().strip() else "Choose a folder for the results."

    @property
    def settings(self) -> Settings:
        opened, count = self._opened, self.seeds.value()
        seeds = opened.seeds if len(opened.seeds) == count else tuple(range(opened.seeds[0], opened.seeds[0] + count))
        limit = opened.time_limit if self.time_limit.value() == self._limit_shown else self.time_limit.value()
        methods = tuple(self.methods.ticked)
        paths, timing = tuple(self.paths), self.timing.currentData()
        return replace(opened, paths=paths, methods=methods, timing=timing, time_limit=limit, seeds=seeds)

    def show_settings(self, settings: Settings, folder: Path) -> None:
        self._opened = settings
        self.places.clear()
        self.add_paths(settings.paths)
        self.methods.tick(settings.methods)
        self.timing.setCurrentIndex(self.timing.findData(settings.timing))
        self.time_limit.setValue(self._limit_shown)
        self.seeds.setValue(len(settings.seeds))
        self.folder.setText(str(folder))

    def add_paths(self, paths: Iterable[str]) -> None:
        known = set(self.paths)
        for path in paths:
            if path and path not in known:
                text = "Taillard's 120 instances (built in)" if path == TAILLARD else QDir.toNativeSeparators(path)
                QListWidgetItem(text, self.places).setData(_PATH, path)
        self.changed.emit()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(event.mimeData().hasUrls())

    def dropEvent(self, event: QDropEvent) -> None:
        self.add_paths(url.toLocalFile() for url in event.mimeData().urls())

    @property
    def _limit_shown(self) -> float:
        limit = DEFAULT_TIME_LIMIT if self._opened.time_limit is None else self._opened.time_limit
        return min(max(round(limit, 2), self.time_limit.minimum()), self.time_limit.maximum())

    def _instances_box(self) -> QGroupBox:
        box, row = QGroupBox("&Instances"), QHBoxLayout()
        self.taillard = button("&Taillard's 120", lambda: self.add_paths([TAILLARD]))
        self._remove = button("Remove", self._remove_selected)
        self._remove.setEnabled(False)
        self.places.itemSelectionChanged.connect(lambda: self._remove.setEnabled(bool(self.places.selectedItems())))
        shortcut = QShortcut(QKeySequence.StandardKey.Delete, self.places, self._remove_selected)
        shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
        for each in (button("Add &files…", self._add_files), button("Add fol&der…", self._add_folder), self.taillard):
            row.addWidget(each)
        row.addStretch()
        row.addWidget(self._remove)
        column = QVBoxLayout(box)
        column.addLayout(row)
        column.addWidget(self.places)
        column.addWidget(plain_label("Files, folders and zip archives can be dropped here.", tone="muted"))
        return box

    def _settings_box(self) -> QGroupBox:
        box, folder = QGroupBox("Settings"), QHBoxLayout()
        folder.addWidget(self.folder)
        folder.addWidget(button("&Choose…", self._choose_folder))
        self.folder.setAccessibleName("Folder for the results")
        form = QFormLayout(box)
        form.addRow("R&elease", self.timing)
        form.addRow("Time &limit", self.time_limit)
        form.addRow("&Seeds", self.seeds)
        form.addRow("Results in", folder)
        hint = "Results that are in this folder already are not run again, so a stopped study carries on."
        form.addRow(plain_label(hint, tone="muted", wrap=True))
        return box

    def _enable(self) -> None:
        methods = [METHODS[name] for name in self.methods.ticked]
        self.time_limit.setEnabled(any(method.timed for method in methods))
        self.seeds.setEnabled(any(method.seeded for method in methods))
        self.changed.emit()

    def _add_files(self) -> None:
        self.add_paths(QFileDialog.getOpenFileNames(self, "Add instance files or zip archives")[0])

    def _add_folder(self) -> None:
        self.add_paths([QFileDialog.getExistingDirectory(self, "Add a folder of instances")])

    def _remove_selected(self) -> None:
        for item in self.places.selectedItems():
            self.places.takeItem(self.places.row(item))
        self.changed.emit()

    def _choose_folder(self) -> None:
        if folder := QFileDialog.getExistingDirectory(self, "Folder for the results", self.folder.text()):
            self.folder.setText(QDir.toNativeSeparators(folder))
