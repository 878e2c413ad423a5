"""The lists that have to be printed again: those that say something else than the pages that the operators hold."""

from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from typing import NamedTuple

from fsiw_engine.drawing.pages.list_wording import Gist, ListWording
from fsiw_engine.planning.day.comparing import changes, steps_by_name
from fsiw_engine.planning.day.publishing import published_schedule, revision_schedule
from fsiw_engine.planning.edits.past_orders import finished_orders
from fsiw_engine.reports.dispatch import DispatchList
from fsiw_engine.reports.rosters import horizon_of
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.timetable import State

ListsOf = Callable[[Schedule], Iterable[DispatchList]]
_Owner = tuple[str, str]  # the kind and the title of a list


class _Page(NamedTuple):
    work: DispatchList
    lines: list[Gist]
    notices: list[str]

    def overlaps(self, other: "_Page") -> bool:
        own, others = self.work.shift, other.work.shift
        return not (own and others) or (own.start < others.end and others.start < own.end)


def changed_lists(schedule: Schedule, lists_of: ListsOf) -> list[DispatchList]:
    """Those of `lists_of(schedule)` that nobody holds as they are, and an empty list for each that has gone.

    Just after publishing, they are compared with the revision before.
    """
    published, held = schedule.plan.published, published_schedule(schedule.plan)
    if published is None or held is None:
        return []
    found = list(_Comparison(held, schedule, lists_of).lists())
    if found or changes(schedule) or published.previous is None:
        return found
    return list(
        _Comparison(revision_schedule(published.previous, published.previous_steps), schedule, lists_of).lists()
    )


class _Comparison:
    def __init__(self, held: Schedule, schedule: Schedule, lists_of: ListsOf) -> None:
        self._schedule, table = schedule, schedule.timetable
        # Even if more days have been asked for since, or a later one is looked at.
        ends = (horizon_of(held, plan.paper.days) for plan in (held.plan, schedule.plan))
        held_until = min(filter(None, ends), default=None)
        self._old = _pages(held, (work for work in lists_of(held) if _lies_before(work, held_until)))
        self._new = _pages(schedule, lists_of(schedule))
        self._printed = {owner: {line for page in own for line in page.lines} for owner, own in self._new.items()}
        self._finished = finished_orders(schedule.plan, held.plan.job_names)
        self._begun = {table.name_of(step) for step in (table.state != State.PLANNED).nonzero()[0].tolist()}

    def lists(self) -> Iterator[DispatchList]:
        now = self._schedule.scale.moment(self._schedule.timetable.now)
        until = horizon_of(self._schedule, self._schedule.plan.paper.days)
        for owner, pages in self._new.items():
            for page in pages:
                held = [old for old in self._old.get(owner, []) if old.overlaps(page)]
                if not held or self._says_more(page, held) or any(self._misleads(old, owner) for old in held):
                    yield page.work
        for owner, held in self._old.items():
            pages = self._new.get(owner, [])
            for old in held:
                is_over = old.work.shift and isinstance(now, datetime) and old.work.shift.end <= now
                is_wanted = not is_over and (old.work.shift is None or _lies_before(old.work, until))
                if is_wanted and not any(map(old.overlaps, pages)) and self._misleads(old, owner):
                    yield old.work[:0]

    def _says_more(self, page: _Page, held: list[_Page]) -> bool:
        """Of a step that is running, the operator knows the times best."""
        lines = {line for old in held for line in old.lines}
        orders = {(line.step, line.orders) for line in lines}
        return any(notice not in old.notices for old in held for notice in page.notices) or any(
            (line.step, line.orders) not in orders if is_running else line not in lines
            for line, is_running in zip(page.lines, page.work.running.tolist(), strict=True)
        )

    def _misleads(self, old: _Page, owner: _Owner) -> bool:
        """Whether it has work that is neither under way nor over, and no longer to be done as it says."""
        still_there, printed = steps_by_name(self._schedule), self._printed.get(owner, set())
        for line in old.lines:
            is_history = line.step[0] in self._finished or line.step in self._begun
            is_beyond_the_paper = (step := still_there.get(line.step)) and (step.machine, step.start) == line.planned
            if not (line in printed or is_history or is_beyond_the_paper):
                return True
        return False


def _pages(schedule: Schedule, lists: Iterable[DispatchList]) -> dict[_Owner, list[_Page]]:
    words, found = ListWording(schedule), dict[_Owner, list[_Page]]()
    for work in lists:
        found.setdefault((work.kind, work.title), []).append(_Page(work, words.gists(work), words.notices(work)))
    return found


def _lies_before(work: DispatchList, moment: datetime | None) -> bool:
    return moment is None or work.shift is None or work.shift.start < moment
