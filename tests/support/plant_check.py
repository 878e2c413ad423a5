"""Checks that a plant can run a schedule, and works out its figures, without the engine's timing."""

from collections import Counter
from datetime import datetime
from fractions import Fraction
from itertools import pairwise
from types import SimpleNamespace

import pytest

from fsiw_engine.model.step_states import Stage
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
    table = schedule.timetable
    named = {(limit.kind, plan.machine_names[table.station[limit.step]]) for limit in table.broken}
    # The steps don't say whether a job whose last step is finished stands in the buffer, or still on that machine.
    unknown = {("buffer", step.machine.station.name) for step in steps if step.comes_from_the_past}
    assert broken <= named and named - broken <= unknown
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
    wanted = plant.step(plant.jobs[step.job], machine.k, step.visit)
    assert wanted and wanted.number == step.step, f"{step.job} has no step {step.step} at {step.station}"
    state = plant.plan.confirmed.get(step.job, {}).get(wanted.place)
    running = bool(state) and state.stage == Stage.RUNNING
    times = {name: minutes(getattr(step, name)) for name in ("start", "end", "leave")}
    return SimpleNamespace(
        job=plant.jobs[step.job],
        machine=machine,
        **vars(wanted),
        running=running,
        resumed=bool(state),
        queued=None,
        comes_from_the_past=False,
        **times,
    )


def _confirmed_on(plant, machine):
    """Each step's latest booking there, its visit and whether it runs; the earliest first."""
    plan = plant.plan
    found = [
        (state.latest, plant.route(plant.jobs[name])[place].visit, state.stage == Stage.RUNNING)
        for name, states in plan.confirmed.items()
        for place, state in states.items()
        if state.bookings and plan.resources[plan.machine_of(state.latest)].name == machine.name
    ]
    return sorted(found, key=lambda booked: plant.at(booked[0].start))


def _check_machine(plant, machine, steps, total):
    plan, mode = plant.plan, machine.station.at_closing
    own = sorted((step for step in steps if step.machine is machine), key=lambda step: (not step.running, step.start))
    if not plan.overtaking:
        places = [plan.sequence.index(step.job.name) for step in own if not step.running]
        assert places == sorted(places), f"a job overtakes another on {machine.name}"
    fixed = {entry.job for entry in plan.frozen + plan.kept}
    free, state, changeovers, slowdown, busy = machine.ready, machine.set_up_for, 0, 0, 0
    for done, visit, is_running in _confirmed_on(plant, machine):
        until = plan.resources[plan.resource_index[machine.name]].busy_until
        if until is None or is_running or plant.at(done.until) > plant.at(until):  # else its own state is newer
            state = plant.family(plant.jobs[done.job], machine, visit) or state
    for step in own:
        where = f"{step.job.name} on {machine.name}"
        step.working = [(step.start, step.end)]
        if step.running:
            assert step.end > plant.now, f"{where}: it runs, but ends in the past"
            free = max(free, step.leave)
            continue
        duration, family = plant.duration(step.job, machine, step.visit), plant.family(step.job, machine, step.visit)
        if step.resumed:  # the tests of bookings know how long a rest takes
            duration = within(machine.unstopped if mode == "run-on" else machine.open, step.start, step.end)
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
        slowdown += duration - plant.shortest(step.job, step.k, step.visit)
        free, state = step.leave, family or state
    station_end = max((step.end for step in steps if step.k == machine.k), default=0)
    idle = within(machine.open, machine.ready, station_end) - busy - changeovers
    total.update(idle=idle, changeovers=changeovers, slowdown=slowdown)
    total["cost"] += machine.idle_cost * (idle + changeovers + slowdown)


def _check_job(plant, job, steps, total):
    stations, route, broken = plant.plan.machines, plant.route(job), set()
    confirmed = plant.plan.confirmed.get(job.name, {})
    reached = max((place for place, state in confirmed.items() if state.stage != Stage.PAUSED), default=-1)
    wanted = [step.place for step in route[reached + 1 :] if plant.shortest(job, step.k, step.visit)]
    assert [step.place for step in steps if not step.running] == wanted, f"{job.name}: wrong steps"
    booked = [place for place, state in confirmed.items() if place <= reached and state.bookings]
    if booked and confirmed[booked[-1]].stage == Stage.FINISHED and job.held_until is None:
        end = max(plant.at(own.until) for own in confirmed[booked[-1]].bookings)
        steps = [SimpleNamespace(**vars(route[booked[-1]]), start=end, end=end, leave=None, working=[]), *steps]
    if not steps:
        return broken
    assert confirmed or steps[0].start >= plant.at(job.release or 0), f"{job.name} enters before its release"
    assert steps[-1].leave in (None, steps[-1].end), f"{job.name} stays on its last machine"
    useful = [span for step in steps for span in step.working]
    for before, after in pairwise(steps):
        least, longest, gap = plant.wait(before, "min_wait"), plant.wait(before, "max_wait"), after.start - before.end
        assert gap >= least, f"{job.name} does not wait after {stations[before.k].name}"
        if longest is not None and gap > longest:
            broken.add(("longest wait", stations[after.k].name))
        if before.leave is not None:  # where a finished step has left its job is not known
            assert before.leave <= after.start, f"{job.name} is on two machines at once"
            after.queued = before.leave, after.start
        after.comes_from_the_past = before.leave is None
        useful.append((before.end, before.end + least))
    unused = less([(steps[0].start, steps[-1].end)], joined(useful))
    total["waiting"] += sum(within(plant.open, *span) for span in unused)
    if job.due is not None:
        late = within(plant.open, plant.at(job.due, end_of_day=True), steps[-1].end)
        total.update(lateness=late, weighted_lateness=Fraction(job.priority) * late)
    return broken
