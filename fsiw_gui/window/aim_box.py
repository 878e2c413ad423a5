"""The toolbar's choice of what Optimise aims for."""

from __future__ import annotations

from PySide6.QtCore import Signal

from fsiw_engine.planning.whatif.aims import OWN_AIM, aim_of, aims_for, with_aim
from fsiw_gui.document import Document
from fsiw_gui.widgets.choices import ExplainedBox

_COMPARE = "Compare the aims…"


class AimBox(ExplainedBox):
    """It always shows the plan's aim. Its last entry asks for the comparison."""

    comparison_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__("Aim")
        self._document = document
        self._known: object = None
        self._aim = ""
        self.activated.connect(self._choose)
        document.plan_changed.connect(self._follow_plan)
        self._follow_plan()

    def _follow_plan(self) -> None:
        plan = self._document.plan
        if (settings := (plan.machines, plan.waiting_cost, plan.changeover_cost, plan.rates)) != self._known:
            self._known, self._aim, aims = settings, aim_of(plan), aims_for(plan)
            if self._aim == OWN_AIM:
                aims[OWN_AIM] = "As they stand on the Line tab."
            self.clear()
            for aim, explanation in aims.items():
                self.add_choice(aim, aim, explanation)
            self.add_choice(_COMPARE, _COMPARE, "Shows what each would give. Nothing changes until you choose one.")
        self.setCurrentIndex(self.findData(self._aim))

    def _choose(self) -> None:
        aim = self.currentData()
        if aim == _COMPARE:
            self.comparison_wanted.emit()
        elif aim not in (OWN_AIM, self._aim):
            self._document.apply(with_aim(self._document.plan, aim), f"Aim: {aim}")
            self._document.said.emit(f"The aim is now “{aim}”. Optimise finds the sequence for it.")
        self._follow_plan()
