"""Dispatch lists and route cards as pages, with boxes for the good and the scrapped pieces."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import islice

from fsiw_engine.drawing.pages.lettering import Lettering, on_paper
from fsiw_engine.drawing.pages.list_wording import ListWording
from fsiw_engine.drawing.pages.page import SIDEWAYS, UPRIGHT, Page
from fsiw_engine.drawing.pages.tables import Table, sheets
from fsiw_engine.errors import InputError
from fsiw_engine.model.language import tr
from fsiw_engine.model.wording import say_day
from fsiw_engine.reports.dispatch import DispatchList, route_cards
from fsiw_engine.reports.printouts import say_period
from fsiw_engine.reports.rosters import say_shift_name
from fsiw_engine.timing.schedule import Schedule

MOST_PAGES = 10_000


def list_pages(schedule: Schedule, lists: Iterable[DispatchList]) -> list[Page]:
    with on_paper(schedule.plan):
        layout = _Layout(schedule)
        return _limited(page for work in lists for page in layout.list_pages(work))


def card_pages(schedule: Schedule, orders: Iterable[str] | None = None) -> list[Page]:
    """For these orders; by default for those that start in the days that are printed."""
    with on_paper(schedule.plan):
        layout = _Layout(schedule)
        return _limited(page for card in route_cards(schedule, orders) for page in layout.card_pages(card))


def _limited(pages: Iterable[Page]) -> list[Page]:
    if len(first := list(islice(pages, MOST_PAGES + 1))) > MOST_PAGES:
        raise InputError(f"That would fill more than {MOST_PAGES:,} pages. Print one machine or one day at a time.")
    return first


class _Layout:
    def __init__(self, schedule: Schedule) -> None:
        self._paper, self._words, self._lettering = schedule.plan.paper, ListWording(schedule), Lettering()
        now = schedule.scale.moment(schedule.timetable.now)
        self._beginning = tr("From {day}", day=say_day(now)) if isinstance(now, datetime) else ""

    def list_pages(self, work: DispatchList) -> Iterator[Page]:
        corner = (work.shift.when, say_shift_name(work.shift.name)) if work.shift else (self._beginning, "")
        title, sideways = tr(work.title) if work.releases else work.title, self._words.needs_a_wide_page
        if not work:
            notice = tr("No jobs any more. This replaces the earlier list.")
            return self._pages(title, [], corner, [], [notice], sideways)
        subtitle, notices = self._words.subtitle(work), self._words.notices(work)
        return self._pages(title, subtitle, corner, [self._words.table(work)], notices, sideways)

    def card_pages(self, card: DispatchList) -> Iterator[Page]:
        table = card.schedule.timetable
        period = say_period(card.schedule, int(table.start[card.steps].min()), int(table.end[card.steps].max()))
        corner, notices = (tr("Route card"), period), self._words.clock_changes(card)
        tables = self._words.card_tables(card)
        return self._pages(card.title, self._words.card_subtitle(card), corner, tables, notices, self._paper.barcodes)

    def _pages(
        self,
        title: str,
        subtitle: list[str],
        corner: tuple[str, str],
        tables: list[Table],
        notices: list[str],
        sideways: bool,
    ) -> Iterator[Page]:
        bodies = sheets(self._lettering, SIDEWAYS if sideways else UPRIGHT, tables, notices=notices, remarks=True)
        for number, body in enumerate(bodies, 1):
            part = [tr("sheet {number} of {total}", number=number, total=len(bodies))] if len(bodies) > 1 else []
            yield Page(title, "  ·  ".join([*subtitle, *part]), corner, body, sideways)
