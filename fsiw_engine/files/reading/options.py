"""What a planner can tell the reader. Whatever is left at None is worked out from the file."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Literal, TypedDict, get_args

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.numbers import ColonTimes, DecimalMark
from fsiw_engine.model.calendar import Calendar
from fsiw_engine.model.values import Unit
from fsiw_engine.model.zones import local_time, pc_zone, zone_named

Orientation = Literal["rows", "columns"]
DateStyle = Literal["day-first", "month-first", "excel", "number"]
Role = Literal[
    "job",
    "time",
    "per-piece",
    "family",
    "quantity",
    "release",
    "due",
    "note",
    "extra",
    "ignore",
    "machine",  # this and the next make a long table, with one row per operation
    "step",
    "unit",
    "item",
    "setup",
    "rate",  # pieces in a unit of time
    "base",  # the quantity that a run time is for
    "batch",
    "fixed",  # yes where a step's time is for the whole order
    "station",  # beside the machine, where a station has several
    "after",  # a step's predecessors
    "number",  # what a step is called, where “step” only gives the order
    "least-wait",  # after a step
    "longest-wait",
    "priority",
    "on-machine",  # the job's own time on the machine that the heading names
]
TableUse = Literal["orders", "routings", "routes", "items", "work-centres", "changeovers", "ignore"]
PriorityOrder = Literal["highest-first", "lowest-first"]
TIME_ROLES: tuple[Role, ...] = ("time", "per-piece")
RUN_ROLES: tuple[Role, ...] = (*TIME_ROLES, "rate")  # in a wide table, each such column is a station
WORK_ROLES: tuple[Role, ...] = (*RUN_ROLES, "setup", "on-machine")
WAIT_ROLES: tuple[Role, ...] = ("least-wait", "longest-wait")
SINGLE_ROLES: tuple[Role, ...] = tuple(
    role for role in get_args(Role) if role not in (*WORK_ROLES, "unit", "extra", "ignore")
)
CHOICES: dict[str, tuple[str, ...]] = {
    "jobs_in": get_args(Orientation),
    "unit": get_args(Unit),
    "decimal": get_args(DecimalMark),
    "colon": get_args(ColonTimes),
    "dates": get_args(DateStyle),
    "priorities": get_args(PriorityOrder),
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """docs/importing.md describes each."""

    sheet: str | None = None
    instance: str | None = None
    encoding: str | None = None
    jobs_in: Orientation | None = None
    header: bool | None = None
    unit: Unit | None = None
    decimal: DecimalMark | None = None
    colon: ColonTimes | None = None
    dates: DateStyle | None = None
    start: datetime | None = None
    time_zone: str | None = None  # a name, or "none"
    per_piece: bool = False
    columns: Mapping[str, Role] = field(default_factory=dict)  # by heading, or by number from 1
    tables: Mapping[str, TableUse] = field(default_factory=dict)  # by the name of a sheet or file
    overtaking: bool | None = None
    alternatives: bool | None = None
    priorities: PriorityOrder | None = None

    def __post_init__(self) -> None:
        given = [(name, getattr(self, name), choices) for name, choices in CHOICES.items()]
        given += [(f"the role of column “{key}”", role, get_args(Role)) for key, role in self.columns.items()]
        given += [(f"the use of table “{key}”", use, get_args(TableUse)) for key, use in self.tables.items()]
        for what, value, choices in given:
            if value is not None and value not in choices:
                raise InputError(f"“{value}” is not a choice for {what}. Use one of: {' '.join(choices)}")

    @property
    def zone(self) -> str:
        """As a `Calendar` has it, once the options are `settled`."""
        return self.time_zone or ""

    def settled(self, calendar: Calendar | None) -> "ReadOptions":
        """With the zone that was chosen, else that of the line's `calendar`, else this PC's; and a local start."""
        if self.time_zone is not None:
            zone = zone_named(self.time_zone)
        elif calendar:
            zone = calendar.zone
        else:
            zone = pc_zone()
        start = local_time(self.start, zone) if isinstance(self.start, datetime) else self.start
        return replace(self, time_zone=zone, start=start)


class ReadKeywords(TypedDict, total=False):
    """The same as keywords of `read`."""

    sheet: str | None
    instance: str | None
    encoding: str | None
    jobs_in: Orientation | None
    header: bool | None
    unit: Unit | None
    decimal: DecimalMark | None
    colon: ColonTimes | None
    dates: DateStyle | None
    start: datetime | None
    time_zone: str | None
    per_piece: bool
    columns: Mapping[str, Role]
    tables: Mapping[str, TableUse]
    overtaking: bool | None
    alternatives: bool | None
    priorities: PriorityOrder | None
