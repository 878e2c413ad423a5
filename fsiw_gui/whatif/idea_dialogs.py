"""Trying an idea: another position, sequence or speed, and keeping the result as a scenario."""

from threading import Event

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QSpinBox, QWidget

from fsiw_engine import Schedule, evaluate
from fsiw_engine.planning.day.times import with_dates_kept
from fsiw_engine.planning.edits.scenarios import keep_scenario, unused_name
from fsiw_engine.planning.edits.sequence import block_of, with_typed_sequence
from fsiw_engine.planning.edits.table import with_times_scaled
from fsiw_engine.planning.whatif.moves import moved
from fsiw_engine.reports.effects import say_jobs
from fsiw_engine.reports.figures import machine_loads
from fsiw_gui.document import Document
from fsiw_gui.runner import Runner
from fsiw_gui.whatif.dialog import Incomplete, PreviewDialog, Proposal, Work, propose
from fsiw_gui.widgets.parts import narrow_box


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
        return lambda cancel: propose(schedule, moved(schedule, jobs, slot), f"Move {say_jobs(jobs)}", jobs)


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


class SpeedDialog(PreviewDialog):
    """It begins with the busiest machine, where a change tells most."""

    TITLE, BUTTON = "Machine faster or slower", "Change the times"
    INTRODUCTION = (
        "All times of one station change, except frozen and started ones. The sequence stays until you optimise. "
        "To compare afterwards, keep the plan as a scenario first."
    )

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, runner, parent)
        assert document.schedule is not None
        loads = machine_loads(document.schedule)
        self.machine = narrow_box(document.plan.machine_names)
        self.machine.setCurrentIndex(document.plan.resources[loads.index(max(loads))].station)
        self.percent = QSpinBox(minimum=1, maximum=1000, value=90, singleStep=5, suffix="% of its present times")
        self.machine.currentIndexChanged.connect(self.preview)
        self.percent.valueChanged.connect(self.preview)
        self.form.addRow("&Machine", self.machine)
        self.form.addRow("&Takes", self.percent)

    def work(self, schedule: Schedule) -> Work:
        column, percent = self.machine.currentIndex(), self.percent.value()
        step = f"{self.machine.currentText()} takes {percent}% of its times"

        def scale(_: Event) -> Proposal:
            plan = with_times_scaled(schedule.line.lifting(()), column, percent)
            return propose(schedule, with_dates_kept(schedule, plan), step)

        return scale


class ScenarioDialog(PreviewDialog):
    TITLE, BUTTON = "Keep as a scenario", "Keep"
    INTRODUCTION = "A scenario holds the plan as it is now: jobs, line, sequence and pins. It is saved with the plan."
    OUTCOME_LINES = 1

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, runner, parent)
        self.name = QLineEdit(unused_name(document.plan))
        self.name.selectAll()
        self.name.textChanged.connect(self.preview)
        self.form.addRow("&Name", self.name)

    def work(self, schedule: Schedule) -> Work:
        name = self.name.text().strip()
        if not name:
            raise Incomplete("Give the scenario a name.")
        taken = any(scenario.name == name for scenario in schedule.plan.scenarios)
        line = f"This replaces the earlier “{name}”." if taken else f"Find “{name}” on the Scenarios tab."

        def keep(cancel: Event) -> Proposal:
            return Proposal(evaluate(keep_scenario(schedule.plan, name)), f"Keep scenario {name}", [line], taken)

        return keep
