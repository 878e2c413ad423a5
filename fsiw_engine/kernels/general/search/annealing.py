"""Simulated annealing, of the queues or of the order from which they are dispatched."""

from math import log, log2, sqrt
from typing import Any

from fsiw_engine.jit.lanes import is_raised
from fsiw_engine.jit.registry import INT, VECTOR, inlined, kernel
from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.general.search.clock import below
from fsiw_engine.kernels.general.search.dispatching import dispatch, draw_reordering, reorder, undo_reordering
from fsiw_engine.kernels.general.search.fitting import place_from
from fsiw_engine.kernels.general.search.layout import (
    BEST,
    DRAWS,
    FAR,
    MISFIT_CLASSES,
    PRESENT,
    TRIAL,
    MoveOdds,
    PackedShop,
)
from fsiw_engine.kernels.general.search.links import append, clear_machines, rearrange
from fsiw_engine.kernels.general.search.moves import NO_MOVE, draw_move
from fsiw_engine.kernels.general.search.passes import run_backward
from fsiw_engine.kernels.general.search.scoring import is_acceptable
from fsiw_engine.kernels.general.search.signatures import MOVE_ODDS, PACKED_SHOP
from fsiw_engine.kernels.general.signatures import FLAG

_WORK_OF_A_DRAW, _WORK_OF_AN_EDIT = 10, 15  # in steps timed
_MOST_GAIN = 2.0  # that one move is credited with, in temperatures


@inlined
def _mark_disturbed(shop: PackedShop) -> None:
    """The queues are sorted by key, and a step waits for none with a greater one. So a move spares all before it."""
    first, key = len(shop.stations), FAR
    for number in range(shop.walk[0].edits):
        edit = shop.edits[number]
        first = min(first, shop.steps[edit.step].station + 0)
        key = min(key, shop.facts[edit.step].key, shop.facts[edit.anchor].key)
    for k in range(len(shop.stations)):
        station = shop.stations[k]
        station.redo = place_from(shop, station, key, key < 0) if k >= first else station.stop
        station.disturbed = station.redo


@inlined
def _copy_disturbed(shop: PackedShop, keep: bool) -> None:
    """Keep the trial's soonest times, or bring back the present ones."""
    source, target = (shop.soonest, shop.kept) if keep else (shop.kept, shop.soonest)
    for k in range(0 if shop.has_limits else len(shop.stations)):
        for place in range(shop.stations[k].disturbed, shop.stations[k].stop):
            target[shop.queue[place]] = source[shop.queue[place]]


@inlined
def _adopt(shop: PackedShop) -> None:
    """Make the trial's times the ones that moves are fitted into, and sort the queues by them."""
    if not shop.holds:
        finish = 0
        for k in range(len(shop.stations)):
            shop.stations[k].end = FAR
        for number in range(len(shop.jobs) if shop.by_makespan and not shop.scores[TRIAL].lateness else 0):
            finish = max(finish, shop.soonest[shop.jobs[number].last].end)
        run_backward(shop, finish)
    shop.walk[0].work += 2 * len(shop.queue)
    for position in range(len(shop.order)):
        shop.jobs[shop.order[position]].position = position
    for k in range(len(shop.stations)):
        station, latest = shop.stations[k], 0
        for place in range(station.planned, station.stop):
            v = shop.queue[place]
            facts, start = shop.facts[v], shop.held[v].start
            facts.start, facts.end, facts.late_start = start, shop.held[v].end, shop.late[v].start
            facts.key = start if shop.overtaking else shop.jobs[shop.steps[v].job].position
            if start < latest and station.resorts:
                to = place + 0
                while to > station.planned and shop.facts[shop.queue[to - 1]].start > start:
                    shop.queue[to] = shop.queue[to - 1]
                    shop.steps[shop.queue[to]].place, to = to, to - 1
                shop.queue[to], shop.steps[v].place = v, to
            latest = max(latest, start)


