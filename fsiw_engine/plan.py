"""A plan as the planner typed it: exact decimals and clock dates. Immutable, and checked when it is made."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property, lru_cache
from itertools import chain
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.amounts import COST_DECIMALS, HIGHEST_COST, TIME_DECIMALS, Number, amount, check_size
from fsiw_engine.calendar import Calendar
from fsiw_engine.errors import InputError

Timing = Literal["held", "asap"]
Unit = Literal["seconds", "minutes", "hours"]
SECONDS_IN: dict[Unit, int] = {"seconds": 1, "minutes": 60, "hours": 3600}

# A number is working time since the plan's start, in the plan's unit. A bare date is the start of that day,
# except that a due date is its end.
Moment = Decimal | datetime | date


def _set(owner: object, **values: object) -> None:
    for name, value in values.items():
        object.__setattr__(owner, name, value)


def _moment(value: Moment | Number | None, what: str) -> Moment | None:
    if isinstance(value, datetime) and value.tzinfo is not None:
        raise InputError(f"{what} has a time zone; give the plant's local time.")
    if value is None or isinstance(value, date):
        return value
    text = str(value)
    return -amount(text[1:], what) if text.startswith("-") else amount(value, what)  # the past is ordinary backlog


def _cost(value: Number, what: str) -> Decimal:
    return amount(value, what, decimals=COST_DECIMALS, most=HIGHEST_COST)


def _check_texts(what: str, *values: object) -> None:
    """None or a number from a script's table would count as a family, and spoil the plan file."""
    for value in values:
        if not isinstance(value, str):
            raise InputError(f"{what} must be text, not {value!r}.")


def _check_names(names: Sequence[str], what: str) -> None:
    if not all(name.strip() for name in names):
        raise InputError(f"Every {what} needs a name.")
    if len(set(names)) < len(names):
        raise InputError(f"More than one {what} is called “{Counter(names).most_common(1)[0][0]}”.")


@lru_cache(maxsize=1 << 16)
def _millionths(time: Decimal | None) -> int:
    return int(time.scaleb(TIME_DECIMALS)) if time else 0


@dataclass(frozen=True)
class Job:
    """An order. A time of None or 0 is a step that it skips; without a family it needs no changeover."""

    name: str
    times: tuple[Decimal | None, ...]
    family: str = ""
    quantity: Decimal | None = None
    release: Moment | None = None
    due: Moment | None = None
    note: str = ""
    extra: tuple[tuple[str, str], ...] = ()  # the planner's other columns, as (heading, text)

    def __post_init__(self) -> None:
        of = f"of job “{self.name}”"
        a_time = f"A time {of}"
        extra = self.extra.items() if isinstance(self.extra, Mapping) else self.extra
        _set(
            self,
            times=tuple(None if time is None else amount(time, a_time) for time in self.times),
            quantity=None if self.quantity is None else amount(self.quantity, f"The quantity {of}"),
            release=_moment(self.release, f"The release date {of}"),
            due=_moment(self.due, f"The due date {of}"),
            extra=tuple((heading, text) for heading, text in extra),
        )
        _check_texts(f"The name, family, note and extras {of}", self.name, self.family, self.note, *chain(*self.extra))

    @cached_property
    def _millionths(self) -> NDArray[np.int64]:
        # Kept with the job, so that an edit converts one row and not the whole table.
        return np.array([_millionths(time) for time in self.times], np.int64)


@dataclass(frozen=True)
class ChangeoverMatrix:
    """`times[a][b]` is the changeover from `families[a]` to `families[b]`. The diagonal is not used."""

    families: tuple[str, ...]
    times: tuple[tuple[Decimal, ...], ...]

    def __post_init__(self) -> None:
        families = tuple(self.families)
        _check_texts("The families of a changeover matrix", *families)
        _check_names(families, "family of a changeover matrix")
        if len(self.times) != len(families) or any(len(row) != len(families) for row in self.times):
            raise InputError("A changeover matrix needs one row and one column for each of its families.")
        times = tuple(
            tuple(amount(time, f"The changeover from “{a}” to “{b}”") for b, time in zip(families, row, strict=True))
            for a, row in zip(families, self.times, strict=True)
        )
        _set(self, families=families, times=times)


