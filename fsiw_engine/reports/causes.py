"""Why a job waits or a machine stands idle, in the planner's words. Positions and machines count from 0."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import numpy as np

from fsiw_engine.model.wording import say_count, say_duration, say_moment
from fsiw_engine.timing.schedule import Schedule

Ticks = int | np.integer


@dataclass(frozen=True)
class Teller:
    """Puts the parts of one schedule into words."""

    schedule: Schedule

    def job(self, position: int) -> str:
        return self.schedule.sequence[position]

    def machine(self, machine: int) -> str:
        return self.schedule.plan.machine_names[machine]

    def length(self, ticks: Ticks) -> str:
        return say_duration(self.schedule.scale.units(ticks), self.schedule.plan.unit)

    def moment(self, ticks: Ticks, *, end: bool = False) -> str:
        return say_moment(self.schedule.scale.moment(ticks, end=end), self.schedule.plan)

    def span(self, start: Ticks, end: Ticks) -> str:
        return f"{self.moment(start)} to {self.moment(end, end=True)} ({self.length(end - start)})"

    def lateness(self, position: int) -> str:
        """On the clock where there is one, since the customer waits through nights and weekends too."""
        grid, plan = self.schedule.grid, self.schedule.plan
        if not grid.lateness[position]:
            return "on time"
        due, finish = (
            plan.jobs[grid.source.order[position]].due,
            self.schedule.scale.moment(grid.finish[position], end=True),
        )
        if not (isinstance(due, date) and isinstance(finish, datetime)):
            return f"{self.length(grid.lateness[position])} late"
        late = finish - (due if isinstance(due, datetime) else datetime.combine(due, time()) + timedelta(1))
        days = [say_count(late.days, "day")] if late.days else []
        rest = [say_duration(Decimal(late.seconds), "seconds")] if late.seconds or not days else []
        return " ".join([*days, *rest, "late"])

    def families(self, position: int, machine: int) -> str:
        """Between which families the machine changes over for this job."""
        plan, order = self.schedule.plan, self.schedule.grid.source.order
        earlier = (plan.jobs[order[at]].family for at in self._worked_on(machine, before=position)[::-1])
        before = next(filter(None, earlier), plan.machines[machine].set_up_for)
        return f"from {before} to {plan.jobs[order[position]].family}"

    def cause_of_wait(self, position: int, machine: int) -> str:
        """What keeps the job from starting on the machine when it arrives there."""
        grid, name = self.schedule.grid, self.machine(machine)
        arrival, start = grid.end[position, machine - 1], grid.start[position, machine]
        ahead = [at for at in self._worked_on(machine, before=position) if grid.end[at, machine] > arrival]
        ready, causes = grid.source.instance.ready[machine], []
        if ready > arrival:
            causes.append(f"{name} is busy with earlier work until {self.moment(ready, end=True)}.")
        if ahead:
            more = f", the last of {say_count(len(ahead), 'job')} ahead of it" if len(ahead) > 1 else ""
            until = self.moment(grid.end[ahead[-1], machine], end=True)
            causes.append(f"{name} is busy until {until} with {self.job(ahead[-1])}{more}.")
        causes += self._breakdowns(machine, arrival, start)
        if grid.changeover[position, machine]:
            causes.append(f"{name} has to change over {self.families(position, machine)}.")
        return " ".join(causes) or self._fixed(position)

    def cause_of_idle(self, position: int, machine: int) -> str:
        """Why the machine has nothing to do before this job, and before its changeover if there is one."""
        grid, job = self.schedule.grid, self.job(position)
        start, arrival = grid.start[position, machine], grid.end[position, machine - 1] if machine else -1
        if start > arrival and machine:
            return self._cause_of_late_start(position, machine)
        # Follow the job back through the steps that it skips, to where it was last held up.
        for earlier in range(machine - 1, -1, -1):
            if grid.duration[position, earlier]:
                until = self.moment(grid.end[position, earlier], end=True)
                return f"Its next job, {job}, is on {self.machine(earlier)} until {until}."
            ahead = self._worked_on(earlier, before=position)
            if ahead and grid.end[ahead[-1], earlier] == start:
                return (
                    f"Its next job, {job}, skips {self.machine(earlier)} but stays behind {self.job(ahead[-1])} there."
                )
            if grid.source.instance.ready[earlier] == start:
                return f"Its next job, {job}, can't pass {self.machine(earlier)}, which is busy with earlier work."
        return self._cause_of_late_entry(position, machine)

    def _cause_of_late_start(self, position: int, machine: int) -> str:
        """The job is there and the machine was idle, and yet they don't start."""
        grid = self.schedule.grid
        begin = grid.start[position, machine] - grid.changeover[position, machine]
        if position and not grid.duration[position - 1, machine] and grid.end[position - 1, machine] == begin:
            return f"It can't turn to {self.job(position)} before {self.job(position - 1)}, which skips it, has passed."
        return " ".join(self._breakdowns(machine, begin - 1, begin)) or self._fixed(position)

    def _cause_of_late_entry(self, position: int, machine: int) -> str:
        grid, job = self.schedule.grid, self.job(position)
        source, entry = grid.source, grid.start[position, machine]
        begin = entry - grid.changeover[position, machine]
        if entry == source.instance.release[source.order[position]]:
            return f"Its next job, {job}, is not released until {self.moment(entry)}."
        if down := [cause for k in range(machine + 1) for cause in self._breakdowns(k, begin - 1, begin)]:
            return " ".join(down)
        if position and not grid.duration[position - 1, machine] and grid.end[position - 1, machine] == begin:
            return self._cause_of_late_start(position, machine)
        if position < len(source.earliest) or begin == source.now:
            return self._fixed(position)
        free = grid.end[position - 1] if position else source.instance.ready
        just_in_time = (grid.start[position] - grid.changeover[position] == free) & (grid.duration[position] > 0)
        for busy in np.flatnonzero(just_in_time)[:1].tolist():
            ahead = self._worked_on(busy, before=position)
            work = self.job(ahead[-1]) if ahead else "earlier work"
            return f"{job} is held back, or it would only wait for {self.machine(busy)}, which is busy with {work}."
        return f"{job} is held back, so that it and the jobs behind it wait less further down the line."

    def _fixed(self, position: int) -> str:
        if position < len(self.schedule.grid.source.earliest):
            state = "is frozen and keeps" if position < len(self.schedule.plan.frozen) else "keeps"
            return f"{self.job(position)} {state} its planned times."
        return f"Nothing more is planned before now, {self.moment(self.schedule.grid.source.now)}."

    def _breakdowns(self, machine: int, since: Ticks, until: Ticks) -> list[str]:
        return [
            f"{self.machine(machine)} is down until {self.moment(end, end=True)}."
            for k, start, end in self.schedule.grid.source.down.tolist()
            if k == machine and end > since and start < until
        ]

    def _worked_on(self, machine: int, *, before: int) -> list[int]:
        return list(np.flatnonzero(self.schedule.grid.duration[:before, machine]).tolist())
