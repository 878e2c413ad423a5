"""Slow twins of the general timing: the soonest times by plain iteration, and the cheapest as a linear programme."""

from dataclasses import replace
from types import SimpleNamespace

import highspy

from fsiw_engine.timing.general.line import GeneralLine
from tests.support.plant_model import Plant, after


def _step(plant, job, place, machine):
    """With its own time, family and waits where the job has a route."""
    station, own = machine.station, job.route[place] if job.route else None
    step = SimpleNamespace(job=job, k=machine.k, place=place, machine=machine, gate=None, sharer=None, after=None)
    step.duration = plant.length(own.time) * machine.factor if own else plant.duration(job, machine) or 0
    step.shortest = step.duration / machine.factor * min(other.factor for other in plant.sisters(machine.k))
    step.shortest = step.shortest if own else plant.shortest(job, machine.k)
    step.family = ((own and own.family) or plant.family(replace(job, route=()), machine)) if step.duration else ""
    step.release = max(plant.at(job.release or 0), plant.at((own and own.release) or 0), 0)
    step.min_wait = plant.length(own.min_wait if own and own.min_wait is not None else station.min_wait)
    longest = own.max_wait if own and own.max_wait is not None else station.max_wait
    step.max_wait = longest if longest is None else plant.length(longest)
    return step


def linked_steps(plan):
    """The plant, and the steps as the plan's queues link them. Only the queues are taken from the engine."""
    plant, line, queues, routes = Plant(plan, 120), GeneralLine(plan), [], {job.name: [] for job in plan.jobs}
    machines = list(plant.machines.values())
    for k, station in enumerate(plan.machines):
        ahead, state, queue = {}, {machine.name: machine.set_up_for for machine in machines}, []
        for v in (v for v in line.queues.steps if machines[line.queues.machine[v]].k == k):
            job, machine = plan.jobs[line.ticks.shop.steps["job"][v]], machines[line.queues.machine[v]]
            places = [place for place, own in enumerate(job.route) if own.station == station.name] or [k]
            step = _step(plant, job, places[sum(other.job is job for other in queue)], machine)
            step.number, step.ahead = v, ahead.get(machine.name)
            step.changeover = plant.changeover(machine, state[machine.name], step.family)
            ahead[machine.name], state[machine.name] = step, step.family or state[machine.name]
            queue.append(step)
            routes[job.name].append(step)
        queues.append(queue)
    for route in routes.values():
        via = before = None
        for step in sorted(route, key=lambda step: step.place):
            step.via, step.before, step.is_last = (
                via,
                step.duration and before,
                step.place == max(s.place for s in route),
            )
            if step.before:
                before.after = step
            via, before = step, step if step.duration else before
    for station, queue in zip(plan.machines, queues, strict=True):
        users = [step for step in queue if step.before]
        for step, gate in zip(users[station.buffer :], users, strict=False) if station.buffer is not None else ():
            step.before.gate = step.sharer = gate
    return plant, [step for queue in queues for step in queue]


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
                step.release,
                step.start,
                step.via.end if step.via else 0,
                step.sharer.start if step.sharer else 0,
                before.end + before.min_wait if before else 0,
            )
            span = plant.span(machine, since, step.duration) if step.duration else (since, since)
            while step.after and step.max_wait is not None and span[1] < step.after.start - step.max_wait:
                span = plant.span(machine, span[0] + 1, step.duration)  # for plans in whole minutes
            changed |= span != (step.start, step.end)
            step.start, step.end = span
    return sorted((step.job.name, step.k, step.start, step.end) for step in steps if step.duration)


def least_cost(plan, soonest):
    """Of any timing of the plan's queues that makes no job late, or later than in the schedule `soonest`."""
    (plant, steps), model = linked_steps(plan), highspy.Highs()
    model.silent()
    cost, ends = 0, {step.job: float(step.end) for step in soonest.steps()}
    station_ends = [model.addVariable() for _ in plan.machines]
    for step in steps:
        step.start = model.addVariable(float(step.release))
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
        model.addConstr(station_ends[step.k] >= step.end)
        cost += float(plan.changeover_cost * int(step.changeover)) - float(machine.idle_cost * step.shortest)
        waits = step.is_last * step.end - (step.via is None) * step.start - float(step.duration)
        if before:
            model.addConstr(step.start >= before.end + float(before.min_wait))
            if before.max_wait is not None:
                model.addConstr(step.start <= before.end + float(before.max_wait))
            waits -= float(before.min_wait)
        cost += float(plan.waiting_cost) * waits
        if step.job.due is not None and step.duration and not step.after:
            model.addConstr(step.end <= max(float(step.job.due - plan.margin), ends[step.job.name]))
        if step.job.due is not None and step.job.name not in ends and not step.via:
            entry = soonest.starts[plan.sequence.index(step.job.name)]
            model.addConstr(step.end <= float(max(step.job.due - plan.margin, entry)))
        if plan.keep_finish:
            model.addConstr(step.end <= float(soonest.makespan))
    for machine in plant.machines.values():
        idle = model.addVariable()
        model.addConstr(idle >= station_ends[machine.k] - float(machine.ready))
        cost += float(machine.idle_cost) * idle
    model.minimize(cost)
    return model.getObjectiveValue()
