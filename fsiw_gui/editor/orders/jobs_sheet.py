"""The table of jobs."""

from PySide6.QtCore import QKeyCombination, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent

from fsiw_engine.planning.edits import table
from fsiw_gui.editor.orders.headings import HeadedSheet
from fsiw_gui.editor.orders.job_columns import JOB_ROUTE
from fsiw_gui.editor.orders.jobs_model import JobsModel
from fsiw_gui.editor.sheets.clipboard import Block, has_header, is_unsplit_table
from fsiw_gui.editor.sheets.notation import TEXT
from fsiw_gui.editor.sheets.sheet import Sheet
from fsiw_gui.editor.sheets.sheet_model import Index

_TO_THE_STEPS = QKeyCombination(Qt.KeyboardModifier.AltModifier, Qt.Key.Key_Right)


class JobsSheet(HeadedSheet):
    """When the names scroll out of sight, the row header takes their place."""

    table_pasted = Signal(str)
    route_wanted = Signal()

    def __init__(self, model: JobsModel) -> None:
        super().__init__(model, "Jobs")
        self._jobs = model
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

    def start_typing(self) -> None:
        """A cell that stands for steps opens them."""
        row, column = self.currentIndex().row(), self.cells.columns[self.currentIndex().column()]
        if 0 <= row < len(self.cells.records) and (column is JOB_ROUTE or self._jobs.is_sum(row, column)):
            self.cancel_typing()
            self.route_wanted.emit()
        else:
            super().start_typing()

    def remove_column(self) -> None:
        """Also one that is shown though no job has it any more."""
        column = self.cells.columns[self.currentIndex().column()]
        unused = column.field == "extra" and column.heading not in table.all_headings(self.cells.document.plan)
        super().remove_column()
        if unused:
            self._jobs.show_column(column, False)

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
        elif self.editor and self.editor.refused and event.keyCombination() == _TO_THE_STEPS:
            self.start_typing()  # as the refusal advises
        else:
            super().keyPressEvent(event)

    def scrollTo(self, index: Index, hint: Sheet.ScrollHint = Sheet.ScrollHint.EnsureVisible) -> None:
        for _ in range(2):  # the first may change the header's width
            super().scrollTo(index, hint)
