"""Made-up real lines: how `evaluate` grows, how `best` behaves, and how it compares with OR-Tools CP-SAT.

Name the parts to run. The last three need `pip install ".[benchmarks]"`; all of them take about 10 minutes.
"""

import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from decimal import Decimal
from math import inf
from multiprocessing import get_context
from statistics import mean
from threading import Event, Timer
from time import perf_counter
from timeit import repeat

from benchmarks.cp_sat_plant import cp_sat_plant
from benchmarks.plant_lines import SHOP, SMALL, WIDE, real_line, small_shop
from benchmarks.tables import print_table
from fsiw_engine import Plan, Schedule, evaluate, solve
from fsiw_engine.timing.general.line import GeneralLine
from fsiw_engine.timing.timetable import Rank

_SECONDS_UNTIL_STOP = 1.0


def cp_sat(start: Schedule, seconds: float) -> tuple[Rank, bool]:
    """Its best rank from `start`, and whether that is proven. OR-Tools' HiGHS clashes with ours, hence the process."""
    line = GeneralLine(start.plan)
    table = line.timetable
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        solved = pool.submit(cp_sat_plant, line.open_shop, 2 * int(table.end.max()), seconds).result()
    if solved is None:
        return table.rank, False
    rank = line.in_units((0, solved.lateness, solved.cost))
    assert rank <= table.rank or not solved.proven, "The solver's model forbids a plan that FSIW allows."
    return min(rank, table.rank), solved.proven


def say(rank: Rank) -> str:
    return f"{rank.lateness:,} / {rank.cost:,}"


def gap(ours: Rank, best: Rank) -> Decimal:
    """In the lateness where that differs, else in the cost."""
    mine, theirs = (ours.lateness, best.lateness) if ours.lateness != best.lateness else (ours.cost, best.cost)
    return (mine - theirs) / (theirs or 1)


def growth() -> None:
    def row(jobs: int) -> list[str]:
        plans = real_line(1, WIDE, jobs), real_line(1, WIDE, jobs, limits=True)
        steps = len(evaluate(plans[0]).timetable.row)
        seconds = [min(repeat(lambda plan=plan: evaluate(plan).cost, number=1, repeat=3)) for plan in plans]  # type: ignore[misc]
        return [f"{jobs:,}", f"{steps:,}", *(f"{1e3 * s:.0f} ms, {1e6 * s / steps:.1f} µs a step" for s in seconds)]

    headings = ["jobs", "steps", "with calendars", "with waits and buffers too"]
    print_table("`evaluate` on 20 machines", headings, map(row, (200, 500, 1000, 2000)))


def manners() -> None:
    def row(plan: Plan) -> list[str]:
        ranks = [solve(plan, time_limit=5, threads=2, seed=seed).schedule.timetable.rank for seed in (0, 1)]
        one, two = (solve(plan, iterations=1000, threads=count) for count in (1, 2))
        assert one.plan == two.plan
        Timer(_SECONDS_UNTIL_STOP, (cancel := Event()).set).start()
        began = perf_counter()
        solve(plan, time_limit=inf, cancel=cancel)
        stop, rule = perf_counter() - began - _SECONDS_UNTIL_STOP, solve(plan, "edd").schedule.timetable.rank
        spread = f"{gap(max(ranks), min(ranks)):.1%}"
        return [plan.name, say(rule), say(ranks[0]), spread, f"{one.seconds / two.seconds:.2f}×", f"{stop:.2f}"]

    plans = [real_line(1, SHOP, 60, shifts=False), real_line(1, SHOP, 60), real_line(1, SHOP, 60, limits=True)]
    headings = ["line", "`edd`", "`best`, 5 s", "two seeds differ by", "two threads ÷ one", "seconds to stop"]
    print_table("Lateness / cost", headings, map(row, [*plans, real_line(1, WIDE, 200)]))


def optima(plans: Iterable[Plan] = ()) -> None:
    gaps: list[Decimal] = []

    def rows() -> Iterator[list[str]]:
        for plan in plans or (real_line(seed, SMALL, 4 + seed % 4, limits=True) for seed in range(12)):
            ours = solve(plan, time_limit=1, threads=2).schedule
            best, proven = cp_sat(ours, 30)
            gaps.extend([gap(ours.timetable.rank, best)] * proven)
            yield [plan.name, say(ours.timetable.rank), say(best), f"{gaps[-1]:.2%}" if proven else "not proven"]
        yield ["mean", "", "", f"**{mean(gaps):.2%}**"]

    print_table("Small lines: lateness / cost", ["line", "`best`, 1 s", "CP-SAT's optimum", "gap"], rows())


def shop_optima() -> None:
    optima(map(small_shop, range(20)))


def solver(plans: Iterable[Plan] = ()) -> None:
    def row(plan: Plan) -> list[str]:
        start, ours = solve(plan, "edd").schedule, solve(plan, time_limit=1, threads=2).schedule
        return [plan.name, say(start.timetable.rank), say(cp_sat(start, 60)[0]), say(ours.timetable.rank)]

    plans = plans or [real_line(1, SHOP, 60, shifts=False), real_line(1, WIDE, 200, shifts=False)]
    print_table("Lateness / cost", ["line", "`edd`", "CP-SAT from there, 60 s", "`best`, 1 s"], map(row, plans))


_PARTS = {part.__name__: part for part in (growth, manners, optima, shop_optima, solver)}

if __name__ == "__main__":
    for chosen in sys.argv[1:] or _PARTS:
        _PARTS[chosen]()
