"""From tables whose columns have roles to a Plan, also on a line that the planner already has."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, time
from decimal import Decimal
from itertools import pairwise
from typing import TypeVar

from fsiw_engine.files.reading.cells.grid import Doubt, HeadedTable, listed, text_of
from fsiw_engine.files.reading.joining.changeovers import with_changeovers
from fsiw_engine.files.reading.joining.listing import Listing, kept, read_listing
from fsiw_engine.files.reading.joining.route_sheet import read_route_sheet, route_values
from fsiw_engine.files.reading.joining.routed import MOST_NAMED, RoutedJobs
from fsiw_engine.files.reading.joining.tables import FileTable
from fsiw_engine.files.reading.joining.uses import Joined
from fsiw_engine.files.reading.joining.work_centres import WorkCentre, WorkCentres, with_centre
from fsiw_engine.files.reading.layout.benchmark import Benchmark
from fsiw_engine.files.reading.meaning.fields import unique
from fsiw_engine.files.reading.meaning.stations import plain_name
from fsiw_engine.files.reading.meaning.values import Values
from fsiw_engine.files.reading.options import RUN_ROLES, ReadOptions
from fsiw_engine.files.reading.words import routing_words
from fsiw_engine.files.reading.words.routing_headings import station_in
from fsiw_engine.model.calendar import Calendar
from fsiw_engine.model.items import Item, RoutingStep
from fsiw_engine.model.jobs import Job, RouteStep
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.stations import ChangeoverMatrix, Machine, ParallelMachine
from fsiw_engine.model.wording import say_count, say_day
from fsiw_engine.planning.edits.line import with_cost_preset
from fsiw_engine.planning.edits.orders import Export

_JOB_FIELDS = ("family", "quantity", "release", "due", "note", "extra", "priority", "item", "on", "route")
AnyMachine = TypeVar("AnyMachine", Machine, ParallelMachine)
_LASTING = (
    *("timing", "unit", "waiting_cost", "changeover_cost", "due_dates_first", "margin", "keep_finish", "overtaking"),
    *("calendars", "items", "spread", "colours", "firm_hours", "rates"),
)


def assemble(joined: Joined, name: str, options: ReadOptions, notes: list[str], line: Plan | None = None) -> Plan:
    """The plan, as yet without its notes. Those about one table go to that table. `line` is what it is read for."""
    if joined.line:
        options = replace(options, unit=joined.line.unit)
    values = {table: _values(table, options) for table in (joined.orders, joined.routings, joined.items) if table}
    first, *others = values.values()
    if joined.routes:
        with joined.routes.blamed():
            others.append(route_values(joined.routes, options))
    first.settle_unit(*others)
    known, centres = _work_centres(joined, list(values.values()), options)
    listings: dict[FileTable, Listing] = {}
    for table, cells in values.items():
        with table.blamed():
            listings[table] = read_listing(cells, known, table.notes)
        known = {station: station for station in listings[joined.orders].times} | known
    orders = listings[joined.orders]
    routed = RoutedJobs(joined, listings, line, notes)
    order = routed.line(list(centres))
    machines = (
        joined.line.machines if joined.line else _stations(order, routed.machines, orders.per_piece, centres, notes)
    )
    named = {station.name: [machine.name for machine in station.parallel] for station in machines}
    items, times = routed.items_and_times(named)
    names = _job_names(
        orders.fields.get("job") or (orders.fields.get("item") if routed.by_item else None), orders.count, notes
    )
    if joined.routes:
        with joined.routes.blamed():
            orders.fields["route"] = read_route_sheet(others[-1], names, named, notes)
    fields = {field: column for field, column in orders.fields.items() if field in _JOB_FIELDS}
    jobs = tuple(
        Job(job, times[row], **{field: column[row] for field, column in fields.items() if column[row] is not None})
        for row, job in enumerate(names)
    )
    joined.multiplied = orders.multiplied
    unrouted = [row for row in routed.unrouted if not jobs[row].route]
    joined.unrouted = [names[row] for row in unrouted]
    if joined.unrouted:
        said = [
            f"{names[row]} ({jobs[row].item})" if jobs[row].item not in ("", names[row]) else names[row]
            for row in unrouted
        ]
        notes.append(
            Doubt(
                f"No routing was found for {say_count(len(said), 'order')}, imported without any work: "
                f"{listed(said, MOST_NAMED)}."
            )
        )
    own_way = _on_own_ways(jobs, items, machines, details=not first.exported and not joined.line)
    overtaking = bool(own_way) or _overtaking(machines, centres, options)
    if own_way and not first.exported:
        said_of_all = f"Jobs can pass each other, since these have routes of their own: {listed(own_way)}."
        if routed.by_rows:
            notes.append(
                Doubt(f"{said_of_all} There are no step numbers, so their steps follow each other as the rows do.")
            )
        else:
            notes.append(Doubt(said_of_all) if options.overtaking is False else said_of_all)
    _note_gaps(
        jobs,
        notes,
        per_piece=bool(orders.per_piece or items or orders.multiplied),
        overtaking=overtaking,
        routed=bool(items or joined.routings or any(job.route for job in jobs)),
    )
    calendar = None
    if any(cells.has_clock for cells in (first, *others)):
        calendar = Calendar(options.start or _start(jobs, notes), zone=options.zone)
    unit = first.unit or ("minutes" if calendar else None)
    named_hours = joined.line.calendars if joined.line else {}
    if joined.line and (own := joined.line.calendar):  # its stations may need its calendars
        calendar = replace(own, start=(calendar or own).start, zone=options.zone)
    plan = Plan(
        jobs,
        machines,
        name=name,
        unit=unit,
        calendar=calendar,
        calendars=named_hours,
        items=items,
        overtaking=overtaking,
    )
    for table in joined.changeovers:
        with table.blamed():
            plan = with_changeovers(plan, table, options)
    return plan


def with_benchmark_line(plan: Plan, benchmark: Benchmark, options: ReadOptions) -> Plan:
    """`plan` with the machines at each stage and the changeovers from job to job that `benchmark` gives."""
    machines, jobs = list(plan.machines), plan.jobs
    for k, count in enumerate(benchmark.counts[: len(machines)]):
        names = [f"{machines[k].name}.{number}" for number in range(1, count + 1) if count > 1]
        machines[k] = replace(machines[k], parallel=tuple(map(ParallelMachine, names)))
    for k, grid in enumerate(benchmark.changeovers[: len(machines)]):
        values = Values(HeadedTable([""] * len(jobs), grid), ["time"] * len(jobs), replace(options, unit=plan.unit), [])
        values.settle_unit()
        columns = [[time or Decimal(0) for time in values.times(to)] for to in range(len(jobs))]
        values.faults.raise_any()
        machines[k] = replace(
            machines[k], changeover=ChangeoverMatrix(plan.job_names, tuple(zip(*columns, strict=True)))
        )
    if benchmark.changeovers:
        jobs = tuple(replace(job, family=job.name) for job in jobs)
    if not (benchmark.counts or benchmark.changeovers):
        return plan
    return replace(plan, jobs=jobs, machines=tuple(machines), overtaking=_overtaking(machines, {}, options))


def as_shop(plan: Plan) -> Plan:
    """A job shop is measured by its makespan, and each of its machines has its own order."""
    stations = tuple(
        replace(at, parallel=tuple(sorted(at.parallel, key=lambda machine: (len(machine.name), machine.name))))
        for at in plan.machines
    )
    return with_cost_preset(replace(plan, machines=stations, overtaking=True), "Finish earliest")


def _values(source: FileTable, options: ReadOptions) -> Values:
    with source.blamed():
        table = source.table or HeadedTable((), source.head)
        return Values(
            table, source.roles, options, source.notes, joined=source.use != "orders", verbatim=source.verbatim
        )


def _work_centres(
    joined: Joined, tables: Sequence[Values], options: ReadOptions
) -> tuple[dict[str, str], dict[str, WorkCentre]]:
    """The station of each name in the table of work centres, and its stations."""
    if not (source := joined.work_centres):
        return {}, {}
    names: set[str] = set()
    for values in tables:
        for k, role in enumerate(values.roles):
            if role in ("machine", "station"):
                names |= set(map(text_of, values.table.columns[k]))
            elif role in RUN_ROLES and "machine" not in values.roles:
                names |= {values.heading(k).name, station_in(values.table.headings[k])}
    with source.blamed():
        table = WorkCentres(source, names, options)
        known = table.station_of()
        if source.verbatim or not set(map(plain_name, names)).isdisjoint(map(plain_name, known)):
            return known, table.read(tables[0].unit)
    source.use = "ignore"
    return {}, {}


def _stations(
    line: Sequence[str],
    named: Mapping[str, Sequence[str]],
    per_piece: frozenset[str],
    centres: Mapping[str, WorkCentre],
    notes: list[str],
) -> tuple[Machine, ...]:
    taken = {*line, *(name for names in named.values() for name in names)}
    taken |= {name for centre in centres.values() for name in centre.machines}
    stations = [
        Machine(name, name in per_piece, parallel=tuple(map(ParallelMachine, named.get(name, ())))) for name in line
    ]
    if centres and (unused := [name for name in centres if name not in line]):
        notes.append(f"No route uses these work centres, so they are not in the line: {listed(unused)}.")
    if centres and (unlisted := [name for name in line if name not in centres and name not in named]):
        notes.append(f"Not among the work centres, and so one machine each: {listed(unlisted)}.")
    return tuple(with_centre(at, centres[at.name], taken) if at.name in centres else at for at in stations)


def _on_own_ways(jobs: Sequence[Job], items: Sequence[Item], line: Sequence[Machine], *, details: bool) -> list[str]:
    """The jobs that don't go straight down the line; with `details`, also those with a step's own family or waits."""
    place = {station.name: k for k, station in enumerate(line)}

    def leaves_line(steps: Sequence[RouteStep | RoutingStep]) -> bool:
        if details and any(step.family or step.min_wait is not None or step.max_wait is not None for step in steps):
            return True
        return any(place[first.station] >= place[second.station] for first, second in pairwise(steps))

    working = {item.name: [step for step in item.routing if step.setup or step.run] for item in items}
    leaving = {name for name, steps in working.items() if leaves_line(steps)}
    return [job.name for job in jobs if (leaves_line(job.route) if job.route else job.item in leaving)]


def _overtaking(machines: Sequence[Machine], centres: Mapping[str, WorkCentre], options: ReadOptions) -> bool:
    said = [centre.settings["overtaking"] for centre in centres.values() if "overtaking" in centre.settings]
    if options.overtaking is not None:
        return options.overtaking
    return said[0].lower() in routing_words.YES if said else any(len(station.parallel) > 1 for station in machines)


def _job_names(written: list[str] | None, jobs: int, notes: list[str]) -> list[str]:
    if written is None:
        return [str(number) for number in range(1, jobs + 1)]
    if unnamed := written.count(""):
        notes.append(f"{say_count(unnamed, 'job')} had no name, and got the number of the place in the table.")
    return unique([name if name.strip() else str(number) for number, name in enumerate(written, 1)], "job", notes)


def _note_gaps(jobs: Sequence[Job], notes: list[str], *, per_piece: bool, overtaking: bool, routed: bool) -> None:
    if not routed and (skipped := sum(job.times.count(None) for job in jobs)):
        queue = "" if overtaking else " A job that skips a machine keeps its place in the queue."
        notes.append(f"{say_count(skipped, 'step')} without a time {'is' if skipped == 1 else 'are'} skipped.{queue}")
        if idle := [job.name for job in jobs if not any(job.times)]:
            notes.append(Doubt(f"No time at all is given for {listed(idle)}."))
    if per_piece and (single := [job.name for job in jobs if job.quantity is None]):
        notes.append(Doubt(f"There are times per piece, but no quantity for {listed(single)}: one piece was assumed."))


def _start(jobs: Sequence[Job], notes: list[str]) -> datetime:
    """Today, unless the file is all about another time."""
    today = date.today()
    releases = [date.fromordinal(job.release.toordinal()) for job in jobs if isinstance(job.release, date)]
    dues = [date.fromordinal(job.due.toordinal()) for job in jobs if isinstance(job.due, date)]
    all_ahead = len(releases) == len(jobs) and min(releases, default=today) > today
    all_past = bool(releases) and max(releases + dues) < today
    day = min(releases) if all_ahead or all_past else today
    why = "today" if day == today else "the first release date"
    notes.append(f"The plan starts on {say_day(day)} {day.year} ({why}) at 00:00, and the line works round the clock.")
    return datetime.combine(day, time())


def usual_start(line: Plan) -> datetime | None:
    """Today, at the time of day at which `line` started. None if it has no clock."""
    return datetime.combine(date.today(), line.calendar.start.time()) if line.calendar else None


def new_plan_on(line: Plan, orders: Plan) -> Plan:
    """The jobs of `orders` with the stations, hours, items and settings of `line`, and nothing of its jobs.

    The plan starts when `orders` does. Stations are matched by name, and new items and routings are taken over.
    """
    start = orders.calendar.start if orders.calendar else usual_start(line)
    calendar = line.calendar and replace(line.calendar, start=start or line.calendar.start)
    stations = tuple(
        replace(_as_new(station), parallel=tuple(map(_as_new, station.parallel))) for station in line.machines
    )
    empty = Plan((), stations, name=orders.name, calendar=calendar, **{name: getattr(line, name) for name in _LASTING})
    export = Export(empty, orders)
    update = export.merged_into(export.plan)
    return replace(update.plan, notes=(*orders.notes, *export.notes, *update.notes))


def per_piece_as_on(line: Plan, orders: Plan, multiplied: Collection[str]) -> Plan:
    """`orders` with times per piece again at those `multiplied` stations where `line` would multiply once more."""
    counted = {station.name.casefold() for station in line.machines if station.per_piece}
    places = {k for k, name in enumerate(orders.machine_names) if name in multiplied and name.casefold() in counted}
    machines = {orders.resources[i].name for k in places for i in orders.resources_at[k]}

    def divided(job: Job) -> Job:
        def each(time: Decimal | None) -> Decimal | None:
            return time and kept(time / (job.quantity or 1), f"job “{job.name}”")

        times = tuple(each(time) if k in places else time for k, time in enumerate(job.times))
        return replace(job, times=times, on={name: each(t) if name in machines else t for name, t in job.on.items()})

    if not places:
        return orders
    stations = tuple(replace(at, per_piece=True) if k in places else at for k, at in enumerate(orders.machines))
    return replace(orders, jobs=tuple(map(divided, orders.jobs)), machines=stations)


def _as_new(machine: AnyMachine) -> AnyMachine:
    """Without last week's work and breakdowns. Periods on the clock stay; those counted from the start don't."""
    periods = {
        kind: tuple(period for period in getattr(machine, kind) if isinstance(period.start, date))
        for kind in ("maintenance", "overtime")
    }
    return replace(
        machine,
        busy_until=None,
        set_up_for="",
        down=(),
        maintenance=periods["maintenance"],
        overtime=periods["overtime"],
    )
