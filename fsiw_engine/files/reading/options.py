"""What a planner can tell the reader. Whatever is left at None is worked out from the file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal, TypedDict, get_args

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.numbers import ColonTimes, DecimalMark
from fsiw_engine.model.values import Unit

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
]
TIME_ROLES: tuple[Role, ...] = ("time", "per-piece")
SINGLE_ROLES: tuple[Role, ...] = tuple(role for role in get_args(Role) if role not in (*TIME_ROLES, "extra", "ignore"))
CHOICES: dict[str, tuple[str, ...]] = {
    "jobs_in": get_args(Orientation),
    "unit": get_args(Unit),
    "decimal": get_args(DecimalMark),
    "colon": get_args(ColonTimes),
    "dates": get_args(DateStyle),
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
    per_piece: bool = False
    columns: Mapping[str, Role] = field(default_factory=dict)  # by heading, or by number from 1

    def __post_init__(self) -> None:
        given = [(name, getattr(self, name), choices) for name, choices in CHOICES.items()]
        given += [(f"the role of column “{key}”", role, get_args(Role)) for key, role in self.columns.items()]
        for what, value, choices in given:
            if value is not None and value not in choices:
                raise InputError(f"“{value}” is not a choice for {what}. Use one of: {' '.join(choices)}")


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
    per_piece: bool
    columns: Mapping[str, Role]
