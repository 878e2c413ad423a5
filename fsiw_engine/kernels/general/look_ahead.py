"""Lets jobs leave later, and stations end later, where that spares more waiting than it costs.

Holding on fixed queues is a linear programme, and its dual is a flow. Each entry sends the waiting cost along links
that have no slack. An exit takes in as much, a station's end its idle cost, and a deadline any amount. Where the flow
is stuck, all that it reaches is worth delaying, until another link has no slack. This is the method of successive
shortest paths. It is exact under one calendar; under several, a delay is not the same everywhere, and it is a guess.
There a step's slack and its delay count in its own machine's open time.
"""

import numpy as np

from fsiw_engine.jit.registry import inlined, inner, part
from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.general.hours import end_after, worked
from fsiw_engine.kernels.general.linking import Steps, longest_wait
from fsiw_engine.kernels.general.shop import NONE, PLANT, Shop
from fsiw_engine.kernels.general.sorting import sort_by

_MOST_VISITS_PER_STEP = 100  # keeps the time in step with the plan's size. Each round so far has lowered the cost
_MOST_LINKS_PER_STEP = 9
# The nodes are the steps, then the stations' ends, then one for all deadlines. Link 2i + 1 is link 2i backwards.
_NODE = np.dtype(
    [(name, np.int64) for name in ("first_link", "supply", "room", "delay", "distance", "reached_by", "seen", "done")]
)
_LINK = np.dtype([(name, np.int64) for name in ("to", "next", "slack", "room")])


@inner
def _link(nodes: Steps, links: Steps, count: int, first: int, second: int, slack: int) -> int:
    """`second` follows if `first` is delayed by more than `slack`. Returns the new number of links."""
    forth, back = links[count], links[count + 1]
    forth.to, forth.next, forth.slack, forth.room = second, nodes[first].first_link, slack, NEVER
    back.to, back.next, back.slack, back.room = first, nodes[second].first_link, -slack, 0
    nodes[first].first_link, nodes[second].first_link = count, count + 1
    return count + 2


@inner
def _slack(shop: Shop, calendar: int, since: int, until: int) -> int:
    return max(worked(shop.calendars, calendar, until) - worked(shop.calendars, calendar, since), 0)


@inner
def _build(shop: Shop, steps: Steps, count: int, station_ends: Ints, nodes: Steps, links: Steps) -> None:
    """The network of the late times."""
    made, deadline, finish = 0, len(nodes) - 1, 0
    for v in range(len(nodes)):
        node = nodes[v]
        node.first_link = node.seen = node.done = NONE
        node.supply = node.room = node.delay = 0
    nodes[deadline].room = NEVER
    for k in range(len(station_ends)):
        finish = max(finish, station_ends[k])
        for machine in range(shop.first_machine[k], shop.first_machine[k + 1]):
            nodes[count + k].room += shop.idle_cost[machine]
    for k in range(len(station_ends) if shop.keep_finish else 0):
        made = _link(nodes, links, made, count + k, deadline, _slack(shop, PLANT, station_ends[k], finish))
    for v in range(count):
        step = steps[v]
        if step.given:
            continue
        own, start = shop.calendar[step.machine], step.late_start
        if step.ahead != NONE:
            ahead = steps[step.ahead]
            made = _link(nodes, links, made, step.ahead, v, _slack(shop, own, ahead.late_end, start) - step.changeover)
            if ahead.gate != NONE:
                slack = _slack(shop, own, steps[ahead.gate].late_start, start) - step.changeover
                made = _link(nodes, links, made, ahead.gate, v, slack)
        if step.sharer != NONE:
            made = _link(nodes, links, made, step.sharer, v, _slack(shop, own, steps[step.sharer].late_start, start))
        if step.via != NONE and step.via != step.before:
            made = _link(nodes, links, made, step.via, v, _slack(shop, own, steps[step.via].late_end, start))
        if step.before != NONE:
            before = steps[step.before]
            slack = _slack(shop, shop.calendar[before.machine], before.late_end, start - shop.min_wait[before.station])
            made = _link(nodes, links, made, step.before, v, slack)
            if longest_wait(shop, before) != NEVER:
                slack = _slack(shop, own, start, before.late_end + shop.max_wait[before.station])
                made = _link(nodes, links, made, v, step.before, slack)
        if shop.latest[step.job, step.station] != NEVER:
            made = _link(nodes, links, made, v, deadline, _slack(shop, own, start, shop.latest[step.job, step.station]))
        if not step.duration:
            continue
        if step.behind == NONE or not steps[step.behind].duration:
            slack = _slack(shop, own, step.late_end, station_ends[step.station])
            made = _link(nodes, links, made, v, count + step.station, slack)
        if step.after == NONE and shop.held_until[step.job] != NEVER:
            made = _link(nodes, links, made, v, deadline, _slack(shop, own, step.late_end, shop.held_until[step.job]))
        if step.before == NONE and step.after != NONE:
            nodes[v].supply = shop.wait_cost
        elif step.before != NONE and step.after == NONE:
            nodes[v].room = shop.wait_cost


