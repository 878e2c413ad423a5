"""What a file's columns mean. With this, its rows are read without a guess."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, get_args

from fsiw_engine.errors import InputError
from fsiw_engine.files.confirmations.vocabulary import Export
from fsiw_engine.files.reading.cells.grid import HeadedTable
from fsiw_engine.files.reading.cells.numbers import quoted

ProgressRole = Literal[
    "order",
    "station",
    "machine",
    "start",
    "end",
    "date",  # for a row without times, or with only times of day
    "good",
    "scrap",
    "status",
    "final",
    "cancelled",
    "reverses",  # the key or counter of the booking that this row takes back
    "rework",
    "key",
    "counter",  # tells apart the bookings that share a key
    "card",  # the number of the job card or work order that several time logs belong to
    "target",  # the pieces that the card is for
    "worked",
    "unit",  # of the time worked
    "step",  # its number, or its text
    "ignore",
]
_PAIRED: tuple[ProgressRole, ...] = ("start", "end", "date", "unit")
_ANY_NUMBER: tuple[ProgressRole, ...] = ("status", "worked", "ignore")


@dataclass(frozen=True)
class Layout:
    export: Export
    roles: tuple[ProgressRole, ...]

    def columns(self, *roles: ProgressRole) -> list[int]:
        return [k for k, role in enumerate(self.roles) if role in roles]

    def corrected(self, roles: Mapping[int, ProgressRole]) -> Layout:
        return replace(self, roles=tuple(roles.get(k, role) for k, role in enumerate(self.roles)))


def check_columns(table: HeadedTable, layout: Layout) -> None:
    has = set(layout.roles)
    if "station" not in has and "step" in has:
        raise InputError(
            f"The file names its steps only by their numbers, under {quoted(table.label(layout.columns('step')[0]))}, "
            "and the plan knows them by their stations. Export the work centre too."
        )
    needed: list[str] = ["order", "station"]
    if has.isdisjoint({"start", "end", "date"}):
        needed.append("start")
    if "start" in has and has.isdisjoint({"status", "final", "worked"}):  # all would seem to be running
        needed.append("end")
    for name in needed:
        if name not in has:
            raise InputError(f"There is no column “{name.title()}”. A booking needs an order, a station and its times.")
    for name in layout.export.needs:
        if name not in has:
            raise InputError(
                f"There is no column “{name.title()}”. Without it, the planned times of {layout.export.name} "
                "can't be told from the real ones. Export it too."
            )
    for role in get_args(ProgressRole):
        if role not in _ANY_NUMBER and len(layout.columns(role)) > (2 if role in _PAIRED else 1):
            names = " and ".join(quoted(table.label(k)) for k in layout.columns(role))
            raise InputError(f"The columns {names} could each be the {role}. Rename or remove all but one.")
