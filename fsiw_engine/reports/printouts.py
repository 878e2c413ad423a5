"""What can be printed, and what every printout says about the plan that it comes from, with its warnings."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from typing import Literal, NamedTuple, get_args

import numpy as np

from fsiw_engine.errors import InputError
from fsiw_engine.model.calendar import DAY, MICROSECOND
from fsiw_engine.model.language import tr, tr_plural
from fsiw_engine.model.plan import Published
from fsiw_engine.model.wording import say_clock, say_day, say_duration, say_moment
from fsiw_engine.model.zones import SECOND, pc_zone
from fsiw_engine.planning.day.comparing import Changes, changes, latest_changes
from fsiw_engine.planning.day.publishing import say_revision
from fsiw_engine.reports.causes import Explainer
from fsiw_engine.reports.dispatch import Cut
from fsiw_engine.reports.rosters import horizon_of
from fsiw_engine.timing.schedule import Schedule

Printout = Literal[
    "meeting",
    "chart",
    "large-chart",
    "lists",
    "shift-lists",
    "machine-lists",
    "changes",
    "changed-lists",
    "route-cards",
]
USUAL_PRINTOUTS: tuple[Printout, ...] = ("meeting", "chart", "changes", "lists")
LIST_CUTS: dict[Printout, Cut] = {"lists": "day", "shift-lists": "shift", "machine-lists": "plan"}


class Stamp(NamedTuple):
    """The plan's name, its published revision if it has any, and whether it has changed since."""

    name: str
    published: Published | None = None
    changed: bool = False

    @property
    def status(self) -> str:
        """Empty for a plan that was never published."""
        if self.published is None:
            return ""
        revision = say_revision(self.published)
        return tr("{revision}; changed since, and not yet published", revision=revision) if self.changed else revision


def stamp_of(schedule: Schedule, name: str | None = None) -> Stamp:
    """`name` is the one under which the plan is saved; by default its own."""
    plan = schedule.plan
    return Stamp(name or plan.name, plan.published, bool(changes(schedule)))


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
    published, found = schedule.plan.published, latest_changes(schedule)
    if set(printouts) == {"route-cards"}:
        return "No order starts in the days that are printed. Choose the orders whose route cards you want."
    if not {"changes", "changed-lists"} & set(printouts):
        return "There is no work left to put on a dispatch list."
    if published is None:
        return "The plan has not been published yet, so there are no changes to print."
    if found:
        return "All that has changed lies beyond the days that are printed."
    return f"Nothing has changed since revision {published.revision} was published."


def warnings_of(schedule: Schedule, most_limits: int | None = None) -> list[str]:
    """The broken limits, or the first few of them; and any change of the clocks that the line works through."""
    limits = sorted(schedule.timetable.broken, key=lambda limit: limit.start)
    texts = map(Explainer(schedule).broken_limit, limits[:most_limits])
    said = [tr("Broken limit: {sentence}", sentence=text) for text in texts]
    if more := len(limits) - len(said):
        said.append(tr_plural("And {count} more broken limit.", "And {count} more broken limits.", more))
    return [*said, *filter(None, [clock_change_note(schedule)])]


def printed_changes(schedule: Schedule) -> Changes | None:
    """`latest_changes`, within the days that are printed."""
    found, until = latest_changes(schedule), horizon_of(schedule, schedule.plan.paper.days)
    return replace(found, until=until) if found and until else found


def clock_change_note(schedule: Schedule, remedy: str = "") -> str:
    """For a plan without a time zone: the first change of this PC's clocks that falls into work or a least wait.

    `remedy` takes the place of the last sentence, which says where in the window a zone is set.
    """
    calendar, table = schedule.plan.calendar, schedule.timetable
    if calendar is None or calendar.zone:
        return ""
    here = replace(calendar, zone=pc_zone())
    now, finish = schedule.scale.elapsed([table.now, table.makespan]).tolist()
    met = []
    for at, jump in here.changes_between(now - DAY, finish + DAY):
        after = here.after_start(at)
        before = after - jump * MICROSECOND
        if _works(schedule, *sorted([before, after])):
            met.append((before, jump))
    if not met:
        return ""
    night, jump = met[0]
    length = say_duration(Decimal(abs(jump) // SECOND), "seconds")
    when = {"day": say_day(night, year=True), "clock": say_clock(night)}
    if jump > 0:
        said = [
            tr("The clocks go forward on {day} at {clock}, while the line works.", **when),
            tr("The plan has no time zone, so that night really has {length} less than it counts.", length=length),
        ]
    else:
        said = [
            tr("The clocks go back on {day} at {clock}, while the line works.", **when),
            tr("The plan has no time zone, so that night really has {length} more than it counts.", length=length),
        ]
    if more := len(met) - 1:
        said.append(
            tr_plural(
                "The plan works through {count} more such night.",
                "The plan works through {count} more such nights.",
                more,
            )
        )
    return " ".join([*said, remedy or tr("Give it one in the Line tab.")])


def _works(schedule: Schedule, since: datetime, until: datetime) -> bool:
    plan, table, elapsed = schedule.plan, schedule.timetable, schedule.scale.elapsed
    assert plan.calendar
    first, last = map(plan.calendar.since_start, (since, until))
    first = max(first, int(elapsed(table.now)))
    resting = (elapsed(table.arrival, end=True) < last) & (elapsed(table.waits_from, end=True) > first)
    if first >= last or (resting & (table.waits_from > table.arrival)).any():
        return first < last
    busy = (elapsed(table.changeover_start) < last) & (elapsed(table.end, end=True) > first)
    return any(
        plan.machines[plan.resources[machine].station].at_closing == "run-on"
        or len(table.clock_hours(machine).between(first, last).opens)
        for machine in np.unique(table.machine[busy]).tolist()
    )
