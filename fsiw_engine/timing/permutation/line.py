"""The paper's line behind the `Line` protocol: which plans it takes, and their timetables."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, partial
from threading import Event

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.errors import InputError
from fsiw_engine.kernels.arrays import FREE, Ints
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.model.decision import Entry
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.routes import NO_LIMIT
from fsiw_engine.model.values import Moment
from fsiw_engine.timing.hours import ALWAYS, NO_TIME, Hours
from fsiw_engine.timing.permutation.slots import PermutationMoveRanker
from fsiw_engine.timing.permutation.ticks import PositionTimes, in_ticks, lay_out, line_behind, rank
from fsiw_engine.timing.scale import Scale
from fsiw_engine.timing.timetable import Cause, Explanation, Passes, Rank, Timetable


def beyond_proof(plan: Plan, what: str) -> InputError:
    """The refusal of a general line by `what`, which names what the plan has and the paper's line lacks."""
    stations = plan.machines
    features = {
        "parallel machines": any(station.parallel for station in stations),
        "overtaking": plan.overtaking,
        "times for single machines": any(job.on for job in plan.jobs),
        "priorities": any(job.priority != 1 for job in plan.jobs),
        "confirmed steps": bool(plan.progress),
        "a machine's own hours": any(s.calendar or s.maintenance or s.overtime for s in stations),
        "changeovers by another column": any(station.changeover_by for station in stations),
        "steps that can't pause": any(station.at_closing != "pause" for station in stations),
        "least or longest waits": any(s.min_wait or s.max_wait is not None for s in stations),
        "crews": bool(plan.steps.needs),
        "tanks": any(station.tank for station in stations),
        "transfers": bool(plan.steps.transfer),
        "limited buffers": any(station.buffer is not None for station in stations),
    }
    used = [feature for feature, present in features.items() if present] or ["more than that"]
    listed = " and ".join(filter(None, [", ".join(used[:-1]), used[-1]]))
    return InputError(
        f"This line is beyond {what}, which takes one machine for each step and one order of jobs for all. "
        f"The plan has {listed}. Choose the method “best”."
    )


def is_permutation_line(plan: Plan) -> bool:
    """Whether the plan uses nothing that the paper's line lacks. What is set but can have no effect is not used."""
    if plan.overtaking or plan.progress or plan.calm or plan.has_ties or any(job.on for job in plan.jobs):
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
        self.timetable = _timetable_of(plan, self.times)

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

    def moving(self, order: Ints, lifted: Ints) -> Plan:
        return self.plan.afresh(sequence=tuple(self.plan.job_names[job] for job in order.tolist()))

    def repaired(self, before: Plan, rows: Ints) -> Plan:
        return self.plan

    def move_ranker(self) -> PermutationMoveRanker:
        part = self.open_part
        return PermutationMoveRanker(part.instance, part.jobs, part.order, len(self.plan.frozen), self.whole_rank)

    def lifting(self, jobs: Collection[str]) -> Plan:
        return self.plan

    def tucking_in(self, jobs: Ints, cancel: Event) -> Plan:
        return self.plan

    def with_times_fixed(self, plan: Plan, frozen: int) -> Plan:
        return _with_times_fixed(self.plan, self.times, plan, frozen)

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
            whole = _timetable_of(self.plan, afresh)
        lateness, cost = rank(self.open_part.instance, self.open_part.order)
        whole_lateness = int(whole.lateness.sum()) * self.plan.due_dates_first
        return whole_lateness - lateness, int(whole.cost_in_ticks / source.cost_per_tick) - cost


def _least_changeovers(setup: Ints, set_up_for: int) -> Ints:
    """[family]: a way round through other families may be shorter than the direct changeover."""
    if not set_up_for:
        return np.zeros(len(setup), np.int64)
    into = np.where(np.eye(len(setup), dtype=np.bool_), setup[set_up_for], setup)
    return np.asarray(into[1:].min(axis=0))


def _timetable_of(plan: Plan, times: PositionTimes) -> Timetable:
    """Its ticks are working time, so they leave closed time out."""
    source, instance, rows = times.source, times.source.instance, plan.steps
    position, duration = np.argsort(source.order), instance.times[rows.job, rows.station]
    row = np.flatnonzero(duration)
    machine, duration = rows.station[row], duration[row]
    cells = position[rows.job[row]] * instance.machines + machine
    down, end = [NO_TIME] * instance.machines, times.end.take(cells)
    for k in set(source.down[:, 0].tolist()):
        down[k] = Hours.of(*source.down[source.down[:, 0] == k, 1:].T)
    return Timetable(
        plan=plan,
        scale=source.scale,
        order=source.order,
        now=source.now,
        plant=ALWAYS,
        row=row,
        machine=machine,
        duration=duration,
        shortest=duration,
        start=times.start.take(cells),
        end=end,
        leave=end,
        changeover=times.changeover.take(cells),
        state=np.zeros(len(row), np.int64),
        takes_part=np.ones(len(position), np.bool_),
        entry=times.start[position, 0],
        exit=times.end[position, -1],
        release=instance.release,
        due=instance.due,
        hours=tuple(ALWAYS if hours is NO_TIME else hours.inverted() for hours in down),
        maintenance=(NO_TIME,) * instance.machines,
        down=tuple(down),
        ready=instance.ready,
        last_end=times.end[-1] if len(times.end) else instance.ready,
        explain=partial(_explanation, times, position, cells),
    )


