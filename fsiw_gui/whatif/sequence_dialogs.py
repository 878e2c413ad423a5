"""Moving jobs to a position, and typing a sequence."""

from __future__ import annotations

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QPlainTextEdit, QSpinBox, QWidget

from fsiw_engine import Schedule
from fsiw_engine.planning.edits.sequence import block_of, move_jobs, with_typed_sequence
from fsiw_engine.reports.effects import say_jobs
from fsiw_gui.document import Document
from fsiw_gui.runner import Runner
from fsiw_gui.whatif.dialog import Incomplete, PreviewDialog, Work, propose


class MoveDialog(PreviewDialog):
    TITLE, BUTTON = "Move to a position", "Move"
    INTRODUCTION = "The selected jobs go to this position, one behind the other. Pinned jobs stay where they are."

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, runner, parent)
        plan = document.plan
        self._jobs = tuple(block_of(plan, document.selection))
        self.position = QSpinBox(minimum=1, maximum=len(plan.jobs), value=plan.sequence.index(self._jobs[0]) + 1)
        self.position.selectAll()
        self.position.valueChanged.connect(self.preview)
        self.form.addRow("&Position", self.position)

    def work(self, schedule: Schedule) -> Work:
        jobs, slot = self._jobs, self.position.value() - 1
        return lambda cancel: propose(schedule, move_jobs(schedule.plan, jobs, slot), f"Move {say_jobs(jobs)}", jobs)


class SequenceDialog(PreviewDialog):
    TITLE, BUTTON = "Type or paste a sequence", "Use this sequence"
    INTRODUCTION = (
        "One job on each line, or with commas between them. Jobs that you leave out follow in their present order; "
        "frozen and pinned ones stay where they are. Ctrl+Enter confirms."
    )

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, runner, parent)
        plan = document.plan
        movable = [name for name in plan.sequence[len(plan.frozen) :] if name not in plan.pins]
        self.names = QPlainTextEdit("\n".join(movable), tabChangesFocus=True)
        self.names.setAccessibleName("Sequence")
        self.names.selectAll()
        self.names.textChanged.connect(self.preview)
        self.form.addRow(self.names)
        for keys in ("Ctrl+Return", "Ctrl+Enter"):
            QShortcut(QKeySequence(keys), self, self.button.click)

    def work(self, schedule: Schedule) -> Work:
        text = self.names.toPlainText()
        if not text.strip():
            raise Incomplete("Type or paste the names of the jobs.")
        return lambda cancel: propose(schedule, with_typed_sequence(schedule.plan, text), "Type a sequence")
