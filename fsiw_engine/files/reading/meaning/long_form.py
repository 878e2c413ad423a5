"""Which column has the jobs' names, and whether a table is long, with a row for each operation of a job or item."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from fsiw_engine.files.reading.cells.grid import Cell, Doubt, Kind, listed, text_of
from fsiw_engine.files.reading.cells.numbers import quoted
from fsiw_engine.files.reading.layout.header import counts_up
from fsiw_engine.files.reading.meaning.column import ColumnProfile, having
from fsiw_engine.files.reading.meaning.stations import stem_of
from fsiw_engine.files.reading.options import RUN_ROLES
from fsiw_engine.files.reading.words import headings, routing_words, vocabulary
from fsiw_engine.files.reading.words.routing_headings import is_routing_number

Columns = Sequence[ColumnProfile]


def settle_long_form(columns: Columns, notes: list[str]) -> None:
    """If it is one, correct the roles that were given as for a wide table."""
    owner = next(iter(having(columns, "job") or having(columns, "item")), None)
    if any(column.heading.exported for column in columns):
        return
    free = [column for column in having(columns, "extra", "time") if not column.given]
    machine = next(iter(having(columns, "machine")), None) or (owner and _machine_names(columns, owner, free, notes))
    if machine is None:
        return
    machine.role = "machine"
    free = [column for column in free if column is not machine]
    if owner and not having(columns, "step"):
        _find_step(owner, free)
    if owner and not machine.given and not having(columns, "station"):
        _find_station(columns, owner, machine, [column for column in free if column.role == "extra"])
    has_setup = any(column.routing_role == "setup" for column in columns)
    times = sorted(having(columns, *RUN_ROLES), key=lambda column: _claim(column, has_setup), reverse=True)
    rivals = [column for column in times[1:] if not column.given]
    for column in rivals:
        column.role = "extra"
    timed = [c.text for c in rivals if (c.named_as_machine or c.says_time) and not c.is_preparation]
    if timed and not times[0].given:
        notes.append(Doubt(f"The times are those in {quoted(times[0].text)} alone, without {listed(timed)}."))


def is_bare_long_table(columns: Columns) -> bool:
    """Job, machine, time, without a header that says so."""
    if len(columns) != 3 or any(column.named_as_station for column in columns[:2]):
        return False
    jobs, machines, _ = columns
    if not (jobs.repeats and machines.repeats and _pairs_differ(jobs, machines)):
        return False
    numbered = not machines.numeric or counts_up([str(number) for number in sorted(set(machines.wholes))])
    return numbered and len(jobs.cells) >= 0.6 * jobs.distinct * machines.distinct


def distinct_pairs(owner: ColumnProfile, other: ColumnProfile) -> int:
    """How many different values `other` has, counted for each job."""
    return len(set(zip(owner.filled_down, other.cells, strict=True)))


def _claim(column: ColumnProfile, has_setup: bool) -> tuple[int, ...]:
    """To be the run time. Beside a setup, a time for a piece comes before one that may have the setup in it."""
    labour = not routing_words.LABOUR_WORDS.isdisjoint(headings.words_of(column.text))
    hinted = not vocabulary.PIECE_HINTS.isdisjoint(headings.words_of(column.text))
    for_a_piece = has_setup * (2 * column.heading.per_piece + hinted)
    named = (column.heading.role == "time", column.named_as_machine, column.says_time, column.role == "rate")
    return column.given, column.has_work, not column.is_preparation, not labour, for_a_piece, *named, column.index


def _machine_names(columns: Columns, owner: ColumnProfile, free: Columns, notes: list[str]) -> ColumnProfile | None:
    times = having(columns, *RUN_ROLES)
    if not times:
        return None
    named = [c for c in free if c.heading.role in ("machine", "step") and c.sample and not is_routing_number(c.text)]
    named.sort(key=lambda column: (column.heading.role != "machine", column.numeric, column.is_sparse))
    one_time = len(times) == 1 or any(column.heading.role == "time" for column in times)
    if named and named[0].heading.role == "step" and named[0].numeric and one_time and owner.repeats:
        texts = [c for c in free if c.kinds[Kind.TEXT] == len(c.sample) and c.repeats and _pairs_differ(owner, c)]
        if texts:  # step numbers would put different machines into one
            notes.append(Doubt(f"{quoted(texts[0].text)} was taken to name the machine of each step."))
            return texts[0]
    if named and owner.distinct < len(owner.cells) and (one_time or owner.repeats):
        return named[0]
    if named and named[0].heading.role == "machine" and len(times) == 1:
        return named[0]
    if owner is columns[0] and is_bare_long_table(columns):
        guesses = [columns[1]]
    elif len(times) == 1 and owner.repeats:
        guesses = [column for column in free if column.repeats and not column.numeric and _pairs_differ(owner, column)]
    else:
        guesses = []
    if not guesses or guesses[0].given:
        return None
    notes.append(f"Each row was taken for one operation, with the machine in column {guesses[0].index + 1}.")
    return guesses[0]


def _find_step(owner: ColumnProfile, free: Columns) -> None:
    """The column that tells a job's steps apart. A row's own number does that too, but hides which are a choice."""
    named = [c for c in free if c.heading.role == "step" or headings.key(c.text) in ("order", "task")]
    numbered = [column for column in named if column.wholes and not is_routing_number(column.text)]
    jobs = len(set(owner.filled_down))
    telling = [column for column in numbered if distinct_pairs(owner, column) > jobs or len(owner.cells) == jobs]
    if telling:
        min(telling, key=lambda column: column.distinct == len(column.cells)).role = "step"


def _find_station(columns: Columns, owner: ColumnProfile, machine: ColumnProfile, free: Columns) -> None:
    """A station beside its machines: “Stage” and “Unit”, “Work centre” and “Machine”, “Operation” and “Machine”."""
    step = next(iter(having(columns, "step")), None)
    texts = [
        column for column in free if column.sample and (column.kinds[Kind.TEXT] or column.heading.role == "machine")
    ]
    for other in texts:
        if other.heading.role not in ("machine", "unit") and not _are_siblings(other):
            continue
        station, fine = (
            (other, machine) if other.distinct < machine.distinct and not other.is_sparse else (machine, other)
        )
        if not _is_finer(fine, station) or (station is other and other.heading.role != "machine"):
            continue
        in_turn = headings.key(station.text) in routing_words.DEPARTMENTS
        if not (_visits_in_turn(owner, station, fine, step) if step else in_turn):
            station.role, fine.role = "station", "machine"
            return
        if station is machine and other.heading.role == "machine" and not other.is_sparse:
            machine.role, other.role = "extra", "machine"
            return
    for other in texts:  # the operation's name, where it has a row for each machine that can do it
        shared = distinct_pairs(owner, other) < distinct_pairs(owner, machine)
        is_named = other.heading.role == "step" and not is_routing_number(other.text) and not other.is_sparse
        varies = distinct_pairs(owner, other) > len(set(owner.filled_down))
        if is_named and shared and varies and not (step and _visits_in_turn(owner, other, machine, step)):
            other.role = "station"
            return


def _are_siblings(column: ColumnProfile) -> bool:
    """Furnace A, Furnace B, Caster 1."""
    names = {text_of(cell) for cell in column.sample}
    stems = {stem_of(name) for name in names}
    return column.heading.role is None and column.repeats and "" not in stems and 1 < len(stems) < len(names)


def _is_finer(machine: ColumnProfile, station: ColumnProfile) -> bool:
    """Each machine belongs to one station, and some station has several."""
    pairs = {pair for pair in zip(machine.cells, station.cells, strict=True) if "" not in pair}
    return len(pairs) == machine.distinct > len({name for _, name in pairs})


def _visits_in_turn(owner: ColumnProfile, station: ColumnProfile, machine: ColumnProfile, step: ColumnProfile) -> bool:
    """Do many jobs go from one of a station's machines on to another?"""
    visits: dict[tuple[Cell, Cell], dict[Cell, set[Cell]]] = defaultdict(lambda: defaultdict(set))
    for job, at, name, number in zip(owner.filled_down, station.cells, machine.cells, step.cells, strict=True):
        visits[job, at][number].add(name)
    jobs = {job for (job, _), steps in visits.items() if not set.intersection(*steps.values())}
    return 4 * len(jobs) > len(set(owner.filled_down))


