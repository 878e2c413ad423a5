"""A file that is read every morning, chosen once and then one click away, and the preview of confirmations."""

from __future__ import annotations

from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple, cast, get_args

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QDialog, QFileDialog, QPushButton, QTableWidget, QTableWidgetItem, QWidget

from fsiw_engine import Plan
from fsiw_engine.files.confirmations import ProgressReading, ProgressRole, examine_progress
from fsiw_engine.files.reading import ReadOptions, Source, open_source
from fsiw_engine.files.reading.cells.grid import text_of
from fsiw_engine.files.reading.options import DateStyle
from fsiw_engine.model.wording import say_count, say_day, say_moment, say_number
from fsiw_gui.importing.preview import TABLE_FILES
from fsiw_gui.messages import menu_text, plain_label, plain_tooltip, set_tone, show_error, show_failure
from fsiw_gui.runner import Runner, Task
from fsiw_gui.settings import Setting
from fsiw_gui.widgets.layouts import FLUSH, STRETCH, hbox, vbox
from fsiw_gui.widgets.parts import verb_or_cancel

_LONGEST_NAME = 30
_ROLES: tuple[ProgressRole, ...] = get_args(ProgressRole)
_LABELS: dict[ProgressRole, str] = {
    "final": "Final flag",
    "key": "Booking no.",
    "card": "Card no.",
    "worked": "Time worked",
    "unit": "Time unit",
    "step": "Step no.",
}
_DATES: dict[str, DateStyle | None] = {
    "Dates as the file suggests": None,
    "03/04 is 3 April": "day-first",
    "03/04 is March 4": "month-first",
}
_ROWS_SHOWN, _LINES_SAID = 200, 5


def setting_for(purpose: str, *texts: str) -> Setting[str]:
    """One that belongs to a line, or to a kind of file, as these texts tell."""
    return Setting(f"day/{purpose}/{sha256(repr(texts).encode()).hexdigest()[:24]}", "")


class DailyFile(QWidget):
    chosen = Signal(object, bool)  # the path, and whether it has been read before

    def __init__(self, purpose: str, plan: Plan, text: str) -> None:
        super().__init__()
        self._purpose, self._setting = purpose, setting_for(purpose, *plan.machine_names)
        self.again, self.choose = QPushButton(autoDefault=False), QPushButton(text, autoDefault=False)
        self._age = plain_label(tone="muted")
        hbox(self.again, self._age, self.choose, STRETCH, on=self, margins=FLUSH)
        self.again.clicked.connect(lambda: self.chosen.emit(Path(self._setting.get()), True))
        self.choose.clicked.connect(self._ask)
        self._offer()

    def remember(self, path: Path) -> None:
        self._setting.set(str(path.absolute()))
        self._offer()

    def _offer(self) -> None:
        """With the file's age, so that an export that did not run is noticed."""
        path = Path(self._setting.get())
        try:
            saved = datetime.fromtimestamp(path.stat().st_mtime) if path.is_file() else None
        except OSError:
            saved = None
        self.again.setText(f"&Read {menu_text(path.name[:_LONGEST_NAME])}")
        self.again.setToolTip(plain_tooltip(str(path)))
        self._age.setText(f"saved {say_day(saved)} {saved:%H:%M}  " if saved else "")
        for widget in (self.again, self._age):
            widget.setHidden(saved is None)

    def _ask(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self, f"Read {self._purpose}", self._setting.get(), TABLE_FILES)
        if name:
            self.chosen.emit(Path(name), False)


class _Corrections(NamedTuple):
    """What the planner has said of a kind of file."""

    roles: tuple[ProgressRole, ...] = ()
    dates: DateStyle | None = None

    def read(self, source: Source, plan: Plan) -> ProgressReading:
        return examine_progress(source, plan, ReadOptions(dates=self.dates), dict(enumerate(self.roles)))

    def remember(self, reading: ProgressReading) -> None:
        if reading.table:
            setting_for("roles", *reading.table.headings).set(" ".join([self.dates or "-", *reading.roles]))

    @classmethod
    def recalled(cls, reading: ProgressReading) -> _Corrections:
        words = setting_for("roles", *reading.table.headings).get().split() if reading.table else []
        if not words or not set(words[1:]) <= set(_ROLES):
            return cls()
        dates = next((style for style in _DATES.values() if style == words[0]), None)
        return cls(cast(tuple[ProgressRole, ...], tuple(words[1:])), dates)


