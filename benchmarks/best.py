"""The quality and the manners of `best` on the paper's line. All its parts take about 15 minutes."""

import resource
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from math import inf, nan
from statistics import mean
from threading import Event, Timer
from time import perf_counter

from benchmarks.data import PaperData, least_costs, rows_of, run_parts
from benchmarks.paper import HEURISTICS
from benchmarks.tables import print_table
from fsiw_engine import Plan, solve
from fsiw_engine.files.generate import random_plan
from fsiw_engine.methods.constructive.rules import RULES
from fsiw_engine.model.plan import Timing

_PANEL = (
    *("ta001", "ta021", "ta031", "ta051", "ta061", "ta081", "ta101", "ta111"),
    *("VFR231", "VRFL (21)", "VRFL (101)", "VRFL (234)"),
)
_TIMINGS: tuple[Timing, ...] = ("held", "asap")


def cost(plan: Plan, method: str, timing: Timing, seconds: float | None = None, threads: int = 1) -> int:
    return int(solve(plan, method, timing=timing, time_limit=seconds, threads=threads).schedule.cost)


def panel(data: PaperData) -> None:
    def rows() -> Iterator[list[str]]:
        ratios, known = [], data.best_known()
        for name in _PANEL:
            plan = data.plan(name)
            held, asap = (cost(plan, "best", timing, 2, threads=2) for timing in _TIMINGS)
            heuristic = min(cost(plan, method, "asap") for method in HEURISTICS)
            ratios.append([held / known.get(name, nan), held / heuristic, asap / heuristic])
            size = f"{len(plan.jobs)}×{len(plan.machines)}"
            yield [name, size, f"{held:,}", f"{asap:,}", *(f"{ratio:.3f}" for ratio in ratios[-1])]
        yield ["mean", "", "", "", *(f"**{mean(column):.3f}**" for column in zip(*ratios, strict=True))]

    ratios = ["held ÷ best known", "held ÷ best heuristic", "asap ÷ best heuristic"]
    print_table("2 s on two threads", ["instance", "size", "held", "asap", *ratios], rows())


def everything(data: PaperData) -> None:
    def ratio(timing: Timing, name: str) -> float:
        plan = data.plan(name)  # FF's results are not published; ours give the paper's figures for it
        return cost(plan, "best", timing, 1) / min(published[name], cost(plan, "ff", "asap"))

    def row(timing: Timing) -> list[str]:
        with ThreadPoolExecutor(2) as pool:
            return [timing, f"{mean(pool.map(partial(ratio, timing), published)):.3f}"]

    published = least_costs(rows_of(data.published))
    print_table("All instances, 1 s on one thread", ["timing", "÷ best published"], map(row, _TIMINGS))


def threads(data: PaperData) -> None:
    def row(name: str) -> list[str]:
        one, two = (solve(data.plan(name), iterations=4000, threads=count) for count in (1, 2))
        assert one.plan == two.plan
        return [name, f"{one.seconds:.2f}", f"{two.seconds:.2f}", f"{one.seconds / two.seconds:.2f}×"]

    headings = ["instance", "seconds on one thread", "on two", "speed-up"]
    print_table("The same work, with the same result", headings, map(row, ("ta061", "ta081", "ta111", "VRFL (234)")))


def large(_: PaperData) -> None:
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


if __name__ == "__main__":
    run_parts(__doc__, large, threads, panel, everything)
