"""The headline figures of what is on the screen, and one comparison: with the last step or the baseline."""

from contextlib import suppress
from typing import NamedTuple

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QWidget

from fsiw_engine import InputError, Plan, Schedule
from fsiw_engine.drawing.lettering import write_whole
from fsiw_engine.planning.whatif.baseline import baseline_name, baseline_schedule
from fsiw_engine.reports.effects import say_names
from fsiw_engine.reports.figures import FIGURES, SHORT_LABELS, Change, Figure, figures, headline_figures, is_better
from fsiw_engine.reports.orders import late_orders
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.messages import menu_text, plain_tooltip
from fsiw_gui.widgets.layouts import hbox, vbox
from fsiw_gui.widgets.parts import Button

_PADDING, _GAP = 10, 8
_NO_CHANGE = Change("", 0)
_WIDER_TILES = ("changeovers", "finish", "unproductive")
_LETTERS_IN_A_CAPTION = 30


class _Comparison(NamedTuple):
    captions: tuple[str, ...]  # the fullest first
    where: str  # for the tooltips
    figures: dict[str, Figure]
    is_gain: bool = False


class Tile(QWidget):
    """Painted and not laid out, so that nothing shifts while the numbers run."""

    alarm_clicked = Signal()

    def __init__(self, key: str) -> None:
        super().__init__()
        self._key = key
        self.label, self._meaning = FIGURES[key]
        self._short_label = SHORT_LABELS.get(key, self.label)
        if key == "late":
            self.label = self._short_label = "On time"
            self._meaning = "Of the orders that have a due date, those that finish by it."
        self.text, self.detail, self.change = "", "", _NO_CHANGE
        self.figure: Figure | None = None
        self._is_alarm = False
        self.setAccessibleName(self.label)

    def show_figure(self, figure: Figure | None, other: Figure | None, where: str, *, is_gain: bool) -> None:
        """`other` is the figure to compare with, and `where` says in which plan it stands.

        Where the change `is_gain` by the aim, a figure that has got worse is its price, and no cause for alarm.
        """
        self.figure = figure
        self.text = self._headline(figure) if figure else "\N{EN DASH}"
        self._is_alarm = bool(figure and self._key == "late" and figure.value)
        self.detail = f"{figure.text} late {figure.detail}" if figure and self._is_alarm else ""
        self.change = figure.named_change_from(other) if figure and other else _NO_CHANGE
        if is_gain and self.change.sign > 0:
            self.change = self.change._replace(sign=0)
        lines = [f"{self.label}: {self.text}" + f"; {self.detail}" * self._is_alarm]
        if other:
            lines.append(f"{where}: {self._headline(other)}")
        meaning = self._meaning + " Click to select the late ones." * self._is_alarm
        self.setToolTip(plain_tooltip("\n".join([*lines, meaning])))
        self.setAccessibleDescription(". ".join(lines))
        self.setCursor(Qt.CursorShape.PointingHandCursor if self._is_alarm else Qt.CursorShape.ArrowCursor)
        self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(60, 2 * self.fontMetrics().height() + QFontMetrics(self._large_font()).height())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._is_alarm and event.button() == Qt.MouseButton.LeftButton:
            self.alarm_clicked.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, metrics = theme.colours(), self.fontMetrics()
        line, room = metrics.height(), self.width() - _PADDING - 4
        with QPainter(self) as painter:
            painter.fillRect(0, 3, 1, self.height() - 6, colours.grid)
            painter.setPen(colours.muted)
            label = self.label if metrics.horizontalAdvance(self.label) <= room else self._short_label
            write_whole(painter, QRect(_PADDING, 0, room, line), label)
            painter.setPen((colours.muted, colours.bad, colours.good)[self.change.sign])
            write_whole(painter, QRect(_PADDING, self.height() - line, room, line), self.change.text)
            painter.setFont(self._large_font())
            painter.setPen(colours.bad if self._is_alarm else colours.text)
            write_whole(painter, QRect(_PADDING, line, room, self.height() - 2 * line), self.text)

    def _headline(self, figure: Figure) -> str:
        return f"{figure.count - figure.value} of {figure.count}" if self._key == "late" else figure.full_text

    @staticmethod
    def _large_font() -> QFont:
        return theme.scaled_font(1.5, QFont.Weight.DemiBold)


