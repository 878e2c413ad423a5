"""The items, and beside them the current one's routing."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from fsiw_engine import InputError, Item, Plan
from fsiw_engine.model.wording import say_count
from fsiw_engine.planning.edits import items, table
from fsiw_gui.document import Document
from fsiw_gui.editor.orders.job_cells import FAMILY
from fsiw_gui.editor.orders.jobs_sheet import HeadedSheet
from fsiw_gui.editor.orders.pasted_routings import holds_routings, with_pasted_routings
from fsiw_gui.editor.orders.steps import RoutingModel, steps_panel
from fsiw_gui.editor.sheets.clipboard import Block
from fsiw_gui.editor.sheets.columns import Choice, SheetColumn, one_of
from fsiw_gui.editor.sheets.notation import NAME, TEXT
from fsiw_gui.editor.sheets.page import Page, SideBySide, side_button, side_card
from fsiw_gui.editor.sheets.sheet_model import SheetModel
from fsiw_gui.messages import caption, plain_label
from fsiw_gui.widgets.layouts import BELOW_TABS, hbox

_HOW_TO_BEGIN = (
    "An item is something that you make. Type its name on the left and its steps here, and each order for it "
    "gets them. Or paste rows of Item, Station, Setup, Run from Excel."
)


class ItemsModel(SheetModel[Item]):
    noun, has_names = "item", True

    def records_of(self, plan: Plan) -> Sequence[Item]:
        return plan.items

    def columns_of(self, plan: Plan) -> Sequence[SheetColumn]:
        own = (SheetColumn(heading, TEXT, "extra", heading) for heading in table.item_headings(plan))
        return SheetColumn("Item", NAME, "name"), FAMILY, *own

    def with_records(self, plan: Plan, records: Sequence[Item]) -> Plan:
        return items.with_items(plan, records)

    def new_records(self, plan: Plan, number: int) -> Sequence[Item]:
        return items.new_items(plan, number)

    def without(self, plan: Plan, rows: Sequence[int]) -> Plan:
        return items.remove_items(plan, [plan.items[row].name for row in rows])

    def value(self, record: Item, column: SheetColumn) -> Any:
        return dict(record.extra).get(column.key, "") if column.field == "extra" else super().value(record, column)

    def changed(self, record: Item, values: Mapping[SheetColumn, Any]) -> Item:
        extra = dict(record.extra) | {column.key: text for column, text in values.items() if column.field == "extra"}
        fields = {column.field: value for column, value in values.items() if column.field != "extra"}
        return replace(record, extra=tuple(extra.items()), **fields)

    def choices(self, row: int, column: SheetColumn) -> Sequence[Choice]:
        return one_of(self.value(item, column) for item in self.records) if column.kind is TEXT else ()


class _RoutingsSheet(HeadedSheet):
    """Takes rows that name stations for routings, wherever they are pasted, but for copied steps among the steps."""

    def __init__(self, model: SheetModel[Any], name: str, routing: RoutingModel) -> None:
        super().__init__(model, name)
        self._routing = routing

    def paste_block(self, block: Block, top: int, left: int) -> None:
        document, columns = self.cells.document, self.cells.columns[left:]
        are_steps = self.cells is self._routing and block[0][0] in document.plan.station_index
        if holds_routings(document.plan, block) and not (are_steps and left == 0):
            plan, said = with_pasted_routings(document.plan, block, self._routing.owner)
            self.cells.apply(plan, "Paste routings", said)
        else:
            first_row, headings = [text.casefold() for text in block[0]], [column.heading for column in columns]
            headed = len(block) > 1 and first_row[0] == headings[0].casefold()
            if headed and first_row != [heading.casefold() for heading in headings[: len(first_row)]]:
                raise InputError(f"The columns must be {', '.join(headings)}, in this order.")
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
        routing = steps_panel(self._title, self.routing, self._steps, below=[self._hint])
        hbox(side_card(buttons, self._size), (SideBySide(self.sheet, routing), 1), on=self, margins=BELOW_TABS)

    def _show_routing(self) -> None:
        """From the spare row, that of the last item: it is the one that has just been typed."""
        listed = self.document.plan.items
        row = min(max(self.sheet.currentIndex().row(), 0), len(listed) - 1)
        self._steps.owner = listed[row].name if listed else ""
        self._steps.refresh()
        self._title.setText(f"Routing of {self._steps.owner}" if listed else "Routing")
        self._hint.setVisible(not any(item.routing for item in listed))

    def _turn_to_routing(self) -> None:
        if self._steps.owner:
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