def _explanation(times: PositionTimes, position: Ints, cells: Ints) -> Explanation:
    """A cause is the term of the timing's recurrence that gave the start."""
    source, instance = times.source, times.source.instance
    start, begin, real = times.start, times.start - times.changeover, instance.times[source.order] > 0
    positions = np.arange(len(start))[:, None]
    behind, fixed = (positions > 0) & (begin == np.roll(times.end, 1, axis=0)), positions < len(source.earliest)
    resumed = np.zeros(start.shape, np.bool_)
    for k, _, end in source.down.tolist():
        resumed[:, k] |= begin[:, k] == end
    terms = {
        Cause.ARRIVAL: (start == np.roll(times.end, 1, axis=1)) & (np.arange(instance.machines) > 0),
        Cause.MACHINE: behind & np.roll(real, 1, axis=0),
        Cause.EARLIER_WORK: begin == instance.ready,
        Cause.PASSING: behind,
        Cause.RELEASE: start == instance.release[source.order, None],
        Cause.DOWNTIME: resumed,
        Cause.FIXED: fixed,
        Cause.NOW: begin == source.now,
    }
    cause = np.select(list(terms.values()), list(terms), Cause.HELD).astype(np.int64)
    job, station = np.nonzero(instance.times == 0)
    passes = Passes(job, station, start[position[job], station], cause[position[job], station])
    return Explanation(cause.take(cells), times.moved.take(cells), passes)


def _with_times_fixed(timed: Plan, times: PositionTimes, plan: Plan, frozen: int) -> Plan:
    """`plan` with its first `frozen` jobs frozen, and every job at the times that it has in `timed`.

    As few times as will do are written. `plan` may have another "now", and lack some of the jobs. Entries that it
    already has stand, so that a breakdown's delay is still known as such and can be taken back.
    """
    rows = [position for position, name in enumerate(timed.sequence) if name in plan.job_index]
    start, scale = times.start[rows], times.source.scale
    held = _too_early(scale, plan, start, times.end[rows])
    held[len(plan.frozen) + len(plan.kept) :, 0] = True

    steps: list[dict[str, Moment]] = [{} for _ in rows]
    for (row, k), moment in zip(np.argwhere(held).tolist(), scale.moments(start[held]), strict=True):
        steps[row][plan.machine_names[k]] = moment
    first, known = plan.machine_names[0], {entry.job: entry for entry in plan.frozen + plan.kept}
    entries = []
    for job, holds in zip(plan.sequence, steps, strict=True):
        old = known.get(job) or Entry(job, holds[first])
        entries.append(Entry(job, holds.pop(first, old.time), tuple((dict(old.holds) | holds).items())))
    return _without_needless_times(replace(plan, frozen=tuple(entries[:frozen]), kept=tuple(entries[frozen:])))


def _too_early(scale: Scale, plan: Plan, start: Ints, end: Ints) -> NDArray[np.bool_]:
    """[position, machine]: the steps that nothing in `plan` would keep from starting before `start`."""
    line = in_ticks(replace(plan, now=None))
    ticks, fixed = scale.per_unit // line.scale.per_unit, len(line.earliest)
    undisturbed = lay_out(replace(line, down=line.down[:0]))
    changeover = undisturbed.changeover * ticks

    machine_free = np.vstack([line.instance.ready * ticks, end])[:-1]
    if 0 < fixed < len(end):  # work planned since a breakdown must not count as moved by it
        machine_free[fixed] = np.minimum(machine_free[fixed], undisturbed.end[fixed - 1] * ticks)
    possible = machine_free + changeover
    possible[:, 1:] = np.maximum(possible[:, 1:], end[:, :-1])
    possible[:fixed] = np.maximum(possible[:fixed], line.earliest * ticks)
    for k, since, until in line.down.tolist():
        begin, restart = possible[:fixed, k], until * ticks + changeover[:fixed, k]
        possible[:fixed, k] = np.where((since * ticks <= begin) & (begin < restart), restart, begin)
    return np.asarray(possible < start)


def _without_needless_times(plan: Plan) -> Plan:
    """Kept times are needless where timing the open jobs afresh gives the same."""
    line = in_ticks(plan)
    afresh = replace(line, earliest=line.earliest[: len(plan.frozen)])
    return plan.afresh() if np.array_equal(lay_out(afresh).start, lay_out(line).start) else plan
