"""Take tomorrow's export into today's plan. Jobs are matched by name; the line and the planner's decisions stay."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from fsiw_engine.errors import InputError
from fsiw_engine.model.items import Item
from fsiw_engine.model.jobs import Job
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.wording import say_moment, say_number
from fsiw_engine.planning.edits.clock import converted_to
from fsiw_engine.planning.edits.line import add_missing_families, missing_families
from fsiw_engine.planning.edits.table import remove_jobs, with_jobs

REMAKE_OF = "Remake of"  # the column that names the order whose scrap a remake makes good
_FIELDS = ("item", "family", "quantity", "release", "due", "priority", "note")
_FROZEN_FIELDS = ("times", "on", "item", "family", "quantity", "release")  # changing these would move frozen work
_BLANK = Job("", ())
_MOST_LISTED = 6


@dataclass(frozen=True)
class OrderUpdate:
    plan: Plan
    added: tuple[str, ...]
    changed: Mapping[str, tuple[str, ...]]  # for each job, such as “Saw: 12 → 15”
    removed: tuple[str, ...]
    notes: tuple[str, ...]


def listed(names: Sequence[str]) -> str:
    """“a”, “b” and 3 more."""
    more = f" and {len(names) - _MOST_LISTED:,} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(f"“{name}”" for name in names[:_MOST_LISTED]) + more


def finished_orders(plan: Plan, names: Collection[str]) -> set[str]:
    """Those of `names` that have left the plan for its history."""
    absent = set(names) - plan.job_index.keys()
    return {name for day in plan.history if absent for name in absent & day.jobs}


def updated_orders(
    plan: Plan, export: Plan, *, remove_missing: bool = True, started: Collection[str] = ()
) -> OrderUpdate:
    """New jobs join the end of the sequence. What the export has no column for stays as it is.

    Finished orders never come back. Remakes, and orders that are frozen, confirmed or `started`, are never removed.
    """
    notes: list[str] = []
    base, export = _on_one_clock(plan, export, notes)
    sources = _source_columns(base, export, notes)
    base = _with_items_of(export, base, sources, notes)
    given = [field for field in _FIELDS if any(getattr(job, field) != getattr(_BLANK, field) for job in export.jobs)]
    finished = finished_orders(plan, export.job_names)
    incoming = {job.name: job for job in export.jobs if job.name not in finished}
    timed = {k for job in export.jobs for k, time in enumerate(job.times) if time is not None}
    frozen = {entry.job for entry in plan.frozen}

    def merged(old: Job, new: Job) -> Job:
        reached = max(plan.confirmed.get(old.name, ()), default=-1)  # an export may lack the steps that are done
        same_item = bool(new.item) and new.item == old.item  # then an order's own times are the planner's
        times = tuple(
            time
            if k is None or (station <= reached and not new.times[k]) or (same_item and k not in timed)
            else new.times[k]
            for station, (time, k) in enumerate(zip(old.times, sources, strict=True))
        )
        on = {**old.on, **{machine: time for machine, time in new.on.items() if machine in plan.resource_index}}
        extra = tuple((dict(old.extra) | dict(new.extra)).items())
        return replace(old, times=times, on=on, extra=extra, **{field: getattr(new, field) for field in given})

    jobs, changed, held_back = [], {}, []
    for old in base.jobs:
        job = merged(old, incoming[old.name]) if old.name in incoming else old
        if old.name in frozen:
            wanted, job = job, replace(job, **{field: getattr(old, field) for field in _FROZEN_FIELDS})
            held_back += [old.name] if any(_differences(job, wanted, base)) else []
        if differences := tuple(_differences(old, job, base)):
            changed[old.name] = differences
        jobs.append(job if differences else old)
    blank = (None,) * len(sources)
    added = [merged(Job(name, blank), job) for name, job in incoming.items() if name not in plan.job_index]
    missing = [job.name for job in plan.jobs if job.name not in incoming and not dict(job.extra).get(REMAKE_OF)]
    under_way = {*frozen, *plan.confirmed, *started}
    removed = tuple(name for name in missing if remove_missing and name not in under_way)

    if finished:
        notes.append(f"Finished, and so not added again: {listed(sorted(finished))}.")
    if held_back:
        notes.append(f"Frozen work is not retimed, though the file has other data for {listed(held_back)}.")
    if stay := [name for name in missing if remove_missing and name in under_way]:
        notes.append(f"Not in the file, but started or frozen and so kept: {listed(stay)}.")
    updated = with_jobs(remove_jobs(base, removed) if removed else base, _without(jobs, removed) + added)
    if new_families := sorted({name for names in missing_families(updated).values() for name in names}):
        notes.append(f"New in the changeover matrices: {listed(new_families)}. Check their times in the Line tab.")
        updated = add_missing_families(updated)
    return OrderUpdate(updated, tuple(job.name for job in added), changed, removed, tuple(notes))


def _without(jobs: list[Job], names: tuple[str, ...]) -> list[Job]:
    gone = set(names)
    return [job for job in jobs if job.name not in gone]


def _with_items_of(export: Plan, plan: Plan, sources: list[int | None], notes: list[str]) -> Plan:
    """The plan with the export's new items. It keeps its own routings, which the planner may have corrected."""
    ours = {export.machine_names[k]: name for name, k in zip(plan.machine_names, sources, strict=True) if k is not None}

    def on_this_line(item: Item) -> Item:
        steps = []
        for step in item.routing:
            machines = {plan.resources[i].name for i in plan.resources_at[plan.station_index[ours[step.station]]]}
            able = tuple(name for name in step.machines if name in machines)
            steps.append(replace(step, station=ours[step.station], machines=able))
        return replace(item, routing=tuple(steps))

    items = [on_this_line(item) for item in export.items]
    if other := [item.name for item in items if plan.item_named.get(item.name, item).routing != item.routing]:
        notes.append(f"The file has another routing for {listed(other)}. The plan keeps its own; see the Items tab.")
    new = tuple(item for item in items if item.name not in plan.item_named)
    return replace(plan, items=plan.items + new) if new else plan


