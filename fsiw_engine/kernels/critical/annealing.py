"""Simulated annealing on the critical path. A long path takes several moves, far apart, before it is timed again."""

from fsiw_engine.jit.internals import typeof
from fsiw_engine.jit.lanes import is_raised
from fsiw_engine.jit.references import by_reference
from fsiw_engine.jit.registry import INT, VECTOR, inlined, inner, kernel
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.critical.graph import Graph, blank_graph, link, parts_of, renew_times
from fsiw_engine.kernels.critical.moves import change_machine, shift_in_block
from fsiw_engine.kernels.general.search.chance import below, threshold_of
from fsiw_engine.kernels.general.shop import BEST, PRESENT, wide

_WORK_OF_A_TRY = 15  # in steps timed
_PATIENCE = 20  # tries for each step of the path, before another path is drawn
_APART = 2  # steps of the path between two moves


@inlined
def _draw_path(graph: Graph, makespan: int) -> int:
    """Writes any one of the critical paths, and returns its length."""
    nodes, walk, v, equals, length = graph.nodes, graph.walk[0], 0, 0, 0
    for machine in graph.machines:
        if nodes[machine.last].end == makespan:
            equals += 1
            v = v if below(walk, equals) else wide(machine.last)
    while v:
        node, graph.spare[length], length = nodes[v], v, length + 1
        start = node.end - node.duration
        in_job, on_machine = wide(node.before), wide(node.ahead)
        if len(graph.arcs):
            for arc in parts_of(graph, v):
                part = graph.arcs[arc]
                in_job = wide(part) if nodes[part].end > nodes[in_job].end else in_job
        is_job = 2 * nodes[in_job].end + below(walk, 2) > 2 * nodes[on_machine].end
        v = in_job if is_job else on_machine
        v *= nodes[v].end == start
    for at in range(length):
        graph.path[at] = graph.spare[length - 1 - at]
    return length


@inlined
def _block_of(graph: Graph, at: int, length: int) -> tuple[int, int]:
    first, last, path = at, at, graph.path
    while first and path[first - 1] and graph.nodes[path[first]].ahead == path[first - 1]:
        first -= 1
    while last + 1 < length and path[last + 1] and graph.nodes[path[last]].behind == path[last + 1]:
        last += 1
    return first, last


@inlined
def _move_on_path(graph: Graph, length: int, makespan: int) -> None:
    walk, made, tries = graph.walk[0], 0, 0
    while made < graph.state[0].moves_at_once and tries < (1 if made else _PATIENCE) * length:
        at, tries = below(walk, length), tries + 1
        v = wide(graph.path[at])
        if not v:
            continue
        if graph.steps[v].stop_able - graph.steps[v].first_able > 1 and below(walk, 2):
            first, last, is_made = at, at, change_machine(graph, v, makespan + threshold_of(walk))
        else:
            first, last = _block_of(graph, at, length)
            is_made = first < last and shift_in_block(graph, at, first, last, makespan + threshold_of(walk))
        if is_made:
            made += 1
            for at in range(max(first - _APART + 1, 0), min(last + _APART, length)):
                graph.path[at] = 0
    walk.work += _WORK_OF_A_TRY * tries + 4 * length


@inner
def _walk(graph: Graph, work: int, stop: Ints) -> None:
    walk, state, present, best = graph.walk[0], graph.state[0], graph.scores[PRESENT], graph.scores[BEST]
    for number in range(len(graph.machines)):
        graph.firsts[number] = graph.machines[number].last = 0
    for place in range(len(graph.order)):
        v = wide(graph.order[place])
        graph.spots[v].place, number = place, wide(graph.spots[v].machine)
        link(graph, v, number, wide(graph.machines[number].last))
    walk.work, state.stale_from, state.stale_until = 0, 0, len(graph.order) - 1
    while True:
        present.cost = renew_times(graph)
        if present.cost < best.cost:
            graph.scores[BEST] = present
            for place in range(len(graph.order)):
                graph.best[0, place], graph.best[1, place] = graph.order[place], graph.spots[place + 1].machine
        if walk.work >= work or is_raised(stop):
            return
        _move_on_path(graph, _draw_path(graph, wide(present.cost)), wide(present.cost))


@kernel((typeof(blank_graph()), INT, VECTOR))
def anneal_graph(graph: Graph, work: int, stop: Ints) -> None:
    """From `order` and the steps' machines, until `work` steps have been timed or `stop[0]` is set."""
    _walk(by_reference(graph), work, stop)
