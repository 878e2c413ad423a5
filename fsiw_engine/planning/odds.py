"""What just in time risks: each order's chance of being on time when the real times differ from the planned ones."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.errors import InputError
from fsiw_engine.model.amounts import Number, amount, plain
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import SECONDS_IN
from fsiw_engine.model.zones import SECOND
from fsiw_engine.timing.replay import Replay
from fsiw_engine.timing.schedule import Schedule

DEFAULT_SPREAD = Decimal("0.2")
DEFAULT_RUNS = 1000
SAFE = 0.95
MOST_RUNS = 100_000
_MOST_FINISHES = 50_000_000  # jobs times replays, which are all kept
_LIKELY = (0.05, 0.95)

Range = tuple[Decimal | datetime, Decimal | datetime]


@dataclass(frozen=True)
class Odds:
    """The outcome of the replays. A range holds nine in ten of them, in clock times if there is a calendar.

    Args:
        on_time: Each dated job's chance of meeting its due date, from 0 to 1.
        job_finish: Each job's likely finish.
        finish: The likely finish of the whole plan.
        runs: The number of replays.
    """

    on_time: Mapping[str, float]
    job_finish: Mapping[str, Range]
    finish: Range
    runs: int


def risk(schedule: Schedule, *, spread: Number | None = None, runs: int = DEFAULT_RUNS, seed: int = 0) -> Odds:
    """Replay a schedule with each step's time multiplied by its own random factor.

    Args:
        schedule: Its machines and queues stay, and no job enters before its planned time.
        spread: The factors are uniform from 1 − spread to 1 + spread. By default it is each station's own, or else
            the plan's, or else 0.2.
        runs: How many replays.
        seed: The same seed gives the same odds.
    """
    plan = schedule.plan
    most = min(MOST_RUNS, _MOST_FINISHES // max(len(plan.jobs), 1))
    if not 1 <= runs <= most:
        raise InputError(f"The number of replays must be from 1 to {most:,} for this plan, not {runs}.")
    if seed < 0:
        raise InputError(f"The seed must be at least 0, not {seed}.")
    replay = Replay(schedule, [float(share) for share in spreads_of(plan, spread)])
    finishes = replay.finishes(runs, seed)
    chances = (finishes <= replay.deadlines()[:, None]).mean(axis=1).tolist()
    works = (schedule.timetable.last_step >= 0).tolist()
    late = (schedule.timetable.lateness > 0).tolist()
    on_time = {
        job.name: chances[j] if works[j] else float(not late[j])
        for j, job in enumerate(plan.jobs)
        if job.due is not None
    }
    ranges = np.quantile(np.vstack([finishes, finishes.max(axis=0, initial=0)]), _LIKELY, axis=1, method="nearest")
    *each, whole = zip(*(_moments(plan, edge) for edge in replay.units(ranges)), strict=True)
    job_finish = {
        name: (low, high) for name, (low, high), real in zip(plan.job_names, each, works, strict=True) if real
    }
    return Odds(on_time, job_finish, (whole[0], whole[1]), runs)


def _moments(plan: Plan, times: NDArray[np.float64]) -> list[Decimal | datetime]:
    """No finer than an estimate deserves: whole seconds, or five digits."""
    if plan.calendar and plan.unit:
        seconds = np.rint(times * SECONDS_IN[plan.unit]).tolist()
        return [plan.calendar.after_start(int(count) * SECOND) for count in seconds]
    return [plain(Decimal(f"{time:.5g}")) for time in times.tolist()]


def spreads_of(plan: Plan, spread: Number | None = None) -> list[Decimal]:
    """For each station. A `spread` that is given holds for all."""
    if spread is not None:
        return [amount(spread, "The spread, a share such as 0.2,", most=1)] * len(plan.machines)
    of_line = DEFAULT_SPREAD if plan.spread is None else plan.spread
    return [of_line if station.spread is None else station.spread for station in plan.machines]


def shaky_orders(schedule: Schedule, odds: Odds) -> tuple[str, ...]:
    """Those that are planned on time, but with less than a safe chance; the shakiest first."""
    late = set(schedule.late_jobs)
    shaky = [name for name, chance in odds.on_time.items() if chance < SAFE and name not in late]
    return tuple(sorted(shaky, key=odds.on_time.__getitem__))
