"""The toolbar: file and undo buttons, the optimiser's controls, and the buttons of the day."""

from collections.abc import Iterable

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QMenu, QPushButton, QToolBar, QToolButton, QWidget

from fsiw_engine.methods.table import METHODS
from fsiw_engine.planning.whatif.aims import OWN_AIM, aim_of, aims_for, with_aim
from fsiw_gui import settings, theme
from fsiw_gui.commands import find_action, new_action
from fsiw_gui.commands.table import TOOLBAR_AFTER_OPTIMISING, TOOLBAR_BEFORE_OPTIMISING, TOOLBAR_ICONS
from fsiw_gui.document import Document
from fsiw_gui.messages import plain_label, set_tone
from fsiw_gui.widgets.choices import ExplainedBox, TimeLimitBox, attach_menu, method_box, timing_box
from fsiw_gui.widgets.parts import finish_typing
from fsiw_gui.window.optimiser import Optimiser

_COMPARE = "Compare the aims…"


class ToolBar(QToolBar):
    def __init__(self, document: Document, optimiser: Optimiser, parent: QWidget) -> None:
        super().__init__("Toolbar", parent, movable=False, iconSize=QSize(18, 18))
        self.setContentsMargins(6, 2, 6, 5)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self._document, self._optimiser = document, optimiser
        self.method, self.timing = method_box(settings.METHOD.get()), timing_box()
        self.time_limit = TimeLimitBox(settings.TIME_LIMIT)
        self.aim = AimBox(document)
        self._buttons: list[QToolButton] = []
        self._labels: list[QAction] = []
        self._full_width = 0
        self.optimise = new_action("optimise", self, self._start_or_stop)
        self.button = QPushButton()
        self.button.setMinimumWidth(self.fontMetrics().horizontalAdvance("Optimise") + 56)
        self.button.clicked.connect(self.optimise.trigger)
        set_tone(self.button, "primary")
        self.setFocusProxy(self.button)
        self.method.activated.connect(lambda: settings.METHOD.set(self.method.currentData()))
        self.timing.activated.connect(self._choose_timing)
        for signal in (self.method.currentIndexChanged, document.plan_changed, optimiser.started, optimiser.ended):
            signal.connect(self._refresh)
        self._refresh()

    def fill(self) -> None:
        """Call it once all parts of the window have made their actions."""
        for group in TOOLBAR_ICONS:
            self.addActions(self._actions(group))
            self.addSeparator()
        self._add_buttons(TOOLBAR_BEFORE_OPTIMISING)
        self.addSeparator()
        for text, box in (("Method", self.method), ("Aim", self.aim)):
            label = plain_label(text, tone="muted")
            label.setContentsMargins(5, 0, 2, 0)
            label.setBuddy(box)
            self._labels.append(self.addWidget(label))
            self.addWidget(box)
        self.addWidget(self.timing)
        self.addWidget(self.time_limit)
        self.addWidget(self.button)
        self.addSeparator()
        self._add_buttons(TOOLBAR_AFTER_OPTIMISING)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """On a narrow screen the labels go, and then the buttons' words, before any control does."""
        self._full_width = max(self._full_width, self.sizeHint().width())
        labels_width = sum(self.widgetForAction(label).sizeHint().width() for label in self._labels)
        for label in self._labels:
            label.setVisible(self.width() >= self._full_width)
        styles, roomy = Qt.ToolButtonStyle, self.width() >= self._full_width - labels_width
        for button in self._buttons:
            button.setToolButtonStyle(styles.ToolButtonTextBesideIcon if roomy else styles.ToolButtonIconOnly)
        super().resizeEvent(event)

    def _actions(self, keys: Iterable[str]) -> list[QAction]:
        return [action for key in keys if (action := find_action(key, self.window()))]

    def _add_buttons(self, keys: Iterable[str]) -> None:
        for action in self._actions(keys):
            button = QToolButton()
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            if isinstance(menu := action.parent(), QMenu) and menu.menuAction() is action:
                button.setText(action.iconText())
                button.setToolTip(action.iconText())
                button.setIcon(action.icon())
                attach_menu(button, menu)
            else:
                button.setDefaultAction(action)
            self._buttons.append(button)
            self.addWidget(button)

    def _start_or_stop(self) -> None:
        if self._optimiser.running:
            self._optimiser.stop()
        else:
            finish_typing(self.window())
            self._optimiser.start(self.method.currentData(), self.time_limit.seconds)

    def _choose_timing(self) -> None:
        plan = self._document.plan.with_timing(self.timing.currentData())
        self._document.apply(plan, f"Release {self.timing.currentText().lower()}")

    def _refresh(self) -> None:
        document, running = self._document, self._optimiser.running
        text, icon = ("Stop", "stop") if running else ("Optimise", "play")
        self.optimise.setText(f"&{text}")
        self.optimise.setIcon(theme.icon(icon))
        self.optimise.setEnabled(running or (bool(document.plan.jobs) and not document.problem))
        self.button.setText(text)
        self.button.setIcon(theme.icon(icon, "on_accent"))
        self.button.setEnabled(self.optimise.isEnabled())
        self.button.setToolTip("Stop, and keep the best so far (F5)" if running else "Find a better plan (F5)")
        self.timing.setCurrentIndex(self.timing.findData(document.plan.timing))
        for box in (self.method, self.aim, self.timing):
            box.setEnabled(not running)
        self.time_limit.setEnabled(not running and METHODS[self.method.currentData()].timed)


class AimBox(ExplainedBox):
    """It always shows the plan's aim. Its last entry asks for the comparison."""

    comparison_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__("Aim")
        self._document = document
        self._known: object = None
        self._aim = ""
        self.activated.connect(self._choose)
        document.plan_changed.connect(self._follow_plan)
        self._follow_plan()

    def _follow_plan(self) -> None:
        plan = self._document.plan
        if (settings := (plan.machines, plan.waiting_cost, plan.changeover_cost, plan.rates)) != self._known:
            self._known, self._aim, aims = settings, aim_of(plan), aims_for(plan)
            if self._aim == OWN_AIM:
                aims[OWN_AIM] = "As they stand on the Line tab."
            self.clear()
            for aim, explanation in aims.items():
                self.add_choice(aim, aim, explanation)
            self.add_choice(_COMPARE, _COMPARE, "Shows what each would give. Nothing changes until you choose one.")
        self.setCurrentIndex(self.findData(self._aim))

    def _choose(self) -> None:
        aim = self.currentData()
        if aim == _COMPARE:
            self.comparison_wanted.emit()
        elif aim not in (OWN_AIM, self._aim):
            self._document.apply(with_aim(self._document.plan, aim), f"Aim: {aim}")
            self._document.said.emit(f"The aim is now “{aim}”. Optimise finds the sequence for it.")
        self._follow_plan()
