"""The Lists tab: the very pages that will be printed, for all machines, crews and days or for one."""

from collections.abc import Callable, Iterator
from datetime import date
from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QWidget

from fsiw_engine import InputError, Plan, Schedule
from fsiw_engine.drawing.pages import pages_of
from fsiw_engine.drawing.pages.changed_lists import changed_lists
from fsiw_engine.drawing.pages.lists import list_pages
from fsiw_engine.drawing.pages.page import Page
from fsiw_engine.drawing.palette import printable
from fsiw_engine.model.wording import say_count, say_moment
from fsiw_engine.reports.dispatch import RELEASE_LIST, DispatchList, dispatch_lists
from fsiw_engine.reports.printouts import LIST_CUTS, Printout, Stamp, stamp_of
from fsiw_engine.reports.rosters import shifts_of
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.messages import plain_label, set_tone
from fsiw_gui.printing.output import SUBJECTS, Output
from fsiw_gui.printing.paper_dialog import PaperDialog
from fsiw_gui.printing.preview import PagePreview
from fsiw_gui.runner import Runner, Task, abandon
from fsiw_gui.widgets.layouts import hbox, scrolling
from fsiw_gui.widgets.parts import push_button
from fsiw_gui.widgets.rows import RowsModel, RowsView

_ALL_LISTS, _SELECTED_CARDS = "All", "Route cards, selected orders"
_WHOLE_LINE, _RELEASES, _FIRST_MACHINE = range(3)  # rows of the machine box, in which the crews come last
_PRINTOUTS: dict[str, Printout] = {
    "Lists, a page for each day": "lists",
    "Lists, a page for each shift": "shift-lists",
    "Lists, one for each machine": "machine-lists",
    "Route cards, orders that start": "route-cards",
    _SELECTED_CARDS: "route-cards",
    "Morning meeting": "meeting",
    "Chart on one page": "chart",
    "Chart, large": "large-chart",
    "Changes since publishing": "changes",
}


class _Wish(NamedTuple):
    printout: Printout
    machine_row: int
    day: date | None
    only_changed: bool
    orders: tuple[str, ...] | None = None  # for route cards


class _Laid(NamedTuple):
    schedule: Schedule | None = None
    stamp: Stamp = Stamp("")
    days: tuple[date, ...] = ()
    pages: tuple[Page, ...] = ()
    problem: str = ""
    chosen: DispatchList | None = None  # where the pages are those of one list


