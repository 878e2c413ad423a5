"""Whether a booking is new to its step, known already, or takes the place of an earlier one."""

from collections.abc import Mapping, Sequence
from datetime import datetime, time, timedelta
from decimal import Decimal

from fsiw_engine.model.plan import Plan
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.model.step_states import machine_named
from fsiw_engine.model.values import Moment
from fsiw_engine.model.wording import say_day, say_moment, say_number
from fsiw_engine.planning.questions import Asking
from fsiw_engine.timing.work_clock import WorkClock

_BY_THE_PLANNER = ("planner", "correction")
_SUMS = ("summary", "split")


def correction(old: Confirmation, new: Confirmation) -> list[Confirmation]:
    """The two reports that put the planner's version of a booking in its place."""
    is_own = old.assumed or old.origin == "planner" or (old.end is None and new.end is not None)
    told = new.stamped(
        origin="planner" if is_own else "correction",
        assumed=False,
        repeated=False,
        final=None if new.end is None else new.final,
        logged=old.logged if (new.left, new.good) == (old.left, old.good) else None,
    )
    return [old.stamped(void=True), told]


def is_known(log: Sequence[Confirmation], report: Confirmation) -> bool:
    """Whether the step's log has this very report, standing or not; or for one that takes back, has done so."""
    same = states_of(report, log)
    alike = [own for own in same if _says(own) == _says(report)]
    if report.void:
        standing = [own for own in same if not own.void]
        was_corrected = any(own.void and own.origin == report.origin for own in alike)
        return bool(same) and (not standing or (was_corrected and not any(is_twin(own, report) for own in standing)))
    if report.origin in _BY_THE_PLANNER:
        return any(own.origin == report.origin and not own.void for own in alike)
    return bool(alike)


def logged(
    plan: Plan, log: Sequence[Confirmation], batch: Sequence[Confirmation], stamp: Mapping[str, object], asking: Asking
) -> list[Confirmation]:
    """One step's `log` with a morning's `batch` of reports for it. `stamp` has what a new booking is given."""
    if not log and len(batch) == 1:
        return [batch[0].stamped(**stamp)]
    return _StepLog(plan, log, batch, stamp, asking).with_the_batch()


