"""Take tomorrow's export into today's plan. Jobs are matched by name; the line and the planner's decisions stay."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.grid import listed
from fsiw_engine.model.jobs import Job
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.wording import say_moment, say_number
from fsiw_engine.planning.edits.clock import converted_to
from fsiw_engine.planning.edits.line import add_missing_families, missing_families
from fsiw_engine.planning.edits.table import remove_jobs, with_jobs

_FIELDS = ("family", "quantity", "release", "due", "note")
_FROZEN_FIELDS = ("times", "family", "quantity", "release")  # changing these would move frozen work


@dataclass(frozen=True)
class OrderUpdate:
    plan: Plan
    added: tuple[str, ...]
    changed: Mapping[str, tuple[str, ...]]  # for each job, such as “Saw: 12 → 15”
    removed: tuple[str, ...]
    notes: tuple[str, ...]


def updated_orders(plan: Plan, export: Plan, *, remove_missing: bool = True) -> OrderUpdate:
    """New jobs join the end of the sequence. What the export has no column for stays as it is."""
    notes: list[str] = []
    base, export = _on_one_clock(plan, export, notes)
    sources = _source_columns(base, export, notes)
    given = [field for field in _FIELDS if any(getattr(job, field) not in (None, "") for job in export.jobs)]
    incoming = {job.name: job for job in export.jobs}
    frozen = {entry.job for entry in plan.frozen}

    def merged(old: Job, new: Job) -> Job:
        times = tuple(time if k is None else new.times[k] for time, k in zip(old.times, sources, strict=True))
        extra = tuple((dict(old.extra) | dict(new.extra)).items())
        return replace(old, times=times, extra=extra, **{field: getattr(new, field) for field in given})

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
    missing = [name for name in plan.job_names if name not in incoming]
    removed = tuple(name for name in missing if remove_missing and name not in frozen)

    if held_back:
        notes.append(f"Frozen work is not retimed, though the file has other data for {listed(held_back)}.")
    if stay := [name for name in missing if remove_missing and name in frozen]:
        notes.append(f"Not in the file, but frozen and so kept: {listed(stay)}. Roll forward to drop finished jobs.")
    updated = with_jobs(remove_jobs(base, removed) if removed else base, _without(jobs, removed) + added)
    if new_families := sorted({name for names in missing_families(updated).values() for name in names}):
        notes.append(f"New in the changeover matrices: {listed(new_families)}. Check their times in the Line tab.")
        updated = add_missing_families(updated)
    return OrderUpdate(updated, tuple(job.name for job in added), changed, removed, tuple(notes))


def _without(jobs: list[Job], names: tuple[str, ...]) -> list[Job]:
    gone = set(names)
    return [job for job in jobs if job.name not in gone]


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
        *((heading, before.get(heading, ""), text) for heading, text in after.items()),
    ]
    return (f"{what}: {_said(was, plan)} → {_said(now, plan)}" for what, was, now in compared if was != now)


def _said(value: Decimal | date | str | None, plan: Plan) -> str:
    if isinstance(value, Decimal):
        return say_number(value, 6)
    return say_moment(value, plan) if isinstance(value, date) else value or "none"
