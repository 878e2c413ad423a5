"""The first two pages of Start of day: what happened, and the new and changed orders."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QAbstractItemModel, QTimer, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QCheckBox,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from fsiw_engine import Plan, Schedule
from fsiw_engine.files.confirmations import ProgressReading
from fsiw_engine.model.readings import Reading
from fsiw_engine.model.wording import say_count
from fsiw_engine.planning.edits.orders import OrderUpdate
from fsiw_gui.day.daily_file import DailyFile, setting_for
from fsiw_gui.day.progress_preview import read_confirmations
from fsiw_gui.day.steps_model import StepColumn, StepsModel
from fsiw_gui.importing import read_orders
from fsiw_gui.messages import plain_label
from fsiw_gui.runner import Runner
from fsiw_gui.whatif.moment_field import MomentField, likely_morning
from fsiw_gui.widgets.layouts import hbox, vbox
from fsiw_gui.widgets.rows import Index, RowsModel, RowsView

_AS_PLANNED = "Each step is as planned until you correct it: type into its row, or double-click its state."
_PADDING, _ROWS_MEASURED = 14, 200


class HappenedPage(QWidget):
    changed = Signal()

    def __init__(self, schedule: Schedule, runner: Runner) -> None:
        super().__init__()
        self._runner, plan = runner, schedule.plan
        self.now = MomentField(plan, likely_morning(schedule))
        self.steps = StepsModel(schedule)
        self.steps.setParent(self)  # else its connections would keep the dialog and its plan for good
        self.file = DailyFile("confirmations", plan, "&Confirmations from a file…")
        self.source = plain_label(_AS_PLANNED, tone="muted", wrap=True)
        self.finder = QLineEdit(placeholderText="Find an order or a machine", clearButtonEnabled=True)
        self.every_step = QCheckBox("Show &all steps")
        self.table = QTableView()
        self.notes: list[str] = []
        self.reading: Reading | None = None  # what the file means, for the plan to remember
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
        label = plain_label("N&ow")
        label.setBuddy(self.now)
        top, finding = hbox(label, (self.now, 1)), hbox((self.finder, 1), self.every_step)
        vbox(top, self.file, self.source, (self.table, 1), finding, on=self)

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
            self.notes, self.reading = reading.notes, reading.reading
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


class OrdersPage(QWidget):
    changed = Signal()

    def __init__(self, plan: Plan, runner: Runner) -> None:
        super().__init__()
        self._plan, self._runner = plan, runner
        self.export: Plan | None = None
        self.has_bookings = False  # a file of them has been chosen
        self.file = DailyFile("orders", plan, "&Choose the export…")
        self._further = setting_for("read-with-orders", *plan.machine_names)  # a path on each line
        self.source = plain_label(
            "Read today's export of orders, or go on with the orders that the plan has.", tone="muted"
        )
        self.list = RowsView(RowsModel(("Order", "Change", "What")))
        self.remove_missing = QCheckBox("Re&move the orders that the export lacks")
        self.remove_missing.setChecked(True)
        vbox(self.file, self.source, self.list, self.remove_missing, on=self)
        self.file.chosen.connect(self._read)
        self.remove_missing.toggled.connect(self.changed)

    def show_update(self, update: OrderUpdate | None) -> None:
        rows = []
        self.list.setEnabled(update is not None or self.export is None)
        if update:
            rows += [(name, "Removed", "not in the export") for name in update.removed if name not in update.split]
            rows += [(name, "Split", "its parts take its place") for name in update.split]
            rows += [(name, "Changed", ";  ".join(changes)) for name, changes in update.changed.items()]
            rows += [(name, "New", "") for name in update.added]
        self.list.show_rows(rows)

    def _read(self, path: Path, known: bool) -> None:
        def take(export: Plan, further: Sequence[Path]) -> None:
            self.file.remember(path)
            self._further.set("\n".join(str(other.absolute()) for other in further))
            self.export = export
            self.source.setText(
                f"{path.name} has {len(export.jobs):,} orders. Its changes follow, once any question is answered."
            )
            self.changed.emit()

        others = [other for other in map(Path, self._further.get().splitlines()) if other != path]
        read_orders(
            self, self._runner, [path, *others], self._plan, take, preview=not known, has_bookings=self.has_bookings
        )
