"""What a study is to run, on what, and where it keeps its results."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QDir, QSignalBlocker, QStandardPaths, Qt, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import (
    QDoubleSpinBox,
    QFileDialog,
    QFormLayout,
    QGroupBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QSpinBox,
    QToolButton,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from fsiw_engine.methods.table import DEFAULT_TIME_LIMIT, METHODS
from fsiw_engine.study.sources import TAILLARD
from fsiw_engine.study.store import Settings
from fsiw_engine.study.trials import METHOD_SETS
from fsiw_gui.messages import plain_label
from fsiw_gui.settings import Setting
from fsiw_gui.widgets.choices import timing_box
from fsiw_gui.widgets.layouts import FLUSH, STRETCH, hbox, vbox
from fsiw_gui.widgets.parts import own_shortcut, push_button

FOLDER = Setting("study/folder", "")
_PATH = Qt.ItemDataRole.UserRole
_SETS: dict[str, Callable[[str], bool]] = {
    "The paper's 23": METHOD_SETS["paper"].__contains__,
    "Rules": METHOD_SETS["rules"].__contains__,
    "Heuristics": METHOD_SETS["heuristics"].__contains__,
    "None": lambda method: False,
}


class TickList(QWidget):
    changed = Signal()

    def __init__(self, name: str, sets: Mapping[str, Callable[[str], bool]], parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.view = QTreeWidget(columnCount=2)
        self.view.setHeaderHidden(True)
        self.view.setRootIsDecorated(False)
        self.view.setAccessibleName(name)
        self.view.itemChanged.connect(self.changed)
        self.buttons: dict[str, QToolButton] = {}
        self._items: dict[str, QTreeWidgetItem] = {}
        for text, belongs in sets.items():
            button = self.buttons[text] = QToolButton()
            button.setText(text)
            button.clicked.connect(partial(self._tick_set, belongs))
        row = hbox(plain_label("Tick:", tone="muted"), *self.buttons.values(), STRETCH, spacing=0)
        vbox(row, self.view, on=self, margins=FLUSH)

    @property
    def ticked(self) -> list[str]:
        return [method for method, item in self._items.items() if item.checkState(0) == _state(True)]

    def fill(self, methods: Iterable[tuple[str, str]]) -> None:
        """With (name, explanation). Those that were unticked stay so."""
        unticked = self._items.keys() - self.ticked
        self._items = {method: QTreeWidgetItem([method, explanation]) for method, explanation in methods}
        self.view.clear()
        for method, item in self._items.items():
            item.setCheckState(0, _state(method not in unticked))
        self.view.addTopLevelItems(list(self._items.values()))
        self.view.setColumnHidden(1, not any(item.text(1) for item in self._items.values()))
        padding = 2 * self.fontMetrics().averageCharWidth()  # the style sheet's, which the hint leaves out
        self.view.setColumnWidth(0, self.view.sizeHintForColumn(0) + padding)

    def tick(self, methods: Collection[str]) -> None:
        with QSignalBlocker(self.view):
            for method, item in self._items.items():
                item.setCheckState(0, _state(method in methods))
        self.changed.emit()

    def _tick_set(self, belongs: Callable[[str], bool], _checked: bool = False) -> None:
        self.tick([method for method in self._items if belongs(method)])


def _state(ticked: bool) -> Qt.CheckState:
    return Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked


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

        methods = QGroupBox("&Methods")
        vbox(self.methods, on=methods)
        hbox((vbox((self._instances_box(), 1), self._settings_box()), 2), (methods, 3), on=self)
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
        box = QGroupBox("&Instances")
        self.taillard = push_button("&Taillard's 120", lambda: self.add_paths([TAILLARD]))
        self._remove = push_button("Remove", self._remove_selected)
        self._remove.setEnabled(False)
        self.places.itemSelectionChanged.connect(lambda: self._remove.setEnabled(bool(self.places.selectedItems())))
        own_shortcut(QKeySequence.StandardKey.Delete, self.places, self._remove_selected)
        files, folder = push_button("Add &files…", self._add_files), push_button("Add fol&der…", self._add_folder)
        hint = plain_label("Files, folders and zip archives can be dropped here.", tone="muted")
        vbox(hbox(files, folder, self.taillard, STRETCH, self._remove), self.places, hint, on=box)
        return box

    def _settings_box(self) -> QGroupBox:
        box, folder = QGroupBox("Settings"), hbox(self.folder, push_button("&Choose…", self._choose_folder))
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
