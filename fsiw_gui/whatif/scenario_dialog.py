"""Keeping the plan as a scenario."""

from __future__ import annotations

from threading import Event

from PySide6.QtWidgets import QLineEdit, QWidget

from fsiw_engine import Schedule, evaluate
from fsiw_engine.planning.edits.scenarios import keep_scenario, unused_name
from fsiw_gui.document import Document
from fsiw_gui.runner import Runner
from fsiw_gui.whatif.dialog import Incomplete, PreviewDialog, Proposal, Work


class ScenarioDialog(PreviewDialog):
    TITLE, BUTTON = "Keep as a scenario", "Keep"
    INTRODUCTION = "A scenario holds the plan as it is now: jobs, line, sequence and pins. It is saved with the plan."
    OUTCOME_LINES = 1

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, runner, parent)
        self.name = QLineEdit(unused_name(document.plan))
        self.name.selectAll()
        self.name.textChanged.connect(self.preview)
        self.form.addRow("&Name", self.name)

    def work(self, schedule: Schedule) -> Work:
        name = self.name.text().strip()
        if not name:
            raise Incomplete("Give the scenario a name.")
        taken = any(scenario.name == name for scenario in schedule.plan.scenarios)
        line = f"This replaces the earlier “{name}”." if taken else f"Find “{name}” on the Scenarios tab."

        def keep(cancel: Event) -> Proposal:
            return Proposal(evaluate(keep_scenario(schedule.plan, name)), f"Keep scenario {name}", [line], taken)

        return keep
