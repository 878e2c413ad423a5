"""Runs linked steps as soon as possible with other durations, one replay in each vector lane.

Times here are `zoom` times finer than the shop's ticks, so that a duration can grow by a fraction of one.
"""

from typing import Any

import numpy as np

from fsiw_engine.jit.internals import typeof
from fsiw_engine.jit.lanes import as_bits, choose, lane_count, load, splat, store
from fsiw_engine.jit.registry import INT, MATRIX, VECTOR, inlined, kernel
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.general.hours import period_at
from fsiw_engine.kernels.general.linking import Steps
from fsiw_engine.kernels.general.shop import NONE, Calendars, Shop
from fsiw_engine.kernels.general.signatures import SHOP, STEPS

LANES = 8
DRAWS = 1 << 16  # the different durations of a step
# For each step: no start is before `floor`, its machine is not free before `free`, and it takes `least` plus `grain`
# times a draw, but `most` at most. One that is `fixed` starts at its floor, whatever else holds.
VARIED = np.dtype([(name, np.int64) for name in ("floor", "free", "least", "grain", "most", "fixed")])
_VARIED = typeof(np.zeros(1, VARIED))


@inlined
def _past_gaps(hours: Calendars, calendar: int, zoom: int, start: Any, work: Any, pauses: bool, spare: Ints) -> Any:
    """If it `pauses`, the end of work that may begin at `start`. Else the first start from which it needs no pause."""
    end, last = start + work, hours.first[calendar + 1] - 1
    if last > hours.first[calendar] or hours.opens[last]:
        store(spare, 0, start)
        soonest = spare[0]
        for lane in range(1, LANES):
            soonest = min(soonest, spare[lane])
        period, closes = period_at(hours, calendar, soonest // zoom), soonest
        while True:
            opens = hours.opens[period] * zoom
            since = max(start, closes)
            hit = (since < end) & (since < opens)
            if pauses:
                end = choose(hit, end - since + opens, end)
            else:
                start = choose(hit, splat(spare, opens), start)
                end = start + work
            if period == last:
                break
            closes, period = hours.closes[period] * zoom, period + 1
            if not as_bits(splat(spare, closes) < end):
                break
    return end if pauses else start


@kernel((SHOP, STEPS, _VARIED, VECTOR, INT, MATRIX, MATRIX))
def replay(shop: Shop, steps: Steps, varied: Steps, turns: Ints, zoom: int, bits: Ints, finish: Ints) -> None:
    """Fill `finish` [job, replay] from random `bits` [step, replay]. The replays are a multiple of LANES."""
    hours, runs = shop.calendars, bits.shape[1]
    starts, ends = np.empty((len(steps), LANES), np.int64), np.empty((len(steps), LANES), np.int64)
    spare = np.empty(lane_count(bits), np.int64)
    one = splat(spare, 1)
    for first in range(0, runs, LANES):
        for v in turns:
            step, own = steps[v], varied[v]
            calendar, unbroken = shop.calendar[step.machine], shop.unbroken_in[step.machine]
            start = splat(spare, own.floor)
            work = min((load(bits, v * runs + first) & (DRAWS - 1)) * own.grain + own.least, own.most)
            if not own.fixed:
                free = splat(spare, own.free)
                if step.ahead != NONE:
                    free = max(free, load(ends, step.ahead * LANES))
                    if steps[step.ahead].gate != NONE:
                        free = max(free, load(starts, steps[step.ahead].gate * LANES))
                if step.changeover:
                    free = _past_gaps(hours, calendar, zoom, free, one * (step.changeover * zoom), True, spare)
                start = max(start, free)
                if step.sharer != NONE:
                    start = max(start, load(starts, step.sharer * LANES))
                if step.via != NONE:
                    start = max(start, load(ends, step.via * LANES))
                if step.before != NONE:
                    least_wait = shop.min_wait[steps[step.before].station] * zoom
                    start = max(start, load(ends, step.before * LANES) + least_wait)
                while step.duration:
                    start = opened = _past_gaps(hours, calendar, zoom, start, one, False, spare)
                    if unbroken != NONE:
                        start = _past_gaps(hours, unbroken, zoom, opened, work, False, spare)
                    if not as_bits(opened < start):
                        break
            end = start + work
            if own.most and (unbroken == NONE or (own.fixed and unbroken == calendar)):
                end = _past_gaps(hours, calendar, zoom, start, work, True, spare)
            store(starts, v * LANES, start)
            store(ends, v * LANES, end)
            if step.duration and step.after == NONE:
                store(finish, step.job * runs + first, end)
