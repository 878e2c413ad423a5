"""Simulated annealing, of the queues or of the order from which the fixed rule fills them."""

from math import sqrt

from fsiw_engine.jit.internals import typeof
from fsiw_engine.jit.lanes import is_raised
from fsiw_engine.jit.references import by_reference
from fsiw_engine.jit.registry import INT, VECTOR, inlined, inner, kernel
from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.general.filling import fill_queues
from fsiw_engine.kernels.general.links import link_all, rearrange
from fsiw_engine.kernels.general.passes import prepare, run_backward
from fsiw_engine.kernels.general.ranking import makespan_of
from fsiw_engine.kernels.general.search.chance import (
    DRAWS,
    FAR,
    MoveOdds,
    below,
    even_odds,
    tally_of,
    threshold_of,
)
from fsiw_engine.kernels.general.search.fitting import place_from
from fsiw_engine.kernels.general.search.moves import NO_MOVE, PROMOTION, draw_move, shift_turn
from fsiw_engine.kernels.general.search.reordering import draw_reordering, reorder, undo_reordering
from fsiw_engine.kernels.general.search.scoring import is_acceptable, keep_exits
from fsiw_engine.kernels.general.shop import BEST, FIRST_COME, IN_SEQUENCE, PRESENT, TRIAL, Shop, wide
from fsiw_engine.kernels.general.signatures import FLAG, NARROW_SHOP
from fsiw_engine.kernels.general.turns import prefer_turns

_WORK_OF_A_DRAW, _WORK_OF_AN_EDIT, _WORK_OF_FILLING = 10, 15, 4  # in steps timed
_WORK_OF_ROUTES = 3  # times that of filling a line
_MOST_GAIN = 2.0  # that one move is credited with, in temperatures


@inlined
def _mark_disturbed(shop: Shop) -> None:
    """The queues are sorted by key, and a step waits for none with a greater one. So a move spares all before it."""
    first, key = len(shop.stations), FAR
    for number in range(shop.walk[0].edits):
        edit = shop.edits[number]
        first = min(first, wide(shop.steps[edit.step].station))
        key = min(key, shop.facts[edit.step].key, shop.facts[edit.anchor].key)
    for k in range(len(shop.stations)):
        station = shop.stations[k]
        station.redo = place_from(shop, station, key, key < 0) if k >= first else station.stop
        station.disturbed = station.redo


@inlined
def _copy_disturbed(shop: Shop, keep: bool) -> None:
    """Keep the trial's soonest times, or bring back the present ones."""
    source, target = (shop.soonest, shop.kept) if keep else (shop.kept, shop.soonest)
    for k in range(len(shop.stations)):
        for place in range(shop.stations[k].disturbed, shop.stations[k].stop):
            target[shop.queue[place]] = source[shop.queue[place]]


@inner
def _adopt(shop: Shop) -> None:
    """Make the trial's times the ones that moves are fitted into, and sort the queues by them."""
    if not shop.holds:
        ends_last = shop.by_makespan and not shop.scores[TRIAL].lateness
        keep_exits(shop, makespan_of(shop, shop.soonest) if ends_last else 0)
        run_backward(shop)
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
                to = wide(place)
                while to > station.planned and shop.facts[shop.queue[to - 1]].start > start:
                    shop.queue[to] = shop.queue[to - 1]
                    shop.steps[shop.queue[to]].place, to = to, to - 1
                shop.queue[to], shop.steps[v].place = v, to
            latest = max(latest, start)


@inner
def _keep_if_best(shop: Shop) -> None:
    new, best = shop.scores[PRESENT], shop.scores[BEST]
    if (new.off_pins, new.broken, new.lateness, new.cost) < (best.off_pins, best.broken, best.lateness, best.cost):
        shop.scores[BEST] = new
        for place in range(len(shop.queue)):
            shop.best[0, place], shop.best[1, place + 1] = shop.queue[place], shop.steps[place + 1].machine
        for position in range(len(shop.order)):
            shop.best[2, position] = shop.order[position]
        for turn in range(len(shop.preferred)):
            shop.best[3, turn] = shop.preferred[turn]
        for v in range(len(shop.ties)):
            shop.best[4, v] = shop.ties[v].lead


@inlined
def _walk(shop: Shop, odds: MoveOdds, by_order: bool, work: int, stop: Ints) -> None:
    """Apart from the kernel, which would count references to every array at each call."""
    walk, present, trial = shop.walk[0], shop.scores[PRESENT], shop.scores[TRIAL]
    present.off_pins = present.broken = NEVER
    walk.work, walk.edits, fresh = 0, 0, True
    rule = wide(FIRST_COME if shop.overtaking and not shop.has_limits else IN_SEQUENCE)
    while fresh or (walk.work < work and not is_raised(stop)):
        kind = misfit = 0
        began, threshold = walk.work, threshold_of(walk) if by_order else 0.0
        if fresh or by_order:
            if not fresh:
                draw_reordering(shop)
                reorder(shop.order, shop.slots, walk.source, walk.target, walk.size)
            finish = fill_queues(shop, rule) if by_order else 0
            walk.work += by_order * _WORK_OF_FILLING * len(shop.queue) * (1 if shop.in_line else _WORK_OF_ROUTES)
            if shop.filling_ranks and by_order and not fresh:
                if finish - present.cost > threshold:
                    undo_reordering(shop)
                    continue
                if finish >= shop.scores[BEST].cost:
                    present.cost = finish
                    continue
            link_all(shop)
            for k in range(len(shop.stations)):
                shop.stations[k].redo = shop.stations[k].disturbed = shop.stations[k].planned
        else:
            kind = odds.moves[below(walk, DRAWS)]
            cutoff = odds.cutoffs[kind, below(walk, DRAWS)]
            misfit = draw_move(shop, kind, cutoff)
            walk.work += _WORK_OF_A_DRAW
            odds.kinds[kind].drawn += 1
            if misfit > cutoff or misfit == NO_MOVE:
                odds.kinds[kind].work += walk.work - began
                continue
            if not shop.by_turns:
                _mark_disturbed(shop)
            rearrange(shop, not fresh)
            walk.work += _WORK_OF_AN_EDIT * walk.edits
        accepted = is_acceptable(shop, threshold if by_order else threshold_of(walk))
        walk.work += len(shop.jobs)
        change = abs(trial.cost - present.cost + walk.lateness_weight * (trial.lateness - present.lateness))
        if accepted:
            shop.scores[PRESENT] = trial
            prefer_turns(shop)
        elif walk.size == PROMOTION and not (fresh or by_order):
            shift_turn(shop, walk.target, walk.source)
        if not by_order:
            if not shop.by_turns:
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
            tally = tally_of(odds, kind, misfit, shop.mean_step)
            tally.tried += 1
            tally.gain += accepted * min(change / walk.temperature, _MOST_GAIN) * sqrt(walk.edits)
            odds.kinds[kind].work += walk.work - began
        fresh = False


@kernel((NARROW_SHOP, typeof(even_odds()), FLAG, INT, VECTOR))
def anneal(shop: Shop, odds: MoveOdds, by_order: bool, work: int, stop: Ints) -> None:
    """Walk at the walk's temperature until `work` steps have been timed or `stop[0]` is set.

    It begins by timing `queue` and the steps' machines, or if `by_order`, what `order` gives. If that is impossible,
    the present score has NEVER broken limits. After a walk by order, only `order` is the present one.
    """
    shop = by_reference(shop)
    prepare(shop)
    _walk(shop, odds, by_order, work, stop)
