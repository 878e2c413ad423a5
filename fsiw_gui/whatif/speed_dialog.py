"""What if a machine were faster or slower?"""

from __future__ import annotations

from PySide6.QtWidgets import QComboBox, QSpinBox, QWidget

from fsiw_engine import Schedule
from fsiw_engine.planning.edits.table import with_times_scaled
from fsiw_engine.reports.figures import machine_loads
from fsiw_gui.document import Document
from fsiw_gui.runner import Runner
from fsiw_gui.whatif.dialog import PreviewDialog, Work, propose


class SpeedDialog(PreviewDialog):
    """It begins with the busiest machine, where a change tells most."""

    TITLE, BUTTON = "Machine faster or slower", "Change the times"
    INTRODUCTION = (
        "All times of one station change, except frozen and started ones. The sequence stays until you optimise. "
        "To compare afterwards, keep the plan as a scenario first."
    )

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(document, runner, parent)
        assert document.schedule is not None
        loads = machine_loads(document.schedule)
        self.machine = QComboBox()
        self.machine.addItems(document.plan.machine_names)
        self.machine.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.machine.setCurrentIndex(document.plan.resources[loads.index(max(loads))].station)
        self.percent = QSpinBox(minimum=1, maximum=1000, value=90, singleStep=5, suffix="% of its present times")
        self.machine.currentIndexChanged.connect(self.preview)
        self.percent.valueChanged.connect(self.preview)
        self.form.addRow("&Machine", self.machine)
        self.form.addRow("&Takes", self.percent)

    def work(self, schedule: Schedule) -> Work:
        column, percent = self.machine.currentIndex(), self.percent.value()
        step = f"{self.machine.currentText()} takes {percent}% of its times"
        return lambda cancel: propose(schedule, with_times_scaled(schedule.line.lifting(()), column, percent), step)
