"""How far `exact` gets in 10 minutes. Needs ../shared. Name the parts to run; all of them take about half an hour."""

import sys
from collections import defaultdict
from statistics import mean
from time import process_time

from benchmarks.shared_data import benchmark_plan, best_known
from benchmarks.tables import print_table
from fsiw_engine import Plan, solve
from fsiw_engine.files.generate import random_plan

_LIMIT = 600
_HEADINGS = ["size", "status", "processor seconds", "cost"]


def print_proofs(method: str, names: list[str]) -> None:
    known, sizes = best_known(), defaultdict(list)
    for name in names:
        plan = benchmark_plan(name)
        result = solve(plan, method, time_limit=_LIMIT)
        agrees = result.status == "optimal" and result.schedule.cost == int(known[name]["cost"])
        sizes[len(plan.jobs), len(plan.machines)].append((agrees, result.seconds))
    rows = (
        [f"{n}×{m}", f"{sum(a for a, _ in runs)} of {len(runs)}", f"{mean(s for _, s in runs):.3f}"]
        for (n, m), runs in sorted(sizes.items())
    )
    print_table(f"`{method}` on the known optima", ["size", "proven and equal", "mean seconds"], rows)


def proven() -> None:
    print_proofs("exact", [name for name, known in best_known().items() if known["proven"] == "yes"])


def attempt(plan: Plan) -> list[str]:
    began = process_time()
    result = solve(plan, "exact", time_limit=_LIMIT)
    size = f"{len(plan.jobs)}×{len(plan.machines)}"
    return [size, result.status, f"{process_time() - began:.1f}", f"{result.schedule.cost:,}"]


def unproven() -> None:
    names = [f"ts{number}" for number in range(101, 121)]
    rows = ([name, *attempt(benchmark_plan(name)), f"{int(best_known()[name]['cost']):,}"] for name in names)
    print_table("The paper's open instances", ["instance", *_HEADINGS, "best known before"], rows)


def largest() -> None:
    print_table("Random times", _HEADINGS, (attempt(random_plan(jobs, 15, seed=1)) for jobs in (21, 22)))


_PARTS = {part.__name__: part for part in (proven, unproven, largest)}

if __name__ == "__main__":
    for chosen in sys.argv[1:] or _PARTS:
        _PARTS[chosen]()
