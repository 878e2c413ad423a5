"""Simulated annealing in batches: moves are timed side by side, and those that pass are tried together."""

from typing import Any

from fsiw_engine.jit.internals import typeof
from fsiw_engine.jit.lanes import is_raised
from fsiw_engine.jit.references import by_reference
from fsiw_engine.jit.registry import INT, VECTOR, inlined, inner, kernel
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.general.search.chance import DRAWS, FAR, MoveOdds, below, even_odds, tally_of, threshold_of
from fsiw_engine.kernels.general.shop import BEST, PRESENT, wide
from fsiw_engine.kernels.steplist.drafting import changes_anything, close_draft, is_in_order
from fsiw_engine.kernels.steplist.listing import (
    find_critical,
    first_copy,
    join_queue,
    list_entries,
    restore_lanes,
    sort_by_start,
    take_copies,
)
from fsiw_engine.kernels.steplist.moves import draw_move
from fsiw_engine.kernels.steplist.records import ALL_LANES, BROKEN, COST, LANES, LATENESS, StepList, blank_list
from fsiw_engine.kernels.steplist.scoring import NO, YES, energy_of, score

_WORK_OF_A_DRAW, _WORK_OF_A_COPY, _WORK_OF_TAKING = 25, 20, 3  # in entries timed; the last is for each step
_WORK_OF_A_LANE = 0.8  # for each step, as a move is charged with it
_MOST_TOGETHER = 4  # more moves would seldom all pass
_MOST_DRAWS = 40 * LANES  # for one batch
_MOST_GAIN = 2.0  # that one move is credited with, in temperatures


@inlined
def _give_lanes(shop: StepList, number: int, lanes: int) -> None:
    for e in range(shop.drafts[number].first, shop.drafts[number].stop):
        shop.entries[e].lanes = lanes


@inlined
def _charge_of(shop: StepList, entry: Any) -> int:
    """The sums count all the time of jobs and machines, of which the work is no loss."""
    idle_cost = shop.machines[entry.machine].idle_cost
    return int(-shop.wait_cost * entry.duration - idle_cost * shop.steps[entry.step].shortest)


@inlined
def _draw_batch(shop: StepList, odds: MoveOdds) -> int:
    """A draft for each lane but the first. Returns how many lanes are in use."""
    walk, lane = shop.walk[0], 1
    for _ in range(_MOST_DRAWS):
        began, kind = walk.work, odds.moves[below(walk, DRAWS)]
        cutoff = odds.cutoffs[kind, below(walk, DRAWS)]
        misfit = draw_move(shop, kind, cutoff)
        keep = misfit <= min(cutoff, FAR - 1) and changes_anything(shop) and is_in_order(shop)
        walk.work += _WORK_OF_A_DRAW + _WORK_OF_A_COPY * (walk.entries - walk.drafted)
        odds.kinds[kind].drawn += 1
        odds.kinds[kind].work += walk.work - began + keep * len(shop.order) * _WORK_OF_A_LANE
        if keep:
            draft = shop.drafts[lane]
            draft.first, draft.stop, draft.kind, draft.misfit = walk.drafted, walk.entries, kind, misfit
            draft.charge = draft.load = 0
            for copy in shop.entries[draft.first : draft.stop]:
                entry, copy.lanes = shop.entries[copy.step], 1 << lane
                draft.charge += _charge_of(shop, copy) - _charge_of(shop, entry)
                draft.load += shop.machines[copy.machine].price * copy.duration
                draft.load -= shop.machines[entry.machine].price * entry.duration
            lane += 1
        close_draft(shop, keep)
        if lane == LANES:
            break
    return lane


@inlined
def _claim(shop: StepList, number: int, stamp: int) -> bool:
    """Moves can be made together if they touch different jobs, and none that wait for each other."""
    draft = shop.drafts[number]
    for copy in shop.entries[draft.first : draft.stop]:
        if shop.jobs[copy.job].taken == stamp:
            return False
    for copy in shop.entries[draft.first : draft.stop]:
        step, shop.jobs[copy.job].taken = shop.steps[copy.step], stamp
        for first, stop in ((step.first_part, step.stop_part), (step.first_use, step.stop_use)):
            for other in shop.arcs[first:stop]:
                shop.jobs[shop.entries[other].job].taken = stamp
    return True


