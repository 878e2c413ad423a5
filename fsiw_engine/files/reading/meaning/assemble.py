"""From a table whose columns have roles to a Plan."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from itertools import count, pairwise
from typing import Any

from fsiw_engine.files.reading.cells.dates import fold
from fsiw_engine.files.reading.cells.grid import HeadedTable, listed, text_of
from fsiw_engine.files.reading.cells.numbers import BLANKS, quoted
from fsiw_engine.files.reading.meaning.routes import line_order, note_doubtful_order
from fsiw_engine.files.reading.meaning.values import Values
from fsiw_engine.files.reading.options import TIME_ROLES, ReadOptions, Role
from fsiw_engine.files.reading.words import headings
from fsiw_engine.model.amounts import check_size
from fsiw_engine.model.calendar import Calendar
from fsiw_engine.model.jobs import Job
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.stations import Machine
from fsiw_engine.model.wording import say_count, say_day

Times = list[tuple[Decimal | None, ...]]
Fields = dict[str, list[Any]]  # arguments of Job, each with a value for every row


def assemble(table: HeadedTable, roles: Sequence[Role], name: str, options: ReadOptions, notes: list[str]) -> Plan:
    timed = [k for k, role in enumerate(roles) if role in TIME_ROLES]
    if "machine" not in roles:
        check_size(len(table.body.rows), len(timed))
    else:
        check_size(*(len(set(table.columns[roles.index(role)]) - {""}) for role in ("job", "machine")))
    values = Values(table, roles, options, notes)
    fields = _fields(table, roles, values, notes)
    if "machine" in roles:
        machine_names, times, fields = _gather_operations(roles, fields, values, notes)
        per_piece = [roles[timed[0]] == "per-piece"] * len(machine_names)
    else:
        named = [headings.understand(table.headings[k]).name for k in timed]
        machine_names = _unique([text or f"M{number}" for number, text in enumerate(named, 1)], "machine", notes)
        times = list(zip(*map(values.times, timed), strict=True))
        per_piece = [roles[k] == "per-piece" for k in timed]
    values.faults.raise_any()
    values.note_rounding()
    times, fields = _without_spare_rows(times, fields, notes)
    names = _job_names(fields.pop("name", None), len(times), notes)
    jobs = tuple(
        Job(job, times[row], **{field: column[row] for field, column in fields.items()})
        for row, job in enumerate(names)
    )
    _note_gaps(jobs, any(per_piece), notes)
    calendar = Calendar(options.start or _start(jobs, notes)) if values.has_clock else None
    machines = tuple(map(Machine, machine_names, per_piece))
    return Plan(jobs, machines, name=name, unit=values.unit, calendar=calendar, notes=tuple(notes))


def _fields(table: HeadedTable, roles: Sequence[Role], values: Values, notes: list[str]) -> Fields:
    fields: Fields = {}
    for k, role in enumerate(roles):
        match role:
            case "job":
                fields["name"] = values.names(k)
            case "family":
                fields[role] = ["" if family in BLANKS or family == "NULL" else family for family in values.names(k)]
            case "quantity":
                fields[role] = values.quantities(k)
            case "release" | "due":
                fields[role] = values.moments(k)
            case "note":
                fields[role] = list(map(text_of, table.columns[k]))
    if "family" in roles and "job" in roles[roles.index("family") :] and "machine" not in roles:
        fields["family"] = _filled_down(fields["family"], notes)
    if extras := [k for k, role in enumerate(roles) if role == "extra"]:
        read = [headings.understand(table.label(k)) for k in extras]
        labels = [h.name if h.role == "extra" else table.label(k) for k, h in zip(extras, read, strict=True)]
        labels = _unique(labels, "column", [])
        rows = zip(*(map(text_of, table.columns[k]) for k in extras), strict=True)
        fields["extra"] = [tuple(zip(labels, row, strict=True)) for row in rows]
    return fields


def _filled_down(families: list[str], notes: list[str]) -> list[str]:
    """A pivot table, or a merged cell, names each family once, to the left of its first job."""
    named = list(filter(None, families))
    if not (families[0] and 1 < len(named) == len(set(named)) < len(families)):
        return families
    notes.append("Each family is named just once, so jobs without one got that of the job above.")
    above = ""
    return [above := family or above for family in families]


def _gather_operations(
    roles: Sequence[Role], fields: Fields, values: Values, notes: list[str]
) -> tuple[list[str], Times, Fields]:
    """A long table's machines in their order, and a row of times and fields for each job."""
    machine_column, job_column = roles.index("machine"), roles.index("job")
    machines = _one_spelling(values.names(machine_column))
    times = values.times(next(k for k, role in enumerate(roles) if role in TIME_ROLES))
    rows_of: dict[str, list[int]] = defaultdict(list)
    heads: dict[str, list[int]] = defaultdict(list)
    job, unnamed = "", 0
    for row, name in enumerate(fields["name"]):
        job, unnamed = name or job, unnamed + (not name)
        if job and machines[row]:
            rows_of[job].append(row)
        elif name and times[row] is None:  # a report gives the order a row of its own, above its operations
            heads[job].append(row)
            rows_of.setdefault(job, [])
        else:
            values.faults.add(row, machine_column if job else job_column, "the name is missing.")
    if unnamed:
        notes.append(f"{say_count(unnamed, 'row')} without a job's name went to the job above.")
    if "step" in roles:
        steps = values.quantities(roles.index("step"))
        for rows in rows_of.values():
            if all(steps[row] is not None for row in rows):
                rows.sort(key=lambda row: steps[row] or 0)
    line = line_order(list(rows_of.values()), machines, machine_column, values.faults, notes)
    if "step" not in roles:
        note_doubtful_order(line, notes)
    on = [{machines[row]: times[row] for row in rows} for rows in rows_of.values()]
    gathered = _gather_fields(roles, fields, [heads[job] + rows for job, rows in rows_of.items()], values, notes)
    return line, [tuple(map(steps_of_job.get, line)) for steps_of_job in on], gathered | {"name": list(rows_of)}


