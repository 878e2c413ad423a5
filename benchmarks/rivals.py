"""`best` beside general solvers. Needs `pip install ".[benchmarks]"`; takes about 3 minutes."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

from benchmarks.cp_sat import cp_sat_order
from benchmarks.tables import print_table
from fsiw_engine import Schedule, evaluate, solve
from fsiw_engine.files.generate import taillard_plan
from fsiw_engine.methods.problem import PermutationProblem
from fsiw_engine.timing.permutation.line import PermutationLine

_SECONDS = 30


def cp_sat(start: Schedule) -> Schedule:
    """In a process of its own, because OR-Tools brings a HiGHS that clashes with ours."""
    line = PermutationLine(start.plan)
    part = line.open_part
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        order = pool.submit(cp_sat_order, part.instance, part.order, line.times.end, _SECONDS).result()
    return evaluate(PermutationProblem(line).decided(np.array(order)))


def benchmark_row(name: str) -> list[str]:
    plan = taillard_plan(name)
    ours, start = solve(plan, time_limit=0.1).schedule.cost, solve(plan, "neh-llfit").schedule
    theirs = (cp_sat(start).cost, solve(start.plan, "milp", time_limit=_SECONDS).schedule.cost)
    return [name, f"{ours:,}", *(f"{cost:,} ({cost / ours:.2f}×)" for cost in theirs)]


if __name__ == "__main__":
    headings = ["instance", "`best`, 0.1 s", "CP-SAT, 30 s", "HiGHS, 30 s"]
    print_table("Held cost", headings, map(benchmark_row, ("ta001", "ta051", "ta081")))
