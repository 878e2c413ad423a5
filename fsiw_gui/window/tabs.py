"""The tabs below the chart: the four of a planner's day, and those that come only when they are wanted."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QButtonGroup, QStackedWidget, QTabBar, QTabWidget, QToolButton, QWidget

from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.editor import JobsEditor, LineEditor
from fsiw_gui.gantt.static import ChartPair
from fsiw_gui.messages import set_tone
from fsiw_gui.panels.aim_survey import AimSurvey
from fsiw_gui.panels.aims import AimsPanel
from fsiw_gui.panels.compare import ComparePanel
from fsiw_gui.panels.dispatch import DispatchPanel
from fsiw_gui.panels.load import LoadPanel
from fsiw_gui.panels.overview import OrdersOverview
from fsiw_gui.panels.scenarios import ScenariosPanel
from fsiw_gui.panels.suggestions import SuggestionsPanel
from fsiw_gui.runner import Runner
from fsiw_gui.widgets.layouts import FLUSH, hbox
from fsiw_gui.widgets.parts import Button, OneLine

_ON_REQUEST = ("Aims", "Suggestions", "Compare methods")
_GAP, _LOWEST, _HIGHEST = 16, 110, 1 << 14


class Tabs(QTabWidget):
    """Beside them stand the Orders tab's switch, what the other aims would give, and buttons for their size."""

    folding_wanted = Signal(bool)

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self._document, self._had_scenarios = document, False
        self.orders, self.aims = OrdersTab(document, runner), AimsPanel(document, runner)
        self.survey = AimSurvey(document, runner, self)
        self.pages: dict[str, QWidget] = {
            "Orders": self.orders,
            "Line": LineEditor(document, runner),
            "Load": LoadPanel(document),
            "Lists": DispatchPanel(document, runner),
            "Scenarios": ScenariosPanel(document, runner, ChartPair),
            "Aims": self.aims,
            "Suggestions": SuggestionsPanel(document, runner),
            "Compare methods": ComparePanel(document, runner),
        }
        for title, page in self.pages.items():
            self.addTab(page, title)
        self.other_aims, self.compare_aims = OneLine(), Button("link", partial(self.show_page, "Aims"), "Compare")
        self._fold_button, self._size_button, self._corner = QToolButton(), QToolButton(), QWidget(self)
        self.is_folded = self._is_double_click = False
        self._lay_out()
        self._start_afresh()
        self.currentChanged.connect(self._follow_tab)
        self.currentChanged.connect(lambda: self.folding_wanted.emit(False) if self.tabBar().hasFocus() else None)
        self.tabBarClicked.connect(self._take_click)
        self.tabBarDoubleClicked.connect(lambda: setattr(self, "_is_double_click", True))
        self.survey.changed.connect(self._follow_survey)
        document.plan_changed.connect(self._follow_plan)
        document.opened.connect(self._start_afresh)

    @property
    def titles(self) -> list[str]:
        """Of the tabs that are in sight."""
        return [self.tabText(index) for index in range(self.count()) if self.isTabVisible(index)]

    def set_size_actions(self, fold: QAction, enlarge: QAction) -> None:
        """What the buttons at the right end do."""
        self._fold_button.setDefaultAction(fold)
        self._fold_button.setObjectName("plain")
        self._size_button.setDefaultAction(enlarge)

    def fold(self, folded: bool) -> None:
        """Folded, only the titles are left. The pages are hidden, so they work nothing out."""
        self.is_folded, bar = folded, self.tabBar()
        if pages := self.currentWidget().parentWidget():
            pages.setVisible(not folded)
        self.setMinimumHeight(bar.sizeHint().height() if folded else _LOWEST)
        self.setMaximumHeight(bar.sizeHint().height() if folded else _HIGHEST)
        set_tone(bar, "muted" if folded else "")
        bar.update()
        self._follow_tab()

    def show_page(self, title: str) -> None:
        """Bring up one of `pages`, also if its tab is out of sight."""
        self._offer(title, True)
        self.setCurrentWidget(self.pages[title])
        self.setFocus()
        self.pages[title].setFocus()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_corner()

    def _lay_out(self) -> None:
        for title in _ON_REQUEST:
            close = QToolButton()
            close.setIcon(theme.icon("close", "muted"))
            close.setAccessibleName(f"Close {title}")
            close.setStyleSheet("padding: 0")
            close.clicked.connect(partial(self._offer, title, False))
            self.tabBar().setTabButton(self.indexOf(self.pages[title]), QTabBar.ButtonPosition.RightSide, close)
        parts = self.orders.switch, _GAP, (self.other_aims, 1), self.compare_aims, self._size_button, self._fold_button
        hbox(*parts, on=self._corner, margins=(_GAP, 0, 0, 0))
        self.compare_aims.hide()

    def _take_click(self, index: int) -> None:
        """A click on the open tab folds it away. The second half of a double-click would undo the first."""
        if index >= 0:
            self.folding_wanted.emit(index == self.currentIndex() and not (self.is_folded or self._is_double_click))
        self._is_double_click = False

    def _fit_corner(self) -> None:
        """Qt's own corner would get only the width that it asks for, and not all that the tabs leave."""
        tabs = self.tabBar().sizeHint()
        self._corner.setGeometry(tabs.width(), 0, self.width() - tabs.width(), tabs.height() - 1)
        self._corner.raise_()

    def _offer(self, title: str, wanted: bool) -> None:
        if not wanted and self.currentWidget() is self.pages[title]:
            self.setCurrentIndex(0)
        index = self.indexOf(self.pages[title])
        self.setTabVisible(index, wanted)
        if close := self.tabBar().tabButton(index, QTabBar.ButtonPosition.RightSide):
            close.setVisible(wanted)
        self._fit_corner()

    def _start_afresh(self) -> None:
        for title in _ON_REQUEST:
            self._offer(title, False)
        self._offer("Scenarios", bool(self._document.plan.scenarios))

    def _follow_plan(self) -> None:
        if (has_scenarios := bool(self._document.plan.scenarios)) != self._had_scenarios:
            self._had_scenarios = has_scenarios
            self._offer("Scenarios", has_scenarios)
        self._follow_tab()

    def _follow_tab(self) -> None:
        is_open = self.currentWidget() is self.orders and not self.is_folded
        self.orders.switch.setVisible(is_open and self.orders.has_dates)

    def _follow_survey(self) -> None:
        self.other_aims.say(*(wordings := self.survey.wordings()))
        self.compare_aims.setVisible(bool(wordings))
        if self.survey.done and self.survey.asked:
            self.aims.offer(self.survey.asked, self.survey.trials)