class FiguresStrip(QFrame):
    """During a drag, a dialog or a run it shows what that would give, and compares it with the plan as it stands."""

    def __init__(self, document: Document, in_the_corner: QWidget, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setObjectName("card")
        self._document = document
        self._baseline: dict[str, Figure] = {}
        self._keys: list[str] = []
        self.tiles = {key: Tile(key) for key in FIGURES}
        self._baseline_name = ""
        self._prefers_baseline = False  # to the last step
        self.caption, self._captions = Button("caption", self._turn), QWidget()
        self.caption.setFixedHeight(self.fontMetrics().height())
        vbox((in_the_corner, 1), self.caption, on=self._captions, margins=(8, 0, _GAP, 0), spacing=0)
        self._captions.setFixedWidth(_LETTERS_IN_A_CAPTION * self.fontMetrics().averageCharWidth() + 2 * _GAP)
        self._row = hbox(self._captions, *self.tiles.values(), on=self, margins=(2, 3, 4, 3), spacing=0)
        for tile in self.tiles.values():
            tile.hide()
        self.tiles["late"].alarm_clicked.connect(self.select_late_jobs)
        document.plan_changed.connect(self._follow_plan)
        document.schedule_changed.connect(self._refresh)
        document.trial_changed.connect(self._refresh)
        document.opened.connect(lambda: setattr(self, "_prefers_baseline", False))

    def select_late_jobs(self) -> None:
        shown = self._document.shown
        self._document.seek(shown.late_jobs if shown else ())
        late = late_orders(shown) if shown else ()
        self._document.said.emit(f"Late: {say_names(late)}." if late else "No job is late.")

    def _follow_plan(self) -> None:
        plan = self._document.plan
        if (keys := headline_figures(plan)) != self._keys:
            self._keys = keys
            for key, tile in self.tiles.items():
                tile.setVisible(key in keys)
            for key in keys:
                self._row.removeWidget(self.tiles[key])
                self._row.addWidget(self.tiles[key], 6 if key in _WIDER_TILES else 5)
        if plan.baseline != self._baseline_name:  # one that has just been chosen is meant to be seen
            self._baseline_name, self._prefers_baseline = plan.baseline, bool(plan.baseline)
        self._baseline = self._baseline_of(plan) if self._document.schedule else {}

    def _baseline_of(self, plan: Plan) -> dict[str, Figure]:
        with suppress(InputError):  # a scenario that can't be timed leaves nothing to compare with
            return self._figures(baseline_schedule(plan)) if plan.jobs else {}
        return {}

    def _refresh(self) -> None:
        shown = self._document.trial or self._document.shown
        now = self._figures(shown)
        step, baseline = (
            (self._with_the_step(shown, now), self._with_the_baseline(shown, now)) if shown else (None, None)
        )
        is_previewing = bool(self._document.trial or self._document.live)
        can_turn = bool(step and baseline and not is_previewing)
        comparison = (baseline if can_turn and self._prefers_baseline else step) or baseline or _Comparison((), "", {})
        self._name(comparison, can_turn=can_turn)
        for key in self._keys:
            other = comparison.figures.get(key)
            self.tiles[key].show_figure(now.get(key), other, comparison.where, is_gain=comparison.is_gain)

    def _with_the_step(self, shown: Schedule, now: dict[str, Figure]) -> _Comparison | None:
        """None for a step that has changed no figure, and for another day: work that is done is no saving."""
        document = self._document
        is_previewing = bool(document.trial or document.live)
        earlier = document.schedule if is_previewing else document.before_last_step
        before = self._figures(earlier)
        if not (now and before and earlier) or _is_another_day(shown.plan, earlier.plan):
            return None
        is_gain = is_better(shown, earlier)
        if is_previewing:
            return _Comparison(("This change" if document.trial else "This run, so far",), "As it is", before, is_gain)
        captions = f"Last step: {document.last_step}", "The last step"
        return None if self._agree(now, before) else _Comparison(captions, "Before the last step", before, is_gain)

    def _with_the_baseline(self, shown: Schedule, now: dict[str, Figure]) -> _Comparison | None:
        plan = self._document.plan
        baseline = self._baseline_of(shown.plan) if _is_another_day(shown.plan, plan) else self._baseline
        if not (now and baseline):
            return None
        word, other = ("Same as", {}) if self._agree(now, baseline) else ("Against", baseline)
        return _Comparison((f"{word} {baseline_name(plan)}", f"{word} the baseline"), "In the baseline", other)

    def _agree(self, figures: dict[str, Figure], others: dict[str, Figure]) -> bool:
        return all(figures[key] == others[key] for key in self._keys)

    def _name(self, comparison: _Comparison, *, can_turn: bool) -> None:
        room = self._captions.width() - 2 * _GAP
        fitting = (text for text in comparison.captions if self.fontMetrics().horizontalAdvance(text) <= room)
        self.caption.setText(menu_text(next(fitting, "")))
        self.caption.setEnabled(can_turn)
        other = "the last step" if self._prefers_baseline else baseline_name(self._document.plan)
        lines = [*comparison.captions[:1], *([f"Click to compare with {other} instead."] if can_turn else [])]
        self.caption.setToolTip(plain_tooltip("\n".join(lines)))

    def _turn(self) -> None:
        self._prefers_baseline = not self._prefers_baseline
        self._refresh()

    def _figures(self, schedule: Schedule | None) -> dict[str, Figure]:
        return figures(schedule, self._document.plan.rates) if schedule and schedule.plan.jobs else {}


def _is_another_day(plan: Plan, earlier: Plan) -> bool:
    return plan.progress != earlier.progress or len(plan.history) != len(earlier.history)
