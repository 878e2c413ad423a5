"""The choice between changing little and the best plan, with both results in view."""

from dataclasses import replace
from decimal import Decimal
from itertools import count
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDoubleSpinBox,
    QGridLayout,
    QRadioButton,
    QWidget,
)

from fsiw_engine import InputError, Schedule, evaluate
from fsiw_engine.methods.solver import AUTO, TimeLimit
from fsiw_engine.model.plan import Published
from fsiw_engine.planning.day.comparing import Changes
from fsiw_engine.planning.day.publishing import revision_schedule
from fsiw_engine.planning.day.replanning import replan
from fsiw_engine.reports.changes import say_standing, say_trade
from fsiw_gui.day.publishing import ChangesView
from fsiw_gui.document import Document
from fsiw_gui.messages import plain_label, set_tone
from fsiw_gui.runner import Runner, Task, abandon, report_unexpected
from fsiw_gui.widgets.layouts import FLUSH, STRETCH, hbox, vbox
from fsiw_gui.widgets.parts import verb_or_cancel
from fsiw_gui.widgets.placing import place_beside_preview

WAYS = AS_IT_STANDS, CHANGE_LITTLE, BEST_PLAN = "As it &stands", "Change &little", "B&est plan"
_LONGEST_SEARCH = 60.0  # seconds for each of the two, since neither can be stopped by itself
_MOST_FIRM_HOURS = 9999
_seeds = count()  # searching again tries something new


class Choice(NamedTuple):
    way: str
    schedule: Schedule
    words: str
    changes: Changes


class ReplanChoices(QWidget):
    chosen_changed = Signal()

    def __init__(self, runner: Runner, time_limit: TimeLimit) -> None:
        super().__init__()
        self._runner = runner
        self._time_limit: TimeLimit = AUTO if time_limit == AUTO else min(time_limit, _LONGEST_SEARCH)
        self._task: Task | None = None
        self._source: tuple[Schedule, Published] | None = None
        self._found: dict[str, Choice] = {}
        self.firm = QDoubleSpinBox(maximum=_MOST_FIRM_HOURS, decimals=1)
        self.firm.setKeyboardTracking(False)
        self.ways = {way: QRadioButton(way) for way in WAYS}
        self.words = {way: plain_label(wrap=True) for way in WAYS}
        self.ways[CHANGE_LITTLE].setChecked(True)
        self.setFocusProxy(self.ways[CHANGE_LITTLE])
        self.view = ChangesView()
        self._lay_out()
        self.firm.valueChanged.connect(self._search)
        for button in self.ways.values():
            button.clicked.connect(self._show_chosen)

    @property
    def chosen(self) -> Choice | None:
        """None while it is still being worked out."""
        return next(self._found.get(way) for way, button in self.ways.items() if button.isChecked())

    def start(self, schedule: Schedule, held: Published) -> None:
        """Re-plan `schedule` against `held`, which is its published plan or stands in for one."""
        if self._source is None:
            self.firm.setSuffix(" working hours" if schedule.plan.unit else "")
            self.firm.setValue(float(schedule.plan.firm_hours))
        self._source = schedule, held
        self._search()

    def stop(self) -> None:
        abandon(self._task)
        self._found = {}

    def _lay_out(self) -> None:
        label = plain_label("Fi&rm period: keep the work of the next")
        label.setBuddy(self.firm)
        grid = QGridLayout()
        grid.setColumnStretch(1, 1)
        for row, way in enumerate(WAYS):
            grid.addWidget(self.ways[way], row, 0)
            grid.addWidget(self.words[way], row, 1)
        vbox(hbox(label, self.firm, STRETCH), grid, (self.view, 1), on=self, margins=FLUSH)

    def _search(self) -> None:
        if self._source is None:
            return
        self.stop()
        (present, held), seed, seconds = self._source, next(_seeds), self._time_limit
        plan = replace(present.plan, firm_hours=Decimal(str(round(self.firm.value(), 1))))

        def search(task: Task) -> None:
            stands, published = evaluate(plan), revision_schedule(held.plan, held.steps)
            task.report(Choice(AS_IT_STANDS, stands, say_standing(stands, published), Changes(published, stands)))
            for way in (CHANGE_LITTLE, BEST_PLAN):
                calm, to_search = way == CHANGE_LITTLE, replace(plan, published=held)
                found = replan(to_search, calm=calm, time_limit=seconds, seed=seed, cancel=task.cancel).plan
                after = evaluate(replace(found, published=plan.published))
                task.report(Choice(way, after, say_trade(stands, after, published), Changes(published, after)))

        for label in self.words.values():
            label.setText("Working it out…")
            set_tone(label, "muted")
        self._task = self._runner.start(search, lambda _: None, progress=self._take, failed=self._refuse)
        self._show_chosen()

    def _take(self, choice: Choice) -> None:
        self._found[choice.way] = choice
        self.words[choice.way].setText(choice.words)
        set_tone(self.words[choice.way], "")
        if self.ways[choice.way].isChecked():
            self._show_chosen()

    def _refuse(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            report_unexpected(error)
        for way in self.words.keys() - self._found.keys():
            self.words[way].setText(str(error))
            set_tone(self.words[way], "bad")

    def _show_chosen(self) -> None:
        self.view.show_changes(self.chosen.changes if self.chosen else None)
        self.chosen_changed.emit()


class ReplanDialog(QDialog):
    def __init__(self, document: Document, runner: Runner, parent: QWidget, *, time_limit: TimeLimit) -> None:
        super().__init__(parent)
        self.setWindowTitle("Optimise a published plan")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        assert document.schedule is not None and document.plan.published is not None
        self._document, self.choices = document, ReplanChoices(runner, time_limit)
        buttons, self.button = verb_or_cancel(self, "Take this plan")
        words = f"The operators hold revision {document.plan.published.revision}. Moves are counted against it."
        vbox(plain_label(words, tone="muted"), self.choices, buttons, on=self)
        self.resize(700, 540)
        document.plan_changed.connect(self.reject)
        self.choices.chosen_changed.connect(self._preview)
        self.choices.start(document.schedule, document.plan.published)
        self.choices.setFocus()
        place_beside_preview(self)

    def done(self, result: int) -> None:
        chosen = self.choices.chosen
        self._document.plan_changed.disconnect(self.reject)
        super().done(result)  # first: the firm period hands in what was typed, and that starts a search
        self.choices.stop()
        self._document.show_trial(None)
        if result == QDialog.DialogCode.Accepted and chosen:
            self._document.apply(chosen.schedule.plan, f"Optimise: {chosen.way.replace('&', '').lower()}")
            self._document.said.emit(chosen.words)

    def _preview(self) -> None:
        chosen = self.choices.chosen
        self.button.setEnabled(chosen is not None)
        self._document.show_trial(chosen.schedule if chosen else None)
