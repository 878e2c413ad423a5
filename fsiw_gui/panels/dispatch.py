"""The Dispatch tab: the very pages that will be printed, for all machines and shifts or for one."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QHeaderView,
    QPushButton,
    QScrollArea,
    QTreeView,
    QWidget,
)

from fsiw_engine import InputError, Schedule
from fsiw_engine.drawing.pages.lists import list_pages
from fsiw_engine.drawing.pages.page import UPRIGHT, Page, Pen
from fsiw_engine.model.wording import say_count
from fsiw_engine.reports.dispatch import RELEASE_LIST, dispatch_lists
from fsiw_engine.reports.shifts import DatedShift, shifts_of
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.messages import plain_label, set_tone
from fsiw_gui.printing.output import Output
from fsiw_gui.runner import Runner, Task

Index = QModelIndex | QPersistentModelIndex

_ROOT = QModelIndex()
_SUBJECT = "dispatch lists"
_WHOLE_LINE, _RELEASES, _FIRST_MACHINE = range(3)  # rows of the machine box


class _Laid(NamedTuple):
    shifts: list[DatedShift]
    pages: list[Page]
    problem: str = ""


class DispatchPanel(QWidget):
    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document, self._runner = document, runner
        self._task: Task | None = None
        self._shifts: list[DatedShift] = []
        self._stale = True
        output = Output(document, runner, self)

        self.machine_box, self.shift_box = _choice_box(), _choice_box()
        self.count_label = plain_label(tone="muted", wrap=True)
        self.print_button = QPushButton(theme.icon("print", "on_accent"), "Print…")
        self.pdf_button = QPushButton("Save PDF…")
        set_tone(self.print_button, "primary")
        self.pages = PagesModel(self)
        self.page_list = _page_list(self.pages)
        self.preview = PagePreview()
        self._lay_out_widgets()

        self.print_button.clicked.connect(lambda: output.print(_SUBJECT, self.pages.pages))
        self.pdf_button.clicked.connect(lambda: output.save_pdf(_SUBJECT, self.pages.pages))
        self.machine_box.activated.connect(self._refresh)
        self.shift_box.activated.connect(self._refresh)
        self.page_list.selectionModel().currentRowChanged.connect(self._show_page)
        document.schedule_changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._stale:
            self._refresh()

    def _lay_out_widgets(self) -> None:
        buttons = QHBoxLayout()
        buttons.addWidget(self.print_button)
        buttons.addWidget(self.pdf_button)
        choices = QWidget()
        choices.setFixedWidth(self.fontMetrics().averageCharWidth() * 42)
        self._form = QFormLayout(choices)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.addRow("Machine", self.machine_box)
        self._form.addRow("Shift", self.shift_box)
        self._form.addRow(buttons)
        self._form.addRow(self.count_label)
        layout = QHBoxLayout(self)
        layout.addWidget(choices)
        layout.addWidget(self.page_list, 4)
        layout.addWidget(self.preview, 5)

    def _refresh(self) -> None:
        if self._task:
            self._task.abandon()
        self._stale = not self.isVisible()
        if self._stale:
            return
        _offer(self.machine_box, ["All machines", RELEASE_LIST, *self._document.plan.machine_names])
        if (schedule := self._document.shown) is None:
            self._show(_Laid(self._shifts, [], self._document.problem or "Loading…"))
            return
        shift = self._shifts[self.shift_box.currentIndex() - 1] if self.shift_box.currentIndex() > 0 else None
        self._task = self._runner.start(partial(_lay, schedule, self.machine_box.currentIndex(), shift), self._show)

    def _show(self, laid: _Laid) -> None:
        self._shifts = laid.shifts
        _offer(self.shift_box, ["All shifts", *(shift.when for shift in laid.shifts)])
        self._form.setRowVisible(self.shift_box, bool(laid.shifts))
        row = self.page_list.currentIndex().row()
        self.pages.show(laid.pages)
        self.page_list.setColumnHidden(1, not laid.shifts)
        self.page_list.setCurrentIndex(self.pages.index(row if 0 <= row < len(laid.pages) else 0, 0))
        self._show_page()
        self.print_button.setEnabled(bool(laid.pages))
        self.pdf_button.setEnabled(bool(laid.pages))
        count = say_count(len(laid.pages), "page") if laid.pages else "There is no work to list."
        self.count_label.setText(laid.problem or count)

    def _show_page(self) -> None:
        self.preview.show_page(self.pages.pages, self.page_list.currentIndex().row(), self._document.plan.name)


def _lay(schedule: Schedule, machine_row: int, wanted: DatedShift | None, task: Task) -> _Laid:
    shifts = shifts_of(schedule)
    lists = dispatch_lists(
        schedule,
        releases=machine_row < _FIRST_MACHINE,
        machines={_WHOLE_LINE: None, _RELEASES: ()}.get(machine_row, (machine_row - _FIRST_MACHINE,)),
        day=wanted.start.date() if wanted else None,
    )
    try:
        return _Laid(shifts, list_pages(schedule, lists))
    except InputError as error:
        return _Laid(shifts, [], str(error))


def _choice_box() -> QComboBox:
    box = QComboBox()
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMaxVisibleItems(20)
    return box


def _offer(box: QComboBox, choices: list[str]) -> None:
    """The choice stays while it is still on offer."""
    if choices != [box.itemText(row) for row in range(box.count())]:
        chosen = box.currentText()
        box.clear()
        box.addItems(choices)
        box.setCurrentIndex(choices.index(chosen) if chosen in choices else 0)


def _page_list(model: PagesModel) -> QTreeView:
    view = QTreeView()
    view.setAccessibleName("Pages")
    view.setModel(model)
    view.setRootIsDecorated(False)
    view.setUniformRowHeights(True)
    view.header().setResizeContentsPrecision(20)
    view.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    return view


class PagesModel(QAbstractTableModel):
    _HEADINGS = ("List", "Shift", "Jobs")

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.pages: list[Page] = []

    def show(self, pages: list[Page]) -> None:
        self.beginResetModel()
        self.pages = pages
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.pages)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._HEADINGS)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        if role != Qt.ItemDataRole.DisplayRole or not index.isValid():
            return None
        page = self.pages[index.row()]
        return (page.title, page.corner[0], page.subtitle)[index.column()]

    def headerData(self, section: int, side: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        wanted = role == Qt.ItemDataRole.DisplayRole and side == Qt.Orientation.Horizontal
        return self._HEADINGS[section] if wanted else None


class PagePreview(QScrollArea):
    """One page on white paper, as wide as there is room for."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Page preview")
        self.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # else the width would chase the bar
        self._paper = _Paper()
        self.setWidget(self._paper)

    def show_page(self, pages: list[Page], index: int, plan_name: str) -> None:
        self._paper.shown = (pages[index], plan_name, index + 1, len(pages)) if index >= 0 else None
        self._paper.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._paper.fit(self.viewport().width())


class _Paper(QWidget):
    _EDGE, _WIDEST = 14, 820

    def __init__(self) -> None:
        super().__init__()
        self.shown: tuple[Page, str, int, int] | None = None

    def fit(self, room: int) -> None:
        width = min(room, self._WIDEST) - 2 * self._EDGE
        self.resize(width + 2 * self._EDGE, round(width * UPRIGHT.height() / UPRIGHT.width()) + 2 * self._EDGE)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.shown is None:
            return
        page, plan_name, number, count = self.shown
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor("white"))
            area = QRectF(self.rect()).adjusted(self._EDGE, self._EDGE, -self._EDGE, -self._EDGE)
            Pen(painter).page(page, area, plan_name, number, count)
