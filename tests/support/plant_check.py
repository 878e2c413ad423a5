"""Checks that a plant can run a schedule, and works out its figures, without the engine's timing."""

from collections import Counter
from datetime import datetime
from fractions import Fraction
from itertools import pairwise
from types import SimpleNamespace

import pytest

from tests.support.plant_model import Plant, joined, less, within

FIGURES = ("idle", "changeovers", "slowdown", "waiting", "lateness", "weighted_lateness", "cost", "makespan")
_ROUNDING = Fraction(1, 10**6)  # minutes; clock times are given in microseconds


def check(schedule):
    """Fails unless the schedule can be run and its figures are true. Returns the limits that it breaks.

    Those are ("longest wait" or "buffer", station), and must be the ones that the timetable names.
    """
    plan = schedule.plan
    days = (schedule.finish - plan.calendar.start).days + 30 if plan.calendar else 0
    plant, total = Plant(plan, days - days % 30 + 30), Counter()
    steps = [_read(plant, step) for step in schedule.steps()]
    for machine in plant.machines.values():
        _check_machine(plant, machine, steps, total)
    broken = set()
    for job in plan.jobs:
        broken |= _check_job(plant, job, [step for step in steps if step.job is job], total)
    for k, station in enumerate(plan.machines):
        stays = [step.queued for step in steps if step.k == k and step.queued]
        most = max((sum(a <= t < b for a, b in stays) for t, _ in stays), default=0)
        if station.buffer is not None and most > station.buffer:
            broken.add(("buffer", station.name))
    assert broken == {(limit.kind, plan.machine_names[limit.station]) for limit in schedule.timetable.broken}
    total["cost"] += (
        Fraction(plan.waiting_cost) * total["waiting"] + Fraction(plan.changeover_cost) * total["changeovers"]
    )
    total["makespan"] = within(plant.open, 0, max((step.end for step in steps), default=0))
    # Figures leave out what is confirmed. And on the paper's line they count the stations that a job only passes.
    passes = not plan.overtaking and len(steps) < len(plan.jobs) * len(plan.machines)
    if not (plan.progress or passes or any(machine.down for machine in plan.resources)):
        found = {name: float(plant.length(getattr(schedule, name))) for name in FIGURES}
        assert found == pytest.approx({name: float(total[name]) for name in FIGURES}, rel=1e-12, abs=1e-4)
    return broken


def _read(plant, step):
    def minutes(moment):
        return plant.at(moment) if isinstance(moment, datetime) else plant.length(moment)

    machine = plant.machines[step.machine]
    assert machine.station.name == step.station
    running = any((done.job, done.station) == (step.job, step.station) for done in plant.plan.progress)
    times = {name: minutes(getattr(step, name)) for name in ("start", "end", "leave")}
    return SimpleNamespace(
        job=plant.jobs[step.job], machine=machine, k=machine.k, running=running, queued=None, **times
    )


def _confirmed_on(plant, machine):
    first = plant.sisters(machine.k)[0].name
    steps = [
        s for s in plant.plan.progress if s.station == machine.station.name and (s.machine or first) == machine.name
    ]
    return sorted(steps, key=lambda step: plant.at(step.start))


def _check_machine(plant, machine, steps, total):
    plan, mode = plant.plan, machine.station.at_closing
    own = sorted((step for step in steps if step.machine is machine), key=lambda step: (not step.running, step.start))
    if not plan.overtaking:
        places = [plan.sequence.index(step.job.name) for step in own if not step.running]
        assert places == sorted(places), f"a job overtakes another on {machine.name}"
    fixed = {entry.job for entry in plan.frozen + plan.kept}
    free, state, changeovers, slowdown, busy = machine.ready, machine.set_up_for, 0, 0, 0
    for done in _confirmed_on(plant, machine):
        until = plan.resources[plan.resource_index[machine.name]].busy_until
        if until is None or done.end is None or plant.at(done.end) > plant.at(until):  # else its own state is newer
            state = plant.family(plant.jobs[done.job], machine) or state
    for step in own:
        where = f"{step.job.name} on {machine.name}"
        step.working = [(step.start, step.end)]
        if step.running:
            assert step.end > plant.now, f"{where}: it runs, but ends in the past"
            free = max(free, step.leave)
            continue
        duration, family = plant.duration(step.job, machine), plant.family(step.job, machine)
        changeover = plant.changeover(machine, state, family)
        free = free if step.job.name in fixed else max(free, machine.resumes)
        assert duration, f"{where}: it can't run there"
        assert free <= step.start < step.end <= step.leave, f"{where}: the machine is not free"
        assert within(machine.open, free, step.start) >= changeover - _ROUNDING, f"{where}: no time to change over"
        assert any(a <= step.start < b for a, b in machine.open), f"{where}: it starts in closed time"
        room = machine.unstopped if mode == "run-on" else machine.open
        step.working = [(max(a, step.start), min(b, step.end)) for a, b in room if a < step.end and b > step.start]
        assert abs(within(room, step.start, step.end) - duration) < _ROUNDING, f"{where}: it does not take {duration}"
        assert step.working[-1][1] == step.end, f"{where}: it ends in closed time"
        assert mode == "pause" or len(step.working) == 1, f"{where}: it is interrupted"
        changeovers, busy = changeovers + changeover, busy + within(machine.open, step.start, step.end)
        slowdown += duration - plant.shortest(step.job, step.k)
        free, state = step.leave, family or state
    station_end = max((step.end for step in steps if step.k == machine.k), default=0)
    idle = within(machine.open, machine.ready, station_end) - busy - changeovers
    total.update(idle=idle, changeovers=changeovers, slowdown=slowdown)
    total["cost"] += machine.idle_cost * (idle + changeovers + slowdown)


def _check_job(plant, job, steps, total):
    stations, broken = plant.plan.machines, set()
    confirmed = {
        plant.plan.machine_names.index(done.station): done for done in plant.plan.progress if done.job == job.name
    }
    reached = max(confirmed, default=-1)
    wanted = [k for k in range(reached + 1, len(stations)) if plant.shortest(job, k)]
    assert [step.k for step in steps if not step.running] == wanted, f"{job.name}: wrong steps"
    if confirmed and confirmed[reached].end is not None:
        end = plant.at(confirmed[reached].end)
        steps = [SimpleNamespace(k=reached, start=end, end=end, leave=None, working=[]), *steps]
    if not steps:
        return broken
    assert confirmed or steps[0].start >= plant.at(job.release or 0), f"{job.name} enters before its release"
    assert steps[-1].leave in (None, steps[-1].end), f"{job.name} stays on its last machine"
    useful = [span for step in steps for span in step.working]
    for before, after in pairwise(steps):
        station, gap = stations[before.k], after.start - before.end
        assert gap >= plant.length(station.min_wait), f"{job.name} does not wait after {station.name}"
        if station.max_wait is not None and gap > plant.length(station.max_wait):
            broken.add(("longest wait", stations[after.k].name))
        if before.leave is not None:  # where a finished step has left its job is not known
            assert before.leave <= after.start, f"{job.name} is on two machines at once"
            after.queued = before.leave, after.start
        useful.append((before.end, before.end + plant.length(station.min_wait)))
    unused = less([(steps[0].start, steps[-1].end)], joined(useful))
    total["waiting"] += sum(within(plant.open, *span) for span in unused)
    if job.due is not None:
        late = within(plant.open, plant.at(job.due, end_of_day=True), steps[-1].end)
        total.update(lateness=late, weighted_lateness=Fraction(job.priority) * late)
    return broken
