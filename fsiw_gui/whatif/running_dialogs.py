"""What stops running work: a breakdown, people who are away, an order on hold, or a step that is interrupted."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date
from threading import Event

from PySide6.QtWidgets import QCheckBox, QSpinBox, QWidget

from fsiw_engine import InputError, Plan, Schedule, hold, interrupt, people_away
from fsiw_engine.model.amounts import LARGEST_CREW
from fsiw_engine.model.calendar import deadline
from fsiw_engine.model.values import Moment
from fsiw_engine.planning.day.holds import breakdown
from fsiw_engine.planning.day.morning import move_now
from fsiw_engine.planning.day.publishing import calmly_timed
from fsiw_engine.planning.edits import running
from fsiw_engine.planning.edits.crew_shifts import EVERY_SHIFT, hours_of_crew, name_of
from fsiw_engine.planning.edits.crews import crew_named, shift_at
from fsiw_gui.document import Document
from fsiw_gui.messages import plain_label
from fsiw_gui.runner import Runner
from fsiw_gui.whatif.dialog import Incomplete, PreviewDialog, Proposal, Work, propose
from fsiw_gui.whatif.moment_field import MomentField, likely_now
from fsiw_gui.widgets.parts import narrow_box


class MachineDialog(PreviewDialog):
    """Asks for a machine, and what time it is now."""

    OUTCOME_LINES = 5

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, runner, parent)
        assert document.schedule is not None
        self.machine = narrow_box(self.choices(document.plan))
        self.time = MomentField(document.plan, likely_now(document.schedule))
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
        # Frozen, the jobs that have entered since the breakdown would keep waiting for its expected end.
        booked = running.entered_by(schedule, now) > len(schedule.plan.frozen)
        step = f"Mark {machine} as running"
        return _at(schedule, now, lambda plan: running.mark_running(plan, machine), step, booked=booked)


class AwayDialog(PreviewDialog):
    """It begins with one person of the present shift."""

    TITLE, BUTTON = "People away", "Mark as away"
    INTRODUCTION = "The crew is smaller from now on. Line › Crews lists who is away, and takes leave that is to come."
    OUTCOME_LINES = 5

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, runner, parent)
        assert document.schedule is not None
        plan, now = document.plan, likely_now(document.schedule)
        self.crew, self.shift = narrow_box(list(plan.crew_index)), narrow_box()
        self.count = QSpinBox(minimum=1, maximum=LARGEST_CREW)
        self.time, self.until = MomentField(plan, now), MomentField(plan, now, ahead=True, end_of_day=True)
        for label, field in (
            ("&Crew", self.crew),
            ("&How many", self.count),
            ("Of &shift", self.shift),
            ("&Now", self.time),
            ("Away &until", self.until),
        ):
            self.form.addRow(label, field)
        self._list_shifts()
        self.crew.currentIndexChanged.connect(self._list_shifts)
        for signal in (self.shift.activated, self.count.valueChanged, self.until.changed):
            signal.connect(self.preview)
        self.time.changed.connect(self._list_shifts)

    def _list_shifts(self) -> None:
        plan, crew = self.document.plan, self.crew.currentText()
        shifts = list(dict.fromkeys(map(name_of, hours_of_crew(plan, crew_named(plan, crew)))))
        self.shift.clear()
        self.shift.addItems([*shifts, EVERY_SHIFT] if len(shifts) > 1 else [EVERY_SHIFT])
        self.form.setRowVisible(self.shift, len(shifts) > 1)
        with suppress(InputError):  # `work` says what is wrong
            self.shift.setCurrentText(shift_at(plan, crew, self.time.required("")))
        self.preview()

    def work(self, schedule: Schedule) -> Work:
        self.until.reference = now = self.time.required("Type a time.")
        crew, count, until = self.crew.currentText(), self.count.value(), self.until.required("When will they be back?")
        shift = self.shift.currentText() if self.shift.currentIndex() < self.shift.count() - 1 else ""
        end = deadline(until) if isinstance(until, date) else until
        return _at(
            schedule, now, lambda plan: people_away(plan, crew, count, now, end, shift), f"{count} of {crew} away"
        )


def _at(schedule: Schedule, now: Moment, edit: Callable[[Plan], Plan], step: str, *, booked: bool = False) -> Work:
    def work(cancel: Event) -> Proposal:
        return propose(schedule, calmly_timed(schedule, edit(move_now(schedule, now, booked=booked).plan)), step)

    return work


class _OrderDialog(PreviewDialog):
    """Asks for an order, and what time it is now."""

    OUTCOME_LINES = 5

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, runner, parent)
        assert document.schedule is not None
        self.order, self.time = (
            narrow_box(document.plan.sequence),
            MomentField(document.plan, likely_now(document.schedule)),
        )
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
        plan = document.plan
        sisters = [plan.resources[i].name for own in plan.resources_at if len(own) > 1 for i in own]
        self.machine = narrow_box(["the one that ends it soonest", *sisters])
        self.machine.currentIndexChanged.connect(self.preview)
        self.form.addRow("Rest on &machine", self.machine)

    def work(self, schedule: Schedule) -> Work:
        now, order = self.time.required("Type a time."), self.order.currentText()
        machine = self.machine.currentText() if self.machine.currentIndex() else None

        def work(cancel: Event) -> Proposal:
            plan = interrupt(move_now(schedule, now, booked=True).plan, order, machine)
            return propose(schedule, plan, f"Interrupt {order}", (order,))

        return work
