"""The station or crew that holds orders up.

Each step starts when one other step lets it: the last to free its job, its machine or its crew. Followed back from an
order's last step, these links are the order's critical path. Its waiting and its lateness are put down to the machines
and crews on that path, each by the time that it holds the path up. A queue beside a free machine that
nobody could man is put down to the crew.
"""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.model.crews import Need
from fsiw_engine.model.language import tr, translatable
from fsiw_engine.model.values import Unit
from fsiw_engine.model.wording import say_duration
from fsiw_engine.model.work import able_machines
from fsiw_engine.reports.delays import delays_of, last_parts, without_holding
from fsiw_engine.reports.orders import order_of
from fsiw_engine.timing.crew_work import awaited_crew, crew_work, lacking_crew, short_of
from fsiw_engine.timing.hours import Hours
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.staffing import demands_of
from fsiw_engine.timing.timetable import NOBODY, Cause, Flags, State, Timetable

Floats = NDArray[np.float64]

_DECIDED = (Cause.RELEASE, Cause.NOW, Cause.FIXED, Cause.HELD, Cause.CONFIRMED, Cause.LOTS)  # nobody holds these up
_MOST = 0.8  # of what a station causes: one machine with this much is named
# Both by whether it causes lateness, and whether a machine is named.
_EFFECTS = {
    (False, False): translatable("causes {waiting} of waiting"),
    (False, True): translatable("causes {waiting} of waiting, most at {machine}"),
    (True, False): translatable("causes {lateness} of lateness; {waiting} of waiting"),
    (True, True): translatable("causes {lateness} of lateness; {waiting} of waiting, most at {machine}"),
}
_SENTENCES = {
    (False, False): translatable("The bottleneck is {name}: it causes {waiting} of waiting."),
    (False, True): translatable("The bottleneck is {name}: it causes {waiting} of waiting, most at {machine}."),
    (True, False): translatable("The bottleneck is {name}: it causes {lateness} of lateness and {waiting} of waiting."),
    (True, True): translatable(
        "The bottleneck is {name}: it causes {lateness} of lateness and {waiting} of waiting, most at {machine}."
    ),
}


class Bottleneck(NamedTuple):
    """Its times are plant time in the plan's unit, added up over the orders."""

    name: str
    is_crew: bool
    machine: str  # where one of several causes most of it
    waiting: Decimal  # with that before an order enters the line
    lateness: Decimal

    def say_effect(self, unit: Unit | None) -> str:
        """Such as "causes 3 h of lateness; 20 h of waiting, most at Laser 1"."""
        return self._say(_EFFECTS, unit)

    def say(self, unit: Unit | None) -> str:
        """A sentence with its name and its effect."""
        return self._say(_SENTENCES, unit)

    def _say(self, messages: dict[tuple[bool, bool], str], unit: Unit | None) -> str:
        lateness, waiting = say_duration(self.lateness, unit), say_duration(self.waiting, unit)
        message = messages[bool(self.lateness), bool(self.machine)]
        return tr(message, name=self.name, machine=self.machine, lateness=lateness, waiting=waiting)


class _Links(NamedTuple):
    """A holder is a machine, or a crew counted on behind the machines."""

    earlier: Ints  # [step]: the step that lets it start, or NOBODY
    holder: Ints  # [3, step]: who keeps it waiting for `earlier`, who after that, and who makes it pause
    time: Ints  # [3, step]: for how long


@lru_cache(maxsize=1)
def bottleneck_of(schedule: Schedule) -> Bottleneck | None:
    """The one that causes the most lateness, or else the most waiting. None if no order is held up."""
    plan, table = schedule.plan, without_holding(schedule)
    if not len(table.row):
        return None
    by_holder = _caused(table, _links_of(table), schedule.timetable.lateness > 0)
    machines, stations = len(plan.resources), len(plan.machines)
    groups = [*(machine.station for machine in plan.resources), *range(stations, stations + len(plan.crews))]
    caused = np.rint([np.bincount(groups, times) for times in by_holder]).astype(np.int64)
    worst = max(range(caused.shape[1]), key=lambda group: tuple(caused[:, group]))
    if not caused[:, worst].any():
        return None
    lateness, waiting = map(table.scale.units, caused[:, worst])
    if worst >= stations:
        return Bottleneck(plan.crews[worst - stations].name, True, "", waiting, lateness)
    own, times = plan.resources_at[worst], by_holder[0 if lateness else 1, :machines]
    most = max(own, key=times.item)
    stands_out = len(own) > 1 and times[most] >= _MOST * times[own.start : own.stop].sum()
    return Bottleneck(plan.machine_names[worst], False, plan.resources[most].name * bool(stands_out), waiting, lateness)


