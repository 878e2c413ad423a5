"""Edits of the table of jobs by machines. The sequence, pins and frozen times follow the jobs and machines."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import count, islice

from fsiw_engine.errors import InputError
from fsiw_engine.model.amounts import TIME_DECIMALS, check_size
from fsiw_engine.model.jobs import Job
from fsiw_engine.model.plan import Entry, Plan
from fsiw_engine.model.stations import Machine
from fsiw_engine.timing.schedule import Schedule, evaluate

_NUMBERED = re.compile(r"(.*?)([0-9]{1,9})", re.DOTALL)


def next_names(names: Sequence[str], stem: str = "") -> Iterator[str]:
    """Unused names that count on from the last one: A-104 is followed by A-105. Else `stem` and the row's number."""
    last = _NUMBERED.fullmatch(names[-1]) if names else None
    stem, digits = last.groups() if last else (stem, str(len(names)))
    taken = set(names)
    return (name for number in count(int(digits) + 1) if (name := f"{stem}{number:0{len(digits)}}") not in taken)


def told_apart(names: Iterable[str], taken: Iterable[str]) -> Iterator[str]:
    """A name that is taken, or comes again, gets a number in brackets. Empty ones stay empty."""
    used, numbers = set(taken), defaultdict[str, Iterator[int]](lambda: count(2))
    for name in names:
        stem = re.sub(r" \(\d+\)$", "", name)
        while name and name in used:
            name = f"{stem} ({next(numbers[stem])})"
        used.add(name)
        yield name


def with_jobs(plan: Plan, jobs: Iterable[Job]) -> Plan:
    """The same jobs, changed, renamed or in other rows, and any new ones, which join the end of the sequence.

    A name that stays is the same job in whichever row it lands, so that its pin and its frozen times stay its own.
    """
    rows = tuple(jobs)
    if len({job.name for job in rows}) < len(rows):
        return replace(plan, jobs=rows)  # refused, with the name
    successors = _successors(plan, rows)
    renamed = {old.name: new.name for old, new in zip(plan.jobs, successors, strict=True)}
    retimed = len(rows) > len(plan.jobs) or not all(map(_timed_alike, plan.jobs, successors))
    known = set(renamed.values())
    added = [job for job in rows if job.name not in known]

    def follow(entries: tuple[Entry, ...]) -> tuple[Entry, ...]:
        return tuple(e if renamed[e.job] == e.job else replace(e, job=renamed[e.job]) for e in entries)

    changed = replace(
        plan,
        jobs=(*successors, *added),
        sequence=(*map(renamed.__getitem__, plan.sequence), *(job.name for job in added)),
        pins=frozenset(renamed[name] for name in plan.pins),
        frozen=follow(plan.frozen),
        kept=() if retimed else follow(plan.kept),
    )
    return changed if changed.jobs == rows else _with_rows(changed, rows)


def new_jobs(plan: Plan, number: int) -> list[Job]:
    """Without times, and with names that the plan does not use."""
    check_size(len(plan.jobs) + number, len(plan.machines))
    return [Job(name, (None,) * len(plan.machines)) for name in islice(next_names(plan.job_names), number)]


def add_jobs(plan: Plan, row: int, number: int = 1) -> Plan:
    return _with_rows(plan, [*plan.jobs[:row], *new_jobs(plan, number), *plan.jobs[row:]])


def duplicate_jobs(plan: Plan, rows: Sequence[int]) -> Plan:
    """The copies come below the last of `rows`."""
    names = told_apart([plan.job_names[row] for row in rows], plan.job_names)
    copies = [replace(plan.jobs[row], name=name) for row, name in zip(rows, names, strict=True)]
    below = max(rows) + 1
    return _with_rows(plan, [*plan.jobs[:below], *copies, *plan.jobs[below:]])


def move_rows(plan: Plan, rows: Collection[int], to: int) -> Plan:
    """Change the order as entered: the first of `rows` ends up in row `to`, with the others behind it."""
    return with_row_order(plan, _moved(len(plan.jobs), rows, to))


