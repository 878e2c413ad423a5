"""The dialog for `plan.paper`, with the pages as they would be printed."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QFormLayout,
    QHeaderView,
    QSpinBox,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from fsiw_engine import InputError, Paper, Plan, evaluate
from fsiw_engine.drawing.pages import pages_of
from fsiw_engine.drawing.pages.page import Page
from fsiw_engine.drawing.palette import printable
from fsiw_engine.model.language import LANGUAGES
from fsiw_engine.model.paper import MOST_DAYS
from fsiw_engine.model.wording import say_count
from fsiw_engine.reports.columns import BUILT_IN, columns_on_offer, item_heading, spelled_as_offered
from fsiw_engine.reports.printouts import Stamp
from fsiw_gui.document import Document
from fsiw_gui.messages import plain_label, set_tone
from fsiw_gui.printing.preview import PagePreview
from fsiw_gui.runner import Runner, Task, abandon, report_unexpected
from fsiw_gui.widgets.layouts import STRETCH, hbox, vbox
from fsiw_gui.widgets.parts import narrow_box, ok_or_cancel, push_button

_SIZE, _SETTINGS_WIDTH = (1120, 640), 330
_PRINTED, _STANDS_OUT = 0, 1  # columns of the table of columns
_NAME = Qt.ItemDataRole.UserRole
_STATES = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}
_LABELS = {"description": "Description of the step", "family": "Family (decides changeovers)"}


def say_paper(plan: Plan) -> str:
    """Such as "2 working days, in German"."""
    language = LANGUAGES[plan.paper.language]
    if plan.calendar is None or plan.paper.days is None:
        return f"The whole plan, in {language}"
    return f"{say_count(plan.paper.days, 'working day')}, in {language}"


class PaperDialog(QDialog):
    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Language, days and columns")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._runner, paper = document, runner, document.plan.paper
        self._task: Task | None = None
        self._pages: list[Page] = []

        self.language_box = QComboBox()
        for code, name in LANGUAGES.items():
            self.language_box.addItem(name, code)
        self.language_box.setCurrentIndex(self.language_box.findData(paper.language))
        self.days_box = QSpinBox(minimum=0, maximum=MOST_DAYS, value=paper.days or 0)
        self.days_box.setSpecialValueText("All")
        self.barcodes_box = QCheckBox("A &barcode for each step")
        self.barcodes_box.setChecked(paper.barcodes)
        self.columns = _column_table(document.plan)
        self.page_box, self.preview = narrow_box(), PagePreview()
        self.page_box.setAccessibleName("Page")
        self.count_label = plain_label(tone="muted", wrap=True)
        self._lay_out_widgets()

        self.language_box.currentIndexChanged.connect(self._refresh)
        self.days_box.valueChanged.connect(self._refresh)
        self.barcodes_box.toggled.connect(self._refresh)
        self.columns.itemChanged.connect(self._follow_tick)
        self.page_box.activated.connect(self._show_page)
        document.opened.connect(self.reject)
        self._refresh()

    @property
    def paper(self) -> Paper:
        """Chosen columns that today's orders lack stay chosen, for the day when they are back."""
        plan, rows = self._document.plan, _rows(self.columns)
        listed = [row.data(_PRINTED, _NAME) for row in rows]

        def ticked(column: int, before: tuple[str, ...]) -> tuple[str, ...]:
            now = [row.data(_PRINTED, _NAME) for row in rows if row.checkState(column) == _STATES[True]]
            for place, name in enumerate(spelled_as_offered(plan, before)):
                if name not in listed:
                    now.insert(place, name)
            return tuple(now)

        return Paper(
            self.language_box.currentData(),
            self.days_box.value() or None,
            ticked(_PRINTED, plan.paper.columns),
            ticked(_STANDS_OUT, plan.paper.stand_out),
            self.barcodes_box.isChecked(),
        )

    def accept(self) -> None:
        self._document.apply(replace(self._document.plan, paper=self.paper), "Change what is printed")
        super().accept()

    def done(self, result: int) -> None:
        abandon(self._task)
        super().done(result)

    def _lay_out_widgets(self) -> None:
        form, settings = QFormLayout(), QWidget()
        form.addRow("&Language", self.language_box)
        form.addRow("&Working days", self.days_box)
        form.setRowVisible(self.days_box, self._document.plan.calendar is not None)
        form.addRow(self.barcodes_box)
        moves = push_button("Move &up", partial(self._move, -1)), push_button("Move &down", partial(self._move, 1))
        for button in moves:
            button.setAutoDefault(False)
        vbox(form, (self.columns, 1), hbox(*moves, STRETCH), on=settings, margins=(0, 0, 0, 0))
        settings.setFixedWidth(_SETTINGS_WIDTH)
        shown = vbox(self.page_box, (self.preview, 1))
        buttons = hbox((self.count_label, 1), ok_or_cancel(self, self.accept))
        vbox((hbox(settings, (shown, 1), spacing=14), 1), buttons, on=self)
        self.resize(*_SIZE)

    def _follow_tick(self, row: QTreeWidgetItem, column: int) -> None:
        """What stands out is printed, and what is not printed does not stand out."""
        is_ticked = row.checkState(column) == _STATES[True]
        if is_ticked == (column == _STANDS_OUT):
            row.setCheckState(_PRINTED if is_ticked else _STANDS_OUT, _STATES[is_ticked])
        if row.data(_PRINTED, _NAME) == "order":
            row.setCheckState(_PRINTED, _STATES[True])
        self._refresh()

    def _move(self, by: int) -> None:
        place = self.columns.currentIndex().row()
        if place >= 0 and 0 <= place + by < self.columns.topLevelItemCount():
            row = self.columns.takeTopLevelItem(place)
            assert row is not None
            self.columns.insertTopLevelItem(place + by, row)
            self.columns.setCurrentItem(row)
            self._refresh()

    def _refresh(self) -> None:
        abandon(self._task)
        plan = replace(self._document.plan, paper=self.paper)
        self._task = self._runner.start(lambda task: pages_of(evaluate(plan), ["lists"]), self._show, failed=self._fail)

    def _show(self, pages: list[Page]) -> None:
        chosen = self.page_box.currentIndex() if self._pages else 1  # a machine's list, after the release list
        self._pages = pages
        self.page_box.clear()
        self.page_box.addItems([printable(f"{page.title}   {page.corner[0]}") for page in pages])
        self.page_box.setCurrentIndex(min(chosen, len(pages) - 1))
        self.count_label.setText(f"The lists take {say_count(len(pages), 'page')}.")
        set_tone(self.count_label, "muted")
        self._show_page()

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            report_unexpected(error)
            return
        self._show([])
        self.count_label.setText(str(error))
        set_tone(self.count_label, "bad")

    def _show_page(self) -> None:
        stamp = Stamp(self._document.saved_name or self._document.plan.name)
        self.preview.show_page(self._pages, self.page_box.currentIndex(), stamp)


