"""When can we deliver?"""

from dataclasses import replace
from threading import Event

from PySide6.QtWidgets import QRadioButton, QWidget

from fsiw_engine import InputError, Schedule
from fsiw_engine.errors import blaming
from fsiw_engine.planning.day.overtime import overtime_for
from fsiw_engine.planning.day.promising import Enquiry
from fsiw_engine.reports.day import say_date, say_overtime, say_promise
from fsiw_gui.document import Document
from fsiw_gui.runner import Runner
from fsiw_gui.whatif.dialog import PreviewDialog, Proposal, Work
from fsiw_gui.whatif.moment_field import MomentField, likely_now
from fsiw_gui.whatif.new_order import OrderFields
from fsiw_gui.widgets.layouts import hbox, vbox
from fsiw_gui.widgets.parts import narrow_box


class PromiseDialog(PreviewDialog):
    TITLE, BUTTON = "When can we deliver?", "Enter the order"
    INTRODUCTION = "The earliest date that makes no other order later than it is due, or later than it already is."
    OUTCOME_LINES = 6

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, runner, parent)
        assert document.schedule is not None
        plan = document.plan
        self.order = OrderFields(plan, "New order", self.form)
        self.material = MomentField(plan, likely_now(document.schedule), ahead=True)
        self.wanted = MomentField(plan, likely_now(document.schedule), ahead=True, end_of_day=True)
        self.later = QRadioButton("Offer a late&r date, so that no other order suffers")
        self.anyway = QRadioButton("Meet it &anyway")
        self.overtime = QRadioButton("Work &overtime on")
        self.machine = narrow_box(["a machine that helps", *plan.resource_index])
        self.later.setChecked(True)
        ways = vbox(self.later, self.anyway)
        if plan.calendar:
            ways.addLayout(hbox(self.overtime, (self.machine, 1)))
        self.form.addRow("&Material from", self.material)
        self.form.addRow("&Wanted by", self.wanted)
        self.form.addRow("If too soon", ways)
        self.machine.activated.connect(self.overtime.click)
        for signal in (self.order.changed, self.material.changed, self.wanted.changed):
            signal.connect(self.preview)
        for button in (self.later, self.anyway, self.overtime):
            button.clicked.connect(self.preview)
        self.order.begin_with(document.selection)

    def work(self, schedule: Schedule) -> Work:
        with blaming("Material from"):
            material = self.material.optional()
        with blaming("Wanted by"):
            wanted = self.wanted.optional()
        for widget in (self.later, self.anyway, self.overtime, self.machine):
            widget.setEnabled(wanted is not None)
        (*parts, order), plan = self.order.with_parts(replace(self.order.job(), release=material)), schedule.plan
        anyway, overtime = self.anyway.isChecked(), self.overtime.isChecked()
        machine = self.machine.currentText() if self.machine.currentIndex() else None

        def answer(cancel: Event) -> Proposal:
            enquiry = Enquiry(schedule, order, cancel, parts)
            taken = enquiry.answer(wanted)
            lines = say_promise(taken, wanted)
            if wanted is not None and (taken.suffering or not taken.met):
                if overtime:
                    if (extra := overtime_for(plan, order, wanted, machine, parts=parts, cancel=cancel)) is None:
                        raise InputError(f"Overtime on {machine or 'one machine'} would not do it. {' '.join(lines)}")
                    taken, lines = extra.promise, [say_promise(extra.promise, wanted)[0], say_overtime(extra)]
                elif not anyway:
                    taken = enquiry.earliest()
                    lines.insert(0, f"Offer {say_date(taken.finish, plan)}, at which no other order suffers.")
            return Proposal(taken.schedule, f"Enter order {order.name}", lines, bool(taken.suffering), (order.name,))

        return answer
