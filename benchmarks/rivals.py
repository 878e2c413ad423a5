"""`best` beside general solvers. Needs `pip install ".[benchmarks]"`; takes about 6 minutes."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from timeit import repeat

import numpy as np

from benchmarks.cp_sat import cp_sat_order
from benchmarks.plant_lines import plant_line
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


def plant_row(slack: float) -> list[str]:
    plan = plant_line(1, slack=slack)
    ours, edd, neh = (solve(plan, method, time_limit=5).schedule for method in ("best", "edd", "neh-llfit"))
    milliseconds = 1000 * min(repeat(lambda: evaluate(ours.plan).cost, number=1))
    results = (f"{found.lateness:,} / {found.cost:,}" for found in (ours, edd, neh, cp_sat(edd)))
    return [f"{slack:.0%}", *results, f"{milliseconds:.1f}"]


if __name__ == "__main__":
    headings = ["due dates spread over", "`best`, 5 s", "`edd`", "`neh-llfit`", "CP-SAT, 30 s", "`evaluate`, ms"]
    print_table("200×10 with families and due dates: lateness / cost", headings, map(plant_row, (1.2, 0.95, 0.7)))
    headings = ["instance", "`best`, 0.1 s", "CP-SAT, 30 s", "HiGHS, 30 s"]
    print_table("Held cost", headings, map(benchmark_row, ("ta001", "ta051", "ta081")))
