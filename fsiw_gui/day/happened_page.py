"""Start of day, first page: what happened."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QAbstractItemModel, QTimer, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from fsiw_engine import Schedule
from fsiw_engine.files.confirmations import ProgressReading
from fsiw_engine.model.wording import say_count
from fsiw_gui.day.daily_file import DailyFile
from fsiw_gui.day.progress_preview import read_confirmations
from fsiw_gui.day.steps_model import StepColumn, StepsModel
from fsiw_gui.messages import plain_label
from fsiw_gui.runner import Runner
from fsiw_gui.whatif.moment_field import MomentField, likely_morning
from fsiw_gui.widgets.rows import Index

_AS_PLANNED = "Each step is as planned until you correct it: type into its row, or double-click its state."
_PADDING, _ROWS_MEASURED = 14, 200


class HappenedPage(QWidget):
    changed = Signal()

    def __init__(self, schedule: Schedule, runner: Runner) -> None:
        super().__init__()
        self._runner, plan = runner, schedule.plan
        self.now = MomentField(plan, likely_morning(schedule))
        self.steps = StepsModel(schedule)
        self.file = DailyFile("confirmations", plan, "&Confirmations from a file…")
        self.source = plain_label(_AS_PLANNED, tone="muted", wrap=True)
        self.finder = QLineEdit(placeholderText="Find an order or a machine", clearButtonEnabled=True)
        self.every_step = QCheckBox("Show &all steps")
        self.table = QTableView()
        self.notes: list[str] = []
        self._set_up_table(has_sisters=len(plan.resources) > len(plan.machines))
        self._lay_out()
        self.now.changed.connect(self.changed)
        self.steps.corrected.connect(self.changed)
        self.steps.edited.connect(self._return_to)
        self.file.chosen.connect(self._read)
        self.finder.textChanged.connect(self._filter)
        self.every_step.toggled.connect(self._filter)

    def _set_up_table(self, *, has_sisters: bool) -> None:
        table, header, plan = self.table, self.table.horizontalHeader(), self.steps.plan
        table.setModel(self.steps)
        table.setItemDelegate(_ChoiceDelegate(self.steps, table))
        table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        table.setAlternatingRowColors(True)
        table.setTabKeyNavigation(False)
        table.setWordWrap(False)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + _PADDING // 2)
        table.setColumnHidden(StepColumn.STEP, not plan.steps.visit.any())
        table.setColumnHidden(StepColumn.STATION, has_sisters)
        table.setColumnHidden(StepColumn.MACHINE, not has_sisters)
        header.setResizeContentsPrecision(_ROWS_MEASURED)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        for column, names in (  # whole, also in rows that are not measured
            (StepColumn.ORDER, plan.job_names),
            (StepColumn.STATION, plan.machine_names),
            (StepColumn.MACHINE, [machine.name for machine in plan.resources]),
            (StepColumn.LEFT, ()),
        ):
            widest = max(map(self.fontMetrics().horizontalAdvance, names), default=0)
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.Interactive)
            table.setColumnWidth(column, max(widest + _PADDING, header.sectionSizeHint(column)))
        header.setStretchLastSection(True)

    def _lay_out(self) -> None:
        label, top, finding = plain_label("N&ow"), QHBoxLayout(), QHBoxLayout()
        label.setBuddy(self.now)
        top.addWidget(label)
        top.addWidget(self.now, 1)
        finding.addWidget(self.finder, 1)
        finding.addWidget(self.every_step)
        column = QVBoxLayout(self)
        column.addLayout(top)
        column.addWidget(self.file)
        column.addWidget(self.source)
        column.addWidget(self.table, 1)
        column.addLayout(finding)

    def _return_to(self, row: int, column: int) -> None:
        """A correction may add or remove rows, which would lose the cursor."""
        if not self.table.currentIndex().isValid():
            self.table.setCurrentIndex(self.steps.index(min(row, self.steps.rowCount() - 1), column))
            self.table.setFocus()

    def _filter(self) -> None:
        self.steps.show_only(self.finder.text(), every_step=self.every_step.isChecked())

    def _read(self, path: Path, known: bool) -> None:
        def take(reading: ProgressReading) -> None:
            self.file.remember(path)
            self.notes = reading.notes
            count = len(reading.confirmations)
            self.source.setText(
                f"{path.name} has {say_count(count, 'booking')}. What it does not name has not started."
            )
            self.steps.take_file(reading.confirmations)

        read_confirmations(self, self._runner, path, self.steps.plan, take, preview=not known)


class _ChoiceDelegate(QStyledItemDelegate):
    """A list for the step, the machine and the state, which opens at once and takes the first click."""

    def __init__(self, steps: StepsModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._steps = steps

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        if not (choices := self._steps.choices(index)):
            return super().createEditor(parent, option, index)
        box = QComboBox(parent)
        box.addItems(choices)
        box.setCurrentText(index.data().partition(",")[0] if index.column() == StepColumn.STATE else index.data())
        box.activated.connect(lambda: self._take(box))
        QTimer.singleShot(0, box, box.showPopup)
        return box

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if not isinstance(editor, QComboBox):
            super().setModelData(editor, model, index)
        elif editor.property("chosen"):  # leaving the list without a choice corrects nothing
            model.setData(index, editor.currentText())

    def _take(self, box: QComboBox) -> None:
        box.setProperty("chosen", True)
        self.commitData.emit(box)
        self.closeEditor.emit(box)
