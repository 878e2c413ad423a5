"""The steps that were due before now, each as planned until the planner corrects it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from enum import IntEnum
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont

from fsiw_engine import InputError, Schedule
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.model.values import Moment
from fsiw_engine.model.wording import say_duration, say_moment
from fsiw_engine.planning.day.comparing import steps_by_name
from fsiw_engine.planning.day.happened import StepName, as_planned, checked, due_steps
from fsiw_engine.planning.day.times import Time, as_time, now_of
from fsiw_gui import theme
from fsiw_gui.editor.sheets.notation import Notation
from fsiw_gui.whatif.moment_field import read_moment_from
from fsiw_gui.widgets.rows import Index, RowsModel

STATES = AS_PLANNED, NOT_STARTED, RUNNING, FINISHED = "As planned", "Not started", "Running", "Finished"
_HEADINGS = ("Order", "Station", "Machine", "State", "Start", "End", "Good", "Scrap", "Time left")


class StepColumn(IntEnum):
    ORDER, STATION, MACHINE, STATE, START, END, GOOD, SCRAP, LEFT = range(9)


class StepsModel(RowsModel):
    """Once a file has been read, a step that neither it nor the planner names has not started."""

    corrected = Signal()
    refused = Signal(str)

    def __init__(self, schedule: Schedule) -> None:
        super().__init__(_HEADINGS, self._texts)
        self._schedule, self.plan, self._notation = schedule, schedule.plan, Notation(schedule.plan)
        self._planned = steps_by_name(schedule)
        self._earlier = {(step.job, step.station): step for step in self.plan.progress}
        self._now = now_of(self.plan)
        self._told: dict[StepName, Confirmation] = {}
        self._from_file: dict[StepName, Confirmation] | None = None
        self._reports: dict[StepName, Confirmation] = {}
        self._wanted, self._all = "", False
        self.not_started: set[StepName] = set()

    @property
    def reports(self) -> list[Confirmation]:
        return list(self._reports.values())

    @property
    def is_corrected(self) -> bool:
        return bool(self._told or self.not_started)

    def set_now(self, now: Time) -> None:
        self._now = now
        self._work_out()
        self._list()

    def take_file(self, confirmations: Iterable[Confirmation]) -> None:
        self._from_file = {(step.job, step.station): step for step in confirmations}
        self._work_out()
        self._list()
        self.corrected.emit()

    def show_only(self, wanted: str, *, every_step: bool) -> None:
        self._wanted, self._all = wanted.strip().casefold(), every_step
        self._list()

    def choices(self, index: Index) -> list[str]:
        """What a cell may hold, if it is one of a few."""
        if index.column() == StepColumn.MACHINE:
            own = self.plan.resources_at[self.plan.station_index[self.rows[index.row()][1]]]
            return [self.plan.resources[i].name for i in own]
        return list(STATES) if index.column() == StepColumn.STATE else []

    def flags(self, index: Index) -> Qt.ItemFlag:
        editable = index.isValid() and index.column() >= StepColumn.MACHINE
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if editable else Qt.ItemFlag.NoItemFlags)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.FontRole and index.isValid() and self._is_corrected(self.rows[index.row()]):
            return theme.scaled_font(1, QFont.Weight.DemiBold)
        return super().data(index, Qt.ItemDataRole.DisplayRole if role == Qt.ItemDataRole.EditRole else role)

    def setData(self, index: Index, value: Any, role: int = Qt.ItemDataRole.EditRole) -> bool:
        name, text = self.rows[index.row()], str(value).strip()
        if role != Qt.ItemDataRole.EditRole or text == index.data():
            return False
        try:
            self._correct(name, StepColumn(index.column()), text)
        except InputError as error:
            self.refused.emit(str(error))
            return False
        self._work_out()
        self.dataChanged.emit(self.index(0, 0), self.index(len(self.rows) - 1, len(_HEADINGS) - 1))
        self.corrected.emit()
        return True

    def _work_out(self) -> None:
        if self._from_file is None:
            try:
                steps = as_planned(self._schedule, self._now, self._told.values(), self.not_started)
            except InputError:  # a correction lies after a new "now", which the dialog says
                steps = list(self._told.values())
            self._reports = {(step.job, step.station): step for step in steps}
        else:
            self._reports = {name: step for name, step in self._from_file.items() if name not in self.not_started}
            self._reports |= self._told

    def _list(self) -> None:
        due = [(step.job, step.station) for step in due_steps(self._schedule, self._now)]
        others = [*self._earlier, *self._planned] if self._all else []
        reported = [name for name in self._reports if name in self._planned]
        names = dict.fromkeys([*due, *reported, *others])
        self.set_rows([name for name in names if self._wanted in " ".join((*name, self._machine(name))).casefold()])

    def _step(self, name: StepName) -> Confirmation | None:
        return self._reports.get(name) or (None if name in self.not_started else self._earlier.get(name))

    def _machine(self, name: StepName) -> str:
        sources = (self._step(name), self._planned.get(name), self._earlier.get(name))
        return next((step.machine for step in sources if step and step.machine), "")

    def _is_corrected(self, name: StepName) -> bool:
        return name in self._told or name in self.not_started

    def _texts(self, name: StepName) -> list[str]:
        step, plan, planned = self._step(name), self.plan, self._planned.get(name)
        if step is None:
            return [*name, self._machine(name), NOT_STARTED, *[""] * 5]
        state = RUNNING if step.end is None else FINISHED
        if step.assumed:
            on_time = planned is None or step.start == planned.start
            state += ", as planned" if on_time else ", held up"
        return [
            *(*name, self._machine(name), state),
            *("" if time is None else say_moment(time, plan) for time in (step.start, step.end)),
            *map(self._notation.write_number, (step.good, step.scrap)),
            "" if step.left is None else say_duration(step.left, plan.unit),
        ]

    def _correct(self, name: StepName, column: StepColumn, text: str) -> None:
        if column == StepColumn.STATE and text in (AS_PLANNED, NOT_STARTED):
            self._told.pop(name, None)
            (self.not_started.add if text == NOT_STARTED else self.not_started.discard)(name)
            return
        planned, known = self._planned.get(name), self._step(name) or self._earlier.get(name)
        start = min(planned.start, self._now) if planned else self._now
        step = replace(known or Confirmation(*name, start), machine=self._machine(name), assumed=False)
        self._told[name] = checked(self.plan, replace(step, **self._changes(step, column, text)), self._now)
        earlier = self._earlier.get(name)
        reopened = earlier and earlier.end is not None and self._told[name].end is None
        (self.not_started.add if reopened else self.not_started.discard)(name)

    def _changes(self, step: Confirmation, column: StepColumn, text: str) -> dict[str, Any]:
        match column:
            case StepColumn.MACHINE:
                return {"machine": text}
            case StepColumn.STATE if text == RUNNING:
                return {"end": None}
            case StepColumn.STATE:
                return {"end": self._now if step.end is None else step.end, "left": None}
            case StepColumn.START:
                return {"start": self._moment(text, step.start, ahead=False)}
            case StepColumn.END:
                return {"end": self._moment(text, step.start, ahead=True), "left": None}
            case StepColumn.LEFT:
                return {"left": self._notation.read_step(text), "end": None}
        return {column.name.lower(): self._notation.read_number(text)}

    def _moment(self, text: str, near: Moment, *, ahead: bool) -> Moment | None:
        """14:20 is on the day on which the step started, and a weekday is the last of its name."""
        moment, week = read_moment_from(self.plan, near, text, ahead=ahead), timedelta(weeks=1)
        now, start = self._now, as_time(self.plan, near)
        if isinstance(moment, datetime) and isinstance(now, datetime) and isinstance(start, datetime):
            return moment - week if not ahead and text[:1].isalpha() and now < moment < start + week else moment
        return moment