@inlined
def _push(heap: Ints, size: int, distance: int, node: int) -> None:
    while size and heap[(size - 1) // 2, 0] > distance:
        parent = (size - 1) // 2
        heap[size, 0], heap[size, 1], size = heap[parent, 0], heap[parent, 1], parent
    heap[size, 0], heap[size, 1] = distance, node


@inlined
def _pop(heap: Ints, size: int) -> int:
    """`size` is the heap's size afterwards."""
    node, at = int(heap[0, 1]), 0
    while 2 * at + 1 < size:
        child = 2 * at + 1 + (2 * at + 2 < size and heap[2 * at + 2, 0] < heap[2 * at + 1, 0])
        if heap[child, 0] >= heap[size, 0]:
            break
        heap[at, 0], heap[at, 1], at = heap[child, 0], heap[child, 1], child
    heap[at, 0], heap[at, 1] = heap[size, 0], heap[size, 1]
    return node


@inner
def _send(nodes: Steps, links: Steps, source: int, search: int, visited: Ints, heap: Ints) -> int:
    """Send flow from `source` to the nearest node with room, and delay what is nearer. Returns the nodes visited."""
    nodes[source].distance, nodes[source].seen, nodes[source].done, visited[0] = 0, search, search, source
    count, scanned, waiting, sink = 1, 0, 0, source
    while True:
        while scanned == count:  # all at this distance are done
            waiting -= 1
            nearest = _pop(heap, waiting)
            if nodes[nearest].done != search:
                nodes[nearest].done, visited[count], count = search, nearest, count + 1
        sink = visited[scanned]
        node, at = nodes[sink], nodes[sink].first_link
        scanned += 1
        if node.room:
            break
        while at != NONE:
            link, other = links[at], nodes[links[at].to]
            if link.room and other.done != search:
                distance = node.distance + link.slack + other.delay - node.delay
                if other.seen != search or distance < other.distance:
                    other.seen, other.distance, other.reached_by = search, distance, at
                    if distance <= node.distance:
                        other.distance, other.done, visited[count], count = node.distance, search, link.to, count + 1
                    else:
                        _push(heap, waiting, distance, link.to)
                        waiting += 1
            at = link.next
    for place in range(count):
        nodes[visited[place]].delay += nodes[sink].distance - nodes[visited[place]].distance
    flow, v = min(nodes[source].supply, nodes[sink].room), sink
    while v != source:
        flow, v = min(flow, links[nodes[v].reached_by].room), links[nodes[v].reached_by ^ 1].to
    nodes[source].supply -= flow
    nodes[sink].room -= flow
    v = sink
    while v != source:
        at = nodes[v].reached_by
        links[at].room -= flow
        links[at ^ 1].room += flow
        v = links[at ^ 1].to
    return count


@part
def put_off_ends(shop: Shop, steps: Steps, count: int, exits: Ints, station_ends: Ints) -> bool:
    """From the steps' late times, move `exits` and `station_ends` to where they pay. False if none moves."""
    stations, hours = len(station_ends), shop.calendars
    nodes = np.empty(count + stations + 1, _NODE)
    links = np.empty(2 * (_MOST_LINKS_PER_STEP * count + stations), _LINK)
    visited, heap = np.empty(len(nodes), np.int64), np.empty((len(links), 2), np.int64)
    _build(shop, steps, count, station_ends, nodes, links)
    visits, search = _MOST_VISITS_PER_STEP * count, 0
    entries, keys, sources = np.empty(count, np.int64), np.empty(count, np.int64), 0
    for v in range(count):
        if nodes[v].supply:
            entries[sources], keys[v], sources = v, -steps[v].late_start, sources + 1
    sort_by(keys, entries, sources, visited)  # the last entry first takes a quarter of the visits
    for v in entries[:sources]:
        while nodes[v].supply and visits > 0:
            visits -= _send(nodes, links, v, search, visited, heap)
            search += 1
    finish, moved = NEVER, False
    if shop.keep_finish:
        finish = 0
        for k in range(stations):
            finish = max(finish, station_ends[k])
    for v in range(count):
        step = steps[v]
        if step.duration and nodes[v].delay:
            end = min(end_after(hours, shop.calendar[step.machine], step.late_end, nodes[v].delay), finish)
            if step.after == NONE and min(end, shop.held_until[step.job]) > exits[step.job]:
                exits[step.job], moved = min(end, shop.held_until[step.job]), True
            if end > station_ends[step.station]:
                station_ends[step.station], moved = end, True
    return moved
