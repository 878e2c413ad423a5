"""The safety margin that would lift a plan's shaky orders to a safe chance."""

from dataclasses import replace
from decimal import Decimal
from math import ceil
from threading import Event
from typing import NamedTuple

import numpy as np

from fsiw_engine.kernels.arrays import NEVER
from fsiw_engine.methods.solver import solve
from fsiw_engine.model.amounts import Number, plain
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import SECONDS_IN
from fsiw_engine.planning.odds import SAFE, Odds, risk, shaky_orders
from fsiw_engine.timing.schedule import Schedule, evaluate

_MARGIN_STEP_SECONDS = 900
_MARGIN_STEPS_WITHOUT_A_UNIT = 200  # in the plan's length
_SEARCH_ITERATIONS = 1500  # about a second for each margin that is tried


class MarginOffer(NamedTuple):
    """A safety margin for the orders that are planned on time, but with less than a safe chance."""

    schedule: Schedule | None  # with the least margin that lifts all whom a margin can; None if there are none
    lifted: tuple[str, ...]
    beyond_help: tuple[str, ...]
    resequenced: bool = False  # the schedule has another sequence too


def margin_offer(
    schedule: Schedule, odds: Odds, *, spread: Number | None = None, seed: int = 0, cancel: Event | None = None
) -> MarginOffer:
    """Bisects the margin in round steps, replaying each with the same factors. `odds` are the schedule's own."""
    plan, shaky = schedule.plan, shaky_orders(schedule, odds)
    if not shaky or plan.timing != "held":
        return MarginOffer(None, (), shaky)
    step = _margin_step(schedule)

    def safe_with(steps: int) -> tuple[Schedule, set[str]]:
        trial = evaluate(plan.afresh(margin=steps * step))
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


def resequenced_offer(
    schedule: Schedule, odds: Odds, *, spread: Number | None = None, seed: int = 0, cancel: Event | None = None
) -> MarginOffer:
    """As `margin_offer`, but where holding less is not enough, the plan is optimised for earlier due dates.

    That is offered only if it leaves fewer orders late or shaky, and makes none late that was not.
    """
    best, shaky = margin_offer(schedule, odds, spread=spread, seed=seed, cancel=cancel), shaky_orders(schedule, odds)
    plan, step, late = schedule.plan, _margin_step(schedule), set(schedule.late_jobs)
    at_risk = len(best.beyond_help) + len(late)
    overruns = _overruns(schedule, odds, best.beyond_help)
    for steps in sorted(
        {max(ceil(overrun / step), 1) for overrun in overruns[len(overruns) // 2 :: max(len(overruns) // 3, 1)]}
    ):
        tight = solve(_due_sooner(schedule, steps * step), iterations=_SEARCH_ITERATIONS, seed=seed, cancel=cancel).plan
        trial = evaluate(
            replace(tight, jobs=plan.jobs, due_dates_first=plan.due_dates_first, margin=max(steps * step, plan.margin))
        )
        if (cancel and cancel.is_set()) or not late.issuperset(trial.late_jobs):
            continue
        still = shaky_orders(trial, risk(trial, spread=spread, runs=odds.runs, seed=seed))
        if len(still) + len(trial.late_jobs) < at_risk:
            at_risk, lifted = len(still) + len(trial.late_jobs), tuple(name for name in shaky if name not in still)
            best = MarginOffer(trial, lifted, still, resequenced=True) if lifted else best
    return best


def _overruns(schedule: Schedule, odds: Odds, jobs: tuple[str, ...]) -> list[Decimal]:
    """By how much plant time each of these jobs may finish later than planned; ascending."""
    table = schedule.timetable
    likely = table.plant.worked([table.scale.ticks(odds.job_finish[name][1]) for name in jobs])
    planned = table.plant.worked(table.finish[[schedule.plan.job_index[name] for name in jobs]])
    return sorted(map(table.scale.units, likely - planned))


def _due_sooner(schedule: Schedule, margin: Decimal) -> Plan:
    """The jobs that are on time become due so much plant time sooner."""
    table, plan = schedule.timetable, schedule.plan
    jobs = list(plan.jobs)
    for job in np.flatnonzero((table.due != NEVER) & (table.lateness == 0)).tolist():
        due = int(table.plant.worked(min(table.due[job], 2 * table.makespan))) - ceil(margin * table.scale.per_unit)
        sooner = table.scale.moment(int(table.plant.reached(max(due, 0), end=True)), end=True)
        jobs[job] = replace(jobs[job], due=round(sooner, 6) if isinstance(sooner, Decimal) else sooner)
    return plan.afresh(jobs=tuple(jobs), due_dates_first=True)


def _margin_step(schedule: Schedule) -> Decimal:
    """A quarter of an hour, or a power of ten where the plan is too short for that or has no unit."""
    unit, fine = schedule.plan.unit, schedule.makespan / _MARGIN_STEPS_WITHOUT_A_UNIT
    if unit and 20 * (quarter := Decimal(_MARGIN_STEP_SECONDS) / SECONDS_IN[unit]) <= schedule.makespan:
        return quarter
    return plain(Decimal(1).scaleb(max(fine.adjusted(), -6)))
