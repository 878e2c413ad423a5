"""What a file's columns mean. With this, its rows are read without a guess."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from fsiw_engine.files.confirmations.vocabulary import Export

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
    "step",  # only told apart to say why it is not enough
    "ignore",
]


@dataclass(frozen=True)
class Layout:
    export: Export
    roles: tuple[ProgressRole, ...]

    def columns(self, *roles: ProgressRole) -> list[int]:
        return [k for k, role in enumerate(self.roles) if role in roles]

    def corrected(self, roles: Mapping[int, ProgressRole]) -> Layout:
        return replace(self, roles=tuple(roles.get(k, role) for k, role in enumerate(self.roles)))
