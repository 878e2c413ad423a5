"""Slow twins of the general timing: the soonest times by plain iteration, and the cheapest as a linear programme."""

from types import SimpleNamespace

import highspy

from fsiw_engine.timing.general.line import GeneralLine
from tests.support.plant_model import Plant, after


def linked_steps(plan):
    """The plant, and the steps as the plan's queues link them. Only the queues are taken from the engine."""
    plant, queues, steps = Plant(plan, 120), GeneralLine(plan).queues, []
    machines, last, real = list(plant.machines.values()), {}, {}
    for k, station in enumerate(plan.machines):
        ahead, state, users = {}, {machine.name: machine.set_up_for for machine in machines}, []
        for row in queues.jobs[k, : queues.length[k]]:
            job = plan.jobs[row]
            machine = machines[queues.machine[row, k]] if plant.shortest(job, k) else plant.sisters(k)[0]
            step = SimpleNamespace(job=job, k=k, machine=machine, duration=plant.duration(job, machine) or 0)
            family = plant.family(job, machine) if step.duration else ""
            step.changeover = plant.changeover(machine, state[machine.name], family)
            step.ahead, step.via, step.before = ahead.get(machine.name), last.get(row), step.duration and real.get(row)
            step.gate = step.sharer = step.after = None
            if step.before:
                step.before.after = step
                users.append(step)
                if station.buffer is not None and len(users) > station.buffer:
                    step.before.gate = step.sharer = users[-1 - station.buffer]
            ahead[machine.name] = last[row] = step
            state[machine.name], real[row] = family or state[machine.name], step if step.duration else real.get(row)
            steps.append(step)
    return plant, steps


def soonest_times(plan):
    """Raises every start until no rule is broken."""
    plant, steps = linked_steps(plan)
    for step in steps:
        step.start = step.end = 0
    changed = True
    while changed:
        changed = False
        for step in steps:
            machine, ahead, before = step.machine, step.ahead, step.before
            free = max(machine.resumes, ahead.end if ahead else 0, ahead.gate.start if ahead and ahead.gate else 0)
            since = max(
                after(machine.open, free, step.changeover),
                plant.at(step.job.release or 0),
                step.start,
                step.via.end if step.via else 0,
                step.sharer.start if step.sharer else 0,
                before.end + plant.length(before.machine.station.min_wait) if before else 0,
            )
            span = plant.span(machine, since, step.duration) if step.duration else (since, since)
            longest = machine.station.max_wait
            while step.after and longest is not None and span[1] < step.after.start - plant.length(longest):
                span = plant.span(machine, span[0] + 1, step.duration)  # for plans in whole minutes
            changed |= span != (step.start, step.end)
            step.start, step.end = span
    return {(step.job.name, step.k): (step.start, step.end) for step in steps if step.duration}


def least_cost(plan, soonest):
    """Of any timing of the plan's queues that makes no job late, or later than in the schedule `soonest`."""
    (plant, steps), model = linked_steps(plan), highspy.Highs()
    model.silent()
    cost, ends = 0, {(step.job, step.station): float(step.end) for step in soonest.steps()}
    station_ends = [model.addVariable() for _ in plan.machines]
    for step in steps:
        step.start = model.addVariable(float(max(plant.at(step.job.release or 0), 0)))
        step.end = step.start + float(step.duration)
    for step in steps:
        machine, ahead, before = step.machine, step.ahead, step.before
        for free in [float(machine.ready), ahead and ahead.end, ahead and ahead.gate and ahead.gate.start]:
            if free is not None:
                model.addConstr(step.start >= free + float(step.changeover))
        if step.via:
            model.addConstr(step.start >= step.via.end)
        if step.sharer and step.sharer is not step:
            model.addConstr(step.start >= step.sharer.start)
        if not step.duration:
            continue
        model.addConstr(station_ends[step.k] >= step.end)
        cost += float(plan.changeover_cost * int(step.changeover)) - float(
            machine.idle_cost * plant.shortest(step.job, step.k)
        )
        if before:
            station = before.machine.station
            model.addConstr(step.start >= before.end + float(station.min_wait))
            if station.max_wait is not None:
                model.addConstr(step.start <= before.end + float(station.max_wait))
            cost += float(plan.waiting_cost) * (step.start - before.end - float(station.min_wait))
        if step.job.due is not None and not step.after:
            model.addConstr(
                step.end <= max(float(step.job.due - plan.margin), ends[step.job.name, machine.station.name])
            )
        if plan.keep_finish:
            model.addConstr(step.end <= max(ends.values()))
    for machine in plant.machines.values():
        idle = model.addVariable()
        model.addConstr(idle >= station_ends[machine.k] - float(machine.ready))
        cost += float(machine.idle_cost) * idle
    model.minimize(cost)
    return model.getObjectiveValue()
