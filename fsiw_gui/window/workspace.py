"""An open plan: the figures, the sequence beside the chart, and the tabs below."""

from functools import partial

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QSizePolicy, QSplitter, QWidget

from fsiw_gui import settings, theme
from fsiw_gui.commands import new_action
from fsiw_gui.document import Document
from fsiw_gui.gantt import GanttView, SequenceList
from fsiw_gui.runner import Runner
from fsiw_gui.widgets.layouts import FLUSH, hbox, vbox
from fsiw_gui.widgets.placing import DialogRoom
from fsiw_gui.window.figures_strip import FiguresStrip
from fsiw_gui.window.live_plot import LivePlot
from fsiw_gui.window.notices import Notices
from fsiw_gui.window.optimiser import Optimiser
from fsiw_gui.window.tabs import Tabs

_USUAL_HEIGHTS = [5500, 4500]  # of the chart and the tabs; only the ratio counts
_NARROWEST_LIST, _WIDEST_LIST = 200, 350  # at first
_LOWEST_CHART = 110
_PAGE_OF_COMMAND = {
    "show-line": "Line",
    "show-load": "Load",
    "show-lists": "Lists",
    "show-scenarios": "Scenarios",
    "aims": "Aims",
    "suggestions": "Suggestions",
    "compare": "Compare methods",
}


class Workspace(QWidget):
    """`commands` are the actions that it has made."""

    def __init__(self, document: Document, runner: Runner, optimiser: Optimiser, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.live_plot = LivePlot(document, optimiser)
        self.figures = FiguresStrip(document, self.live_plot)
        self.notices = Notices(document, runner, optimiser)
        self.sequence, self.chart = SequenceList(document, runner), GanttView(document, runner)
        self.tabs = Tabs(document, runner)
        self.pages, self.orders, self.jobs = self.tabs.pages, self.tabs.orders, self.tabs.orders.editor
        self._beside = QSplitter(handleWidth=6)
        self._above = QSplitter(Qt.Orientation.Vertical, handleWidth=4, childrenCollapsible=False)
        self._dialog_room = DialogRoom()
        self._dialog_room.changed.connect(self._arrange)
        self.fold_tabs, self.large_tabs = self._size_action("fold-tabs"), self._size_action("large-tabs")
        self.commands = [
            new_action("show-orders", self, self._show_orders),
            *(new_action(key, self, partial(self.show_page, title)) for key, title in _PAGE_OF_COMMAND.items()),
            self.fold_tabs,
            self.large_tabs,
        ]
        self._list_has_a_width = False
        self._open_layout = QByteArray()  # of the chart and the tabs, while those are open
        self._lay_out()
        self._restore()

    def show_page(self, title: str) -> None:
        """Bring up the tab with this title."""
        self.fold_tabs.setChecked(False)
        self.tabs.show_page(title)

    def show_editor(self) -> None:
        """Bring up the table in which orders are typed."""
        self.orders.setCurrentWidget(self.jobs)
        self.show_page("Orders")

    def remember(self) -> None:
        """Keep the layout for the next start."""
        settings.CHART_HEIGHT.set(self._open_layout if self.tabs.is_folded else self._above.saveState())
        if self._list_has_a_width:
            settings.LIST_WIDTH.set(self._beside.saveState())
        settings.TAB.set(self.tabs.tabText(self.tabs.currentIndex()))

    def showEvent(self, event: QShowEvent) -> None:
        if not self._list_has_a_width and self.isVisible():
            width = min(max(self.window().width() // 4 - 110, _NARROWEST_LIST), _WIDEST_LIST)
            self._beside.setSizes([width, self._beside.width() - self._beside.handleWidth() - width])
            self._list_has_a_width = True

    def _show_orders(self) -> None:
        if self.orders.isVisible():
            self.orders.turn()
        self.show_page("Orders")

    def _restore(self) -> None:
        self._above.setSizes(_USUAL_HEIGHTS)
        self._above.restoreState(settings.CHART_HEIGHT.get())
        self.fold_tabs.setChecked(True)
        self._list_has_a_width = self._beside.restoreState(settings.LIST_WIDTH.get())
        if (title := settings.TAB.get()) in self.tabs.titles:
            self.tabs.setCurrentWidget(self.pages[title])

    def _lay_out(self) -> None:
        self._beside.addWidget(self.sequence)
        self._beside.addWidget(self.chart)
        self._beside.setStretchFactor(1, 1)
        self._beside.setCollapsible(1, False)
        for part in (self._beside, self.tabs):  # on a small screen they are cut, rather than pushed off it
            part.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            self._above.addWidget(part)
        self._beside.setMinimumHeight(_LOWEST_CHART)
        self.tabs.set_size_actions(self.fold_tabs, self.large_tabs)
        self.tabs.folding_wanted.connect(self.fold_tabs.setChecked)
        self._top_row, lower = hbox(self.figures), QWidget()
        hbox(self._dialog_room, (self._above, 1), on=lower, margins=FLUSH, spacing=0)
        vbox(self._top_row, self.notices, (lower, 1), on=self, margins=(8, 0, 8, 0), spacing=3)

    def _size_action(self, key: str) -> QAction:
        def choose(wanted: bool) -> None:
            if wanted:
                (self.large_tabs if action is self.fold_tabs else self.fold_tabs).setChecked(False)
            self._arrange()

        action = new_action(key, self)
        action.setCheckable(True)
        action.setIconVisibleInMenu(False)
        action.toggled.connect(choose)
        return action

    def _arrange(self) -> None:
        """Beside a dialog stand only the parts that preview it: the figures and the chart."""
        previewing = not self._dialog_room.isHidden()
        self._top_row.setContentsMargins(self._dialog_room.overhang, 0, 0, 0)
        self.sequence.setVisible(not previewing)
        self.chart.controls.setVisible(not previewing)
        self._beside.setVisible(previewing or not self.large_tabs.isChecked())
        self.tabs.setVisible(not previewing)
        if (folded := self.fold_tabs.isChecked()) != self.tabs.is_folded:
            self._fold(folded)

    def _fold(self, folded: bool) -> None:
        if folded:
            self._open_layout = self._above.saveState()
        self.tabs.fold(folded)
        self.fold_tabs.setIcon(theme.icon("up" if folded else "down"))
        if not folded:
            self._above.restoreState(self._open_layout)
