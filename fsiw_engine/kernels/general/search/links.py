"""Keeps the links, changeovers and fixed charges of steps in step with the queues."""

from typing import Any

from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.general.search.layout import UNLINKED, PackedShop

_UNSEEN, _ON_PATH = -1, -2


@inlined
def _book(shop: PackedShop, v: int, sign: int) -> None:
    """Add or take away the part of the step's cost that does not depend on its times."""
    step, walk = shop.steps[v], shop.walk[0]
    machine = shop.machines[step.machine]
    charge = shop.changeover_cost * step.changeover - shop.wait_cost * step.duration
    walk.charge += sign * (charge - machine.idle_cost * shop.facts[v].shortest)
    walk.load += sign * machine.price * (step.duration + step.changeover)


@inlined
def _seat(shop: PackedShop, v: int, number: int, ahead: int) -> None:
    """Put the step on a machine, behind another."""
    step, machine = shop.steps[v], shop.machines[number]
    step.machine, step.calendar, step.duration = number, machine.calendar, shop.time[step.job, number]
    step.since = machine.ready if shop.facts[v].frozen else machine.resumes
    step.ahead, step.behind = ahead, shop.steps[ahead].behind if ahead else machine.first
    if ahead:
        shop.steps[ahead].behind = v
    else:
        machine.first = v
    if step.behind:
        shop.steps[step.behind].ahead = v
    else:
        machine.last = v


@inlined
def clear_machines(shop: PackedShop) -> None:
    """Before all steps are appended."""
    shop.walk[0].charge = shop.walk[0].load = 0
    for number in range(len(shop.machines)):
        machine = shop.machines[number]
        machine.first = machine.last = 0
        machine.family, machine.free = machine.set_up_for, machine.resumes


@inlined
def append(shop: PackedShop, v: int, number: int) -> None:
    """Make the step the last on a machine."""
    step, machine = shop.steps[v], shop.machines[number]
    _seat(shop, v, number, machine.last)
    if step.family:
        step.changeover, machine.family = shop.setup[step.station, machine.family, step.family], step.family
    _book(shop, v, 1)


@inlined
def _renew_changeover(shop: PackedShop, v: int) -> None:
    """Of the first step from this one on that has a family."""
    while v and not shop.steps[v].family:
        v = shop.steps[v].behind
    if v:
        step, walk = shop.steps[v], shop.walk[0]
        machine, ahead = shop.machines[step.machine], step.ahead
        while ahead and not shop.steps[ahead].family:
            ahead = shop.steps[ahead].ahead
        family = shop.steps[ahead].family if ahead else machine.set_up_for
        more = shop.setup[step.station, family, step.family] - step.changeover
        step.changeover += more
        walk.charge += shop.changeover_cost * more
        walk.load += machine.price * more


@inlined
def _unlink(shop: PackedShop, v: int) -> None:
    step = shop.steps[v]
    machine = shop.machines[step.machine]
    _book(shop, v, -1)
    if step.ahead:
        shop.steps[step.ahead].behind = step.behind
    else:
        machine.first = step.behind
    if step.behind:
        shop.steps[step.behind].ahead = step.ahead
    else:
        machine.last = step.ahead
    step.machine = UNLINKED
    if shop.stations[step.station].changes:
        _renew_changeover(shop, step.behind)


@inlined
def ahead_on(shop: PackedShop, station: Any, number: int, place: int, but: int) -> int:
    """The machine's last step before a place in the station's queue, leaving out one step."""
    for earlier in range(place - 1, station.first - 1, -1):
        v: int = shop.queue[earlier]
        if shop.steps[v].machine == number and v != but:
            return v
    return 0


@inlined
def _shift(shop: PackedShop, v: int, to: int) -> None:
    place = shop.steps[v].place + 0
    way = 1 if to > place else -1
    while place != to:
        other = shop.queue[place] = shop.queue[place + way]
        shop.steps[other].place = place
        place += way
    shop.queue[to], shop.steps[v].place = v, to


@inner
def rearrange(shop: PackedShop, forth: bool) -> None:
    """Make the move that `shop.edits` describe, or take it back."""
    count = shop.walk[0].edits
    for number in range(count):
        edit = shop.edits[number if forth else count - 1 - number]
        step, anchor = shop.steps[edit.step], shop.steps[edit.anchor]
        to = edit.old_place + 0
        if forth:
            edit.old_machine, edit.old_place = step.machine, step.place
            to = anchor.place if edit.anchor else shop.stations[step.station].stop
            to -= to > step.place
        _unlink(shop, edit.step)
        if edit.swaps:
            step.place, anchor.place = anchor.place, step.place
            shop.queue[step.place], shop.queue[anchor.place] = edit.step, edit.anchor
        else:
            _shift(shop, edit.step, to)
    for number in range(count):
        edit = shop.edits[number]
        step, machine = shop.steps[edit.step], edit.machine if forth else edit.old_machine
        station = shop.stations[step.station]
        _seat(shop, edit.step, machine, ahead_on(shop, station, machine + 0, step.place + 0, edit.step + 0))
        _book(shop, edit.step, 1)
        for v in (edit.step, step.behind):
            if station.changes:
                _renew_changeover(shop, v)


@inlined
def _link_buffer(shop: PackedShop, station: Any) -> None:
    used = 0
    for place in range(station.planned, station.stop):
        v = shop.queue[place]
        before, facts = shop.steps[v].before, shop.facts[v]
        if before:
            shop.path[used] = v
            facts.gated = facts.sharer = facts.heir = shop.facts[before].gate = 0
            if used >= station.buffer:
                gate = shop.path[used - station.buffer]
                shop.facts[before].gate, shop.facts[gate].gated = gate, before
                if station.buffer:
                    facts.sharer, shop.facts[gate].heir = gate, v
            used += 1


@inner
def order_turns(shop: PackedShop) -> bool:
    """Fill `shop.turns` job by job, but each step after all that it waits for. False if full buffers lock the line."""
    for k in range(len(shop.stations)):
        if shop.stations[k].buffer >= 0:
            _link_buffer(shop, shop.stations[k])
    for v in range(len(shop.facts)):
        shop.facts[v].turn = _UNSEEN
    shop.facts[0].turn = done = 0
    for job in shop.order:
        for k in range(len(shop.stations)):
            depth, shop.path[0] = 0, shop.step_of[job, k]
            while depth >= 0 and shop.facts[shop.path[depth]].turn < 0:
                v = shop.path[depth]
                facts, ahead, waits_for = shop.facts[v], shop.steps[v].ahead, 0
                for other in (shop.facts[ahead].gate, facts.sharer, ahead, facts.via):
                    if shop.facts[other].turn < 0:
                        waits_for = other
                if facts.given or not waits_for:
                    facts.turn, shop.turns[done] = done, v
                    done, depth = done + 1, depth - 1
                elif shop.facts[waits_for].turn == _ON_PATH or waits_for == v:
                    return False
                else:
                    facts.turn, shop.path[depth + 1] = _ON_PATH, waits_for
                    depth += 1
    return True
