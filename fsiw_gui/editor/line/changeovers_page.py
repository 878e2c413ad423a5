"""The stations' changeovers as a table, and beside it the current one's times from family to family."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QHBoxLayout

from fsiw_engine import Machine, Plan
from fsiw_engine.model.wording import station_word
from fsiw_engine.planning.edits import line, stations, table
from fsiw_gui.document import Document
from fsiw_gui.editor.line.matrix_model import MatrixModel
from fsiw_gui.editor.line.missing_families import MissingFamiliesButton
from fsiw_gui.editor.sheets.columns import Choice, SheetColumn, one_of, spelt_as
from fsiw_gui.editor.sheets.notation import CHANGEOVER, NAME, TEXT
from fsiw_gui.editor.sheets.page import Page, caption, captioned, with_unit
from fsiw_gui.editor.sheets.sheet import Sheet
from fsiw_gui.editor.sheets.sheet_model import SheetModel
from fsiw_gui.editor.sheets.side_by_side import SideBySide
from fsiw_gui.messages import plain_label

FAMILY = "Family"  # how the column is called that changeovers go by unless another is chosen


class ChangeoversModel(SheetModel[Machine]):
    noun = "machine"
    grows = removes_rows = False

    def records_of(self, plan: Plan) -> Sequence[Machine]:
        return plan.machines

    def columns_of(self, plan: Plan) -> Sequence[SheetColumn]:
        by = SheetColumn("By", TEXT, "changeover_by", tip="The column whose text decides the changeovers.", listed=True)
        return (
            SheetColumn(station_word(plan).capitalize(), NAME, "name", fixed=True),
            SheetColumn(with_unit("Changeover", plan), CHANGEOVER, "changeover", tip="One time for any change."),
            *([by] if table.all_headings(plan) else []),
            SheetColumn("Set up for", TEXT, "set_up_for", tip="What it ran last before the plan starts.", listed=True),
        )

    def with_records(self, plan: Plan, records: Sequence[Machine]) -> Plan:
        pairs = list(zip(plan.machines, records, strict=True))
        plan = stations.with_machines(plan, (replace(new, changeover_by=old.changeover_by) for old, new in pairs))
        for k, (old, new) in enumerate(pairs):
            plan = line.with_changeover_by(plan, k, new.changeover_by)
            if new.set_up_for != old.set_up_for:
                plan = line.with_machine(plan, k, set_up_for=new.set_up_for)
        return plan

    def value(self, record: Machine, column: SheetColumn) -> Any:
        return record.changeover_by or FAMILY if column.field == "changeover_by" else super().value(record, column)

    def changed(self, record: Machine, values: Mapping[SheetColumn, Any]) -> Any:
        def heading(text: str) -> str:
            return "" if (name := spelt_as(text or FAMILY, headings, "column")) == FAMILY else name

        headings = [FAMILY, *table.all_headings(self.document.plan)]
        return super().changed(record, {c: heading(v) if c.field == "changeover_by" else v for c, v in values.items()})

    def choices(self, row: int, column: SheetColumn) -> Sequence[Choice]:
        if column.field == "changeover_by":
            return one_of([FAMILY, *table.all_headings(self.document.plan)])
        return one_of(line.families_on(self.document.plan, row)) if column.listed else ()

    def row_name(self, row: int) -> str:
        return f"machine {self.records[row].name}" if row < len(self.records) else f"row {row + 1}"


class ChangeoversPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.machines = Sheet(ChangeoversModel(document), "Changeovers of the machines")
        self._changeovers = MatrixModel(document)
        self.matrix = Sheet(self._changeovers, "Changeovers")
        self._title = caption()
        self._hint = plain_label(tone="muted", wrap=True)
        self.add_missing = MissingFamiliesButton(document)
        self.matrix.menu.addAction(self.matrix.command("Remove family", self.matrix.remove_rows, "Ctrl+-"))

        changeovers = captioned(self._title, self.matrix, [self.add_missing])
        if inner := changeovers.layout():
            inner.addWidget(self._hint)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(SideBySide(captioned(caption("One time for any change"), self.machines), changeovers))
        self.machines.selectionModel().currentRowChanged.connect(self._show_changeovers)
        self.add_missing.added.connect(self.turn_to_matrix)

    def refresh(self) -> None:
        self.machines.cells.refresh()
        if not self.machines.currentIndex().isValid():
            self.machines.go_to(min(line.missing_families(self.document.plan), default=0), 0)
        self._show_changeovers()

    def _show_changeovers(self) -> None:
        plan = self.document.plan
        self._changeovers.machine = k = max(0, min(self.machines.currentIndex().row(), len(plan.machines) - 1))
        self._changeovers.refresh()
        self._title.setText(f"Changeovers on {plan.machine_names[k]}")
        self.add_missing.refresh()
        column = plan.machines[k].changeover_by
        self._hint.setText(
            f"From the row's {column or 'family'} to the column's. Type, or paste from Excel."
            if self._changeovers.records
            else f"Give the jobs a {column or 'family'} (Orders tab, Columns), or paste a from–to table here."
        )

    def turn_to_matrix(self, station: int) -> None:
        self.machines.go_to(station, 0)
        self.matrix.setFocus()