def _pairs_differ(jobs: ColumnProfile, machines: ColumnProfile) -> bool:
    return len(set(zip(jobs.cells, machines.cells, strict=True))) == len(jobs.cells)


def find_names(columns: Sequence[ColumnProfile], notes: list[str], *, sure_only: bool) -> None:
    """With `sure_only`, a column needs its heading or the first place to speak for it."""
    free = [column for column in having(columns, None) if not column.named_as_machine and column.sample]
    if having(columns, "job") or not free:
        return
    named = [column for column in free if column.heading.role == "job"]
    if not named and columns[0] in free and headings.is_also_order(columns[0].text) and not counts_up(columns[0].cells):
        named = [columns[0]]
    if named := named or [c for c in free if headings.is_naming(c.text)]:
        long = any(column.heading.role in ("machine", "step") for column in free) and any(c.repeats for c in named)
        unknown = [c for c in columns if c.numeric and c.heading.role is None and not c.routing_role and c not in named]
        machines = [column for column in free if column.heading.role == "machine"]
        long = long and (len(unknown) < 2 or any(c.heading.role == "time" for c in columns))

        def fit(column: ColumnProfile) -> tuple[int, ...]:
            if not long:
                return column.distinct, not counts_up(column.cells)
            visits = distinct_pairs(column, machines[0]) if machines else 0
            return column.repeats, visits, column.routing_role != "item", -column.index

        max(named, key=fit).role = "job"
        return
    first = columns[0]
    if first in free and first.heading.role is None and len(columns) > 1:
        if not first.numeric or 2 * first.kinds[Kind.TEXT] >= len(first.sample):
            first.role = "job"
            return
        if not first.named_as_station and _holds_job_numbers(columns):
            first.role = "job"
            if first.text or not columns[1].text:
                notes.append("The first column was taken for the jobs' numbers, not for a machine's times.")
            return
    for column in () if sure_only else free:
        if column.heading.role is None and column.kinds[Kind.TEXT] and column.distinct == len(column.cells) > 1:
            column.role = None if column.numeric or column.named_as_station else "job"
            return


