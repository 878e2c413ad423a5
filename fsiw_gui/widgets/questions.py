"""The engine's questions, each with a list of its answers."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QScrollArea, QWidget

from fsiw_engine import Question
from fsiw_gui.messages import plain_label, set_tone

_MOST_SHOWN = 40  # of one kind
_MOST_LINES = 15


class QuestionsPanel(QScrollArea):
    """It is there only while something is asked. `answers` is what the engine takes."""

    answered = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.answers: dict[str, str] = {}
        self.boxes: dict[str, QComboBox] = {}  # by a question's key, or by a kind for all of its questions
        self._shown: list[tuple[str, str]] = []
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.hide()

    def show_questions(self, questions: Sequence[Question]) -> None:
        if (shown := [(question.key, question.text) for question in questions]) != self._shown:
            self._shown = shown
            self._lay_out(questions)
        for question in questions:
            if box := self.boxes.get(question.key):
                box.setCurrentIndex(box.findData(question.chosen))
                set_tone(box.property("label"), "" if question.chosen else "warning")
        self.setVisible(bool(questions))

    def _lay_out(self, questions: Sequence[Question]) -> None:
        kinds: dict[str, list[Question]] = {}
        for question in questions:
            kinds.setdefault(question.kind, []).append(question)
        self.boxes = {}
        grid = QGridLayout(page := QWidget())
        grid.setContentsMargins(0, 0, 4, 0)
        grid.setColumnStretch(0, 1)
        for kind, alike in kinds.items():
            if len(alike) > 1:
                self._add_row(grid, kind, f"One answer for all of the next {len(alike):,} questions:", alike[0].choices)
            for question in alike[:_MOST_SHOWN]:
                self._add_row(grid, question.key, question.text, question.choices)
        if old := self.takeWidget():
            old.deleteLater()  # one of its lists may be in the middle of a signal
        self.setWidget(page)
        width = self.window().width() - 2 * self.verticalScrollBar().sizeHint().width()
        self.setFixedHeight(min(max(grid.heightForWidth(width), 0), _MOST_LINES * self.fontMetrics().lineSpacing()))

    def _add_row(self, grid: QGridLayout, key: str, text: str, choices: Mapping[str, str]) -> None:
        label, box = plain_label(text, wrap=True), QComboBox(placeholderText="Choose an answer")
        for choice, words in choices.items():
            box.addItem(words, choice)
        box.setCurrentIndex(box.findData(self.answers.get(key)))
        box.setProperty("label", label)
        box.setAccessibleName(text)
        box.activated.connect(partial(self._take, key))
        row = len(self.boxes)
        grid.addWidget(label, row, 0)
        grid.addWidget(box, row, 1)
        self.boxes[key] = box

    def _take(self, key: str, place: int) -> None:
        """An answer for all takes the place of those that were given one by one."""
        self.answers = {
            own: choice for own, choice in self.answers.items() if ":" in key or not own.startswith(f"{key}:")
        }
        self.answers[key] = self.boxes[key].itemData(place)
        self.answered.emit()