def _column_table(plan: Plan) -> QTreeWidget:
    """The chosen ones first, in their order."""
    offered, table = columns_on_offer(plan), QTreeWidget()
    labels = offered | _LABELS | ({"item": f"{BUILT_IN['item']} ({own})"} if (own := item_heading(plan)) else {})
    chosen, stand_out = (spelled_as_offered(plan, names) for names in (plan.paper.columns, plan.paper.stand_out))
    table.setAccessibleName("Columns")
    table.setHeaderLabels(["Printed", "Stands out"])
    table.setRootIsDecorated(False)
    table.setSelectionBehavior(QTreeWidget.SelectionBehavior.SelectItems)  # so that the arrow keys reach both ticks
    table.header().setStretchLastSection(False)
    table.header().setSectionResizeMode(_PRINTED, QHeaderView.ResizeMode.Stretch)
    table.header().setSectionResizeMode(_STANDS_OUT, QHeaderView.ResizeMode.ResizeToContents)
    for name in dict.fromkeys([*chosen, *offered]):
        if name in offered and (name in chosen or name != own):  # the item's own column is not offered twice
            row = QTreeWidgetItem(table, [printable(labels[name])])
            row.setData(_PRINTED, _NAME, name)
            row.setCheckState(_PRINTED, _STATES[name in chosen])
            row.setCheckState(_STANDS_OUT, _STATES[name in stand_out])
    return table


def _rows(table: QTreeWidget) -> list[QTreeWidgetItem]:
    return list(filter(None, map(table.topLevelItem, range(table.topLevelItemCount()))))
