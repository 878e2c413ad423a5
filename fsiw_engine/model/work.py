"""What a job needs at each station, whether it was typed for the job or comes from its item."""

from collections.abc import Iterator
from decimal import Decimal
from math import ceil

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.errors import InputError
from fsiw_engine.model.amounts import LONGEST_TIME, TIME_DECIMALS, plain
from fsiw_engine.model.items import RoutingStep
from fsiw_engine.model.jobs import Job, millionths
from fsiw_engine.model.plan import Plan

_LONGEST = LONGEST_TIME * 10**TIME_DECIMALS


def family_of(plan: Plan, job: Job, column: str = "") -> str:
    """The job's family, or its text in one of the extra columns. Where it has none, its item's."""
    for owner in (job, plan.item_named[job.item]) if job.item else (job,):
        if text := dict(owner.extra).get(column) if column else owner.family:
            return text
    return ""


def step_family(plan: Plan, row: int) -> str:
    """What decides the changeover of the step in a row of `plan.steps`."""
    job, step = plan.jobs[plan.steps.job[row]], plan.visit_in(row)
    return (step.source and step.source.family) or family_of(plan, job, plan.machines[step.station].changeover_by)


def routed_steps(plan: Plan, job: Job) -> Iterator[tuple[int, RoutingStep]]:
    """The steps of the job's item, each with its station's index."""
    for step in plan.item_named[job.item].routing if job.item else ():
        yield plan.station_index[step.station], step


def step_times(plan: Plan, job: Job) -> tuple[Decimal, ...]:
    """The whole order's time at each station, on a machine of factor 1; 0 is a skip."""
    row = _row(plan, job, job.quantity)
    return tuple(plain(Decimal(time).scaleb(-TIME_DECIMALS)) for time in row)


def routing_step(plan: Plan, job: Job, station: int) -> RoutingStep | None:
    """The step of its item that gives the job its time at this station, if one does."""
    return next((step for k, step in routed_steps(plan, job) if k == station and job.times[k] is None), None)


def setup_millionths(plan: Plan, job: Job, machine: int) -> int:
    """The part of a step's time on one of `plan.resources` that it takes whatever its pieces."""
    resource = plan.resources[machine]
    step = routing_step(plan, job, resource.station)
    if step is None or resource.name in job.on:
        return 0
    own = next((there.setup for there in step.on if there.machine == resource.name), None)
    return ceil(millionths(step.setup) * resource.time_factor) if own is None else millionths(own)


def table_times(plan: Plan, job: Job) -> tuple[Decimal | None, ...]:
    """`job.times`, with what its item's routing gives where it has none: for a piece at a station that is per piece."""
    times = list(job.times)
    for k, step in routed_steps(plan, job):
        if times[k] is None:
            times[k] = _table_time(plan, job, k, step)
    return tuple(times)


def table_time_on(plan: Plan, job: Job, machine: str) -> Decimal | None:
    """As `table_times`, on one machine: 0 where the job skips its station, and None where it can't run on it."""
    resource = plan.resources[plan.resource_index[machine]]
    if not (time := table_times(plan, job)[k := resource.station]):
        return Decimal(0)
    if machine in job.on or machine not in able_machines(plan, job, k):
        return job.on.get(machine)
    routed = (step for at, step in routed_steps(plan, job) if at == k and job.times[k] is None)
    own = next((step.as_on(there) for step in routed for there in step.on if there.machine == machine), None)
    return _table_time(plan, job, k, own) if own else time * resource.time_factor


def able_machines(plan: Plan, job: Job, station: int) -> list[str]:
    """The names of the station's machines that could take the job."""
    routed = next((step.machines for k, step in routed_steps(plan, job) if k == station), ())
    names = (plan.resources[i].name for i in plan.resources_at[station])
    return [name for name in names if (job.on[name] is not None if name in job.on else not routed or name in routed)]


def total_work(plan: Plan) -> Decimal:
    """All jobs' `step_times` together."""
    return plain(Decimal(sum(station_millionths(plan).sum(axis=1).tolist())).scaleb(-TIME_DECIMALS))


def pieces_at(plan: Plan, job: Job, station: int) -> Decimal | None:
    """The job's quantity, less what the steps before this station have lost."""
    states = plan.confirmed.get(job.name) if job.quantity else None
    if not states:
        return job.quantity
    if station in states:
        return states[station].pieces
    return next((state.passed for k, state in reversed(states.items()) if k < station), job.quantity)


