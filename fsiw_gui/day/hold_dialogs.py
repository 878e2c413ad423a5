"""Putting an order on hold, and moving the rest of its running step."""

from __future__ import annotations

from threading import Event

from PySide6.QtWidgets import QComboBox, QWidget

from fsiw_engine import Plan, Schedule, hold, interrupt
from fsiw_engine.planning.day.morning import move_now
from fsiw_gui.document import Document
from fsiw_gui.messages import plain_label
from fsiw_gui.runner import Runner
from fsiw_gui.whatif.dialog import Incomplete, PreviewDialog, Proposal, Work, propose
from fsiw_gui.whatif.moment_field import MomentField, likely_now


class _OrderDialog(PreviewDialog):
    """Asks for an order, and what time it is now."""

    OUTCOME_LINES = 5

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, runner, parent)
        assert document.schedule is not None
        self.order, self.time = _box(), MomentField(document.plan, likely_now(document.schedule))
        self.order.addItems(document.plan.sequence)
        self.order.setCurrentText(next(iter(document.selection), self.likely_order(document.plan)))
        self.order.currentIndexChanged.connect(self.preview)
        self.time.changed.connect(self.preview)
        self.form.addRow("&Order", self.order)
        self.form.addRow("&Now", self.time)
        assumption = "Until now all is taken to have gone as planned. The next Start of day can correct that."
        self.form.addRow(plain_label(assumption, tone="muted", wrap=True))

    def likely_order(self, plan: Plan) -> str:
        running = ((on.job, plan.steps.station[row]) for row, state in plan.booked_steps() if (on := state.clocked_on))
        return max(running, key=lambda step: len(plan.resources_at[step[1]]), default=("",))[0]


class HoldDialog(_OrderDialog):
    TITLE, BUTTON = "Put an order on hold", "Apply"
    INTRODUCTION = "Its running step stops now, and what it has left is planned after the hold. Others take its place."

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, runner, parent)
        self.until = MomentField(document.plan, self.time.reference, ahead=True)
        self.until.changed.connect(self.preview)
        self.form.addRow("On hold &until", self.until)

    def likely_order(self, plan: Plan) -> str:
        return next((job.name for job in plan.jobs if job.held_until is not None), super().likely_order(plan))

    def work(self, schedule: Schedule) -> Work:
        self.until.reference = now = self.time.required("Type a time.")
        plan, order, until = schedule.plan, self.order.currentText(), self.until.optional()
        if until is None and plan.jobs[plan.job_index[order]].held_until is None:
            raise Incomplete("When may it go on? A guess will do: the hold can be lifted or changed here.")
        step = f"Lift the hold on {order}" if until is None else f"Put {order} on hold"
        self.button.setText("Lift the hold" if until is None else "Put on hold")

        def work(cancel: Event) -> Proposal:
            return propose(schedule, hold(move_now(schedule, now, booked=True).plan, order, until), step, (order,))

        return work


class InterruptDialog(_OrderDialog):
    TITLE, BUTTON = "Interrupt a step", "Move the rest"
    INTRODUCTION = "The order's running step stops now, and its rest is the next work of the machine that you choose."

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, runner, parent)
        plan, self.machine = document.plan, _box()
        sisters = [plan.resources[i].name for own in plan.resources_at if len(own) > 1 for i in own]
        self.machine.addItems(["the one that ends it soonest", *sisters])
        self.machine.currentIndexChanged.connect(self.preview)
        self.form.addRow("Rest on &machine", self.machine)

    def work(self, schedule: Schedule) -> Work:
        now, order = self.time.required("Type a time."), self.order.currentText()
        machine = self.machine.currentText() if self.machine.currentIndex() else None

        def work(cancel: Event) -> Proposal:
            plan = interrupt(move_now(schedule, now, booked=True).plan, order, machine)
            return propose(schedule, plan, f"Interrupt {order}", (order,))

        return work


def _box() -> QComboBox:
    box = QComboBox()
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    return box
