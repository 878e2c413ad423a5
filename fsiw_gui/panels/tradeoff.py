"""Idle time against waiting time, for several weightings that are each optimised."""

from __future__ import annotations

from collections import defaultdict

import pyqtgraph as pg
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QWidget

from fsiw_engine import Plan
from fsiw_engine.methods.table import DEFAULT_METHOD
from fsiw_engine.plan import SECONDS_IN
from fsiw_engine.reports.figures import Figure, figures, figures_that_matter
from fsiw_engine.whatif.alternatives import same_question, weightings, with_waiting_cost
from fsiw_gui import settings, theme
from fsiw_gui.document import Document
from fsiw_gui.panels.trials import Trial, TrialsPanel
from fsiw_gui.runner import Runner


class TradeOffPanel(TrialsPanel):
    heading = "Idle : waiting"
    start_text = "Find the trade-off"
    invitation = "Busier machines mean longer queues. See how much of each."
    time_setting = settings.TRADE_OFF_TIME_LIMIT
    sorted_by = 0

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        self.plot = pg.PlotWidget(enableMenu=False)
        super().__init__(document, runner, self.plot, parent)
        self.plot.setMouseEnabled(False, False)
        self.plot.hideButtons()
        self.plot.getPlotItem().setContentsMargins(4, 6, 6, 6)
        self.plot.setAntialiasing(True)
        self.plot.getViewBox().setDefaultPadding(0.16)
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
        self.plot.clear()
        self.plot.setBackground(colours.surface)
        for side, title in (("bottom", "Machines idle"), ("left", "Jobs waiting")):
            axis = self.plot.getAxis(side)
            axis.setPen(colours.border)
            axis.setTextPen(colours.muted)
            axis.enableAutoSIPrefix(False)
            axis.setLabel(title + (" (h)" if self.document.plan.unit else ""), color=colours.muted.name())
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
            self._write("this plan", now, (1.1, 0) if now in names else (0.5, 1.4))
        for place, labels in names.items():
            self._write(", ".join(labels), place, (-0.1, 1))

    def _write(self, text: str, place: tuple[float, float], anchor: tuple[float, float]) -> None:
        label = pg.TextItem(text, theme.colours().muted, anchor=anchor)
        label.setFont(theme.scaled_font(0.85))
        label.setPos(*place)
        label.setZValue(-2)
        self.plot.addItem(label, ignoreBounds=True)


def _place(of: dict[str, Figure]) -> tuple[float, float]:
    unit = of["idle"].unit
    hours = SECONDS_IN[unit] / SECONDS_IN["hours"] if unit else 1
    return float(of["idle"].value) * hours, float(of["waiting"].value) * hours
