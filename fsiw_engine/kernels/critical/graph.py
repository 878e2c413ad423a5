"""A bare shop as a graph: each step is linked to its neighbours in its job and on its machine.

Steps count from 1, and 0 stands for none, with no time before or after it. `Graph.order` is always one in which they
can be timed, so a move disturbs the ends from its first place there on, and the tails up to its last.
"""

from typing import NamedTuple

import numpy as np

from fsiw_engine.jit.lanes import at
from fsiw_engine.jit.registry import inlined, inner
from fsiw_engine.kernels.general.shop import Records, wide
from fsiw_engine.kernels.steplist.records import blank_list

# A `tail` is the least time from the step's start to the end of all. Its job or its machine is there at `earliest`.
NODE = np.dtype(
    [(name, "u4") for name in ("before", "after", "ahead", "behind")]
    + [(name, "i4") for name in ("duration", "end", "tail", "earliest")]
)
SPOT = np.dtype([("machine", "u4"), ("place", "i4"), ("mark", "u4"), ("release", "i4")])
# The ends are right before `stale_from`, and the tails after `stale_until`.
STATE = np.dtype([(name, "i8") for name in ("stale_from", "stale_until", "mark", "moves_at_once")])


class Graph(NamedTuple):
    """All that one worker reads and writes. What has a name in `StepList` is as it is there."""

    nodes: Records  # [step]
    spots: Records  # [step]: what timing does not read
    state: Records  # one
    path: Records  # the critical one
    spare: Records  # [step]
    firsts: Records  # [machine]: its first step
    order: Records
    steps: Records
    machines: Records
    able: Records
    arcs: Records
    time: Records
    best: Records
    scores: Records
    walk: Records


def blank_graph() -> Graph:
    """With arrays of the right types, and nothing in them."""
    own = {"nodes": NODE, "spots": SPOT, "state": STATE, "path": "u4", "spare": "i4", "firsts": "u4"}
    listed = {name: array for name, array in blank_list()._asdict().items() if name in Graph._fields}
    return Graph(**listed, **{name: np.zeros(0, kind) for name, kind in own.items()})


@inlined
def time_on(graph: Graph, v: int, number: int) -> int:
    return wide(at(graph.time, graph.steps[v].modes + wide(number)))


@inlined
def parts_of(graph: Graph, v: int) -> range:
    """In `arcs`."""
    return range(graph.steps[v].first_part, graph.steps[v].stop_part)


@inlined
def uses_of(graph: Graph, v: int) -> range:
    return range(graph.steps[v].first_use, graph.steps[v].stop_use)


@inlined
def arrival_of(graph: Graph, v: int) -> int:
    time = max(graph.nodes[graph.nodes[v].before].end, graph.nodes[v].earliest)
    if len(graph.arcs):
        for arc in parts_of(graph, v):
            time = max(time, graph.nodes[graph.arcs[arc]].end)
    return wide(time)


@inlined
def onward_of(graph: Graph, v: int) -> int:
    """The tail of what its job goes on to."""
    time = graph.nodes[graph.nodes[v].after].tail
    if len(graph.arcs):
        for arc in uses_of(graph, v):
            time = max(time, graph.nodes[graph.arcs[arc]].tail)
    return wide(time)


@inner
def renew_times(graph: Graph) -> int:
    """Returns the makespan."""
    nodes, state, makespan = graph.nodes, graph.state[0], 0
    for v in graph.order[state.stale_from :]:
        nodes[v].end = max(arrival_of(graph, v), nodes[nodes[v].ahead].end) + nodes[v].duration
    for place in range(state.stale_until, -1, -1):
        v = graph.order[np.uint64(place)]
        nodes[v].tail = max(onward_of(graph, v), nodes[nodes[v].behind].tail) + nodes[v].duration
    graph.walk[0].work += len(graph.order) - state.stale_from + state.stale_until
    state.stale_from, state.stale_until = len(graph.order), -1
    for machine in graph.machines:
        makespan = max(makespan, nodes[machine.last].end)
    return makespan


@inlined
def _unlink(graph: Graph, v: int) -> None:
    node, number = graph.nodes[v], graph.spots[v].machine
    if node.ahead:
        graph.nodes[node.ahead].behind = node.behind
    else:
        graph.firsts[number] = node.behind
    if node.behind:
        graph.nodes[node.behind].ahead = node.ahead
    else:
        graph.machines[number].last = node.ahead


@inlined
def link(graph: Graph, v: int, number: int, ahead: int) -> None:
    """Put the step on a machine, behind another."""
    node, spot, machine = graph.nodes[v], graph.spots[v], graph.machines[number]
    spot.machine, node.duration, node.earliest = number, time_on(graph, v, number), max(spot.release, machine.ready)
    node.ahead, node.behind = ahead, graph.nodes[ahead].behind if ahead else graph.firsts[number]
    if ahead:
        graph.nodes[ahead].behind = v
    else:
        graph.firsts[number] = v
    if node.behind:
        graph.nodes[node.behind].ahead = v
    else:
        machine.last = v


@inlined
def _bring_along(graph: Graph, v: int, other: int, way: int) -> bool:
    """Move the step past another in the order, with all between them that depend on it. False if the other does."""
    nodes, spots, state = graph.nodes, graph.spots, graph.state[0]
    first, stop = wide(spots[v].place), spots[other].place + way
    state.mark = mark = state.mark % 0xFFFFFFFF + 1
    spots[v].mark = mark
    for place in range(first + way, stop, way):
        w = graph.order[place]
        in_job, on_machine = (nodes[w].before, nodes[w].ahead) if way > 0 else (nodes[w].after, nodes[w].behind)
        depends = (spots[in_job].mark == mark) | (spots[on_machine].mark == mark)
        if len(graph.arcs):
            for arc in parts_of(graph, w) if way > 0 else uses_of(graph, w):
                depends |= spots[graph.arcs[arc]].mark == mark
        spots[w].mark = mark * depends
    if spots[other].mark == mark:
        return False
    count, to = 0, first
    for place in range(first, stop, way):
        w = graph.order[place]
        graph.spare[count], graph.order[to], spots[w].place = w, w, to
        count, to = count + (spots[w].mark == mark), to + way * (spots[w].mark != mark)
    for w in graph.spare[:count]:
        graph.order[to], spots[w].place, to = w, to, to + way
    graph.walk[0].work += 3 * abs(stop - first)
    return True


@inner
def move(graph: Graph, v: int, number: int, ahead: int) -> bool:
    """To a machine, behind another step. False, with nothing changed, if steps would then wait in a circle."""
    spots, state = graph.spots, graph.state[0]
    old_number, old_ahead, first = wide(spots[v].machine), wide(graph.nodes[v].ahead), wide(spots[v].place)
    _unlink(graph, v)
    link(graph, v, number, ahead)
    behind, last, is_done = wide(graph.nodes[v].behind), first, True
    if ahead and spots[ahead].place > first:
        last = wide(spots[ahead].place)
        is_done = _bring_along(graph, v, ahead, 1)
    elif behind and spots[behind].place < first:
        first = wide(spots[behind].place)
        is_done = _bring_along(graph, v, behind, -1)
    if is_done:
        state.stale_from, state.stale_until = min(state.stale_from, first), max(state.stale_until, last)
    else:
        _unlink(graph, v)
        link(graph, v, old_number, old_ahead)
    return is_done
