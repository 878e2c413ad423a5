"""The line as a picture: stations in a row, their crews above, their machines beneath, buffers between."""

from __future__ import annotations

from collections import defaultdict
from decimal import Decimal
from enum import Enum, auto
from itertools import chain, count, takewhile
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolTip, QWidget

from fsiw_engine import Crew, Machine, ParallelMachine, Plan
from fsiw_engine.drawing.lettering import write_whole
from fsiw_engine.files.reading.cells.hours import say_departures
from fsiw_engine.model.wording import say_count, say_duration, say_number
from fsiw_engine.planning.edits.crew_shifts import hours_of_crew, name_of, sizes_of
from fsiw_engine.planning.edits.places import Place
from fsiw_gui import theme
from fsiw_gui.messages import plain_tooltip

MARGIN = 8
_PADDING = 8
_ROW_GAP = 3
_WIDEST = 170  # a station
_ADD_MACHINE, _ADD_STATION = "+ machine", "+ station"
_PLAIN_GAP = 22
_MOST_CREW_ROWS = 3
_AT_CLOSING = {"pause": "", "fit": "no pause", "run-on": "runs on"}
_ALIGN, _KEY = Qt.AlignmentFlag, Qt.Key
_ARROWS = {_KEY.Key_Left: (-1, 0), _KEY.Key_Right: (1, 0), _KEY.Key_Up: (0, -1), _KEY.Key_Down: (0, 1)}
_ROUNDING = 5
_INSET = 7
_ARROW_HEAD = 4


class Shape(Enum):
    STATION = auto()
    MACHINE = auto()
    GAP = auto()  # in front of its station: the buffer, and the waits after the station before
    CREW = auto()  # above a run of stations that need it
    ADD_MACHINE = auto()
    ADD_STATION = auto()


