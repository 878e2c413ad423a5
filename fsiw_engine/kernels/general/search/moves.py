"""Draws a move. Each function writes `shop.edits` and returns the move's misfit, or NO_MOVE.

Without overtaking the queues follow the order, so single steps only change machines, and a move of whole jobs also
notes its change to the order in the walk.
"""

from fsiw_engine.jit.registry import inlined
from fsiw_engine.kernels.general.search.clock import below, nearby
from fsiw_engine.kernels.general.search.fitting import (
    add_edit,
    arrival_of,
    fit,
    misfit_onward,
    place_from,
    refit,
    step_at,
)
from fsiw_engine.kernels.general.search.layout import FAR, Move, PackedShop
from fsiw_engine.kernels.general.search.links import ahead_on

NO_MOVE = 1 << 60
SWAP = 0  # as the walk's size: the jobs at its source and its target change places
LONGEST_BLOCK = 8
_JOB_REACH = 12  # in places
_LONGEST_RUN = 12  # of those that end before the queue does


@inlined
def _shift_step(shop: PackedShop, v: int, place: int) -> int:
    step, walk = shop.steps[v], shop.walk[0]
    station = shop.stations[step.station]
    number = station.first_machine + below(walk, station.last_machine + 1 - station.first_machine)
    if not shop.overtaking or (station.last_machine > station.first_machine and not below(walk, 3)):
        place = step.place + 0
    place += place > step.place
    ahead = ahead_on(shop, station, number, place, v)
    stays = number == step.machine and ahead == step.ahead and (station.buffer <= 0 or place == step.place)
    if stays or not shop.time[step.job, number]:
        return NO_MOVE
    behind = (shop.steps[ahead].behind if ahead else shop.machines[number].first) + 0
    behind = step.behind + 0 if behind == v else behind
    free = shop.facts[ahead].end + 0
    if number == step.machine:  # the steps that it passes close or open the gap
        free -= step.duration * (place > step.place)
    end, misfit = fit(shop, v, number, ahead, max(free, 0), arrival_of(shop, v), behind)
    if number == step.machine and place < step.place and behind:
        misfit = misfit_onward(shop, behind, end + shop.steps[behind].duration)
    add_edit(shop, v, number, step_at(shop, station, place))
    return misfit + misfit_onward(shop, v, end)


@inlined
def _swap_steps(shop: PackedShop, v: int, w: int, here: int, there: int, moves: bool) -> tuple[int, int, int]:
    """Two steps exchange machines, and places if `moves`. From their arrivals, their ends and the misfit."""
    add_edit(shop, v, shop.steps[w].machine + 0, w if moves else v).swaps = moves
    add_edit(shop, w, shop.steps[v].machine + 0, w)
    turned = shop.steps[v].place > shop.steps[w].place
    if turned:
        v, w, here, there = w, v, there, here
    first, second = shop.steps[v], shop.steps[w]
    ahead, touch = first.ahead + 0, first.behind == w
    behind = 0 if touch else first.behind + 0
    there, misfit = fit(shop, w, first.machine + 0, ahead, shop.facts[ahead].end + 0, there, behind)
    ahead, free = (w, there) if touch else (second.ahead + 0, shop.facts[second.ahead].end + 0)
    here, more = fit(shop, v, second.machine + 0, ahead, free, here, second.behind + 0)
    return (there, here, misfit + more) if turned else (here, there, misfit + more)


@inlined
def _refit_at(shop: PackedShop, v: int, arrival: int, position: int) -> tuple[int, int]:
    """By its arrival or, without overtaking, before the job at a position."""
    station = shop.stations[shop.steps[v].station]
    return refit(shop, v, arrival, place_from(shop, station, arrival if shop.overtaking else position, shop.overtaking))


