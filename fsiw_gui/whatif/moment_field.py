"""A field for a point in time, which says how it has understood what was typed."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from fsiw_engine import Calendar, InputError, Plan, Schedule
from fsiw_engine.model.values import SECONDS_IN, Moment
from fsiw_engine.model.wording import say_clock, say_day, say_duration
from fsiw_engine.timing.scale import exact_scale
from fsiw_gui.editor.sheets.notation import Notation
from fsiw_gui.messages import plain_label
from fsiw_gui.whatif.dialog import Incomplete
from fsiw_gui.widgets.layouts import FLUSH, hbox


def likely_now(schedule: Schedule) -> Moment:
    """The time on the wall while the plan is running; else its own "now", or when its work begins."""
    plan = schedule.plan
    if plan.calendar is None:
        return plan.now or Decimal(0)
    wall = _wall_time(plan.calendar).replace(second=0, microsecond=0)
    last = _on_the_clock(plan, plan.now or plan.calendar.clock(0))
    return wall if last <= wall <= _on_the_clock(plan, schedule.makespan) + timedelta(days=7) else last


def likely_morning(schedule: Schedule) -> Moment:
    """`likely_now` if that is the time on the wall, and else when work begins on the day after the plan's "now"."""
    calendar, now = schedule.plan.calendar, likely_now(schedule)
    if calendar is None or not isinstance(now, datetime) or abs(_wall_time(calendar) - now) < timedelta(minutes=2):
        return now
    tomorrow = datetime.combine(now.date() + timedelta(days=1), time())
    opens = calendar.clock(calendar.worked(tomorrow))
    return now + timedelta(days=1) if opens == tomorrow else opens


def read_moment_from(plan: Plan, reference: Moment, text: str, *, ahead: bool = False) -> Moment | None:
    """What `MomentField` makes of a text."""
    calendar = plan.calendar
    if calendar is None:
        return Notation(plan).read_moment(text)

    def read(since: datetime) -> Moment | None:
        return Notation(replace(plan, calendar=replace(calendar, start=since))).read_moment(text)

    moment = read(start := _on_the_clock(plan, reference))
    if isinstance(moment, Decimal):
        try:
            return calendar.later(start, timedelta(seconds=round(moment * SECONDS_IN[plan.unit or "seconds"])))
        except OverflowError:
            raise InputError("That is too far away.") from None
    if ahead and isinstance(moment, datetime) and calendar.since_start(moment) < calendar.since_start(start):
        return read(start + timedelta(days=1))  # 06:00, typed in the evening, is tomorrow
    return moment


class MomentField(QWidget):
    """With a calendar, 14:20, Tue 14:20 and 2 h all count from `reference`. Without, 2 h counts from the start.

    It begins with `reference` in it, unless it is for a time `ahead` of that.
    """

    changed = Signal()

    def __init__(self, plan: Plan, reference: Moment, *, ahead: bool = False, end_of_day: bool = False) -> None:
        super().__init__()
        self._plan, self._ahead, self._end_of_day = plan, ahead, end_of_day
        self.reference = reference
        self.edit = QLineEdit("" if ahead else Notation(plan).write_moment(reference))
        self.edit.setPlaceholderText("14:20, Tue 14:20, a date, or 2 h" if plan.calendar else "Time since the start")
        self.edit.setMinimumWidth(self.fontMetrics().horizontalAdvance(self.edit.placeholderText()) + 24)
        self.edit.selectAll()
        self.edit.textChanged.connect(self.changed)
        self._reading = plain_label(tone="muted")
        self._reading.setMinimumWidth(self.fontMetrics().horizontalAdvance("Wed 30 May 2000, 00:00"))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # or its label's key would do nothing
        self.setFocusProxy(self.edit)
        hbox((self.edit, 1), self._reading, on=self, margins=FLUSH)

    def required(self, request: str) -> Moment:
        moment = self.optional()
        if moment is None:
            raise Incomplete(request)
        return moment

    def optional(self) -> Moment | None:
        self._reading.clear()
        moment = read_moment_from(self._plan, self.reference, self.edit.text().strip(), ahead=self._ahead)
        self._reading.setText(self._in_words(moment))
        return moment

    def _in_words(self, moment: Moment | None) -> str:
        if not isinstance(moment, date):
            return "" if moment is None else f"{say_duration(moment, self._plan.unit)} after the start"
        clock = say_clock(moment) if isinstance(moment, datetime) else "24:00" if self._end_of_day else "00:00"
        return f"{say_day(moment)} {moment.year}, {clock}"


def _wall_time(calendar: Calendar) -> datetime:
    """In the plant, which may lie in another zone than this PC."""
    return calendar.local(datetime.now().astimezone())


def _on_the_clock(plan: Plan, moment: Moment) -> datetime:
    """For plans with a calendar."""
    if isinstance(moment, Decimal):
        scale = exact_scale(plan)
        moment = scale.moment(scale.ticks(moment))
    assert isinstance(moment, date)
    return moment if isinstance(moment, datetime) else datetime.combine(moment, time())
