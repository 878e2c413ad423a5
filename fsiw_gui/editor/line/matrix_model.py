"""One station's changeovers from family to family. A single time is shown for every pair, until one is changed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from fsiw_engine import ChangeoverMatrix, InputError, Plan
from fsiw_engine.files.reading.cells.numbers import BLANKS
from fsiw_engine.model.wording import say_duration
from fsiw_engine.model.work import family_of
from fsiw_engine.planning.edits import line
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.editor.sheets.clipboard import Block, is_time
from fsiw_gui.editor.sheets.columns import CellError, SheetColumn
from fsiw_gui.editor.sheets.notation import DURATION
from fsiw_gui.editor.sheets.sheet_model import BACKGROUND, FOREGROUND, Cells, SheetModel


class MatrixModel(SheetModel[str]):
    noun = "family"
    grows = removes_rows = False

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.machine = 0
        self._name = ""
        self._single: Decimal | None = None
        self._times: Mapping[tuple[str, str], Decimal] = {}

    def records_of(self, plan: Plan) -> Sequence[str]:
        """Families that the matrix lacks are listed too, so that they can be filled in."""
        changeover = plan.machines[self.machine].changeover
        listed = changeover.families if isinstance(changeover, ChangeoverMatrix) else ()
        return tuple(dict.fromkeys([*listed, *line.families_on(plan, self.machine)]))

    def columns_of(self, plan: Plan) -> Sequence[SheetColumn]:
        return [SheetColumn(family, DURATION, "times", family) for family in self.records_of(plan)]

    def state_of(self, plan: Plan) -> object:
        machine = plan.machines[self.machine]
        self._name, self._times = machine.name, line.changeover_times(plan, self.machine)
        self._single = machine.changeover if isinstance(machine.changeover, Decimal) else None
        return machine

    def without(self, plan: Plan, rows: Sequence[int]) -> Plan:
        families = {self.records[row] for row in rows}
        if needed := families.intersection(line.families_on(plan, self.machine)):
            raise InputError(
                f"“{self._name}” still needs {plan.machines[self.machine].changeover_by or 'family'} “{min(needed)}”."
            )
        return line.remove_families(plan, self.machine, families)

    def value(self, record: str, column: SheetColumn) -> Decimal | None:
        return None if record == column.key else self._times.get((record, column.key), self._single)

    def row_name(self, row: int) -> str:
        return f"family {self.row_heading(row)}"

    def row_heading(self, row: int) -> str:
        return self.records[row] if 0 <= row < len(self.records) else ""

    def place(self, row: int, column: int) -> str:
        return f"{self._name}, {self.row_heading(row)} to {self.row_heading(column)}"

    def look(self, row: int, column: SheetColumn, role: int) -> Any:
        if role == BACKGROUND and self.value(self.records[row], column) is None:
            return theme.colours().closed if self.records[row] == column.key else theme.colours().bad_tint
        return theme.colours().muted if role == FOREGROUND and self._single is not None else None

    def paste(self, block: Block, top: int, left: int) -> tuple[range, range]:
        """A table with the families along its top and its side goes by those names, wherever it is pasted."""
        labels = [*block[0][1:], *(row[0] for row in block[1:])]
        named = all(label in self.records or not (label in BLANKS or is_time(label)) for label in labels)
        if not named or len(block) < 2 or len(block[0]) < 2 or is_time(block[0][0]):
            return super().paste(block, top, left)
        along, down = self._as_spelt(block[0][1:]), self._as_spelt([row[0] for row in block[1:]])
        for side in (along, down):
            if twice := [family for family in side if side.count(family) > 1]:
                raise InputError(f"Family “{twice[0]}” is listed twice.")
        if any(any(row[len(block[0]) :]) for row in block):
            raise InputError("A row has more times than there are families along the top.")
        rows = zip(down, block[1:], strict=True)
        texts = {(family, to): text for family, row in rows for to, text in zip(along, row[1:], strict=False)}
        self._write_pairs(texts, "Paste")
        return range(len(self.records)), range(len(self.records))

    def write(self, cells: Cells, step: str) -> None:
        size = len(self.records)
        texts = {(row, column): text for row, across in cells.items() for column, text in across.items()}
        if any(text and max(cell) >= size for cell, text in texts.items()):
            raise InputError("The block does not fit. To add families, copy their names along its top and its side.")
        pairs = {(self.records[a], self.records[b]): text for (a, b), text in texts.items() if max(a, b) < size}
        self._write_pairs(pairs, step)

    def _as_spelt(self, labels: list[str]) -> list[str]:
        """PANELS means the plan's Panels. As a family of its own, its times would never be used."""
        plan = self.document.plan
        known = [*self.records, *(family_of(plan, job, plan.machines[self.machine].changeover_by) for job in plan.jobs)]
        spellings = {family.casefold(): family for family in known}
        return [label if label in known else spellings.get(label.casefold(), label) for label in labels]

    def _write_pairs(self, texts: Mapping[tuple[str, str], str], step: str) -> None:
        plan, times, faults = self.document.plan, {}, []
        for (a, b), text in texts.items():
            try:
                times[a, b] = self.notation.read_duration(text)
            except InputError as error:
                if a != b or len(texts) == 1:  # people cross out the diagonal in many ways
                    faults.append((-1, -1, str(error) if len(texts) == 1 else f"{a} to {b}: {error}"))
        if faults:
            raise CellError(faults)
        within_family = any(time for (a, b), time in times.items() if a == b)
        if within_family and len(texts) == 1:
            raise InputError("There is no changeover between two jobs of the same family.")
        if not times:
            return
        changed = line.with_matrix(plan, self.machine, self.records, times)
        unknown = line.changeover_times(changed, self.machine).keys() - times.keys() - self._times.keys()
        notes = ["Times from a family to itself were left out."] * within_family
        if self._single is None and any(a != b for a, b in unknown):
            longest = say_duration(line.longest_changeover(plan, self.machine), plan.unit)
            notes.append(f"The other new pairs have the longest changeover, {longest}, until you correct them.")
        self.apply(changed, step)
        if notes:
            self.document.said.emit(" ".join(notes))
