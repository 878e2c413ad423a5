"""A sheet whose headings can be typed over, and the commands for the planner's own columns."""

from typing import Any

from PySide6.QtCore import QRect

from fsiw_engine import InputError
from fsiw_engine.planning.edits import stations, table
from fsiw_engine.planning.edits.places import Place
from fsiw_gui.editor.sheets.columns import SheetColumn
from fsiw_gui.editor.sheets.fields import Field
from fsiw_gui.editor.sheets.sheet import Sheet
from fsiw_gui.editor.sheets.sheet_model import SheetModel

_NARROWEST_HEADING_FIELD = 130


class HeadedSheet(Sheet):
    """Of jobs or of items, by its model's noun."""

    def __init__(self, model: SheetModel[Any], name: str) -> None:
        super().__init__(model, name)
        self._renaming: SheetColumn | None = None
        self.heading_field = Field(self._rename, self)
        self.heading_field.hide()
        self.heading_field.done.connect(self._close_heading_field)
        self.horizontalHeader().sectionDoubleClicked.connect(self.rename_column)
        self.own_column_commands = [
            self.command("Add a column of your own", self._add_column, icon="add"),
            self.command("Rename this column", lambda: self.rename_column(self._own_column()), icon="edit"),
            self.command("Remove this column", self.remove_column, icon="remove"),
        ]

    def rename_column(self, at: int) -> None:
        if self.cells.columns[at].field not in ("times", "extra"):
            return
        self.scrollTo(self.cells.index(max(self.rowAt(0), 0), at))
        header, self._renaming = self.horizontalHeader(), self.cells.columns[at]
        width = max(header.sectionSize(at), _NARROWEST_HEADING_FIELD)
        left = min(header.x() + header.sectionViewportPosition(at), self.width() - width)
        self.heading_field.setGeometry(QRect(left, header.y(), width, header.height()))
        self.heading_field.show_text(self._renaming.heading)
        self.heading_field.setText(self._renaming.heading)
        self.heading_field.selectAll()
        self.heading_field.show()
        self.heading_field.setFocus()

    def remove_column(self) -> None:
        heading = self.cells.columns[self._own_column()].heading
        self.cells.apply(table.remove_extra_column(self.cells.document.plan, heading), f"Remove column {heading}")

    def _rename(self, name: str) -> None:
        plan, column = self.cells.document.plan, self._renaming
        if column is None or column not in self.cells.columns:
            return
        if column.field == "times":
            self.cells.apply(stations.rename_place(plan, Place(column.key), name), f"Rename machine {column.heading}")
        else:
            self.cells.apply(table.rename_extra_column(plan, column.key, name), f"Rename column {column.heading}")

    def _close_heading_field(self) -> None:
        if self._renaming:
            self._renaming = None
            self.setFocus()
            self.heading_field.hide()

    def _own_column(self) -> int:
        at = self.currentIndex().column()
        if self.cells.columns[at].field != "extra":
            raise InputError("Select a cell in one of your own columns first.")
        return at

    def _add_column(self) -> None:
        plan = self.cells.document.plan
        heading = next(table.next_names(table.all_headings(plan), "Column "))
        self.cells.apply(table.add_extra_column(plan, heading, of_items=self.cells.noun == "item"), "Add column")
        self.rename_column([column.key for column in self.cells.columns].index(heading))
