"""The problem as a user would give it to OR-Tools CP-SAT: start times, and for each two jobs which comes first."""

from itertools import combinations

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.permutation.instance import Instance


def cp_sat_order(instance: Instance, start: Ints, ends: Ints, seconds: float) -> list[int]:
    """For lines where no job skips a machine or has a date. The sequence `start`, with its `ends`, is the hint."""
    from ortools.sat.python import cp_model

    model, (n, m), times, horizon = (
        cp_model.CpModel(),
        instance.times.shape,
        instance.times.tolist(),
        2 * instance.horizon,
    )
    position = {job: h for h, job in enumerate(start.tolist())}
    begin = [[model.new_int_var(0, horizon, "") for _ in range(m)] for _ in range(n)]
    last_ends = [model.new_int_var(0, horizon, "") for _ in range(m)]
    for k in range(m):
        model.add_no_overlap([model.new_fixed_size_interval_var(begin[j][k], times[j][k], "") for j in range(n)])
        model.add_hint(last_ends[k], int(ends[-1, k]))
        for j in range(n):
            model.add(last_ends[k] >= begin[j][k] + times[j][k])
            model.add(begin[j][k] >= (begin[j][k - 1] + times[j][k - 1] if k else 0))
            model.add_hint(begin[j][k], int(ends[position[j], k]) - times[j][k])
    for a, b in combinations(range(n), 2):
        a_first = model.new_bool_var("")
        model.add_hint(a_first, position[a] < position[b])
        for first, second, holds in ((a, b, a_first), (b, a, ~a_first)):
            for k, setup in enumerate(instance.setup[:, instance.family[first], instance.family[second]].tolist()):
                model.add(begin[second][k] >= begin[first][k] + times[first][k] + setup).only_enforce_if(holds)
    model.minimize(sum(last_ends) + sum(row[-1] - row[0] for row in begin))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return list(position)
    return sorted(range(n), key=lambda job: solver.value(begin[job][0]))
