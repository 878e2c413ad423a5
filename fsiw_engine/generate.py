"""Plans that come from no file of the planner's: blank, random, Taillard's benchmarks and the example."""

import csv
from collections.abc import Iterator
from functools import cache

from fsiw_engine.amounts import check_size
from fsiw_engine.errors import InputError
from fsiw_engine.plan import Plan
from fsiw_engine.resources import resource_path

TAILLARD_NAMES = tuple(f"ta{number:03}" for number in range(1, 121))
_MODULUS = 2**31 - 1
HIGHEST_SEED = _MODULUS - 1


def blank_plan(jobs: int = 5, machines: int = 3) -> Plan:
    """A table without times, to be typed or pasted over."""
    check_size(jobs, machines)
    return Plan.from_times([[None] * machines] * jobs)


def random_plan(jobs: int, machines: int, seed: int = 1) -> Plan:
    """Times from 1 to 99, drawn as in Taillard's benchmarks. A seed gives the same plan on any computer."""
    return _drawn_plan(jobs, machines, seed, f"Random {jobs}×{machines}")


def taillard_plan(name: str) -> Plan:
    """One of the 120 instances of Taillard (1993), regenerated from its published seed."""
    if name not in taillard_sizes():
        raise InputError(f"Taillard's instances are called ta001 to ta120, not “{name}”.")
    return _drawn_plan(*_taillard_table()[name], name)


def taillard_sizes() -> dict[str, tuple[int, int]]:
    """Jobs and machines, by name."""
    return {name: (jobs, machines) for name, (jobs, machines, _) in _taillard_table().items()}


@cache
def _taillard_table() -> dict[str, tuple[int, int, int]]:
    rows = csv.DictReader(resource_path("taillard_seeds.csv").read_text(encoding="utf-8").splitlines())
    return {row["instance"]: (int(row["jobs"]), int(row["machines"]), int(row["seed"])) for row in rows}


def _drawn_plan(jobs: int, machines: int, seed: int, name: str) -> Plan:
    if jobs < 1 or machines < 1:
        raise InputError("A random plan needs at least one job and one machine.")
    check_size(jobs, machines)
    draws = _draws(seed)
    columns = [[next(draws) for _ in range(jobs)] for _ in range(machines)]
    return Plan.from_times(zip(*columns, strict=True), name)


def _draws(seed: int) -> Iterator[int]:
    state = (seed - 1) % HIGHEST_SEED + 1  # from 0 the generator would never move
    while True:
        state = state * 16807 % _MODULUS
        yield 1 + state * 99 // _MODULUS


def example_plan(seed: int = 4) -> Plan:
    """A made-up sheet-metal shop."""
    import random
    from datetime import date, datetime, time, timedelta
    from decimal import Decimal

    from fsiw_engine.calendar import SHIFT_PRESETS, Break, Calendar
    from fsiw_engine.plan import ChangeoverMatrix, Job, Machine

    rng = random.Random(seed)
    kinds = {
        "Brackets": ("B", (80, 100, 120, 150, 200), (0.4, 0.4, 0.6, 0.4, 0.1)),
        "Panels": ("P", (30, 40, 50, 60, 80), (1.6, 1.0, 0.9, 0.8, 1.0)),
        "Cabinets": ("C", (8, 10, 12, 16, 20), (4.5, 3.0, 5.0, 5.5, 5.5)),
        "Frames": ("F", (10, 12, 16, 20, 24), (2.5, 3.0, 2.5, 5.5, 3.0)),
    }
    kinds["Brackets"] = ("B", (80, 100, 120, 150, 200), (0.4, 0.4, 0.6, 0.4, 0.3))
    families = tuple(kinds)
    customers = ("Alder Lifts", "Birch Medical", "Cedar Rail", "Elm Cooling", "Larch Marine", "Rowan Energy")
    monday = date(2027, 3, 1)
    jobs = []
    for number in range(40):
        family = rng.choice(families)
        letter, quantities, usual = kinds[family]
        step = Decimal("0.5") if usual[0] > 2 else Decimal("0.1")
        times = [max(1, round(Decimal(t * rng.uniform(0.65, 1.35)) / step)) * step for t in usual]
        times.insert(4, Decimal(rng.choice((45, 50, 55, 60, 70))))
        note = ""
        if family in ("Brackets", "Panels") and rng.random() < 0.25:
            times[3] = None
        elif rng.random() < 0.08:
            times[4], note = None, "Stainless, not painted"
        days = min(4, number // 10 + rng.choice((0, 1, 1, 1, 2)))
        if number in (17, 26, 33):
            days, note = number // 10 - 1, "Promised early"
        release = monday + timedelta(days=1) if number in (22, 30) else None
        jobs.append(
            Job(
                f"{letter}-{101 + number}",
                tuple(times),
                family,
                Decimal(rng.choice(quantities)),
                release,
                monday + timedelta(days=days),
                "Sheet arrives on Tuesday" if release else note,
                (("Customer", rng.choice(customers)),),
            )
        )
    tools = ((0, 10, 25, 20), (10, 0, 15, 20), (25, 15, 0, 15), (20, 20, 15, 0))
    colours = ((0, 25, 20, 10), (10, 0, 10, 10), (10, 20, 0, 10), (15, 30, 25, 0))
    machines = (
        Machine("Laser", True, changeover=Decimal(5)),
        Machine("Deburr", True),
        Machine("Bend", True, changeover=ChangeoverMatrix(families, tools)),
        Machine("Weld", True, changeover=Decimal(15)),
        Machine("Paint", changeover=ChangeoverMatrix(families, colours)),
        Machine("Pack", True),
    )
    breaks = (Break(time(10), time(10, 30)), Break(time(18), time(18, 30)))
    calendar = Calendar(datetime.combine(monday, time(6)), SHIFT_PRESETS["Two shifts"], breaks)
    return Plan(tuple(jobs), machines, name="Sheet-metal shop (made-up example)", unit="minutes", calendar=calendar)