class _StepLog:
    """No booking is ever lost: one that is replaced or taken back stays, as void.

    Only what was assumed goes, as soon as anything is really known.
    """

    def __init__(
        self,
        plan: Plan,
        log: Sequence[Confirmation],
        batch: Sequence[Confirmation],
        stamp: Mapping[str, object],
        asking: Asking,
    ) -> None:
        self._plan, self._log, self._batch, self._stamp, self._asking = plan, list(log), batch, stamp, asking
        self._reversals = [report for report in batch if (report.good or 0) < 0]
        rows = [own for own in log if own.origin == "report" and own.end is not None and not (own.void or own.assumed)]
        self._not_in_the_file = [own for own in rows if not (states_of(own, batch) or self._is_reversed(own))]

    def with_the_batch(self) -> list[Confirmation]:
        def turn(report: Confirmation) -> tuple[bool, ...]:
            """The file's rows, then what is taken back, and last the planner's own."""
            return report.origin in _BY_THE_PLANNER and not report.void, report.void, report.repeated

        for report in sorted(self._batch, key=turn):
            if report.assumed:
                self._assume(report)
            elif not is_known(self._log, report):
                self._take(report)
        return self._log

    def _is_reversed(self, booking: Confirmation) -> bool:
        return bool(booking.good) and any(other.good and -other.good == booking.good for other in self._reversals)

    def _assume(self, report: Confirmation) -> None:
        """In place of what was assumed from the same start."""
        earlier = [own for own in self._log if own.assumed and own.start == report.start]
        if [_says(own) for own in earlier] == [_says(report)] and not report.void:
            return
        self._log = [own for own in self._log if own not in earlier]
        if not report.void:
            self._log.append(report.stamped(**self._stamp))

    def _take(self, report: Confirmation) -> None:
        same = states_of(report, self._log)
        if report.void:
            standing = [own for own in same if not own.void]
            self._void([own for own in standing if is_twin(own, report)][:1] or standing)
            self._log += [] if standing else [report.stamped(**self._stamp)]
            return
        stamp = dict(self._stamp)
        if report.origin in _BY_THE_PLANNER:
            stamp |= {name: value for name in ("logged", "ordered") if (value := getattr(report, name)) is not None}
        else:
            is_older = report.end is None and not report.final and any(own.end is not None for own in same)
            if is_older or self._is_summed_up(report):
                return
            as_reported = [own for own in same if own.origin == "report"]
            if any(_says(own)[:4] == _says(report)[:4] for own in as_reported if own.end is not None) and all(
                own.void for own in as_reported
            ):
                self._take_its_word(report)
                return
            self._void(same or self._revised_by(report))
            self._overrule_the_planner(report)
        if report.origin != "correction":
            self._log = [own for own in self._log if not own.assumed or own in self._batch]
        self._log.append(report.stamped(**stamp, void=report.repeated and not self._counts(report)))

    def _take_its_word(self, report: Confirmation) -> None:
        """The planner has corrected or taken back the booking. That stands, but its new status counts."""
        self._log.append(report.stamped(**self._stamp, void=True))
        if report.final:
            good = None if report.good is None else Decimal(0)
            self._log.append(report.stamped(**self._stamp, start=report.until, good=good, scrap=None, worked=None))

    def _void(self, bookings: Sequence[Confirmation]) -> None:
        if gone := set(map(id, bookings)):
            self._log = [own.stamped(void=True) if id(own) in gone else own for own in self._log]
            self._not_in_the_file = [own for own in self._not_in_the_file if id(own) not in gone]

    def _is_summed_up(self, report: Confirmation) -> bool:
        """A sum gives way to a file that has its parts from the first on. Else it has those that lie within it."""
        instant = self._plan.instant
        for own in [own for own in self._log if own.origin in _SUMS and not (own.void or own.assumed)]:
            if any(other.start == own.start and other.origin == "report" for other in self._batch):
                self._void([own])
            elif instant(own.start) <= instant(report.start) < instant(own.until) and _on_one_machine(own, report):
                return True
            elif own.final and own.good is not None and report.good and own.origin == "summary":
                self._void([own])  # it was only a part, then
                self._log.append(own.stamped(final=None))
        return False

    def _revised_by(self, report: Confirmation) -> list[Confirmation]:
        """An earlier file's row that this file lacks, where this one shares a start or an end with it."""
        if report.end is None or _has_key(report):
            return []
        for own in self._not_in_the_file:
            shared = _same_minute(own.start, report.start), _same_minute(own.until, report.end)
            if not (any(shared) and _on_one_machine(own, report)):
                continue
            if all(shared) and _says(own)[2:4] == _says(report)[2:4]:
                return [own]
            if own.good is None and report.good is None and (own.scrap or 0) in (0, report.scrap):
                return [own]
            if (own.good or 0) > 0 and (report.good or 0) > 0 and self._replaces(own, report):
                return [own]
        return []

    def _replaces(self, old: Confirmation, report: Confirmation) -> bool:
        quantity = self._quantity(report)
        if not quantity or pieces_of(report) >= quantity:
            return True
        if self._booked() + pieces_of(report) == quantity:
            return False
        had = f"{say_number(pieces_of(old))} pieces booked at “{report.station}” {say_when(self._plan, old)}"
        text = (
            f"Order “{report.job}” has {had}. "
            f"The file lacks them, and has {say_number(pieces_of(report))} {say_when(self._plan, report)}. "
            "Is it the same booking?"
        )
        choices = {"replace": "Yes, the new figure takes the place of the old", "add": "No, they add up"}
        return self._asking.choose("revised", report.job, text, choices) == "replace"

    def _overrule_the_planner(self, report: Confirmation) -> None:
        """The shop floor reports work that the planner has typed in or stopped. It is not to count twice."""
        instant = self._plan.instant
        for own in [own for own in self._log if own.origin == "planner" and not own.void]:
            since, until = instant(own.start), instant(own.until)
            shared = min(until, instant(report.until)) - max(since, instant(report.start))
            if shared <= 0 or machine_named(own) != (report.machine or machine_named(own)):
                continue
            if own.final is False and own.start == report.start and self._settles(report, own):
                self._void([own])
            elif pieces_of(own) and pieces_of(report):
                is_all = 2 * shared >= until - since
                self._void([own])
                good, scrap = _less(own.good, report.good, is_all), _less(own.scrap, report.scrap, is_all)
                self._log.append(own.stamped(good=good, scrap=scrap))

    def _settles(self, report: Confirmation, stop: Confirmation) -> bool:
        """Whether a report of work that the planner has stopped says more than that the operator has clocked off."""
        if report.final or report.good:
            return True
        clock = WorkClock(self._plan)
        went_on = clock.open_time(self._plan.machine_of(stop), clock.ticks(stop.until), clock.ticks(report.until))
        return stop.left is not None and clock.length(went_on) >= stop.left

    def _counts(self, report: Confirmation) -> bool:
        """Whether a row that stands twice in its file is two bookings."""
        if self._is_reversed(report):  # and then booked again
            return True
        if self._booked() + pieces_of(report) > (self._quantity(report) or 0):
            return False
        text = (
            f"The file has the same row twice for order “{report.job}”: {say_number(pieces_of(report))} pieces at "
            f"“{report.station}” {say_when(self._plan, report)}. How many bookings are they?"
        )
        choices = {"once": "One, which was written twice", "twice": "Two, and their pieces add up"}
        return self._asking.choose("repeated", report.job, text, choices) == "twice"

    def _booked(self) -> Decimal:
        return sum((pieces_of(own) for own in self._log if not own.void), Decimal(0))

    def _quantity(self, report: Confirmation) -> Decimal | None:
        return self._plan.jobs[self._plan.job_index[report.job]].quantity


