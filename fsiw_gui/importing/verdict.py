"""The top of the preview: the total work, and beside it what to check before trusting that."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QTextBlockFormat, QTextCharFormat, QTextCursor, QTextListFormat
from PySide6.QtWidgets import QHBoxLayout, QTextEdit, QVBoxLayout, QWidget

from fsiw_engine.files.reading import Reading
from fsiw_engine.files.reading.joining.line_order import say_route
from fsiw_engine.files.reading.joining.routed import MOST_NAMED
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.wording import say_size
from fsiw_gui import theme
from fsiw_gui.messages import plain_label, set_tone

_LONGEST_LINE = 300  # characters for the names of the stations


def _say_stations(plan: Plan) -> str:
    return f"{'The line' if plan.steps.are_in_line else 'Most steps follow'}: {say_route(plan.machine_names)}"


class Verdict(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.summary, self.line = plain_label(wrap=True), plain_label(wrap=True, tone="muted")
        self.summary.setFont(theme.scaled_font(1.25, QFont.Weight.DemiBold))
        self.notes = QTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName("What was assumed")
        self.notes.document().setIndentWidth(self.fontMetrics().height())
        left = QVBoxLayout()
        for label in (self.summary, self.line):
            label.setAlignment(Qt.AlignmentFlag.AlignTop)
            label.setMinimumWidth(1)  # a long name without spaces must not widen the dialog
            left.addWidget(label)
        left.addStretch()
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 4)
        row.setSpacing(14)
        row.addLayout(left, 1)
        row.addWidget(self.notes, 3)

    def show_reading(self, reading: Reading, *, recalled: bool) -> None:
        """`recalled`: the corrections of an earlier file have been applied."""
        plan, colours = reading.plan, theme.colours()
        self.summary.setText(say_size(plan) if plan else "This can't be imported as it stands.")
        set_tone(self.summary, "" if plan else "bad")
        self.line.setText(_say_stations(plan)[:_LONGEST_LINE] if plan else reading.place)
        self.notes.clear()
        others = [note for note in plan.notes if note not in (*reading.doubts, *reading.joins)] if plan else []
        if recalled:
            others.insert(0, "Your corrections for the last file with these headings were applied.")
        self._add("What is wrong", [] if plan else str(reading.problem).split("\n"), colours.bad)
        self._add("Check these first: they change the work", reading.doubts if plan else (), colours.warning)
        self._add("Also assumed" if reading.doubts else "Assumed", others, colours.text)
        if len(reading.unrouted) > MOST_NAMED:
            self._add("All orders without a routing", [", ".join(reading.unrouted)], colours.warning)
        if self.notes.document().isEmpty():
            self._add("Nothing had to be assumed.", [], colours.good, always=True)
        self.notes.moveCursor(QTextCursor.MoveOperation.Start)

    def _add(self, title: str, lines: Sequence[str], colour: QColor, *, always: bool = False) -> None:
        if not (lines or always):
            return
        cursor, heading, above = self.notes.textCursor(), QTextCharFormat(), QTextBlockFormat()
        heading.setForeground(colour)
        heading.setFontWeight(QFont.Weight.DemiBold)
        cursor.movePosition(QTextCursor.MoveOperation.End)
        if not self.notes.document().isEmpty():
            above.setTopMargin(5)
            cursor.insertBlock(above)
        cursor.insertText(title, heading)
        if lines:
            cursor.insertBlock(QTextBlockFormat(), QTextCharFormat())
            cursor.createList(QTextListFormat.Style.ListDisc)
            cursor.insertText("\n".join(lines), QTextCharFormat())
