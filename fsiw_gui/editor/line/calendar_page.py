"""The time unit and the calendar. Whatever would change a date or a fixed time is asked first."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date, datetime, time
from functools import partial

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QHBoxLayout, QWidget

from fsiw_engine import Calendar, InputError, Plan
from fsiw_engine.model.calendar import SHIFT_PRESETS
from fsiw_engine.model.values import SECONDS_IN, Unit
from fsiw_engine.planning.edits import clock
from fsiw_gui.document import Document
from fsiw_gui.editor.line.calendar_models import BreaksModel, HolidaysModel, ShiftsModel, with_calendar_changed
from fsiw_gui.editor.sheets.fields import PlanField
from fsiw_gui.editor.sheets.notation import START
from fsiw_gui.editor.sheets.page import Page, caption, captioned, remove_button
from fsiw_gui.editor.sheets.sheet import Sheet
from fsiw_gui.editor.sheets.side_by_side import SideBySide
from fsiw_gui.messages import ask, show_error

_UNITS: tuple[Unit | None, ...] = (None, *SECONDS_IN)
_CONVERT, _KEEP = "Convert the times", "Keep the numbers"


class CalendarPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._switched_off: Calendar | None = None
        self.unit = QComboBox()
        self.unit.addItems([unit.capitalize() if unit else "None (bare numbers)" for unit in _UNITS])
        self.switch = QCheckBox("Use a &calendar")
        self.start = PlanField(
            document, START, "Change the plan start", lambda plan, start: with_calendar_changed(plan, start=start)
        )
        self.start.setMinimumWidth(self.fontMetrics().horizontalAdvance("Wed 30 Mar 2030 00:00") + 24)
        self.preset = QComboBox(placeholderText="Your own")
        self.preset.addItems(list(SHIFT_PRESETS))
        self.shifts = Sheet(ShiftsModel(document), "Shifts")
        self.breaks = Sheet(BreaksModel(document), "Breaks")
        self.holidays = Sheet(HolidaysModel(document), "Holidays")

        form = QFormLayout()
        form.setContentsMargins(0, 4, 0, 0)
        form.addRow("Time &unit", self.unit)
        form.addRow(self.switch)
        form.addRow("Plan &start", self.start)
        form.addRow("S&hifts", self.preset)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(14)
        layout.addLayout(form)
        sheets = self.shifts, self.breaks, self.holidays
        self.lists = SideBySide(*(captioned(caption(s.accessibleName()), s, [remove_button(s)]) for s in sheets))
        layout.addWidget(self.lists, 1)
        self._needing_calendar: list[QWidget] = [self.start, self.preset, self.lists]
        self.unit.activated.connect(
            lambda at: self._change(partial(self._with_unit, _UNITS[at]), "Change the time unit")
        )
        self.preset.textActivated.connect(self._choose_preset)
        self.switch.clicked.connect(self._switch)
        document.opened.connect(self._forget)

    def refresh(self) -> None:
        plan, calendar = self.document.plan, self.document.plan.calendar
        self.unit.setCurrentIndex(_UNITS.index(plan.unit))
        self.switch.setChecked(calendar is not None)
        self.start.show_value(calendar.start if calendar else None)
        presets = list(SHIFT_PRESETS.values())
        self.preset.setPlaceholderText("Your own" if calendar else " ")
        self.preset.setCurrentIndex(presets.index(calendar.shifts) if calendar and calendar.shifts in presets else -1)
        for widget in self._needing_calendar:
            widget.setEnabled(calendar is not None)
        for sheet in (self.shifts, self.breaks, self.holidays):
            sheet.cells.refresh()

    def _forget(self) -> None:
        self._switched_off = None

    def _choose_preset(self, name: str) -> None:
        self._change(partial(with_calendar_changed, shifts=SHIFT_PRESETS[name]), name)

    def _switch(self, on: bool) -> None:
        self._change(self._with_calendar if on else self._without_calendar, f"Calendar {'on' if on else 'off'}")

    def _change(self, edit: Callable[[Plan], Plan], step: str) -> None:
        plan = self.document.plan
        try:
            if (changed := edit(plan)) is not plan:
                self.document.apply(changed, step)
        except InputError as error:
            show_error(self, str(error))
        self.refresh()

    def _with_unit(self, unit: Unit | None, plan: Plan) -> Plan:
        if unit is None or plan.unit is None or plan.unit == unit:
            return clock.with_unit(plan, unit)
        question = (
            f"The times are in {plan.unit}.\n\n"
            f"Convert them, and the plan stays as it is, written in {unit}. "
            f"Keep the numbers if they were {unit} all along: then every step gets "
            f"{'longer' if SECONDS_IN[unit] > SECONDS_IN[plan.unit] else 'shorter'}"
            f"{', also those of the frozen jobs' if plan.frozen else ''}."
        )
        if not clock.converts_exactly(plan, unit):
            question += f"\n\nSome times cannot be written exactly in {unit}: converting rounds them to six decimals."
        choice = ask(self, question, [_CONVERT, _KEEP])
        return clock.converted_to(plan, unit) if choice == _CONVERT else clock.with_unit(plan, unit) if choice else plan

    def _with_calendar(self, plan: Plan) -> Plan:
        if plan.unit is None:
            units: dict[str, Unit] = {"Minutes": "minutes", "Hours": "hours", "Seconds": "seconds"}
            if not (choice := ask(self, "A calendar needs to know the unit of the times. What is it?", list(units))):
                return plan
            plan = clock.with_unit(plan, units[choice])
        return clock.with_calendar(plan, self._switched_off or Calendar(datetime.combine(date.today(), time(6))))

    def _without_calendar(self, plan: Plan) -> Plan:
        question = (
            "Without a calendar the plan has no clock. Its dates and fixed times become "
            f"the working {plan.unit} since its start, so that they keep their places in the plan.\n\n"
            "Undo brings the dates back."
        )
        if clock.has_clock_times(plan) and not ask(self, question, ["Turn the dates into numbers"]):
            return plan
        self._switched_off = plan.calendar
        return clock.without_calendar(plan)