def _on_one_clock(plan: Plan, export: Plan, notes: list[str]) -> tuple[Plan, Plan]:
    if export.unit and not plan.unit:
        notes.append(f"The plan had no time unit, and takes the file's: {export.unit}.")
        plan = replace(plan, unit=export.unit)
    elif export.unit and plan.unit and export.unit != plan.unit:
        notes.append(f"The file's {export.unit} were converted to the plan's {plan.unit}.")
        export = converted_to(export, plan.unit)
    if export.calendar and not plan.calendar:
        notes.append(f"For the file's dates the plan gets a start, {export.calendar.start:%Y-%m-%d %H:%M}.")
        plan = replace(plan, calendar=export.calendar, kept=())
    return plan, export


def _source_columns(plan: Plan, export: Plan, notes: list[str]) -> list[int | None]:
    """For each machine of the line, its column in the export."""
    column_of = {name.casefold(): k for k, name in enumerate(export.machine_names)}
    column_of |= {name: k for k, name in enumerate(export.machine_names)}
    sources = [column_of.get(name, column_of.get(name.casefold())) for name in plan.machine_names]
    if sources.count(None) == len(sources) == len(export.machines):
        notes.append("The file has other names for the machines. They were matched by their order.")
        sources = list(range(len(sources)))
    if unknown := [name for k, name in enumerate(export.machine_names) if k not in sources]:
        raise InputError(
            f"The line has no machine called {listed(unknown)}. Leave that column out, or add the machine first."
        )
    pairs = [(machine, export.machines[k]) for machine, k in zip(plan.machines, sources, strict=True) if k is not None]
    if clash := [ours.name for ours, theirs in pairs if theirs.per_piece and not ours.per_piece]:
        raise InputError(f"The file's times for {listed(clash)} are per piece, but the line has them per order.")
    if per_piece := [ours.name for ours, theirs in pairs if ours.per_piece and not theirs.per_piece]:
        notes.append(f"The times for {listed(per_piece)} count per piece, as the line has them.")
    if (places := [k for k in sources if k is not None]) != sorted(places):
        notes.append("The file has the machines in another order. The line stays as it is.")
    if absent := [name for name, k in zip(plan.machine_names, sources, strict=True) if k is None]:
        notes.append(f"The file has no times for {listed(absent)}: present jobs keep theirs, and new jobs skip it.")
    return sources


def _differences(old: Job, new: Job, plan: Plan) -> Iterator[str]:
    before, after = dict(old.extra), dict(new.extra)
    compared = [
        *zip(
            plan.machine_names, (time or None for time in old.times), (time or None for time in new.times), strict=True
        ),
        *((field.capitalize(), getattr(old, field), getattr(new, field)) for field in _FIELDS),
        *((machine, old.on.get(machine), time) for machine, time in new.on.items()),
        *((heading, before.get(heading, ""), text) for heading, text in after.items()),
    ]
    return (f"{what}: {_said(was, plan)} → {_said(now, plan)}" for what, was, now in compared if was != now)


def _said(value: Decimal | date | str | None, plan: Plan) -> str:
    if isinstance(value, Decimal):
        return say_number(value, 6)
    return say_moment(value, plan) if isinstance(value, date) else value or "none"
