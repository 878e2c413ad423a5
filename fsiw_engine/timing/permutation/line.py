"""The paper's line behind the `Line` protocol."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

import numpy as np

from fsiw_engine.kernels.arrays import FREE, Ints
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.routes import NO_LIMIT
from fsiw_engine.timing.permutation.fixed_times import with_times_fixed
from fsiw_engine.timing.permutation.position_times import lay_out, line_behind, rank
from fsiw_engine.timing.permutation.slots import PermutationMoveRanker
from fsiw_engine.timing.permutation.ticks import in_ticks
from fsiw_engine.timing.permutation.timetable import timetable_of
from fsiw_engine.timing.timetable import Rank


def is_permutation_line(plan: Plan) -> bool:
    """Whether the plan uses nothing that the paper's line lacks. What is set but can have no effect is not used."""
    if plan.overtaking or plan.progress or plan.calm or any(job.on for job in plan.jobs):
        return False
    if plan.due_dates_first and any(job.priority != 1 and job.due is not None for job in plan.jobs):
        return False
    for at in plan.machines:
        if at.parallel or at.calendar or at.maintenance or at.overtime or at.changeover_by or at.at_closing != "pause":
            return False
    if any(station.buffer is not None and station.buffer < len(plan.jobs) for station in plan.machines[1:]):
        return False
    if any(step.on for job in plan.jobs for step in job.route):
        return False
    steps = plan.steps
    goes_on = np.flatnonzero(np.diff(steps.job) == 0)
    has_waits = steps.min_wait[goes_on].any() or (steps.max_wait[goes_on] != NO_LIMIT).any()
    return not (has_waits or steps.family or steps.release)


@dataclass(frozen=True)
class OpenPart:
    """The jobs of a plan that are not frozen, as a line of their own."""

    instance: Instance
    jobs: Ints  # each of the instance's jobs as a row of the plan
    order: Ints  # their present sequence


class PermutationLine:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.ticks = plan, in_ticks(plan)
        self.times = lay_out(self.ticks)
        self.timetable = timetable_of(plan, self.times)

    @cached_property
    def open_part(self) -> OpenPart:
        plan, frozen = self.plan, len(self.plan.frozen)
        jobs = np.sort(self.ticks.order[frozen:])
        order = np.searchsorted(jobs, self.ticks.order[frozen:]).astype(np.int64)
        pinned = np.where([name in plan.pins for name in plan.sequence[frozen:]], order, FREE)
        return OpenPart(line_behind(self.ticks, frozen).of_jobs(jobs)._replace(pinned=pinned), jobs, order)

    def whole_rank(self, lateness: int, cost: int) -> Rank:
        """The plan's rank, from its open part's in ticks."""
        frozen_lateness, frozen_cost = self._of_frozen_jobs
        return Rank(Decimal(0), self.ticks.scale.units(lateness + frozen_lateness), self.ticks.cost(cost + frozen_cost))

    def rank(self, order: Ints, lifted: Ints) -> Rank:
        part = self.open_part
        return self.whole_rank(*rank(part.instance, np.searchsorted(part.jobs, order[len(self.plan.frozen) :])))

    def move_ranker(self) -> PermutationMoveRanker:
        part = self.open_part
        return PermutationMoveRanker(part.instance, part.jobs, part.order, len(self.plan.frozen), self.whole_rank)

    def lifting(self, jobs: Collection[str]) -> Plan:
        return self.plan

    def with_times_fixed(self, plan: Plan, frozen: int) -> Plan:
        return with_times_fixed(self.plan, self.times, plan, frozen)

    def hopeless_jobs(self) -> list[int]:
        """Those that are late even as the next job, or frozen as they are."""
        line = self.open_part.instance
        time = finish = line.release
        for k in range(line.machines):
            works = line.times[:, k] > 0
            changeover = _least_changeovers(line.setup[k], int(line.set_up_for[k]))[line.family] * works
            time = np.maximum(time, line.ready[k] + changeover) + line.times[:, k]
            finish = np.where(works | (k == 0), time, finish)
        hopeless = self.timetable.lateness > 0
        hopeless[self.open_part.jobs] = finish > line.due
        return list(np.flatnonzero(hopeless).tolist())

    @cached_property
    def _of_frozen_jobs(self) -> tuple[int, int]:
        """What the whole plan's rank has on top of its open part's, in any sequence."""
        source, whole = self.ticks, self.timetable
        if self.plan.kept:
            afresh = lay_out(replace(source, earliest=source.earliest[: len(self.plan.frozen)]))
            whole = timetable_of(self.plan, afresh)
        lateness, cost = rank(self.open_part.instance, self.open_part.order)
        whole_lateness = int(whole.lateness.sum()) * self.plan.due_dates_first
        return whole_lateness - lateness, int(whole.cost_in_ticks / source.cost_per_tick) - cost


def _least_changeovers(setup: Ints, set_up_for: int) -> Ints:
    """[family]: a way round through other families may be shorter than the direct changeover."""
    if not set_up_for:
        return np.zeros(len(setup), np.int64)
    into = np.where(np.eye(len(setup), dtype=np.bool_), setup[set_up_for], setup)
    return np.asarray(into[1:].min(axis=0))
