"""Shows what the reader understood, and lets the planner correct it before anything is imported."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QSplitter, QVBoxLayout, QWidget

from fsiw_engine import Plan
from fsiw_engine.files.reading import Reading, ReadOptions
from fsiw_engine.files.reading.options import SINGLE_ROLES, Role
from fsiw_engine.model.wording import say_size
from fsiw_gui import theme
from fsiw_gui.importing import memory
from fsiw_gui.importing.choices import Choices
from fsiw_gui.importing.columns import ColumnsView
from fsiw_gui.messages import plain_label, set_tone
from fsiw_gui.runner import Runner, Task


class PreviewDialog(QDialog):
    imported = Signal(object)  # the Plan

    def __init__(
        self,
        name: str,
        read: Callable[[ReadOptions], Reading],
        usual: ReadOptions,
        reading: Reading,
        runner: Runner,
        parent: QWidget | None = None,
    ) -> None:
        """`reading` is what `read` gives for the `usual` options."""
        super().__init__(parent)
        self.setWindowTitle(f"Import {name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._read, self._runner, self._usual = read, runner, usual
        self._uncorrected = self._options = self._recalled = usual
        self._reading, self._key = reading, ""
        self._task: Task | None = None
        self._build()
        self._arrived(usual, reading, first=True)

    def done(self, result: int) -> None:
        plan = self._reading.plan if result == QDialog.DialogCode.Accepted else None
        if self._task:
            self._task.abandon()
        super().done(result)
        if plan:
            memory.remember(self._key, self._uncorrected, self._options)
            self.imported.emit(replace(plan, notes=()))  # the planner has seen them

    def offer_to_read_again(self, forget: Callable[[], None]) -> None:
        """For a file, which can be mended in Excel while this stays open. After `forget`, `read` opens it anew."""
        self.again_button.clicked.connect(forget)
        self.again_button.clicked.connect(lambda: self._use(self._options))
        self.again_button.show()

    def _build(self) -> None:
        self.choices, self.columns = Choices(), ColumnsView()
        self.choices.chosen.connect(self._choose)
        self.columns.role_chosen.connect(self._choose_role)
        self.summary = plain_label(wrap=True)
        self.summary.setFont(theme.scaled_font(1.1, QFont.Weight.DemiBold))
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName("What was assumed")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.import_button.setDefault(True)
        set_tone(self.import_button, "primary")
        self.again_button = buttons.addButton("&Read the file again", QDialogButtonBox.ButtonRole.ResetRole)
        self.again_button.setAutoDefault(False)
        self.again_button.hide()
        self.reset_button = buttons.addButton("Forget my &corrections", QDialogButtonBox.ButtonRole.ResetRole)
        self.reset_button.setAutoDefault(False)
        self.reset_button.clicked.connect(lambda: self._use(self._uncorrected))
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

        verdict = QWidget()
        below = QVBoxLayout(verdict)
        below.setContentsMargins(0, 4, 0, 0)
        below.addWidget(self.summary)
        below.addWidget(self.notes)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.columns)
        splitter.addWidget(verdict)
        splitter.setSizes([330, 150])
        layout = QVBoxLayout(self)
        layout.setSpacing(10)
        layout.addWidget(self.choices)
        layout.addWidget(splitter, 1)
        layout.addWidget(buttons)
        room = self.screen().availableSize()
        self.resize(min(1200, room.width() - 60), min(640, room.height() - 80))

    def _choose(self, name: str, value: Any) -> None:
        if name in ("sheet", "instance"):  # another table, with corrections of its own
            self._uncorrected = replace(self._usual, **{"instance": self._options.instance, name: value})
            self._use(self._uncorrected, first=True)
        elif name != "start" or value != self._shown_start():  # Return in that field reports it again
            columns = {} if name in ("jobs_in", "header") else self._options.columns
            self._use(replace(self._options, columns=columns, **{name: value}))

    def _shown_start(self) -> datetime | None:
        plan = self._reading.plan
        return self._options.start or (plan.calendar.start if plan and plan.calendar else None)

    def _choose_role(self, column: int, role: Role) -> None:
        """The other columns keep the roles that are on view, so that one correction sets off no others."""
        roles = [box.currentData() for box in self.columns.boxes]
        if role in SINGLE_ROLES:
            roles = ["extra" if other == role else other for other in roles]
        roles[column] = role
        self._use(replace(self._options, per_piece=False, columns={f"#{k}": use for k, use in enumerate(roles, 1)}))

    def _use(self, options: ReadOptions, *, first: bool = False) -> None:
        self._options = options
        self.import_button.setEnabled(False)
        self.summary.setText("Reading…")
        if self._task:
            self._task.abandon()
        self._task = self._runner.start(
            lambda _: self._read(options), lambda reading: self._arrived(options, reading, first=first)
        )

    def _arrived(self, options: ReadOptions, reading: Reading, *, first: bool) -> None:
        self._reading = reading
        if first:
            self._key = memory.header_key(reading)
            self._recalled = memory.recall(self._key, options)
        self._show(options, reading)
        if first and self._recalled != options:
            self._use(self._recalled)

    def _show(self, options: ReadOptions, reading: Reading) -> None:
        self.choices.show_reading(reading, options, fixed_start=self._usual.start is not None)
        self.columns.show_reading(reading)
        plan = reading.plan
        self.summary.setText(say_size(plan) if plan else "This can't be imported as it stands.")
        set_tone(self.summary, "" if plan else "bad")
        lines = [f"• {note}" for note in plan.notes] if plan else [str(reading.problem)]
        if options == self._recalled != self._uncorrected:
            lines.insert(0, "• Your corrections for the last file with this header were applied.")
        self.notes.setPlainText("\n".join([*_line_of(plan), *lines]))
        self.import_button.setEnabled(plan is not None)
        self.reset_button.setVisible(options != self._uncorrected)


def _line_of(plan: Plan | None) -> list[str]:
    if plan is None:
        return []
    names = plan.machine_names
    return ["The line: " + " → ".join(names if len(names) <= 12 else (*names[:10], "…", names[-1]))]
