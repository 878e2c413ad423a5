"""What lists and exports say about a step's load, crews, pallets, pauses and parts."""

from decimal import Decimal
from functools import cached_property
from itertools import pairwise

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.crews import Need
from fsiw_engine.model.language import tr, tr_plural, translatable
from fsiw_engine.model.wording import say_number
from fsiw_engine.reports.phrases import Phrases, say_from_to, say_some
from fsiw_engine.timing.timetable import NOBODY, State

_DURING = {"changeover": translatable("{crew} for the changeover"), "setup": translatable("{crew} for the setup")}
_MOST_PARTS, _MOST_PAUSES = 12, 4


class StepTies(Phrases):
    """Each text is empty for a step that has no such tie."""

    @cached_property
    def load_number(self) -> Ints:
        """[step]: each machine counts the loads that it has yet to finish, from 1. Elsewhere 0."""
        table, numbers = self._table, np.zeros(len(self._table.row), np.int64)
        for machine, resource in enumerate(self._plan.resources):
            if resource.capacity is not None:
                steps = table.queue(machine)
                steps = steps[table.state[steps] != State.FINISHED]
                numbers[steps] = np.cumsum(np.diff(table.lead[steps], prepend=NOBODY) != 0)
        return numbers

    def size(self, step: int) -> Decimal | None:
        """The room that it takes in its load."""
        return self._plan.steps.size.get(int(self._table.row[step]), Decimal(1)) if self.load_number[step] else None

    def load(self, step: int) -> str:
        """Such as "Load 3: 2 jobs together, filling 8 of 10"."""
        if (capacity := self._plan.resources[self._table.machine[step]].capacity) is None:
            return ""
        members = self._table.load_of(step).tolist()
        filled = sum(filter(None, map(self.size, members)), Decimal())
        return tr_plural(
            "Load {number}: {count} job, filling {filled} of {capacity}",
            "Load {number}: {count} jobs together, filling {filled} of {capacity}",
            len(members),
            number=self.load_number[step],
            filled=say_number(filled),
            capacity=say_number(capacity),
        )

    def crews(self, step: int) -> str:
        """Such as "Welders (2), Setters for the setup". Those for a changeover only count if it has one."""
        changes_over = self._table.changeover[self._table.lead[step]] > 0
        needs = self._plan.steps.needs.get(int(self._table.row[step]), ())
        return ", ".join(_say_need(need) for need in needs if changes_over or need.during != "changeover")

    def transfer(self, step: int) -> Decimal | None:
        """The pieces that it passes on at a time."""
        return self._plan.steps.transfer.get(int(self._table.row[step]))

    def arriving(self, step: int) -> str:
        """Such as "20 at a time from Saw"."""
        before = self._table.before[step]
        if before == NOBODY or not (pieces := self.transfer(before)):
            return ""
        return f"{say_number(pieces, 6)} at a time from {self.machine_at(before)}"

    def pauses(self, step: int) -> str:
        """Those in which the machine is open, and stands for want of people."""
        if int(self._table.row[step]) not in self._plan.steps.needs:
            return ""
        worked = self._table.hours[self._table.machine[step]].worked
        gaps = [(since, until) for (_, since), (until, _) in pairwise(self._table.spans(step))]
        gaps = [(since, until) for since, until in gaps if worked(since) < worked(until)]
        return say_some(
            (say_from_to(self.moment(since, end=True), self.moment(until)) for since, until in gaps), _MOST_PAUSES
        )

    def remarks(self, step: int) -> str:
        """All but its load in one line, for the operator."""
        table, said = self._table, []
        if pauses := self.pauses(step):
            said.append(tr("pauses {times}", times=pauses))
        if crews := self.crews(step):
            said.append(tr("needs {crews}", crews=crews))
        if (before := table.before[step]) != NOBODY and (pieces := self.transfer(before)):
            size, machine = say_number(pieces, 6), self.machine_at(before)
            said.append(tr("comes {pieces} at a time from {machine}", pieces=size, machine=machine))
        if table.after[step] != NOBODY and (pieces := self.transfer(step)):
            said.append(tr("pass on {pieces} at a time", pieces=say_number(pieces, 6)))
        if parts := self._plan.steps.parts.get(int(table.row[step])):
            said.append(tr("takes {parts}", parts=say_some(parts, _MOST_PARTS)))
        if table.after[step] == NOBODY and (assemblies := self._plan.assemblies.get(self.job_of(step))):
            said.append(tr("goes into {orders}", orders=say_some(assemblies, _MOST_PARTS)))
        return " · ".join(said)


def _say_need(need: Need) -> str:
    crew = need.crew if need.count == 1 else f"{need.crew} ({say_number(need.count)})"
    return tr(_DURING[need.during], crew=crew) if need.during in _DURING else crew
