"""A plan for the paper's line as integers of working time, and every operation's time in those ticks."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import compress
from math import gcd

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.errors import InputError
from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.model.amounts import plain
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.work import family_of, station_millionths
from fsiw_engine.timing.changeovers import changeover_table, numbered
from fsiw_engine.timing.releases import release_ticks
from fsiw_engine.timing.scale import FINE, PER_MILLIONTH, TOO_LARGE, Scale, exact_scale, whole_weights


@dataclass(frozen=True)
class TickPlan:
    """A whole plan in ticks."""

    instance: Instance  # every job in the order entered, without pins
    order: Ints  # [position]: job
    earliest: Ints  # [position, machine] for the frozen and kept jobs
    down: Ints  # rows of (machine, start, end), sorted, none overlapping
    now: int
    scale: Scale
    cost_per_tick: Decimal  # of a weight of 1, in the planner's costs times ticks

    def cost(self, weighted_ticks: int) -> Decimal:
        return plain(weighted_ticks * self.cost_per_tick / self.scale.per_unit)


def in_ticks(plan: Plan) -> TickPlan:
    """Convert exactly, to the coarsest tick that all of the plan's times are multiples of."""
    fine = exact_scale(plan)
    column = fine.column
    times = station_millionths(plan) * PER_MILLIONTH
    family, set_up_for, setup = _changeovers(plan, times)
    ready = column([(m.name, m.busy_until) for m in plan.machines], "The “busy until” time of machine “{}”").clip(0)
    release = release_ticks(plan, fine)
    due = column([(job.name, job.due) for job in plan.jobs], "The due date of job “{}”", NEVER)
    now = column([("now", plan.now)], "The time “{}”").clip(0)
    earliest, down, margin = _earliest_starts(plan, fine), _downtimes(plan, fine), fine.ticks(plan.margin)

    tick = gcd(FINE, margin)
    for values in (ready, release, due[due != NEVER], now, earliest, down[:, 1:], setup, times):
        if (values % tick).any():
            tick = gcd(tick, int(np.gcd.reduce(values, axis=None)))
    down[:, 1:] //= tick

    costs = [*(machine.idle_cost for machine in plan.machines), plan.waiting_cost, plan.changeover_cost]
    weights, cost_per_tick = whole_weights(costs)
    instance = Instance.bare(times // tick, held=plan.timing == "held")._replace(
        family=family,
        setup=setup // tick,
        set_up_for=set_up_for,
        ready=ready // tick,
        release=release // tick,
        due=np.where(due == NEVER, NEVER, due // tick),
        idle_cost=weights[:-2].copy(),
        wait_cost=int(weights[-2]),
        changeover_cost=int(weights[-1]),
        margin=margin // tick,
        keep_finish=plan.calendar is not None if plan.keep_finish is None else bool(plan.keep_finish),
        due_first=bool(plan.due_dates_first),
    )
    result = TickPlan(
        instance,
        np.array([plan.job_index[name] for name in plan.sequence], np.int64),
        earliest // tick,
        down,
        int(now[0]) // tick,
        Scale(FINE // tick, plan.unit, plan.calendar),
        cost_per_tick,
    )
    _check_range(result)
    return result


def _changeovers(plan: Plan, times: Ints) -> tuple[Ints, Ints, Ints]:
    """Each job's family, each machine's present family, and the changeover times between families."""
    families = [family_of(plan, job) for job in plan.jobs]
    named = families + [machine.set_up_for for machine in plan.machines]
    number = numbered(plan, named if any(machine.changeover for machine in plan.machines) else [])
    setup = np.zeros((len(plan.machines), len(number), len(number)), np.int64)
    for k, machine in enumerate(plan.machines):
        if machine.changeover:
            setup[k] = changeover_table(
                machine, number, {*compress(families, times[:, k].tolist()), machine.set_up_for}
            )
    numbers = np.array([number.get(name, 0) for name in named], np.int64)
    return numbers[: len(plan.jobs)], numbers[len(plan.jobs) :], setup


def _earliest_starts(plan: Plan, fine: Scale) -> Ints:
    entries = plan.frozen + plan.kept
    earliest = np.zeros((len(entries), len(plan.machines)), np.int64)
    for row, entry in zip(earliest, entries, strict=True):
        what = f"The fixed time of job “{entry.job}”"
        for machine, moment in entry.holds:
            row[plan.machine_names.index(machine)] = fine.ticks(moment, what)
        row[0] = max(row[0], fine.ticks(entry.time, what))
    return earliest.clip(0)


def _downtimes(plan: Plan, fine: Scale) -> Ints:
    rows: list[list[int]] = []
    for k, machine in enumerate(plan.machines):
        what = f"A downtime of machine “{machine.name}”"
        for start, end in sorted((fine.ticks(down.start, what), fine.ticks(down.end, what)) for down in machine.down):
            if end < start:
                raise InputError(f"{what} ends before it starts.")
            if rows and rows[-1][0] == k and start <= rows[-1][2]:
                rows[-1][2] = max(rows[-1][2], end)
            elif end > max(start, 0):
                rows.append([k, max(start, 0), end])
    return np.array(rows, np.int64).reshape(-1, 3)


def _check_range(plan: TickPlan) -> None:
    """Kernels add up weighted times in 64 bits, where an overflow would be silent."""
    instance = plan.instance
    fixed = max(plan.now, int(plan.earliest.max(initial=0))) + int(plan.down[:, 2].max(initial=0))
    longest = instance.horizon + fixed - min(0, int(instance.due.min(initial=0))) + instance.margin
    weight = (
        int(instance.idle_cost.sum())
        + (instance.wait_cost + 1) * instance.jobs
        + instance.changeover_cost * instance.machines
    )
    if longest * weight >= NEVER:
        raise InputError(TOO_LARGE)


@dataclass(frozen=True, eq=False)
class PositionTimes:
    """Two-dimensional arrays are [position, machine]. A skipped step has times too: it keeps its place."""

    source: TickPlan
    start: Ints
    end: Ints  # start plus duration, and any breakdown in between
    changeover: Ints  # ends as its operation starts
    moved: NDArray[np.bool_]  # frozen work that could not keep its time


def lay_out(source: TickPlan) -> PositionTimes:
    """Time the fixed jobs as stored, and the rest as a line of its own behind them."""
    from fsiw_engine.kernels.permutation.timing import time_sequence

    instance, order, fixed = source.instance, source.order, len(source.earliest)
    start, end, changeover = np.zeros((3, *instance.times.shape), np.int64)
    moved = np.zeros(start.shape, np.bool_)
    if fixed:
        start[:fixed], end[:fixed], changeover[:fixed] = _time_fixed(source, fixed, source.down)
        undisturbed = _time_fixed(source, fixed, source.down[:0])[1] if len(source.down) else end[:fixed]
        moved[:fixed] = (end[:fixed] != undisturbed) | (start[:fixed, :1] != source.earliest[:, :1])
        moved[:fixed] |= (source.earliest > 0) & (start[:fixed] > source.earliest)  # pushed by an edit
        moved[:fixed] &= (end[:fixed] > source.now) & (instance.times[order[:fixed]] > 0)
    time_sequence(line_behind(source, fixed), order[fixed:], end[fixed:], changeover[fixed:])
    start[fixed:] = end[fixed:] - instance.times[order[fixed:]]
    return PositionTimes(source, start, end, changeover, moved)


def line_behind(source: TickPlan, fixed: int) -> Instance:
    """The plan's instance as the line stands once its first `fixed` jobs have passed, and not before now."""
    instance = source.instance
    ready, set_up_for = instance.ready, instance.set_up_for.copy()
    if fixed:
        ready = _time_fixed(source, fixed, source.down)[1][-1]
    if instance.has_changeovers:
        for job in source.order[:fixed]:
            if instance.family[job]:
                set_up_for[instance.times[job] > 0] = instance.family[job]
    ready = np.maximum(ready, source.now)
    np.maximum.at(ready, source.down[:, 0], source.down[:, 2])
    return instance._replace(ready=ready, set_up_for=set_up_for)


def rank(instance: Instance, order: Ints) -> tuple[int, int]:
    """What methods minimise: total lateness if due dates come first (else 0), then cost."""
    from fsiw_engine.kernels.permutation.timing import time_sequence

    end, changeover = np.empty((2, len(order), instance.machines), np.int64)
    return time_sequence(instance, order, end, changeover)


def _time_fixed(source: TickPlan, count: int, down: Ints) -> tuple[Ints, Ints, Ints]:
    from fsiw_engine.kernels.permutation.timing import time_fixed

    start, end, changeover = np.zeros((3, count, source.instance.machines), np.int64)
    time_fixed(source.instance, source.order[:count], source.earliest, down, start, end, changeover)
    return start, end, changeover
