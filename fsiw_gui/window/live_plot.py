"""The cost falling while the optimiser runs, and afterwards how the run ended."""

from math import inf
from time import monotonic

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from fsiw_engine import Progress, Result, Schedule
from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.lettering import write_whole
from fsiw_engine.methods.table import METHODS
from fsiw_engine.planning.day.publishing import say_revision
from fsiw_engine.reports.effects import say_status
from fsiw_engine.reports.figures import say_run_time
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.runner import timer
from fsiw_gui.window.optimiser import Optimiser


class LivePlot(QWidget):
    def __init__(self, document: Document, optimiser: Optimiser, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document, self._optimiser = document, optimiser
        self.costs: list[tuple[float, float]] = []  # (seconds, cost)
        self.caption = ""
        self._began: float | None = None
        self._seconds = self._share = 0.0
        self._clock = timer(self, 100, self._tick, repeat=True)
        self.setAccessibleName("Progress of the optimiser")
        self.setToolTip("The time that the best plan so far loses, over the course of the run.")
        optimiser.started.connect(self._begin)
        optimiser.progressed.connect(self._advance)
        optimiser.ended.connect(self._clear)
        optimiser.found.connect(self._conclude)
        document.plan_changed.connect(self._clear)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.caption:
            self._paint_revision()
            return
        colours, line = theme.colours(), self.fontMetrics().height()
        area = QRectF(self.rect()).adjusted(0, line + 1, -4, -2)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(colours.muted)
            write_whole(painter, QRectF(0, 0, self.width(), line), self.caption)
            painter.setPen(QPen(colours.grid, 2))
            painter.drawLine(area.bottomLeft(), area.bottomRight())
            if steps := self._steps(area):
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(inks.see_through(colours.accent, 40 / 255))
                painter.drawPolygon(QPolygonF([area.bottomLeft(), *steps, QPointF(steps[-1].x(), area.bottom())]))
                painter.setPen(QPen(colours.accent, 1.6))
                painter.drawPolyline(QPolygonF(steps))
                painter.setBrush(colours.accent)
                painter.drawEllipse(steps[-1], 2, 2)

    def _paint_revision(self) -> None:
        """Between runs, the room says what the operators hold."""
        if published := self._document.plan.published:
            with QPainter(self) as painter:
                painter.setPen(theme.colours().muted)
                painter.drawText(self.rect(), Qt.TextFlag.TextWordWrap, say_revision(published))

    def _steps(self, area: QRectF) -> list[QPointF]:
        """The staircase of costs. The plot's width is the whole run, as far as its length is known."""
        if not self.costs:
            return []
        costs = [cost for _, cost in self.costs]
        low, spread = min(costs), max(costs) - min(costs) or 1.0
        ends = [*(seconds for seconds, _ in self.costs[1:]), self._seconds]
        pixels = area.width() * self._share / max(*ends, 1e-9)
        return [
            QPointF(area.left() + seconds * pixels, area.bottom() - 5 - (area.height() - 5) * (cost - low) / spread)
            for (start, cost), end in zip(self.costs, ends, strict=True)
            for seconds in (start, end)
        ]

    def _begin(self) -> None:
        self.costs, self._began, self._seconds, self._share = [], None, 0.0, 0.0
        self._clock.start()
        self._tick()

    def _advance(self, progress: Progress) -> None:
        if self._began is None and self._document.schedule:
            self.costs.append((0.0, _height(self._document.schedule)))
        self._began, self._share = monotonic() - progress.seconds, progress.share
        if progress.schedule:
            self.costs.append((progress.seconds, _height(progress.schedule)))
        self._tick()

    def _tick(self) -> None:
        limit = self._optimiser.time_limit
        self._seconds = 0.0 if self._began is None else monotonic() - self._began
        if self._began is None:
            self.caption = "Getting ready…"
        elif not METHODS[self._optimiser.method].timed:
            self.caption = f"Optimising… {self._share:.0%}"
        elif isinstance(limit, str) or limit == inf:
            self.caption, self._share = f"Optimising… {self._seconds:.0f} s so far", 1.0
        else:
            self.caption = f"Optimising… {max(limit - self._seconds, 0):.0f} s left"
            self._share = min(self._seconds / limit, 1.0)
        self.update()

    def _conclude(self, result: Result) -> None:
        self._seconds, self._share = max(result.seconds, self._seconds), 1.0
        self.costs.append((min(result.seconds, self.costs[-1][0]) if self.costs else 0.0, _height(result.schedule)))
        if not METHODS[result.method].timed:  # it goes straight to one sequence: there is no curve to keep
            self.caption = ""
        elif result.bound or result.status == "optimal":
            self.caption = say_status(result)
        else:
            self.caption = f"{METHODS[result.method].short_label}, {say_run_time(result.seconds)}"
        self.update()

    def _clear(self) -> None:
        if not self._optimiser.running:
            self._clock.stop()
            self.caption = ""
            self.update()


def _height(schedule: Schedule) -> float:
    """What the search lowers: the cost, or the makespan where only the finish counts."""
    return float(schedule.timetable.rank.cost)