def pieces_to_make(plan: Plan, job: Job, station: int) -> Decimal | None:
    """`pieces_at`, less those that are booked there."""
    state = plan.confirmed.get(job.name, {}).get(station)
    return state.rest if state and job.quantity else pieces_at(plan, job, station)


def station_millionths(plan: Plan) -> NDArray[np.int64]:
    """[job, station]: `step_times` in millionths of the unit, and shortened by scrap."""
    shape = len(plan.jobs), len(plan.machines)
    times = np.array([job.typed_millionths for job in plan.jobs], np.int64).reshape(shape)
    per_piece = any(station.per_piece for station in plan.machines)
    for j, job in enumerate(plan.jobs if per_piece or plan.items or plan.progress else ()):
        if job.item or (per_piece and job.quantity is not None):
            times[j] = _row(plan, job, job.quantity)
        states = plan.confirmed.get(job.name, {}) if job.quantity else {}
        if all(state.passed == job.quantity for state in states.values()):
            continue
        for k in range(shape[1]):
            if (pieces := pieces_at(plan, job, k)) != job.quantity:
                times[j, k] = _row(plan, job, pieces)[k] if pieces else 0
    return times


def machine_millionths(plan: Plan) -> NDArray[np.int64]:
    """[job, machine of `plan.resources`]: the step's time on that machine; 0 where it can't run there or is skipped."""
    at_stations = station_millionths(plan)
    times = np.ascontiguousarray(at_stations[:, [machine.station for machine in plan.resources]])
    for i, machine in enumerate(plan.resources):
        if machine.time_factor != 1:
            top, bottom = machine.time_factor.as_integer_ratio()
            scaled = -(-times[:, i].astype(object) * top // bottom)
            if len(scaled):
                _checked(scaled.max(), plan.jobs[int(scaled.argmax())], machine.name)
            times[:, i] = scaled
    for j, job in enumerate(plan.jobs):
        for name, time in job.on.items():
            i = plan.resource_index[name]
            if at_stations[j, k := plan.resources[i].station]:
                pieces = pieces_at(plan, job, k) if plan.machines[k].per_piece else None
                own = millionths(time)
                times[j, i] = own if pieces is None else _checked(ceil(own * pieces), job, name)
        for k, step in routed_steps(plan, job):
            for there in step.on if job.times[k] is None and at_stations[j, k] else ():
                i = plan.resource_index.get(there.machine, -1)
                if i in plan.resources_at[k] and there.machine not in job.on:
                    times[j, i] = _checked(step.as_on(there).millionths(pieces_at(plan, job, k)), job, there.machine)
            for i in plan.resources_at[k] if step.machines else ():
                if plan.resources[i].name not in step.machines and plan.resources[i].name not in job.on:
                    times[j, i] = 0
    if len(lost := np.argwhere((at_stations > 0) > np.logical_or.reduceat(times > 0, _firsts(plan), axis=1))):
        j, k = lost[0]
        raise InputError(f"No machine of station “{plan.machine_names[k]}” can take job “{plan.job_names[j]}”.")
    return times


def _table_time(plan: Plan, job: Job, station: int, step: RoutingStep) -> Decimal:
    pieces = job.quantity if plan.machines[station].per_piece and job.quantity else 1
    return plain(Decimal(int(Decimal(step.millionths(job.quantity)) / pieces)).scaleb(-TIME_DECIMALS))


def _firsts(plan: Plan) -> list[int]:
    return [machines.start for machines in plan.resources_at]


def _row(plan: Plan, job: Job, quantity: Decimal | None) -> list[int]:
    row: list[int] = job.typed_millionths.tolist()
    for k in plan.per_piece_stations if quantity is not None else ():
        row[k] = _checked(ceil(row[k] * (quantity or 0)), job, plan.machine_names[k])
    for k, step in routed_steps(plan, job):
        if job.times[k] is None:
            row[k] = _checked(step.millionths(quantity), job, step.station)
    return row


def _checked(total: int, job: Job, machine: str) -> int:
    if total > _LONGEST:
        raise InputError(
            f"Job “{job.name}” on “{machine}”: time per piece times quantity is above the limit of {LONGEST_TIME:,}."
        )
    return total
