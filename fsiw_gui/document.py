"""The current Plan, its schedule, the selection and the undo stack. Views talk to this, never to each other."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from PySide6.QtCore import QObject, Signal

from fsiw_engine import InputError, Machine, Plan, Schedule, evaluate
from fsiw_engine.model.families import with_colours_kept
from fsiw_engine.model.work import station_millionths
from fsiw_engine.planning.day.firm import with_firm_work_kept
from fsiw_engine.planning.day.times import with_dates_kept
from fsiw_engine.planning.edits.routes import side_effects
from fsiw_engine.planning.whatif.alternatives import with_looks_of
from fsiw_gui.undo import Step, UndoStack

NO_PLAN = Plan((), (Machine("M1"),))


def prepare(plan: Plan) -> None:
    """For the worker that has read a plan: its jobs remember their times as integers, which spares the window."""
    with suppress(InputError):  # the document reports it
        station_millionths(plan)


class Document(QObject):
    plan_changed = Signal()  # `plan` is another one; `schedule` and `problem` already follow it
    schedule_changed = Signal()  # `shown` is another one: after an edit, or while the optimiser runs
    opened = Signal()  # after the two above, when it is a different plan altogether
    selection_changed = Signal()
    trial_changed = Signal()
    live_wanted = Signal()  # for the optimiser: see `keep_live`
    job_sought = Signal(str)  # views bring this job into sight
    said = Signal(str)  # a line of plain text for the status bar

    def __init__(self, parent: QObject | None = None, *, engine_ready: bool = True) -> None:
        super().__init__(parent)
        self.undo_stack = UndoStack(self)
        self.undo_stack.reached.connect(self._take_step)
        self.plan = NO_PLAN
        self.saved_name = ""  # of its plan file, for printouts
        self.schedule: Schedule | None = None  # None until the engine is loaded, and while there is a problem
        self.problem = ""  # why the plan can't be timed
        self.live: Schedule | None = None  # the optimiser's best so far, not yet applied
        self.trial: Schedule | None = None  # what the drag or the dialog under way would give
        self.last_step = ""  # its name; an undo or a redo is a step too
        self.before_last_step: Schedule | None = None
        self.selection: tuple[str, ...] = ()
        self.engine_ready = engine_ready

    @property
    def shown(self) -> Schedule | None:
        return self.live or self.schedule

    def open(self, plan: Plan, *, saved: bool = True) -> None:
        """Begin afresh with another plan."""
        self.undo_stack.clear(saved=saved)
        self.last_step, self.before_last_step = "", None
        self.select(())
        self._become(plan)
        self.opened.emit()

    def apply(self, plan: Plan, step: str, said: str = "", *, keep_dates: bool = True) -> None:
        """Make `plan` the current one, as one undoable step with a name such as "Move A-104", and say what it did.

        Without `keep_dates` it is timed afresh even where the present times are less late.
        """
        said = " ".join(filter(None, [said, *side_effects(self.plan, plan)]))
        is_previewed = self.trial is not None and self.trial.plan is plan
        if self.schedule and not is_previewed:
            plan = with_firm_work_kept(self.schedule, plan)
            plan = with_dates_kept(self.schedule, plan) if keep_dates else plan
        if self.schedule:
            plan = with_colours_kept(self.plan, plan)
        if plan != self.plan:
            self.undo_stack.push(Step(step, self.plan, plan))
        if said:
            self.said.emit(said)

    def select(self, jobs: Iterable[str]) -> None:
        selection = tuple(jobs)
        if set(selection) != set(self.selection):
            self.selection = selection
            self.selection_changed.emit()

    def seek(self, jobs: Sequence[str]) -> None:
        """Select these jobs, and bring the first into sight."""
        self.select(jobs)
        if jobs:
            self.job_sought.emit(jobs[0])

    def show_live(self, schedule: Schedule | None) -> None:
        if schedule and (plan := with_looks_of(schedule.plan, self.plan)) is not schedule.plan:
            schedule = evaluate(plan)  # they were changed while the search ran
        self.live = schedule
        self.schedule_changed.emit()

    def keep_live(self) -> None:
        """End any run at once and apply its best so far, so that a command works on what is on the screen."""
        self.live_wanted.emit()

    def show_trial(self, schedule: Schedule | None) -> None:
        self.trial = schedule
        self.trial_changed.emit()

    def set_engine_ready(self) -> None:
        self.engine_ready = True
        self._become(self.plan)

    def _take_step(self, plan: Plan, name: str) -> None:
        self.last_step, self.before_last_step = name, self.schedule
        self._become(plan)

    def _become(self, plan: Plan) -> None:
        self.plan, self.problem = plan, ""
        self.schedule = self.trial if self.trial and self.trial.plan is plan else None  # a drop is timed already
        self.live = self.trial = None
        if self.engine_ready and not self.schedule:
            try:
                self.schedule = evaluate(plan)
            except InputError as error:
                self.problem = str(error)
        selected = self.selection
        self.selection = tuple(name for name in selected if name in plan.job_index)
        self.plan_changed.emit()
        self.schedule_changed.emit()
        if self.selection != selected:
            self.selection_changed.emit()
