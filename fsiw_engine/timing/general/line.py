"""Any line behind the `Line` protocol."""

from collections.abc import Collection
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from threading import Event

import numpy as np

from fsiw_engine.errors import InputError
from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.general.shop import NONE, Queues, Shop
from fsiw_engine.model.calendar import REACH_YEARS
from fsiw_engine.model.decision import Entry
from fsiw_engine.model.plan import Plan
from fsiw_engine.timing.crew_work import stints_to_keep
from fsiw_engine.timing.general.fixed import without_kept_times
from fsiw_engine.timing.general.gaps import tucked_in
from fsiw_engine.timing.general.layout import own_copy
from fsiw_engine.timing.general.queues import (
    TickRank,
    as_named,
    lifted_out,
    named_queues,
    present_queues,
    settle,
)
from fsiw_engine.timing.general.repair import GeneralMoveRanker, Repair
from fsiw_engine.timing.general.ticks import furthest_horizon, in_ticks
from fsiw_engine.timing.general.timetable import timetable_of
from fsiw_engine.timing.timetable import Rank


class GeneralLine:
    """`ticks.shop` keeps the plan's own times, so whoever times anything else does that on a copy."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.ticks = plan, in_ticks(plan)
        while True:  # until the calendars reach well past the schedule, so that other decisions fit too
            shop, horizon = self.ticks.shop, self.ticks.horizon
            rank = settle(shop, named_queues(plan, self.ticks))
            last_end = int(shop.held["end"].max())
            if 2 * last_end <= horizon or horizon >= furthest_horizon(self.ticks.scale):
                break
            self.ticks = in_ticks(plan, 4 * last_end)
        if last_end > horizon:
            is_beyond = (shop.held["end"] > horizon) & (self.ticks.row != NONE)
            row = int(self.ticks.row[np.argmin(np.where(is_beyond, shop.held["start"], NEVER))])
            job, station = plan.job_names[plan.steps.job[row]], plan.machine_names[plan.steps.station[row]]
            crews = " and ".join(f"“{need.crew}”" for need in plan.steps.needs.get(row, ()))
            raise InputError(
                f"Job “{job}” finds no time at “{station}” within {REACH_YEARS} years of the plan's start. "
                f"Check the time unit, and that the step fits into a shift{crews and ' of '}{crews}."
            )
        self.queues, self.timetable = present_queues(shop), timetable_of(plan, self.ticks, self.in_units(rank))

    @cached_property
    def open_shop(self) -> Shop:
        """For any other decision."""
        return without_kept_times(self.ticks.shop) if self.plan.kept else self.ticks.shop

    def in_units(self, rank: TickRank) -> Rank:
        ticks, (broken, lateness, cost) = self.ticks, rank
        cost_per_tick = Decimal(1) if ticks.shop.by_makespan else ticks.cost_per_tick
        lateness_in_units = ticks.in_units(lateness, ticks.lateness_per_tick)
        return Rank(ticks.scale.units(broken), lateness_in_units, ticks.in_units(cost, cost_per_tick))

    def decided(self, queues: Queues) -> Plan:
        """The plan with these complete queues, and their order as its sequence."""
        sequence = tuple(self.plan.job_names[job] for job in queues.order.tolist())
        return self.plan.afresh(sequence=sequence, queues=as_named(self.plan, self.open_shop, queues))

    def rank(self, order: Ints, lifted: Ints) -> Rank:
        shop = own_copy(self.open_shop)
        return self.in_units(settle(shop, lifted_out(shop, self.queues, lifted)._replace(order=order)))

    def moving(self, order: Ints, lifted: Ints) -> Plan:
        return self.decided(Repair(self.open_shop, self.queues).of_jobs(lifted, order)[1])

    def repaired(self, before: Plan, rows: Ints) -> Plan:
        repair = Repair(self.open_shop, named_queues(before, self.ticks))
        return self.decided(repair.of_steps(self.queues, self.ticks.step_in[rows])[1])

    def move_ranker(self) -> GeneralMoveRanker:
        return GeneralMoveRanker(self.open_shop, self.queues, self.in_units)

    def lifting(self, jobs: Collection[str]) -> Plan:
        others = set(self.plan.job_names).difference(jobs)
        queues = as_named(self.plan, self.ticks.shop, self.queues)
        return replace(self.plan, queues=tuple(queue.only(others) for queue in queues))

    def entries(self, plan: Plan) -> list[Entry]:
        """For that plan's sequence: its own, or else those that keep this line's times."""
        table, shop = self.timetable, self.ticks.shop
        known = {entry.job: entry for entry in plan.frozen + plan.kept}
        starts, entering = table.scale.moments(table.start), table.scale.moments(table.entry)
        stations, is_pass = [self.plan.machine_names[k] for k in table.station.tolist()], self.ticks.row == NONE
        entries = []
        for name in plan.sequence:
            job = self.plan.job_index[name]
            held = table.steps_of(job)[not is_pass[shop.jobs["first"][job]] :]  # the entry speaks for the first
            holds = tuple((stations[step], starts[step]) for step in held if table.planned[step])
            entries.append(known.get(name) or Entry(name, entering[job], holds, stints_to_keep(table, job)))
        return entries

    def tucking_in(self, jobs: Ints, cancel: Event) -> Plan:
        return self.decided(tucked_in(self.open_shop, self.queues, jobs, cancel)) if self.plan.overtaking else self.plan

    def with_times_fixed(self, plan: Plan, frozen: int) -> Plan:
        table, shop, entries = self.timetable, self.ticks.shop, self.entries(plan)
        queues = tuple(queue.only(plan.job_index) for queue in as_named(self.plan, shop, self.queues))
        afresh = plan.afresh(frozen=tuple(entries[:frozen]), queues=queues)
        other = GeneralLine(afresh).timetable
        steps = [step for name in plan.job_names for step in table.steps_of(self.plan.job_index[name])]
        times = other.scale.microseconds(np.append(other.start, other.end))  # a wait for people moves only an end
        same = np.array_equal(times, table.scale.microseconds(np.append(table.start[steps], table.end[steps])))
        return afresh if same else replace(afresh, kept=tuple(entries[frozen:]))

    def hopeless_jobs(self) -> list[int]:
        """Those that are late even with the line to themselves, or frozen as they are."""
        from fsiw_engine.kernels.general.timing import finish_alone

        jobs, table = self.ticks.shop.jobs, self.timetable
        finishes = np.zeros(len(jobs), np.int64)
        finish_alone(self.ticks.shop, finishes)
        hopeless = (table.plant.worked(finishes) > jobs["due"]) | (jobs["frozen"] > 0)
        return list(np.flatnonzero(hopeless & (table.lateness > 0)).tolist())