@inlined
def _choose(shop: StepList, odds: MoveOdds, lanes: int) -> int:
    """Bring the drafts that pass to the front, the best first. Returns how many can be made together."""
    walk, drafts, present, passed = shop.walk[0], shop.drafts, energy_of(shop, 0), 0
    for lane in range(1, lanes):
        draft = drafts[lane]
        _give_lanes(shop, lane, 0)
        own = draft.charge + walk.load_weight * draft.load
        change, threshold = energy_of(shop, lane) - present + own, threshold_of(walk)
        tally = tally_of(odds, draft.kind, draft.misfit, shop.mean_step)
        tally.tried += 1
        if change > threshold:
            continue
        tally.gain += min(abs(change) / walk.temperature, _MOST_GAIN) * (draft.stop - draft.first)
        draft.threshold, draft.change = threshold - own, change - threshold
        drafts[LANES], to = draft, passed
        while to and drafts[to - 1].change > drafts[LANES].change:
            drafts[to], to = drafts[to - 1], to - 1
        drafts[to], passed = drafts[LANES], passed + 1
    walk.loads += 1
    count = 0
    for number in range(passed):
        if count < _MOST_TOGETHER and _claim(shop, number, walk.loads):
            drafts[count], count = drafts[number], count + 1
    return count


@inlined
def _time_together(shop: StepList, count: int) -> None:
    """The first lane makes so many moves, and each further lane one less, down to one."""
    restore_lanes(shop)
    for number in range(count):
        _give_lanes(shop, number, (1 << (count - number)) - 1)
    list_entries(shop)
    score(shop, YES)


@inlined
def _make_moves(shop: StepList, count: int) -> None:
    """As many as do best together."""
    walk, least, chosen, allowed = shop.walk[0], 0.0, 1, 0.0
    _time_together(shop, count)
    for number in range(count):
        allowed += shop.drafts[number].threshold
        excess = energy_of(shop, count - 1 - number) - allowed
        if not number or excess <= least:
            least, chosen = excess, number + 1
    if chosen < count:
        for number in range(chosen, count):
            _give_lanes(shop, number, 0)
        _time_together(shop, chosen)
    for number in range(chosen):
        walk.charge += shop.drafts[number].charge
    take_copies(shop)


@inlined
def _keep_if_best(shop: StepList) -> None:
    new, best, walk = shop.scores[PRESENT], shop.scores[BEST], shop.walk[0]
    new.broken, new.lateness = shop.sums[BROKEN, 0], shop.sums[LATENESS, 0]
    new.cost = shop.sums[COST, 0] + walk.charge
    if (new.broken, new.lateness, new.cost) < (best.broken, best.lateness, best.cost):
        shop.scores[BEST] = new
        for place in range(len(shop.order)):
            entry = shop.entries[place + 1]
            shop.best[0, place], shop.best[1, place], shop.best[2, place] = shop.order[place], entry.machine, entry.load


@inner
def _begin(shop: StepList) -> None:
    """From `order`, and the entries' machines and loads."""
    walk, count = shop.walk[0], len(shop.order)
    walk.entries = walk.drafted = first_copy(shop)
    walk.charge = 0
    for machine in shop.machines:
        machine.stop = machine.first + 1
        shop.queues[machine.stop] = count + 1
    for place in range(count):
        v = wide(shop.order[place])
        entry, step = shop.entries[v], shop.steps[v]
        machine = shop.machines[entry.machine]
        entry.place, entry.duration = place, shop.time[step.modes + entry.machine]
        entry.rules, entry.lanes = step.rules | machine.rules, ALL_LANES
        walk.charge += _charge_of(shop, entry)
        join_queue(shop, v)
    list_entries(shop)
    score(shop, YES)


@inlined
def _sort(shop: StepList) -> None:
    """Where people are shared, the order is a decision, and is only given up for one that is about as good."""
    count, most = len(shop.order) * (len(shop.needs) > 0), energy_of(shop, 0) + shop.walk[0].temperature / 4
    for place in range(count):
        shop.unsorted[place] = shop.order[place]
    sort_by_start(shop)
    for attempt in range(2 * (count > 0)):
        list_entries(shop)
        score(shop, YES)
        if attempt or energy_of(shop, 0) <= most:
            return
        for place in range(count):
            shop.order[place], shop.entries[shop.unsorted[place]].place = shop.unsorted[place], place


@inner
def _walk(shop: StepList, odds: MoveOdds, work: int, stop: Ints) -> None:
    walk, count = shop.walk[0], 1
    walk.work = 0
    _begin(shop)
    while True:
        if count:
            _sort(shop)
            find_critical(shop)
            walk.work += _WORK_OF_TAKING * len(shop.order)
        is_over = walk.work >= work or is_raised(stop)
        lanes = 1 if is_over else _draw_batch(shop, odds)
        list_entries(shop)
        score(shop, NO)
        _keep_if_best(shop)
        if is_over:
            return
        count = _choose(shop, odds, lanes)
        if count:
            _make_moves(shop, count)
        restore_lanes(shop)
        walk.entries = walk.drafted = first_copy(shop)


@kernel((typeof(blank_list()), typeof(even_odds()), INT, VECTOR))
def anneal_list(shop: StepList, odds: MoveOdds, work: int, stop: Ints) -> None:
    """Walk at the walk's temperature until `work` entries have been timed or `stop[0]` is set."""
    _walk(by_reference(shop), odds, work, stop)
