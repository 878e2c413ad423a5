"""Finds out, unasked, how many changeovers the other aims would make. It works only while nothing else does."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from fsiw_engine import InputError, Plan
from fsiw_engine.methods.table import DEFAULT_METHOD
from fsiw_engine.planning.whatif.aims import under_each_aim, weights_of
from fsiw_engine.planning.whatif.alternatives import same_but_for_the_aim
from fsiw_engine.reports.figures import changeover_count, figures_that_matter
from fsiw_gui.document import Document
from fsiw_gui.panels.trials import Trial, run_trial
from fsiw_gui.runner import Runner, Task, abandon, report_unexpected, timer

MOST_STEPS = 20_000  # in a larger plan, so short a search would say little


class AimSurvey(QObject):
    """One short search for each aim, one after the other. Its results hold until the plan's data change."""

    changed = Signal()

    def __init__(self, document: Document, runner: Runner, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document, self._runner = document, runner
        self.seconds_for_each = 1.0
        self.calm = timer(self, 2000, self._go_on)
        self.asked: Plan | None = None
        self.trials: list[Trial] = []  # those that have ended
        self._waiting: list[Trial] = []
        self._task: Task | None = None
        document.plan_changed.connect(self._follow_plan)
        document.trial_changed.connect(self._pause)

    @property
    def done(self) -> bool:
        return bool(self.trials) and not self._waiting

    def wordings(self) -> list[str]:
        """The number of changeovers under the aims that make fewer, the fewest first; then without the last ones."""
        plan = self._document.plan
        others = [trial for trial in self.trials if self.done and weights_of(trial.plan) != weights_of(plan)]
        present = changeover_count(self._document.schedule) if self._document.schedule else 0
        others = [trial for trial in others if trial.figures["changeovers"].count < present]
        others.sort(key=lambda trial: trial.figures["changeovers"].count)
        dated = "late" in figures_that_matter(plan)
        parts = [
            f"{trial.figures['changeovers'].count} with “{trial.label}”"
            + f" ({trial.figures['late'].text} late)" * dated
            for trial in others
        ]
        return [f"Fewer changeovers: {', '.join(parts[:count])}" for count in range(len(parts), 0, -1)]

    def _follow_plan(self) -> None:
        self._pause()
        if self.asked and not same_but_for_the_aim(self.asked, self._document.plan):
            self.asked, self.trials, self._waiting = None, [], []
        self.changed.emit()

    def _pause(self) -> None:
        abandon(self._task)
        self.calm.start()

    def _go_on(self) -> None:
        document, plan = self._document, self._document.plan
        if self.done or not document.schedule or len(document.schedule.timetable.start) > MOST_STEPS:
            return
        if self._runner.busy or document.trial:
            self.calm.start()
            return
        if self.asked is None and document.schedule.changeovers and len(plan.jobs) > 1:
            self.asked = plan
            self._waiting = [Trial(aim, DEFAULT_METHOD, weighted) for aim, weighted in under_each_aim(plan).items()]
        if self._waiting:
            work = partial(run_trial, self._waiting[0], self.seconds_for_each)
            self._task = self._runner.start(work, self._take, failed=self._give_up, unasked=True)

    def _take(self, trial: Trial) -> None:
        if self._task and self._task.cancel.is_set():  # it has made way for other work, and is tried again
            self.calm.start()
            return
        self.trials.append(trial)
        del self._waiting[0]
        self.changed.emit()
        self._go_on()

    def _give_up(self, error: Exception) -> None:
        self.trials, self._waiting = [], []
        if not isinstance(error, InputError):
            report_unexpected(error)
