"""The button that mends a plan whose changeover matrices lack a family."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton

from fsiw_engine.planning.edits import line
from fsiw_gui.document import Document
from fsiw_gui.messages import plain_tooltip, set_tone


class MissingFamiliesButton(QPushButton):
    """There only while it has something to do."""

    added = Signal(int)  # the first machine whose matrix has grown

    def __init__(self, document: Document) -> None:
        super().__init__("Add missing families")
        self._document = document
        set_tone(self, "primary")
        self.clicked.connect(self._add)

    def refresh(self) -> None:
        plan = self._document.plan
        missing = line.missing_families(plan) if self._document.schedule is None else {}
        lines = [f"The matrix of {plan.machine_names[k]} lacks {', '.join(names)}." for k, names in missing.items()]
        self.setToolTip(plain_tooltip("\n".join([*lines, "New pairs get the machine's longest changeover."])))
        self.setVisible(bool(missing))

    def _add(self) -> None:
        plan = self._document.plan
        self._document.apply(line.add_missing_families(plan), "Add missing families")
        self._document.said.emit(
            "New pairs have the machine's longest changeover until you correct them in the Line tab."
        )
        self.added.emit(min(line.missing_families(plan)))
