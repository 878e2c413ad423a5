"""Confirmed steps in ticks: when they ran, and when the running ones will end."""

from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

from fsiw_engine.errors import InputError
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.general.shop import Shop
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.model.values import SECONDS_IN
from fsiw_engine.model.work import pieces_at
from fsiw_engine.timing.general.opening import Opening
from fsiw_engine.timing.scale import FINE, Scale

_OVERDUE_SECONDS = 60  # what is left of a step that still runs though its time is up
_OVERDUE_PARTS_OF_AN_HOUR = 50  # where times are bare hours, in which a minute is no decimal


class StartedStep(NamedTuple):
    job: int
    station: int
    machine: int
    start: int
    end: int
    duration: int  # as planned, or else as it took
    running: bool


def confirmed_ticks(plan: Plan, fine: Scale) -> Iterator[int]:
    """All times of the confirmations, for choosing a tick that fits them."""
    for step in plan.progress:
        yield from _span(step, fine)
        if step.end is None:
            yield int(step.left * FINE) if step.left else _overdue_time(fine)


def started_steps(plan: Plan, scale: Scale, time: Ints, openings: list[Opening], now: int) -> list[StartedStep]:
    """In the order of their starts."""
    steps = []
    free = [now] * len(openings)  # two steps that run on one machine get what they have left one after the other
    for step in sorted(plan.progress, key=lambda step: _span(step, scale)):
        name, k = step.job, plan.station_index[step.station]
        job, confirmed = plan.job_index[name], plan.confirmed[name]
        machines = plan.resources_at[k]
        machine = plan.resource_index[step.machine] if step.machine else machines.start
        start, end = _span(step, scale)
        if end < start:
            raise InputError(f"The confirmation of job “{name}” at “{step.station}” ends before it starts.")
        hours = openings[machine].unstopped if plan.machines[k].at_closing == "run-on" else openings[machine].open
        duration = int(time[job, machine] or time[job, machines].max()) or max(end - start, 1)
        running = step.end is None and k == max(confirmed)
        if running:
            since, pieces = max(free[machine], start), pieces_at(plan, plan.jobs[job], k)
            if step.left is not None:
                left = int(step.left * scale.per_unit)
            elif pieces and step.good is not None:
                left = ceil(duration * (1 - (step.good + (step.scrap or 0)) / pieces))
            else:
                left = duration - int(hours.worked(max(now, start)) - hours.worked(start))
            left = left if left > 0 else max(min(_overdue_time(scale), duration), 1)
            end = free[machine] = int(hours.reached(hours.worked(since) + left, end=True))
        steps.append(StartedStep(job, k, machine, start, end, duration, running))
    return steps


def with_started_steps(plan: Plan, scale: Scale, shop: Shop, started: list[StartedStep]) -> Shop:
    """Writes each started job's last confirmed step into the arrays, and clears the steps before it."""
    for step in started:
        until = plan.resources[step.machine].busy_until
        if shop.family[step.job, step.station] and (until is None or step.running or step.end > scale.ticks(until)):
            shop.set_up_for[step.machine] = shop.family[step.job, step.station]  # else the machine's own is newer
    furthest = {step.job: step for step in sorted(started, key=lambda step: step.station)}
    for job, k, machine, start, end, duration, _ in furthest.values():
        shop.time[job, : shop.first_machine[k + 1]] = shop.shortest[job, :k] = shop.release[job] = 0
        shop.time[job, machine] = shop.shortest[job, k] = duration
        shop.given_station[job], shop.given_start[job], shop.given_end[job] = k, max(start, 0), max(end, 0)
    return shop


def _span(step: Confirmation, scale: Scale) -> tuple[int, int]:
    what = f"The confirmation of job “{step.job}” at “{step.station}”"
    return scale.ticks(step.start, what), scale.ticks(step.start if step.end is None else step.end, what)


def _overdue_time(scale: Scale) -> int:
    if scale.calendar is None and scale.unit == "hours":
        return scale.per_unit // _OVERDUE_PARTS_OF_AN_HOUR
    return scale.per_unit * _OVERDUE_SECONDS // SECONDS_IN[scale.unit or "minutes"]
