"""What edits, what-if questions and the solver ask of a plan, whatever kind of line it has."""

from collections.abc import Collection
from threading import Event
from typing import Protocol

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.plan import Plan
from fsiw_engine.timing.moves import MoveRanker
from fsiw_engine.timing.timetable import Rank, Timetable


class Line(Protocol):
    """One plan in integers. Jobs are rows of `plan.jobs`. `timing.schedule.line_of` chooses the kind."""

    @property
    def plan(self) -> Plan: ...

    @property
    def timetable(self) -> Timetable:
        """The plan's own decision, timed."""

    def rank(self, order: Ints, lifted: Ints) -> Rank:
        """The plan's rank once the `lifted` jobs have been moved, so that `order` is its sequence, with no repair.

        Frozen jobs keep their times, and the rest is timed afresh behind them.
        """

    def moving(self, order: Ints, lifted: Ints) -> Plan:
        """The plan after that move. Where jobs overtake, the steps that it disturbs make way."""

    def repaired(self, before: Plan, rows: Ints) -> Plan:
        """Likewise, for this plan as made from another by a move of the steps in these rows of `plan.steps`."""

    def move_ranker(self) -> MoveRanker:
        """For the ranks of many plans of `moving`."""

    def lifting(self, jobs: Collection[str]) -> Plan:
        """The plan with its decision spelled out for all but these jobs, so that the others keep theirs."""

    def tucking_in(self, jobs: Ints, cancel: Event) -> Plan:
        """The plan with each step of these jobs as far forward as the others can bear. Only overtaking allows any."""

    def with_times_fixed(self, plan: Plan, frozen: int) -> Plan:
        """`plan` with its first `frozen` jobs frozen, and every job at the times that it has here.

        `plan` may have another "now" than this line's own, and lack some of its jobs.
        """

    def hopeless_jobs(self) -> list[int]:
        """The jobs that miss their due dates whatever is decided."""