@inlined
def _swap_jobs(shop: PackedShop, one: int, other: int, first: int, last: int, whole: bool, cutoff: int) -> int:
    """The jobs of two steps take each other's slots from station `first` to `last`, or else fit in nearby."""
    job, partner = shop.steps[one].job, shop.steps[other].job
    position, target = shop.facts[one].key + 0, shop.facts[other].key + 0
    moves = shop.overtaking or whole
    if whole and not shop.overtaking:
        shop.walk[0].source, shop.walk[0].target, shop.walk[0].size = position, target, SWAP
    misfit = here = there = last_v = last_w = 0
    for k in range(first, last + 1):
        v, w = shop.step_of[job, k] + 0, shop.step_of[partner, k] + 0
        v, w = v * shop.facts[v].movable, w * shop.facts[w].movable
        here = max(here + shop.steps[v].lag, shop.kept[v].bound) if last_v else arrival_of(shop, v)
        there = max(there + shop.steps[w].lag, shop.kept[w].bound) if last_w else arrival_of(shop, w)
        mine, theirs = shop.steps[v].machine, shop.steps[w].machine
        if v and w and (mine == theirs or (shop.time[job, theirs] and shop.time[partner, mine])):
            if moves or mine != theirs:
                here, there, more = _swap_steps(shop, v, w, here, there, moves)
                misfit += more
        elif first == last and not whole:
            return NO_MOVE
        elif moves:
            for side in range(2):
                u, arrival, slot = (w, there, v) if side else (v, here, w)
                if u:
                    if not shop.steps[u].before:  # it enters when the other job did
                        arrival = max(arrival, shop.facts[slot or (one if side else other)].start)
                    end, more = _refit_at(shop, u, arrival, position if side else target)
                    here, there, misfit = here if side else end, end if side else there, misfit + more
                    if slot and not shop.overtaking:
                        edit = shop.edits[shop.walk[0].edits - 1]
                        edit.anchor, edit.swaps = u if side else slot, not side
        last_v, last_w = v or last_v, w or last_w
        if misfit > cutoff:
            return NO_MOVE
    return misfit + misfit_onward(shop, last_v, here) + misfit_onward(shop, last_w, there)


@inlined
def _refit_job(shop: PackedShop, job: int, first: int, arrival: int, position: int, cutoff: int) -> int:
    """The job's steps from station `first` on go where they fit best."""
    misfit = last = 0
    changed = False
    for k in range(first, len(shop.stations)):
        v = shop.step_of[job, k] + 0
        if shop.facts[v].movable:
            step = shop.steps[v]
            arrival = max(arrival + step.lag, shop.kept[v].bound) if last else max(arrival, arrival_of(shop, v))
            arrival, more = _refit_at(shop, v, arrival, position)
            misfit, last = misfit + more, v
            if misfit > cutoff:
                return NO_MOVE
            edit, station = shop.edits[shop.walk[0].edits - 1], shop.stations[k]
            place = shop.steps[edit.anchor].place if edit.anchor else station.stop
            changed |= (
                edit.machine != step.machine or ahead_on(shop, station, edit.machine + 0, place + 0, v) != step.ahead
            )
    return misfit + misfit_onward(shop, last, arrival) if changed else NO_MOVE


@inlined
def _swap_runs(shop: PackedShop, v: int, cutoff: int) -> int:
    walk, station, place = shop.walk[0], shop.stations[shop.steps[v].station], shop.steps[v].place + 0
    one = shop.steps[v].machine + 0
    other = station.first_machine + below(walk, station.last_machine + 1 - station.first_machine)
    if one == other:
        return NO_MOVE
    stop = min(place + 2 + below(walk, _LONGEST_RUN), station.stop) if below(walk, 4) else station.stop + 0
    misfit = 0
    for number in (one, other):
        ahead = ahead_on(shop, station, number, place, v)
        free, last = shop.facts[ahead].end + 0, ahead_on(shop, station, number, stop, v * 0)
        for at in range(place, stop):
            w = shop.queue[at] + 0
            step = shop.steps[w]
            if step.machine != one and step.machine != other:
                continue
            leaves = shop.facts[w].movable and shop.time[step.job, one + other - step.machine] > 0
            if leaves != (step.machine == number):
                free, _ = fit(shop, w, number, ahead, free, arrival_of(shop, w), v * 0)
                ahead, misfit = w, misfit + misfit_onward(shop, w, free)
                if leaves:
                    add_edit(shop, w, number, w)
                if misfit > cutoff:
                    return NO_MOVE
        behind = shop.steps[last].behind if last else shop.machines[number].first
        misfit += max(free + shop.steps[behind].changeover - shop.facts[behind].late_start, 0)
    return misfit


