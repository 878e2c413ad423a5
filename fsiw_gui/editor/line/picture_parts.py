"""What the picture of the line consists of, and where each part lies."""

from decimal import Decimal
from enum import Enum, auto
from typing import NamedTuple

from PySide6.QtCore import QRect
from PySide6.QtGui import QFontMetrics

from fsiw_engine import Machine, ParallelMachine, Plan
from fsiw_engine.model.wording import say_count, say_duration, say_number
from fsiw_engine.planning.edits.places import Place

MARGIN = 8
_PADDING = 8
_ROW_GAP = 3
_WIDEST = 170  # a station
_ADD_MACHINE, _ADD_STATION = "+ machine", "+ station"
_PLAIN_GAP = 22
_AT_CLOSING = {"pause": "", "fit": "no pause", "run-on": "runs on"}


class Shape(Enum):
    STATION = auto()
    MACHINE = auto()
    GAP = auto()  # in front of its station: the buffer, and the waits after the station before
    ADD_MACHINE = auto()
    ADD_STATION = auto()


class Part(NamedTuple):
    shape: Shape
    place: Place
    rect: QRect
    title: str = ""
    note: str = ""  # its settings, in short
    tip: str = ""


def parts_of(plan: Plan, titles: QFontMetrics, notes: QFontMetrics) -> list[Part]:
    """From left to right, and each station from the top down. The fonts are those of the titles and the notes."""
    parts: list[Part] = []
    row, left = titles.height() + 6, MARGIN
    noted = any(map(_station_note, plan.machines))
    height = titles.height() + notes.height() * noted + 2 * _PADDING - 2
    for k, station in enumerate(plan.machines):
        if k:
            buffer, wait = _buffer_note(station), _wait_note(plan, plan.machines[k - 1])
            width = max(_PLAIN_GAP, *(notes.horizontalAdvance(line) + _PADDING for line in (buffer, *wait.split("\n"))))
            tip = f"The buffer before {station.name} has {buffer or 'any number of places'}."
            tip += f"\nAfter {plan.machine_names[k - 1]}, jobs {' '.join(wait.split())}." if wait else ""
            parts.append(Part(Shape.GAP, Place(k), QRect(left, MARGIN, width, height), buffer, wait, tip))
            left += width
        note, machines = _station_note(station), [(own.name, _machine_note(own)) for own in station.parallel]
        needed = [
            titles.horizontalAdvance(station.name),
            notes.horizontalAdvance(note),
            notes.horizontalAdvance(_ADD_MACHINE),
        ]
        needed += [
            titles.horizontalAdvance(name) + notes.horizontalAdvance(own and f" {own}") for name, own in machines
        ]
        width, top = min(max(needed) + 2 * _PADDING, _WIDEST), MARGIN + height + _ROW_GAP
        parts.append(Part(Shape.STATION, Place(k), QRect(left, MARGIN, width, height), station.name, note))
        for i, (name, own) in enumerate(machines):
            parts.append(Part(Shape.MACHINE, Place(k, i), QRect(left, top, width, row), name, own))
            top += row + _ROW_GAP
        tip = f"Add a machine that works beside {station.name}, and can take its jobs (+)"
        parts.append(Part(Shape.ADD_MACHINE, Place(k), QRect(left, top, width, row), _ADD_MACHINE, tip=tip))
        left += width
    end = QRect(left + _PLAIN_GAP // 2, MARGIN, notes.horizontalAdvance(_ADD_STATION) + 2 * _PADDING, height)
    tip = "Add a further step at the end of the line"
    return [*parts, Part(Shape.ADD_STATION, Place(len(plan.machines) - 1), end, _ADD_STATION, tip=tip)]


def _station_note(station: Machine) -> str:
    by = f"by {station.changeover_by}" if station.changeover and station.changeover_by else ""
    return ", ".join(filter(None, (station.calendar, _AT_CLOSING[station.at_closing], by)))


def _machine_note(machine: ParallelMachine) -> str:
    factor = "" if machine.time_factor == 1 else f"×{say_number(machine.time_factor)}"
    return " ".join(filter(None, (factor, machine.calendar)))


def _buffer_note(station: Machine) -> str:
    return "" if station.buffer is None else say_count(station.buffer, "place") if station.buffer else "no place"


def _wait_note(plan: Plan, station: Machine) -> str:
    """A line for each limit."""
    limits: list[tuple[str, Decimal | None]] = [("≥", station.min_wait or None), ("≤", station.max_wait)]
    lines = [f"{sign} {say_duration(wait, plan.unit)}" for sign, wait in limits if wait is not None]
    return "\n".join(["wait", *lines]) if lines else ""
