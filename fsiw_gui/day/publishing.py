"""Publishing, and the list of what has changed since: by machine and shift, and by order."""

from threading import Event

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QTabWidget, QWidget

from fsiw_engine import Plan, Schedule, evaluate
from fsiw_engine.planning.day.comparing import Changes, changes, latest_changes
from fsiw_engine.planning.day.publishing import publish, say_revision
from fsiw_engine.reports.changes import LIST_HEADINGS, ORDER_HEADINGS, list_lines, order_lines, say_changes
from fsiw_gui.commands import find_action
from fsiw_gui.document import Document
from fsiw_gui.messages import plain_label
from fsiw_gui.printing.paper_dialog import PaperDialog, say_paper
from fsiw_gui.runner import Runner
from fsiw_gui.settings import Setting
from fsiw_gui.whatif.dialog import PreviewDialog, Proposal, Work
from fsiw_gui.widgets.layouts import hbox, vbox
from fsiw_gui.widgets.parts import push_button
from fsiw_gui.widgets.rows import RowsModel, RowsView

_SIZE = (700, 520)
_PRINTING = Setting("publishing/print", "yes")


def print_lists(owner: QWidget | None, plan: Plan) -> None:
    """The lists of a plan that was just published: all of them the first time, and then those that changed."""
    key = "print-changed-lists" if plan.published and plan.published.previous else "print-lists"
    if owner and (action := find_action(key, owner.window())):
        action.trigger()


def printing_box(plan: Plan) -> QCheckBox:
    """Ticked until the planner says otherwise: only the next days are on paper, so each morning has new pages."""
    box = QCheckBox("Then prin&t " + ("the lists that changed" if plan.published else "the dispatch lists"))
    box.setChecked(_PRINTING.get() == "yes")
    box.clicked.connect(lambda ticked: _PRINTING.set("yes" if ticked else "no"))
    return box


class PublishDialog(PreviewDialog):
    TITLE, BUTTON = "Publish", "Publish"
    INTRODUCTION = (
        "Marks this plan as the one that the operators hold. Every printout carries its revision, the figures are "
        "compared with it, and Optimise keeps to it unless a change pays. No time changes."
    )
    OUTCOME_LINES = 2

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, runner, parent)
        self.printing = printing_box(document.plan)
        if document.schedule and (found := changes(document.schedule)):
            self.form.addRow(view := ChangesView())
            view.show_changes(found)
            self.resize(*_SIZE)
        self.form.addRow(self.printing)
        self.paper_label = plain_label(say_paper(document.plan), tone="muted")
        self.paper_button = push_button("&Language, days, columns…", lambda: PaperDialog(document, runner, self).open())
        self.paper_button.setAutoDefault(False)
        self.form.addRow(hbox((self.paper_label, 1), self.paper_button))
        document.plan_changed.connect(self._follow_paper)

    def _follow_paper(self) -> None:
        self.paper_label.setText(say_paper(self.document.plan))

    def work(self, schedule: Schedule) -> Work:
        def published(cancel: Event) -> Proposal:
            plan, found = publish(schedule.plan), changes(schedule)
            assert plan.published is not None
            lines = [f"{say_revision(plan.published)}.", *([] if found is None else [say_changes(found)])]
            return Proposal(evaluate(plan), f"Publish revision {plan.published.revision}", lines)

        return published

    def accept(self) -> None:
        before = self.document.plan
        super().accept()
        if self.document.plan is not before and self.printing.isChecked():
            print_lists(self.parentWidget(), self.document.plan)


class ChangeListDialog(QDialog):
    def __init__(self, document: Document, runner: Runner, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("List of changes")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        assert document.schedule is not None and document.plan.published is not None
        found, revision = latest_changes(document.schedule), document.plan.published.revision
        assert found is not None
        live = found is changes(document.schedule)
        since = f"Since revision {revision}" if live else f"From revision {revision - 1} to {revision}"
        self.summary, self.view = plain_label(f"{since}: {say_changes(found)}", wrap=True), ChangesView()
        self.view.show_changes(found)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        for key, text in (("print-changes", "&Print this list…"), ("print-changed-lists", "Print the changed &lists…")):
            if found and (action := find_action(key, parent.window())):
                buttons.addButton(text, QDialogButtonBox.ButtonRole.ActionRole).clicked.connect(action.trigger)
        vbox(self.summary, self.view, buttons, on=self)
        self.resize(*_SIZE)


class ChangesView(QTabWidget):
    def __init__(self) -> None:
        super().__init__()
        self.lists, self.orders = RowsView(RowsModel(LIST_HEADINGS)), RowsView(RowsModel(ORDER_HEADINGS))
        self.addTab(self.lists, "")
        self.addTab(self.orders, "")
        self.show_changes(None)

    def show_changes(self, changes: Changes | None) -> None:
        self.lists.show_rows(list(list_lines(changes)) if changes else [])
        self.orders.show_rows(list(order_lines(changes)) if changes else [])
        self.setTabText(0, f"Lists that change ({len(changes.lists) if changes else 0})")
        self.setTabText(1, f"Orders whose finish moves ({len(self.orders.rows.rows)})")
