"""How calm a calm re-plan is, how soon a promise answers, and what a year of history costs.

The plants are made up. Calm re-plan: 70 orders on two shifts are optimised for 5 s and published. Four hours into the
day, the step that is running on the busiest station turns out to need two hours more, and a rush order arrives that is
due in 24 hours. Each re-plan gets 5 s. An order has moved if any of its steps goes to another shift or machine.
Promise and history: processor time, beside one `evaluate` of the same plan.
"""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from time import process_time

import numpy as np

from benchmarks.tables import print_table
from fsiw_engine import (
    Calendar,
    Job,
    Machine,
    ParallelMachine,
    Plan,
    Schedule,
    changes,
    evaluate,
    promise,
    publish,
    replan,
    solve,
    start_day,
)
from fsiw_engine.files.plan_file import plan_to_bytes
from fsiw_engine.model.calendar import SHIFT_PRESETS
from fsiw_engine.planning.day.happened import as_planned
from fsiw_engine.planning.edits.table import with_jobs

START = datetime(2027, 3, 1, 6)
LINES = {"One machine a station": (1, 1, 1, 1, 1), "Parallel machines, overtaking": (2, 1, 3, 1, 2)}
_SECONDS, _SEEDS, _WORKING_DAYS = 5.0, 10, 250


def plant(seed: int, orders: int, machines: tuple[int, ...]) -> Plan:
    """Five families. A third of the orders are due at the end of the day on which a plain line would finish them."""
    random, calendar = np.random.default_rng(seed), Calendar(START, SHIFT_PRESETS["Two shifts"])
    times = random.integers(15, 70, (orders, len(machines))) * machines
    ends = np.cumsum((times / machines).mean(axis=1) * 1.4) + times.sum(axis=1) + random.choice([0, 960, 1920], orders)
    jobs = [
        Job(f"J{j + 1}", tuple(row), f"F{random.integers(5)}", due=calendar.clock(int(end) * 60 * 10**6).date())
        for j, (row, end) in enumerate(zip(times.tolist(), ends, strict=True))
    ]
    stations = [
        Machine(
            f"S{k}", changeover=Decimal(10), parallel=tuple(ParallelMachine(f"S{k}.{i}") for i in range(n) if n > 1)
        )
        for k, n in enumerate(machines)
    ]
    return Plan(tuple(jobs), tuple(stations), unit="minutes", calendar=calendar, overtaking=max(machines) > 1)


def disturbed(plan: Plan) -> Schedule:
    schedule, now = evaluate(plan), START + timedelta(hours=4)
    table = schedule.timetable
    work = np.bincount(table.station, table.duration, len(plan.machines)) / [len(own) for own in plan.resources_at]
    running = [step for step in as_planned(schedule, now) if step.end is None]
    step = max(running, key=lambda step: work[plan.station_index[step.station]])
    end = next(own.end for own in schedule.steps() if (own.job, own.station) == (step.job, step.station))
    assert isinstance(end, datetime)
    late = replace(step, left=Decimal((end - now) // timedelta(minutes=1) + 120), assumed=False)
    rush = replace(plan.jobs[0], name="Rush", due=now + timedelta(days=1))
    orders = with_jobs(plan, [*plan.jobs, rush])
    return start_day(plan, now, as_planned(schedule, now, [late]), orders, answers={"open": "finished"}).schedule


def calm_row(label: str) -> list[object]:
    shares, late, dearer = [], [], []
    for seed in range(_SEEDS):
        stands = disturbed(publish(solve(plant(seed, 70, LINES[label]), time_limit=_SECONDS).plan))
        calm, free = (replan(stands.plan, calm=calm, time_limit=_SECONDS).schedule for calm in (True, False))
        shares.append(
            [len(found.jobs_in_other_lists if (found := changes(own)) else ()) / 70 for own in (stands, calm, free)]
        )
        late.append([len(own.late_jobs) for own in (stands, calm, free)])
        dearer.append(float(calm.cost / free.cost - 1))
    moved = [f"{np.mean(own):.0%} ({max(own):.0%})" for own in zip(*shares, strict=True)]
    return [label, *moved, " / ".join(map(str, np.sum(late, axis=0))), f"{np.mean(dearer):+.1%} ({max(dearer):+.1%})"]


def milliseconds(work: Callable[[], object]) -> float:
    work()
    began = process_time()
    work()
    return 1000 * (process_time() - began)


def promise_row(label: str) -> list[object]:
    plan = start_day(publish(plant(0, 200, LINES[label])), START + timedelta(hours=4)).plan
    order, soon = replace(plan.jobs[-1], name="New"), START + timedelta(hours=14)
    found = promise(plan, order)
    kept = max(step.end for step in evaluate(found.plan).steps() if step.job == "New") == found.finish
    times = [
        milliseconds(work)
        for work in (lambda: evaluate(plan), lambda: promise(plan, order), lambda: promise(plan, order, soon))
    ]
    return [label, *(f"{time:.0f}" for time in times), "yes" if kept else "NO"]


def history_rows() -> list[list[object]]:
    plan = start_day(plant(0, 200, LINES["Parallel machines, overtaking"]), START + timedelta(days=3)).plan

    def row(label: str, own: Plan) -> list[object]:
        tasks = (lambda: evaluate(own), lambda: with_jobs(own, own.jobs[::-1]), lambda: plan_to_bytes(own))
        return [label, f"{sum(day.size for day in own.history):,}", *(f"{milliseconds(task):.1f}" for task in tasks)]

    return [row("One day", plan), row("A year", replace(plan, history=plan.history * _WORKING_DAYS))]


def main() -> None:
    headings = [
        "line",
        "moved: no re-plan",
        "calm",
        "free",
        "late orders, the same three",
        "calm's cost over free",
    ]
    print_table(f"A calm re-plan: the mean of {_SEEDS} seeds, and the worst", headings, map(calm_row, LINES))
    headings = ["line", "evaluate, ms", "earliest date, ms", "a date that is too soon, ms", "entering gives that date"]
    print_table("A promise on 200 orders", headings, map(promise_row, LINES))
    print_table("History", ["history", "steps", "evaluate, ms", "an edit, ms", "saving, ms"], history_rows())


if __name__ == "__main__":
    main()
