"""A rush order: what it is, where it goes, and who becomes late."""

from __future__ import annotations

from dataclasses import replace
from threading import Event

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QRadioButton, QWidget

from fsiw_engine import Schedule
from fsiw_engine.errors import blaming
from fsiw_engine.model.wording import say_moment
from fsiw_engine.planning.day.publishing import calmly_timed
from fsiw_engine.planning.whatif.rush import add_rush_order
from fsiw_gui.document import Document
from fsiw_gui.runner import Runner
from fsiw_gui.whatif.dialog import PreviewDialog, Proposal, Work, propose
from fsiw_gui.whatif.moment_field import MomentField, likely_now
from fsiw_gui.whatif.order_fields import OrderFields


class RushDialog(PreviewDialog):
    TITLE, BUTTON = "Add a rush order", "Add the order"
    INTRODUCTION = "The order goes in behind any frozen jobs. The others keep their machines and their order."
    OUTCOME_LINES = 5

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, runner, parent)
        assert document.schedule is not None
        plan = document.plan
        self.order = OrderFields(plan, "Rush", self.form)
        self.due = MomentField(plan, likely_now(document.schedule), ahead=True, end_of_day=True)
        self.cheapest = QRadioButton("In its &best place")
        self.cheapest.setChecked(True)
        self.earliest = QRadioButton("As &early as possible")
        self.pass_pins = QCheckBox("Also ahead of &pinned jobs, which then move down one place")
        place = QHBoxLayout()
        place.addWidget(self.cheapest)
        place.addWidget(self.earliest, 1)
        self.form.addRow("&Due", self.due)
        self.form.addRow("Place", place)
        self.form.addRow("", self.pass_pins)
        self.form.setRowVisible(self.pass_pins, not plan.pins.isdisjoint(plan.sequence[len(plan.frozen) :]))
        for signal in (self.order.changed, self.due.changed, self.earliest.toggled, self.pass_pins.toggled):
            signal.connect(self.preview)
        self.order.begin_with(document.selection)

    def work(self, schedule: Schedule) -> Work:
        with blaming("Due"):
            due = self.due.optional()
        job, earliest, pass_pins = (
            replace(self.order.job(), due=due),
            self.earliest.isChecked(),
            self.pass_pins.isChecked(),
        )

        def slot_in(cancel: Event) -> Proposal:
            plan = add_rush_order(schedule.plan, job, earliest=earliest, pass_pins=pass_pins, cancel=cancel)
            proposal = propose(schedule, calmly_timed(schedule, plan), f"Add rush order {job.name}", (job.name,))
            return proposal._replace(lines=[_say_place(proposal.schedule, job.name), *proposal.lines])

        return slot_in


def _say_place(schedule: Schedule, name: str) -> str:
    plan, table, job = schedule.plan, schedule.timetable, schedule.plan.job_index[name]
    enters = say_moment(schedule.scale.moment(table.entry[job]), plan)
    finish = say_moment(schedule.scale.moment(table.finish[job], end=True), plan)
    return f"{name} takes position {table.position[job] + 1} of {len(plan.jobs)}, from {enters} to {finish}."
