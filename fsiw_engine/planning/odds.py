"""What just in time risks: each order's chance of being on time when the real times differ from the planned ones."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from math import ceil
from threading import Event
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.errors import InputError
from fsiw_engine.model.amounts import Number, amount, plain
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import SECONDS_IN
from fsiw_engine.timing.replay import Replay
from fsiw_engine.timing.schedule import Schedule, evaluate

DEFAULT_SPREAD = Decimal("0.2")
DEFAULT_RUNS = 1000
SAFE = 0.95
MOST_RUNS = 100_000
_MOST_FINISHES = 50_000_000  # jobs times replays, which are all kept
_LIKELY = (0.05, 0.95)
_MARGIN_STEP_SECONDS = 900
_MARGIN_STEPS_WITHOUT_A_UNIT = 200  # in the plan's length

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


class MarginOffer(NamedTuple):
    """A safety margin for the orders that are planned on time, but with less than a safe chance."""

    schedule: Schedule | None  # with the least margin that lifts all whom a margin can; None if there are none
    lifted: tuple[str, ...]
    beyond_help: tuple[str, ...]  # they need another sequence, or more capacity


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
    works = schedule.timetable.visits.any(axis=1).tolist()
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
        return [plan.calendar.start + timedelta(seconds=count) for count in seconds]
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


def margin_offer(
    schedule: Schedule, odds: Odds, *, spread: Number | None = None, seed: int = 0, cancel: Event | None = None
) -> MarginOffer:
    """Bisects the margin in round steps, replaying each with the same factors. `odds` are the schedule's own."""
    plan, shaky = schedule.plan, shaky_orders(schedule, odds)
    if not shaky or plan.timing != "held":
        return MarginOffer(None, (), shaky)
    step = _margin_step(schedule)

    def safe_with(steps: int) -> tuple[Schedule, set[str]]:
        trial = evaluate(replace(plan, margin=steps * step, kept=()))
        chances = risk(trial, spread=spread, runs=odds.runs, seed=seed).on_time
        return trial, {name for name in shaky if chances[name] >= SAFE}

    too_few, enough = int(plan.margin / step), ceil((plan.margin + 2 * schedule.makespan) / step) + 1
    best, lifted = safe_with(enough)
    while lifted and enough - too_few > 1 and not (cancel and cancel.is_set()):
        trial, safe = safe_with(middle := (too_few + enough) // 2)
        if safe >= lifted:
            best, enough = trial, middle
        else:
            too_few = middle
    beyond_help = tuple(name for name in shaky if name not in lifted)
    return MarginOffer(best if lifted else None, tuple(name for name in shaky if name in lifted), beyond_help)


def _margin_step(schedule: Schedule) -> Decimal:
    """A quarter of an hour, or a power of ten where the plan is too short for that or has no unit."""
    unit, fine = schedule.plan.unit, schedule.makespan / _MARGIN_STEPS_WITHOUT_A_UNIT
    if unit and 20 * (quarter := Decimal(_MARGIN_STEP_SECONDS) / SECONDS_IN[unit]) <= schedule.makespan:
        return quarter
    return plain(Decimal(1).scaleb(max(fine.adjusted(), -6)))
