"""An open plan: the figures, the sequence beside the chart, and the tabs below."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QSizePolicy, QSplitter, QTabWidget, QToolButton, QVBoxLayout, QWidget

from fsiw_gui import settings
from fsiw_gui.commands import new_action
from fsiw_gui.document import Document
from fsiw_gui.editor import JobsEditor, LineEditor
from fsiw_gui.gantt import GanttView, SequenceList
from fsiw_gui.gantt.static import ChartPair
from fsiw_gui.panels.compare import ComparePanel
from fsiw_gui.panels.dispatch import DispatchPanel
from fsiw_gui.panels.scenarios import ScenariosPanel
from fsiw_gui.panels.suggestions import SuggestionsPanel
from fsiw_gui.panels.tradeoff import TradeOffPanel
from fsiw_gui.runner import Runner
from fsiw_gui.window.figures_strip import FiguresStrip
from fsiw_gui.window.live_plot import LivePlot
from fsiw_gui.window.notices import Notices
from fsiw_gui.window.optimiser import Optimiser

_USUAL_HEIGHTS = [6000, 4000]  # of the chart and the tabs; only the ratio counts
_NARROWEST_LIST, _WIDEST_LIST = 200, 350  # at first


class Workspace(QWidget):
    def __init__(self, document: Document, runner: Runner, optimiser: Optimiser, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.live_plot = LivePlot(document, optimiser)
        self.figures = FiguresStrip(document, self.live_plot)
        self.notices = Notices(document, runner, optimiser)
        self.sequence, self.chart = SequenceList(document, runner), GanttView(document, runner)
        self.jobs = JobsEditor(document, runner)
        self.pages: dict[str, QWidget] = {
            "Jobs": self.jobs,
            "Line": LineEditor(document, runner),
            "Compare methods": ComparePanel(document, runner),
            "Trade-off": TradeOffPanel(document, runner),
            "Suggestions": SuggestionsPanel(document, runner),
            "Scenarios": ScenariosPanel(document, runner, ChartPair),
            "Dispatch lists": DispatchPanel(document, runner),
        }
        self.tabs = QTabWidget()
        for title, page in self.pages.items():
            self.tabs.addTab(page, title)
        self.large_chart = self._size_action("large-chart", self.tabs)
        self._beside = QSplitter(handleWidth=6)
        self.large_tabs = self._size_action("large-tabs", self._beside)
        self._above = QSplitter(Qt.Orientation.Vertical, handleWidth=4, childrenCollapsible=False)
        keys = ("show-orders", "show-line", "compare", "aims", "suggestions", "show-scenarios", "show-lists")
        shows = [
            new_action(key, self, partial(self.show_page, title)) for key, title in zip(keys, self.pages, strict=True)
        ]
        self.commands = [*shows, self.large_chart, self.large_tabs]
        self._list_has_a_width = False
        self._lay_out()
        self._restore()

    def show_page(self, title: str) -> None:
        self.large_chart.setChecked(False)
        self.tabs.setCurrentWidget(self.pages[title])
        self.tabs.setFocus()
        self.pages[title].setFocus()

    def remember(self) -> None:
        settings.CHART_HEIGHT.set(self._above.saveState())
        if self._list_has_a_width:
            settings.LIST_WIDTH.set(self._beside.saveState())
        settings.TAB.set(self.tabs.tabText(self.tabs.currentIndex()))

    def showEvent(self, event: QShowEvent) -> None:
        if not self._list_has_a_width and self.isVisible():
            width = min(max(self.window().width() // 4 - 60, _NARROWEST_LIST), _WIDEST_LIST)
            self._beside.setSizes([width, self._beside.width() - self._beside.handleWidth() - width])
            self._list_has_a_width = True

    def _restore(self) -> None:
        self._above.setSizes(_USUAL_HEIGHTS)
        self._above.restoreState(settings.CHART_HEIGHT.get())
        self._list_has_a_width = self._beside.restoreState(settings.LIST_WIDTH.get())
        self.tabs.setCurrentWidget(self.pages.get(settings.TAB.get(), self.jobs))

    def _lay_out(self) -> None:
        self._beside.addWidget(self.sequence)
        self._beside.addWidget(self.chart)
        self._beside.setStretchFactor(1, 1)
        self._beside.setCollapsible(1, False)
        for part in (self._beside, self.tabs):  # on a small screen they are cut, rather than pushed off it
            part.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            part.setMinimumHeight(110)
            self._above.addWidget(part)
        corner = QToolButton()
        corner.setDefaultAction(self.large_tabs)
        self.tabs.setCornerWidget(corner)
        self.tabs.tabBarDoubleClicked.connect(self.large_tabs.toggle)
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 0, 8, 0)
        column.setSpacing(3)
        column.addWidget(self.figures)
        column.addWidget(self.notices)
        column.addWidget(self._above, 1)

    def _size_action(self, key: str, hidden: QWidget) -> QAction:
        def make_room(wanted: bool) -> None:
            if wanted:
                (self.large_tabs if action is self.large_chart else self.large_chart).setChecked(False)
            hidden.setVisible(not wanted)

        action = new_action(key, self)
        action.setCheckable(True)
        action.setIconVisibleInMenu(False)
        action.toggled.connect(make_room)
        return action
