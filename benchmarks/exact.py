"""How far `exact` gets in 10 minutes. All its parts take about half an hour."""

from collections import defaultdict
from statistics import mean
from time import process_time

from benchmarks.data import PaperData, run_parts
from benchmarks.tables import print_table
from fsiw_engine import Plan, solve
from fsiw_engine.files.generate import random_plan

_LIMIT = 600
_HEADINGS = ["size", "status", "processor seconds", "cost"]


def print_proofs(data: PaperData, method: str, peer: str, count: int) -> None:
    """On the first `count` of the paper's small instances. `peer` is a method that must find the same cost."""
    sizes = defaultdict(list)
    for plan in (data.plan(f"ts{number:03}") for number in range(1, count + 1)):
        result = solve(plan, method, time_limit=_LIMIT)
        agrees = result.status == "optimal" and result.schedule.cost == solve(plan, peer).schedule.cost
        sizes[len(plan.jobs), len(plan.machines)].append((agrees, result.seconds))
    rows = (
        [f"{n}×{m}", f"{sum(a for a, _ in runs)} of {len(runs)}", f"{mean(s for _, s in runs):.3f}"]
        for (n, m), runs in sorted(sizes.items())
    )
    print_table(f"`{method}`", ["size", f"proven, and equal to `{peer}`", "mean seconds"], rows)


def proven(data: PaperData) -> None:
    print_proofs(data, "exact", "best", 100)


def attempt(plan: Plan) -> list[str]:
    began = process_time()
    result = solve(plan, "exact", time_limit=_LIMIT)
    size = f"{len(plan.jobs)}×{len(plan.machines)}"
    return [size, result.status, f"{process_time() - began:.1f}", f"{result.schedule.cost:,}"]


def unproven(data: PaperData) -> None:
    rows = ([f"ts{number}", *attempt(data.plan(f"ts{number}"))] for number in range(101, 121))
    print_table("The paper's open instances", ["instance", *_HEADINGS], rows)


def largest(_: PaperData) -> None:
    print_table("Random times", _HEADINGS, (attempt(random_plan(jobs, 15, seed=1)) for jobs in (21, 22)))


if __name__ == "__main__":
    run_parts(__doc__, proven, unproven, largest)