@dataclass(frozen=True)
class Downtime:
    """A breakdown. Work in progress pauses, and no job that is not frozen reaches the machine before `end`."""

    start: Moment
    end: Moment

    def __post_init__(self) -> None:
        _set(self, start=_moment(self.start, "The start of a downtime"), end=_moment(self.end, "The end of a downtime"))


@dataclass(frozen=True)
class Machine:
    """A station of the line. `changeover` is one time for any change of family, or a matrix."""

    name: str
    per_piece: bool = False
    idle_cost: Decimal = Decimal(1)
    changeover: Decimal | ChangeoverMatrix = Decimal(0)
    busy_until: Moment | None = None
    set_up_for: str = ""
    down: tuple[Downtime, ...] = ()

    def __post_init__(self) -> None:
        of = f"of machine “{self.name}”"
        _check_texts(f"The name and the family {of}", self.name, self.set_up_for)
        if not isinstance(self.changeover, ChangeoverMatrix):
            _set(self, changeover=amount(self.changeover, f"The changeover {of}"))
        _set(
            self,
            idle_cost=_cost(self.idle_cost, f"The idle cost {of}"),
            busy_until=_moment(self.busy_until, f"The “busy until” time {of}"),
            down=tuple(self.down),
        )


@dataclass(frozen=True)
class Entry:
    """When a job with fixed times enters the line.

    `holds` are (machine, earliest start) for the steps that the entry time alone would let start too early,
    such as one that waited for a job that has since been finished and dropped.
    """

    job: str
    time: Moment
    holds: tuple[tuple[str, Moment], ...] = ()

    def __post_init__(self) -> None:
        what = f"A fixed time of job “{self.job}”"
        _set(self, time=_moment(self.time, what), holds=tuple((name, _moment(at, what)) for name, at in self.holds))


@dataclass(frozen=True)
class Scenario:
    """A named copy of a plan, with its data."""

    name: str
    plan: Plan


