"""The New dialog: a blank table, random times, or one of Taillard's benchmarks."""

from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QRadioButton, QSpinBox, QWidget

from fsiw_engine import InputError, Plan
from fsiw_engine.files.generate import HIGHEST_SEED, blank_plan, random_plan, taillard_plan, taillard_sizes
from fsiw_engine.model.amounts import MOST_JOBS, MOST_MACHINES
from fsiw_engine.planning.edits.line import with_overtaking
from fsiw_gui.editor.line.overtaking import OvertakingQuestion
from fsiw_gui.messages import plain_label
from fsiw_gui.widgets.parts import ok_or_cancel


class NewPlanDialog(QDialog):
    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("New plan")
        self.plan: Plan | None = None
        self.blank = QRadioButton("&Blank, to type or paste into")
        self.blank.setChecked(True)
        self.random = QRadioButton("&Random times from 1 to 99")
        self.taillard = QRadioButton("One of &Taillard's 120 benchmarks")
        self.jobs = QSpinBox(minimum=1, maximum=MOST_JOBS, value=10)
        self.machines = QSpinBox(minimum=1, maximum=MOST_MACHINES, value=5)
        self.machines.setToolTip("Two saws side by side count as one. Add the second in the Line tab.")
        self.seed = QSpinBox(minimum=1, maximum=HIGHEST_SEED)
        self.seed.setToolTip("The same seed gives the same times.")
        self.instance = QComboBox(maxVisibleItems=20)
        for name, (jobs, machines) in taillard_sizes().items():
            self.instance.addItem(f"{name}: {jobs} jobs, {machines} machines", name)
        self.overtaking = OvertakingQuestion(explained=True)
        self.fault = plain_label(tone="bad", wrap=True)

        self._form = QFormLayout(self)
        for choice in (self.blank, self.random, self.taillard):
            self._form.addRow(choice)
            choice.toggled.connect(self._enable_fields)
        self._form.addRow("&Jobs", self.jobs)
        self._form.addRow("&Machines in a row", self.machines)
        self._form.addRow("&Seed", self.seed)
        self._form.addRow("&Instance", self.instance)
        self._form.addRow(self.overtaking)
        self._form.addRow(self.fault)
        self._form.addRow(ok_or_cancel(self, self._make))
        self._enable_fields()

    def _enable_fields(self) -> None:
        sized = not self.taillard.isChecked()
        needed = {self.jobs: sized, self.machines: sized, self.seed: self.random.isChecked(), self.instance: not sized}
        for field, enabled in needed.items():
            field.setEnabled(enabled)
            self._form.labelForField(field).setEnabled(enabled)

    def _make(self) -> None:
        size = self.jobs.value(), self.machines.value()
        try:
            if self.taillard.isChecked():
                self.plan = taillard_plan(self.instance.currentData())
            else:
                self.plan = random_plan(*size, self.seed.value()) if self.random.isChecked() else blank_plan(*size)
        except InputError as error:
            self.fault.setText(str(error))
        else:
            self.plan = with_overtaking(self.plan, self.overtaking.yes.isChecked())
            self.accept()


def ask_new_plan(parent: QWidget | None) -> Plan | None:
    dialog = NewPlanDialog(parent)
    dialog.exec()
    dialog.deleteLater()
    return dialog.plan
