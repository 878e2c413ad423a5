"""The items, and beside them the current one's routing."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QMenu

from fsiw_engine import InputError
from fsiw_engine.model.wording import say_count
from fsiw_engine.planning.edits import items
from fsiw_gui.document import Document
from fsiw_gui.editor.orders.headings import HeadedSheet
from fsiw_gui.editor.orders.item_models import ItemsModel, RoutingModel
from fsiw_gui.editor.orders.pasted_routings import holds_routings, with_pasted_routings
from fsiw_gui.editor.sheets.clipboard import Block
from fsiw_gui.editor.sheets.page import Page, caption, captioned, side_button, side_card
from fsiw_gui.editor.sheets.sheet_model import SheetModel
from fsiw_gui.editor.sheets.side_by_side import SideBySide
from fsiw_gui.messages import plain_label

_HOW_TO_BEGIN = (
    "An item is something that you make. Type its name on the left and its times here, and each order for it "
    "gets them. Or paste rows of Item, Station, Setup, Run from Excel."
)


class _RoutingsSheet(HeadedSheet):
    """Takes rows that name stations for routings, wherever they are pasted."""

    def __init__(self, model: SheetModel[Any], name: str, routing: RoutingModel) -> None:
        super().__init__(model, name)
        self._routing = routing

    def paste_block(self, block: Block, top: int, left: int) -> None:
        document, columns = self.cells.document, self.cells.columns[left:]
        if holds_routings(document.plan, block):
            plan, said = with_pasted_routings(document.plan, block, self._routing.item)
            self.cells.apply(plan, "Paste routings")
            document.said.emit(said)
        else:
            headed = len(block) > 1 and block[0][0].casefold() == columns[0].heading.casefold()
            if headed and [text.casefold() for text in block[0]] != [
                c.heading.casefold() for c in columns[: len(block[0])]
            ]:
                raise InputError(
                    f"The columns must be {', '.join(column.heading for column in columns)}, in this order."
                )
            super().paste_block(block[headed:], top, left)


class ItemsPage(Page):
    def __init__(self, document: Document, go_back: Callable[[], None]) -> None:
        super().__init__(document)
        self._steps = RoutingModel(document)
        self.sheet = sheet = _RoutingsSheet(ItemsModel(document), "Items", self._steps)
        self.routing = _RoutingsSheet(self._steps, "Routing", self._steps)
        self._title, self._hint = caption(), plain_label(_HOW_TO_BEGIN, tone="muted", wrap=True)
        self._size = plain_label(tone="muted")
        self.back = QAction("Orders", self)
        self.back.triggered.connect(go_back)
        self.menu = QMenu("Items", self)
        self.menu.addAction(sheet.command("Go to its routing", self._turn_to_routing, "Alt+Right"))
        self.menu.addAction(sheet.command("Duplicate item", self._duplicate, "Alt+Shift+D", icon="copy"))
        self.menu.addAction(sheet.command("Remove item", sheet.remove_rows, "Ctrl+-", icon="remove"))
        self.menu.addSeparator()
        self.menu.addActions(sheet.own_column_commands)
        sheet.menu.addActions(self.menu.actions())
        self.routing.menu.addAction(self.routing.command("Back to the item", sheet.setFocus, "Alt+Left"))
        self._lay_out()
        sheet.selectionModel().currentRowChanged.connect(self._show_routing)
        sheet.cells.refreshed.connect(self._show_routing)

    def turn_to(self, item: str) -> None:
        """Select this item, if there is one of that name."""
        self.refresh()
        names = list(self.document.plan.item_named)
        self.sheet.go_to(names.index(item) if item in names else max(self.sheet.currentIndex().row(), 0), 0)
        self.sheet.setFocus()

    def refresh(self) -> None:
        self.sheet.cells.refresh()
        self._show_routing()
        self._size.setText(say_count(len(self.document.plan.items), "item"))

    def _lay_out(self) -> None:
        buttons = (
            side_button(self.back, "Back to orders", "undo"),
            side_button(self.sheet.command("Add item", self._add), "Add item", "add"),
            side_button(self.menu, "Items", "rows"),
        )
        card, side = side_card(buttons)
        side.addWidget(self._size)
        self._size.setContentsMargins(8, 0, 0, 3)
        routing = captioned(self._title, self.routing)
        if inner := routing.layout():
            inner.addWidget(self._hint)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 6, 0, 0)
        layout.addWidget(card)
        layout.addWidget(SideBySide(self.sheet, routing), 1)

    def _show_routing(self) -> None:
        """From the spare row, that of the last item: it is the one that has just been typed."""
        listed = self.document.plan.items
        row = min(max(self.sheet.currentIndex().row(), 0), len(listed) - 1)
        self._steps.item = listed[row].name if listed else ""
        self._steps.refresh()
        self._title.setText(f"Routing of {self._steps.item}" if listed else "Routing")
        self._hint.setVisible(not any(item.routing for item in listed))

    def _turn_to_routing(self) -> None:
        if self._steps.records:
            self.routing.go_to(0, 0)
            self.routing.setFocus()

    def _add(self) -> None:
        plan = self.document.plan
        self.sheet.cells.apply(items.with_items(plan, [*plan.items, *items.new_items(plan, 1)]), "Add item")
        self.sheet.go_to(len(plan.items), 0)
        self.sheet.setFocus()

    def _duplicate(self) -> None:
        if rows := self.sheet.selected_rows():
            self.sheet.cells.apply(items.duplicate_items(self.document.plan, rows), "Duplicate item")
            self.sheet.go_to(rows[-1] + 1, 0)