_BOXES = (Shape.STATION, Shape.MACHINE)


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
    row, left, runs = titles.height() + 6, MARGIN, _crew_runs(plan)
    crew_row = notes.height() + 2 + _ROW_GAP
    line_top = MARGIN + crew_row * max((run.row + 1 for run in runs), default=0)
    noted = any(map(_station_note, plan.machines))
    height = titles.height() + notes.height() * noted + 2 * _PADDING - 2
    for k, station in enumerate(plan.machines):
        if k:
            buffer, wait = _buffer_note(station), _wait_note(plan, plan.machines[k - 1])
            width = max(_PLAIN_GAP, *(notes.horizontalAdvance(line) + _PADDING for line in (buffer, *wait.split("\n"))))
            tip = f"The buffer before {station.name} has {buffer or 'any number of places'}."
            tip += f"\nAfter {plan.machine_names[k - 1]}, jobs {' '.join(wait.split())}." if wait else ""
            parts.append(Part(Shape.GAP, Place(k), QRect(left, line_top, width, height), buffer, wait, tip))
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
        alone = (run for run in runs if run.first == run.last == k)
        needed += [notes.horizontalAdvance(f"{run.crew.name} {_crew_note(plan, run.crew)}") for run in alone]
        width, top = min(max(needed) + 2 * _PADDING, _WIDEST), line_top + height + _ROW_GAP
        parts.append(Part(Shape.STATION, Place(k), QRect(left, line_top, width, height), station.name, note))
        for i, (name, own) in enumerate(machines):
            parts.append(Part(Shape.MACHINE, Place(k, i), QRect(left, top, width, row), name, own))
            top += row + _ROW_GAP
        tip = f"Add a machine that works beside {station.name}, and can take its jobs (+)"
        parts.append(Part(Shape.ADD_MACHINE, Place(k), QRect(left, top, width, row), _ADD_MACHINE, tip=tip))
        left += width
    boxes = [part.rect for part in parts if part.shape is Shape.STATION]
    for crew, first, last, level in runs:
        rect = boxes[first].united(boxes[last]).translated(0, -crew_row * (level + 1))
        rect.setHeight(crew_row - _ROW_GAP)
        parts.append(Part(Shape.CREW, Place(first), rect, crew.name, _crew_note(plan, crew), _crew_tip(plan, crew)))
    end = QRect(left + _PLAIN_GAP // 2, line_top, notes.horizontalAdvance(_ADD_STATION) + 2 * _PADDING, height)
    tip = "Add a further step at the end of the line"
    return [*parts, Part(Shape.ADD_STATION, Place(len(plan.machines) - 1), end, _ADD_STATION, tip=tip)]


def _station_note(station: Machine) -> str:
    by = f"by {station.changeover_by}" if station.changeover and station.changeover_by else ""
    kinds = ("outside" * station.outside, say_departures(station.departures), "tank" * station.tank, _loads(station))
    return ", ".join(filter(None, (*kinds, station.calendar, _AT_CLOSING[station.at_closing], by)))


def _loads(machine: Machine | ParallelMachine) -> str:
    return "" if machine.capacity is None else f"loads of {say_number(machine.capacity)}"


class _CrewRun(NamedTuple):
    crew: Crew
    first: int  # station
    last: int
    row: int  # upwards from the stations


def _crew_runs(plan: Plan) -> list[_CrewRun]:
    """Those of whole stations come first, and those of single steps as far as there is room."""
    places: dict[str, set[int]] = defaultdict(set)
    of_steps = ((int(plan.steps.station[row]), needs) for row, needs in plan.steps.needs.items())
    for k, needs in chain(enumerate(station.needs for station in plan.machines), of_steps):
        for need in needs:
            places[need.crew].add(k)
    runs, taken = [], set[tuple[int, int]]()
    for name, stations in places.items():
        for first in sorted(k for k in stations if k - 1 not in stations):
            run = list(takewhile(stations.__contains__, count(first)))
            free = (row for row in range(_MOST_CREW_ROWS) if taken.isdisjoint((k, row) for k in run))
            if (row := next(free, None)) is not None:
                taken.update((k, row) for k in run)
                runs.append(_CrewRun(plan.crews[plan.crew_index[name]], first, run[-1], row))
    return runs


def _crew_note(plan: Plan, crew: Crew) -> str:
    """Its size, or that in each shift: 3/1."""
    sizes = sizes_of(plan, crew)
    shifts = hours_of_crew(plan, crew)
    each = [say_number(crew.size + sizes.get(hours, 0)) for hours in shifts] or [say_number(crew.size)]
    return "/".join(each) if len(set(each)) > 1 else each[0]


def _crew_tip(plan: Plan, crew: Crew) -> str:
    sizes = {name_of(hours): size for hours, size in sizes_of(plan, crew).items()}
    lines = [f"{name}: {say_number(size)}" for name, size in (sizes | {"Always": crew.size}).items() if size]
    return "\n".join([crew.name, *(lines or ["Nobody yet"])])


def _machine_note(machine: ParallelMachine) -> str:
    factor = "" if machine.time_factor == 1 else f"×{say_number(machine.time_factor)}"
    return " ".join(filter(None, (factor, _loads(machine), machine.calendar)))


def _buffer_note(station: Machine) -> str:
    return "" if station.buffer is None else say_count(station.buffer, "place") if station.buffer else "no place"


def _wait_note(plan: Plan, station: Machine) -> str:
    """A line for each limit."""
    limits: list[tuple[str, Decimal | None]] = [("≥", station.min_wait or None), ("≤", station.max_wait)]
    lines = [f"{sign} {say_duration(wait, plan.unit)}" for sign, wait in limits if wait is not None]
    return "\n".join(["wait", *lines]) if lines else ""


class LinePicture(QWidget):
    """Draws a plan and keeps the selection. What a click or a key asks for, it only reports."""

    selected = Signal()  # `place` is another one
    activated = Signal(object)  # a Part: a button or a gap was clicked, or a box double-clicked
    dropped = Signal(int)  # the selected station was dragged to this place in the line

    def __init__(self) -> None:
        super().__init__()
        self.place = Place(0)
        self.parts: list[Part] = []
        self._rows: list[int] = [0]  # each station's number of machines beneath it
        self._hovered: Part | None = None
        self._pressed_at: QPoint | None = None
        self._drop_at: int | None = None
        self._title_font, self._note_font = theme.scaled_font(1, QFont.Weight.DemiBold), theme.scaled_font(0.88)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)

    def show_plan(self, plan: Plan) -> None:
        self.parts = parts_of(plan, QFontMetrics(self._title_font), QFontMetrics(self._note_font))
        self._rows, self._hovered = [len(station.parallel) for station in plan.machines], None
        self.setMinimumSize(
            self.parts[-1].rect.right() + MARGIN, max(p.rect.bottom() for p in self.parts) + MARGIN // 2
        )
        self.select(self.place)

    def select(self, place: Place) -> None:
        """This station or machine, or the nearest that there is."""
        station = max(0, min(place.station, len(self._rows) - 1))
        machine = -1 if place.machine is None else min(place.machine, self._rows[station] - 1)
        before, self.place = self.place, Place(station, machine if machine >= 0 else None)
        box = self.box(self.place)
        self.setAccessibleName(f"The line. Selected: {box.title} {box.note}")
        self.update()
        if self.place != before:
            self.selected.emit()

    def box(self, place: Place) -> Part:
        """The part that stands for a station or a machine."""
        return next(part for part in self.parts if part.place == place and part.shape in _BOXES)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in _ARROWS or event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier:
            super().keyPressEvent(event)
            return
        right, down = _ARROWS[_KEY(event.key())]
        station, machine = self.place
        self.select(Place(station + right, (-1 if machine is None else machine) + down))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, left = event.position().toPoint(), event.button() == Qt.MouseButton.LeftButton
        if part := self._part_at(point):
            self.select(part.place)
            self._pressed_at = point if left and part.shape is Shape.STATION else None
            if left and part.shape not in _BOXES:
                self.activated.emit(part)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Not on a button's place: after one click, the machine that it added lies there."""
        part = self._part_at(event.position().toPoint())
        if part and part.shape in _BOXES and part.place == self.place:
            self.activated.emit(part)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if self._pressed_at is not None and event.buttons() & Qt.MouseButton.LeftButton:
            others = (part for part in self.parts if part.shape is Shape.STATION and part.place != self.place)
            to = sum(part.rect.center().x() < point.x() for part in others)
            self._drop_at = None if to == self.place.station else to
            self.update()
        elif (part := self._part_at(point)) != self._hovered:
            self._hovered = part
            self.setCursor(Qt.CursorShape.PointingHandCursor if part else Qt.CursorShape.ArrowCursor)
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        to, self._drop_at, self._pressed_at = self._drop_at, None, None
        if to is not None:
            self.dropped.emit(to)

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered = None
        self.update()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            part = self._part_at(event.pos())
            text = part.tip or f"{part.title}\n{part.note}".strip() if part else ""
            QToolTip.showText(event.globalPos(), plain_tooltip(text), self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(event.rect(), theme.colours().surface)
            for part in self.parts:
                if part.rect.left() <= event.rect().right() and event.rect().left() <= part.rect.right():
                    painters = {Shape.GAP: self._paint_gap, Shape.CREW: self._paint_crew}
                    painters.get(part.shape, self._paint_box)(painter, part)
            if self._drop_at is not None:
                box = self.box(Place(self._drop_at)).rect
                x = box.left() - MARGIN // 2 if self._drop_at < self.place.station else box.right() + MARGIN // 2
                painter.fillRect(QRect(x - 1, 2, 3, box.bottom() + MARGIN), theme.colours().accent)

    def _part_at(self, point: QPoint) -> Part | None:
        return next((part for part in self.parts if part.rect.contains(point)), None)

    def _paint_box(self, painter: QPainter, part: Part) -> None:
        colours, is_button = theme.colours(), part.shape not in _BOXES
        chosen, hovered = not is_button and part.place == self.place, part is self._hovered
        edge = colours.accent if chosen or hovered else colours.border if is_button else colours.faint
        style = Qt.PenStyle.DashLine if is_button else Qt.PenStyle.SolidLine
        painter.setPen(QPen(edge, 2 if chosen and self.hasFocus() else 1, style))
        painter.setBrush(
            colours.selection if chosen else colours.window if part.shape is Shape.STATION else colours.surface
        )
        painter.drawRoundedRect(QRectF(part.rect).adjusted(0.5, 0.5, -0.5, -0.5), _ROUNDING, _ROUNDING)
        inner = part.rect.adjusted(_INSET, 0, -_INSET, 0)
        if is_button:
            self._write(painter, inner, part.title, self._note_font)
        elif part.shape is Shape.MACHINE:
            taken = min(QFontMetrics(self._note_font).horizontalAdvance(part.note), inner.width() // 2)
            self._write(painter, inner.adjusted(0, 0, -taken, 0), part.title, self.font(), _ALIGN.AlignLeft)
            self._write(painter, inner.adjusted(inner.width() - taken - 1, 0, 0, 0), part.note, self._note_font)
        else:
            below = QFontMetrics(self._note_font).height() if part.note else 0
            self._write(painter, inner.adjusted(0, 0, 0, -below), part.title, self._title_font)
            self._write(painter, inner.adjusted(0, self.fontMetrics().height(), 0, 0), part.note, self._note_font)

    def _paint_crew(self, painter: QPainter, part: Part) -> None:
        colours, rounding = theme.colours(), part.rect.height() / 2
        painter.setPen(QPen(colours.accent if part is self._hovered else colours.border, 1))
        painter.setBrush(colours.window)
        painter.drawRoundedRect(QRectF(part.rect).adjusted(0.5, 0.5, -0.5, -0.5), rounding, rounding)
        self._write(painter, part.rect.adjusted(_INSET, 0, -_INSET, 0), f"{part.title} {part.note}", self._note_font)

    def _paint_gap(self, painter: QPainter, part: Part) -> None:
        """An arrow, with the buffer's places above it and the waits below."""
        colours, rect = theme.colours(), part.rect
        tip = QPointF(rect.right() - 2, rect.center().y() + 0.5)
        painter.setPen(QPen(colours.accent if part is self._hovered else colours.muted, 1.2))
        painter.drawLine(QPointF(rect.left() + 3, tip.y()), tip)
        painter.drawPolyline([tip - QPointF(_ARROW_HEAD, _ARROW_HEAD), tip, tip - QPointF(_ARROW_HEAD, -_ARROW_HEAD)])
        line = QRect(rect.left(), rect.center().y() + _ARROW_HEAD, rect.width(), QFontMetrics(self._note_font).height())
        self._write(painter, line.translated(0, -line.height() - 2 * _ARROW_HEAD), part.title, self._note_font)
        for row, text in enumerate(part.note.splitlines()):
            self._write(painter, line.translated(0, row * line.height()), text, self._note_font)

    def _write(
        self, painter: QPainter, rect: QRect, text: str, font: QFont, align: Qt.AlignmentFlag = _ALIGN.AlignHCenter
    ) -> None:
        painter.setFont(font)
        painter.setPen(theme.colours().muted if font is self._note_font else theme.colours().text)
        write_whole(painter, rect, text, align | _ALIGN.AlignVCenter)