def _caused(table: Timetable, links: _Links, is_late: Flags) -> Floats:
    """[lateness or waiting, holder], in ticks. Without holding, a job may be late that the planner sees on time."""
    jumps, jobs = _jumps(links.earlier), _orders(table)
    on_its_path = np.append(links.time.sum(axis=0), 0).astype(np.float64)
    for jump in jumps:
        on_its_path += on_its_path[jump]
    ends = table.last_step[jobs]
    waiting = np.minimum(delays_of(table).total[jobs] + table.by_job(links.time[2])[jobs], on_its_path[ends])
    caused = np.zeros((2, len(table.plan.resources) + len(table.plan.crews)))
    for row, lost in enumerate((np.minimum((table.lateness * is_late)[jobs], waiting), waiting)):
        weight = np.zeros(len(on_its_path))  # [step]: what a tick counts for, over all the paths through it
        weight[ends] = lost / np.maximum(on_its_path[ends], 1)
        for jump in jumps:
            weight += np.bincount(jump, weight, len(weight))
        np.add.at(caused[row], links.holder, links.time * weight[:-1])
    return caused


def _jumps(earlier: Ints) -> list[Ints]:
    """To the step 1, 2, 4, ... links back, so that long paths take few sums. Each ends in a place for no step."""
    nowhere, jumps = len(earlier), []
    jump = np.append(np.where(earlier == NOBODY, nowhere, earlier), nowhere)
    while (jump != nowhere).any():
        jumps.append(jump)
        jump = jump[jump]
    return jumps


def _orders(table: Timetable) -> Ints:
    """Of each order the job that finishes last. A part without a date only counts through what it goes into."""
    plan, last = table.plan, {}
    for job in np.argsort(table.finish, kind="stable").tolist():
        if table.last_step[job] != NOBODY and (table.due[job] != NEVER or plan.job_names[job] not in plan.assemblies):
            last[order_of(plan.jobs[job])] = job
    return np.array(list(last.values()), np.int64)


def _links_of(table: Timetable) -> _Links:
    def worked(times: Ints) -> Ints:
        return table.plant.worked(np.maximum(times, table.now))

    earlier, ready = _arrivals(table)
    holder, start = np.tile(table.machine, (3, 1)), worked(table.start)
    is_queued = (
        (table.ahead != NOBODY) & (worked(table.end[table.ahead]) >= worked(ready)) & ~np.isin(table.cause, _DECIDED)
    )
    earlier, ready = np.where(is_queued, table.ahead, earlier), np.where(is_queued, table.end[table.ahead], ready)

    # A limit passes a queue back to the station before it.
    is_put_off = (table.cause == Cause.LONGEST_WAIT) & (table.after != NOBODY)
    holder[1, is_put_off] = table.machine[table.after[is_put_off]]
    is_tank = np.array([station.tank for station in table.plan.machines])[table.station]
    is_blocked = (table.cause == Cause.BLOCKED) & ~is_tank
    holder[1, is_blocked] = table.machine[table.after[table.ahead[is_blocked]]]

    pauses = np.array([at.at_closing == "pause" and not at.outside for at in table.plan.machines])[table.station]
    pause = (worked(table.end) - start - table.length).clip(0) * (pauses & (table.state != State.FINISHED))
    for step, crew in _pausing_for_crews(table, pause):
        holder[2, step] = len(table.hours) + crew
    for step in np.flatnonzero(table.cause == Cause.CREW).tolist():
        if (short := awaited_crew(table, step)).crew != NOBODY:
            holder[1, step], work = len(table.hours) + short.crew, crew_work(table)[short.crew]
            busy = work.step[(work.start <= short.last) & (work.end > short.last)]
            if len(busy := busy[table.start[busy] < table.start[step]]):
                earlier[step], ready[step] = busy[table.end[busy].argmin()], table.start[step]
                holder[0, step], is_queued[step] = holder[1, step], True

    for step, crew in _queued_for_people(table, np.flatnonzero(is_queued & (holder[0] < len(table.hours)))):
        holder[0, step] = len(table.hours) + crew
    # A step that had to wait for people would not have run into the night without that.
    is_short_of_people = (holder[0] >= len(table.hours)) & (holder[2] < len(table.hours))
    holder[2, is_short_of_people] = holder[0, is_short_of_people]

    earlier[~table.planned | (table.start[earlier] >= table.start)] = NOBODY
    behind = (worked(ready) - start[earlier] - pause[earlier]).clip(0) * (is_queued & (earlier != NOBODY))
    gap = (start - worked(ready)).clip(0) * (table.planned & ~np.isin(table.cause, _DECIDED))
    return _Links(earlier, holder, np.array([behind, gap, pause]))


