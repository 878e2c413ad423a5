"""The rows of the sequence list: each job's name and marks, and as many of its times as there is room for."""

from functools import cache
from typing import Any

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QHeaderView, QStyle, QStyledItemDelegate, QWidget

from fsiw_engine import Schedule
from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.badges import BADGE_SIZE, Badge, paint_badge
from fsiw_engine.drawing.chart.names import widest_name
from fsiw_engine.model.wording import say_moment
from fsiw_engine.reports.causes import Explainer
from fsiw_gui import theme
from fsiw_gui.gantt.dragging.control import Dragging
from fsiw_gui.gantt.dragging.jobs import UPRIGHT_WIDTH
from fsiw_gui.gantt.tips import job_tip
from fsiw_gui.messages import plain_tooltip
from fsiw_gui.widgets.rows import LEFT, Index, RowsModel

Role = Qt.ItemDataRole
ENTERS, DONE, DUE = "Enters", "Done", "Due"
_MARGIN, _GAP = 6, 8
_BADGE_ROOM = BADGE_SIZE + 2
_SAMPLES = 20


class SequenceModel(RowsModel):
    """One column, which the delegate lays out: a repaint then calls into Python once for each row."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(["Sequence"])
        self.setParent(parent)
        self.schedule: Schedule | None = None
        self.number_width = self._name_width = 0
        self._widths: dict[str, int] = {}
        self.time = cache(self._time)  # a drag repaints the list at every step, and clock times are slow to find

    def show(self, names: tuple[str, ...], schedule: Schedule | None) -> None:
        if resized := len(names) != len(self.rows):
            self.beginResetModel()
        self.rows, self.schedule = names, schedule
        self.time.cache_clear()
        self._measure()
        if resized:
            self.endResetModel()
        elif names:
            self.dataChanged.emit(self.index(0, 0), self.index(len(names) - 1, 0))

    def marks(self, row: int) -> list[Badge]:
        if self.schedule is None:
            return []
        plan, table = self.schedule.plan, self.schedule.timetable
        job = table.order[row]
        has: dict[Badge, object] = {
            "frozen": row < len(plan.frozen),
            "pin": self.rows[row] in plan.pins,
            "moved": row < len(plan.frozen) and table.moved[table.steps_of(job)].any(),
            "running": self.rows[row] in plan.confirmed,
            "broken": any(table.job[limit.step] == job for limit in table.broken),
            "late": table.lateness[job],
        }
        return [mark for mark, there in has.items() if there]

    def _time(self, row: int, heading: str) -> str:
        assert self.schedule
        plan, table = self.schedule.plan, self.schedule.timetable
        job = table.order[row]
        if heading == DUE:
            due = plan.jobs[job].due
            return "" if due is None else say_moment(due, plan)
        moment = Explainer(self.schedule).moment
        return moment(table.entry[job]) if heading == ENTERS else moment(table.finish[job], end=True)

    @property
    def width_for_names(self) -> int:
        """With their numbers, and a mark; in a plan that is under way two."""
        marks = 2 if self.schedule and self.schedule.plan.progress else 1
        return self.number_width + _GAP + self._name_width + _BADGE_ROOM * marks + _MARGIN

    def columns_within(self, width: int) -> list[tuple[str, int]]:
        """The headings and widths of the times that leave room for the names. The entry time is always one."""
        columns = list(self._widths.items())
        room = width - self.width_for_names
        while len(columns) > 1 and sum(needed for _, needed in columns) > room:
            columns.pop()
        return columns

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if index.isValid() and role == Role.DisplayRole:
            return self.rows[index.row()]
        if index.isValid() and self.schedule and role in (Role.ToolTipRole, Role.AccessibleTextRole):
            text = job_tip(self.schedule, int(self.schedule.timetable.order[index.row()]))
            return plain_tooltip(text) if role == Role.ToolTipRole else text
        return None

    def _measure(self) -> None:
        """Times are longest at the end of the plan, where they may need a date; a due date may be long anywhere."""
        self.number_width = _GAP + 7 * len(str(len(self.rows)))
        self._name_width = widest_name(self.rows)
        self._widths = {}
        if self.schedule and self.rows:
            plan, ends = self.schedule.plan, (0, len(self.rows) - 1)
            texts = {heading: [self.time(row, heading) for row in ends] for heading in (ENTERS, DONE)}
            if dates := [job.due for job in plan.jobs if job.due is not None]:
                texts[DUE] = [max((say_moment(due, plan) for due in dates[:: len(dates) // _SAMPLES + 1]), key=len)]
            for heading, samples in texts.items():
                self._widths[heading] = max(UPRIGHT_WIDTH, *(inks.text_width(text) + _GAP for text in samples))


class RowPainter(QStyledItemDelegate):
    def __init__(self, model: SequenceModel) -> None:
        super().__init__(model)
        self._model = model
        self.colours = theme.colours()

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:  # its stub lacks the fields
        model, row, colours, rect = self._model, index.row(), self.colours, QRectF(option.rect)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(rect, colours.selection)
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.fillRect(QRectF(rect.left(), rect.top(), 2, rect.height()), colours.accent)
        marks, columns = model.marks(row), model.columns_within(option.rect.width())
        number = QRectF(rect.left(), rect.top(), model.number_width, rect.height())
        inks.write(painter, number, str(row + 1), colours.muted, inks.RIGHT)
        rect.adjust(number.width() + _GAP, 0, -_MARGIN, 0)
        needed = inks.text_width(model.rows[row], 12) + _BADGE_ROOM * len(marks)
        for heading, width in reversed(columns):
            time = model.time(row, heading)
            if (spare := rect.width() - needed) >= inks.text_width(time) + _GAP:  # the name comes first
                colour = colours.bad if heading == DONE and "late" in marks else colours.muted
                inks.write(painter, rect, time, colour, inks.RIGHT)
                rect.setRight(rect.right() - min(width, spare))
        for mark in reversed(marks):
            paint_badge(painter, QPointF(rect.right() - BADGE_SIZE / 2, rect.center().y()), mark, colours)
            rect.setRight(rect.right() - _BADGE_ROOM)
        inks.write(painter, rect, model.rows[row], colours.bad if "late" in marks else colours.text, size=12)


class Heading(QHeaderView):
    def __init__(self, model: SequenceModel, drag: Dragging) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._model, self._drag = model, drag
        drag.changed.connect(self.viewport().update)
        self.setStretchLastSection(True)
        self.setDefaultAlignment(LEFT)
        self.setToolTip("When each job enters the line. A wider list adds when it is done, and when it is due.")

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        with inks.saved(painter):
            super().paintSection(painter, rect, section)
        room = QRectF(rect).adjusted(0, 0, -_MARGIN, 0)
        for place, (heading, width) in enumerate(reversed(self._model.columns_within(rect.width()))):
            text = "Cost" if place == 0 and self._drag.move else heading  # the strip covers the last column
            inks.write(painter, room, text, theme.colours().muted, inks.RIGHT, 12)
            room.setRight(room.right() - width)
