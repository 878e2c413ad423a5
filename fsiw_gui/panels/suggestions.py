"""The Suggestions tab: the few single moves that would save most."""

from time import perf_counter

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QWidget

from fsiw_engine import Schedule
from fsiw_engine.model.wording import say_duration
from fsiw_engine.planning.whatif.moves import Suggestion, Suggestions, suggestions
from fsiw_engine.reports.figures import figures, figures_that_matter
from fsiw_gui.document import Document
from fsiw_gui.panels.figure_table import FigureTablePanel
from fsiw_gui.runner import Runner, Task

_SECONDS_BETWEEN_REPORTS = 0.3


class SuggestionsPanel(FigureTablePanel):
    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, runner, parent)
        self.moves: tuple[Suggestion, ...] = ()
        self.button = self.add_button("Make this move", self._make_move, "Or double-click a row", "check")
        self.table.setAccessibleName("Suggestions")
        self.table.itemActivated.connect(self._make_move)
        self.table.itemClicked.connect(self._point_out)
        self.table.currentItemChanged.connect(self._point_out)
        self.setFocusProxy(self.table)

    def outdate(self) -> None:
        super().outdate()
        if self.moves:  # they are moves of another plan
            self._list(())

    def refresh(self) -> None:
        schedule = self.document.schedule
        self._list(())
        self.status.setText("Trying every job in every place…" if schedule else self.document.problem or "Loading…")
        if schedule:
            self.task = self.runner.start(lambda task: _search(schedule, task), self._finish, progress=self._advance)

    def _advance(self, found: Suggestions) -> None:
        self.status.setText(f"Trying moves… {found.share:.0%}")
        if found.moves != self.moves:
            self._list(found.moves)

    def _finish(self, found: Suggestions) -> None:
        self._advance(found)
        self.task, plan = None, self.document.plan
        if not found.moves:
            words = "No single move improves this sequence. Optimise may still find a better one."
        elif plan.due_dates_first and self.document.schedule and self.document.schedule.late_jobs:
            words = "Each row is one move on its own. Those that cut the total lateness most come first."
        else:
            words = "Each row is one move on its own, the greatest saving first."
        self.status.setText(words + (" In a plan this large, not every place was tried." * found.nearby_only))

    def _list(self, moves: tuple[Suggestion, ...]) -> None:
        plan, schedule = self.document.plan, self.document.schedule
        chosen = self._chosen() if self.table.currentIndex().row() else None  # else the top row stays chosen
        keys = figures_that_matter(plan)
        with QSignalBlocker(self.table):
            self.begin_table(["Move", "Position", "New place", "Lateness"], keys)
            self.table.setColumnHidden(3, not (schedule and schedule.late_jobs))
            self.moves = moves
            if moves and schedule:
                for move in moves:
                    self.add_row(_describe(move, schedule), keys, figures(move.schedule), figures(schedule))
                self.table.setCurrentItem(self.rows[moves.index(chosen) if chosen in moves else 0])
        self.button.setEnabled(bool(moves))

    def _chosen(self) -> Suggestion | None:
        row = self.table.currentIndex().row()
        return self.moves[row] if 0 <= row < len(self.moves) else None

    def _point_out(self) -> None:
        if move := self._chosen():
            self.document.seek([move.job])

    def _make_move(self) -> None:
        self.document.keep_live()  # if that changes the plan, these moves are gone and new ones follow
        if move := self._chosen():
            self.document.apply(move.schedule.plan, f"Move {move.job} as suggested")
            self.document.seek([move.job])


def _describe(move: Suggestion, before: Schedule) -> list[str]:
    place = f"{before.sequence.index(move.job) + 1} → {move.slot + 1}"
    neighbour = f"after {move.schedule.sequence[move.slot - 1]}" if move.slot else "first"
    gain = move.schedule.lateness - before.lateness
    lateness = ("+" if gain > 0 else "") + say_duration(gain, before.plan.unit) if gain else ""
    return [move.job, place, neighbour, lateness]


def _search(schedule: Schedule, task: Task) -> Suggestions:
    found, reported = Suggestions((), 1, False), perf_counter()
    for found in suggestions(schedule, cancel=task.cancel):
        if perf_counter() - reported > _SECONDS_BETWEEN_REPORTS:
            task.report(found)
            reported = perf_counter()
    return found
