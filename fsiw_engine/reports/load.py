"""When the machines work: step by step, and as load against capacity for each station, crew and day."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.amounts import TIME_DECIMALS, plain
from fsiw_engine.model.calendar import DAY
from fsiw_engine.model.language import tr
from fsiw_engine.model.values import SECONDS_IN, Unit
from fsiw_engine.model.wording import say_duration, say_number
from fsiw_engine.reports.bottleneck import Bottleneck, bottleneck_of
from fsiw_engine.reports.duties import machines_served
from fsiw_engine.timing.crew_work import crew_work
from fsiw_engine.timing.hours import Hours
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.staffing import PERSON, Levels
from fsiw_engine.timing.tied_steps import CHANGING
from fsiw_engine.timing.timetable import State, Timetable

MOST_DAYS = 400  # a longer plan's load is counted for several weeks at a time


class Usage(NamedTuple):
    """The time of a station's machines or of a crew's people, added up, in the plan's unit."""

    work: Decimal
    changeovers: Decimal
    capacity: Decimal  # their open time, and the time for which a step runs on unattended

    @property
    def share(self) -> float:
        """Work and changeovers, of the capacity."""
        return float((self.work + self.changeovers) / self.capacity) if self.capacity else 0.0


class LoadRow(NamedTuple):
    """The usage of one station or crew in each of the load's periods, and in all."""

    name: str
    size: Decimal  # its machines, or the most people that it has at once
    periods: tuple[Usage, ...]
    total: Usage
    is_crew: bool = False

    @property
    def label(self) -> str:
        return _label(self.name, self.size, self.is_crew)


class Load(NamedTuple):
    """Capacity counts from now, or from when a machine has done its earlier work, to the plan's finish."""

    stations: tuple[LoadRow, ...]  # without those outside, which have no capacity to fill
    crews: tuple[LoadRow, ...]
    days: tuple[date, ...]  # the first day of each period. Without a calendar there is none, and one period
    days_in_a_period: int
    unit: Unit | None
    bottleneck: Bottleneck | None

    @property
    def rows(self) -> tuple[LoadRow, ...]:
        return (*self.stations, *self.crews)

    def is_bottleneck(self, row: LoadRow) -> bool:
        return self.bottleneck is not None and (row.name, row.is_crew) == (
            self.bottleneck.name,
            self.bottleneck.is_crew,
        )

    def say_bottleneck(self) -> str:
        """A sentence that names it."""
        if self.bottleneck is None:
            return tr("No station holds an order up.")
        return self.bottleneck.say(self.unit)

    def say_usage(self, usage: Usage) -> str:
        """Such as "used for 7 h of 8 h (88%), with 30 min of changeovers"."""
        if not usage.capacity:
            return "closed"
        busy, capacity = (say_duration(span, self.unit) for span in (usage.work + usage.changeovers, usage.capacity))
        changeovers = f", with {say_duration(usage.changeovers, self.unit)} of changeovers" * bool(usage.changeovers)
        return f"used for {busy} of {capacity} ({usage.share:.0%}){changeovers}"


def load_of(schedule: Schedule, most_periods: int = MOST_DAYS) -> Load:
    """The load of each calendar day; or of whole weeks from Monday, where there are more days than `most_periods`."""
    plan, table = schedule.plan, schedule.timetable
    first, last = int(_on_the_clock(table, table.now)), int(_on_the_clock(table, table.makespan, end=True))
    last = max(first, last)
    days: tuple[date, ...] = ()
    edges, length, per_unit = np.array([first, last]), 0, table.scale.per_unit
    if plan.calendar and plan.unit:
        calendar, per_unit = plan.calendar, SECONDS_IN[plan.unit] * 1_000_000
        first_day, last_day = (calendar.after_start(at).date() for at in (first, max(first, last - 1)))
        days, length = _periods(first_day, last_day, most_periods)
        offsets = (days[0] - calendar.start.date()).days + np.arange(len(days) + 1) * length
        edges = np.clip(calendar.after_midnight(offsets * DAY), first, last)

    def usage(times: list[int]) -> Usage:
        return Usage(*(plain(round(Decimal(each) / per_unit, TIME_DECIMALS)) for each in times))

    def row(name: str, size: Decimal, times: Ints, *, is_crew: bool = False) -> LoadRow:
        return LoadRow(name, size, tuple(map(usage, times.T.tolist())), usage(times.sum(axis=1).tolist()), is_crew)

    stations = tuple(
        row(station.name, Decimal(len(own)), np.sum([_machine_times(table, i, edges) for i in own], axis=0))
        for station, own in zip(plan.machines, plan.resources_at, strict=True)
        if not station.outside
    )
    crews = tuple(
        row(plan.crews[crew].name, _largest(table, sizes), _crew_times(table, crew, edges), is_crew=True)
        for crew, sizes in enumerate(table.ties.staffing)
    )
    return Load(stations, crews, days, length, plan.unit, bottleneck_of(schedule))


def row_labels(schedule: Schedule) -> list[str]:
    """Those of its `Load`, without working that out."""
    plan, table = schedule.plan, schedule.timetable
    stations = zip(plan.machines, plan.resources_at, strict=True)
    labels = [_label(station.name, Decimal(len(own)), False) for station, own in stations if not station.outside]
    crews = zip(plan.crews, table.ties.staffing, strict=False)
    return labels + [_label(crew.name, _largest(table, sizes), True) for crew, sizes in crews]


def _label(name: str, size: Decimal, is_crew: bool) -> str:
    if is_crew:
        return tr("{crew} (crew of {size})", crew=name, size=say_number(size))
    return name if size == 1 else f"{name} (\N{MULTIPLICATION SIGN}{size})"


