"""A spreadsheet: the clipboard, filling and clearing, and the menu and keys for them."""

from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtCore import QEvent, QItemSelectionModel, QPoint, QSize, Qt
from PySide6.QtGui import QAction, QContextMenuEvent, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QMenu, QWidget

from fsiw_engine import InputError
from fsiw_engine.model.wording import say_count
from fsiw_gui import theme
from fsiw_gui.editor.sheets.cell_view import LIST_BUTTON_WIDTH, CellView
from fsiw_gui.editor.sheets.clipboard import Block, block_text, text_block
from fsiw_gui.editor.sheets.columns import SheetColumn
from fsiw_gui.editor.sheets.fields import ENTER_KEYS, types_with_alt_gr
from fsiw_gui.editor.sheets.notation import NAME
from fsiw_gui.editor.sheets.sheet_model import Cells, SheetModel
from fsiw_gui.runner import timer

_ROWS_MEASURED = 30
_WIDEST_COLUMN = 600  # only a long note needs more
_PADDING = 15


def widget_command(
    widget: QWidget, text: str, act: Callable[[], object], keys: Iterable[str], icon: str = ""
) -> QAction:
    """An action whose keys work while `widget` has the focus."""
    action = QAction(text, widget)
    action.setShortcuts([QKeySequence(key) for key in keys])
    action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    action.setShortcutVisibleInContextMenu(True)
    if icon:
        action.setIcon(theme.icon(icon))
    action.triggered.connect(lambda: act())
    widget.addAction(action)
    return action


