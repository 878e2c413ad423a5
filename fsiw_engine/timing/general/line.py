"""Any line behind the `Line` protocol."""

from collections.abc import Collection
from dataclasses import replace
from decimal import Decimal

import numpy as np

from fsiw_engine.errors import InputError
from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.general.shop import KEPT, NONE, OPEN, Queues, Shop
from fsiw_engine.model.calendar import REACH_YEARS
from fsiw_engine.model.plan import Entry, Plan
from fsiw_engine.timing.general.queues import TickRank, as_named, lifted_out, named_queues, room_for_steps, settled
from fsiw_engine.timing.general.slots import GeneralMoveRanker
from fsiw_engine.timing.general.ticks import furthest_horizon, in_ticks
from fsiw_engine.timing.general.timetable import GeneralTimetable
from fsiw_engine.timing.timetable import Rank, State


class GeneralLine:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.ticks = plan, in_ticks(plan)
        while True:  # until the calendars reach well past the schedule, so that other decisions fit too
            shop = self.ticks.shop
            steps = room_for_steps(shop)
            self.queues, rank = settled(shop, named_queues(plan, shop), steps)
            steps = steps[: self.queues.length.sum()]
            last_end, horizon = int(steps["end"].max(initial=0)), self.ticks.horizon
            if 2 * last_end <= horizon or horizon >= furthest_horizon(self.ticks.scale):
                break
            self.ticks = in_ticks(plan, 4 * last_end)
        if last_end > horizon:
            step = steps[np.argmin(np.where(steps["end"] > horizon, steps["start"], NEVER))]
            raise InputError(
                f"Job “{plan.job_names[step['job']]}” finds no time at “{plan.machine_names[step['station']]}” within "
                f"{REACH_YEARS} years of the plan's start. Check the time unit, and that the step fits into a shift."
            )
        self.old_table = GeneralTimetable(plan, self.ticks, self.queues.order, steps, self.in_units(rank))
        self.open_shop = _without_kept_times(shop) if plan.kept else shop  # for any other decision
        self._lifted: tuple[bytes, Queues] | None = None

    def in_units(self, rank: TickRank) -> Rank:
        ticks, (broken, lateness, cost) = self.ticks, rank
        cost_per_tick = Decimal(1) if ticks.shop.by_makespan else ticks.cost_per_tick
        lateness_in_units = ticks.in_units(lateness, ticks.lateness_per_tick)
        return Rank(ticks.scale.units(broken), lateness_in_units, ticks.in_units(cost, cost_per_tick))

    def decided(self, queues: Queues) -> Plan:
        """The plan with these complete queues, and their order as its sequence."""
        sequence = tuple(self.plan.job_names[job] for job in queues.order.tolist())
        return replace(self.plan, sequence=sequence, kept=(), queues=as_named(self.plan, self.open_shop, queues))

    def rank(self, order: Ints, lifted: Ints) -> Rank:
        shop, known = self.open_shop, self._lifted
        if known is None or known[0] != lifted.tobytes():
            known = self._lifted = lifted.tobytes(), lifted_out(shop, self.queues, lifted)
        return self.in_units(settled(shop, known[1]._replace(order=order), room_for_steps(shop), times=False)[1])

    def move_ranker(self) -> GeneralMoveRanker:
        return GeneralMoveRanker(self.open_shop, self.queues, self.in_units)

    def lifting(self, jobs: Collection[str]) -> Plan:
        others = set(self.plan.job_names).difference(jobs)
        queues = as_named(self.plan, self.ticks.shop, self.queues)
        return replace(self.plan, queues=tuple(queue.only(others) for queue in queues))

    def with_times_fixed(self, plan: Plan, frozen: int) -> Plan:
        table, shop = self.old_table, self.ticks.shop
        known = {entry.job: entry for entry in plan.frozen + plan.kept}
        planned = table.visits & (table.state == State.PLANNED)
        moments = np.empty(planned.shape, object)
        moments[planned] = table.scale.moments(table.start[planned])
        entries = []
        for name in plan.sequence:
            job = self.plan.job_index[name]
            first = int((table.visits[job] | (shop.passes > 0)).argmax())
            holds = {self.plan.machine_names[k]: moments[job, k] for k in np.flatnonzero(planned[job]).tolist()}
            entry = holds.pop(self.plan.machine_names[first], None) or table.scale.moment(table.start[job, first])
            entries.append(known.get(name) or Entry(name, entry, tuple(holds.items())))
        queues = tuple(queue.only(plan.job_index) for queue in as_named(self.plan, shop, self.queues))
        afresh = replace(plan, frozen=tuple(entries[:frozen]), kept=(), queues=queues)
        other, jobs = GeneralLine(afresh).old_table, [self.plan.job_index[name] for name in plan.job_names]
        same = other.scale.microseconds(other.start) == table.scale.microseconds(table.start[jobs])
        return afresh if same[other.visits].all() else replace(afresh, kept=tuple(entries[frozen:]))

    def hopeless_jobs(self) -> list[int]:
        """Those that are late even with the line to themselves, or frozen as they are."""
        shop, table = self.open_shop, self.old_table
        time = np.maximum(shop.release, shop.given_end)
        finish = time = np.where(shop.given_station == NONE, time, shop.given_end)
        time = time + np.append(shop.min_wait, 0)[shop.given_station]
        for k, machines in enumerate(self.plan.resources_at):
            soonest = np.full_like(time, NEVER)
            for i in machines:
                hours, work = table.hours[i], shop.time[:, i]
                begun = hours.worked(np.maximum(time, shop.resumes[i]))
                runs_on = self.plan.machines[k].at_closing == "run-on"
                end = hours.reached(begun) + work if runs_on else hours.reached(begun + work, end=True)
                soonest = np.where(work > 0, np.minimum(soonest, end), soonest)
            works = (soonest != NEVER) & (shop.given_station < k)
            finish, time = np.where(works, soonest, finish), np.where(works, soonest + shop.min_wait[k], time)
        hopeless = (table.plant.worked(finish) > shop.due) | (shop.firmness != OPEN)
        return list(np.flatnonzero(hopeless & (table.lateness > 0)).tolist())


def _without_kept_times(shop: Shop) -> Shop:
    kept = shop.firmness == KEPT
    return shop._replace(
        earliest=np.where(kept[:, None], 0, shop.earliest),
        latest=np.where(kept[:, None], NEVER, shop.latest),
        firmness=np.where(kept, OPEN, shop.firmness),
    )
