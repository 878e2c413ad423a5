"""Start of day: what happened, the new orders and a re-plan, as one step to undo."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QPushButton, QTabWidget, QWidget

from fsiw_engine import InputError, OpenQuestions
from fsiw_engine.model.wording import say_count, say_moment
from fsiw_engine.planning.day.learning import corrected, routing_hints
from fsiw_engine.planning.day.morning import DayStart, start_day, time_of_now
from fsiw_engine.planning.day.publishing import publish
from fsiw_engine.planning.day.times import now_of
from fsiw_engine.reports.day import say_day_start, say_hint, say_missing
from fsiw_gui.day.publishing import print_lists, printing_box
from fsiw_gui.day.replanning import ReplanChoices
from fsiw_gui.day.start_pages import HappenedPage, OrdersPage
from fsiw_gui.document import Document
from fsiw_gui.messages import ask, plain_label, set_tone
from fsiw_gui.runner import Runner, Task, abandon, report_unexpected
from fsiw_gui.widgets.layouts import FLUSH, STRETCH, hbox, scrolling, vbox
from fsiw_gui.widgets.placing import place_beside_preview
from fsiw_gui.widgets.questions import QuestionsPanel

SECONDS_FOR_EACH_SEARCH = 4.0
_SIZE = (760, 620)
_LINES_SAID = 4


class StartOfDayDialog(QDialog):
    def __init__(self, document: Document, runner: Runner, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Start of day")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        assert document.schedule is not None
        self._document, self._runner, self._plan = document, runner, document.plan
        self._task: Task | None = None
        self._is_asking = False
        self._day: DayStart | None = None
        self._replanned: DayStart | None = None  # the one that the choices are for
        self.happened, self.orders = HappenedPage(document.schedule, runner), OrdersPage(self._plan, runner)
        self._proposed_now = self.happened.now.edit.text()
        self.choices = ReplanChoices(runner, SECONDS_FOR_EACH_SEARCH)
        self.remake, self.correct = _Offer("Remake the missing pieces"), _Offer("Correct the times")
        revision = self._plan.published.revision + 1 if self._plan.published else 1
        self.publishing, self.printing = QCheckBox(f"P&ublish it as revision {revision}"), printing_box(self._plan)
        self.questions = QuestionsPanel()
        self.outcome, self.pages = plain_label(wrap=True), QTabWidget()
        self.back, self.button = QPushButton("&Back", autoDefault=False), QPushButton(default=True)
        self._lay_out()
        self._connect()
        self.publishing.setChecked(self._plan.published is not None)
        self.printing.setEnabled(self.publishing.isChecked())
        self.happened.now.setFocus()
        self._work_out()
        place_beside_preview(self)

    def reject(self) -> None:
        """One Esc too many must not lose a morning's typing."""
        typed = self.happened.steps.is_corrected and self._document.plan is self._plan
        if not typed or ask(self, "Your corrections have not been accepted yet.", ["Discard them"], cancel="Go back"):
            super().reject()

    def done(self, result: int) -> None:
        chosen, day, document = self.choices.chosen, self._day, self._document
        document.plan_changed.disconnect(self.reject)
        super().done(result)  # first: a field hands in what was typed, and that starts new work
        self._forget()
        document.show_trial(None)
        if result == QDialog.DialogCode.Accepted and chosen and day:
            plan = publish(chosen.schedule.plan) if self.publishing.isChecked() else chosen.schedule.plan
            document.apply(plan, f"Start of day, {say_moment(now_of(plan), self._plan)}")
            document.said.emit(f"{say_day_start(day)[0]} {chosen.words}")
            if self.publishing.isChecked() and self.printing.isChecked():
                print_lists(self.parentWidget(), plan)

    def _lay_out(self) -> None:
        last = QWidget()
        vbox((self.choices, 1), hbox(self.publishing, (self.printing, 1)), on=last)
        self.pages.addTab(self.happened, "&1  What happened")
        self.pages.addTab(self.orders, "&2  New and changed orders")
        self.pages.addTab(last, "&3  Re-plan")
        self.outcome.setAlignment(Qt.AlignmentFlag.AlignTop)
        said = scrolling(self.outcome)
        said.setFixedHeight(_LINES_SAID * self.fontMetrics().lineSpacing())
        cancel = QPushButton("Cancel", autoDefault=False)
        cancel.clicked.connect(self.reject)
        buttons = hbox(STRETCH, self.back, self.button, cancel)
        set_tone(self.button, "primary")
        vbox((self.pages, 1), self.questions, self.remake.row, self.correct.row, said, buttons, on=self)
        self.resize(*_SIZE)

    def _connect(self) -> None:
        for signal in (self.happened.changed, self.orders.changed):
            signal.connect(self._work_out)
        self.happened.now.edit.textEdited.connect(lambda: self.questions.answers.pop("now", None))
        self.questions.answered.connect(self._take_answer)
        for box in (self.remake, self.correct):
            box.toggled.connect(self._work_out)
        self.happened.file.chosen.connect(lambda: setattr(self.orders, "has_bookings", True))
        self.happened.steps.refused.connect(partial(self._say, tone="bad"))
        self.pages.currentChanged.connect(self._follow)
        self.choices.chosen_changed.connect(self._preview)
        self.publishing.toggled.connect(self.printing.setEnabled)
        self.back.clicked.connect(lambda: self.pages.setCurrentIndex(self.pages.currentIndex() - 1))
        self.button.clicked.connect(self._go_on)
        self._document.plan_changed.connect(self.reject)

    @property
    def _on_last_page(self) -> bool:
        return self.pages.currentIndex() == self.pages.count() - 1

    def _go_on(self) -> None:
        if self._on_last_page:
            self.accept()
        else:
            self.pages.setCurrentIndex(self.pages.currentIndex() + 1)

    def _forget(self) -> None:
        abandon(self._task)
        self.choices.stop()
        self._day = self._replanned = None

    def _take_answer(self) -> None:
        """An answer about the time holds for that time only, and “no” leads back to its field."""
        if self.questions.answers.get("now") == "no":
            del self.questions.answers["now"]
            self.pages.setCurrentIndex(0)
            self.happened.now.edit.setFocus()
            self.happened.now.edit.setText(self._proposed_now)
        self._work_out()

    def _work_out(self) -> None:
        self._forget()
        self._preview()
        plan, steps, export = self._plan, self.happened.steps, self.orders.export
        try:
            now = time_of_now(plan, self.happened.now.required("Type what time it is now."))
        except InputError as error:
            self._refuse(error)
            return
        answers = dict(self.questions.answers)
        steps.set_now(now, answers)
        reports, reading = steps.reports, self.happened.reading
        remake, correct = self.remake.isChecked(), self.correct.isChecked()
        remove_missing = self.orders.remove_missing.isChecked()

        def work(task: Task) -> tuple[DayStart, str]:
            day = start_day(
                plan,
                now,
                reports,
                export,
                remake=remake,
                remove_missing=remove_missing,
                answers=answers,
                reading=reading,
            )
            hints = routing_hints(day.plan)
            if correct and hints:
                day = replace(day, schedule=corrected(day.schedule, hints))
            return day, " ".join(map(say_hint, hints))

        self._task = self._runner.start(work, self._show, failed=self._refuse)

    def _show(self, result: tuple[DayStart, str]) -> None:
        day, hints = result
        self._day, self._is_asking = day, False
        self.questions.show_questions(day.questions)
        self.remake.offer(say_missing(day.missing))
        self.correct.offer(hints)
        self.orders.show_update(day.orders)
        self._say("\n".join([" ".join(say_day_start(day)), *day.notes, *self.happened.notes]))
        self._follow()

    def _refuse(self, error: Exception) -> None:
        self._is_asking = isinstance(error, OpenQuestions)
        if isinstance(error, OpenQuestions):
            self.questions.show_questions(error.asked)
            self.orders.show_update(None)
            self._say(f"Answer {say_count(len(error.questions), 'question')} to go on.", tone="warning")
        else:
            if not isinstance(error, InputError):
                report_unexpected(error)
            self._say(str(error), tone="bad")
        self._preview()

    def _say(self, text: str, tone: str = "") -> None:
        self.outcome.setText(text)
        set_tone(self.outcome, tone)

    def _follow(self) -> None:
        """Until the first publishing, the plan as it was yesterday is what a calm re-plan keeps to."""
        if self._on_last_page and self.button.hasFocus():
            self.choices.setFocus()
        if self._on_last_page and self._day and self._replanned is not self._day:
            self._replanned, held = self._day, self._plan.published or publish(self._plan).published
            assert held is not None
            self.choices.start(self._day.schedule, held)
        self._preview()

    def _preview(self) -> None:
        chosen = self.choices.chosen if self._on_last_page else None
        self.back.setEnabled(self.pages.currentIndex() > 0)
        self.button.setText("Accept" if self._on_last_page else "&Next")
        self.button.setEnabled(chosen is not None if self._on_last_page else not self._is_asking)
        if shown := chosen or self._day:
            self._document.show_trial(shown.schedule)


class _Offer(QCheckBox):
    """A box with its details beside it. Its `row` is there only when it has something to offer."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.details, self.row = plain_label(tone="muted", wrap=True), QWidget()
        hbox(self, (self.details, 1), on=self.row, margins=FLUSH)
        self.row.hide()

    def offer(self, details: str) -> None:
        self.details.setText(details)
        self.row.setVisible(bool(details))
