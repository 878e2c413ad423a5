"""The quality and the manners of `best`. Needs ../shared. Name the parts to run; all of them take about 17 minutes."""

import resource
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib import import_module
from math import inf
from statistics import mean
from threading import Event, Timer
from time import perf_counter

import numpy as np

from benchmarks.shared_data import DATA, benchmark_plan, best_known, least_costs, rows_of
from benchmarks.tables import print_table
from fsiw_engine import solve
from fsiw_engine.files.generate import random_plan
from fsiw_engine.methods.constructive.rules import RULES
from fsiw_engine.model.plan import Timing


def panel() -> None:
    sys.path.append(str(DATA.parent / "probe"))
    probe = import_module("search")
    probe.solve(np.arange(12).reshape(4, 3), 0.5)  # compiles it
    probe.anneal(np.ones((4, 3), np.int16), np.arange(4), 1.0, 1.0, 1, 0)
    heuristics = least_costs(row for row in rows_of(DATA / "expected.csv") if row["timing"] == "asap")

    def rows() -> Iterator[list[str]]:
        ratios = []
        for name, known in best_known().items():
            if known["panel"] == "yes":
                plan = benchmark_plan(name)
                held, asap = (int(solve(plan, timing=t, time_limit=5, threads=2).schedule.cost) for t in _TIMINGS)
                peer = probe.solve(np.array([job.times for job in plan.jobs], np.int64), 5)[0]
                ratios.append(
                    [held / int(known["cost"]), held / peer, held / heuristics[name], asap / heuristics[name]]
                )
                size = f"{known['jobs']}×{known['machines']}"
                yield [name, size, f"{held:,}", f"{asap:,}", *(f"{ratio:.3f}" for ratio in ratios[-1])]
        yield ["mean", "", "", "", *(f"**{mean(column):.3f}**" for column in zip(*ratios, strict=True))]

    ratios = ["held ÷ best known before", "held ÷ prototype", "held ÷ best heuristic", "asap ÷ best heuristic"]
    print_table("5 s on two threads", ["instance", "size", "held", "asap", *ratios], rows())


def _cost_after_a_second(timing: Timing, name: str) -> int:
    return int(solve(benchmark_plan(name), timing=timing, time_limit=1, threads=1).schedule.cost)


def everything() -> None:
    known, expected = best_known(), [row for row in rows_of(DATA / "expected.csv") if row["timing"] == "asap"]
    published = least_costs([*rows_of(DATA / "published.csv"), *(row for row in expected if row["method"] == "ff")])
    rivals = (published, least_costs(expected), least_costs(known.values()))

    def row(timing: Timing) -> list[str]:
        with ThreadPoolExecutor(2) as pool:
            costs = dict(zip(known, pool.map(partial(_cost_after_a_second, timing), known), strict=True))
        cells = [f"{mean(cost / rival[name] for name, cost in costs.items()):.3f}" for rival in rivals]
        optima = [cost == rivals[2][name] for name, cost in costs.items() if known[name]["proven"] == "yes"]
        if timing == "asap":  # the known costs are held ones
            return [timing, *cells[:2], "", "", ""]
        lower = sum(cost < rivals[2][name] for name, cost in costs.items())
        return [timing, *cells, str(lower), f"{sum(optima)} of {len(optima)}"]

    headings = ["timing", "÷ best published", "÷ best of our heuristics", "÷ best known before", "new bests", "optima"]
    print_table("All 720 instances, 1 s on one thread", headings, map(row, _TIMINGS))


def threads() -> None:
    def row(name: str) -> list[str]:
        one, two = (solve(benchmark_plan(name), iterations=4000, threads=count) for count in (1, 2))
        assert one.plan == two.plan
        return [name, f"{one.seconds:.2f}", f"{two.seconds:.2f}", f"{one.seconds / two.seconds:.2f}×"]

    headings = ["instance", "seconds on one thread", "on two", "speed-up"]
    print_table("The same work, with the same result", headings, map(row, ("ta061", "ta081", "ta111", "VRFL (234)")))


def large() -> None:
    def row(size: tuple[int, int]) -> list[str]:
        plan, cancel = random_plan(*size), Event()
        result, rule = solve(plan, time_limit=10), min(solve(plan, rule).schedule.cost for rule in RULES)
        Timer(2, cancel.set).start()
        began = perf_counter()
        solve(plan, time_limit=inf, cancel=cancel)
        stop, peak = perf_counter() - began - 2, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        return [
            "{:,}×{}".format(*size),
            f"{result.seconds:.2f}",
            f"{result.schedule.cost / rule:.3f}",
            f"{stop:.2f}",
            f"{peak:.0f}",
        ]

    headings = ["size", "seconds", "cost ÷ best rule", "seconds to stop", "peak MB so far"]
    print_table("Random times, a limit of 10 s", headings, map(row, ((30, 60), (800, 60), (8000, 60), (5000, 200))))


_TIMINGS: tuple[Timing, ...] = ("held", "asap")
_PARTS = {part.__name__: part for part in (large, threads, panel, everything)}

if __name__ == "__main__":
    for chosen in sys.argv[1:] or _PARTS:
        _PARTS[chosen]()
