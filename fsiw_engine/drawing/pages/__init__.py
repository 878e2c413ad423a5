"""Pages for paper and PDF: the morning meeting, the chart, the dispatch lists, route cards and the list of changes."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import BinaryIO

from fsiw_engine.drawing.pages.changed_lists import changed_lists
from fsiw_engine.drawing.pages.changes import change_pages
from fsiw_engine.drawing.pages.chart import chart_page, chart_pages
from fsiw_engine.drawing.pages.devices import pages_to_pdf
from fsiw_engine.drawing.pages.lettering import on_paper
from fsiw_engine.drawing.pages.lists import card_pages, list_pages
from fsiw_engine.drawing.pages.meeting import meeting_page
from fsiw_engine.drawing.pages.page import Page
from fsiw_engine.errors import InputError
from fsiw_engine.reports.dispatch import Cut, dispatch_lists
from fsiw_engine.reports.printouts import LIST_CUTS, Printout, Stamp, why_nothing_to_print
from fsiw_engine.timing.schedule import Schedule


def _lists(per: Cut, schedule: Schedule) -> list[Page]:
    return list_pages(schedule, dispatch_lists(schedule, per=per))


_LAYOUTS: dict[Printout, Callable[[Schedule], list[Page]]] = {
    "meeting": meeting_page,
    "chart": chart_page,
    "large-chart": chart_pages,
    **{printout: partial(_lists, per) for printout, per in LIST_CUTS.items()},
    "changes": change_pages,
    "changed-lists": lambda schedule: list_pages(schedule, changed_lists(schedule, partial(dispatch_lists, per="day"))),
}


def pages_of(schedule: Schedule, printouts: Iterable[Printout], orders: Iterable[str] | None = None) -> list[Page]:
    """The pages of these printouts, one after the other. If there is none at all, an InputError says why.

    `orders` are those that get route cards; by default all that start in the days that are printed.
    """
    wanted, layouts = list(printouts), _LAYOUTS | {"route-cards": partial(card_pages, orders=orders)}
    with on_paper(schedule.plan):
        pages = [page for printout in wanted for page in layouts[printout](schedule)]
    if not pages:
        raise InputError(why_nothing_to_print(schedule, wanted))
    return pages


def write_pdf(
    schedule: Schedule,
    printouts: Iterable[Printout],
    orders: Iterable[str] | None,
    stamp: Stamp,
    file: BinaryIO,
    progress: Callable[[float], None],
) -> None:
    pages_to_pdf(pages_of(schedule, printouts, orders), stamp, file, progress)