def _queued_for_people(table: Timetable, steps: Ints) -> Iterator[tuple[int, int]]:
    """Those that could mostly have had another machine while the one ahead was worked on, but none of this crew."""
    plan, stints = table.plan, table.stints
    if not plan.crews:
        return

    @cache
    def unused(machine: str) -> Hours:
        own = table.machine[stints.step] == plan.resource_index[machine]
        return table.hours[plan.resource_index[machine]].without(Hours.of(stints.start[own], stints.end[own]))

    @cache
    def unmanned(machines: tuple[str, ...], crew: int, people: int) -> Hours:
        return short_of(table, crew, people, Hours.union(map(unused, machines)))

    groups: dict[tuple[tuple[str, ...], tuple[Need, ...]], list[int]] = defaultdict(list)
    for step in steps.tolist():
        station, needs = int(table.station[step]), plan.steps.needs.get(int(table.row[step]))
        if needs and len(plan.resources_at[station]) > 1:
            able = able_machines(plan, plan.jobs[table.job[step]], station, table.in_route[step].visit)
            groups[tuple(name for name in able if plan.resource_index[name] != table.machine[step]), needs].append(step)
    for (others, needs), own in groups.items():
        ahead, demands = table.ahead[own], demands_of(plan, needs)
        if not (others and demands):
            continue
        spans = np.array([table.start[ahead], table.end[ahead]])
        lacking = np.array([np.diff(unmanned(others, at.crew, at.people).worked(spans), axis=0)[0] for at in demands])
        for place in np.flatnonzero(2 * lacking.max(axis=0) > table.length[ahead]).tolist():
            yield own[place], demands[lacking[:, place].argmax()].crew


def _arrivals(table: Timetable) -> tuple[Ints, Ints]:
    """[step]: the step that its job, its parts and the rest of its load are last free of, and when."""
    parts, earlier = last_parts(table), table.before.copy()
    takes_longer = (parts != NOBODY) & ((earlier == NOBODY) | (table.rested[parts] > table.rested[earlier]))
    earlier[takes_longer] = parts[takes_longer]
    released = table.release[table.job]
    for row, moment in table.plan.steps.release.items():
        own = slice(*table.row.searchsorted([row, row + 1]))
        released[own] = np.maximum(released[own], table.scale.ticks(moment))
    earlier[released > table.rested[earlier]] = NOBODY
    ready = np.where(earlier == NOBODY, released, table.rested[earlier])
    last, by_time = np.arange(len(ready)), np.argsort(ready, kind="stable")
    last[table.lead[by_time]] = by_time
    return earlier[last[table.lead]], ready[last[table.lead]]


def _pausing_for_crews(table: Timetable, pause: Ints) -> list[tuple[int, int]]:
    """The steps that stand while their machines are open, each with the crew of its longest such pause."""
    found = []
    for step in np.intersect1d(np.flatnonzero(pause), table.stints.step).tolist():
        spans = np.array(table.spans(step), np.int64).reshape(-1, 2)
        opened = table.hours[table.machine[step]].worked(spans)
        if (gaps := opened[1:, 0] - opened[:-1, 1]).any():
            found.append((step, lacking_crew(table, step, int(spans[gaps.argmax() + 1, 0])).crew))
    return [(step, crew) for step, crew in found if crew != NOBODY]
