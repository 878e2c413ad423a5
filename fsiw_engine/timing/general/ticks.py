"""A plan for any line as integers on the clock."""

from __future__ import annotations

from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import compress
from math import gcd

import numpy as np

from fsiw_engine.errors import InputError
from fsiw_engine.kernels.arrays import FREE, NEVER, Ints
from fsiw_engine.kernels.general.shop import FROZEN, KEPT, NONE, Shop
from fsiw_engine.model.amounts import plain
from fsiw_engine.model.calendar import DAY, REACH_DAYS
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.wording import say_duration
from fsiw_engine.model.work import family_of, mode_millionths
from fsiw_engine.timing.changeovers import changeover_table, numbered
from fsiw_engine.timing.general.calm import calm_ticks, keep_to_published
from fsiw_engine.timing.general.started import BookedWork, StartedStep, with_started_steps
from fsiw_engine.timing.hours import Hours
from fsiw_engine.timing.opening import Opening, as_tables, edges_of, openings_of
from fsiw_engine.timing.releases import release_ticks
from fsiw_engine.timing.scale import FINE, PER_MILLIONTH, TOO_LARGE, Scale, clock_scale, whole_weights


@dataclass(frozen=True)
class ShopTicks:
    """A whole plan in ticks: the kernels' arrays, and what it takes to read their results."""

    shop: Shop
    scale: Scale
    now: int
    due: Ints  # [job]: on the clock, or NEVER
    openings: list[Opening]  # [machine]
    plant: Hours
    horizon: int  # the calendars are known up to here; NEVER if they all stop closing
    started: list[StartedStep]
    cost_per_tick: Decimal  # of a weight of 1
    lateness_per_tick: Decimal  # of a priority of 1

    def in_units(self, ticks: int, per_tick: Decimal) -> Decimal:
        return plain(ticks * per_tick / self.scale.per_unit)


