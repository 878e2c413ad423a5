"""A morning with 24,000 bookings, in processor time, beside `csv.reader` and `datetime.fromisoformat` on the same rows.

The plant is made up: two shifts, two machines at every second station, and orders of 100 pieces. Half of all steps
are booked, each in one row or in four.
"""

import csv
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time
from typing import TypeVar

import numpy as np

from benchmarks.tables import print_table
from fsiw_engine import Calendar, Job, Machine, ParallelMachine, Plan, evaluate, read_progress, start_day
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from fsiw_engine.model.calendar import SHIFT_PRESETS

_BOOKINGS, _PIECES = 24_000, 100
_Result = TypeVar("_Result")


def plant(orders: int, stations: int) -> Plan:
    times = np.random.default_rng(0).integers(1, 25, (orders, stations)) * 4
    jobs = tuple(
        Job(f"A-{row}", tuple(map(Decimal, own)), quantity=Decimal(_PIECES)) for row, own in enumerate(times.tolist())
    )
    line = tuple(
        Machine(f"S{k}", parallel=tuple(ParallelMachine(f"S{k}.{i}") for i in range(2 * (k % 2))))
        for k in range(stations)
    )
    calendar = Calendar(datetime(2027, 3, 1, 6), SHIFT_PRESETS["Two shifts"], zone="Europe/Berlin")
    return Plan(jobs, line, timing="asap", unit="minutes", calendar=calendar, overtaking=True)


def write_bookings(plan: Plan, parts: int, path: Path) -> datetime:
    """Returns when the last has ended."""
    steps = sorted(evaluate(plan).steps(), key=lambda step: step.end)[: _BOOKINGS // parts]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["Order", "Station", "Machine", "Start", "End", "Good"])
        for job, station, machine, start, end, *_ in steps:
            assert isinstance(start, datetime) and isinstance(end, datetime)
            edges = [start + (end - start) * part / parts for part in range(parts + 1)]
            writer.writerows(
                [job, station, machine, *edges[part : part + 2], _PIECES // parts] for part in range(parts)
            )
    assert isinstance(steps[-1].end, datetime)
    return steps[-1].end


def timed(work: Callable[[], _Result]) -> tuple[float, _Result]:
    began = process_time()
    result = work()
    return process_time() - began, result


def bare_reading(path: Path) -> list[tuple[datetime, datetime]]:
    with path.open(newline="", encoding="utf-8") as file:
        return [(datetime.fromisoformat(row[3]), datetime.fromisoformat(row[4])) for row in [*csv.reader(file)][1:]]


def row(orders: int, stations: int, parts: int, path: Path) -> list[object]:
    plan = plant(orders, stations)
    now, answers = write_bookings(plan, parts, path), {"now": "yes"}
    peer = min(timed(partial(bare_reading, path))[0] for _ in range(3))
    reading, bookings = timed(lambda: read_progress(path, plan))
    morning, day = timed(lambda: start_day(replace(plan), now, bookings, answers=answers))
    saved = plan_from_bytes(plan_to_bytes(day.plan))
    again, same = timed(lambda: start_day(saved, now, bookings))
    assert same.plan == day.plan
    assumed = timed(lambda: start_day(replace(plan), now, answers=answers))[0]
    seconds = (f"{time:.2f}" for time in (reading, morning, again, assumed))
    return [f"{orders:,}×{stations}", parts, *seconds, f"{(reading + morning) / peer:.0f}×"]


def main() -> None:
    headings = ["plan", "rows a step", "read the file, s", "start of day, s", "the same again, s", "all as planned, s"]
    with TemporaryDirectory() as folder:
        start_day(plant(4, 4), datetime(2027, 3, 1, 9))  # loads the kernels
        rows = (row(*size, Path(folder) / "bookings.csv") for size in ((800, 60, 1), (4800, 10, 1), (1200, 10, 4)))
        print_table("A morning with 24,000 bookings", [*headings, "the first two ÷ bare reading"], rows)


if __name__ == "__main__":
    main()