def _holds_job_numbers(columns: Sequence[ColumnProfile]) -> bool:
    first, *others = columns
    numbers = first.wholes
    if others[0].text and not first.text:
        return True
    if not numbers or len(first.text) == len(others[0].text) == 1:  # machines A, B, C
        return False
    if any(column.heading.role == "machine" for column in others) or is_bare_long_table(columns):
        return True
    if len(set(numbers)) < len(numbers):
        return False
    close_together = min(numbers) > 99 and max(numbers) - min(numbers) < 2 * len(numbers)
    return (
        (len(numbers) > 2 and counts_up(first.sample))
        or (len(numbers) > 4 and sorted(numbers) == list(range(1, len(numbers) + 1)))
        or (len(numbers) > (2 if close_together else 7) and all(a < b for a, b in pairwise(numbers)))
        or (len(others) > 1 and all(column.named_as_machine or column.role for column in others))
        or holds_codes(first, others)
    )


def holds_codes(column: ColumnProfile, others: Sequence[ColumnProfile]) -> bool:
    """Order or drawing numbers, and dates as numbers: with leading zeros, or of one length and far above the times."""
    lengths = {len(text_of(cell)) for cell in column.sample[:50]}
    if len(lengths) != 1 or min(lengths) < 3 or not column.wholes:
        return False
    beside = [text_of(cell) for other in others[:20] if other is not column for cell in other.sample[:20]]
    if any(text_of(cell).startswith("00") for cell in column.sample):
        return not any(text.startswith("0") and text.isdecimal() and len(text) > 1 for text in beside)
    digits = [len(match[0]) for text in beside if (match := re.match(r"\d+", text))]
    irregular = column.distinct == len(column.cells) or any(number % 10 for number in column.wholes)
    stands_out = irregular and len(column.cells) > 2 and any(other.named_as_station for other in others)
    return bool(digits) and min(lengths) >= max(median(digits) + 2, 4 if stands_out or not column.index else 5)
