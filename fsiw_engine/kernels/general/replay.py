"""Runs a shop's queues as soon as possible, many times over, with other durations."""

import numpy as np

from fsiw_engine.jit.internals import typeof
from fsiw_engine.jit.registry import MATRIX, inner, kernel
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.general.hours import reached, worked
from fsiw_engine.kernels.general.links import link_all, order_turns
from fsiw_engine.kernels.general.passes import prepare, start_step
from fsiw_engine.kernels.general.shop import Records, Shop
from fsiw_engine.kernels.general.signatures import SHOP

DRAWS = 1 << 16  # the different durations of a step
# A step takes `least` plus `per_draw` times a draw, but `most` at most. One that has `begun` starts at its earliest.
VARIED = np.dtype([(name, np.int64) for name in ("least", "per_draw", "most", "begun")])


@inner
def _run(shop: Shop, varied: Records, draws: Records) -> None:
    for v in shop.turns:
        step, own, times = shop.steps[v], varied[v], shop.soonest[v]
        step.duration = min(own.least + own.per_draw * draws[v], own.most)
        if not own.begun:
            start_step(shop, shop.soonest, v)
            continue
        machine, times.start, times.end = shop.machines[step.machine], times.bound, times.bound + step.duration
        runs_on = machine.unbroken and machine.unbroken_in != machine.calendar
        if step.duration and not runs_on:
            times.end = reached(shop, step.calendar, worked(shop, step.calendar, times.start) + step.duration)
        times.worked = worked(shop, step.calendar, times.end)


@kernel((SHOP, typeof(np.zeros(1, VARIED)), typeof(np.zeros((1, 1), np.uint16)), MATRIX))
def replay(shop: Shop, varied: Records, draws: Records, finish: Ints) -> None:
    """Fill `finish` [replay, job] from random `draws` [replay, step]."""
    prepare(shop)
    link_all(shop)
    if shop.by_turns:
        order_turns(shop)
    for run in range(len(draws)):
        _run(shop, varied, draws[run])
        for number in range(len(shop.jobs)):
            finish[run, number] = shop.soonest[shop.jobs[number].ends].end
