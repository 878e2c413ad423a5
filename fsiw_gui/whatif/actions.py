"""The menu commands: those for the selected jobs, and those for the whole plan."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDialog, QWidget

from fsiw_engine import InputError, Plan, Schedule
from fsiw_engine.model.amounts import MOST_JOBS
from fsiw_engine.planning.day.times import calmly_moved
from fsiw_engine.planning.edits import running
from fsiw_engine.planning.edits.sequence import block_of, shift_jobs, with_pins
from fsiw_engine.planning.edits.table import remove_jobs
from fsiw_engine.planning.whatif.moves import best_slot, moved
from fsiw_engine.reports.effects import say_effects, say_frozen, say_jobs, say_move
from fsiw_gui.commands import new_action
from fsiw_gui.document import Document
from fsiw_gui.odds import OddsDialog
from fsiw_gui.runner import Runner, Task, abandon
from fsiw_gui.whatif.idea_dialogs import MoveDialog, ScenarioDialog, SequenceDialog, SpeedDialog
from fsiw_gui.whatif.lots_dialog import LotsDialog
from fsiw_gui.whatif.new_order import RushDialog
from fsiw_gui.whatif.running_dialogs import AwayDialog, DownDialog, RunningAgainDialog


class WhatIfActions(QObject):
    def __init__(self, document: Document, runner: Runner, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._runner, self._window = document, runner, window
        self._search: Task | None = None
        add, dialog = self._action, self._opener
        self._moves = [
            add("move-up", partial(self._shift, -1, "up")),
            add("move-down", partial(self._shift, 1, "down")),
            add("move-to-front", partial(self._shift, -MOST_JOBS, "to the front")),
            add("move-to-end", partial(self._shift, MOST_JOBS, "to the end")),
            add("move-to", dialog(MoveDialog)),
            add("move-to-best", self._find_best_place),
        ]
        self.pin = add("pin", self._toggle_pins)
        self.freeze = add("freeze", self._freeze)
        self.unfreeze = add("unfreeze", self._unfreeze_selection)
        self.job_actions = [*self._moves, self.pin, self.freeze, self.unfreeze]
        self.job_actions += [add("split", dialog(LotsDialog)), add("remove", self._remove)]

        self.unpin_all = add("unpin-all", self._unpin_all)
        self.unfreeze_all = add("unfreeze-all", self._unfreeze_all)
        self.clear_now = add("clear-now", self._clear_now)
        self.running_again = add("running-again", dialog(RunningAgainDialog))
        self.people_away = add("people-away", dialog(AwayDialog))
        self.plan_actions = [
            self.unfreeze_all,
            self.unpin_all,
            add("type-sequence", dialog(SequenceDialog)),
            add("rush", dialog(RushDialog)),
            add("speed", dialog(SpeedDialog)),
            add("keep-scenario", dialog(ScenarioDialog)),
            add("odds", dialog(OddsDialog)),
            self.clear_now,
            add("machine-down", dialog(DownDialog)),
            self.running_again,
            self.people_away,
        ]
        document.plan_changed.connect(self._follow_plan)
        document.selection_changed.connect(self._enable)
        self._enable()

    def _action(self, key: str, command: Callable[[Schedule], None]) -> QAction:
        return new_action(key, self, partial(self._run, command))

    def _opener(self, kind: Callable[[Document, Runner, QWidget], QDialog]) -> Callable[[Schedule], None]:
        return lambda schedule: kind(self._document, self._runner, self._window).open()

    def _run(self, command: Callable[[Schedule], None]) -> None:
        self._document.keep_live()
        try:
            if self._document.schedule:
                command(self._document.schedule)
        except InputError as error:
            self._document.said.emit(str(error))

    def _follow_plan(self) -> None:
        abandon(self._search)
        self._enable()

    def _enable(self) -> None:
        plan, selection, schedule = self._document.plan, set(self._document.selection), self._document.schedule
        frozen = selection.intersection(plan.sequence[: len(plan.frozen)])
        some = len(selection) > 1
        self.pin.setText(
            "Un&pin"
            if selection and selection <= plan.pins
            else f"&Pin to {'their positions' if some else 'its position'}"
        )
        self._moves[-1].setText(f"Move to {'their' if some else 'its'} &best place")
        needs: dict[QAction, object] = {
            **dict.fromkeys(self.job_actions, selection),
            self.freeze: selection - frozen,
            self.unfreeze: frozen,
            self.unpin_all: plan.pins,
            self.people_away: plan.crews,
            self.unfreeze_all: plan.frozen,
            self.clear_now: plan.now is not None and not (plan.progress or plan.history),
            self.running_again: schedule and running.machines_down(plan),
        }
        for action in (*self.job_actions, *self.plan_actions):
            action.setEnabled(bool(schedule and plan.jobs and needs.get(action, True)))

    def _selected(self) -> list[str]:
        selection = set(self._document.selection)
        return [name for name in self._document.plan.sequence if name in selection]

    def _shift(self, places: int, words: str, schedule: Schedule) -> None:
        jobs = self._selected()
        plan = calmly_moved(schedule, shift_jobs(schedule.plan, jobs, places), jobs)
        self._move(schedule, plan, jobs, words, f"{say_jobs(jobs)} can go no further.")

    def _find_best_place(self, schedule: Schedule) -> None:
        jobs = block_of(schedule.plan, self._document.selection)

        def go_to(slot: int) -> None:
            plan, its = moved(schedule, jobs, slot), "its" if len(jobs) == 1 else "their"
            self._move(schedule, plan, jobs, f"to {its} best place", f"There is no better place for {say_jobs(jobs)}.")

        abandon(self._search)
        self._document.said.emit(looking := f"Looking for the best place for {say_jobs(jobs)}…")
        self._search = self._runner.start(
            lambda task: best_slot(schedule, jobs, task.cancel, task.report),
            go_to,
            progress=lambda share: self._document.said.emit(f"{looking} {share:.0%}"),
        )

    def _move(self, before: Schedule, plan: Plan, jobs: list[str], words: str, unmoved: str) -> None:
        if plan is before.plan:
            self._document.said.emit(unmoved)
            return
        self._document.apply(plan, f"Move {say_jobs(jobs)} {words}")
        self._document.job_sought.emit(jobs[0])
        if after := self._document.schedule:
            self._document.said.emit(say_move(before, after, jobs[0]))

    def _remove(self, schedule: Schedule) -> None:
        jobs = self._selected()
        self._document.apply(remove_jobs(schedule.plan, jobs), f"Remove {say_jobs(jobs)}")
        effects = say_effects(schedule, after) if (after := self._document.schedule) else []
        self._document.said.emit(" ".join([f"Removed {say_jobs(jobs)}.", *effects]))

    def _toggle_pins(self, schedule: Schedule) -> None:
        jobs = self._selected()
        pinned = not schedule.plan.pins.issuperset(jobs)
        self._document.apply(with_pins(schedule.plan, jobs, pinned), f"{'Pin' if pinned else 'Unpin'} {say_jobs(jobs)}")

    def _unpin_all(self, schedule: Schedule) -> None:
        self._document.apply(with_pins(schedule.plan, schedule.plan.pins, False), "Unpin all")

    def _freeze(self, schedule: Schedule) -> None:
        last = self._selected()[-1]
        self._refreeze(running.freeze_through(schedule, last), f"Freeze up to {last}")

    def _unfreeze_selection(self, schedule: Schedule) -> None:
        first = self._selected()[0]
        self._refreeze(running.unfreeze(schedule, first), f"Unfreeze from {first}")

    def _unfreeze_all(self, schedule: Schedule) -> None:
        plan = running.unfreeze(schedule)
        self._refreeze(plan, "Unfreeze all", " Jobs that have entered the line by now stay so." if plan.frozen else "")

    def _clear_now(self, schedule: Schedule) -> None:
        self._refreeze(running.set_now(schedule, None), "Clear now")

    def _refreeze(self, plan: Plan, step: str, remark: str = "") -> None:
        self._document.apply(plan, step)
        self._document.said.emit(say_frozen(plan) + remark)