def say_when(plan: Plan, booking: Confirmation) -> str:
    start, end = booking.start, booking.end
    if start == end and isinstance(start, datetime) and start.time() == time():
        return f"on {say_day(start)}"
    return f"from {say_moment(start, plan)}" + ("" if end is None else f" to {say_moment(end, plan)}")


def earlier_forms(report: Confirmation, log: Sequence[Confirmation]) -> list[Confirmation]:
    """The bookings that it repeats, continues or may revise. The shop floor's own come first."""
    timed = (own for own in log if own.start != own.until and _on_one_machine(own, report))
    found = states_of(report, log)
    if not found and report.end not in (None, report.start):
        found = [own for own in timed if own.start == report.start or own.end == report.end]
    return sorted(found, key=lambda own: own.origin != "report")


def pieces_of(booking: Confirmation) -> Decimal:
    return Decimal((booking.good or 0) + (booking.scrap or 0))


def _same_minute(first: Moment, second: Moment) -> bool:
    """A spreadsheet may have dropped or rounded the seconds of one."""
    if isinstance(first, datetime) and isinstance(second, datetime) and not (first.second and second.second):
        return abs(first - second) < timedelta(minutes=1)
    return first == second


def _less(typed: Decimal | None, reported: Decimal | None, is_all: bool) -> Decimal | None:
    """What is left of a typed count once a report has all of that work, or a part."""
    if typed is None or reported is None:
        return typed
    return Decimal(0) if is_all else max(typed - reported, Decimal(0))


def states_of(report: Confirmation, log: Sequence[Confirmation]) -> list[Confirmation]:
    """The real bookings that are this one, perhaps in another state."""
    start, key = report.start, report.key or None
    return [own for own in log if (own.start == start or own.key == key) and not own.assumed and _is_same(own, report)]


def _has_key(booking: Confirmation) -> bool:
    """One that begins with # only counts the rows of a file that are alike."""
    return bool(booking.key) and not booking.key.startswith("#")


def _on_one_machine(first: Confirmation, second: Confirmation) -> bool:
    return first.machine == second.machine or not (first.machine and second.machine)


def _is_same(first: Confirmation, second: Confirmation) -> bool:
    """Whether they are one booking, perhaps in two states."""
    if _has_key(first) and _has_key(second):
        return first.key == second.key
    if first.start != second.start or not _on_one_machine(first, second):
        return False
    if first.visits == second.visits == 1 and len({first.step, second.step} - {None}) > 1:
        return False
    if first.end is None or second.end is None:
        return True
    keys = ["" if _has_key(own) else own.key for own in (first, second)]
    return keys[0] == keys[1] and _says(first)[:4] == _says(second)[:4]


def is_twin(first: Confirmation, second: Confirmation) -> bool:
    return (first.origin, first.machine, first.key, _says(first)) == (
        second.origin,
        second.machine,
        second.key,
        _says(second),
    )


def _says(booking: Confirmation) -> tuple[object, ...]:
    start, end = ((at, getattr(at, "fold", 0)) for at in (booking.start, booking.end))  # == overlooks the fold
    return start, end, booking.good, booking.scrap or None, booking.left, booking.final, booking.worked
