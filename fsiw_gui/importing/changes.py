"""Lists what "Update orders from file" would add, change and remove, before it does."""

from collections.abc import Iterable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QCheckBox, QDialog, QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from fsiw_engine import InputError, OpenQuestions, Plan
from fsiw_engine.planning.day.orders import updated_orders
from fsiw_engine.planning.edits.orders import OrderUpdate
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.messages import caption, plain_label, plain_tooltip, set_tone
from fsiw_gui.runner import Runner, Task, abandon, report_unexpected
from fsiw_gui.widgets.layouts import vbox
from fsiw_gui.widgets.parts import verb_or_cancel
from fsiw_gui.widgets.questions import QuestionsPanel


class ChangesDialog(QDialog):
    def __init__(
        self, document: Document, runner: Runner, export: Plan, parent: QWidget | None, *, remove_missing: bool
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Update orders")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._runner, self._export = document, runner, export
        self._update: OrderUpdate | None = None
        self._task: Task | None = None

        self.summary = caption(size=1.1, wrap=True)
        self.tree = QTreeWidget()
        self.tree.setUniformRowHeights(True)
        self.tree.setHeaderLabels(["Job", "Change"])
        self.tree.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.notes, self.questions = plain_label(wrap=True), QuestionsPanel()
        self.remove_missing = QCheckBox("&Remove the jobs that are not in the table")
        self.remove_missing.setChecked(remove_missing)
        buttons, self.apply_button = verb_or_cancel(self, "Update")
        set_tone(self.apply_button, "primary")
        vbox(self.summary, self.tree, self.questions, self.notes, self.remove_missing, buttons, on=self)
        self.resize(760, 520)

        self.remove_missing.toggled.connect(self._compare)
        self.questions.answered.connect(self._compare)
        document.plan_changed.connect(self._compare)  # an optimiser run may end while this is open
        self._compare()

    def done(self, result: int) -> None:
        self._document.plan_changed.disconnect(self._compare)
        abandon(self._task)
        super().done(result)
        if result == QDialog.DialogCode.Accepted and self._update:
            self._document.apply(self._update.plan, "Update orders")
            self._document.said.emit(f"Orders updated: {_counts(self._update)}.")

    def _compare(self) -> None:
        plan, remove = self._document.plan, self.remove_missing.isChecked()
        self._update, answers = None, dict(self.questions.answers)
        self.apply_button.setEnabled(False)
        abandon(self._task)
        self._task = self._runner.start(
            lambda _: updated_orders(plan, self._export, remove_missing=remove, answers=answers),
            self._show,
            failed=self._refuse,
        )

    def _refuse(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            report_unexpected(error)
        self.tree.clear()
        if isinstance(error, OpenQuestions):
            self.questions.show_questions(error.asked)
        self.summary.setText("The table leaves something open." if isinstance(error, OpenQuestions) else str(error))

    def _show(self, update: OrderUpdate) -> None:
        self._update = update
        self.questions.show_questions(update.questions)
        differs = update.plan != self._document.plan
        self.summary.setText(_summary(update, self._document.plan))
        self.tree.clear()
        self._add_group("Added", ((name, "joins the end of the sequence") for name in update.added))
        self._add_group("Changed", ((name, ";  ".join(changes)) for name, changes in update.changed.items()))
        self._add_group("Removed", ((name, "not in the table") for name in update.removed))
        self.notes.setText("\n".join(f"• {note}" for note in update.notes))
        self.notes.setVisible(bool(update.notes))
        self.apply_button.setEnabled(differs)

    def _add_group(self, title: str, rows: Iterable[tuple[str, str]]) -> None:
        if items := [QTreeWidgetItem(list(row)) for row in rows]:
            for item in items:
                item.setToolTip(1, plain_tooltip(item.text(1)))
            group = QTreeWidgetItem(self.tree, [f"{title} ({len(items)})"])
            group.setFont(0, theme.scaled_font(1, QFont.Weight.DemiBold))
            group.addChildren(items)
            group.setExpanded(True)


def _summary(update: OrderUpdate, before: Plan) -> str:
    if update.plan == before:
        return "The plan already has these orders."
    if replace(update.plan, reading=before.reading) == before:
        return "The plan already has these orders. Update to remember how the file is read."
    return _counts(update)


def _counts(update: OrderUpdate) -> str:
    return f"{len(update.added)} added, {len(update.changed)} changed, {len(update.removed)} removed"
