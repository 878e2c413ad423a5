"""One row per job: its name, the details that are in use, and a time for each machine."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt

from fsiw_engine import Job, Machine, Plan
from fsiw_engine.model.wording import UNIT_SYMBOLS, say_count, say_duration, say_moment
from fsiw_engine.planning.edits import stations, table
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.editor.sheets.clipboard import Block
from fsiw_gui.editor.sheets.notation import MOMENT, NAME, NUMBER, STEP, TEXT
from fsiw_gui.editor.sheets.sheet_model import BACKGROUND, DECORATION, DISPLAY, FOREGROUND, TOOLTIP, Column, SheetModel
from fsiw_gui.messages import plain_tooltip

_NAME = Column("Job", NAME, "name", marked=True)
DETAILS = (
    Column("Family", TEXT, "family", tip="A change of family may need a changeover."),
    Column("Quantity", NUMBER, "quantity", tip="Multiplies the times of those machines whose times are per piece."),
    Column(
        "Release",
        MOMENT,
        "release",
        tip="The job does not enter before this. A date means the start of that day.",
        sparse=True,
    ),
    Column("Due", MOMENT, "due", tip="A date without a time means the end of that day."),
    Column("Note", TEXT, "note", sparse=True),
)


class JobsModel(SheetModel[Job]):
    """The machines come last, so that a block which is too wide adds machines and spills into nothing else."""

    noun = "job"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.names_in_header = False
        self._chosen: dict[str, bool] = {}  # whether to show a column, by its `_key`
        self._surveyed: tuple[Job, ...] = ()
        self._extras: list[Column] = []
        self._extras_in_plan: tuple[str, ...] = ()

    def forget_columns(self) -> None:
        self._chosen, self._surveyed, self._extras = {}, (), []

    def optional_columns(self) -> list[Column]:
        return [*DETAILS, *self._extras]

    def show_column(self, column: Column, shown: bool) -> None:
        self._chosen[_key(column)] = shown
        self.refresh()

    def records_of(self, plan: Plan) -> Sequence[Job]:
        return plan.jobs

    def columns_of(self, plan: Plan) -> Sequence[Column]:
        if plan.jobs is not self._surveyed:
            self._survey(plan)
        details = [column for column in self.optional_columns() if self._chosen.get(_key(column))]
        return [_NAME, *details, *(_time_column(plan, k, machine) for k, machine in enumerate(plan.machines))]

    def with_records(self, plan: Plan, records: Sequence[Job]) -> Plan:
        return table.with_jobs(plan, records)

    def new_records(self, plan: Plan, number: int) -> Sequence[Job]:
        return table.new_jobs(plan, number)

    def widened(self, plan: Plan, number: int) -> Plan:
        return stations.add_machines(plan, len(plan.machines), number)

    def without(self, plan: Plan, rows: Sequence[int]) -> Plan:
        return table.remove_rows(plan, rows)

    def value(self, record: Job, column: Column) -> Any:
        if column.field == "times":
            return record.times[column.key]
        return dict(record.extra).get(column.key, "") if column.field == "extra" else getattr(record, column.field)

    def changed(self, record: Job, values: Mapping[Column, Any]) -> Job:
        times, extra, fields = list(record.times), dict(record.extra), {}
        for column, value in values.items():
            if column.field == "times":
                times[column.key] = value
            elif column.field != "extra":
                fields[column.field] = value
            elif value or column.key in extra:
                extra[column.key] = value
        return replace(record, times=tuple(times), extra=tuple(extra.items()), **fields)

    def paste(self, block: Block, top: int, left: int) -> tuple[range, range]:
        """Pasted names that are taken are told apart, so that copied rows can be pasted as they are."""
        renamed = 0
        if left == 0 and len(block) * len(block[0]) > 1:
            others = [job.name for row, job in enumerate(self.records) if not top <= row < top + len(block)]
            names = list(table.told_apart([row[0] for row in block], others))
            renamed = sum(name != row[0] for name, row in zip(names, block, strict=True))
            block = [[name, *row[1:]] for name, row in zip(names, block, strict=True)]
        before = self.document.plan
        landed = super().paste(block, top, left)
        notes = _say_growth(before, self.document.plan)
        if renamed:
            notes.append(f"{say_count(renamed, 'pasted name')} already in use got a number in brackets.")
        if notes:
            self.document.said.emit(" ".join(notes))
        return landed

    def row_name(self, row: int) -> str:
        return f"job {self.records[row].name}" if row < len(self.records) else f"row {row + 1}"

    def row_heading(self, row: int) -> str:
        return self.records[row].name if self.names_in_header and row < len(self.records) else super().row_heading(row)

    def marked_rows(self, plan: Plan) -> set[int]:
        """The late jobs."""
        return {plan.job_index[name] for name in self.document.shown.late_jobs} if self.document.shown else set()

    def look(self, row: int, column: Column, role: int) -> Any:
        if role == TOOLTIP:
            return plain_tooltip(self._tip(self.records[row], column))
        if column.field not in ("name", "due") or row not in self.marked:
            return None
        if role == DECORATION:
            return theme.icon("warning", "bad") if column is _NAME else None
        return theme.colours().bad if role == FOREGROUND else theme.colours().bad_tint if role == BACKGROUND else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        is_name = orientation == Qt.Orientation.Vertical and self.names_in_header and 0 <= section < len(self.records)
        if is_name and role in (DECORATION, TOOLTIP):
            return self.look(section, _NAME, role)
        return super().headerData(section, orientation, role)

    def _survey(self, plan: Plan) -> None:
        """A detail appears once a job has it, and stays when that job goes: what was cut must fit when it is pasted."""
        before, headings = self._extras_in_plan, table.extra_headings(plan)
        removed = set(before) - set(headings) if len(plan.jobs) == len(self._surveyed) else set()
        staying = [column.heading for column in self._extras if column.heading not in removed]
        listed = headings if set(staying) <= set(headings) else dict.fromkeys([*staying, *headings])
        self._surveyed, self._extras_in_plan = plan.jobs, headings
        self._extras = [Column(heading, TEXT, "extra", heading) for heading in listed]
        for column in self.optional_columns():
            if _key(column) not in self._chosen and any(getattr(j, column.field) not in (None, "") for j in plan.jobs):
                self._chosen[_key(column)] = True

    def _tip(self, job: Job, column: Column) -> str:
        plan, schedule, value = self.document.plan, self.document.shown, self.value(job, column)
        if column.field == "times" and not value:
            return f"{job.name} skips {column.heading}, but keeps its place in the queue."
        if column.kind is TEXT or not schedule or job.name not in plan.job_index:
            return value if column.kind is TEXT else ""
        row, times = plan.job_index[job.name], schedule.timetable
        if column.field == "times":
            duration = schedule.scale.units(times.duration[row, column.key])
            return f"{job.name} on {column.heading}: {say_duration(duration, plan.unit)} for the order"
        finish = say_moment(schedule.scale.moment(times.finish[row], end=True), plan)
        late = f"\nLate: it is due {self.notation.show_moment(job.due)}." if times.lateness[row] else ""
        return f"{job.name} runs at position {times.position[row] + 1} and finishes at {finish}.{late}"


def _say_growth(before: Plan, after: Plan) -> list[str]:
    """New rows and columns may lie out of sight, and a new machine changes every figure."""
    more = {"job": len(after.jobs) - len(before.jobs), "machine": len(after.machines) - len(before.machines)}
    added = [say_count(number, noun) for noun, number in more.items() if number]
    return [f"The paste added {' and '.join(added)}."] if added else []


def _key(column: Column) -> str:
    return f"{column.field} {column.key}"


def _time_column(plan: Plan, k: int, machine: Machine) -> Column:
    per = "piece" if machine.per_piece else "order"
    measure = UNIT_SYMBOLS[plan.unit] if plan.unit else ""
    if any(each.per_piece for each in plan.machines):
        measure = f"{measure}/{per}" if measure else f"per {per}"
    tip = f"Time per {per}. An empty cell is a step that the job skips.\nDouble-click to rename the machine."
    return Column(machine.name, STEP, "times", k, tip, measure)
