"""Made-up real lines."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from random import Random

from fsiw_engine import Calendar, Crew, Job, Machine, Need, ParallelMachine, Plan, RouteStep, WorkingHours
from fsiw_engine.model.calendar import SHIFT_PRESETS

SHOP, WIDE, SMALL = (2, 1, 3, 2, 1, 1), (2, 1, 3, 2, 2, 3, 1, 2, 2, 2), (2, 1, 2)  # machines at each station
_START = datetime(2027, 3, 1, 6)
_HOURS = ("", "Three shifts", "One shift", "", "")


def real_line(seed: int, counts: Sequence[int], jobs: int, *, shifts: bool = True, limits: bool = False) -> Plan:
    """Dated jobs that overtake and skip, on stations with `counts` unequal machines, half of them with changeovers.

    `shifts` adds three calendars. `limits` adds a longest and a least wait, a buffer, an oven and unbroken steps.
    """
    chance = Random(seed)
    stations = [
        Machine(
            f"S{k}",
            changeover=Decimal(15 * (1 - k % 2)),
            parallel=tuple(ParallelMachine(f"S{k}.{i}", 1 + Decimal(i) / 2) for i in range(count)),
            calendar=_HOURS[k % len(_HOURS)] if shifts else "",
        )
        for k, count in enumerate(counts)
    ]
    if limits:
        stations[0] = replace(stations[0], max_wait=Decimal(90))
        stations[1] = replace(stations[1], at_closing="run-on")
        stations[-2] = replace(stations[-2], min_wait=Decimal(45))
        stations[-1] = replace(stations[-1], at_closing="fit", buffer=1)

    def job(number: int) -> Job:
        times = [
            2 * chance.randint(5, 25) * count * (k == 0 or chance.random() < 0.8) for k, count in enumerate(counts)
        ]
        minutes = 2 * sum(times) + chance.randint(0, 45 * jobs)
        due = _START + timedelta(minutes=3 * minutes) if shifts else Decimal(minutes)
        return Job(f"J{number}", tuple(Decimal(time) or None for time in times), chance.choice("ABCDEF"), due=due)

    return Plan(
        tuple(map(job, range(jobs))),
        tuple(stations),
        name=f"{jobs} jobs, {sum(counts)} machines" + ", shifts" * shifts + ", limits" * limits,
        unit="minutes",
        calendar=Calendar(_START, SHIFT_PRESETS["Two shifts"]) if shifts else None,
        calendars={name: WorkingHours(SHIFT_PRESETS[name]) for name in _HOURS if name and shifts},
        overtaking=True,
        keep_finish=False,
    )


def small_shop(seed: int) -> Plan:
    """Four to six dated jobs with routes, the last of them assembled from two others, and too few people."""
    chance, count = Random(seed), 4 + seed % 3
    stations = (
        Machine("Saw", needs=(Need("Hands", Decimal("0.5")),)),
        Machine("Mill", parallel=tuple(map(ParallelMachine, "AB")), needs=(Need("Setters", during="setup"),)),
        Machine("Weld", needs=(Need("Hands"),)),
        Machine("Grind", needs=(Need("Hands"),)),
    )

    def job(number: int) -> Job:
        visits = chance.choices(stations, k=chance.randint(2, 4))
        route = tuple(RouteStep(at.name, Decimal(chance.randint(20, 90)), setup=Decimal(15)) for at in visits)
        parts = ("J0", "J1") if number == count - 1 else ()
        due = None if number < 2 else Decimal(chance.randint(200, 500) + 250 * bool(parts))
        return Job(f"J{number}", (None,) * len(stations), route=route, after=parts, due=due)

    return Plan(
        tuple(map(job, range(count))),
        stations,
        name=f"{count} jobs, seed {seed}",
        unit="minutes",
        crews=(Crew("Hands", Decimal(chance.choice(("1", "1.5", "2")))), Crew("Setters", Decimal(1))),
        overtaking=True,
        keep_finish=False,
    )
