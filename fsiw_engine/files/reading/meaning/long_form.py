"""Recognises a long table, which has one row for each operation: a job, a machine and a time."""

from collections.abc import Sequence

from fsiw_engine.files.reading.cells.grid import listed, text_of
from fsiw_engine.files.reading.cells.numbers import quoted
from fsiw_engine.files.reading.layout.header import counts_up
from fsiw_engine.files.reading.meaning.column import ColumnProfile, having
from fsiw_engine.files.reading.options import TIME_ROLES
from fsiw_engine.files.reading.words import headings


def settle_long_form(columns: Sequence[ColumnProfile], notes: list[str]) -> None:
    """If it is one, correct the roles that were given as for a wide table."""
    if any(column.heading.exported for column in columns):
        return
    free = [column for column in having(columns, "extra", "time") if not column.given]
    machine = next(iter(having(columns, "machine")), None) or _machine_names(columns, free, notes)
    if machine is None:
        return
    machine.role = "machine"
    for column in free:
        numbers_steps = column.heading.role == "step" or headings.key(column.text) in ("order", "task")
        if numbers_steps and column is not machine and column.wholes and not having(columns, "step"):
            column.role = "step"
    times = having(columns, *TIME_ROLES)
    times.sort(key=_claim_to_be_the_time, reverse=True)
    rivals = [column for column in times[1:] if not column.given]
    for column in rivals:
        column.role = "extra"
    if not times[:1] or times[0].given:
        return
    if timed := [c.text for c in rivals if c.named_as_machine or headings.mentions_time(c.text)]:
        notes.append(f"The times are those in {quoted(times[0].text)} alone, without {listed(timed)}.")


def is_bare_long_table(columns: Sequence[ColumnProfile]) -> bool:
    """Job, machine, time, without a header that says so."""
    if len(columns) != 3 or any(column.named_as_station for column in columns[:2]):
        return False
    jobs, machines, _ = columns
    if not (jobs.repeats and machines.repeats and _pairs_differ(jobs, machines)):
        return False
    numbered = not machines.numeric or counts_up([str(number) for number in sorted(set(machines.wholes))])
    return numbered and len(jobs.cells) >= 0.6 * jobs.distinct * machines.distinct


def _claim_to_be_the_time(column: ColumnProfile) -> tuple[int, ...]:
    has_work = any(text_of(cell).strip("0.,:") for cell in column.sample)
    named = (column.heading.role == "time", column.named_as_machine, headings.mentions_time(column.text))
    return column.given, has_work, *named, column.index


def _machine_names(
    columns: Sequence[ColumnProfile], free: Sequence[ColumnProfile], notes: list[str]
) -> ColumnProfile | None:
    times, jobs = having(columns, *TIME_ROLES), next(iter(having(columns, "job")), None)
    if not jobs or not times:
        return None
    named = [column for column in free if column.heading.role in ("machine", "step") and column.sample]
    named.sort(key=lambda column: (column.heading.role != "machine", column.numeric))
    one_time = len(times) == 1 or any(column.heading.role == "time" for column in times)
    if named and jobs.distinct < len(jobs.cells) and (one_time or jobs.repeats):
        return named[0]
    if named and named[0].heading.role == "machine" and len(times) == 1:
        return named[0]
    if jobs is columns[0] and is_bare_long_table(columns):
        guesses = [columns[1]]
    elif len(times) == 1 and jobs.repeats:
        guesses = [column for column in free if column.repeats and not column.numeric and _pairs_differ(jobs, column)]
    else:
        guesses = []
    if not guesses or guesses[0].given:
        return None
    notes.append(f"Each row was taken for one operation, with the machine in column {guesses[0].index + 1}.")
    return guesses[0]


def _pairs_differ(jobs: ColumnProfile, machines: ColumnProfile) -> bool:
    return len(set(zip(jobs.cells, machines.cells, strict=True))) == len(jobs.cells)
