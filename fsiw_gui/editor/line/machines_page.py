"""The machines, and beside them the changeovers of the current one."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtWidgets import QHBoxLayout

from fsiw_engine import Machine, Plan
from fsiw_engine.model.wording import UNIT_SYMBOLS
from fsiw_engine.planning.edits import line, stations
from fsiw_gui.document import Document
from fsiw_gui.editor.line.matrix_model import MatrixModel
from fsiw_gui.editor.line.missing_families import MissingFamiliesButton
from fsiw_gui.editor.sheets.arranging import MACHINES, Arranger
from fsiw_gui.editor.sheets.notation import CHANGEOVER, COST, FLAG, MOMENT, NAME, TEXT
from fsiw_gui.editor.sheets.page import Page, caption, captioned, tool_button
from fsiw_gui.editor.sheets.sheet import Sheet
from fsiw_gui.editor.sheets.sheet_model import Column, SheetModel
from fsiw_gui.editor.sheets.side_by_side import SideBySide
from fsiw_gui.messages import plain_label


class MachinesModel(SheetModel[Machine]):
    noun = "machine"

    def records_of(self, plan: Plan) -> Sequence[Machine]:
        return plan.machines

    def columns_of(self, plan: Plan) -> Sequence[Column]:
        changeover = f"Changeover ({UNIT_SYMBOLS[plan.unit]})" if plan.unit else "Changeover"
        return (
            Column("Machine", NAME, "name"),
            Column("Per piece", FLAG, "per_piece", tip="Its times are multiplied by each job's quantity."),
            Column(changeover, CHANGEOVER, "changeover", tip="One time for any change of family."),
            Column("Idle cost", COST, "idle_cost", tip="What its idle time costs, compared with the waiting cost."),
            Column("Busy until", MOMENT, "busy_until", tip="It is still at work on something outside this plan."),
            Column("Set up for", TEXT, "set_up_for", tip="The family that it is set up for when the plan starts."),
        )

    def with_records(self, plan: Plan, records: Sequence[Machine]) -> Plan:
        return stations.with_machines(plan, records)

    def new_records(self, plan: Plan, number: int) -> Sequence[Machine]:
        return stations.new_machines(plan, number)

    def without(self, plan: Plan, rows: Sequence[int]) -> Plan:
        return stations.remove_machines(plan, rows)

    def row_name(self, row: int) -> str:
        return f"machine {self.records[row].name}" if row < len(self.records) else f"row {row + 1}"


class MachinesPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.machines = Sheet(MachinesModel(document), "Machines")
        self._changeovers = MatrixModel(document)
        self.matrix = Sheet(self._changeovers, "Changeovers")
        self._title = caption()
        self._hint = plain_label(tone="muted", wrap=True)
        self.add_missing = MissingFamiliesButton(document)
        arranger = Arranger(self.machines, self.machines.verticalHeader(), MACHINES, self._rename)
        self.machines.menu.addActions(arranger.menu.actions())
        arranger.menu.setTitle("Edit")
        self.matrix.menu.addAction(self.matrix.command("Remove family", self.matrix.remove_rows, "Ctrl+-"))

        changeovers = captioned(self._title, self.matrix, [self.add_missing])
        if inner := changeovers.layout():
            inner.addWidget(self._hint)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        tools = tool_button(arranger.add), tool_button(arranger.menu)
        machines = captioned(caption("Machines, in the order of the line"), self.machines, tools)
        layout.addWidget(SideBySide(machines, changeovers))
        self.machines.selectionModel().currentRowChanged.connect(self._show_changeovers)
        self.add_missing.added.connect(self._turn_to_matrix)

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
        self._hint.setText(
            "From the row's family to the column's. Type, or paste from Excel."
            if self._changeovers.records
            else "Give the jobs a family (Jobs tab, Columns), or paste a from–to table here."
        )

    def _turn_to_matrix(self, machine: int) -> None:
        self.machines.go_to(machine, 0)
        self.matrix.setFocus()

    def _rename(self) -> None:
        self.machines.go_to(max(self.machines.currentIndex().row(), 0), 0)
        self.machines.setFocus()
        self.machines.edit(self.machines.currentIndex())