def _gather_fields(
    roles: Sequence[Role], fields: Fields, jobs: Sequence[Sequence[int]], values: Values, notes: list[str]
) -> Fields:
    """One value of each field for each job. `jobs` has each job's rows, in the order of its steps."""
    gathered: Fields = {}
    for field, column in fields.items():
        if field == "extra":
            gathered[field] = [_merged_extras([column[row] for row in rows]) for rows in jobs]
        elif field == "note":
            gathered[field] = [_joined(column[row] for row in rows) for rows in jobs]
        elif field in ("release", "due") and (dates := _dates_of_operations(column, jobs)):
            end, which = (0, "first") if field == "release" else (-1, "last")
            gathered[field] = [given[end] if given else None for given in dates]
            notes.append(f"The operations have {field} dates of their own. Each job got that of its {which} operation.")
        elif field != "name":
            gathered[field] = [_agreed(column, rows, roles.index(field), values) for rows in jobs]
    return gathered


def _dates_of_operations(column: list[Any], jobs: Sequence[Sequence[int]]) -> list[list[date]]:
    """Each job's dates, if they move on from step to step as an ERP system's do. Else empty."""
    dates = [[column[row] for row in rows if column[row] is not None] for rows in jobs]
    steps = [pair for given in dates for pair in pairwise(given) if pair[0] != pair[1]]
    rising = all(isinstance(a, date) and isinstance(b, date) and a.toordinal() <= b.toordinal() for a, b in steps)
    return dates if steps and rising else []


def _one_spelling(names: list[str]) -> list[str]:
    """“saw” and “Saw” are one machine."""
    first: dict[str, str] = {}
    spelling = {name: first.setdefault(" ".join(fold(name).rstrip(".").split()), name) for name in dict.fromkeys(names)}
    return [spelling[name] for name in names]


