"""The finished orders, with planned and actual times side by side."""

from datetime import date
from decimal import Decimal
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QLineEdit, QWidget

from fsiw_engine import InputError, bring_back, evaluate
from fsiw_engine.files.exports.jobs import export_history, history_headings, history_row
from fsiw_engine.model.history import PastStep
from fsiw_engine.model.wording import say_count, say_day, say_number
from fsiw_engine.planning.day.learning import RoutingHint, corrected, past_steps, routing_hints
from fsiw_engine.reports.day import say_brought_back, say_hint
from fsiw_gui.document import Document
from fsiw_gui.messages import plain_label, show_failure
from fsiw_gui.runner import Runner
from fsiw_gui.widgets.layouts import vbox
from fsiw_gui.widgets.rows import RowsModel, RowsView

_FORMATS = {"Excel workbook (*.xlsx)": ".xlsx", "CSV (*.csv)": ".csv"}
_STEP_COLUMN = 2


class HistoryDialog(QDialog):
    def __init__(self, document: Document, runner: Runner, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("History")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._runner, self._window, plan = document, runner, parent, document.plan
        self._steps: list[PastStep] = []
        self._hints: list[RoutingHint] = []
        self.summary, self.hints = plain_label("Reading the history…"), plain_label(tone="warning", wrap=True)
        self.finder = QLineEdit(placeholderText="Find an order, an item or a machine", clearButtonEnabled=True)
        self.list = RowsView(RowsModel(history_headings(plan, True), _texts), keep_columns=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.correct = buttons.addButton("Correct the &times", QDialogButtonBox.ButtonRole.ActionRole)
        self.bring_back = buttons.addButton("&Bring the order back", QDialogButtonBox.ButtonRole.ActionRole)
        self.bring_back.setEnabled(False)
        self.export = buttons.addButton("&Export…", QDialogButtonBox.ButtonRole.ActionRole)
        vbox(self.summary, self.finder, self.list, self.hints, buttons, on=self)
        self.correct.hide()
        self.resize(1240, 560)
        buttons.rejected.connect(self.reject)
        self.finder.textChanged.connect(self._filter)
        self.correct.clicked.connect(self._correct)
        self.bring_back.clicked.connect(self._bring_back)
        self.list.selectionModel().selectionChanged.connect(lambda: self.bring_back.setEnabled(True))
        self.export.clicked.connect(self._export)
        task = runner.start(lambda _: (past_steps(plan)[::-1], routing_hints(plan)), self._show, failed=self._refuse)
        self.finished.connect(lambda: task.abandon())

    def _show(self, result: tuple[list[PastStep], list[RoutingHint]]) -> None:
        self._steps, self._hints = result
        self.summary.setText(
            f"{say_count(len({step.job for step in self._steps}), 'finished order')}, the latest first."
        )
        self.hints.setText("\n".join(map(say_hint, self._hints)))
        for widget in (self.hints, self.correct):
            widget.setVisible(bool(self._hints))
        self._filter()
        self.list.setColumnHidden(_STEP_COLUMN, all(step.step is None for step in self._steps))

    def _filter(self) -> None:
        wanted = self.finder.text().strip().casefold()
        self.list.show_rows([step for step in self._steps if wanted in " ".join(step[:4]).casefold()])
        self.bring_back.setEnabled(False)

    def _bring_back(self) -> None:
        order = self.list.rows.rows[self.list.currentIndex().row()].job
        try:
            schedule = evaluate(bring_back(self._document.plan, order))
        except InputError as error:
            show_failure(self, error)
            return
        self.accept()
        self._document.apply(schedule.plan, f"Bring {order} back")
        self._document.said.emit(say_brought_back(schedule, order))
        self._document.seek([order])

    def _correct(self) -> None:
        if schedule := self._document.schedule:
            try:
                self._document.apply(corrected(schedule, self._hints).plan, "Correct the times by the history")
            except InputError as error:
                show_failure(self, error)
            else:
                self._show((self._steps, []))

    def _export(self) -> None:
        name, kind = QFileDialog.getSaveFileName(self, "Export the history", "History.xlsx", ";;".join(_FORMATS))
        if name:
            path = name if name.lower().endswith(tuple(_FORMATS.values())) else name + _FORMATS.get(kind, ".xlsx")
            document, plan = self._document, self._document.plan
            self._runner.start(
                lambda _: export_history(plan, path),
                lambda _: document.said.emit(f"The history was written to {path}."),
                failed=partial(show_failure, self._window),
                awaited_as="Exporting the history",
            )

    def _refuse(self, error: Exception) -> None:
        show_failure(self, error)


def _texts(step: PastStep) -> list[str]:
    def said(value: object) -> str:
        if isinstance(value, date):
            return say_day(value) + (f" {value:%H:%M}" if hasattr(value, "hour") else "")
        return say_number(value) if isinstance(value, Decimal) else str(value or "")

    return [said(value) for value in history_row(step, True)]
