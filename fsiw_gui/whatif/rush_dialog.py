"""A rush order: its data, where it goes, and who becomes late."""

from __future__ import annotations

from decimal import Decimal
from itertools import chain, count
from threading import Event

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QRadioButton,
    QScrollArea,
    QWidget,
)

from fsiw_engine import InputError, Job, Plan, Schedule
from fsiw_engine.errors import blaming
from fsiw_engine.model.wording import say_moment
from fsiw_engine.planning.whatif.rush import add_rush_order
from fsiw_gui.document import Document
from fsiw_gui.editor.sheets.notation import Notation
from fsiw_gui.messages import plain_label
from fsiw_gui.runner import Runner
from fsiw_gui.whatif.dialog import Incomplete, PreviewDialog, Proposal, Work, propose
from fsiw_gui.whatif.moment_field import MomentField, likely_now

_TIMES_IN_A_ROW = 3
_ROWS_IN_SIGHT = 3


class RushDialog(PreviewDialog):
    TITLE, BUTTON = "Add a rush order", "Add the order"
    INTRODUCTION = "The order is slotted in behind any frozen jobs. The others keep their order."
    OUTCOME_LINES = 5

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, runner, parent)
        assert document.schedule is not None
        plan = self._plan = document.plan
        self._notation = Notation(plan)
        names = chain(["Rush"], (f"Rush {number}" for number in count(2)))
        self.name = QLineEdit(next(name for name in names if name not in plan.job_index))
        self.like = QComboBox(placeholderText="Choose a job to copy its family, quantity and times")
        self.like.addItems(plan.job_names)
        self.family = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.family.addItems(sorted({"", *(job.family for job in plan.jobs)}))
        self.quantity = QLineEdit()
        self.due = MomentField(plan, likely_now(document.schedule), ahead=True, end_of_day=True)
        self.times = [QLineEdit(placeholderText="skipped") for _ in plan.machines]
        self.cheapest = QRadioButton("In its &best slot")
        self.cheapest.setChecked(True)
        self.earliest = QRadioButton("As &early as possible")
        self.pass_pins = QCheckBox("Also ahead of &pinned jobs, which then move down one place")
        self._lay_out(plan)

        self.like.currentIndexChanged.connect(self._copy)
        typed = (field.textChanged for field in (self.name, self.quantity, *self.times))
        for signal in (
            *typed,
            self.family.editTextChanged,
            self.due.changed,
            self.earliest.toggled,
            self.pass_pins.toggled,
        ):
            signal.connect(self.preview)
        self.name.selectAll()
        if len(document.selection) == 1:
            self.like.setCurrentIndex(plan.job_index[document.selection[0]])

    def work(self, schedule: Schedule) -> Work:
        job, earliest, pass_pins = self._job(), self.earliest.isChecked(), self.pass_pins.isChecked()

        def slot_in(cancel: Event) -> Proposal:
            plan = add_rush_order(schedule.plan, job, earliest=earliest, pass_pins=pass_pins, cancel=cancel)
            proposal = propose(schedule, plan, f"Add rush order {job.name}", (job.name,))
            return proposal._replace(lines=[_say_place(proposal.schedule, job.name), *proposal.lines])

        return slot_in

    def _lay_out(self, plan: Plan) -> None:
        for box in (self.like, self.family):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        place = QHBoxLayout()
        place.addWidget(self.cheapest)
        place.addWidget(self.earliest, 1)
        self.form.addRow("&Name", self.name)
        self.form.addRow("&Like", self.like)
        self.form.addRow("&Family", self.family)
        self.form.addRow("&Quantity", self.quantity)
        self.form.addRow("&Due", self.due)
        self.form.addRow(plan.unit.capitalize() if plan.unit else "Times", self._time_fields(plan))
        self.form.addRow("Place", place)
        self.form.addRow("", self.pass_pins)
        self.form.setRowVisible(self.family, self.family.count() > 1)
        self.form.setRowVisible(
            self.quantity, any(m.per_piece for m in plan.machines) or any(j.quantity for j in plan.jobs)
        )
        self.form.setRowVisible(self.pass_pins, not plan.pins.isdisjoint(plan.sequence[len(plan.frozen) :]))

    def _time_fields(self, plan: Plan) -> QScrollArea:
        sheet = QWidget()
        grid = QGridLayout(sheet)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        for k, (machine, field) in enumerate(zip(plan.machines, self.times, strict=True)):
            row, column = divmod(k, _TIMES_IN_A_ROW)
            label = machine.name + (", per piece" if machine.per_piece else "")
            field.setAccessibleName(label)
            grid.addWidget(plain_label(label, tone="muted", wrap=True), 2 * row, column)
            grid.addWidget(field, 2 * row + 1, column)
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        area.setWidget(sheet)
        rows = grid.rowCount() // 2
        area.setFixedHeight(sheet.sizeHint().height() * min(rows, _ROWS_IN_SIGHT) // rows + 4)
        return area

    def _copy(self, row: int) -> None:
        job = self._plan.jobs[row]
        self.family.setEditText(job.family)
        for field, value in zip((self.quantity, *self.times), (job.quantity, *job.times), strict=True):
            with QSignalBlocker(field):
                field.setText(self._notation.write_number(value))
        self.preview()

    def _job(self) -> Job:
        plan, name = self._plan, self.name.text().strip()
        times: list[Decimal | None] = []
        with blaming("Due"):
            due = self.due.optional()
        with blaming("Quantity"):
            quantity = self._notation.read_number(self.quantity.text().strip())
        for machine, field in zip(plan.machines, self.times, strict=True):
            with blaming(machine.name):
                times.append(self._notation.read_step(field.text().strip()))
        if not name:
            raise Incomplete("Give the order a name.")
        if name in plan.job_index:
            raise InputError(f"There already is a job called “{name}”.")
        if not any(times):
            raise Incomplete("Type the order's times, or choose a job that it is like.")
        return Job(name, tuple(times), self.family.currentText().strip(), quantity, due=due)


def _say_place(schedule: Schedule, job: str) -> str:
    plan, position = schedule.plan, schedule.sequence.index(job)
    enters = say_moment(schedule.scale.moment(schedule.grid.start[position, 0]), plan)
    finish = say_moment(schedule.scale.moment(schedule.grid.finish[position], end=True), plan)
    return f"{job} takes position {position + 1} of {len(plan.jobs)}, from {enters} to {finish}."
