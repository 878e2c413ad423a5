"""One run of a method at a time. Its result becomes one undo step, unless the plan has changed in the meantime."""

import gc
from functools import partial
from itertools import count

from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from fsiw_engine import InputError, Plan, Progress, Result, Schedule, replan
from fsiw_engine.jit.warmup import warm_up
from fsiw_engine.methods.solver import TimeLimit
from fsiw_engine.methods.table import DEFAULT_METHOD, METHODS
from fsiw_engine.planning.whatif.alternatives import differ_only_in_looks, with_looks_of
from fsiw_gui.document import Document
from fsiw_gui.messages import plain_label
from fsiw_gui.runner import Runner, Task, abandon, report_unexpected
from fsiw_gui.widgets.layouts import STRETCH, hbox


class EngineLoader(QWidget):
    loaded = Signal()

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document, self._runner = document, runner
        self.is_loaded = False
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedSize(90, 6)
        hbox(
            STRETCH, plain_label("Getting the optimiser ready", tone="muted"), self._bar, on=self, margins=(0, 0, 8, 0)
        )

    def load(self) -> None:
        gc.disable()
        self._runner.start(
            lambda task: warm_up(task.report, task.cancel), self._end, progress=self._advance, failed=self._fail
        )

    def _advance(self, share: float) -> None:
        self._bar.setValue(round(100 * share))
        if not self._document.engine_ready:
            self._document.set_engine_ready()

    def _fail(self, error: Exception) -> None:
        report_unexpected(error)
        self._end(None)  # the methods load what they need on use, and some may still work

    def _end(self, _: None) -> None:
        # From now on only the window's thread collects garbage: a widget that a worker frees crashes Qt.
        self._collector = GarbageCollector()
        self._collector.timer.setParent(self)
        self.is_loaded = True
        self.hide()
        self._advance(1.0)
        self.loaded.emit()


class Optimiser(QObject):
    started = Signal()
    progressed = Signal(object)  # a Progress
    ended = Signal()  # however it ended; one of the next three may follow
    found = Signal(object)  # a Result, already applied
    refused = Signal(str)
    overtaken = Signal()  # by an edit
    replan_wanted = Signal(object)  # with the time limit: a published plan has two results to choose from

    def __init__(self, document: Document, runner: Runner, engine: EngineLoader) -> None:
        super().__init__(document)
        self._document, self._runner, self._engine = document, runner, engine
        self._seeds = count()  # running it again tries something new
        self._plan: Plan | None = None  # that the run under way is for
        self._task: Task | None = None
        self.method = ""
        self.time_limit: TimeLimit = 0.0
        self.before: Schedule | None = None  # what the last run began with
        document.plan_changed.connect(self._follow_plan)
        document.live_wanted.connect(self._hand_over)
        engine.loaded.connect(self._launch)

    @property
    def running(self) -> bool:
        return self._plan is not None

    def start(self, method: str, time_limit: TimeLimit) -> None:
        """Before the engine is loaded, the run waits for it."""
        if self._document.plan.published and self._document.schedule and method == DEFAULT_METHOD:
            self.replan_wanted.emit(time_limit)
        elif not self.running:
            self._plan, self.method, self.time_limit = self._document.plan, method, time_limit
            self.started.emit()
            self._launch()

    def stop(self) -> None:
        """End the run early. A search's best sequence still arrives; half a construction is of no use."""
        if self._task and METHODS[self.method].timed:
            self._task.stop()
        elif self.running:
            self._end()

    def _hand_over(self) -> None:
        live = self._document.live
        if self.running:
            self._end()
            if live:
                self._apply(live.plan)

    def _launch(self) -> None:
        if self._plan is None or not self._engine.is_loaded:
            return
        run = partial(
            replan, self._plan, calm=False, method=self.method, time_limit=self.time_limit, seed=next(self._seeds)
        )
        self._task = self._runner.start(
            lambda task: run(progress=task.report, cancel=task.cancel),
            self._take,
            progress=self._advance,
            failed=self._fail,
        )

    def _advance(self, progress: Progress) -> None:
        if progress.schedule:
            self._document.show_live(progress.schedule)
        self.progressed.emit(progress)

    def _take(self, result: Result) -> None:
        self._end()
        self._apply(result.plan)
        self.found.emit(result)

    def _fail(self, error: Exception) -> None:
        self._end()
        if isinstance(error, InputError):
            self.refused.emit(str(error))
        else:
            report_unexpected(error)

    def _follow_plan(self) -> None:
        if self._plan and differ_only_in_looks(self._plan, self._document.plan):
            self._plan = self._document.plan
        if self.running and self._document.plan is not self._plan:
            self._end()
            self.overtaken.emit()

    def _apply(self, plan: Plan) -> None:
        self.before = self._document.schedule
        self._document.apply(
            with_looks_of(plan, self._document.plan), f"Optimise with {METHODS[self.method].short_label}"
        )

    def _end(self) -> None:
        abandon(self._task)
        self._plan = self._task = None
        if self._document.live:
            self._document.show_live(None)
        self.ended.emit()
