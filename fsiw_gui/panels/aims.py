"""What each aim would give, as a table and as a plot of idle against waiting time. A click chooses the aim."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, QSizeF, Signal
from PySide6.QtWidgets import QFrame, QWidget

from fsiw_engine import Plan
from fsiw_engine.methods.table import DEFAULT_METHOD
from fsiw_engine.model.values import SECONDS_IN
from fsiw_engine.model.wording import say_number
from fsiw_engine.planning.whatif.aims import under_each_aim, under_other_ratios, weights_of
from fsiw_engine.planning.whatif.alternatives import same_but_for_the_aim, with_decision_of
from fsiw_engine.reports.figures import figures, headline_figures
from fsiw_gui import settings, theme
from fsiw_gui.document import Document
from fsiw_gui.panels.figure_table import Figures
from fsiw_gui.panels.trials import Trial, TrialsPanel
from fsiw_gui.runner import Runner


class AimsPanel(TrialsPanel):
    """Beside the aims, a run that the planner starts also tries other ratios of idle to waiting time."""

    heading = "Aim"
    start_text = "Try every aim"
    invitation = "Busier machines mean longer queues. See how much of each."
    time_setting = settings.TRADE_OFF_TIME_LIMIT
    sorted_by = 0

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        self.plot = TradeOffPlot()
        super().__init__(document, runner, self.plot, parent)
        self.plot.chosen.connect(lambda place: self.choose(self.rows[place]))

    def trials(self, plan: Plan) -> list[Trial]:
        plans = under_each_aim(plan)
        tried = set(map(weights_of, plans.values()))
        plans |= {name: other for name, other in under_other_ratios(plan).items() if weights_of(other) not in tried}
        return [Trial(aim, DEFAULT_METHOD, weighted) for aim, weighted in plans.items()]

    def columns(self, plan: Plan) -> list[str]:
        return [key for key in headline_figures(plan) if key not in ("unproductive", "slowdown")]

    def answers(self, asked: Plan, plan: Plan) -> bool:
        return same_but_for_the_aim(asked, plan)

    def apply(self, trial: Trial, found: Plan) -> None:
        weights = {name: getattr(found, name) for name in ("machines", "waiting_cost", "changeover_cost")}
        self.document.apply(with_decision_of(replace(self.document.plan, **weights), found), f"Aim: {trial.label}")

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self.draw()

    def draw(self) -> None:
        schedule = self.document.schedule
        found = {place: (row.trial.label, row.trial.figures) for place, row in enumerate(self.rows) if row.trial.found}
        present = figures(schedule) if schedule and schedule.plan.jobs and not self.outdated else None
        self.plot.show_points(found, present, in_hours=bool(self.document.plan.unit))


class _Axis(pg.AxisItem):  # type: ignore[misc]
    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        """As numbers are written everywhere else, and never as 1e+06."""
        return [say_number(Decimal(value), 6) if value >= 0 else "" for value in values]


class TradeOffPlot(pg.PlotWidget):  # type: ignore[misc]
    """The nearer a point is to the lower left corner, the less time is lost."""

    chosen = Signal(int)  # the key of the point that was clicked

    def __init__(self) -> None:
        super().__init__(enableMenu=False, axisItems={side: _Axis(side) for side in ("left", "bottom")})
        self.labels: list[pg.TextItem] = []
        self.setMouseEnabled(False, False)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.hideButtons()
        self.getPlotItem().setContentsMargins(4, 6, 6, 6)
        self.setAntialiasing(True)
        self.getViewBox().setDefaultPadding(0.16)
        self.getViewBox().sigTransformChanged.connect(self._spread_labels)
        self.points = pg.ScatterPlotItem(size=11, hoverable=True, hoverSize=15, tip=None, pen=None)
        self.points.sigClicked.connect(lambda _, points: self.chosen.emit(points[0].data()))

    def show_points(self, found: dict[int, tuple[str, Figures]], present: Figures | None, *, in_hours: bool) -> None:
        """`found` has a label and figures for each key. A ring marks the `present` plan."""
        colours = theme.colours()
        self.labels = []
        self.clear()
        self.setBackground(colours.surface)
        for side, title in (("bottom", "Machines idle"), ("left", "Jobs waiting")):
            axis = self.getAxis(side)
            axis.setPen(colours.border)
            axis.setTextPen(colours.muted)
            text = title + " (h)" * in_hours
            axis.setLabel(text, siPrefixEnableRanges=(), color=colours.muted.name())  # else 0.03 reads 30
        brush = pg.mkBrush(colours.accent if self.isEnabled() else colours.back_idle)
        self.points.setData([{"pos": _place(shown), "data": key, "brush": brush} for key, (_, shown) in found.items()])
        self.addItem(self.points)
        names: dict[tuple[float, float], str] = {}
        for label, shown in found.values():
            names.setdefault(_place(shown), label)
        if present:
            now = _place(present)
            ring = pg.ScatterPlotItem(pos=[now], size=19, brush=None, pen=pg.mkPen(colours.text, width=1.5))
            ring.setZValue(-1)
            self.addItem(ring)
            names = {now: "This plan"} | {place: label for place, label in names.items() if place != now}
        if len(names) == 1:  # a lone point spans no range of its own
            ((x, y),) = names
            self.setRange(xRange=(0, 2 * x or 1), yRange=(0, 2 * y or 1), padding=0)
        else:
            self.enableAutoRange()
        self.labels = [self._write(label, place) for place, label in names.items()]
        self._spread_labels()

    def _write(self, text: str, place: tuple[float, float]) -> pg.TextItem:
        label = pg.TextItem(text, theme.colours().muted)
        label.setFont(theme.scaled_font(0.85))
        label.textItem.document().setDocumentMargin(0)
        label.setPos(*place)
        label.setZValue(-2)
        self.addItem(label, ignoreBounds=True)
        return label

    def _spread_labels(self) -> None:
        """Each takes the first side of its point that is free. One that finds none is left to the table."""
        view = self.getViewBox()
        points = [view.mapViewToScene(label.pos()) for label in self.labels]
        taken = [QRectF(point.x() - 6, point.y() - 6, 12, 12) for point in points]
        for label, point in zip(self.labels, points, strict=True):
            size = label.textItem.boundingRect().size()
            inside = filter(view.sceneBoundingRect().contains, _around(point, size))
            box = next((box for box in inside if not any(map(box.intersects, taken))), None)
            label.setVisible(box is not None)
            if box is not None:
                label.setAnchor(((point.x() - box.left()) / size.width(), (point.y() - box.top()) / size.height()))
                taken.append(box.adjusted(-4, 0, 4, 0))


def _around(point: QPointF, size: QSizeF) -> Iterator[QRectF]:
    for right, down in ((1, -1), (-1, 1), (0, -1), (0, 1), (1, 0), (-1, 0), (1, 1), (-1, -1)):
        box, gap = QRectF(QPointF(), size), 7 if right and down else 11
        box.moveCenter(point + QPointF(right * (size.width() / 2 + gap), down * (size.height() / 2 + gap)))
        yield box


def _place(of: Figures) -> tuple[float, float]:
    unit = of["idle"].unit
    hours = SECONDS_IN[unit] / SECONDS_IN["hours"] if unit else 1
    return float(of["idle"].value) * hours, float(of["waiting"].value) * hours