def in_ticks(plan: Plan, least_horizon: int = 0) -> ShopTicks:
    """Convert exactly, to the coarsest tick that all of the plan's times are multiples of."""
    fine, stations, machines = clock_scale(plan), plan.machines, plan.resources
    n, m = len(plan.jobs), len(stations)
    first_machine = np.array([*(own.start for own in plan.resources_at), len(machines)], np.int64)
    modes, steps = mode_millionths(plan) * PER_MILLIONTH, plan.steps
    booked = BookedWork(plan, fine, modes)
    rows = np.repeat(np.arange(len(steps.job)), np.diff(steps.first_mode))
    time = np.zeros((n, len(machines)), np.int64)
    time[steps.job[rows], first_machine[steps.station[rows]] + np.arange(len(rows)) - steps.first_mode[rows]] = modes
    visits = np.logical_or.reduceat(time > 0, first_machine[:-1], axis=1)
    bypass = plan.overtaking or plan.progress  # no confirmation says which stations a job has already passed
    passes = np.array([not bypass and len(own) == 1 for own in plan.resources_at], np.int64)
    family, set_up_for, setup = _changeovers(plan, visits)
    ready = fine.column([(own.name, own.busy_until) for own in machines], "The “busy until” time of machine “{}”").clip(
        0
    )
    release = release_ticks(plan, fine)
    due = fine.column([(job.name, job.due) for job in plan.jobs], "The due date of job “{}”", NEVER)
    now = fine.column([("now", plan.now)], "The time “{}”").clip(0)
    min_wait = np.array([int(station.min_wait * FINE) for station in stations], np.int64)
    max_wait = np.array([NEVER if s.max_wait is None else int(s.max_wait * FINE) for s in stations], np.int64)
    earliest, latest, firmness = _fixed_starts(plan, fine, visits | (passes > 0))
    margin = int(plan.margin * FINE)

    times = (time, setup, ready, release, due, now, min_wait, max_wait, earliest, latest)
    tick = gcd(FINE, margin, *edges_of(plan, fine), *booked.ticks(), *calm_ticks(plan, fine))
    for values in times:
        tick = gcd(tick, int(np.gcd.reduce(values, axis=None, where=values != NEVER, initial=0)))
    for values in times:
        np.floor_divide(values, tick, out=values, where=values != NEVER)
    scale = replace(fine, per_unit=FINE // tick)

    load = int(time.sum(axis=0, dtype=np.float64).max(initial=0) + time.sum(axis=1, dtype=np.float64).max(initial=0))
    load += int(min_wait.sum()) + n * int(setup.max())
    fixed = max(int(values.max(initial=0)) for values in (ready, release, now, earliest))
    since = min([0, int(due.min(initial=0)), booked.since // tick])
    horizon = _horizon(plan, scale, max(fixed + 6 * load, least_horizon))
    openings = openings_of(plan, scale, since, horizon)
    plant = Hours.union({id(opening): opening.staffed for opening in openings}.values())
    calendars, calendar, unbroken_in = _numbered_calendars(plan, plant, openings)

    weights, cost_per_tick = whole_weights(
        [*(own.idle_cost for own in machines), plan.waiting_cost, plan.changeover_cost]
    )
    priority, lateness_per_tick = whole_weights([job.priority for job in plan.jobs])
    shortest = np.where(visits, np.minimum.reduceat(np.where(time > 0, time, NEVER), first_machine[:-1], axis=1), 0)
    started = booked.steps(tick, openings, int(now[0]))
    _leave_out_machines(plan, scale, time, openings, started)
    resumes = [max(int(now[0]), int(opening.down.closes.max(initial=0))) for opening in openings]
    dated, order = due != NEVER, [plan.job_index[name] for name in plan.sequence]
    plant_due = np.where(dated, plant.worked(np.where(dated, due, 0)), NEVER)
    shop = Shop(
        time=time,
        shortest=np.ascontiguousarray(shortest),
        family=family,
        earliest=earliest,
        latest=latest,
        release=release,
        firmness=firmness,
        due=plant_due,
        held_until=np.where(dated, np.minimum(plant.reached(plant_due * dated - margin // tick), due), NEVER),
        priority=priority * bool(plan.due_dates_first),
        pinned=np.array([job if plan.job_names[job] in plan.pins else FREE for job in order], np.int64),
        given_station=np.full(n, NONE, np.int64),
        given_start=np.zeros(n, np.int64),
        given_end=np.zeros(n, np.int64),
        move_cost=np.zeros(n, np.int64),
        usual_machine=np.full((n, m), NONE, np.int64),
        usual_from=np.zeros((n, m), np.int64),
        usual_until=np.full((n, m), NEVER, np.int64),
        first_machine=first_machine,
        passes=passes,
        setup=setup,
        min_wait=min_wait,
        max_wait=max_wait,
        buffer=np.array([NONE if station.buffer is None else station.buffer for station in stations], np.int64),
        set_up_for=set_up_for,
        ready=np.maximum(ready, now[0]) if plan.progress else ready,
        resumes=np.maximum(ready, resumes),
        calendar=calendar,
        unbroken_in=unbroken_in,
        idle_cost=weights[:-2].copy(),
        calendars=as_tables(calendars),
        wait_cost=int(weights[-2]),
        changeover_cost=int(weights[-1]),
        overtaking=bool(plan.overtaking),
        held=plan.timing == "held",
        keep_finish=plan.calendar is not None if plan.keep_finish is None else bool(plan.keep_finish),
        by_makespan=plan.finishes_earliest,
        has_limits=any(station.buffer is not None or station.max_wait is not None for station in stations),
    )
    _check_range(shop, since)
    shop = with_started_steps(plan, scale, shop, started)
    keep_to_published(plan, shop, scale, plant, scale.per_unit / (1 if shop.by_makespan else float(cost_per_tick)))
    known = horizon if any((own := plan.calendar_of(machine)) and own.ever_closes for machine in machines) else NEVER
    return ShopTicks(shop, scale, int(now[0]), due, openings, plant, known, started, cost_per_tick, lateness_per_tick)


def furthest_horizon(scale: Scale) -> int:
    return int(scale.from_microseconds(REACH_DAYS * DAY))


def _horizon(plan: Plan, scale: Scale, wanted: int) -> int:
    """Few different values, so that the calendars' tables can be cached."""
    if plan.calendar is None:
        return NEVER
    horizon = int(scale.from_microseconds(32 * DAY))
    while horizon < wanted:
        horizon *= 2
    return min(horizon, furthest_horizon(scale))


def _numbered_calendars(plan: Plan, plant: Hours, openings: list[Opening]) -> tuple[list[Hours], Ints, Ints]:
    """Each calendar once, with the plant's first; and for each machine, `Shop.calendar` and `Shop.unbroken_in`."""
    numbers = {plant: 0}
    calendar, unbroken_in = np.full((2, len(openings)), NONE, np.int64)
    for i, (machine, opening) in enumerate(zip(plan.resources, openings, strict=True)):
        calendar[i] = numbers.setdefault(opening.open, len(numbers))
        if (mode := plan.machines[machine.station].at_closing) != "pause":
            unbroken_in[i] = numbers.setdefault(opening.open if mode == "fit" else opening.unstopped, len(numbers))
    return list(numbers), calendar, unbroken_in


def _changeovers(plan: Plan, visits: np.ndarray) -> tuple[Ints, Ints, Ints]:
    """`Shop.family`, `Shop.set_up_for` and `Shop.setup`. Each station numbers its families for itself."""
    family = np.zeros(visits.shape, np.int64)
    set_up_for, tables = np.zeros(len(plan.resources), np.int64), {}
    columns = {station.changeover_by for station in plan.machines if station.changeover}
    texts = {column: [family_of(plan, job, column) for job in plan.jobs] for column in columns}
    for k, station in enumerate(plan.machines):
        if station.changeover:
            present = [plan.resources[i].set_up_for for i in plan.resources_at[k]]
            needed = [*compress(texts[station.changeover_by], visits[:, k].tolist()), *present]
            number = numbered(plan, needed)
            tables[k] = changeover_table(station, number, set(needed))
            family[:, k] = [number.get(text, 0) for text in texts[station.changeover_by]]
            set_up_for[plan.resources_at[k]] = [number[text] for text in present]
    size = max(map(len, tables.values()), default=1)
    setup = np.zeros((len(plan.machines), size, size), np.int64)
    for k, table in tables.items():
        setup[k, : len(table), : len(table)] = table
    return family, set_up_for, setup


def _fixed_starts(plan: Plan, fine: Scale, queues_at: np.ndarray) -> tuple[Ints, Ints, Ints]:
    """`Shop.earliest`, `Shop.latest` and `Shop.firmness`, from the entries of frozen and kept jobs."""
    latest, firmness = np.full(queues_at.shape, NEVER, np.int64), np.zeros(len(queues_at), np.int64)
    for position, entry in enumerate(plan.frozen + plan.kept):
        job, what = plan.job_index[entry.job], f"The fixed time of job “{entry.job}”"
        firmness[job] = FROZEN if position < len(plan.frozen) else KEPT
        latest[job, queues_at[job].argmax()] = max(fine.ticks(entry.time, what), 0)
        for station, moment in entry.holds:
            latest[job, plan.station_index[station]] = max(fine.ticks(moment, what), 0)
    return np.where(latest == NEVER, 0, latest), latest, firmness


def _leave_out_machines(
    plan: Plan, scale: Scale, time: Ints, openings: list[Opening], started: list[StartedStep]
) -> None:
    """Clear the times on machines whose shifts are too short for a step, or that a pin rules out."""
    done = np.zeros(len(time), np.int64)  # [job]: its first station that is still to come
    for step in started:
        done[step.job] = max(done[step.job], step.station + 1)
    for k, machines in enumerate(plan.resources_at):
        if plan.machines[k].at_closing == "fit":
            own = time[:, machines.start : machines.stop]
            fits = (own > 0) & (own <= [openings[i].longest_shift for i in machines])
            for job in np.flatnonzero(own.any(axis=1) & ~fits.any(axis=1) & (done <= k))[:1].tolist():
                needs, has = (
                    own[job][own[job] > 0].min(),
                    max(openings[i].longest_shift for i in machines if time[job, i]),
                )
                raise InputError(
                    f"Job “{plan.job_names[job]}” fits into no shift of “{plan.machine_names[k]}”, where steps can't "
                    f"pause: it takes {say_duration(scale.units(needs), plan.unit)}, and the longest stretch without "
                    f"a break is {say_duration(scale.units(has), plan.unit)}."
                )
            own *= fits
    for name, machine in sorted(plan.machine_pins):
        job, pinned = plan.job_index.get(name), plan.resource_index.get(machine)
        if job is not None and pinned is not None and time[job, pinned]:
            time[job, [i for i in plan.resources_at[plan.resources[pinned].station] if i != pinned]] = 0


def _check_range(shop: Shop, since: int) -> None:
    """Kernels add up weighted times in 64 bits, where an overflow would be silent."""
    jobs, stations = shop.shortest.shape
    steps = np.maximum.reduceat(shop.time, shop.first_machine[:-1], axis=1).sum(dtype=np.float64)
    waits = jobs * float((shop.min_wait + shop.setup.max(axis=(1, 2))).sum(dtype=np.float64))
    fixed = max(
        int(values.max(initial=0)) for values in (shop.resumes, shop.release, shop.earliest, shop.calendars.opens)
    )
    weight = int(shop.idle_cost.sum()) + int(shop.priority.sum()) + (shop.wait_cost + 1) * jobs
    if (steps + waits + fixed - since) * (weight + shop.changeover_cost * stations) >= NEVER:
        raise InputError(TOO_LARGE)
