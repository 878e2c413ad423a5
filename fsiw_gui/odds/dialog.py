"""Plan > The odds."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from fsiw_engine import InputError, Plan, Schedule, evaluate
from fsiw_engine.model.wording import say_duration
from fsiw_engine.planning.margin import MarginOffer, resequenced_offer
from fsiw_engine.planning.odds import SAFE, Odds, risk, shaky_orders
from fsiw_engine.reports.odds import CHANCE_HEADINGS, ChanceRow, chance_rows, say_odds, say_offer
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.messages import plain_label, set_tone
from fsiw_gui.odds.spread_fields import SpreadFields
from fsiw_gui.runner import Runner, Task, abandon, report_unexpected, timer
from fsiw_gui.widgets.layouts import vbox
from fsiw_gui.widgets.placing import place_beside_preview
from fsiw_gui.widgets.rows import Index, RowsModel, RowsView

_ROLE = Qt.ItemDataRole
_NOW, _WITH_MARGIN = 1, 2  # the columns of the chances
_WIDTH, _HEIGHT = 660, 540
_MILLISECONDS_FOR_TYPING = 150
_LINES_OF_ADVICE = 4  # kept free, so that the table does not jump when the advice comes
_INTRODUCTION = "FSIW plays the plan through a thousand times, with each step a little faster or slower than planned."


class ChancesModel(RowsModel):
    """Its rows are `ChanceRow`s. A chance is red for a late order, and amber for a shaky one."""

    def __init__(self) -> None:
        super().__init__(CHANCE_HEADINGS, lambda row: row.texts)

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        if role == _ROLE.ForegroundRole and index.column() in (_NOW, _WITH_MARGIN):
            row: ChanceRow = self.rows[index.row()]
            chance = row.chance if index.column() == _NOW else row.with_margin
            if chance is not None and chance < SAFE:
                return theme.colours().bad if row.late else theme.colours().warning
        return super().data(index, role)


class OddsDialog(QDialog):
    """The chart beside it previews the margin. The spreads stay with the plan however the dialog is closed."""

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("The odds")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._runner, self._plan = document, runner, document.plan
        self._task: Task | None = None
        self._offered: Schedule | None = None
        self.spreads, self.table = SpreadFields(self._plan), RowsView(ChancesModel())
        self.table.setAccessibleName("Each order's chance")
        self.summary, self.advice = plain_label("Playing it through…", wrap=True), plain_label(wrap=True)
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.use = self._buttons.addButton("&Use this margin", QDialogButtonBox.ButtonRole.AcceptRole)
        self._lay_out()
        self._soon = timer(self, _MILLISECONDS_FOR_TYPING, self._replay)
        self.spreads.changed.connect(self._forget)
        self.spreads.changed.connect(self._soon.start)
        self.table.selectionModel().currentRowChanged.connect(self._seek)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        document.plan_changed.connect(self.reject)

    def open(self) -> None:
        place_beside_preview(self)
        super().open()
        self._replay()

    def done(self, result: int) -> None:
        document, offered = self._document, self._offered if result == QDialog.DialogCode.Accepted else None
        was_open, advice = self.isVisible(), self.advice.text()
        self._forget()
        super().done(result)
        if was_open and document.plan is self._plan:
            if offered:
                margin = say_duration(offered.plan.margin, offered.plan.unit)
                document.apply(offered.plan, f"Safety margin of {margin}")
                document.said.emit(advice)
            else:
                document.apply(self.spreads.applied_to(self._plan), "Say how good the times are")

    def _lay_out(self) -> None:
        self.advice.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.advice.setMinimumHeight(_LINES_OF_ADVICE * self.fontMetrics().lineSpacing())
        introduction = plain_label(_INTRODUCTION, tone="muted", wrap=True)
        vbox(introduction, self.spreads, self.summary, (self.table, 1), self.advice, self._buttons, on=self, spacing=8)
        for button in (self.use, self._buttons.button(QDialogButtonBox.StandardButton.Close)):
            button.setAutoDefault(False)  # Enter after a percentage neither applies nor closes
        self.resize(_WIDTH, _HEIGHT)

    def _forget(self) -> None:
        abandon(self._task)
        self._soon.stop()
        self._task = self._offered = None
        self.use.setEnabled(False)
        self.advice.clear()
        self._document.show_trial(None)

    def _replay(self) -> None:
        self._forget()
        work = partial(_replayed, self.spreads.applied_to(self._plan))
        self._task = self._runner.start(work, self._show_odds, failed=self._refuse)

    def _show_odds(self, replayed: tuple[Schedule, Odds]) -> None:
        schedule, odds = replayed
        self.summary.setText(say_odds(schedule, odds))
        set_tone(self.summary, "")
        self.table.show_rows(chance_rows(schedule, odds))
        self.use.setVisible(bool(odds.on_time))
        if shaky_orders(schedule, odds):
            self.advice.setText("Looking for a safety margin that lifts them…")
            self._task = self._runner.start(
                partial(_offer, schedule, odds), partial(self._show_offer, schedule, odds), failed=self._refuse
            )

    def _show_offer(self, schedule: Schedule, odds: Odds, found: tuple[MarginOffer, Odds | None]) -> None:
        offer, with_margin = found
        self._offered, scrolled = offer.schedule, self.table.verticalScrollBar().value()
        self.advice.setText(say_offer(schedule, offer))
        self.table.show_rows(chance_rows(schedule, odds, with_margin))
        self.table.verticalScrollBar().setValue(scrolled)
        self.use.setEnabled(offer.schedule is not None)
        self._document.show_trial(offer.schedule)

    def _refuse(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self._forget()
            self.summary.setText(str(error))
            set_tone(self.summary, "bad")
        else:
            report_unexpected(error)

    def _seek(self, index: Index) -> None:
        if index.isValid():
            self._document.seek([self.table.rows.rows[index.row()].name])


def _replayed(plan: Plan, task: Task) -> tuple[Schedule, Odds]:
    return (schedule := evaluate(plan)), risk(schedule)


def _offer(schedule: Schedule, odds: Odds, task: Task) -> tuple[MarginOffer, Odds | None]:
    offer = resequenced_offer(schedule, odds, cancel=task.cancel)
    return offer, risk(offer.schedule) if offer.schedule and not task.cancel.is_set() else None