class Sheet(CellView):
    def __init__(self, model: SheetModel[Any], name: str) -> None:
        super().__init__(model)
        self.menu = QMenu(self)
        self._needed: dict[tuple[int, SheetColumn], int] = {}
        self.setAccessibleName(name)
        self.setWordWrap(False)
        self.setMinimumSize(100, 60)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            # With the view's own, painting a header asks the model about every selected cell.
            header.setSelectionModel(QItemSelectionModel(model, header))
            header.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            header.customContextMenuRequested.connect(self._header_menu)
        self.menu.addActions(
            [
                self.command("Cut", self.cut, "Ctrl+X", "Shift+Del"),
                self.command("Copy", self.copy, "Ctrl+C", "Ctrl+Ins", icon="copy"),
                self.command("Paste", self.paste, "Ctrl+V", "Shift+Ins", icon="paste"),
                self.command("Delete", self.delete, "Del"),
                self.command("Fill down", self.fill_down, "Ctrl+D"),
            ]
        )
        self.command("Select all", self.selectAll, "Ctrl+A")
        self.menu.addSeparator()
        model.refreshed.connect(self.fit_columns)
        scrolled = timer(self, 150, self.fit_columns)
        self.verticalScrollBar().valueChanged.connect(lambda: scrolled.start())
        self.verticalScrollBar().rangeChanged.connect(lambda: scrolled.start())

    def command(self, text: str, act: Callable[[], object], *keys: str, icon: str = "") -> QAction:
        """An action whose keys work while this table has the focus, and whose InputError is shown in place."""

        def run() -> None:
            if self.finish_typing():
                self.refusal.dismiss()
                with self.refusing():
                    act()

        return widget_command(self, text, run, keys, icon)

    def selected_rows(self) -> list[int]:
        """Without the spare row."""
        return [row for row in self.selected()[0] if row < len(self.cells.records)]

    def copy(self) -> None:
        columns = self.selected()[1]
        if block := [[self.cells.text(row, column) for column in columns] for row in self.selected_rows()]:
            QGuiApplication.clipboard().setText(block_text(block))

    def cut(self) -> None:
        self.copy()
        self.delete()

    def paste(self) -> None:
        if block := text_block(QGuiApplication.clipboard().text()):
            rows, columns = self.selected()
            with self.refusing("Nothing was pasted.\n"):
                if len(block) == len(block[0]) == 1 and len(rows) * len(columns) > 1:
                    self.cells.write(self._selected_cells(lambda _column: block[0][0]), "Paste")
                else:
                    self.paste_block(block, min(rows, default=0), min(columns, default=0))

    def paste_block(self, block: Block, top: int, left: int) -> None:
        self.select_block(*self.cells.paste(block, top, left))

    def delete(self) -> None:
        """Whole rows are removed; other cells are cleared."""
        ranges, columns = self.ranges(), self.cells.columns
        if self.cells.removes_rows and all(len(across) == len(columns) for _, across in ranges):
            self.remove_rows()
        elif self.selected_rows() and all(columns[at].kind.required for at in self.selected()[1]):
            raise InputError(f"This cannot be empty. To remove the {self.cells.noun}, select its row by the number.")
        else:
            self.cells.write(self._selected_cells(lambda _column: ""), "Clear")

    def remove_rows(self) -> None:
        if rows := self.selected_rows():
            what = self.cells.row_name(rows[0]) if len(rows) == 1 else say_count(len(rows), self.cells.noun)
            self.cells.apply(self.cells.without(self.cells.document.plan, rows), f"Remove {what}")

    def fill_down(self) -> None:
        """From the first selected row or, if there is just one, from the row above it."""
        if rows := self.selected_rows():
            source = rows[0] if len(rows) > 1 else max(rows[0] - 1, 0)
            self.cells.write(self._selected_cells(lambda column: self.cells.text(source, column)), "Fill down")

    def fit_columns(self) -> None:
        """Wide enough for what is in sight. A column only ever grows, and keeps a width that it was dragged to."""
        metrics, count, top = self.fontMetrics(), len(self.cells.records), max(self.rowAt(0), 0)
        rows, needed = range(min(top, count), min(top + _ROWS_MEASURED, count)), {}
        in_sight = self.viewport().height() // self.verticalHeader().defaultSectionSize() + 1
        for at, column in enumerate(self.cells.columns):
            texts = [column.heading, column.measure, self.cells.invitation * (at == 0)]
            texts.append("" if column.sparse else column.kind.sample)
            measured = rows[:in_sight] if column.sparse else rows
            texts.append(max((self.cells.shown(row, at) for row in measured), key=len, default=""))
            trimmings = _PADDING * (1 + column.marked) + LIST_BUTTON_WIDTH // 2 * column.listed
            width = max(map(metrics.horizontalAdvance, texts)) + trimmings
            before = self._needed.get((at, column), 0)
            needed[at, column] = max(min(width, _WIDEST_COLUMN), before)
            if needed[at, column] > before:
                self.setColumnWidth(at, needed[at, column])
        self._needed = needed
        self.updateGeometry()

    def sizeHint(self) -> QSize:
        width = self.horizontalHeader().length() + self.verticalHeader().sizeHint().width() + _PADDING
        return QSize(width, self.minimumHeight())

    def event(self, event: QEvent) -> bool:
        """Keeps the window's shortcuts from the keys that mean something here."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and not self.editor:
            plain = not event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier)
            typing = (event.text().isprintable() and event.text()) or event.key() == Qt.Key.Key_F2
            if self._command_for(event) or (plain and typing) or types_with_alt_gr(event):
                event.accept()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.editor and (command := self._command_for(event)):
            command.trigger()
        elif self.editor and event.key() in ENTER_KEYS and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            text = self.editor.entry.strip()
            with self.refusing():
                self.cells.write(self._selected_cells(lambda _column: text), "Fill")
                self.cancel_typing()
        elif not self.editor and event.key() == Qt.Key.Key_Backspace:
            self.start_typing()
            if self.editor:
                self.editor.clear()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu.popup(event.globalPos())

    def _header_menu(self, point: QPoint) -> None:
        header = self.sender()
        assert isinstance(header, QHeaderView)
        section, down = header.logicalIndexAt(point), header is self.verticalHeader()
        if section >= 0 and section not in self.selected()[not down]:
            (self.selectRow if down else self.selectColumn)(section)
        self.menu.popup(header.mapToGlobal(point))

    def _command_for(self, event: QKeyEvent) -> QAction | None:
        modifiers = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        if event.key() == Qt.Key.Key_Plus:  # many keyboards need Shift for it
            modifiers &= ~Qt.KeyboardModifier.ShiftModifier
        pressed = QKeySequence(event.key() | modifiers.value)
        return next((action for action in self.actions() if pressed in action.shortcuts()), None)

    def _selected_cells(self, text_for: Callable[[int], str]) -> Cells:
        """Names are left out where other columns are selected with them, as no two may be the same."""
        columns = self.selected()[1]
        texts = {at: text_for(at) for at in columns if len(columns) == 1 or self.cells.columns[at].kind is not NAME}
        cells: Cells = {}
        for rows, across in self.ranges():
            for row in range(rows.start, min(rows.stop, len(self.cells.records))) or rows:
                cells.setdefault(row, {}).update({at: texts[at] for at in across if at in texts})
        return cells
