"""`milp` on ts001 to ts080 beside the proven optima, and how soon it answers Stop. Needs ../shared."""

from collections import defaultdict
from math import inf
from pathlib import Path
from statistics import mean
from threading import Event, Timer
from time import perf_counter

from benchmarks.shared_data import DATA, INSTANCES, rows_of
from fsiw_engine import solve
from fsiw_engine.generate import random_plan
from fsiw_engine.study.sources import find_sources

_SECONDS_UNTIL_STOP = 0.5


def main() -> None:
    optima = {row["instance"]: int(row["cost"]) for row in rows_of(DATA / "best_known.csv")}
    solve(random_plan(3, 3), "milp")
    by_size = defaultdict(list)
    for source in find_sources([str(INSTANCES)], Path())[0]:
        if "ts001" <= source.name <= "ts080":
            plan = source.load()
            result = solve(plan, "milp", time_limit=inf)
            agrees = result.status == "optimal" and result.schedule.cost == optima[source.name]
            by_size[len(plan.jobs), len(plan.machines)].append((agrees, result.seconds))
    print("| size | proven and equal | mean seconds |\n| --- | ---: | ---: |")
    for (n, m), runs in sorted(by_size.items()):
        print(f"| {n}×{m} | {sum(agrees for agrees, _ in runs)} of {len(runs)} | {mean(s for _, s in runs):.3f} |")
    print("\n| size | seconds from Stop to the result |\n| --- | ---: |")
    for n, m in ((12, 12), (50, 20), (100, 25)):
        plan, cancel = random_plan(n, m), Event()
        Timer(_SECONDS_UNTIL_STOP, cancel.set).start()
        began = perf_counter()
        solve(plan, "milp", time_limit=inf, cancel=cancel)
        print(f"| {n}×{m} | {perf_counter() - began - _SECONDS_UNTIL_STOP:.3f} |")


if __name__ == "__main__":
    main()
