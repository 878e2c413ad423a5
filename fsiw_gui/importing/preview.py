"""Shows what the reader understood, and lets the planner correct it before anything is imported."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QPushButton,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from fsiw_engine.files.reading import Reading, ReadOptions
from fsiw_engine.files.reading.options import SINGLE_ROLES, Role, TableUse
from fsiw_gui.editor.line.overtaking import OvertakingQuestion
from fsiw_gui.importing import memory
from fsiw_gui.importing.choices import Choices
from fsiw_gui.importing.columns import ColumnsView
from fsiw_gui.importing.request import ImportRequest
from fsiw_gui.importing.table_bar import TableBar
from fsiw_gui.importing.verdict import Verdict
from fsiw_gui.messages import set_tone
from fsiw_gui.runner import Runner, Task

TABLE_FILES = "Tables (*.xlsx *.xlsm *.csv *.tsv *.txt);;All files (*)"


class ImportDialog(QDialog):
    imported = Signal(object)  # the Plan

    def __init__(self, request: ImportRequest, reading: Reading, runner: Runner, parent: QWidget | None = None) -> None:
        """`reading` is what `request` gives for its usual options."""
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._request, self._runner = request, runner
        self._uncorrected = self._options = self._recalled = request.usual
        self._reading = self._first_reading = reading
        self._task: Task | None = None
        self._build()
        self._arrived(request.usual, reading, first=True)

    def done(self, result: int) -> None:
        plan = self._reading.plan if result == QDialog.DialogCode.Accepted else None
        if self._task:
            self._task.abandon()
        super().done(result)
        if plan:
            memory.remember(self._first_reading, self._uncorrected, self._options)
            self.imported.emit(replace(plan, notes=()))  # the planner has seen them

    def _build(self) -> None:
        self.verdict, self.tables, self.columns, self.choices = Verdict(), TableBar(), ColumnsView(), Choices()
        self.summary, self.notes = self.verdict.summary, self.verdict.notes
        self.question = OvertakingQuestion()
        self.choices.chosen.connect(self._choose)
        self.choices.typing.connect(self._enable_import)
        self.columns.role_chosen.connect(self._choose_role)
        self.tables.shown.connect(lambda: self.columns.show_table(self._reading, self.tables.current))
        self.tables.use_chosen.connect(self._choose_use)
        self.question.answered.connect(lambda answer: self._choose("overtaking", answer))

        cells = QWidget()
        below = QVBoxLayout(cells)
        below.setContentsMargins(0, 4, 0, 0)
        below.setSpacing(0)
        below.addWidget(self.tables)
        below.addWidget(self.columns, 1)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.verdict)
        splitter.addWidget(cells)
        splitter.setSizes([170, 330])
        layout = QVBoxLayout(self)
        layout.setSpacing(8)
        layout.addWidget(splitter, 1)
        layout.addWidget(self.choices)
        layout.addWidget(self.question)
        layout.addWidget(self._buttons())
        room = self.screen().availableSize()
        self.resize(min(1240, room.width() - 60), min(760, room.height() - 70))
        self.import_button.setFocus()

    def _buttons(self) -> QDialogButtonBox:
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)  # it gets the focus while reading
        verb = "Continue" if self._request.updates else "Import"
        self.import_button = buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self.import_button.setDefault(True)
        set_tone(self.import_button, "primary")

        def side_button(text: str) -> QPushButton:
            button = buttons.addButton(text, QDialogButtonBox.ButtonRole.ResetRole)
            button.setAutoDefault(False)
            return button

        self.add_button = side_button("&Add a file of routings…")
        self.add_button.clicked.connect(self._add_file)
        self.again_button = side_button("&Read the file again")  # it can be mended in Excel while this stays open
        self.again_button.clicked.connect(self._read_again)
        self.again_button.setVisible(self._request.has_files)
        self.reset_button = side_button("Forget my &corrections")
        self.reset_button.clicked.connect(lambda: self._use(self._uncorrected))
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        return buttons

    def _read_again(self) -> None:
        self._request.forget_files()
        self._use(self._options)

    def _add_file(self) -> None:
        names, _ = QFileDialog.getOpenFileNames(self, "Add routings, work centres or changeovers", "", TABLE_FILES)
        if new := [Path(name) for name in names if Path(name) not in self._request.origins]:
            self._request.origins += new
            self._use(self._uncorrected, first=True)

    def _choose(self, name: str, value: Any) -> None:
        if name in ("sheet", "instance"):  # another table, with corrections of its own
            self._uncorrected = replace(self._request.usual, **{"instance": self._options.instance, name: value})
            self._use(self._uncorrected, first=True)
        else:
            columns = {} if name in ("jobs_in", "header") else self._options.columns
            self._use(replace(self._options, columns=columns, **{name: value}))

    def _choose_use(self, table: str, use: TableUse) -> None:
        repeatable = use in ("changeovers", "ignore")
        uses = {name: other for name, other in self._options.tables.items() if repeatable or other != use}
        sheet = table if use == "orders" and table in self._reading.part.sheets else self._uncorrected.sheet
        self._use(replace(self._options, tables=uses | {table: use}, columns={}, sheet=sheet))

    def _choose_role(self, column: int, role: Role) -> None:
        """The table's other columns keep the roles that are on view, so that one correction sets off no others."""
        roles = [box.currentData() for box in self.columns.boxes]
        if role in SINGLE_ROLES:
            roles = ["extra" if other == role else other for other in roles]
        roles[column] = role
        table = self.tables.current
        prefix = f"{table.name}!" if table and len(self._reading.tables) > 1 else ""
        columns = {**self._options.columns, **{f"{prefix}#{k}": use for k, use in enumerate(roles, 1)}}
        self._use(replace(self._options, per_piece=False, columns=columns))

    def _use(self, options: ReadOptions, *, first: bool = False) -> None:
        self._options = options
        self.summary.setText("Reading…")
        if self._task:
            self._task.abandon()
        self._task = self._runner.start(
            lambda _: self._request.read(options), partial(self._arrived, options, first=first)
        )
        self._enable_import()

    def _arrived(self, options: ReadOptions, reading: Reading, *, first: bool) -> None:
        self._reading, self._task = reading, None
        if first:
            self._first_reading, self._recalled = reading, memory.recall(reading, options)
        self._show(options, reading)
        if first and self._recalled != options:
            self._use(self._recalled)

    def _show(self, options: ReadOptions, reading: Reading) -> None:
        request = self._request
        self.setWindowTitle(f"Import {request.name}")
        self.verdict.show_reading(reading, recalled=options == self._recalled != self._uncorrected)
        self.tables.show_reading(reading)
        self.choices.show_reading(reading, options, fixed_start=request.updates and request.usual.start is not None)
        has_choice = reading.plan is None or reading.plan.steps.are_in_line  # other routes need overtaking
        self.question.setVisible(request.line is None and has_choice)
        self.question.show_answer(reading.plan.overtaking if reading.plan else bool(options.overtaking))
        self.add_button.setVisible(not reading.is_benchmark)
        joined = any(table.use == "routings" for table in reading.tables)
        self.add_button.setText("&Add a file…" if joined or reading.plan else "&Add a file of routings…")
        self.reset_button.setVisible(options != self._uncorrected)
        self._enable_import()

    def _enable_import(self) -> None:
        ready = self._task is None and self._reading.plan is not None and self.choices.start_is_readable
        self.import_button.setEnabled(ready)
