"""What Compare methods and Aims share: many runs on one plan, a table that fills, and a click that applies one."""

from collections import deque
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QHeaderView, QPushButton, QSizePolicy, QTreeWidgetItem, QWidget

from fsiw_engine import InputError, Plan, solve
from fsiw_engine.jit.levels import available_cores
from fsiw_engine.methods.solver import TimeLimit
from fsiw_engine.planning.whatif.alternatives import same_question
from fsiw_engine.reports.figures import FIGURES, SHORT_LABELS, Figure, figures, say_run_time
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.messages import plain_label, plain_tooltip, set_tone
from fsiw_gui.runner import Runner, Task, abandon, report_unexpected
from fsiw_gui.settings import Setting
from fsiw_gui.widgets.choices import TimeLimitBox
from fsiw_gui.widgets.layouts import BELOW_TABS, hbox, vbox
from fsiw_gui.widgets.parts import Hint
from fsiw_gui.widgets.rows import RIGHT, flat_table

RUN_TIME = "seconds"  # a column beside those of FIGURES
_ROOM_FOR_AN_ICON = 52


@dataclass(frozen=True)
class Trial:
    """One run. Once it has ended, it has a `found` plan or a note that says why not."""

    label: str
    method: str
    plan: Plan
    found: Plan | None = None
    figures: dict[str, Figure] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    proven: bool = False


class TrialRow(QTreeWidgetItem):
    def __init__(self, trial: Trial, columns: list[str], place: int) -> None:
        super().__init__([trial.label + (" (proven best)" if trial.proven else "")])
        self.trial = trial
        self._keys: list[Decimal | int] = [place]
        for column, key in enumerate(columns, 1):
            figure = trial.figures.get(key)
            self._keys.append(figure.value if figure else Decimal("Infinity"))
            self.setText(column, figure.full_text if figure else "\N{EN DASH}")
            self.setTextAlignment(column, RIGHT)
        for column in range(len(self._keys)):
            self.setToolTip(column, plain_tooltip("\n".join(trial.notes)))
        if trial.notes:
            self.setIcon(0, theme.icon("info", "muted"))

    def __lt__(self, other: QTreeWidgetItem) -> bool:
        assert isinstance(other, TrialRow)
        column = self.treeWidget().sortColumn()
        return (self._keys[column], self._keys[1:]) < (other._keys[column], other._keys[1:])


