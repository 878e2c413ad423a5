"""The one question that a line's table of times does not answer."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QRadioButton, QWidget

from fsiw_gui.messages import caption, plain_tooltip

_QUESTION = "Can jobs pass each other?"
_NO = "every machine takes them in the same order, as on a conveyor"
_YES = "each machine has its own order, and jobs bypass what they skip"


class OvertakingQuestion(QWidget):
    """With the answers explained below each other, or else all on one line."""

    answered = Signal(bool)

    def __init__(self, *, explained: bool = False) -> None:
        super().__init__()
        self.no, self.yes = QRadioButton("No"), QRadioButton("Yes")
        self.no.setChecked(True)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 4, 0, 4)
        grid.addWidget(caption(_QUESTION), 0, 0)
        grid.setColumnStretch(3, 1)
        for place, (button, meaning) in enumerate(((self.no, _NO), (self.yes, _YES)), 1):
            answer = f"{button.text()}: {meaning}"
            button.setAccessibleName(f"{_QUESTION} {answer}")
            button.clicked.connect(lambda: self.answered.emit(self.yes.isChecked()))
            if explained:
                button.setText(answer)
                grid.addWidget(button, place, 0)
            else:
                button.setToolTip(plain_tooltip(answer))
                grid.addWidget(button, 0, place)

    def show_answer(self, overtaking: bool) -> None:
        (self.yes if overtaking else self.no).setChecked(True)
