"""The menu commands of every morning."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QDialog, QWidget

from fsiw_engine.methods.solver import TimeLimit
from fsiw_gui.commands import new_action
from fsiw_gui.day.history_dialog import HistoryDialog
from fsiw_gui.day.promise_dialog import PromiseDialog
from fsiw_gui.day.publishing import ChangeListDialog, PublishDialog
from fsiw_gui.day.replanning import ReplanDialog
from fsiw_gui.day.start_dialog import StartOfDayDialog
from fsiw_gui.document import Document
from fsiw_gui.runner import Runner
from fsiw_gui.whatif.running_dialogs import HoldDialog, InterruptDialog


class DayActions(QObject):
    def __init__(self, document: Document, runner: Runner, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._runner, self._window = document, runner, window
        dialogs = {
            "start-of-day": StartOfDayDialog,
            "hold": HoldDialog,
            "interrupt": InterruptDialog,
            "promise": PromiseDialog,
            "publish": PublishDialog,
            "changes": ChangeListDialog,
            "history": HistoryDialog,
        }
        self._actions = {key: new_action(key, self, partial(self._open, kind)) for key, kind in dialogs.items()}
        document.plan_changed.connect(self._enable)
        self._enable()

    def replan(self, time_limit: TimeLimit) -> None:
        """What Optimise does once the plan is published."""
        self._open(partial(ReplanDialog, time_limit=time_limit))

    def _open(self, kind: Callable[[Document, Runner, QWidget], QDialog]) -> None:
        self._document.keep_live()
        if self._document.schedule:
            kind(self._document, self._runner, self._window).open()

    def _enable(self) -> None:
        plan = self._document.plan
        needs = {"changes": plan.published, "history": plan.history, "publish": plan.jobs, "hold": plan.jobs}
        needs["interrupt"] = plan.jobs if len(plan.resources) > len(plan.machines) else None
        for key, action in self._actions.items():
            action.setEnabled(bool(self._document.schedule and needs.get(key, plan.jobs or plan.history or plan.items)))
