"""The Jobs tab."""

from __future__ import annotations

from functools import partial
from itertools import groupby

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QRect, Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QMenu, QVBoxLayout, QWidget

from fsiw_engine import InputError
from fsiw_engine.model.wording import say_count
from fsiw_engine.planning.edits import line, stations, table
from fsiw_engine.planning.edits.places import Place
from fsiw_engine.planning.edits.sorting import sort_rows
from fsiw_gui.document import Document
from fsiw_gui.editor.orders.jobs_model import JobsModel
from fsiw_gui.editor.sheets.arranging import JOBS, MACHINES, Arranger
from fsiw_gui.editor.sheets.clipboard import Block, has_header, is_unsplit_table
from fsiw_gui.editor.sheets.fields import Field
from fsiw_gui.editor.sheets.notation import TEXT
from fsiw_gui.editor.sheets.page import Page, side_button
from fsiw_gui.editor.sheets.sheet import Sheet
from fsiw_gui.editor.sheets.sheet_model import Column, Index
from fsiw_gui.messages import menu_text, plain_label
from fsiw_gui.runner import Runner

_NARROWEST_HEADING_FIELD = 130
_TOP_MARGIN = 6


class JobsSheet(Sheet):
    """When the names scroll out of sight, the row header takes their place."""

    table_pasted = Signal(str)

    def __init__(self, model: JobsModel) -> None:
        super().__init__(model, "Jobs")
        self._jobs = model
        self._renaming: Column | None = None
        self.heading_field = Field(self._rename, self)
        self.heading_field.hide()
        self.heading_field.done.connect(self._close_heading_field)
        self.horizontalHeader().sectionDoubleClicked.connect(self.rename_column)
        self.horizontalScrollBar().valueChanged.connect(self._keep_names_in_sight)
        model.refreshed.connect(self._keep_names_in_sight)

    def paste_block(self, block: Block, top: int, left: int) -> None:
        headings = [column.heading.casefold() for column in self.cells.columns[left : left + len(block[0])]]
        whole = left == 0 and len(headings) > 1
        if len(block) > 1 and not whole and headings == [text.casefold() for text in block[0]]:
            super().paste_block(block[1:], top, left)
        elif has_header(block) or (self.cells.columns[left].kind is not TEXT and is_unsplit_table(block)):
            self.table_pasted.emit(QGuiApplication.clipboard().text())
        else:
            super().paste_block(block, top, left)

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

    def _keep_names_in_sight(self) -> None:
        header, scrolled = self.verticalHeader(), self.horizontalScrollBar().value() > 0
        width = self.fontMetrics().horizontalAdvance("0" * max(len(str(header.count())), 2)) + 16
        width += self.columnWidth(0) * scrolled
        if width != header.maximumWidth():
            self._jobs.names_in_header = scrolled
            header.setFixedWidth(width)
            header.viewport().update()
            self.updateGeometries()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and not (self.editor or self.refusal.text):
            self.cells.document.select(())
        else:
            super().keyPressEvent(event)

    def scrollTo(self, index: Index, hint: Sheet.ScrollHint = Sheet.ScrollHint.EnsureVisible) -> None:
        for _ in range(2):  # the first may change the header's width
            super().scrollTo(index, hint)


