"""Why a step waits for a crew, a part, its pieces, its load or a tank, in the planner's words."""

from decimal import Decimal
from functools import cached_property
from typing import Literal

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.model.language import tr, translatable
from fsiw_engine.model.wording import say_number
from fsiw_engine.reports.delays import last_parts
from fsiw_engine.reports.phrases import Phrases, say_some
from fsiw_engine.timing.crew_work import Shortage, awaited_crew, crew_work, lacking_crew
from fsiw_engine.timing.staffing import PERSON
from fsiw_engine.timing.timetable import NOBODY

_Whereabouts = Literal["resting", "outside", "machine"]
_FOR_A_PART: dict[_Whereabouts, str] = {
    "resting": translatable("{job} waits for its part {other}, which rests after {machine} until {time}."),
    "outside": translatable("{job} waits for its part {other}, which is at {machine} until {time}."),
    "machine": translatable("{job} waits for its part {other}, which is on {machine} until {time}."),
}
_FOR_ITS_LOAD: dict[_Whereabouts, str] = {
    "resting": translatable("{job} waits for the rest of its load: {other}, which rests after {machine} until {time}."),
    "outside": translatable("{job} waits for the rest of its load: {other}, which is at {machine} until {time}."),
    "machine": translatable("{job} waits for the rest of its load: {other}, which is on {machine} until {time}."),
}


class TiedCauses(Phrases):
    """The sentences of the `Explainer` that only a plan with such ties needs."""

    def crew(self, step: int) -> str:
        """For a step that starts no sooner for want of people or tools."""
        short, job = awaited_crew(self._table, step), self.job_of(step)
        if short.crew == NOBODY:
            return tr("{job} keeps its planned times.", job=job)
        if short.is_for_changeover:
            return tr("The changeover for {job} waits for {crew} until {time} ({why}).", **self._shortage(step, short))
        return tr("{job} waits for {crew} until {time} ({why}).", **self._shortage(step, short))

    def pause(self, step: int, until: int) -> str:
        """For a step that stands in open time."""
        short = lacking_crew(self._table, step, until)
        if short.crew == NOBODY:
            return f"{self.job_of(step)} pauses until {self.moment(until)}."
        return "{job} pauses, and waits for {crew} until {time} ({why}).".format_map(self._shortage(step, short))

    def early_changeover(self, step: int) -> str:
        crews = say_some(need.crew for need in self._plan.steps.needs.get(int(self._table.row[step]), ()))
        return f"{self.machine_at(step)} is changed over early, while it can have {crews}."

    def parts_are_there(self, step: int) -> int:
        """The tick; long ago for a step that waits for none."""
        part = self._last_parts[step]
        return -NEVER if part == NOBODY else int(self._table.rested[part])

    def parts(self, step: int) -> str:
        return self._waits_for(step, self._last_parts[step], _FOR_A_PART)

    def lots(self, step: int) -> str:
        before = self._table.before[step]
        size = say_number(self._plan.steps.transfer[int(self._table.row[before])], 6)
        return tr(
            "{job} comes from {before} in lots of {size}. Any sooner, {machine} would have to wait for pieces.",
            job=self.job_of(step),
            before=self.machine_at(before),
            size=size,
            machine=self.machine_at(step),
        )

    def load(self, step: int) -> str:
        """Names the job that the load has waited for."""
        table = self._table

        def is_ready(member: int) -> int:
            comes = table.release[table.job[member]] if table.before[member] == NOBODY else table.waits_from[member]
            return max(int(comes), self.parts_are_there(member))

        last = max((member for member in table.load_of(step).tolist() if member != step), key=is_ready, default=step)
        if table.before[last] != NOBODY and table.waits_from[last] == is_ready(last):
            return self._waits_for(step, table.before[last], _FOR_ITS_LOAD)
        return tr(
            "{job} waits for the rest of its load: {other}, which starts no sooner than {time}.",
            job=self.job_of(step),
            other=self.job_of(last),
            time=self.moment(table.start[step]),
        )

    def full_tank(self, step: int) -> str:
        until, onward = self.moment(self._table.leave[step], end=True), self.machine_at(self._table.after[step])
        return tr(
            "{tank} is not yet empty: {job} stays in it until {time}, when {machine} has done.",
            tank=self.machine_at(step),
            job=self.job_of(step),
            time=until,
            machine=onward,
        )

    @cached_property
    def _last_parts(self) -> Ints:
        return last_parts(self._table)

    def _waits_for(self, step: int, other: int, messages: dict[_Whereabouts, str]) -> str:
        """With what the other job does until it is free of its step."""
        table = self._table
        message = messages["outside" if table.is_outside[other] else "machine"]
        if table.rested[other] > table.end[other]:
            message = messages["resting"]
        until = self.moment(table.rested[other], end=True)
        return tr(message, job=self.job_of(step), other=self.job_of(other), machine=self.machine_at(other), time=until)

    def _shortage(self, step: int, short: Shortage) -> dict[str, str]:
        """Which crew, until when, and what it does meanwhile."""
        table, crew, before = self._table, short.crew, short.last
        work, hours = crew_work(table)[crew], table.hours[table.machine[step]]
        until = int(hours.reached(hours.worked(before + 1)))
        others = work.step[(work.start <= before) & (work.end > before) & (work.step != table.lead[step])].tolist()
        size = Decimal(int(table.ties.staffing[crew].at(before))) / PERSON
        why = tr("only {number} there", number=say_number(size)) if size else tr("none there")
        if others:
            busy = (tr("{job} on {machine}", job=self.job_of(at), machine=self.machine_at(at)) for at in others)
            why = tr("busy with {jobs}", jobs=say_some(busy))
        return {"job": self.job_of(step), "crew": self._plan.crews[crew].name, "time": self.moment(until), "why": why}
