"""Rolling forward: the planner confirms which jobs are finished."""

from __future__ import annotations

from threading import Event

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem, QWidget

from fsiw_engine import Schedule, evaluate
from fsiw_engine.model.values import Moment
from fsiw_engine.model.wording import say_count, say_moment
from fsiw_engine.planning.edits.rolling import finished_by, jobs_to_drop, roll_forward
from fsiw_engine.planning.edits.running import entered_by
from fsiw_engine.reports.effects import say_frozen
from fsiw_gui.document import Document
from fsiw_gui.runner import Runner
from fsiw_gui.whatif.dialog import Proposal, Work
from fsiw_gui.whatif.running_dialogs import MomentDialog
from fsiw_gui.widgets.tables import flat_table


class RollDialog(MomentDialog):
    TITLE, BUTTON, FIELD = "Roll forward", "Roll forward", "&To"
    INTRODUCTION = (
        "The ticked jobs are finished and leave the plan; correct the ticks to match the shop floor. "
        "Started jobs stay, frozen. The rest keep their times until you change or optimise the plan."
    )
    OUTCOME_LINES = 2

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, runner, parent)
        self._listed_for: tuple[Schedule, Moment] | None = None
        self._proposed: set[str] = set()
        self._corrections: dict[str, bool] = {}  # the planner's own ticks outlast a change of the time
        self.jobs = flat_table()
        self.jobs.setHeaderLabels(["Job", "Planned finish", "By the plan"])
        self.jobs.setColumnWidth(0, 140)
        self.jobs.setColumnWidth(1, 120)
        self.jobs.setMinimumHeight(240)
        self.jobs.itemChanged.connect(self._correct)
        self.form.addRow(self.jobs)

    def work(self, schedule: Schedule) -> Work:
        moment = self.moment()
        if self._listed_for != (schedule, moment):
            self._list(schedule, moment)
        ticked = [name for name in schedule.sequence if self._corrections.get(name, name in self._proposed)]

        def roll(cancel: Event) -> Proposal:
            plan = roll_forward(schedule, moment, ticked)
            line = f"{say_count(len(ticked), 'job')} dropped, {len(plan.jobs)} left. {say_frozen(plan)}"
            return Proposal(evaluate(plan), f"Roll forward to {say_moment(moment, plan)}", [line])

        return roll

    def _list(self, schedule: Schedule, moment: Moment) -> None:
        self._proposed = set(jobs_to_drop(schedule, moment))
        finished, entered = set(finished_by(schedule, moment)), entered_by(schedule, moment)
        ends = schedule.scale.moments(schedule.grid.finish, end=True)
        items = []
        for position, (name, end) in enumerate(zip(schedule.sequence, ends, strict=True)):
            if name in finished:
                state = "Finished" if name in self._proposed else "Finished; needed for a changeover"
            else:
                state = "On the line" if position < entered else "Not started"
            item = QTreeWidgetItem([name, say_moment(end, schedule.plan), state])
            ticked = self._corrections.get(name, name in self._proposed)
            item.setCheckState(0, Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
            items.append(item)
        with QSignalBlocker(self.jobs):
            self.jobs.clear()
            self.jobs.addTopLevelItems(items)
        if items:  # the doubtful jobs are those around the last one finished
            self.jobs.scrollToItem(items[max(len(finished) - 1, 0)], QTreeWidget.ScrollHint.PositionAtCenter)
        self._listed_for = schedule, moment

    def _correct(self, item: QTreeWidgetItem) -> None:
        self._corrections[item.text(0)] = item.checkState(0) == Qt.CheckState.Checked
        self.preview()
