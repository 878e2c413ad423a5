"""Idle time against waiting time, for several weightings that are each optimised."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, QSizeF
from PySide6.QtWidgets import QFrame, QWidget

from fsiw_engine import Plan
from fsiw_engine.methods.table import DEFAULT_METHOD
from fsiw_engine.model.values import SECONDS_IN
from fsiw_engine.model.wording import say_number
from fsiw_engine.planning.whatif.alternatives import same_question, weightings, with_waiting_cost
from fsiw_engine.reports.figures import Figure, figures, figures_that_matter
from fsiw_gui import settings, theme
from fsiw_gui.document import Document
from fsiw_gui.panels.trials import Trial, TrialsPanel
from fsiw_gui.runner import Runner


class _Axis(pg.AxisItem):  # type: ignore[misc]
    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        """As numbers are written everywhere else, and never as 1e+06."""
        return [say_number(Decimal(value), 6) if value >= 0 else "" for value in values]


class TradeOffPanel(TrialsPanel):
    heading = "Idle : waiting"
    start_text = "Find the trade-off"
    invitation = "Busier machines mean longer queues. See how much of each."
    time_setting = settings.TRADE_OFF_TIME_LIMIT
    sorted_by = 0

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        self.plot = pg.PlotWidget(enableMenu=False, axisItems={side: _Axis(side) for side in ("left", "bottom")})
        self.labels: list[pg.TextItem] = []
        super().__init__(document, runner, self.plot, parent)
        self.plot.setMouseEnabled(False, False)
        self.plot.setFrameShape(QFrame.Shape.StyledPanel)
        self.plot.hideButtons()
        self.plot.getPlotItem().setContentsMargins(4, 6, 6, 6)
        self.plot.setAntialiasing(True)
        self.plot.getViewBox().setDefaultPadding(0.16)
        self.plot.getViewBox().sigTransformChanged.connect(self._spread_labels)
        self.points = pg.ScatterPlotItem(size=11, hoverable=True, hoverSize=15, tip=None, pen=None)
        self.points.sigClicked.connect(lambda _, points: self.choose(self.rows[points[0].data()]))

    def trials(self, plan: Plan) -> list[Trial]:
        return [Trial(ratio, DEFAULT_METHOD, weighted) for ratio, weighted in weightings(plan).items()]

    def columns(self, plan: Plan) -> list[str]:
        return [key for key in figures_that_matter(plan) if key != "cost"]

    def answers(self, asked: Plan, plan: Plan) -> bool:
        return same_question(with_waiting_cost(asked, plan.waiting_cost), plan)

    def apply(self, trial: Trial, found: Plan) -> None:
        plan = with_waiting_cost(self.document.plan, found.waiting_cost).with_sequence(found.sequence)
        self.document.apply(plan, f"Weigh idle and waiting time {trial.label}")

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self.draw()

    def draw(self) -> None:
        colours, schedule = theme.colours(), self.document.schedule
        self.labels = []
        self.plot.clear()
        self.plot.setBackground(colours.surface)
        measure = " (h)" if self.document.plan.unit else ""
        for side, title in (("bottom", "Machines idle"), ("left", "Jobs waiting")):
            axis = self.plot.getAxis(side)
            axis.setPen(colours.border)
            axis.setTextPen(colours.muted)
            axis.setLabel(title + measure, siPrefixEnableRanges=(), color=colours.muted.name())  # else 0.03 reads 30
        found = [(index, row) for index, row in enumerate(self.rows) if row.trial.found]
        brush = pg.mkBrush(colours.back_idle if self.outdated else colours.accent)
        spots = [{"pos": _place(row.trial.figures), "data": index, "brush": brush} for index, row in found]
        line = sorted(_place(row.trial.figures) for _, row in found)
        self.plot.plot(
            [x for x, _ in line], [y for _, y in line], pen=pg.mkPen(colours.back_idle, width=2), antialias=True
        )
        self.points.setData(spots)
        self.plot.addItem(self.points)
        names = defaultdict(list)
        for _, row in found:
            names[_place(row.trial.figures)].append(row.trial.label.replace(" ", ""))
        if schedule and schedule.plan.jobs and not self.outdated:
            now = _place(figures(schedule))
            ring = pg.ScatterPlotItem(pos=[now], size=19, brush=None, pen=pg.mkPen(colours.text, width=1.5))
            ring.setZValue(-1)
            self.plot.addItem(ring)
            names[now].append("this plan")
        if len(names) == 1:  # a lone point spans no range of its own
            ((x, y),) = names
            self.plot.setRange(xRange=(0, 2 * x or 1), yRange=(0, 2 * y or 1), padding=0)
        else:
            self.plot.enableAutoRange()
        self.labels = [self._write(", ".join(labels), place) for place, labels in names.items()]
        self._spread_labels()

    def _write(self, text: str, place: tuple[float, float]) -> pg.TextItem:
        label = pg.TextItem(text, theme.colours().muted)
        label.setFont(theme.scaled_font(0.85))
        label.textItem.document().setDocumentMargin(0)
        label.setPos(*place)
        label.setZValue(-2)
        self.plot.addItem(label, ignoreBounds=True)
        return label

    def _spread_labels(self) -> None:
        """Each takes the first side of its point that is free. One that finds none is left to the table."""
        view = self.plot.getViewBox()
        points = [view.mapViewToScene(label.pos()) for label in self.labels]
        taken = [QRectF(point.x() - 6, point.y() - 6, 12, 12) for point in points]
        for label, point in zip(self.labels, points, strict=True):
            size = label.textItem.boundingRect().size()
            free = (
                box
                for box in _around(point, size)
                if view.sceneBoundingRect().contains(box) and not any(map(box.intersects, taken))
            )
            box = next(free, None)
            label.setVisible(box is not None)
            if box is not None:
                label.setAnchor(((point.x() - box.left()) / size.width(), (point.y() - box.top()) / size.height()))
                taken.append(box.adjusted(-4, 0, 4, 0))


def _around(point: QPointF, size: QSizeF) -> Iterator[QRectF]:
    for right, down in ((1, -1), (-1, 1), (0, -1), (0, 1), (1, 0), (-1, 0), (1, 1), (-1, -1)):
        box, gap = QRectF(QPointF(), size), 7 if right and down else 11
        box.moveCenter(point + QPointF(right * (size.width() / 2 + gap), down * (size.height() / 2 + gap)))
        yield box


def _place(of: dict[str, Figure]) -> tuple[float, float]:
    unit = of["idle"].unit
    hours = SECONDS_IN[unit] / SECONDS_IN["hours"] if unit else 1
    return float(of["idle"].value) * hours, float(of["waiting"].value) * hours
