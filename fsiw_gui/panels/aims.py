"""What each aim would give, as a table and as a plot of idle against waiting time. A click chooses the aim."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QWidget

from fsiw_engine import Plan
from fsiw_engine.methods.table import DEFAULT_METHOD
from fsiw_engine.planning.whatif.aims import under_each_aim, under_other_ratios, weights_of
from fsiw_engine.planning.whatif.alternatives import same_but_for_the_aim, with_decision_of
from fsiw_engine.reports.figures import figures, headline_figures
from fsiw_gui import settings
from fsiw_gui.document import Document
from fsiw_gui.panels.trade_off_plot import TradeOffPlot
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
