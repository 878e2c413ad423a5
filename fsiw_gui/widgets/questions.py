"""The engine's questions, each with a list of its answers."""

import re
from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import pairwise, takewhile

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QFrame, QLineEdit, QListView, QScrollArea, QWidget

from fsiw_engine import Question
from fsiw_gui.messages import plain_label, set_tone
from fsiw_gui.widgets.layouts import FLUSH, STRETCH, hbox, vbox
from fsiw_gui.widgets.parts import StillBox

_MOST_SHOWN = 40  # of one kind, beyond those that are answered
_AROUND_AN_ANSWER = 44  # pixels for a list's frame and arrow
_GAP = 12
_SHARE_FOR_ANSWERS = 0.5  # of the width, where both they and the questions are long
_FEWEST_WORDS = 3  # that say what an answer for all means
_TOTAL = re.compile(r" \([^()]* of work\)$")  # it holds for one question only
_UNANSWERED = "Choose an answer"


class QuestionsPanel(QScrollArea):
    """It is there only while something is asked. `answers` is what the engine takes.

    Args:
        most_lines: It scrolls rather than grow higher.
        for_all: The kinds of question that can be answered all at once; by default any.
    """

    answered = Signal()

    def __init__(self, most_lines: int = 15, for_all: Container[str] | None = None) -> None:
        super().__init__()
        self.answers: dict[str, str] = {}
        self.rows: dict[str, QuestionRow] = {}  # by a question's key, or by a kind for all of its questions
        self._most_lines, self._for_all = most_lines, for_all
        self._keys_of: dict[str, list[str]] = {}  # the questions that a row for all answers
        self._widest_question = self._widest_answer = 0  # they never shrink, so that the lists stay where they are
        self._page = QWidget()
        self._column = vbox(STRETCH, on=self._page)
        self.setWidget(self._page)
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.hide()

    @property
    def boxes(self) -> dict[str, QComboBox]:
        return {key: row.box for key, row in self.rows.items()}

    def show_questions(self, questions: Sequence[Question]) -> None:
        """A question that is asked again keeps its row, and with it the focus."""
        old, self.rows, self._keys_of = self.rows, {}, {}
        for place, question in enumerate(self._shown(questions)):
            self.rows[question.key] = row = old.pop(question.key, None) or self._new_row(question.key)
            if self._column.indexOf(row) != place:
                self._column.removeWidget(row)
                self._column.insertWidget(place, row)
                row.show()
            row.show_question(question, optional=question.key in self._keys_of)
        fields = [field for row in self.rows.values() for field in (row.box, row.own)]
        for before, after in pairwise([self, *fields]):
            _follow_in_tab_order(before, after)
        if any(row.isAncestorOf(self.window().focusWidget()) for row in old.values()):
            self.focus_first_open()
        for row in old.values():
            self._column.removeWidget(row)
            row.hide()
            row.deleteLater()  # its list may be in the middle of a signal
        self.setVisible(bool(questions))
        self._fit()

    def focus_first_open(self) -> None:
        waiting = (row for key, row in self.rows.items() if row.chosen is None and key not in self._keys_of)
        if row := next(waiting, None):
            row.box.setFocus()
            self.ensureWidgetVisible(row)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _shown(self, questions: Sequence[Question]) -> Iterator[Question]:
        kinds: dict[str, list[Question]] = {}
        for question in questions:
            kinds.setdefault(question.kind, []).append(question)
        for kind, alike in kinds.items():
            if (self._for_all is None or kind in self._for_all) and (for_all := _question_for_all(alike)):
                self._keys_of[kind] = [question.key for question in alike]
                yield for_all
            first_open = next((k for k, question in enumerate(alike) if question.chosen is None), 0)
            yield from alike[: (first_open // _MOST_SHOWN + 1) * _MOST_SHOWN]

    def _new_row(self, key: str) -> "QuestionRow":
        row = QuestionRow(key, self._page)
        row.answered.connect(self._take)
        return row

    def _fit(self) -> None:
        width = self.width() - self.verticalScrollBar().sizeHint().width()
        rows, measure = self.rows.values(), self.fontMetrics().horizontalAdvance
        self._widest_question = max([self._widest_question, *(measure(row.label.text()) for row in rows)])
        self._widest_answer = max([self._widest_answer, *(row.widest for row in rows)])
        beside = width - self._widest_question - 2 * _GAP
        for_answers = min(self._widest_answer, max(beside, int(width * _SHARE_FOR_ANSWERS)))
        for row in rows:
            row.set_answer_width(for_answers)
        self._column.setContentsMargins(0, 0, max(beside - for_answers, 4), 0)  # an answer stays near its question
        self._column.invalidate()
        height = max(self._column.heightForWidth(width), 0)
        self.setFixedHeight(min(height, self._most_lines * self.fontMetrics().lineSpacing()))

    def _take(self, key: str, answer: str) -> None:
        self.answers |= dict.fromkeys(self._keys_of.get(key, [key]), answer)
        self.answered.emit()


def _follow_in_tab_order(before: QWidget, after: QWidget) -> None:
    """Qt passes over a widget that takes no focus, but the panel marks where its rows belong."""
    policy = before.focusPolicy()
    before.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    QWidget.setTabOrder(before, after)
    before.setFocusPolicy(policy)


def _question_for_all(alike: Sequence[Question]) -> Question | None:
    """None unless there are several, with the same choices."""
    kind, chosen = alike[0].kind, {question.chosen for question in alike}
    if len(alike) < 2 or any(own.key == kind or own.choices.keys() != alike[0].choices.keys() for own in alike):
        return None
    choices = {word: _in_common({_TOTAL.sub("", own.choices[word]) for own in alike}) for word in alike[0].choices}
    if not all(choices.values()):
        return None
    text = f"One answer for all of the next {len(alike):,} questions:"
    return Question(kind, "", text, choices, chosen.pop() if len(chosen) == 1 else None)


def _in_common(texts: set[str]) -> str:
    """Such as “Yes, hold it until (as each says)”. Empty where they say different things."""
    if len(texts) == 1:
        return next(iter(texts))
    words = [same[0] for same in takewhile(lambda same: len(set(same)) == 1, zip(*map(str.split, texts), strict=False))]
    return " ".join([*words, "(as each says)"]) if len(words) >= _FEWEST_WORDS else ""


class QuestionRow(QWidget):
    """An answer that is too long for its list is spelled out below it."""

    answered = Signal(str, str)  # the question's key, and the answer

    def __init__(self, key: str, parent: QWidget) -> None:
        super().__init__(parent)
        self._key = key
        self._choices: Mapping[str, str] = {}
        self.chosen: str | None = None
        self.label, self.in_full = plain_label(wrap=True), plain_label(wrap=True, tone="muted")
        self.box, self.own = StillBox(), QLineEdit()
        self.box.setPlaceholderText(_UNANSWERED)
        self.box.setView(answers := QListView(wordWrap=True))
        answers.setSpacing(3)
        answers.setTextElideMode(Qt.TextElideMode.ElideNone)
        answers.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.own.setFixedWidth(self.fontMetrics().horizontalAdvance("or type, like 00000000000000"))
        for label in (self.label, self.in_full):
            label.setMinimumWidth(1)  # a long name without spaces must not widen the dialog
        self._answer = QWidget()
        vbox(hbox((self.box, 1), self.own), self.in_full, on=self._answer, margins=FLUSH, spacing=4)
        hbox((self.label, 1), self._answer, on=self, margins=FLUSH, spacing=_GAP)
        self.box.activated.connect(self._take_choice)
        self.own.editingFinished.connect(self._take_typed)

    @property
    def widest(self) -> int:
        texts = (_UNANSWERED, *self._choices.values())
        return max(map(self.fontMetrics().horizontalAdvance, texts)) + _AROUND_AN_ANSWER + self._own_width

    @property
    def _own_width(self) -> int:
        return 0 if self.own.isHidden() else self.own.maximumWidth()

    def show_question(self, question: Question, *, optional: bool) -> None:
        if list(question.choices) != list(self._choices):
            self.box.clear()
            for choice in question.choices:
                self.box.addItem("", choice)
        for place, words in enumerate(question.choices.values()):
            self.box.setItemText(place, words)
        self._choices, self.chosen = question.choices, question.chosen
        typed = "" if question.chosen in question.choices else question.chosen or ""
        self.label.setText(question.text)
        set_tone(self.label, "" if question.chosen or optional else "warning")
        self.box.setPlaceholderText("As typed" if typed else _UNANSWERED)
        self.box.setCurrentIndex(self.box.findData(question.chosen))
        self.box.setAccessibleName(question.text)
        self.own.setVisible(bool(question.other))
        self.own.setPlaceholderText(f"or type, like {question.other}")
        self.own.setAccessibleName(f"{question.text} Another answer")
        if not self.own.isModified():
            self.own.setText(typed)

    def set_answer_width(self, width: int) -> None:
        self._answer.setFixedWidth(width)
        self.box.view().setMinimumWidth(min(self.widest - self._own_width, self.screen().availableSize().width()))
        text = self.box.currentText()
        self.in_full.setText(text)
        self.in_full.setVisible(
            self.fontMetrics().horizontalAdvance(text) + _AROUND_AN_ANSWER + self._own_width > width
        )

    def _take_choice(self, place: int) -> None:
        self.own.setText("")
        self.answered.emit(self._key, self.box.itemData(place))

    def _take_typed(self) -> None:
        self.own.setModified(False)
        if (text := self.own.text().strip()) and text != self.chosen:
            self.answered.emit(self._key, text)