class OrdersTab(QStackedWidget):
    """A plan without due dates has only the editor. `switch` chooses between the two, and stands beside the tabs."""

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self._document = document
        self.editor, self.overview = JobsEditor(document, runner), OrdersOverview(document)
        self.switch, self._buttons = QWidget(), QButtonGroup(self)
        row = hbox(on=self.switch, margins=FLUSH, spacing=2)
        for page, text, tip in (
            (self.overview, "Due dates", "Which orders are on time, and what holds up the others"),
            (self.editor, "Edit orders", "Add orders, and change their times, quantities and dates"),
        ):
            button = QToolButton()
            button.setText(text)
            button.setToolTip(f"{tip} (Ctrl+1 goes back and forth)")
            button.setCheckable(True)
            self._buttons.addButton(button, self.addWidget(page))
            row.addWidget(button)
        self._buttons.idClicked.connect(self.setCurrentIndex)
        self.currentChanged.connect(self._follow_page)
        self.setCurrentWidget(self.editor)
        document.plan_changed.connect(self._follow_plan)
        document.opened.connect(lambda: self.setCurrentWidget(self.overview if self.has_dates else self.editor))

    @property
    def has_dates(self) -> bool:
        return any(job.due is not None for job in self._document.plan.jobs)

    def turn(self) -> None:
        """Go to the other page, if there is one."""
        self.setCurrentWidget(self.overview if self.has_dates and self.currentWidget() is self.editor else self.editor)

    def _follow_plan(self) -> None:
        if not self.has_dates:
            self.setCurrentWidget(self.editor)

    def _follow_page(self, index: int) -> None:
        self._buttons.button(index).setChecked(True)
        self.setFocusProxy(self.currentWidget())