class TrialsPanel(QWidget):
    """A subclass gives these attributes, and `trials`, `columns`, `apply` and `draw`."""

    heading: str
    start_text: str
    invitation: str
    time_setting: Setting[str]
    sorted_by: int  # the column, at first

    def __init__(self, document: Document, runner: Runner, picture: QWidget, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.document, self._runner, self._picture = document, runner, picture
        self._asked: Plan | None = None
        self._trials: list[Trial] = []
        self._waiting: deque[Trial] = deque()
        self._running: dict[str, Task] = {}
        self.shown_columns: list[str] = []
        self.button, self.status = QPushButton(), Hint()
        self.button.setMinimumWidth(self.fontMetrics().horizontalAdvance(self.start_text) + _ROOM_FOR_AN_ICON)
        self.time_limit = TimeLimitBox(self.time_setting, endless=False)
        self.table = flat_table()
        self.table.setAccessibleName(self.start_text)
        self.table.setSortingEnabled(True)
        self.table.header().setStretchLastSection(False)
        self.table.header().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.table.itemClicked.connect(self.choose)
        self.table.itemActivated.connect(self.choose)
        self.table.currentItemChanged.connect(self._refresh)
        self.table.model().layoutChanged.connect(self._refresh)
        self.button.clicked.connect(self._start_or_stop)
        self.setFocusProxy(self.button)
        self._lay_out()
        document.plan_changed.connect(self._follow_plan)
        document.opened.connect(self._clear)

    def trials(self, plan: Plan) -> list[Trial]:
        raise NotImplementedError

    def columns(self, plan: Plan) -> list[str]:
        raise NotImplementedError

    def apply(self, trial: Trial, found: Plan) -> None:
        raise NotImplementedError

    def draw(self) -> None:
        raise NotImplementedError

    def answers(self, asked: Plan, plan: Plan) -> bool:
        """Whether the results for `asked` hold for `plan`."""
        return same_question(asked, plan)

    @property
    def rows(self) -> list[TrialRow]:
        items = map(self.table.topLevelItem, range(self.table.topLevelItemCount()))
        return [item for item in items if isinstance(item, TrialRow)]

    @property
    def outdated(self) -> bool:
        return self._asked is not None and not self.answers(self._asked, self.document.plan)

    def offer(self, asked: Plan, trials: list[Trial]) -> None:
        """Show results that were found elsewhere for the plan `asked`, unless there are better ones here."""
        if not self._running and (self._asked is None or self.outdated):
            self._clear()
            self._asked, self._trials = asked, list(trials)
            self._set_columns(self.columns(asked))
            self.table.addTopLevelItems([TrialRow(trial, self.shown_columns, at) for at, trial in enumerate(trials)])
            self._refresh()

    def choose(self, row: TrialRow) -> None:
        self.table.setCurrentItem(row)
        if row.trial.found and not self.outdated:
            self.document.keep_live()
            self.apply(row.trial, row.trial.found)
        if row.trial.notes:
            self.document.said.emit(" ".join(row.trial.notes))

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share_width()

    def _share_width(self) -> None:
        """Equal columns while the longest heading fits one. Else each takes what it needs, so that no figure is cut."""
        header, modes = self.table.header(), QHeaderView.ResizeMode
        roomy = self.table.width() >= header.count() * (self.fontMetrics().horizontalAdvance("Unproductive") + 30)
        header.setSectionResizeMode(modes.Stretch if roomy else modes.ResizeToContents)
        header.setSectionResizeMode(0, modes.ResizeToContents)

    def _lay_out(self) -> None:
        controls = hbox(
            self.button, plain_label("Time for each search", tone="muted"), self.time_limit, 8, (self.status, 1)
        )
        self._picture.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        hbox((vbox(controls, self.table), 7), (self._picture, 3), on=self, margins=BELOW_TABS)

    def _start_or_stop(self) -> None:
        if self._running:
            self._waiting.clear()
            for task in self._running.values():
                task.stop()
            return
        self._clear()
        self._asked = self.document.plan
        self._trials = self.trials(self._asked)
        self._set_columns(self.columns(self._asked))
        self._waiting.extend(self._trials)
        self._launch()

    def _launch(self) -> None:
        while self._waiting and len(self._running) < available_cores():
            trial = self._waiting.popleft()
            work = partial(run_trial, trial, self.time_limit.seconds)
            self._running[trial.label] = self._runner.start(work, self._add, failed=partial(self._fail, trial))
        self._refresh()

    def _add(self, trial: Trial) -> None:
        del self._running[trial.label]
        place = [each.label for each in self._trials].index(trial.label)
        self.table.addTopLevelItem(TrialRow(trial, self.shown_columns, place))
        self._launch()

    def _fail(self, trial: Trial, error: Exception) -> None:
        self._add(replace(trial, notes=(str(error),)))
        if not isinstance(error, InputError):
            report_unexpected(error)

    def _abandon(self) -> None:
        abandon(*self._running.values())
        self._running.clear()
        self._waiting.clear()

    def _clear(self) -> None:
        self._abandon()
        self._asked = None
        self.table.clear()
        self._refresh()

    def _follow_plan(self) -> None:
        if self._running and self.outdated:
            self._abandon()
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible() and not self._running:
            return
        if not self.rows:
            self._set_columns(self.columns(self.document.plan))
        outdated, running = self.outdated, bool(self._running)
        self.button.setText("Stop" if running else self.start_text)
        self.button.setIcon(theme.icon("stop" if running else "play"))
        self.button.setEnabled(running or bool(self.document.schedule and self.document.plan.jobs))
        self.time_limit.setEnabled(not running)
        self.table.setEnabled(not outdated)
        self._picture.setEnabled(not outdated)
        set_tone(self.status, "warning" if outdated else "muted")
        if outdated:
            self.status.setText("The plan has changed since, so these results no longer apply.")
        elif running:
            self.status.setText(f"{len(self.rows)} of {len(self._trials)} done…")
        else:
            self.status.setText("Click one to use it. Undo takes it back." if self.rows else self.invitation)
        self.draw()

    def _set_columns(self, columns: list[str]) -> None:
        if columns != self.shown_columns:
            self.shown_columns = columns
            self.table.setColumnCount(len(columns) + 1)
            self.table.setHeaderLabels([self.heading, *(SHORT_LABELS.get(key, column_label(key)) for key in columns)])
            for column in range(1, len(columns) + 1):
                self.table.headerItem().setTextAlignment(column, RIGHT)
            self._share_width()
            self.table.sortByColumn(self.sorted_by, Qt.SortOrder.AscendingOrder)


def column_label(key: str) -> str:
    return "Run time" if key == RUN_TIME else FIGURES[key][0]


def run_trial(trial: Trial, time_limit: TimeLimit, task: Task) -> Trial:
    """Only the figures are kept: the schedules of all methods would not fit in memory for the largest plans."""
    result = solve(trial.plan, trial.method, time_limit=time_limit, threads=1, cancel=task.cancel)
    run_time = Figure(RUN_TIME, Decimal(result.seconds), say_run_time(result.seconds), "seconds")
    found = figures(result.schedule) | {RUN_TIME: run_time}
    notes = (*result.notes, "Stopped early.") if task.cancel.is_set() else result.notes
    return replace(trial, found=result.plan, figures=found, notes=notes, proven=result.status == "optimal")