class JobsEditor(Page):
    table_pasted = Signal(str)  # text with a header row of its own, which is for the importer to read

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, parent)
        self.model = JobsModel(document)
        self.sheet = sheet = JobsSheet(self.model)
        self._size = plain_label(tone="muted")
        self._following = False
        self._jobs = Arranger(sheet, sheet.verticalHeader(), JOBS, self._rename_job)
        self._machines = Arranger(sheet, sheet.horizontalHeader(), MACHINES, self._rename_machine)
        self._jobs.menu.addSeparator()
        self._jobs.menu.addAction(sheet.command("Sort by this column, rising", partial(self._sort, False), icon="up"))
        self._jobs.menu.addAction(sheet.command("Sort by this column, falling", partial(self._sort, True), icon="down"))
        self._per_piece = sheet.command("Times are per piece", self._switch_per_piece)
        self._per_piece.setCheckable(True)
        self._machines.menu.addAction(self._per_piece)
        self._machines.menu.aboutToShow.connect(self._show_per_piece)
        self.columns_menu = QMenu("Columns", self)
        self.columns_menu.aboutToShow.connect(self._list_columns)
        self._own_column_actions = [
            sheet.command("Add a column of your own", self._add_column, icon="add"),
            sheet.command("Rename this column", lambda: sheet.rename_column(self._own_column()), icon="edit"),
            sheet.command("Remove this column", self._remove_column, icon="remove"),
        ]
        self._lay_out()
        self.setFocusProxy(sheet)
        sheet.table_pasted.connect(self.table_pasted)
        sheet.selectionModel().selectionChanged.connect(self._share_selection)
        document.selection_changed.connect(self.follow)
        document.job_sought.connect(self._seek)
        document.opened.connect(self._start_afresh)

    def refresh(self) -> None:
        plan, self._following = self.document.plan, True
        try:
            self.model.refresh()
            if set(self._selected_jobs()) != set(self.document.selection):
                self._select_rows(sorted(plan.job_index[name] for name in self.document.selection))
        finally:
            self._following = False
        self._show_size_if_room()
        self._size.setText(f"{say_count(len(plan.jobs), 'job')}\n{say_count(len(plan.machines), 'machine')}")

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show_size_if_room()

    def _show_size_if_room(self) -> None:
        needed = sum(button.sizeHint().height() for button in self._buttons) + 2 * self.fontMetrics().lineSpacing()
        self._size.setVisible(needed + 3 * _TOP_MARGIN <= self.height())

    def _lay_out(self) -> None:
        self._buttons = [
            side_button(self._jobs.add, "Add job", "add"),
            side_button(self._machines.add, "Add machine", "add"),
            side_button(self._jobs.menu, "Jobs", "rows"),
            side_button(self._machines.menu, "Machines", "machine"),
            side_button(self.columns_menu, "Columns", "columns"),
        ]
        for menu in (self._jobs.menu, self._machines.menu, self.columns_menu):
            self.sheet.menu.addMenu(menu)
        card = QFrame()
        card.setObjectName("side")
        side = QVBoxLayout(card)
        side.setContentsMargins(2, 2, 2, 2)
        side.setSpacing(0)
        for button in self._buttons:
            side.addWidget(button)
        side.addStretch()
        side.addWidget(self._size)
        self._size.setContentsMargins(8, 0, 0, 3)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, _TOP_MARGIN, 0, 0)
        layout.addWidget(card)
        layout.addWidget(self.sheet, 1)

    def _start_afresh(self) -> None:
        self.model.forget_columns()
        self.sheet.selectionModel().clear()
        self.sheet.scrollToTop()
        self.sheet.horizontalScrollBar().setValue(0)
        self.follow()

    def _selected_jobs(self) -> list[str]:
        """Whole columns select machines, and no jobs."""
        rows, columns = self.sheet.selected()
        whole_columns = len(rows) == self.model.rowCount() and len(columns) < self.model.columnCount()
        if whole_columns or self.sheet.selectionModel().selection().isEmpty():
            return []
        return [self.model.records[row].name for row in rows if row < len(self.model.records)]

    def _share_selection(self) -> None:
        if not self._following:
            self.document.select(name for name in self._selected_jobs() if name in self.document.plan.job_index)

    def _select_rows(self, rows: list[int]) -> None:
        selection, last = QItemSelection(), self.model.columnCount() - 1
        for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
            together = [row for _, row in run]
            selection.select(self.model.index(together[0], 0), self.model.index(together[-1], last))
        self.sheet.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if rows and self.sheet.currentIndex().row() not in rows and not self.sheet.editor:
            self.sheet.selectionModel().setCurrentIndex(
                self._in_sight(rows[0]), QItemSelectionModel.SelectionFlag.NoUpdate
            )

    def _seek(self, name: str) -> None:
        if self.isVisible() and name in self.document.plan.job_index:
            self.sheet.scrollTo(self._in_sight(self.document.plan.job_index[name]))

    def _in_sight(self, row: int) -> Index:
        """A cell of `row` that needs no scrolling sideways."""
        return self.model.index(row, max(self.sheet.columnAt(0), 0))

    def _sort(self, falling: bool) -> None:
        at = min(self.sheet.selected()[1], default=0)
        plan, column = self.document.plan, self.model.columns[at]
        cells = [self.model.value(job, column) for job in plan.jobs]
        self.model.apply(
            sort_rows(plan, cells, falling=falling, end_of_day=column.field == "due"), f"Sort by {column.heading}"
        )
        if len(self.document.selection) == 1:  # its whole row is selected now, and the next sort would go by name
            self.sheet.go_to(self.document.plan.job_index[self.document.selection[0]], at)
        elif self.document.selection:
            self.sheet.selectColumn(at)

    def _rename_job(self) -> None:
        self.sheet.go_to(self._jobs.chosen()[0], 0)
        self.sheet.setFocus()
        self.sheet.edit(self.sheet.currentIndex())

    def _rename_machine(self) -> None:
        self.sheet.rename_column(
            self._machines.chosen()[0] - len(self.document.plan.machines) + len(self.model.columns)
        )

    def _show_per_piece(self) -> None:
        columns = [self.model.columns[at] for at in self.sheet.selected()[1]]
        machines = [self.document.plan.machines[column.key] for column in columns if column.field == "times"]
        self._per_piece.setChecked(bool(machines) and all(machine.per_piece for machine in machines))

    def _switch_per_piece(self) -> None:
        plan, chosen = self.document.plan, self._machines.chosen()
        per_piece = not all(plan.machines[k].per_piece for k in chosen)
        for k in chosen:
            plan = line.with_machine(plan, k, per_piece=per_piece)
        self.model.apply(plan, f"Times per {'piece' if per_piece else 'order'}")

    def _list_columns(self) -> None:
        self.columns_menu.clear()
        for column in self.model.optional_columns():
            action = QAction(menu_text(column.heading), self.columns_menu, checkable=True)
            action.setChecked(column in self.model.columns)
            action.toggled.connect(partial(self.model.show_column, column))
            self.columns_menu.addAction(action)
        self.columns_menu.addSeparator()
        self.columns_menu.addActions(self._own_column_actions)

    def _own_column(self) -> int:
        at = self.sheet.currentIndex().column()
        if self.model.columns[at].field != "extra":
            raise InputError("Select a cell in one of your own columns first.")
        return at

    def _add_column(self) -> None:
        heading = next(table.next_names(table.extra_headings(self.document.plan), "Column "))
        self.model.apply(table.add_extra_column(self.document.plan, heading), "Add column")
        self.sheet.rename_column(len(self.model.columns) - len(self.document.plan.machines) - 1)

    def _remove_column(self) -> None:
        plan, column = self.document.plan, self.model.columns[self._own_column()]
        if column.heading not in table.extra_headings(plan):
            self.model.show_column(column, False)
        self.model.apply(table.remove_extra_column(plan, column.heading), f"Remove column {column.heading}")