@inlined
def _keep_if_best(shop: PackedShop) -> None:
    new, best = shop.scores[PRESENT], shop.scores[BEST]
    if (new.strain, new.broken, new.lateness, new.cost) < (best.strain, best.broken, best.lateness, best.cost):
        shop.scores[BEST] = new
        for place in range(len(shop.queue)):
            shop.best[0, place], shop.best[1, place] = shop.queue[place], shop.steps[place + 1].machine
        for position in range(len(shop.order)):
            shop.best[2, position] = shop.order[position]


@inlined
def _link_all(shop: PackedShop) -> None:
    clear_machines(shop)
    shop.walk[0].work += 2 * len(shop.queue)
    for place in range(len(shop.queue)):
        step = shop.steps[shop.queue[place]]
        step.place = place
        append(shop, shop.queue[place], step.machine + 0)


@inlined
def _threshold(walk: Any) -> float:
    """How far uphill the next move may go, by Metropolis's rule."""
    return float(-walk.temperature * log((1 + below(walk, FAR)) / FAR))


@inlined
def _walk(shop: PackedShop, odds: MoveOdds, by_order: bool, work: int, stop: Ints) -> None:
    """Apart from the kernel, which would count references to every array at each call."""
    walk, present, trial = shop.walk[0], shop.scores[PRESENT], shop.scores[TRIAL]
    present.strain = present.broken = NEVER
    walk.work, fresh = 0, True
    while fresh or (walk.work < work and not is_raised(stop)):
        kind = misfit = 0
        began, threshold = walk.work, _threshold(walk) if by_order else 0.0
        if fresh or by_order:
            if not fresh:
                draw_reordering(shop)
                reorder(shop.order, shop.slots, walk.source, walk.target, walk.size)
            finish = dispatch(shop) if by_order else 0
            if shop.dispatch_ranks and by_order and not fresh:
                if finish - present.cost > threshold:
                    undo_reordering(shop)
                    continue
                if finish >= shop.scores[BEST].cost:
                    present.cost = finish
                    continue
            _link_all(shop)
            for k in range(len(shop.stations)):
                shop.stations[k].redo = shop.stations[k].disturbed = shop.stations[k].planned
        else:
            kind = odds.deck[below(walk, DRAWS)]
            cutoff = odds.cutoffs[kind, below(walk, DRAWS)]
            misfit = draw_move(shop, kind, cutoff)
            walk.work += _WORK_OF_A_DRAW
            odds.kinds[kind].drawn += 1
            if misfit > cutoff or misfit == NO_MOVE:
                odds.kinds[kind].work += walk.work - began
                continue
            _mark_disturbed(shop)
            rearrange(shop, not fresh)
            walk.work += _WORK_OF_AN_EDIT * walk.edits
        accepted = is_acceptable(shop, threshold if by_order else _threshold(walk))
        walk.work += len(shop.jobs)
        change = abs(trial.cost - present.cost + walk.lateness_weight * (trial.lateness - present.lateness))
        if accepted:
            shop.scores[PRESENT] = trial
        if not by_order:
            _copy_disturbed(shop, accepted)
            if accepted:
                if not (fresh or shop.overtaking):
                    reorder(shop.order, shop.positions, walk.source, walk.target, walk.size)
                _adopt(shop)
            elif fresh:
                return
            else:
                rearrange(shop, accepted)
        elif not (accepted or fresh):
            undo_reordering(shop)
        if accepted:
            _keep_if_best(shop)
        if not (fresh or by_order):
            tally = odds.tallies[kind, min(int(2 * log2(1 + 64 * misfit / shop.grain)), MISFIT_CLASSES - 1)]
            tally.tried += 1
            tally.gain += accepted * min(change / walk.temperature, _MOST_GAIN) * sqrt(walk.edits)
            odds.kinds[kind].work += walk.work - began
        fresh = False


@kernel((PACKED_SHOP, MOVE_ODDS, FLAG, INT, VECTOR))
def anneal(shop: PackedShop, odds: MoveOdds, by_order: bool, work: int, stop: Ints) -> None:
    """Walk at the walk's temperature until `work` steps have been timed or `stop[0]` is set.

    It begins by timing `queue` and the steps' machines, or if `by_order`, what `order` gives. If that is impossible,
    the present score has NEVER broken limits. After a walk by order, only `order` is the present one.
    """
    _walk(shop, odds, by_order, work, stop)
