"""The headline figures of what is on the screen, each with its change against the baseline."""

from __future__ import annotations

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QWidget

from fsiw_engine import InputError, Plan
from fsiw_engine.planning.whatif import baseline_schedule
from fsiw_engine.reports.effects import say_names
from fsiw_engine.reports.figures import FIGURES, Change, Figure, figures, figures_that_matter
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.messages import plain_tooltip

_PADDING, _GAP = 12, 8
_NO_CHANGE = Change("", 0)


class Tile(QWidget):
    """Painted and not laid out, so that nothing shifts while the numbers run."""

    alarm_clicked = Signal()

    def __init__(self, key: str) -> None:
        super().__init__()
        self.label, self._meaning = FIGURES[key]
        self.text, self.detail, self.change, self.remark = "", "", _NO_CHANGE, ""
        self._is_alarm = False
        self.setAccessibleName(self.label)

    def show_figure(self, figure: Figure | None, before: Figure | None, remark: str) -> None:
        """Only the first tile has a `remark`, which says what the changes refer to."""
        self.text = figure.text if figure else "\N{EN DASH}"
        self.change = figure.change_from(before) if figure and before else _NO_CHANGE
        self.detail, self.remark = figure.detail if figure else "", remark
        self._is_alarm = bool(figure and figure.key == "late" and figure.value)
        was = f", against {before.text}" if before and self.change.sign else ""
        headline = f"{self.text} {self.detail}".strip()
        offer = "\nClick to select them." if self._is_alarm else ""
        self.setToolTip(plain_tooltip(f"{self.label}: {headline}{was}\n{self._meaning}{offer}"))
        self.setCursor(Qt.CursorShape.PointingHandCursor if self._is_alarm else Qt.CursorShape.ArrowCursor)
        self.setAccessibleDescription(f"{headline}, {self.change.text}{remark}")
        self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(60, 2 * self.fontMetrics().height() + QFontMetrics(self._large_font()).height())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._is_alarm and event.button() == Qt.MouseButton.LeftButton:
            self.alarm_clicked.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, metrics = theme.colours(), self.fontMetrics()
        line, room = metrics.height(), self.width() - _PADDING - 4
        with QPainter(self) as painter:
            if self.x() > _PADDING:  # not before the first
                painter.fillRect(0, 3, 1, self.height() - 6, colours.grid)
            painter.setPen(colours.muted)
            painter.drawText(_PADDING, metrics.ascent(), self._cut(self.label, room))
            bottom, taken = self.height() - metrics.descent() - 1, metrics.horizontalAdvance(self.change.text)
            painter.drawText(_PADDING + taken, bottom, self._cut(self.remark, room - taken))
            painter.setPen((colours.muted, colours.bad, colours.good)[self.change.sign])
            painter.drawText(_PADDING, bottom, self.change.text)
            font = self._large_font()
            needed = QFontMetrics(font).horizontalAdvance(self.text)
            font.setPointSizeF(font.pointSizeF() * min(1.0, max(room, 10) / max(needed, 1)))
            painter.setFont(font)
            painter.setPen(colours.bad if self._is_alarm else colours.text)
            middle = QRect(_PADDING, line, self.width(), self.height() - 2 * line)
            painter.drawText(middle, Qt.AlignmentFlag.AlignVCenter, self.text)
            if self.detail and needed + _GAP + metrics.horizontalAdvance(self.detail) <= room:
                baseline = line + painter.fontMetrics().ascent()
                painter.setFont(self.font())
                painter.drawText(_PADDING + needed + _GAP, baseline, self.detail)

    def _cut(self, text: str, width: int) -> str:
        return self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, width)

    @staticmethod
    def _large_font() -> QFont:
        return theme.scaled_font(1.55, QFont.Weight.DemiBold)


class FiguresStrip(QFrame):
    """During a drag it previews the drop, and compares that with the plan as it stands."""

    def __init__(self, document: Document, at_the_end: QWidget, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setObjectName("card")
        self._document = document
        self._baseline: dict[str, Figure] = {}
        self._keys: list[str] = []
        self.tiles = {key: Tile(key) for key in FIGURES}
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(2, 6, 10, 6)
        self._row.setSpacing(0)
        for tile in self.tiles.values():
            self._row.addWidget(tile)
        self._row.addWidget(at_the_end)
        self.tiles["late"].alarm_clicked.connect(self.select_late_jobs)
        document.plan_changed.connect(self._follow_plan)
        document.schedule_changed.connect(self._refresh)
        document.trial_changed.connect(self._refresh)

    def select_late_jobs(self) -> None:
        late = self._document.shown.late_jobs if self._document.shown else ()
        self._document.seek(late)
        self._document.said.emit(f"Late: {say_names(late)}." if late else "No job is late.")

    def _follow_plan(self) -> None:
        plan = self._document.plan
        self._keys = figures_that_matter(plan)
        for key, tile in self.tiles.items():
            tile.setVisible(key in self._keys)
            self._row.setStretchFactor(tile, 7 if key == self._keys[0] else 6 if key == "finish" else 5)
        self._baseline = _baseline_figures(plan) if self._document.schedule and plan.jobs else {}

    def _refresh(self) -> None:
        document = self._document
        schedule = document.trial or document.shown
        now = figures(schedule) if schedule and schedule.plan.jobs else {}
        if document.trial and document.schedule:
            before, against = figures(document.schedule), "before"
        else:
            before, against = self._baseline, f"“{document.plan.baseline}”" if document.plan.baseline else "as entered"
        remark = f" vs {against}" if before else ""
        if now and now == before:
            before, remark = {}, f"as {against.removeprefix('as ')}"
        for key in self._keys:
            self.tiles[key].show_figure(now.get(key), before.get(key), remark if key == self._keys[0] else "")


def _baseline_figures(plan: Plan) -> dict[str, Figure]:
    try:
        return figures(baseline_schedule(plan))
    except InputError:  # a scenario that can't be timed leaves nothing to compare with
        return {}
