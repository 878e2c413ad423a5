"""Freezing up to a time, setting now, and breakdowns."""

from __future__ import annotations

from threading import Event

from PySide6.QtWidgets import QComboBox, QWidget

from fsiw_engine import Plan, Schedule, evaluate
from fsiw_engine.model.values import Moment
from fsiw_engine.model.wording import say_moment
from fsiw_engine.planning.edits import running
from fsiw_engine.reports.effects import say_frozen
from fsiw_gui.document import Document
from fsiw_gui.runner import Runner
from fsiw_gui.whatif.dialog import PreviewDialog, Proposal, Work, propose
from fsiw_gui.whatif.moment_field import MomentField, likely_now


class MomentDialog(PreviewDialog):
    """Has a field for a time."""

    FIELD = "&Now"

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, runner, parent)
        assert document.schedule is not None
        self.time = MomentField(document.plan, likely_now(document.schedule))
        self.time.changed.connect(self.preview)
        self.add_fields()

    def add_fields(self) -> None:
        self.form.addRow(self.FIELD, self.time)

    def moment(self) -> Moment:
        return self.time.required("Type a time.")


class FreezeDialog(MomentDialog):
    TITLE, BUTTON, FIELD = "Freeze up to a time", "Freeze", "&Up to"
    INTRODUCTION = "Jobs that enter the line before this time keep their order and their times, whatever else changes."
    OUTCOME_LINES = 2

    def work(self, schedule: Schedule) -> Work:
        moment = self.moment()

        def freeze(cancel: Event) -> Proposal:
            plan = running.freeze_until(schedule, moment)
            return Proposal(evaluate(plan), f"Freeze up to {say_moment(moment, plan)}", [say_frozen(plan)])

        return freeze


class NowDialog(MomentDialog):
    TITLE, BUTTON = "Set now", "Set now"
    INTRODUCTION = "Jobs that have entered the line by now are frozen, and nothing else is planned before now."
    OUTCOME_LINES = 2

    def work(self, schedule: Schedule) -> Work:
        moment = self.moment()

        def set_now(cancel: Event) -> Proposal:
            plan = running.set_now(schedule, moment)
            return Proposal(evaluate(plan), f"Set now to {say_moment(moment, plan)}", [say_frozen(plan)])

        return set_now


class MachineDialog(MomentDialog):
    """Asks for a machine, and what time it is now."""

    OUTCOME_LINES = 5

    def add_fields(self) -> None:
        self.machine = QComboBox()
        self.machine.addItems(self.choices(self.document.plan))
        self.machine.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.machine.currentIndexChanged.connect(self.preview)
        self.form.addRow("&Machine", self.machine)
        super().add_fields()

    def choices(self, plan: Plan) -> tuple[str, ...]:
        return plan.machine_names


class DownDialog(MachineDialog):
    TITLE, BUTTON = "Machine down", "Mark as down"
    INTRODUCTION = "Work on the machine pauses from now on, and the plan is retimed. The sequence stays as it is."

    def add_fields(self) -> None:
        super().add_fields()
        self.until = MomentField(self.document.plan, self.time.reference, ahead=True)
        self.until.changed.connect(self.preview)
        self.form.addRow("Down &until", self.until)

    def work(self, schedule: Schedule) -> Work:
        self.until.reference = now = self.moment()
        machine, until = self.machine.currentText(), self.until.required("When will it be running again?")
        return lambda cancel: propose(
            schedule, running.mark_down(running.set_now(schedule, now), machine, until), f"Mark {machine} as down"
        )


class RunningAgainDialog(MachineDialog):
    TITLE, BUTTON = "Machine running again", "Mark as running"
    INTRODUCTION = "The machine's downtime ends now, earlier than expected, and the plan is retimed."

    def choices(self, plan: Plan) -> tuple[str, ...]:
        return running.machines_down(plan)

    def work(self, schedule: Schedule) -> Work:
        machine, now = self.machine.currentText(), self.moment()
        return lambda cancel: propose(
            schedule, running.mark_running(running.set_now(schedule, now), machine), f"Mark {machine} as running"
        )
