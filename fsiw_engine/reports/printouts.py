"""What can be printed, and what every printout says about the plan that it comes from."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from typing import Literal, NamedTuple, get_args

from fsiw_engine.errors import InputError
from fsiw_engine.model.wording import say_count, say_day, say_moment
from fsiw_engine.planning.day.comparing import Changes, changes, latest_changes
from fsiw_engine.planning.day.publishing import say_revision
from fsiw_engine.reports.causes import Explainer
from fsiw_engine.reports.clock_changes import clock_change_note
from fsiw_engine.reports.dispatch import Cut, DispatchList
from fsiw_engine.reports.shifts import DatedShift
from fsiw_engine.timing.schedule import Schedule

Printout = Literal[
    "meeting", "chart", "large-chart", "lists", "shift-lists", "machine-lists", "changes", "changed-lists"
]
USUAL_PRINTOUTS: tuple[Printout, ...] = ("meeting", "chart", "changes", "lists")
LIST_CUTS: dict[Printout, Cut] = {"lists": "day", "shift-lists": "shift", "machine-lists": "plan"}


class Stamp(NamedTuple):
    """The plan's name, its published revision and time if it has any, and whether it has changed since."""

    name: str
    revision: str = ""
    changed: bool = False

    @property
    def status(self) -> str:
        """Empty for a plan that was never published."""
        return f"{self.revision}; changed since, and not yet published" if self.changed else self.revision


def stamp_of(schedule: Schedule, name: str | None = None) -> Stamp:
    """`name` is the one under which the plan is saved; by default its own."""
    plan = schedule.plan
    return Stamp(name or plan.name, say_revision(plan.published) if plan.published else "", bool(changes(schedule)))


def say_period(schedule: Schedule, since: int, until: int) -> str:
    """The days between two ticks, for a page's corner; or without a calendar, the two times."""
    first, last = schedule.scale.moment(since), schedule.scale.moment(until, end=True)
    edges = (first, last if until > since else first)
    said = (say_day(at) if isinstance(at, datetime) else say_moment(at, schedule.plan) for at in edges)
    return " – ".join(dict.fromkeys(said))


def printouts_named(names: Iterable[str]) -> list[Printout]:
    """Refuses a name that is none of `Printout`."""
    known: dict[str, Printout] = {name: name for name in get_args(Printout)}
    wanted = [names] if isinstance(names, str) else list(names)
    if unknown := [name for name in wanted or [""] if name not in known]:
        raise InputError(f"There are no pages called “{unknown[0]}”. Choose from {', '.join(known)}.")
    return [known[name] for name in dict.fromkeys(wanted)]


def why_nothing_to_print(schedule: Schedule, printouts: Sequence[Printout]) -> str:
    """For printouts that have come to no page at all."""
    if not {"changes", "changed-lists"} & set(printouts):
        return "There is no work left to put on a dispatch list."
    if schedule.plan.published is None:
        return "The plan has not been published yet, so there are no changes to print."
    return f"Nothing has changed since revision {schedule.plan.published.revision} was published."


def warnings_of(schedule: Schedule, most_limits: int | None = None) -> list[str]:
    """The broken limits, or the first few of them; and any change of the clocks that the line works through."""
    limits = sorted(schedule.timetable.broken, key=lambda limit: limit.start)
    said = [f"Broken limit: {text}" for text in map(Explainer(schedule).broken_limit, limits[:most_limits])]
    more = [f"And {say_count(len(limits) - len(said), 'more broken limit')}."] if len(limits) > len(said) else []
    return [*said, *more, *filter(None, [clock_change_note(schedule)])]


def changed_lists(schedule: Schedule, lists_of: Callable[[Schedule], Iterable[DispatchList]]) -> Iterator[DispatchList]:
    """Those of `lists_of(schedule)` that differ from the published ones, and an empty list for each that has gone.

    Just after publishing, they are compared with the revision before.
    """
    if not (found := latest_changes(schedule)):
        return
    present: dict[tuple[bool, str], list[DatedShift | None]] = {}
    for work in lists_of(schedule):
        present.setdefault((work.releases, work.title), []).append(work.shift)
        if _has_changed(work, found):
            yield work
    now = schedule.scale.moment(schedule.timetable.now)
    for work in lists_of(found.before):
        old, successors = work.shift, present.get((work.releases, work.title), [])
        replaced = any(not (old and new) or (new.start < old.end and old.start < new.end) for new in successors)
        over = old and isinstance(now, datetime) and old.end <= now
        if not (replaced or over) and _has_changed(work, found):
            yield work[:0]


def _has_changed(work: DispatchList, found: Changes) -> bool:
    span = (work.shift.start, work.shift.end) if work.shift else (None, None)
    return found.touches(None if work.releases else work.title, *span)