def with_row_order(plan: Plan, rows: Iterable[int]) -> Plan:
    """Change the order as entered to these rows, which are all of them."""
    return _with_rows(plan, [plan.jobs[row] for row in rows])


def remove_jobs(plan: Plan, names: Collection[str]) -> Plan:
    """The frozen jobs that stay keep their times, also where they were waiting for one that goes."""
    gone = set(names)
    rest = replace(
        plan,
        jobs=tuple(job for job in plan.jobs if job.name not in gone),
        sequence=tuple(name for name in plan.sequence if name not in gone),
        pins=plan.pins - gone,
        frozen=tuple(entry for entry in plan.frozen if entry.job not in gone),
        kept=(),
    )
    if 0 < len(rest.frozen) < len(plan.frozen) and (schedule := _timed(plan)):
        return replace(schedule.line.with_times_fixed(rest, len(rest.frozen)), kept=())
    return rest


def remove_rows(plan: Plan, rows: Iterable[int]) -> Plan:
    return remove_jobs(plan, [plan.job_names[row] for row in rows])


def with_machines(plan: Plan, machines: Iterable[Machine]) -> Plan:
    """Column for column the same machines, changed or renamed. Any beyond them are new, and all jobs skip them."""
    line = tuple(machines)
    if line == plan.machines:
        return plan
    return _with_columns(plan, [(k if k < len(plan.machines) else None, machine) for k, machine in enumerate(line)])


def new_machines(plan: Plan, number: int) -> list[Machine]:
    check_size(len(plan.jobs), len(plan.machines) + number)
    return [Machine(name) for name in islice(next_names(plan.machine_names, "M"), number)]


def add_machines(plan: Plan, column: int, number: int = 1) -> Plan:
    line, added = list(enumerate(plan.machines)), [(None, machine) for machine in new_machines(plan, number)]
    return _with_columns(plan, [*line[:column], *added, *line[column:]])


def duplicate_machines(plan: Plan, columns: Sequence[int]) -> Plan:
    """The copies come behind the last of `columns`, with the same times but without the breakdowns."""
    names = told_apart([plan.machine_names[k] for k in columns], plan.machine_names)
    copies = [(k, replace(plan.machines[k], name=name, down=())) for k, name in zip(columns, names, strict=True)]
    line, behind = list(enumerate(plan.machines)), max(columns) + 1
    return _with_columns(plan, [*line[:behind], *copies, *line[behind:]])


def move_machines(plan: Plan, columns: Collection[int], to: int) -> Plan:
    """The first of `columns` ends up in column `to`, with the others behind it."""
    order = _moved(len(plan.machines), columns, to)
    return plan if order == sorted(order) else _with_columns(plan, [(k, plan.machines[k]) for k in order])


def remove_machines(plan: Plan, columns: Collection[int]) -> Plan:
    """Frozen jobs keep their times on the machines that stay."""
    if plan.frozen and (schedule := _timed(plan)):
        behind = [k + 1 for k in columns if k + 1 < len(plan.machines)]
        frozen = []
        for entry, starts in zip(plan.frozen, schedule.grid.start, strict=False):
            holds = dict(entry.holds) | {plan.machine_names[k]: schedule.scale.moment(starts[k]) for k in behind}
            frozen.append(replace(entry, holds=tuple(holds.items())))
        plan = replace(plan, frozen=tuple(frozen))
    return _with_columns(plan, [(k, machine) for k, machine in enumerate(plan.machines) if k not in columns])


def with_times_scaled(plan: Plan, column: int, percent: int) -> Plan:
    """One machine takes so many per cent of its times. Frozen jobs keep theirs, and no step vanishes by rounding."""
    frozen, least = {entry.job for entry in plan.frozen}, Decimal(1).scaleb(-TIME_DECIMALS)

    def scaled(job: Job) -> Job:
        if job.name in frozen or not (time := job.times[column]):
            return job
        time = max(round(time * percent / 100, TIME_DECIMALS), least)
        return replace(job, times=(*job.times[:column], time, *job.times[column + 1 :]))

    return with_jobs(plan, map(scaled, plan.jobs))


