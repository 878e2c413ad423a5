"""Named steps from one plan to the next.

It answers as a QUndoStack does. That class can't be used: when the garbage collector frees one, PySide may delete
its commands twice, and the program crashes.
"""

from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from fsiw_engine import Plan

MOST_STEPS = 1000  # before those, all earlier steps are undone as one


class Step(NamedTuple):
    name: str
    before: Plan
    after: Plan


class UndoStack(QObject):
    reached = Signal(object, str)  # the plan after a step was done or undone, and what that was
    indexChanged = Signal(int)
    cleanChanged = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._steps: list[Step] = []
        self._index = 0  # how many of them are done
        self._saved_at: int | None = 0
        self._was_clean = True

    def count(self) -> int:
        return len(self._steps)

    def index(self) -> int:
        return self._index

    def undoText(self) -> str:
        return self._steps[self._index - 1].name if self._index else ""

    def redoText(self) -> str:
        return self._steps[self._index].name if self._index < len(self._steps) else ""

    def push(self, step: Step) -> None:
        if self._saved_at is not None and self._saved_at > self._index:
            self._saved_at = None
        self._steps[self._index :] = [step]
        if len(self._steps) > MOST_STEPS:
            self._steps[:2] = [Step("All earlier steps", self._steps[0].before, self._steps[1].after)]
            self._index -= 1
            if self._saved_at:
                self._saved_at = self._saved_at - 1 or None
        self.setIndex(len(self._steps))

    def undo(self) -> None:
        self.setIndex(self._index - 1)

    def setIndex(self, index: int) -> None:
        index = min(max(index, 0), len(self._steps))
        if index != self._index:
            undone, self._index = index < self._index, index
            plan = self._steps[index - 1].after if index else self._steps[0].before
            self.reached.emit(plan, f"Undo {self.redoText()}" if undone else self.undoText())
            self.indexChanged.emit(self._index)
            self._tell_if_clean_changed()

    def clear(self, *, saved: bool = True) -> None:
        self._steps, self._index, self._saved_at = [], 0, 0 if saved else None
        self.indexChanged.emit(self._index)
        self._tell_if_clean_changed()

    def isClean(self) -> bool:
        return self._index == self._saved_at

    def setClean(self) -> None:
        self._saved_at = self._index
        self._tell_if_clean_changed()

    def _tell_if_clean_changed(self) -> None:
        if self.isClean() != self._was_clean:
            self._was_clean = self.isClean()
            self.cleanChanged.emit()
