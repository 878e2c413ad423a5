"""Banners above the chart: why the plan can't be timed or run, what the import assumed, what a run has to say."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import islice

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QToolButton, QWidget

from fsiw_engine.planning.whatif.moves import hopeless_jobs
from fsiw_engine.reports.causes import Explainer
from fsiw_engine.reports.effects import say_hopeless
from fsiw_engine.reports.printouts import clock_change_note
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.editor.line.changeovers_page import MissingFamiliesButton
from fsiw_gui.messages import plain_label, plain_tooltip, set_tone, show_note
from fsiw_gui.runner import Runner, Task, abandon, timer
from fsiw_gui.widgets.layouts import FLUSH, hbox, vbox
from fsiw_gui.widgets.parts import Button, Picture
from fsiw_gui.window.optimiser import Optimiser

_MILLISECONDS_OF_CALM = 300
_MOST_LINES, _MOST_SENTENCES = 3, 10
_END_OF_A_SENTENCE = re.compile(r"[.?](?= )|$")
_FILLED = 0.9  # of a wrapped line


class Notice(QFrame):
    """It shows its text whole if a few lines can hold it. Else the rest is behind a button."""

    def __init__(self, tone: str = "", *, action: QWidget | None = None) -> None:
        super().__init__()
        self.setObjectName("notice")
        set_tone(self, tone)
        self.lines: tuple[str, ...] = ()
        self._label = plain_label(wrap=True)
        self._label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._more = Button("link", lambda: show_note(self, "\n\n".join(self.lines)), "Read all")
        picture = Picture(theme.icon("warning" if tone else "info", tone or "accent"), 16)
        dismiss = QToolButton()
        dismiss.setDefaultAction(QAction(theme.icon("close", "muted"), "Dismiss", self))
        dismiss.triggered.connect(self.hide)
        hbox(picture, (self._label, 1), self._more, *filter(None, [action]), dismiss, on=self, margins=(10, 1, 4, 1))
        self.hide()

    def say(self, *lines: str) -> None:
        """Nothing to say hides it. What was dismissed stays so until there is something else to say."""
        lines = tuple(filter(None, lines))
        if lines != self.lines:
            self.lines = lines
            self.setToolTip(plain_tooltip("\n".join(lines[:10])))
            self.setVisible(bool(lines))
            self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        """Of a text that is too long, as many whole sentences as one line holds, and always the first."""
        text = " ".join(" ".join(self.lines).split())
        metrics, room = self.fontMetrics(), self._label.width() + self._more.width() * self._more.isVisible()
        self._more.setVisible(metrics.horizontalAdvance(text) > room * _MOST_LINES * _FILLED)
        if layout := self.layout():
            layout.activate()
        width = self._label.width()
        if not self._more.isHidden():
            ends = [found.end() for found in islice(_END_OF_A_SENTENCE.finditer(text), _MOST_SENTENCES)]
            fitting = [end for end in ends if metrics.horizontalAdvance(text[:end]) <= width]
            text = text[: (fitting or ends[:1])[-1]]
        self._label.setText(text)
        self._label.setFixedHeight(
            metrics.boundingRect(0, 0, width, 0, Qt.TextFlag.TextWordWrap, self._label.text()).height()
        )


class Notices(QWidget):
    def __init__(self, document: Document, runner: Runner, optimiser: Optimiser, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document, self._runner = document, runner
        self._hopeless_jobs: Sequence[str] = ()
        self._task: Task | None = None
        self._plan_of_run = document.plan
        self.add_missing = MissingFamiliesButton(document)
        self.problem, self.notes, self.run = Notice("bad", action=self.add_missing), Notice(), Notice()
        self.hopeless = Notice("warning", action=Button("link", self._show_hopeless, "Show"))
        self.limits = Notice("bad", action=Button("link", self._show_broken, "Show"))
        self.clocks = Notice()
        notices = self.problem, self.limits, self.hopeless, self.clocks, self.notes, self.run
        vbox(*notices, on=self, margins=FLUSH, spacing=3)
        self._calm = timer(self, _MILLISECONDS_OF_CALM, self._look_for_hopeless)
        self._calm.timeout.connect(self._tell_of_clocks)
        document.plan_changed.connect(self._follow_plan)
        document.undo_stack.indexChanged.connect(self._retire_notes)
        document.opened.connect(self._begin_afresh)
        optimiser.started.connect(self.run.say)
        optimiser.refused.connect(self._tell_of_run)
        optimiser.found.connect(lambda result: self._tell_of_run(*result.notes))
        optimiser.overtaken.connect(
            partial(self._tell_of_run, "The plan changed, so the optimiser stopped and its result was not applied.")
        )

    def _follow_plan(self) -> None:
        if self._document.plan is not self._plan_of_run:  # "the best sequence found" is no longer this one
            self.run.say()
        self.add_missing.refresh()
        self.problem.say(self._document.problem)
        self._tell_of_limits()
        self._point_out(self._hopeless_jobs)
        abandon(self._task)
        self._calm.start()

    def _begin_afresh(self) -> None:
        self._hopeless_jobs = ()
        for notice in (self.run, self.hopeless, self.clocks, self.notes):
            notice.say()
        self.notes.say(*self._document.plan.notes)

    def _retire_notes(self) -> None:
        """What an import assumed stands until the next edit, which may well correct it."""
        self.notes.hide()
        self.notes.say(*self._document.plan.notes)

    def _tell_of_run(self, *lines: str) -> None:
        self._plan_of_run = self._document.plan
        self.run.say(*lines)

    def _tell_of_limits(self) -> None:
        schedule = self._document.schedule
        broken = Explainer(schedule).broken_limits() if schedule and schedule.timetable.broken else []
        count = "a limit" if len(broken) == 1 else f"{len(broken)} limits"
        self.limits.say(f"This plan breaks {count} of the line, so it can't be run as it is." * bool(broken), *broken)

    def _tell_of_clocks(self) -> None:
        self.clocks.say(clock_change_note(self._document.schedule) if self._document.schedule else "")

    def _show_broken(self) -> None:
        if schedule := self._document.schedule:
            names, table = schedule.plan.job_names, schedule.timetable
            self._document.seek(list(dict.fromkeys(names[table.job[limit.step]] for limit in table.broken)))

    def _look_for_hopeless(self) -> None:
        plan = self._document.plan
        if self._document.schedule and self._document.schedule.late_jobs:
            self._task = self._runner.start(lambda task: hopeless_jobs(plan), self._point_out)
        else:
            self._point_out(())

    def _point_out(self, jobs: Sequence[str]) -> None:
        """Only jobs that the figures count as late: until the next look, `jobs` may be those of an earlier plan."""
        late, suspects = self._document.schedule.late_jobs if self._document.schedule else (), set(jobs)
        self._hopeless_jobs = [name for name in self._document.plan.job_names if name in suspects and name in late]
        self.hopeless.say(say_hopeless(self._hopeless_jobs, len(late)))

    def _show_hopeless(self) -> None:
        self._document.seek([job for job in self._hopeless_jobs if job in self._document.plan.job_index])
