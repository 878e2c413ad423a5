"""The time unit and the calendars. Whatever would change a date or a fixed time is asked first."""

from datetime import date, datetime, time
from functools import partial
from typing import Any

from PySide6.QtCore import QStringListModel, Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QWidget

from fsiw_engine import Calendar, Plan
from fsiw_engine.model.calendar import SHIFT_PRESETS
from fsiw_engine.model.values import SECONDS_IN, Unit
from fsiw_engine.model.zones import NO_ZONE, pc_zone, zone_names
from fsiw_engine.planning.edits import clock
from fsiw_engine.planning.edits.table import told_apart
from fsiw_engine.reports.phrases import say_some
from fsiw_gui.document import Document
from fsiw_gui.editor.line.calendar_models import PLANT_CALENDAR, BreaksModel, ShiftsModel, if_agreed
from fsiw_gui.editor.sheets.fields import PlanField
from fsiw_gui.editor.sheets.notation import NAME, START, ZONE
from fsiw_gui.editor.sheets.page import Page, SideBySide, link_button, removable_rows
from fsiw_gui.editor.sheets.sheet import Sheet
from fsiw_gui.messages import ask, plain_label
from fsiw_gui.widgets.layouts import FLUSH, STRETCH, hbox
from fsiw_gui.widgets.parts import offer_completions

_UNITS: tuple[Unit | None, ...] = (None, *SECONDS_IN)
_MOST_USERS_NAMED = 6
_CONVERT, _KEEP = "Convert the times", "Keep the numbers"


class CalendarPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._switched_off: Calendar | None = None
        self.unit = QComboBox()
        self.unit.addItems([unit.capitalize() if unit else "None (bare numbers)" for unit in _UNITS])
        self.switch = QCheckBox("Use a &calendar")
        self.switch.setToolTip("Plan by the clock: with dates, shifts, breaks and holidays.")
        self.start = PlanField(document, START, "Change the plan start", partial(self._with_setting, "start"))
        self.start.setMinimumWidth(self.fontMetrics().horizontalAdvance("Wed 30 Mar 2030 00:00") + 24)
        self.zone = PlanField(document, ZONE, "Change the time zone", partial(self._with_setting, "zone"))
        self.zone.setToolTip(
            f"Makes the nights on which the clocks change as long as they really are. Type a city, or {NO_ZONE}."
        )
        if popup := offer_completions(self.zone, QStringListModel([NO_ZONE, *sorted(zone_names())], self)).popup():
            self.zone.done.connect(popup.hide)  # the field keeps Enter and Esc to itself
        self.preset = QComboBox(placeholderText="Your own")
        self.preset.addItems(list(SHIFT_PRESETS))
        self.chooser = QComboBox(minimumContentsLength=10)
        self.chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.name = PlanField(document, NAME, "Rename the calendar", self._renamed)
        self.add = link_button("Add a calendar", self._add)
        self.add.setToolTip("For machines that work other hours than the rest.")
        self.remove = link_button("Remove", self._remove)
        self._users = plain_label(tone="muted", wrap=True)
        self._shown = ""  # the name of the calendar whose shifts are shown
        self._models = ShiftsModel(document), BreaksModel(document)
        self.shifts, self.breaks = Sheet(self._models[0], "Shifts"), Sheet(self._models[1], "Breaks")
        self._lay_out()
        self.unit.activated.connect(
            lambda at: self.change(partial(self._with_unit, _UNITS[at]), "Change the time unit")
        )
        self.preset.textActivated.connect(self._choose_preset)
        self.chooser.activated.connect(lambda at: self.show_calendar(self.chooser.itemData(at)))
        self.switch.clicked.connect(self._switch)
        document.opened.connect(self._forget)

    def show_calendar(self, name: str) -> None:
        """Turn to a named calendar, or with "" to the plan's own."""
        self._shown = name
        self.name.forget_typing()
        self.refresh()

    def refresh(self) -> None:
        plan, calendar = self.document.plan, self.document.plan.calendar
        shown = self._shown = self._shown if self._shown in plan.calendars else ""
        self.unit.setCurrentIndex(_UNITS.index(plan.unit))
        self.switch.setChecked(calendar is not None)
        self.start.show_value(calendar.start if calendar else None)
        self.zone.show_value(calendar.zone if calendar else None)
        presets, shifts = list(SHIFT_PRESETS.values()), clock.hours_of(plan, shown).shifts if calendar else ()
        self.preset.setCurrentIndex(presets.index(shifts) if shifts in presets else -1)
        self.chooser.clear()
        for name in ("", *plan.calendars):
            self.chooser.addItem(name or PLANT_CALENDAR, name)
        self.chooser.setCurrentIndex(self.chooser.findData(shown))
        self.name.show_value(shown)
        self._which.setRowVisible(self.chooser, bool(plan.calendars))
        self._which.setRowVisible(self.name, bool(shown))
        self.remove.setVisible(bool(shown))
        self._users.setText(_say_users(plan, shown) if plan.calendars else "")
        self._form.setRowVisible(self.start, calendar is not None)
        self._form.setRowVisible(self.zone, calendar is not None)
        self._hours.setVisible(calendar is not None)
        for model in self._models:
            model.calendar = shown
            model.refresh()

    def _lay_out(self) -> None:
        form = self._form = QFormLayout()
        form.setContentsMargins(0, 4, 0, 0)
        form.addRow("Time &unit", self.unit)
        form.addRow(self.switch)
        form.addRow("Plan &start", self.start)
        form.addRow("Time &zone", self.zone)
        self._which = QFormLayout(which := QWidget())
        self._which.setContentsMargins(0, 4, 0, 0)
        self._which.addRow("Ca&lendar", self.chooser)
        self._which.addRow("&Name", self.name)
        self._which.addRow("Sh&ifts", self.preset)
        self._which.addRow(hbox(self.add, self.remove, STRETCH))
        self._which.addRow(self._users)
        which.setFixedWidth(self.fontMetrics().horizontalAdvance("Calendar Round the clock") + 56)
        self.lists, self._hours = SideBySide(removable_rows(self.shifts), removable_rows(self.breaks)), QWidget()
        hbox(which, (self.lists, 1), on=self._hours, margins=FLUSH, spacing=14)
        hbox(form, (self._hours, 1), STRETCH, on=self, margins=FLUSH, spacing=14)

    def _forget(self) -> None:
        self._switched_off = None
        self.show_calendar("")

    def _with_setting(self, name: str, plan: Plan, value: Any) -> Plan:
        return if_agreed(plan, clock.with_hours(plan, "", **{name: value}))

    def _renamed(self, plan: Plan, name: str) -> Plan:
        renamed = clock.rename_calendar(plan, self._shown, name)
        self._shown = name
        return renamed

    def _add(self) -> None:
        name = next(told_apart(["New calendar"], self.document.plan.calendars))
        self.change(lambda plan: clock.add_calendar(plan, name), "Add a calendar")
        self.show_calendar(name)
        self.name.setFocus(Qt.FocusReason.TabFocusReason)

    def _remove(self) -> None:
        name = self._shown
        self.change(lambda plan: if_agreed(plan, clock.remove_calendar(plan, name)), f"Remove calendar {name}")

    def _choose_preset(self, name: str) -> None:
        self.change(lambda plan: if_agreed(plan, clock.with_hours(plan, self._shown, shifts=SHIFT_PRESETS[name])), name)

    def _switch(self, on: bool) -> None:
        self.change(self._with_calendar if on else self._without_calendar, f"Calendar {'on' if on else 'off'}")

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
        start = datetime.combine(date.today(), time(6))
        return clock.with_calendar(plan, self._switched_off or Calendar(start, zone=pc_zone()))

    def _without_calendar(self, plan: Plan) -> Plan:
        question = (
            "Without a calendar the plan has no clock. Its dates and fixed times become "
            f"the working {plan.unit} since its start, so that they keep their places in the plan.\n\n"
            f"{'The machines’ own calendars and their overtime go too. ' if plan.calendars else ''}"
            f"{'Each crew keeps its largest size. ' if any(crew.shifts for crew in plan.crews) else ''}"
            f"{'No lorry is waited for. ' if any(station.departures for station in plan.machines) else ''}"
            "Undo brings the dates back."
        )
        if clock.has_clock_times(plan) and not ask(self, question, ["Turn the dates into numbers"]):
            return plan
        self._switched_off = plan.calendar
        return clock.without_calendar(plan)


def _say_users(plan: Plan, calendar: str) -> str:
    """Which machines and crews follow it: a station's name stands for all of its machines."""
    users: list[str] = []
    for station, machines in zip(plan.machine_names, plan.resources_at, strict=True):
        following = [plan.resources[i].name for i in machines if plan.resources[i].calendar == calendar]
        users += [station] if len(following) == len(machines) else following
    users += [crew.name for crew in plan.crews if any(shift.calendar == calendar for shift in crew.shifts)]
    if not users:
        return "No machine follows it yet. Choose it under Machines."
    return f"For {say_some(users, _MOST_USERS_NAMED)}."
