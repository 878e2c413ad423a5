"""Booked steps in ticks: when they ran, when the running ones will end, and what the paused ones still take."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fsiw_engine.errors import InputError
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.step_states import Stage
from fsiw_engine.timing.opening import Opening
from fsiw_engine.timing.rests import Rests
from fsiw_engine.timing.scale import Scale


class StartedSteps(NamedTuple):
    """Those that are running or finished, each with its last stretch of work. A paused one is planned anew."""

    row: Ints  # in `plan.steps`, rising
    machine: Ints
    start: Ints
    end: Ints
    duration: Ints  # as planned, or else as it took
    running: Ints


class BookedWork:
    """Made in the finest ticks, before the plan's own tick is known.

    `time` is [mode]. It loses the steps that are finished unbooked, and paused ones get the time of their rest.
    """

    def __init__(self, plan: Plan, fine: Scale, time: Ints) -> None:
        self._plan = plan
        self._left: dict[int, int] = {}  # by the row of a running step
        self._estimated: set[int] = set()  # the rows whose time left is rounded up to the plan's tick
        self.done = np.zeros(len(plan.steps.job), np.bool_)  # [row]: it, or a later step of its job, has started
        rests, steps, self._paused = Rests(plan, time), [], []
        self._overdue = rests.overdue
        for row, state in plan.booked_steps():
            modes = slice(*plan.steps.first_mode[row : row + 2])
            if state.stage == Stage.PAUSED:
                time[modes] = rests.of_paused(row, state)
                if state.bookings:
                    until = fine.ticks(state.latest.until)
                    self._paused.append((row, plan.machine_of(state.latest), until, until, 0, False))
                continue
            if not state.bookings:
                time[modes] = 0
                continue
            latest, running = state.latest, state.stage == Stage.RUNNING
            what = f"The confirmation of job “{latest.job}” at “{latest.station}”"
            start, end = fine.ticks(latest.start, what), fine.ticks(latest.until, what)
            if end < start:
                raise InputError(f"{what} ends before it starts.")
            if running:
                self._left[row] = rests.of_running(row, state)
                if latest.origin == "summary" and latest.left is None:
                    self._estimated.add(row)
            elif len(state.bookings) > 1:
                end = max(fine.ticks(booking.until, what) for booking in state.bookings)
            machine = plan.machine_of(latest)
            steps.append((row, machine, start, end, rests.whole(row, machine), running))
            self.done[plan.steps.first[plan.steps.job[row]] : row + 1] = True
        self._steps = StartedSteps(*np.array(sorted(steps), np.int64).reshape(-1, 6).T)

    def ticks(self) -> Iterator[int]:
        """All its times, for choosing a tick that fits them."""
        yield int(np.gcd.reduce([self._steps.start, self._steps.end], axis=None, initial=0))
        for row, left in self._left.items():
            yield left if left > 0 and row not in self._estimated else self._overdue

    @property
    def since(self) -> int:
        return int(self._steps.start.min(initial=0))

    def steps(self, tick: int, openings: list[Opening], now: int) -> StartedSteps:
        """In the plan's ticks."""
        plan, fine = self._plan, self._steps
        start, end, duration = fine.start // tick, fine.end // tick, fine.duration // tick
        duration = np.where(duration > 0, duration, np.maximum(end - start, 1))
        free = [now] * len(openings)  # two steps that run on one machine get what they have left one after the other
        for at in sorted(np.flatnonzero(fine.running).tolist(), key=lambda at: (start[at], end[at])):
            row, machine = int(fine.row[at]), int(fine.machine[at])
            opening, left = openings[machine], -(-self._left[row] // tick)
            hours = opening.unstopped if plan.machines[plan.steps.station[row]].at_closing == "run-on" else opening.open
            left = left if left > 0 else max(min(self._overdue // tick, duration[at]), 1)
            end[at] = free[machine] = int(hours.reached(hours.worked(max(free[machine], start[at])) + left, end=True))
        return fine._replace(start=start, end=end, duration=duration)

    def set_machines_up(self, fine: Scale, family: Ints, set_up_for: Ints) -> None:
        """Give each machine the `family` [row] of its latest booked step, unless the machine's own is newer."""
        busy_until = [None if own.busy_until is None else fine.ticks(own.busy_until) for own in self._plan.resources]
        booked = [*np.transpose(self._steps).tolist(), *self._paused]
        for row, machine, _, end, _, running in sorted(booked, key=lambda step: tuple(step[2:4])):
            until = busy_until[machine]
            if family[row] and (until is None or running or end > until):
                set_up_for[machine] = family[row]