@inlined
def _shift_jobs(shop: PackedShop, v: int, beside: int, size: int) -> int:
    """Jobs that follow each other from step `v` on go past the job of step `beside`, on their own machines."""
    walk, lead = shop.walk[0], shop.stations[shop.steps[v].station]
    source, target = shop.steps[v].place + 0, shop.steps[beside].place + 0
    stop = lead.stop + 0
    if not shop.overtaking:
        source, target, stop = shop.facts[v].key + 0, shop.facts[beside].key + 0, len(shop.order)
    later = target > source
    size = min(size, (target if later else stop) - source)
    walk.source, walk.target, walk.size = source, target, size
    key = target + later if not shop.overtaking else shop.facts[beside].start + 0
    for k in range(len(shop.stations)):
        station, w = shop.stations[k], shop.step_of[shop.steps[beside].job, k]
        if w and not shop.facts[w].given:
            place = shop.steps[w].place + later
            key = shop.facts[w].end + 0 if shop.overtaking else key
        else:
            place = place_from(shop, station, key, shop.overtaking)
        anchor = step_at(shop, station, place)
        stays = not shop.overtaking and anchor > 0 and source <= shop.facts[anchor].key < source + size
        for at in range(source, source + size):
            u = shop.step_of[shop.steps[shop.queue[at]].job + 0 if shop.overtaking else shop.order[at], k] + 0
            if shop.facts[u].movable and not stays:
                add_edit(shop, u, shop.steps[u].machine + 0, anchor)
    return int(abs(target - source) * shop.grain // 25)  # the only sign is how far they go


@inlined
def _keeps_pins(shop: PackedShop) -> bool:
    """Whether the change to the order leaves frozen and pinned jobs at their positions."""
    walk = shop.walk[0]
    if walk.size == SWAP:
        return bool(shop.jobs[shop.order[walk.source]].pin < 0 and shop.jobs[shop.order[walk.target]].pin < 0)
    for position in range(min(walk.source, walk.target), max(walk.source + walk.size, walk.target + 1)):
        if shop.jobs[shop.order[position]].pin >= 0:
            return False
    return True


@inlined
def draw_move(shop: PackedShop, kind: int, cutoff: int) -> int:
    """A random move of a kind. Gives up once its misfit is past `cutoff`."""
    walk, last = shop.walk[0], len(shop.stations) - 1
    walk.edits = walk.source = walk.target = walk.size = 0
    v = shop.queue[below(walk, len(shop.queue))] + 0
    if kind == Move.REFIT_JOB.value:
        v = shop.jobs[shop.steps[v].job].first + 0
        v = shop.steps[v].after + 0 if shop.facts[v].given else v
    step, facts = shop.steps[v], shop.facts[v]
    if not facts.movable:
        return NO_MOVE
    k, station = step.station + 0, shop.stations[step.station]
    reach = 4 + 2 * (station.last_machine - station.first_machine)
    if kind > Move.SWAP_PARTS.value:
        far = kind == Move.SWAP_FAR.value or (kind != Move.SWAP_NEAR.value and not below(walk, 4))
        reach = FAR if far else _JOB_REACH
    place = nearby(walk, step.place + 0, station.planned + 0, station.stop + 0, reach)
    w = shop.queue[place] + 0
    if kind == Move.SHIFT_STEP.value:
        return _shift_step(shop, v, place)
    if kind == Move.SWAP_RUNS.value:
        return _swap_runs(shop, v, cutoff)
    if kind <= Move.SWAP_FAR.value:
        if v == w or not shop.facts[w].movable:
            return NO_MOVE
        whole, side = kind >= Move.SWAP_NEAR.value, below(walk, 3)
        first, stop = (0, last) if whole else (k, k)
        if kind == Move.SWAP_PARTS.value:
            first, stop = (0, k) if side == 0 else (k, last if side == 1 else min(k + 1 + below(walk, 2), last))
        misfit = _swap_jobs(shop, v, w, first, stop, whole, cutoff)
    elif kind <= Move.REFIT_JOB.value:
        w = v if kind == Move.REFIT_REST.value else w
        arrival, position = 0 if w == v and step.before else shop.facts[w].start + 0, shop.facts[w].key + 0
        if shop.has_move_costs and kind == Move.REFIT_JOB.value and facts.usual_until < FAR and below(walk, 2):
            arrival = max(facts.usual_from + below(walk, facts.usual_until - facts.usual_from + 1), 0)
        if not shop.overtaking and w != v:
            walk.source, walk.target, walk.size = facts.key, position, 1
            position, k = position + (position > facts.key), 0
        misfit = _refit_job(shop, step.job + 0, k, arrival, position, cutoff)
    elif v == w:
        return NO_MOVE
    else:
        size = 1
        if kind == Move.SHIFT_BLOCK.value:
            size = 2 + below(walk, 3 if below(walk, 4) else LONGEST_BLOCK - 1)
        misfit = _shift_jobs(shop, v, w, size)
    reorders = not shop.overtaking and walk.source != walk.target
    return NO_MOVE if not walk.edits or (reorders and not _keeps_pins(shop)) else misfit
