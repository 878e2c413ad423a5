"""A dialog that shows what its change would do while it is being filled in, and then applies just that."""

from collections.abc import Callable, Sequence
from threading import Event
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QPushButton, QWidget

from fsiw_engine import InputError, Plan, Schedule, evaluate
from fsiw_engine.planning.whatif.moves import newly_late
from fsiw_engine.reports.effects import say_effects
from fsiw_gui.document import Document
from fsiw_gui.messages import plain_label, set_tone
from fsiw_gui.runner import Runner, Task, abandon, report_unexpected, timer
from fsiw_gui.widgets.layouts import vbox
from fsiw_gui.widgets.placing import place_beside_preview

_WIDTH = 480
_MILLISECONDS_OF_PATIENCE = 200  # until then the last outcome stays, so that typing does not flicker


class Proposal(NamedTuple):
    schedule: Schedule
    step: str  # the name under which it can be undone
    lines: Sequence[str]
    warns: bool = False
    shows: tuple[str, ...] = ()  # the jobs to be selected afterwards


Work = Callable[[Event], Proposal]


def propose(before: Schedule, plan: Plan, step: str, shows: tuple[str, ...] = ()) -> Proposal:
    after = evaluate(plan)
    return Proposal(after, step, say_effects(before, after), bool(newly_late(before, after)), shows)


class PreviewDialog(QDialog):
    """A subclass fills `form`, connects its fields to `preview`, and reads them in `work`."""

    TITLE = BUTTON = INTRODUCTION = ""
    OUTCOME_LINES = 4

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.TITLE)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.document, self._runner = document, runner
        self._task: Task | None = None
        self._proposal: Proposal | None = None
        self._confirmed = False  # Enter came before the preview did
        self._slow = timer(self, _MILLISECONDS_OF_PATIENCE, self._say_wait)
        self.form = QFormLayout()
        self.outcome = plain_label(wrap=True)
        self.outcome.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.outcome.setMinimumHeight(self.OUTCOME_LINES * self.fontMetrics().lineSpacing())
        self.button = QPushButton(self.BUTTON)
        column = self._column = vbox(on=self, spacing=10)
        column.addStrut(_WIDTH)
        column.addWidget(plain_label(self.INTRODUCTION, tone="muted", wrap=True))
        column.addLayout(self.form, 1)
        column.addWidget(self.outcome)
        document.plan_changed.connect(self.preview)  # the optimiser may finish meanwhile
        document.opened.connect(self.reject)

    def work(self, schedule: Schedule) -> Work:
        """Read the fields. What this returns runs in the background, and must not touch them."""
        raise NotImplementedError

    def open(self) -> None:
        buttons = QDialogButtonBox()  # added last, so that Tab reaches the fields first
        buttons.addButton(self.button, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.addButton(QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._column.addWidget(buttons)
        self.button.setDefault(True)
        place_beside_preview(self)
        super().open()
        self.preview()

    def preview(self) -> None:
        if not self.isVisible():
            return
        self._forget()
        try:
            if self.document.schedule is None:
                raise InputError(self.document.problem)
            work = self.work(self.document.schedule)
        except InputError as error:
            self._refuse(error)
        else:
            self.button.setEnabled(True)
            self._task = self._runner.start(lambda task: work(task.cancel), self._show, failed=self._refuse)
            self._slow.start()

    def accept(self) -> None:
        self._confirmed = self._task is not None
        if proposal := self._proposal:
            super().accept()
            self.document.apply(proposal.schedule.plan, proposal.step)
            self.document.said.emit(" ".join(proposal.lines))
            if proposal.shows:
                self.document.seek(proposal.shows)

    def done(self, result: int) -> None:
        self._forget()
        self.document.show_trial(None)
        super().done(result)

    def _forget(self) -> None:
        abandon(self._task)
        self._task, self._proposal, self._confirmed = None, None, False

    def _show(self, proposal: Proposal) -> None:
        self._task, self._proposal = None, proposal
        self._say("\n".join(proposal.lines), "warning" if proposal.warns else "")
        self.document.show_trial(proposal.schedule)
        if self._confirmed:
            self.accept()

    def _refuse(self, error: Exception) -> None:
        self._forget()
        self.button.setEnabled(False)
        self.document.show_trial(None)
        if isinstance(error, InputError):
            self._say(str(error), "muted" if isinstance(error, Incomplete) else "bad")
        else:
            report_unexpected(error)

    def _say_wait(self) -> None:
        if self._task:
            self._say("Working it out…", "muted")

    def _say(self, text: str, tone: str) -> None:
        self.outcome.setText(text)
        set_tone(self.outcome, tone)
        if (more := self.heightForWidth(self.width()) - self.height()) > 0:
            self.resize(self.width(), self.height() + more)


class Incomplete(InputError):
    """Nothing is wrong yet; there is just more to fill in."""
