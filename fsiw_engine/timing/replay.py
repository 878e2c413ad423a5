"""A schedule run many times over with other durations. Every kind of line is replayed as a general one."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.general.shop import NONE, OPEN
from fsiw_engine.timing.general.line import GeneralLine
from fsiw_engine.timing.general.queues import room_for_steps
from fsiw_engine.timing.schedule import Schedule

_MOST_DRAWS_AT_ONCE = 1 << 17  # so that they stay in the processor's cache
_FINEST_ZOOM = 1 << 32
_ROOM_FOR_DELAYS = 8  # times the plan's length


class Replay:
    """Machines and queues stay. No job enters before its planned time, and then every step starts as soon as it can.

    Args:
        schedule: The plan with its times.
        spreads: For each station, the share by which a step's time may be shorter or longer.
    """

    def __init__(self, schedule: Schedule, spreads: Sequence[float]) -> None:
        from fsiw_engine.kernels.general.timing import time_queues

        line = (
            schedule.line if isinstance(schedule.line, GeneralLine) else GeneralLine(schedule.plan.with_timing("asap"))
        )
        self._line, self._shop = line, line.ticks.shop._replace(held=False)
        self._steps = room_for_steps(self._shop)[: line.queues.length.sum()]
        time_queues(self._shop, line.queues, self._steps, False)
        table, scale = schedule.old_table, line.ticks.scale
        self._start = scale.from_microseconds(table.scale.elapsed(table.start))
        self._end = scale.from_microseconds(table.scale.elapsed(table.end, end=True))
        reach = _ROOM_FOR_DELAYS * max(int(self._end.max(initial=1)), int(self._shop.calendars.opens.max()), 1)
        self._zoom = min(1 << max((NEVER // reach).bit_length() - 1, 0), _FINEST_ZOOM)
        self._varied = self._with_spreads(np.array(spreads, np.float64))

    def deadlines(self) -> Ints:
        """[job]: the last finish that is on time, in the units of `finishes`."""
        due, dated = self._shop.due, self._shop.due != NEVER
        last = np.minimum(self._line.ticks.plant.reached(due * dated), NEVER // self._zoom)
        return np.where(dated, np.maximum(last, -1) * self._zoom, NEVER)

    def units(self, finishes: Ints) -> NDArray[np.float64]:
        """In the plan's unit, on the clock since its start."""
        return finishes / float(self._zoom * self._line.ticks.scale.per_unit)

    def finishes(self, runs: int, seed: int) -> Ints:
        """[job, replay]: when it ends its last step; 0 if it has none."""
        from fsiw_engine.kernels.general.replay import LANES, replay

        steps, bits = self._steps, np.random.PCG64(seed)
        turns = np.argsort(steps["turn"]).astype(np.int64)
        batch, parts = LANES * max(1, _MOST_DRAWS_AT_ONCE // (LANES * max(len(steps), 1))), []
        for done in range(0, runs, batch):
            count = min(batch, LANES * -(-(runs - done) // LANES))
            parts.append(np.zeros((len(self._start), count), np.int64))
            draws = bits.random_raw((len(steps), count)).view(np.int64)
            replay(self._shop, steps, self._varied, turns, self._zoom, draws, parts[-1])
        return np.hstack(parts)[:, :runs]

    def _with_spreads(self, spreads: NDArray[np.float64]) -> NDArray[np.void]:
        from fsiw_engine.kernels.general.replay import DRAWS, VARIED

        shop, steps, ticks, zoom = self._shop, self._steps, self._line.ticks, self._zoom
        at, machine, real = (steps["job"], steps["station"]), steps["machine"], steps["duration"] > 0
        start, end, work = self._start[at], self._end[at], steps["duration"].copy()
        over, begun = real & (end <= ticks.now), real & ((start < ticks.now) | (steps["given"] > 0))
        for v in np.flatnonzero(begun & ~over).tolist():  # only what is left of it varies
            opening = ticks.openings[machine[v]]
            runs_on = shop.unbroken_in[machine[v]] not in (NONE, shop.calendar[machine[v]])
            work[v] = np.diff(
                (opening.unstopped if runs_on else opening.open).worked([max(ticks.now, start[v]), end[v]])
            )[0]
        work[over] = 0
        varied = np.zeros(len(steps), VARIED)
        enters = real & (steps["before"] == NONE)
        varied["floor"] = zoom * np.select(
            [over, begun, enters, real], [end, np.maximum(start, ticks.now), start, ticks.now]
        )
        varied["free"] = zoom * np.where(
            shop.firmness[steps["job"]] == OPEN, shop.resumes[machine], shop.ready[machine]
        )
        varied["fixed"] = begun | over
        varied["grain"] = np.rint(2 * spreads[steps["station"]] * (work * float(zoom)) / (DRAWS - 1))
        varied["least"] = np.maximum(work * zoom - varied["grain"] * (DRAWS - 1) // 2, 0)
        # A step that can't pause, and has outgrown every shift, is taken to fill one.
        longest = np.array([min(opening.longest_shift, NEVER // zoom) for opening in ticks.openings], np.int64)
        fits = (shop.unbroken_in == shop.calendar)[machine] & ~begun
        varied["most"] = np.where(fits, longest[machine] * zoom, NEVER) * (work > 0)
        return varied