def runs_of(table: Timetable, *, changeover: bool = False) -> list[list[tuple[Decimal | datetime, ...]]]:
    """[step]: the stretches in which it is worked on, or changed over to, each from a moment to a moment."""
    hours = [_working_hours(table, machine) for machine in range(len(table.hours))]
    steps, since, until = _spans(table, np.arange(len(table.row)), changeover=changeover)
    firsts, lasts = _on_the_clock(table, since).tolist(), _on_the_clock(table, until, end=True).tolist()
    moment = table.plan.calendar.after_start if table.plan.calendar else table.scale.units
    runs: list[list[tuple[Decimal | datetime, ...]]] = [[] for _ in table.row]
    for step, first, last in zip(steps.tolist(), firsts, lasts, strict=True):
        runs[step] += [tuple(map(moment, span)) for span in hours[table.machine[step]].between(first, last).spans()]
    return runs


def _periods(first: date, last: date, most: int) -> tuple[tuple[date, ...], int]:
    """The first day of each period, and the days in one."""
    length = 1
    if (last - first).days >= most:
        first -= timedelta(first.weekday())
        length = 7 * ((last - first).days // (7 * most) + 1)
    return tuple(first + timedelta(days) for days in range(0, (last - first).days + 1, length)), length


def _on_the_clock(table: Timetable, ticks: Ints | int, *, end: bool = False) -> Ints:
    """Without a calendar the ticks themselves are the clock."""
    return table.scale.elapsed(ticks, end=end) if table.plan.calendar else np.asarray(ticks, np.int64)


def _between(table: Timetable, starts: Ints, ends: Ints) -> Hours:
    return Hours.of(_on_the_clock(table, starts), _on_the_clock(table, ends, end=True))


def _working_hours(table: Timetable, machine: int) -> Hours:
    """On the clock: the machine's open time, and the time for which its steps run on unattended."""
    plan, steps = table.plan, table.queue(machine)
    hours = table.clock_hours(machine) if plan.calendar else table.hours[machine]
    if plan.machines[plan.resources[machine].station].at_closing != "run-on":
        return hours
    stopped = Hours.union([table.maintenance[machine], table.down[machine]])
    work = _between(table, table.start[steps], table.end[steps])
    return Hours.union([hours, work.without(_between(table, stopped.opens, stopped.closes))])


def _machine_times(table: Timetable, machine: int, edges: Ints) -> Ints:
    """[work, changeovers or capacity; period]."""
    steps, available = table.queue(machine), _working_hours(table, machine)
    counted = np.maximum(edges, _on_the_clock(table, table.ready[machine]))
    capacity = np.diff(available.worked(counted))
    if table.plan.has_ties:
        steps = steps[table.state[steps] != State.FINISHED]
        return np.array([*_times_in_hand(table, steps, available, counted), capacity])
    working = _between(table, table.start[steps], table.end[steps])
    changeovers, closed = _between(table, table.changeover_start[steps], table.start[steps]), available.inverted()
    counts = (np.diff(hours.without(closed).worked(counted)) for hours in (working, changeovers))
    return np.array([*counts, capacity], np.int64)


def _times_in_hand(table: Timetable, steps: Ints, hours: Hours, edges: Ints) -> tuple[Ints, Ints]:
    """Work and changeovers without their pauses for people. A step in a load counts by the share that it fills."""
    own, since, until = _spans(table, steps)
    filled = table.share[own] * table.duration[own] / np.maximum(table.length[own], 1)
    work = _weighted(table, since, until, filled, hours, edges)
    own, since, until = _spans(table, steps[table.changeover[steps] > 0], changeover=True)
    return work, _weighted(table, since, until, np.ones(len(own)), hours, edges)


def _spans(table: Timetable, steps: Ints, *, changeover: bool = False) -> Ints:
    """[step, start or end; span]."""
    spans = [(step, *span) for step in steps.tolist() for span in table.spans(step, changeover=changeover)]
    return np.array(spans, np.int64).reshape(-1, 3).T


def _crew_times(table: Timetable, crew: int, edges: Ints) -> Ints:
    """As for a machine. People count while any machine that needs them is open."""
    plan, work, sizes = table.plan, crew_work(table)[crew], table.ties.staffing[crew]
    machines = machines_served(plan, plan.crews[crew].name) or range(len(plan.resources))
    hours = Hours.union(table.clock_hours(i) if plan.calendar else table.hours[i] for i in machines)
    since = np.minimum(sizes.times, table.makespan)
    counts = (
        (work.start, work.end, work.people * (work.phase != CHANGING)),
        (work.start, work.end, work.people * (work.phase == CHANGING)),
        (since, np.append(since[1:], table.makespan), sizes.values),
    )
    return np.array([_weighted(table, start, end, people / PERSON, hours, edges) for start, end, people in counts])


def _largest(table: Timetable, sizes: Levels) -> Decimal:
    ahead = sizes.at(np.clip(sizes.times, table.now, max(table.makespan - 1, table.now)))
    return plain(Decimal(int(ahead.max())) / PERSON)


def _weighted(table: Timetable, starts: Ints, ends: Ints, weights: ArrayLike, hours: Hours, edges: Ints) -> Ints:
    """[period]: the open time of these stretches, each times its weight."""
    since, until = hours.worked(_on_the_clock(table, starts)), hours.worked(_on_the_clock(table, ends, end=True))
    each = np.asarray(weights, np.float64)
    times = (
        (np.minimum(until, last) - np.maximum(since, first)).clip(0) @ each
        for first, last in pairwise(hours.worked(edges))
    )
    return np.rint(list(times)).astype(np.int64)
