"""Rolling a plan forward: finished jobs are dropped, and the rest keep their times."""

from collections.abc import Collection
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.model.plan import Plan
from fsiw_engine.model.stations import Machine
from fsiw_engine.model.values import Moment
from fsiw_engine.planning.edits.clock import Meaning, with_moments
from fsiw_engine.planning.edits.running import check_now, entered_by, tick_at
from fsiw_engine.planning.edits.sequence import check_jobs
from fsiw_engine.timing.scale import exact_scale
from fsiw_engine.timing.schedule import Schedule


def finished_by(schedule: Schedule, moment: Moment) -> tuple[str, ...]:
    """The jobs whose last step ends by `moment`."""
    finished = schedule.grid.finish <= tick_at(schedule, moment, up=False)
    return tuple(schedule.sequence[at] for at in np.flatnonzero(finished[: entered_by(schedule, moment)]))


def jobs_to_drop(schedule: Schedule, moment: Moment) -> tuple[str, ...]:
    """The finished jobs, but for any that changed a machine over behind a job that is still on the line.

    Without such a job, the plan would take the machine to be set up for the wrong family.
    """
    plan, line, finished = schedule.plan, schedule.grid.source.instance, set(finished_by(schedule, moment))
    changes_over = np.array([bool(machine.changeover) for machine in plan.machines])
    left_set_up = np.zeros(line.machines, np.int64)  # by the jobs that stay
    dropped = []
    for name in plan.sequence[: entered_by(schedule, moment)]:
        family = line.family[plan.job_index[name]]
        sets_up = changes_over & (line.times[plan.job_index[name]] > 0) & bool(family)
        if name in finished and np.isin(left_set_up[sets_up], (0, family)).all():
            dropped.append(name)
        else:
            left_set_up[sets_up] = family
    return tuple(dropped)


def roll_forward(schedule: Schedule, moment: Moment, finished: Collection[str]) -> Plan:
    """Make `moment` now and drop the finished jobs. A calendar then starts with the first work that is left."""
    plan, grid, gone = schedule.plan, schedule.grid, set(finished)
    check_now(plan, moment)
    check_jobs(plan, gone)
    stays = np.array([name not in gone for name in plan.sequence], np.bool_)
    now = tick_at(schedule, moment, up=False)
    first_work = int((grid.start - grid.changeover)[stays].min(initial=now))

    busy, leading = grid.source.instance.ready, int(np.append(stays, True).argmax())
    if leading:
        busy = np.maximum(busy, np.minimum(grid.end[leading - 1], now))
    rolled = replace(
        plan,
        jobs=tuple(job for job in plan.jobs if job.name not in gone),
        machines=tuple(_machine_after(schedule, k, stays, int(busy[k]), first_work) for k in range(len(plan.machines))),
        sequence=tuple(name for name in plan.sequence if name not in gone),
        pins=plan.pins - gone,
        frozen=tuple(entry for entry in plan.frozen if entry.job not in gone),
        kept=tuple(entry for entry in plan.kept if entry.job not in gone),
        now=moment,
    )
    frozen = int(stays[: max(len(plan.frozen), entered_by(schedule, moment))].sum())
    return _starting_at(schedule.line.with_times_fixed(rolled, frozen), schedule.scale.moment(first_work))


def _machine_after(schedule: Schedule, k: int, stays: NDArray[np.bool_], busy: int, first_work: int) -> Machine:
    """Machine `k` as the dropped jobs have left it, without the downtimes that no longer touch any work."""
    plan = schedule.plan
    machine = plan.machines[k]
    for position in np.flatnonzero(schedule.grid.duration[:, k]).tolist():
        if family := plan.jobs[plan.job_index[plan.sequence[position]]].family:
            if stays[position]:
                break
            machine = replace(machine, set_up_for=family)
    if busy > schedule.grid.source.instance.ready[k]:
        machine = replace(machine, busy_until=schedule.scale.moment(busy, end=True))
    return replace(machine, down=tuple(d for d in machine.down if tick_at(schedule, d.end, up=True) >= first_work))


def _starting_at(plan: Plan, start: Moment) -> Plan:
    """Move the calendar's start up to the full hour before `start`. Times counted from it become clock times."""
    if plan.calendar is None or not isinstance(start, datetime):
        return plan
    start = min(start, plan.now) if isinstance(plan.now, datetime) else start
    start = start.replace(minute=0, second=0, microsecond=0)
    if start <= plan.calendar.start:
        return plan
    scale = exact_scale(plan)

    def on_the_clock(at: Moment, meaning: Meaning) -> Moment:
        return scale.moment(scale.ticks(at), end=meaning != "start") if isinstance(at, Decimal) else at

    return replace(with_moments(plan, on_the_clock), calendar=replace(plan.calendar, start=start))
