"""Moves of a critical step. Each is judged by the longest path through the steps that it moves, with no timing.

The moves within a block, a stretch of the critical path on one machine, and their estimate are those of Balas and
Vazacopoulos (1998) and of Zhang and others (2007). The change of machine is Mastrolilli and Gambardella's (2000).
"""

from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.arrays import NEVER
from fsiw_engine.kernels.critical.graph import Graph, arrival_of, move, onward_of, time_on
from fsiw_engine.kernels.general.search.chance import below
from fsiw_engine.kernels.general.shop import wide


@inlined
def _longest_path(graph: Graph, first: int, last: int, later: bool) -> int:
    """If the step at `first` on the path went behind the one at `last`, or else the one at `last` before `first`."""
    nodes, path = graph.nodes, graph.path
    free, longest, count = wide(nodes[nodes[path[first]].ahead].end), 0, last - first + 1
    for number in range(count):
        at = first + number + (1 if later else -1)
        v = path[first if at > last else last if at < first else at]
        start = max(free, arrival_of(graph, v))
        free = start + nodes[v].duration
        longest = max(longest, free + onward_of(graph, v))
    return max(longest, free + nodes[nodes[path[last]].behind].tail)


@inner
def shift_in_block(graph: Graph, at: int, first: int, last: int, most: float) -> bool:
    """The step at a place of the path goes to an end of its block, or the step from that end goes to it."""
    nodes, walk = graph.nodes, graph.walk[0]
    first, last = (first, at) if below(walk, 2) else (at, last)
    v, w, later = wide(graph.path[first]), wide(graph.path[last]), below(walk, 2) > 0
    if first == last:
        return False
    if last > first + 1:  # it would hardly pay, and might close a circle
        after, before = nodes[nodes[v].after], nodes[nodes[w].before]
        if after.tail - after.duration >= nodes[w].tail if later else before.end - before.duration >= nodes[v].end:
            return False
    if _longest_path(graph, first, last, later) > most:
        return False
    number = wide(graph.spots[v].machine)
    return move(graph, v, number, w) if later else move(graph, w, number, wide(nodes[v].ahead))


@inlined
def _through(graph: Graph, v: int, number: int, ahead: int, behind: int) -> int:
    """The longest path through the step between two others."""
    start = max(arrival_of(graph, v), graph.nodes[ahead].end, graph.machines[number].ready)
    return int(start + time_on(graph, v, number) + max(onward_of(graph, v), graph.nodes[behind].tail))


@inner
def change_machine(graph: Graph, v: int, most: float) -> bool:
    """To its best place on another machine, or else in exchange for a step there. Longer times count against it."""
    nodes, step, walk, own = graph.nodes, graph.steps[v], graph.walk[0], wide(graph.spots[v].machine)
    number = wide(graph.able[step.first_able + below(walk, step.stop_able - step.first_able)])
    arrival, onward, duration = arrival_of(graph, v), onward_of(graph, v), time_on(graph, v, number)
    most -= walk.load_weight * (duration - nodes[v].duration)
    if number == own or arrival + duration + onward > most:
        return False
    ahead, behind = 0, wide(graph.firsts[number])
    while behind and nodes[behind].end <= arrival:
        ahead, behind = behind, wide(nodes[behind].behind)
        walk.work += 1
    least, chosen, equals = NEVER, (0, 0), 0
    while True:
        length = _through(graph, v, number, ahead, behind)
        equals = 1 if length < least else equals + (length == least)
        if length <= least and not below(walk, equals):
            least, chosen = length, (ahead, behind)
        if nodes[behind].tail <= onward:
            break
        ahead, behind = behind, wide(nodes[behind].behind)
    ahead, behind = wide(nodes[v].ahead), wide(nodes[v].behind)
    if max(least, max(nodes[ahead].end, arrival_of(graph, behind)) + nodes[behind].tail) <= most:
        return move(graph, v, number, chosen[0])
    w = chosen[below(walk, 2)]
    if not (w and time_on(graph, w, own)):
        return False
    most -= walk.load_weight * (time_on(graph, w, own) - nodes[w].duration)
    there = _through(graph, v, number, wide(nodes[w].ahead), wide(nodes[w].behind))
    if max(there, _through(graph, w, own, ahead, behind)) > most or not move(graph, v, number, w):
        return False
    move(graph, w, own, ahead)
    return True
