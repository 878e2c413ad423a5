"""The fields for one new order, and a rush order: what it is, where it goes, and who becomes late."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from threading import Event

from PySide6.QtCore import QObject, QSignalBlocker, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QGridLayout,
    QLineEdit,
    QRadioButton,
    QScrollArea,
    QWidget,
)

from fsiw_engine import InputError, Job, Plan, Schedule
from fsiw_engine.errors import blaming
from fsiw_engine.model.wording import say_count, say_moment
from fsiw_engine.model.work import step_times
from fsiw_engine.planning.day.publishing import calmly_timed
from fsiw_engine.planning.edits.rush import order_like, unused_order_name, with_new_parts
from fsiw_engine.planning.whatif.moves import add_rush_order
from fsiw_gui.document import Document
from fsiw_gui.editor.sheets.notation import Notation
from fsiw_gui.messages import plain_label
from fsiw_gui.runner import Runner
from fsiw_gui.whatif.dialog import Incomplete, PreviewDialog, Proposal, Work, propose
from fsiw_gui.whatif.moment_field import MomentField, likely_now
from fsiw_gui.widgets.layouts import hbox, scrolling
from fsiw_gui.widgets.parts import make_searchable, narrow_box

_TIMES_IN_A_ROW = 4
_ROWS_IN_SIGHT = 2


class OrderFields(QObject):
    """Adds its rows to `form`. Copied times follow the quantity, unless the planner has typed over them."""

    changed = Signal()

    def __init__(self, plan: Plan, stem: str, form: QFormLayout) -> None:
        super().__init__(form)
        self._plan, self._notation, self._form = plan, Notation(plan), form
        self.name = QLineEdit(unused_order_name(plan, stem))
        self.item = _searchable(list(plan.item_named), "Type a part of its name")
        self.like = _searchable(plan.job_names, "A job to copy the product and the times from")
        self.family = _searchable(sorted({job.family for job in plan.jobs} - {""}), "")
        self.quantity = QLineEdit()
        self.times = [QLineEdit(placeholderText="skipped") for _ in plan.machines]
        self.route, self._table = plain_label("", wrap=True), self._time_fields()
        for label, field, is_used in (
            ("&Name", self.name, True),
            ("&Item", self.item, plan.items),
            ("&Like", self.like, plan.jobs),
            ("&Quantity", self.quantity, plan.items or plan.per_piece_stations or any(j.quantity for j in plan.jobs)),
            ("&Family", self.family, self.family.count()),
            (plan.unit.capitalize() if plan.unit else "Times", self._table, True),
            ("Route", self.route, False),
        ):
            form.addRow(label, field)
            form.setRowVisible(field, bool(is_used))
        self.like.editTextChanged.connect(self._copy)
        self.item.editTextChanged.connect(self._take_item)
        self.quantity.textChanged.connect(self._follow_quantity)
        for signal in (self.family.editTextChanged, *(field.textChanged for field in (self.name, *self.times))):
            signal.connect(self.changed)
        self.name.selectAll()

    def begin_with(self, selection: Sequence[str]) -> None:
        if len(selection) == 1:
            self.like.setCurrentIndex(self._plan.job_index[selection[0]])

    def job(self) -> Job:
        """The order, without a due date."""
        plan, name, item = self._plan, self.name.text().strip(), self.item.currentText().strip()
        times: list[Decimal | None] = []
        quantity = self._quantity()
        for machine, field in zip(plan.machines, self.times, strict=True):
            with blaming(machine.name):
                times.append(self._notation.read_step(field.text().strip()))
        if not name:
            raise Incomplete("Give the order a name.")
        if item and item not in plan.item_named:
            raise Incomplete(f"There is no item called “{item}”.")
        if item and not quantity:
            raise Incomplete("How many?")
        model = self._model() or Job(name, ())
        if not (item or any(times) or model.route):
            choose = "an item" if plan.items else "a job that it is like"
            raise Incomplete(f"Type the order's times, or choose {choose}.")
        family = self.family.currentText().strip()
        own = model.times if self.route.text() else tuple(times)
        return replace(model, name=name, times=own, family=family, quantity=quantity, item=item)

    def with_parts(self, order: Job) -> list[Job]:
        """New orders for the parts of the job that it is like, and then the order itself."""
        like = self.like.currentText()
        return with_new_parts(self._plan, like, order) if like in self._plan.parts else [order]

    def _quantity(self) -> Decimal | None:
        with blaming("Quantity"):
            return self._notation.read_number(self.quantity.text().strip())

    def _model(self) -> Job | None:
        like = self.like.currentText()
        return order_like(self._plan, like, like, self._quantity()) if like in self._plan.job_index else None

    def _copy(self, like: str) -> None:
        if like in self._plan.job_index:
            job = self._plan.jobs[self._plan.job_index[like]]
            with QSignalBlocker(self.item), QSignalBlocker(self.quantity):
                self.item.setEditText(job.item)
                self.quantity.setText(self._notation.write_number(job.quantity))
            self.family.setEditText(job.family)
            for field in self.times:
                field.setModified(False)
        self._follow_quantity()

    def _take_item(self) -> None:
        """What was copied from a job belongs to another product."""
        with QSignalBlocker(self.like):
            self.like.setEditText("")
        self.family.setEditText("")
        for field in self.times:
            field.clear()
        self._follow_quantity()

    def _follow_quantity(self) -> None:
        plan, item = self._plan, self.item.currentText().strip()
        with suppress(InputError):  # `job` says what is wrong
            model, blank = self._model(), (None,) * len(plan.machines)
            of_item = Job("", blank, "", self._quantity(), item=item if item in plan.item_named else "")
            routed = step_times(plan, of_item)
            for k, field in enumerate(self.times):
                field.setPlaceholderText(self._notation.write_number(routed[k] or None) or "skipped")
                if model and not field.isModified():
                    with QSignalBlocker(field):
                        field.setText(self._notation.write_number(model.times[k]))
            self._show_route(model or of_item)
        self.changed.emit()

    def _show_route(self, job: Job) -> None:
        """In place of the fields, where one time for each station can't say it."""
        stations = [step.station for step in self._plan.route_of(job)]
        fits = not job.route and stations == sorted(set(stations))
        self.route.setText("" if fits else " → ".join(self._plan.machine_names[k] for k in stations))
        self._form.setRowVisible(self.route, not fits)
        self._form.setRowVisible(self._table, fits)

    def _time_fields(self) -> QScrollArea:
        sheet = QWidget()
        grid = QGridLayout(sheet)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        for k, (machine, field) in enumerate(zip(self._plan.machines, self.times, strict=True)):
            row, column = divmod(k, _TIMES_IN_A_ROW)
            label = machine.name + (", per piece" if machine.per_piece else "")
            field.setAccessibleName(label)
            grid.addWidget(plain_label(label, tone="muted", wrap=True), 2 * row, column)
            grid.addWidget(field, 2 * row + 1, column)
        area = scrolling(sheet)
        rows = grid.rowCount() // 2
        area.setFixedHeight(sheet.sizeHint().height() * min(rows, _ROWS_IN_SIGHT) // rows + 4)
        return area


def _searchable(names: Sequence[str], hint: str) -> QComboBox:
    box = narrow_box(names)
    make_searchable(box)
    box.setCurrentIndex(-1)
    if edit := box.lineEdit():
        edit.setPlaceholderText(hint)
    return box


class RushDialog(PreviewDialog):
    TITLE, BUTTON = "Add a rush order", "Add the order"
    INTRODUCTION = "The order goes in behind any frozen jobs. The others keep their machines, and make way."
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
        self.form.addRow("&Due", self.due)
        self.form.addRow("Place", hbox(self.cheapest, (self.earliest, 1)))
        self.form.addRow("", self.pass_pins)
        self.form.setRowVisible(self.pass_pins, not plan.pins.isdisjoint(plan.sequence[len(plan.frozen) :]))
        for signal in (self.order.changed, self.due.changed, self.earliest.toggled, self.pass_pins.toggled):
            signal.connect(self.preview)
        self.order.begin_with(document.selection)

    def work(self, schedule: Schedule) -> Work:
        with blaming("Due"):
            due = self.due.optional()
        *parts, job = self.order.with_parts(replace(self.order.job(), due=due))
        earliest, pass_pins = self.earliest.isChecked(), self.pass_pins.isChecked()

        def slot_in(cancel: Event) -> Proposal:
            plan = schedule.plan
            for new in (*parts, job):  # a part finds its place by the date of its order, but has none of its own
                dated = replace(new, due=due)
                plan = add_rush_order(
                    plan, dated, earliest=earliest, pass_pins=pass_pins, is_part=new is not job, cancel=cancel
                )
            plan = replace(plan, jobs=(*schedule.plan.jobs, *parts, job))
            proposal = propose(schedule, calmly_timed(schedule, plan), f"Add rush order {job.name}", (job.name,))
            made = [f"It brings {say_count(len(parts), 'order')} for its parts."] if parts else []
            return proposal._replace(lines=[_say_place(proposal.schedule, job.name), *made, *proposal.lines])

        return slot_in


def _say_place(schedule: Schedule, name: str) -> str:
    plan, table, job = schedule.plan, schedule.timetable, schedule.plan.job_index[name]
    enters = say_moment(schedule.scale.moment(table.entry[job]), plan)
    finish = say_moment(schedule.scale.moment(table.finish[job], end=True), plan)
    return f"{name} takes position {table.position[job] + 1} of {len(plan.jobs)}, from {enters} to {finish}."
