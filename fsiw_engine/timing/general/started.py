"""Booked steps in ticks: when they ran, when the running ones will end, and what the paused ones still take."""

from collections.abc import Iterator
from typing import NamedTuple

from fsiw_engine.errors import InputError
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.general.shop import Shop
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.step_states import Stage
from fsiw_engine.timing.opening import Opening
from fsiw_engine.timing.rests import Rests
from fsiw_engine.timing.scale import Scale


class StartedStep(NamedTuple):
    """A step that is running or finished, with its last stretch of work. A paused one is planned like any other."""

    job: int
    station: int
    machine: int
    start: int
    end: int
    duration: int  # as planned, or else as it took
    running: bool


class BookedWork:
    """Made in the finest ticks, before the plan's own tick is known.

    `time` is [mode]. It loses the steps that are finished, and paused ones get the time of their rest.
    """

    def __init__(self, plan: Plan, fine: Scale, time: Ints) -> None:
        self._plan, self._steps = plan, list[StartedStep]()
        self._left: dict[int, int] = {}  # by job, of its running step
        self._estimated: set[int] = set()  # the jobs whose time left is rounded up to the plan's tick
        rests = Rests(plan, time)
        self._overdue = rests.overdue
        for name, states in plan.confirmed.items():
            job = plan.job_index[name]
            for row, state in enumerate(states.values(), plan.steps.first[job]):
                k, modes = int(plan.steps.station[row]), slice(*plan.steps.first_mode[row : row + 2])
                if state.stage == Stage.PAUSED:
                    time[modes] = rests.of_paused(row, state)
                    continue
                if not state.bookings:
                    time[modes] = 0
                    continue
                latest, running = state.latest, state.stage == Stage.RUNNING
                what = f"The confirmation of job “{name}” at “{latest.station}”"
                start, end = fine.ticks(latest.start, what), fine.ticks(latest.until, what)
                if end < start:
                    raise InputError(f"{what} ends before it starts.")
                if running:
                    self._left[job] = rests.of_running(row, state)
                    if latest.origin == "summary" and latest.left is None:
                        self._estimated.add(job)
                elif len(state.bookings) > 1:
                    end = max(fine.ticks(booking.until, what) for booking in state.bookings)
                machine = plan.machine_of(latest)
                duration = rests.whole(row, machine)
                self._steps.append(StartedStep(job, k, machine, start, end, duration, running))

    def ticks(self) -> Iterator[int]:
        """All its times, for choosing a tick that fits them."""
        for step in self._steps:
            yield from (step.start, step.end)
        for job, left in self._left.items():
            yield left if left > 0 and job not in self._estimated else self._overdue

    @property
    def since(self) -> int:
        return min((step.start for step in self._steps), default=0)

    def steps(self, tick: int, openings: list[Opening], now: int) -> list[StartedStep]:
        """In the plan's ticks, and in the order of their starts."""
        steps = []
        free = [now] * len(openings)  # two steps that run on one machine get what they have left one after the other
        for job, k, machine, start, end, duration, running in sorted(self._steps, key=lambda step: step[3:5]):
            start, end = start // tick, end // tick
            duration = duration // tick or max(end - start, 1)
            if running:
                opening, left = openings[machine], -(-self._left[job] // tick)
                hours = opening.unstopped if self._plan.machines[k].at_closing == "run-on" else opening.open
                left = left if left > 0 else max(min(self._overdue // tick, duration), 1)
                end = free[machine] = int(hours.reached(hours.worked(max(free[machine], start)) + left, end=True))
            steps.append(StartedStep(job, k, machine, start, end, duration, running))
        return steps


def with_started_steps(plan: Plan, scale: Scale, shop: Shop, started: list[StartedStep]) -> Shop:
    """Writes each job's last running or finished step into the arrays, and clears the steps before it."""
    paused = [
        (
            plan.steps.job[row],
            plan.steps.station[row],
            plan.machine_of(state.latest),
            *[scale.ticks(state.latest.until)] * 2,
            0,
            False,
        )
        for row, state in plan.booked_steps()
        if state.stage == Stage.PAUSED and state.bookings
    ]
    for step in sorted([*started, *map(StartedStep._make, paused)], key=lambda step: step.start):
        until = plan.resources[step.machine].busy_until
        if shop.family[step.job, step.station] and (until is None or step.running or step.end > scale.ticks(until)):
            shop.set_up_for[step.machine] = shop.family[step.job, step.station]  # else the machine's own is newer
    furthest = {step.job: step for step in sorted(started, key=lambda step: step.station)}
    for job, k, machine, start, end, duration, running in furthest.values():
        shop.time[job, : shop.first_machine[k + 1]] = shop.shortest[job, : k + 1] = 0
        if not running and plan.jobs[job].held_until is not None:
            continue  # it is off the line, takes no place in a buffer, and enters anew
        shop.time[job, machine] = shop.shortest[job, k] = duration
        shop.given_station[job], shop.given_start[job], shop.given_end[job] = k, max(start, 0), max(end, 0)
    return shop
