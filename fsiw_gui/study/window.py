"""The Study window: set a study up, run it, and look at its results."""

from dataclasses import asdict
from decimal import Decimal
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QFileDialog, QProgressBar, QTabWidget, QWidget

from fsiw_engine.model.wording import say_count, say_number
from fsiw_engine.study.running import StudyProgress, run_study
from fsiw_engine.study.study import Study
from fsiw_gui.messages import ask, plain_label, set_tone
from fsiw_gui.runner import Runner, Task
from fsiw_gui.study.results_page import ResultsPage, prepared, show_failure
from fsiw_gui.study.set_up import FOLDER, SetUpPage
from fsiw_gui.widgets.layouts import hbox, vbox
from fsiw_gui.widgets.parts import push_button


class StudyWindow(QWidget):
    def __init__(self, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self._runner = runner
        self._task: Task | None = None
        self.set_up, self.results = SetUpPage(), ResultsPage(runner)
        self.set_up.changed.connect(self._invite)
        self.pages = QTabWidget()
        self.pages.addTab(self.set_up, "Set &up")
        self.pages.addTab(self.results, "Results")
        self.pages.setTabEnabled(1, False)
        self.open_button = push_button("&Open a study…", self._choose_study)
        self.status = plain_label(tone="muted", wrap=True)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Progress of the study")
        self.bar.setFixedSize(260, 8)
        self.run_button = push_button("", self._run_or_stop)
        self.run_button.setMinimumWidth(120)
        set_tone(self.run_button, "primary")
        QShortcut(QKeySequence(Qt.Key.Key_F5), self, self.run_button.click)
        QShortcut(QKeySequence.StandardKey.Close, self, self.close)

        vbox((self.pages, 1), hbox(self.open_button, (self.status, 1), self.bar, self.run_button, spacing=12), on=self)
        self.setWindowTitle("Study of methods")
        self.resize(QSize(1280, 700).boundedTo(self.screen().availableSize()))
        self._set_task(None)

    def open_study(self, folder: Path) -> None:
        def show(study: Study) -> None:
            self.set_up.show_settings(study.design.settings, folder)
            self._show(study)

        self._set_task(self._runner.start(lambda task: prepared(Study.open(folder)), show, failed=self._fail))

    def closeEvent(self, event: QCloseEvent) -> None:
        question = "The study is still running. Its finished runs are kept, and it can carry on from there later."
        if self._task and not self._task.cancel.is_set() and not ask(self, question, ["Stop and close"]):
            event.ignore()
        elif self._task:
            self._task.stop()

    def _run_or_stop(self) -> None:
        if self._task:
            self._task.stop()
            self.run_button.setEnabled(False)
            return
        settings, folder = self.set_up.settings, Path(self.set_up.folder.text().strip()).expanduser()
        FOLDER.set(str(folder))

        earlier = self.results.study

        def work(task: Task) -> Study:
            study = run_study(out=folder, progress=task.report, cancel=task.cancel, **asdict(settings))
            if earlier and (earlier.folder, earlier.design.settings.timing) == (folder, settings.timing):
                study = study.with_files_of(earlier.design)
                study.design.save(folder)
            return prepared(study)

        self._set_task(self._runner.start(work, self._show, progress=self._advance, failed=self._fail))

    def _choose_study(self) -> None:
        if folder := QFileDialog.getExistingDirectory(self, "The folder of a study", self.set_up.folder.text()):
            self.open_study(Path(folder))

    def _advance(self, progress: StudyProgress) -> None:
        self.bar.setRange(0, progress.total)
        self.bar.setValue(progress.done)
        text = _say_runs(progress.done, progress.total)
        self.status.setText(", ".join(filter(None, (text, progress.time_left))))

    def _show(self, study: Study) -> None:
        self._set_task(None)
        done = len(study.rows)
        self.results.show_study(study)
        self.pages.setTabEnabled(1, bool(done))
        self.pages.setCurrentIndex(bool(done))
        text = f"{_say_runs(done, study.planned_runs)} done, in “{study.folder}”."
        if study.stopped or (done < study.planned_runs and not study.problems):
            text += " Run carries on from there."
        elif study.problems:
            text += f" {say_count(len(study.problems), 'problem')}: see the last tab."
        self.status.setText(text)

    def _fail(self, error: Exception) -> None:
        self._set_task(None)
        show_failure(self, error)

    def _set_task(self, task: Task | None) -> None:
        self._task = task
        self.set_up.setEnabled(not task)
        self.open_button.setEnabled(not task)
        self.bar.setRange(0, 0)
        self.bar.setVisible(bool(task))
        self.run_button.setText("Stop" if task else "&Run")
        self._invite()

    def _invite(self) -> None:
        lacking = self.set_up.lacking
        self.run_button.setEnabled(bool(self._task) or not lacking)
        self.status.setText("Reading…" if self._task else lacking or "Run (F5) uses all cores, and can be stopped.")


def _say_runs(done: int, total: int) -> str:
    return f"{say_number(Decimal(done))} of {say_count(total, 'run')}"
