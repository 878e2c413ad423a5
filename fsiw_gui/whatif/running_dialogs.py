"""Breakdowns."""

from __future__ import annotations

from collections.abc import Callable
from threading import Event

from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from fsiw_engine import Plan, Schedule
from fsiw_engine.model.values import Moment
from fsiw_engine.planning.day.holds import breakdown
from fsiw_engine.planning.day.morning import move_now
from fsiw_engine.planning.day.publishing import calmly_timed
from fsiw_engine.planning.edits import running
from fsiw_gui.document import Document
from fsiw_gui.runner import Runner
from fsiw_gui.whatif.dialog import PreviewDialog, Proposal, Work, propose
from fsiw_gui.whatif.moment_field import MomentField, likely_now


class MachineDialog(PreviewDialog):
    """Asks for a machine, and what time it is now."""

    OUTCOME_LINES = 5

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, runner, parent)
        assert document.schedule is not None
        self.machine, self.time = QComboBox(), MomentField(document.plan, likely_now(document.schedule))
        self.machine.addItems(self.choices(document.plan))
        self.machine.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.machine.currentIndexChanged.connect(self.preview)
        self.time.changed.connect(self.preview)
        self.form.addRow("&Machine", self.machine)
        self.form.addRow("&Now", self.time)

    def choices(self, plan: Plan) -> tuple[str, ...]:
        return tuple(plan.resource_index)

    def moment(self) -> Moment:
        return self.time.required("Type a time.")


class DownDialog(MachineDialog):
    TITLE, BUTTON = "Machine down", "Mark as down"
    INTRODUCTION = "Work on the machine pauses from now on. Optimise afterwards to move work away from it."

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, runner, parent)
        self.until = MomentField(document.plan, self.time.reference, ahead=True)
        self.until.changed.connect(self.preview)
        self.form.addRow("Down &until", self.until)
        self.rescue = QCheckBox("Let its &running step go on where it ends soonest")
        self.rescue.setChecked(True)
        self.rescue.toggled.connect(self.preview)
        self.form.addRow(self.rescue)
        self.form.setRowVisible(self.rescue, len(document.plan.resources) > len(document.plan.machines))

    def work(self, schedule: Schedule) -> Work:
        self.until.reference = now = self.moment()
        machine, until = self.machine.currentText(), self.until.required("When will it be running again?")
        plan, step = schedule.plan, f"Mark {machine} as down"
        has_sisters = len(plan.resources_at[plan.resources[plan.resource_index[machine]].station]) > 1
        if has_sisters and self.rescue.isChecked():
            return _at(schedule, now, lambda plan: breakdown(plan, machine, until), step, booked=True)
        return _at(schedule, now, lambda plan: running.mark_down(plan, machine, until), step)


class RunningAgainDialog(MachineDialog):
    TITLE, BUTTON = "Machine running again", "Mark as running"
    INTRODUCTION = "The machine's downtime ends now, earlier than expected, and the plan gets new times."

    def choices(self, plan: Plan) -> tuple[str, ...]:
        return running.machines_down(plan)

    def work(self, schedule: Schedule) -> Work:
        machine, now = self.machine.currentText(), self.moment()
        return _at(schedule, now, lambda plan: running.mark_running(plan, machine), f"Mark {machine} as running")


def _at(schedule: Schedule, now: Moment, edit: Callable[[Plan], Plan], step: str, *, booked: bool = False) -> Work:
    def work(cancel: Event) -> Proposal:
        return propose(schedule, calmly_timed(schedule, edit(move_now(schedule, now, booked=booked).plan)), step)

    return work
