"""Who goes where, and when: the lines of a crew's list."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.amounts import plain
from fsiw_engine.model.language import tr, translatable
from fsiw_engine.model.plan import Plan
from fsiw_engine.timing.crew_work import crew_work
from fsiw_engine.timing.staffing import PERSON
from fsiw_engine.timing.tied_steps import CHANGING, RUNNING, SETTING_UP
from fsiw_engine.timing.timetable import Timetable

_TASKS = {CHANGING: translatable("Change over"), SETTING_UP: translatable("Set up"), RUNNING: translatable("Work")}


class Duties(NamedTuple):
    """[line], by their starts. Each is a stretch at one machine, which only that machine's closed time breaks."""

    step: Ints
    start: Ints
    end: Ints
    phase: Ints  # its last
    people: Ints  # in parts of a `PERSON`

    @property
    def tasks(self) -> list[str]:
        return [tr(_TASKS[phase]) for phase in self.phase.tolist()]

    @property
    def counts(self) -> list[Decimal]:
        return [plain(Decimal(people) / PERSON) for people in self.people.tolist()]


def duties_of(table: Timetable, crew: int) -> Duties:
    """From now on. A changeover is a line of its own, and a setup is part of the work if it takes as many."""
    lines: list[Duties] = []
    latest: dict[int, int] = {}  # by step, its last line
    for step, start, end, phase, people in zip(*crew_work(table)[crew], strict=True):
        if step in latest:
            last = lines[latest[step]]
            paused, resumed = table.hours[table.machine[step]].worked([last.end, start])
            if paused == resumed and last.people == people and (last.phase == CHANGING) == (phase == CHANGING):
                lines[latest[step]] = last._replace(end=end, phase=phase)
                continue
        latest[step] = len(lines)
        lines.append(Duties(step, start, end, phase, people))
    return Duties._make(np.array(lines, np.int64).reshape(-1, len(Duties._fields)).T)


def machines_served(plan: Plan, crew: str) -> list[int]:
    """Those of the stations at which any step needs the crew."""
    rows = [row for row, needs in plan.steps.needs.items() if any(need.crew == crew for need in needs)]
    return [
        machine for station in np.unique(plan.steps.station[rows]).tolist() for machine in plan.resources_at[station]
    ]