@dataclass(frozen=True)
class Plan:
    """Jobs, line and sequence. Names identify jobs and machines; make changed copies with `dataclasses.replace`."""

    jobs: tuple[Job, ...]
    machines: tuple[Machine, ...]
    sequence: tuple[str, ...] = ()  # left empty, it is the order as entered
    name: str = ""
    timing: Timing = "held"
    unit: Unit | None = None  # None: bare numbers, as in the benchmarks
    calendar: Calendar | None = None
    waiting_cost: Decimal = Decimal(1)
    changeover_cost: Decimal = Decimal(0)  # on top of the machine's idle cost
    due_dates_first: bool = True
    margin: Decimal = Decimal(0)  # holding keeps this much working time before each due date
    keep_finish: bool | None = None  # never finish later than asap would; None: only with a calendar
    pins: frozenset[str] = frozenset()  # these jobs keep their positions
    frozen: tuple[Entry, ...] = ()  # the first jobs of the sequence, which keep their order and times
    kept: tuple[Entry, ...] = ()  # the jobs after those, whose times stand until the plan next changes
    now: Moment | None = None
    scenarios: tuple[Scenario, ...] = ()
    baseline: str = ""  # the scenario that figures are compared with; none: the order as entered
    notes: tuple[str, ...] = field(default=(), compare=False)  # what the reader assumed

    def __post_init__(self) -> None:
        _set(self, **{name: tuple(getattr(self, name)) for name in ("jobs", "machines", "frozen", "kept", "scenarios")})
        _set(
            self,
            sequence=tuple(self.sequence) or self.job_names,
            pins=frozenset(self.pins),
            notes=tuple(self.notes),
            waiting_cost=_cost(self.waiting_cost, "The waiting cost"),
            changeover_cost=_cost(self.changeover_cost, "The changeover cost"),
            margin=amount(self.margin, "The safety margin"),
            now=_moment(self.now, "The time “now”"),
        )
        self._check_table()
        self._check_settings()
        self._check_sequence()

    @classmethod
    def from_times(cls, times: Iterable[Iterable[Number | None]], name: str = "") -> Plan:
        """A bare plan from one row of times per job. Jobs are called 1, 2, … and machines M1, M2, …"""
        jobs = tuple(Job(str(number), tuple(row)) for number, row in enumerate(times, 1))  # type: ignore[arg-type]
        return cls(jobs, tuple(Machine(f"M{k + 1}") for k in range(len(jobs[0].times) if jobs else 0)), name=name)

    @cached_property
    def job_names(self) -> tuple[str, ...]:
        return tuple(job.name for job in self.jobs)

    @cached_property
    def machine_names(self) -> tuple[str, ...]:
        return tuple(machine.name for machine in self.machines)

    @cached_property
    def job_index(self) -> dict[str, int]:
        """Each job's row in `jobs`, by name."""
        return {name: row for row, name in enumerate(self.job_names)}

    def with_sequence(self, sequence: Iterable[str]) -> Plan:
        """This plan in another order, timed afresh behind its frozen jobs."""
        names = tuple(sequence)
        if self.jobs and not names:
            raise InputError("The sequence is empty.")
        return replace(self, sequence=names, kept=())

    def with_timing(self, timing: Timing | None) -> Plan:
        """This plan under another timing; None keeps its own."""
        return self if timing in (None, self.timing) else replace(self, timing=timing or self.timing, kept=())

    def _check_table(self) -> None:
        if not self.machines:
            raise InputError("A plan needs at least one machine.")
        check_size(len(self.jobs), len(self.machines))
        _check_names(self.job_names, "job")
        _check_names(self.machine_names, "machine")
        for job in self.jobs:
            if len(job.times) != len(self.machines):
                raise InputError(f"Job “{job.name}” has {len(job.times)} times for {len(self.machines)} machines.")

    def _check_settings(self) -> None:
        _check_texts("The plan's name", self.name)
        if self.timing not in get_args(Timing):
            raise InputError(f"The timing must be held or asap, not “{self.timing}”.")
        if self.unit is not None and self.unit not in SECONDS_IN:
            raise InputError(f"The time unit must be seconds, minutes or hours, not “{self.unit}”.")
        if self.calendar and not self.unit:
            raise InputError("A calendar needs a time unit: seconds, minutes or hours.")
        if not any(machine.idle_cost for machine in self.machines):
            raise InputError("At least one machine needs an idle cost: without any, all sequences cost the same.")
        names = [scenario.name for scenario in self.scenarios]
        _check_names(names, "scenario")
        if self.baseline and self.baseline not in names:
            raise InputError(f"The baseline “{self.baseline}” is not one of the scenarios.")

    def _check_sequence(self) -> None:
        known, listed = self.job_index.keys(), set(self.sequence)
        if unknown := (listed | self.pins) - known:
            _check_texts("The names in the sequence and the pins", *unknown)
            raise InputError(f"There is no job called “{min(unknown)}”.")
        if len(listed) < len(self.sequence):
            raise InputError(f"Job “{Counter(self.sequence).most_common(1)[0][0]}” is in the sequence more than once.")
        if missing := [name for name in known if name not in listed]:
            more = f" and {len(missing) - 1} more" if len(missing) > 1 else ""
            raise InputError(f"The sequence lacks job “{missing[0]}”{more}.")
        for position, entry in enumerate(self.frozen + self.kept):
            if self.sequence[position : position + 1] != (entry.job,):
                raise InputError(f"Job “{entry.job}” is frozen, so it must stay at position {position + 1}.")
            if unknown := {name for name, _ in entry.holds} - set(self.machine_names):
                raise InputError(f"Frozen job “{entry.job}” refers to a machine “{min(unknown)}” that is not there.")
