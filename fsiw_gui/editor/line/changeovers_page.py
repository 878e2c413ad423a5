"""The stations' changeovers as a table, and beside it the current one's times from family to family."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton

from fsiw_engine import ChangeoverMatrix, InputError, Machine, Plan
from fsiw_engine.files.reading.cells.numbers import BLANKS
from fsiw_engine.model.wording import say_duration, station_word
from fsiw_engine.model.work import family_of
from fsiw_engine.planning.edits import line, stations, table
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.editor.sheets.clipboard import Block, is_time
from fsiw_gui.editor.sheets.columns import CellError, Choice, SheetColumn, one_of, spelt_as
from fsiw_gui.editor.sheets.notation import CHANGEOVER, DURATION, NAME, TEXT
from fsiw_gui.editor.sheets.page import Page, SideBySide, captioned, with_unit
from fsiw_gui.editor.sheets.sheet import Sheet
from fsiw_gui.editor.sheets.sheet_model import BACKGROUND, FOREGROUND, Cells, SheetModel
from fsiw_gui.messages import caption, plain_label, plain_tooltip, set_tone
from fsiw_gui.widgets.layouts import FLUSH, hbox

FAMILY = "Family"  # how the column is called that changeovers go by unless another is chosen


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


class ChangeoversModel(SheetModel[Machine]):
    noun = "machine"
    grows = removes_rows = False
    has_names = True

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

        changeovers = captioned(self._title, self.matrix, [self.add_missing], [self._hint])
        hbox(
            SideBySide(captioned(caption("One time for any change"), self.machines), changeovers),
            on=self,
            margins=FLUSH,
        )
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


class MissingFamiliesButton(QPushButton):
    """There only while it has something to do."""

    added = Signal(int)  # the first machine whose matrix has grown

    def __init__(self, document: Document) -> None:
        super().__init__("Add missing families")
        self._document = document
        set_tone(self, "primary")
        self.clicked.connect(self._add)

    def refresh(self) -> None:
        plan = self._document.plan
        missing = line.missing_families(plan) if self._document.schedule is None else {}
        lines = [f"The matrix of {plan.machine_names[k]} lacks {', '.join(names)}." for k, names in missing.items()]
        self.setToolTip(plain_tooltip("\n".join([*lines, "New pairs get the machine's longest changeover."])))
        self.setVisible(bool(missing))

    def _add(self) -> None:
        plan = self._document.plan
        self._document.apply(line.add_missing_families(plan), "Add missing families")
        self._document.said.emit(
            "New pairs have the machine's longest changeover until you correct them in the Line tab."
        )
        self.added.emit(min(line.missing_families(plan)))