class DispatchPanel(QWidget):
    """It lays out its pages in a worker, and only while it is shown."""

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document, self._runner = document, runner
        self._task: Task | None = None
        self._laid, self._stale = _Laid(), True
        output = Output(document, runner, self)

        self.printout_box, self.machine_box, self.day_box = _choice_box(), _choice_box(), _choice_box()
        self.changed_box = QCheckBox("Only the lists that changed")
        self.count_label = plain_label(tone="muted", wrap=True)
        self.print_button = push_button("Print…", lambda: self._put_out(output.print))
        self.print_button.setIcon(theme.icon("print", "on_accent"))
        self.pdf_button = push_button("Save PDF…", lambda: self._put_out(output.save_pdf))
        self.table_button = push_button(
            "Save table…", partial(self._save_table, output), "This list for Excel, or as CSV"
        )
        self.paper_button = push_button("Language, days, columns…", lambda: PaperDialog(document, runner, self).open())
        set_tone(self.print_button, "primary")
        self.pages = RowsModel(("Page", "When", "What"), _words)
        self.page_list = RowsView(self.pages)
        self.page_list.setAccessibleName("Pages")
        self.preview = PagePreview()
        self._lay_out_widgets()

        for box in (self.printout_box, self.machine_box, self.day_box):
            box.activated.connect(self._refresh)
        self.changed_box.clicked.connect(self._refresh)
        self.page_list.selectionModel().currentRowChanged.connect(self._show_page)
        document.schedule_changed.connect(self._refresh)
        document.selection_changed.connect(self._follow_selection)
        document.opened.connect(self._choose_afresh)
        document.undo_stack.cleanChanged.connect(self._show_page)  # saving may have given the plan another name

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._stale:
            self._refresh()

    def _lay_out_widgets(self) -> None:
        choices = QWidget()
        self._form = QFormLayout(choices)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.addRow(hbox(self.print_button, self.pdf_button))
        self._form.addRow("Pages", self.printout_box)
        self._form.addRow("List", self.machine_box)
        self._form.addRow("Day", self.day_box)
        self._form.addRow("", self.changed_box)
        self._form.addRow("", self.table_button)
        self._form.addRow("", self.paper_button)
        self._form.addRow(self.count_label)
        scrolled = scrolling(choices, letters=46)  # on a low screen the choices would be squashed
        hbox(scrolled, (self.page_list, 5), (self.preview, 5), on=self)

    def _choose_afresh(self) -> None:
        for box in (self.printout_box, self.machine_box, self.day_box):
            box.setCurrentIndex(0)
        self.changed_box.setChecked(False)
        self._refresh()

    def _follow_selection(self) -> None:
        if self.printout_box.currentText() == _SELECTED_CARDS:
            self._refresh()

    def _refresh(self) -> None:
        abandon(self._task)
        self._stale = not self.isVisible()
        if self._stale:
            return
        plan = self._document.plan
        unused = ["changes"] * (plan.published is None) + ["lists", "shift-lists"] * (plan.calendar is None)
        _offer(self.printout_box, [text for text, printout in _PRINTOUTS.items() if printout not in unused])
        owners = [*(machine.name for machine in plan.resources), *(f"Crew: {crew.name}" for crew in plan.crews)]
        _offer(self.machine_box, [_ALL_LISTS, RELEASE_LIST, *map(printable, owners)])
        if (schedule := self._document.shown) is None:
            self._show(_Laid(problem=self._document.problem or "Loading…"))
            return
        day = self._laid.days[self.day_box.currentIndex() - 1] if self.day_box.currentIndex() > 0 else None
        only_changed = self.changed_box.isChecked() and plan.published is not None
        wish = _Wish(self._printout, self.machine_box.currentIndex(), day, only_changed)
        if self.printout_box.currentText() == _SELECTED_CARDS:
            wish = wish._replace(orders=self._document.selection)
        self._task = self._runner.start(partial(_lay, schedule, wish), self._show)

    @property
    def _printout(self) -> Printout:
        return _PRINTOUTS[self.printout_box.currentText()]

    def _show(self, laid: _Laid) -> None:
        self._laid, lists = laid, self._printout in LIST_CUTS
        plan = self._document.plan
        usual = "All days" if plan.paper.days is None else f"{say_count(plan.paper.days, 'working day')} from now"
        _offer(self.day_box, [usual, *(say_moment(day, plan) for day in laid.days)])
        self._form.setRowVisible(self.machine_box, lists)
        self._form.setRowVisible(self.day_box, lists and bool(laid.days))
        self._form.setRowVisible(self.changed_box, lists and bool(laid.stamp.published))
        row = self.page_list.currentIndex().row()
        self.page_list.show_rows(laid.pages)
        self.page_list.setCurrentIndex(self.pages.index(row if 0 <= row < len(laid.pages) else 0, 0))
        self._show_page()
        self.print_button.setEnabled(bool(laid.pages))
        self.pdf_button.setEnabled(bool(laid.pages))
        self._form.setRowVisible(self.table_button, laid.chosen is not None)
        self.count_label.setText(laid.problem or say_count(len(laid.pages), "page"))

    def _show_page(self) -> None:
        stamp = self._laid.stamp._replace(name=self._document.saved_name or self._laid.stamp.name)
        self.preview.show_page(list(self.pages.rows), self.page_list.currentIndex().row(), stamp)

    def _put_out(self, use: Callable[[str, Schedule, list[Page]], None]) -> None:
        if self._laid.schedule:
            use(SUBJECTS[self._printout], self._laid.schedule, list(self.pages.rows))

    def _save_table(self, output: Output) -> None:
        if self._laid.chosen is not None:
            output.save_table(self._laid.chosen)


def _lay(schedule: Schedule, wish: _Wish, task: Task) -> _Laid:
    laid = _Laid(schedule, stamp_of(schedule), tuple(dict.fromkeys(s.start.date() for s in shifts_of(schedule))))
    if wish.orders == ():
        return laid._replace(problem="Select the orders in the chart or in the table.")
    try:
        if wish.printout not in LIST_CUTS:
            return laid._replace(pages=tuple(pages_of(schedule, [wish.printout], wish.orders)))
        wish = wish._replace(day=wish.day if wish.day in laid.days else None)
        lists_of = partial(_lists, wish, schedule.plan)
        if wish.machine_row != _WHOLE_LINE:
            whole = _lists(wish._replace(printout="machine-lists"), schedule.plan, schedule)
            laid = laid._replace(chosen=next(whole, None))
        pages = list_pages(schedule, changed_lists(schedule, lists_of) if wish.only_changed else lists_of(schedule))
    except InputError as error:
        return laid._replace(problem=str(error))
    nothing = "None of these lists has changed." if wish.only_changed else "There is no work to list."
    return laid._replace(pages=tuple(pages), problem="" if pages else nothing)


def _lists(wish: _Wish, offered: Plan, schedule: Schedule) -> Iterator[DispatchList]:
    """The row is one of the plan that is `offered`. The published one may have had others, so they go by name."""
    lists = partial(dispatch_lists, schedule, per=LIST_CUTS[wish.printout], day=wish.day)
    if wish.machine_row < _FIRST_MACHINE:
        return lists(machines=() if wish.machine_row == _RELEASES else None)
    place, plan = wish.machine_row - _FIRST_MACHINE, schedule.plan
    if place < len(offered.resources):
        machine = plan.resource_index.get(offered.resources[place].name)
        return lists(releases=False, machines=() if machine is None else [machine])
    crew = plan.crew_index.get(offered.crews[place - len(offered.resources)].name)
    return lists(releases=False, machines=(), crews=() if crew is None else [crew])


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


def _words(page: Page) -> list[str]:
    return [printable(text) for text in (page.title, page.corner[0], page.subtitle)]