def _agreed(column: list[Any], rows: Sequence[int], k: int, values: Values) -> Any:
    """The value that all of a job's rows give, as far as they give one."""
    given = [row for row in rows if column[row] not in (None, "")] or rows[:1]
    for row in given:
        if column[row] != column[given[0]]:
            values.faults.add(row, k, f"another row of this job has {quoted(text_of(column[given[0]]))} here.")
    return column[given[0]]


def _joined(texts: Iterable[str]) -> str:
    return "; ".join(filter(None, dict.fromkeys(texts)))


def _merged_extras(rows: Sequence[tuple[tuple[str, str], ...]]) -> tuple[tuple[str, str], ...]:
    return tuple((cells[0][0], _joined(text for _, text in cells)) for cells in zip(*rows, strict=True))


def _without_spare_rows(times: Times, fields: Fields, notes: list[str]) -> tuple[Times, Fields]:
    """A form's unused rows are not empty: they have a running number, or formulas that give 0."""
    used = [row for row, name in enumerate(fields.get("name", ())) if name or any(times[row])]
    if not 0 < len(used) < len(times):
        return times, fields
    notes.append(f"Not read, as they have neither a name nor a time: {say_count(len(times) - len(used), 'row')}.")
    return [times[row] for row in used], {field: [column[row] for row in used] for field, column in fields.items()}


def _job_names(written: list[str] | None, jobs: int, notes: list[str]) -> list[str]:
    if written is None:
        return [str(number) for number in range(1, jobs + 1)]
    if unnamed := written.count(""):
        notes.append(f"{say_count(unnamed, 'job')} had no name, and got the number of the place in the table.")
    return _unique([name if name.strip() else str(number) for number, name in enumerate(written, 1)], "job", notes)


def _unique(names: list[str], what: str, notes: list[str]) -> list[str]:
    """The second “A” becomes “A (2)”."""
    repeated = [name for name, times in Counter(names).items() if times > 1]
    if not repeated:
        return names
    notes.append(f"More than one {what} is called {listed(repeated)}. They were told apart by (2), (3) and so on.")
    taken, unseen, unique = set(names), set(names), []
    numbers = {name: count(2) for name in repeated}
    for name in names:
        if name in unseen:
            unseen.remove(name)
        else:
            name = next(other for number in numbers[name] if (other := f"{name} ({number})") not in taken)
            taken.add(name)
        unique.append(name)
    return unique


def _note_gaps(jobs: Sequence[Job], per_piece: bool, notes: list[str]) -> None:
    if skipped := sum(time is None for job in jobs for time in job.times):
        notes.append(
            f"{say_count(skipped, 'step')} without a time {'is' if skipped == 1 else 'are'} skipped. "
            "A job that skips a machine keeps its place in the queue."
        )
    if skipped and (idle := [job.name for job in jobs if not any(job.times)]):
        notes.append(f"No time at all is given for {listed(idle)}.")
    if per_piece and (single := [job.name for job in jobs if job.quantity is None]):
        notes.append(f"There are times per piece, but no quantity for {listed(single)}: one piece was assumed.")


def _start(jobs: Sequence[Job], notes: list[str]) -> datetime:
    """Today, unless the file is all about another time."""
    today = date.today()
    releases = [date.fromordinal(job.release.toordinal()) for job in jobs if isinstance(job.release, date)]
    dues = [date.fromordinal(job.due.toordinal()) for job in jobs if isinstance(job.due, date)]
    all_ahead = len(releases) == len(jobs) and min(releases) > today
    all_past = bool(releases) and max(releases + dues) < today
    day = min(releases) if all_ahead or all_past else today
    why = "today" if day == today else "the first release date"
    notes.append(f"The plan starts on {say_day(day)} {day.year} ({why}) at 00:00, and the line works round the clock.")
    return datetime.combine(day, time())
