"""Whether a booking is new to its step, known already, or takes the place of an earlier one."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from fsiw_engine.model.plan import Plan
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.model.step_states import machine_named
from fsiw_engine.model.wording import say_moment, say_number
from fsiw_engine.planning.questions import Asking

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
    same = [own for own in log if _is_same(own, report) and not own.assumed]
    alike = [own for own in same if _says(own) == _says(report)]
    if report.void:
        standing = [own for own in same if not own.void]
        was_corrected = any(own.void and own.origin == report.origin for own in alike)
        return bool(same) and (not standing or (was_corrected and not any(is_twin(own, report) for own in standing)))
    if report.origin in _BY_THE_PLANNER:
        return any(own.origin == report.origin and not own.void for own in alike)
    return bool(alike)


class StepLog:
    """One step's bookings. None is ever lost: one that is replaced or taken back stays, as void.

    Only what was assumed goes, as soon as anything is really known. `stamp` has what a new booking is given.
    """

    def __init__(self, plan: Plan, log: Sequence[Confirmation], stamp: Mapping[str, object], asking: Asking) -> None:
        self._plan, self._log, self._stamp, self._asking = plan, list(log), stamp, asking

    def with_batch(self, batch: Sequence[Confirmation]) -> list[Confirmation]:
        if not self._log and len(batch) == 1:
            return [batch[0].stamped(**self._stamp)]
        self._batch = batch
        for report in sorted(
            batch,
            key=lambda report: (report.origin in _BY_THE_PLANNER and not report.void, report.void, report.repeated),
        ):
            if report.assumed:
                self._assume(report)
            elif not is_known(self._log, report):
                self._take(report)
        return self._log

    def _assume(self, report: Confirmation) -> None:
        known = [own for own in self._log if own.assumed and own.start == report.start]
        if report.void or [_says(own) for own in known] != [_says(report)]:
            self._log = [own for own in self._log if not any(own is other for other in known)]
            self._log += [] if report.void else [report.stamped(**self._stamp)]

    def _take(self, report: Confirmation) -> None:
        same = [own for own in self._log if _is_same(own, report) and not own.assumed]
        if report.void:
            standing = [own for own in same if not own.void]
            self._void([own for own in standing if is_twin(own, report)][:1] or standing)
            self._log += [] if standing else [report.stamped(**self._stamp)]
            return
        if report.origin not in _BY_THE_PLANNER:
            closed = [own for own in same if own.end is not None]
            if (report.end is None and closed and not report.final) or self._is_summed_up(report):
                return  # from an older file
            if closed and not _has_key(report) and all(own.void for own in closed):
                self._take_its_word(report)
                return
            self._void(same or self._revised_by(report))
            self._uncount_the_planners(report)
        kept = {name: value for name in ("logged", "ordered") if (value := getattr(report, name)) is not None}
        report = report.stamped(**{**self._stamp, **(kept if report.origin in _BY_THE_PLANNER else {})})
        if report.origin != "correction":
            self._log = [own for own in self._log if not own.assumed or any(own == other for other in self._batch)]
        self._log.append(report.stamped(void=True) if report.repeated and not self._counts(report) else report)

    def _take_its_word(self, report: Confirmation) -> None:
        """The planner has corrected or taken back the booking. That stands, but its new status counts."""
        self._log.append(report.stamped(**self._stamp, void=True))
        if report.final:
            good = None if report.good is None else Decimal(0)
            self._log.append(report.stamped(**self._stamp, start=report.until, good=good, scrap=None, worked=None))

    def _void(self, bookings: Sequence[Confirmation]) -> None:
        self._log = [own.stamped(void=True) if any(own is other for other in bookings) else own for own in self._log]

    def _is_summed_up(self, report: Confirmation) -> bool:
        """A sum gives way to a file that has its parts from the first on. Else it has those that lie within it."""
        instant = self._plan.instant
        for own in [own for own in self._log if own.origin in _SUMS and not (own.void or own.assumed)]:
            if any(other.start == own.start and other.origin == "report" for other in self._batch):
                self._void([own])
            elif own.end is not None and instant(own.start) <= instant(report.start) < instant(own.end):
                return True
            elif own.final and own.good is not None and report.good and own.origin == "summary":
                self._void([own])  # it was only a part, then
                self._log.append(own.stamped(final=None))
        return False

    def _revised_by(self, report: Confirmation) -> list[Confirmation]:
        """An earlier file's row that this file lacks, where this one shares a start or an end with it."""
        if report.end is None or _has_key(report):
            return []
        for own in self._log:
            if own.void or own.end is None or own.origin != "report" or not _on_one_machine(own, report):
                continue
            if (own.start != report.start and own.end != report.end) or any(_is_same(own, at) for at in self._batch):
                continue
            if own.good is None and report.good is None and (own.scrap or 0) in (0, report.scrap):
                return [own]
            if (own.good or 0) > 0 and (report.good or 0) > 0 and self._replaces(own, report):
                return [own]
        return []

    def _replaces(self, old: Confirmation, report: Confirmation) -> bool:
        quantity = self._quantity(report)
        if not quantity or _pieces(report) >= quantity:
            return True
        if self._booked() + _pieces(report) == quantity:
            return False
        text = (
            f"Order “{report.job}” has {say_number(_pieces(old))} pieces booked at “{report.station}” from "
            f"{say_moment(old.start, self._plan)}, and the file now has {say_number(_pieces(report))} for that time. "
            "Is it the same booking?"
        )
        choices = {"replace": "Yes, the new figure takes the place of the old", "add": "No, they add up"}
        return self._asking.choose("revised", report.job, text, choices) == "replace"

    def _uncount_the_planners(self, report: Confirmation) -> None:
        """Pieces that the planner has typed in are not counted again when the shop floor reports that work."""
        instant = self._plan.instant
        for own in [own for own in self._log if own.origin == "planner" and _pieces(own) and not own.void]:
            overlaps = instant(own.start) < instant(report.until) and instant(report.start) < instant(own.until)
            if overlaps and _pieces(report) and machine_named(own) == (report.machine or machine_named(own)):
                self._void([own])
                good = own.good if report.good is None or own.good is None else Decimal(0)
                self._log.append(own.stamped(good=good, scrap=None if report.scrap else own.scrap))

    def _counts(self, report: Confirmation) -> bool:
        """Whether a row that stands twice in its file is two bookings."""
        if self._booked() + _pieces(report) > (self._quantity(report) or 0):
            return False
        text = (
            f"The file has the same row twice for order “{report.job}”: {say_number(_pieces(report))} pieces at "
            f"“{report.station}” from {say_moment(report.start, self._plan)}. How many bookings are they?"
        )
        choices = {"once": "One, which was written twice", "twice": "Two, and their pieces add up"}
        return self._asking.choose("repeated", report.job, text, choices) == "twice"

    def _booked(self) -> Decimal:
        return sum((_pieces(own) for own in self._log if not own.void), Decimal(0))

    def _quantity(self, report: Confirmation) -> Decimal | None:
        return self._plan.jobs[self._plan.job_index[report.job]].quantity


def _pieces(booking: Confirmation) -> Decimal:
    return Decimal((booking.good or 0) + (booking.scrap or 0))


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
    return booking.start, booking.end, booking.good, booking.scrap or None, booking.left, booking.final, booking.worked
