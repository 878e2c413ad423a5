"""What the crews do in a timetable."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fsiw_engine.kernels.arrays import NEVER
from fsiw_engine.model.crews import PHASES
from fsiw_engine.model.decision import Stint
from fsiw_engine.timing.hours import Hours
from fsiw_engine.timing.staffing import Levels, demands_of
from fsiw_engine.timing.tied_steps import CHANGING, UNATTENDED, CrewWork
from fsiw_engine.timing.timetable import NOBODY, Timetable


@lru_cache(maxsize=4)
def crew_work(table: Timetable) -> tuple[CrewWork, ...]:
    """[crew]: from now on."""
    plan, stints, leads, rows = table.plan, table.stints, table.lead.tolist(), table.row.tolist()
    demands = {needs: demands_of(plan, needs) for needs in set(plan.steps.needs.values())}
    found: list[dict[int, int]] = [{} for _ in plan.crews]  # by stint, the people
    for at, (step, phase) in enumerate(zip(stints.step.tolist(), stints.phase.tolist(), strict=True)):
        if rows[step] in plan.steps.needs and (leads[step] == step or not table.planned[step]):
            for own in demands[plan.steps.needs[rows[step]]]:
                if phase <= own.during:
                    found[own.crew][at] = own.people
    work = []
    for people in found:
        chosen = np.array(sorted(people, key=stints.start.item), np.int64)
        counts = np.array([people[at] for at in chosen.tolist()], np.int64)
        work.append(CrewWork._make([*(column[chosen] for column in stints), counts]))
    return tuple(work)


def people_at_work(table: Timetable, crew: int) -> Levels:
    """In parts of a `PERSON`, as are the sizes in `table.ties.staffing`."""
    work = crew_work(table)[crew]
    return Levels.of(work.start, work.end, work.people)


class Shortage(NamedTuple):
    """A crew has too few to spare for a step, while the step's machine is open."""

    crew: int  # NOBODY if none has
    last: int  # the last tick at which that is so
    is_for_changeover: bool = False


def lacking_crew(table: Timetable, step: int, time: int) -> Shortage:
    """The last shortage before `time`, among the crews for what the step does from then on."""
    stints, hours, found = table.stints, table.hours[table.machine[step]], Shortage(NOBODY, -NEVER)
    own = np.arange(*stints.step.searchsorted([step, step + 1]))
    phase = min(stints.phase[own[stints.end[own] > time]].tolist(), default=CHANGING)
    for need in demands_of(table.plan, table.plan.steps.needs.get(int(table.row[step]), ())):
        short = short_of(table, need.crew, need.people, hours)
        if need.during >= phase and (count := int(short.opens.searchsorted(time))):
            last = min(int(short.closes[count - 1]), time) - 1
            if last > found.last:
                found = Shortage(need.crew, last, phase == CHANGING)
    return found


def awaited_crew(table: Timetable, step: int) -> Shortage:
    """What the start of a step has waited for. It may be its changeover that had to wait."""
    found = lacking_crew(table, step, int(table.start[step]))
    for since, until in reversed(table.spans(step, changeover=True)):
        if found.last < until:
            found = lacking_crew(table, step, since)
    return found


def short_of(table: Timetable, crew: int, people: int, hours: Hours) -> Hours:
    """Those of the `hours` in which the crew has not so many to spare."""
    known = _shortages(table)
    if (crew, people, hours) not in known:
        at_work = people_at_work(table, crew)
        spare = table.ties.staffing[crew].plus(Levels(at_work.times, -at_work.values))
        known[crew, people, hours] = hours.without(spare.at_least(people))
    return known[crew, people, hours]


@lru_cache(maxsize=4)
def _shortages(table: Timetable) -> dict[tuple[int, int, Hours], Hours]:
    """Cached by the timetable, so that only the last few stay in memory."""
    return {}


def stints_to_keep(table: Timetable, job: int) -> tuple[Stint, ...]:
    """Those of its planned steps that need crews, for its `Entry`."""
    plan, stints, moment, kept = table.plan, table.stints, table.scale.moment, []
    steps = table.steps_of(job)
    for at in range(*stints.step.searchsorted([steps.start, steps.stop])):
        step, start, end, phase = (int(column[at]) for column in stints)
        if table.planned[step] and int(table.row[step]) in plan.steps.needs and phase != UNATTENDED:
            _, station, visit = table.name_of(step)
            kept.append(Stint(station, moment(start), moment(end, end=True), PHASES[phase], visit))
    return tuple(kept)