def read_confirmations(
    parent: QWidget, runner: Runner, path: Path, plan: Plan, done: Callable[[ProgressReading], None], *, preview: bool
) -> None:
    """Calls `done` once the planner has accepted the preview. Without `preview`, only a problem brings it up."""

    def load(task: Task) -> tuple[Source, _Corrections, ProgressReading]:
        source = open_source(path)
        corrections = _Corrections.recalled(reading := examine_progress(source, plan))
        return source, corrections, corrections.read(source, plan) if any(corrections) else reading

    def loaded(result: tuple[Source, _Corrections, ProgressReading]) -> None:
        source, corrections, reading = result
        if reading.table is None:
            show_error(parent, f"{path.name}: {reading.problem}")
        elif preview or reading.problem:
            dialog = ProgressPreview(source, plan, corrections, reading, parent)
            dialog.accepted.connect(lambda: done(dialog.reading))
            dialog.open()
        else:
            done(reading)

    parent.destroyed.connect(runner.start(load, loaded, failed=lambda error: show_failure(parent, error)).abandon)


class ProgressPreview(QDialog):
    def __init__(
        self, source: Source, plan: Plan, corrections: _Corrections, reading: ProgressReading, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Confirmations in {source.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._source, self._plan, self._corrections, self.reading = source, plan, corrections, reading
        self.roles = [QComboBox() for _ in reading.roles]
        self.dates, self.outcome = QComboBox(), plain_label(wrap=True)
        self.dates.addItems(list(_DATES))
        self.dates.setCurrentIndex(list(_DATES.values()).index(corrections.dates))
        self.dates.setHidden(plan.calendar is None)
        buttons, self.button = verb_or_cancel(self, "Use these")
        kind = f"This looks like {reading.export}. " if reading.export else ""
        introduction = plain_label(
            f"{kind}Each row is a booking. Say what a column is, if it was misread.", tone="muted", wrap=True
        )
        vbox(introduction, self._table(), self.dates, self.outcome, buttons, on=self)
        self.resize(860, 520)
        for box in (*self.roles, self.dates):
            box.currentIndexChanged.connect(self._read_again)
        self._say()

    def accept(self) -> None:
        self._corrections.remember(self.reading)
        super().accept()

    def _table(self) -> QTableWidget:
        assert self.reading.table is not None
        body = self.reading.table.body
        rows = body.rows[:_ROWS_SHOWN]
        table = QTableWidget(len(rows) + 1, len(self.roles))
        table.setHorizontalHeaderLabels(list(self.reading.table.headings))
        table.setVerticalHeaderLabels(["is", *map(str, body.row_numbers[: len(rows)])])
        table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        for k, (box, role) in enumerate(zip(self.roles, self.reading.roles, strict=True)):
            box.addItems([_LABELS.get(own, own.capitalize()) for own in _ROLES])
            box.setMaxVisibleItems(len(_ROLES))
            box.setAccessibleName(self.reading.table.label(k))
            box.setCurrentIndex(_ROLES.index(role))
            table.setCellWidget(0, k, box)
            for number, row in enumerate(rows, 1):
                table.setItem(number, k, QTableWidgetItem(text_of(row[k])))
        table.resizeColumnsToContents()
        return table

    def _read_again(self) -> None:
        roles = tuple(_ROLES[box.currentIndex()] for box in self.roles)
        self._corrections = _Corrections(roles, _DATES[self.dates.currentText()])
        self.reading = self._corrections.read(self._source, self._plan)
        self._say()

    def _say(self) -> None:
        problem = self.reading.problem
        lines = str(problem).splitlines() if problem else [self._summary(), *self.reading.notes]
        self.outcome.setText("\n".join(lines[:_LINES_SAID]))
        set_tone(self.outcome, "bad" if problem else "")
        self.button.setEnabled(problem is None)

    def _summary(self) -> str:
        """With the sums of the pieces, which show at a glance whether the right columns were counted."""
        bookings = [booking for booking in self.reading.confirmations if not booking.void]
        parts = [say_count(len(bookings), "booking")]
        if running := sum(booking.end is None for booking in bookings):
            parts.append(f"{running:,} of them running")
        if good := sum(booking.good or 0 for booking in bookings):
            parts.append(f"with {say_number(Decimal(good))} good")
        if scrap := sum(booking.scrap or 0 for booking in bookings):
            parts.append(f"{say_number(Decimal(scrap))} scrap")
        sentences = [", ".join(parts)]
        if void := len(self.reading.confirmations) - len(bookings):
            sentences.append(f"{say_count(void, 'booking')} cancelled")
        if bookings:
            sentences.append(f"The first starts {say_moment(bookings[0].start, self._plan)}")
        return ". ".join(sentences) + "."