def extra_headings(plan: Plan) -> tuple[str, ...]:
    """Of the planner's own columns, in their order."""
    return tuple(dict.fromkeys(heading for job in plan.jobs for heading, _ in job.extra))


def add_extra_column(plan: Plan, heading: str) -> Plan:
    _check_heading(plan, heading)
    if not plan.jobs:
        raise InputError("Add a job first.")
    return with_jobs(plan, (replace(job, extra=(*job.extra, (heading, ""))) for job in plan.jobs))


def rename_extra_column(plan: Plan, heading: str, new: str) -> Plan:
    if new != heading:
        _check_heading(plan, new)
    return _with_headings(plan, {old: new if old == heading else old for old in extra_headings(plan)})


def remove_extra_column(plan: Plan, heading: str) -> Plan:
    return _with_headings(plan, {old: old for old in extra_headings(plan) if old != heading})


def _check_heading(plan: Plan, heading: str) -> None:
    if not heading.strip():
        raise InputError("A column needs a heading.")
    if heading in (*extra_headings(plan), *plan.machine_names):
        raise InputError(f"There is already a column called “{heading}”.")


def _with_headings(plan: Plan, headings: Mapping[str, str]) -> Plan:
    def changed(job: Job) -> Job:
        return replace(job, extra=tuple((headings[old], text) for old, text in job.extra if old in headings))

    return with_jobs(plan, map(changed, plan.jobs))


def _successors(plan: Plan, rows: Sequence[Job]) -> list[Job]:
    """What each job has become: the one of its name, or else one with a new name, in its own row if there is one."""
    named = {job.name: job for job in rows}
    new = {row: job for row, job in enumerate(rows) if job.name not in plan.job_index}
    found = [named.get(name) or new.pop(row, None) for row, name in enumerate(plan.job_names)]
    spare = iter(new.values())
    return [job or next(spare) for job in found]


def _timed_alike(old: Job, new: Job) -> bool:
    fields = ("times", "family", "quantity", "release", "due")
    return old is new or all(getattr(old, field) == getattr(new, field) for field in fields)


def _timed(plan: Plan) -> Schedule | None:
    try:
        return evaluate(plan)
    except InputError:  # the edit may be what mends it
        return None


def _moved(length: int, block: Collection[int], to: int) -> list[int]:
    others = sorted(set(range(length)) - set(block))
    return [*others[: max(to, 0)], *sorted(block), *others[max(to, 0) :]]


def _with_rows(plan: Plan, jobs: Sequence[Job]) -> Plan:
    """A sequence that is still the order as entered follows the rows, unless that would move a pinned or frozen job."""
    names = tuple(job.name for job in jobs)
    fixed = plan.pins | {entry.job for entry in plan.frozen}
    follows = plan.sequence == plan.job_names and all(names[plan.job_index[name]] == name for name in fixed)
    sequence = names if follows else (*plan.sequence, *(name for name in names if name not in plan.job_index))
    return replace(plan, jobs=tuple(jobs), sequence=sequence, kept=plan.kept if sequence == plan.sequence else ())


def _with_columns(plan: Plan, line: Sequence[tuple[int | None, Machine]]) -> Plan:
    """`line` gives each machine with the column that its times come from, if any."""
    check_size(len(plan.jobs), len(line))
    sources = [k for k, _ in line]
    jobs = plan.jobs
    if sources != list(range(len(plan.machines))):
        jobs = tuple(replace(job, times=tuple(None if k is None else job.times[k] for k in sources)) for job in jobs)
    renamed = {plan.machine_names[k]: machine.name for k, machine in reversed(line) if k is not None}
    machines = tuple(machine for _, machine in line)
    only_renamed = sources == list(range(len(plan.machines))) and all(
        replace(old, name=new.name) == new for old, new in zip(plan.machines, machines, strict=True)
    )

    def follow(entries: tuple[Entry, ...]) -> tuple[Entry, ...]:
        return tuple(
            replace(entry, holds=tuple((renamed[name], at) for name, at in entry.holds if name in renamed))
            for entry in entries
        )

    kept = follow(plan.kept) if only_renamed else ()
    return replace(plan, jobs=jobs, machines=machines, frozen=follow(plan.frozen), kept=kept)
