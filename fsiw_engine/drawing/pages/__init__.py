"""Pages for paper and PDF: the morning meeting, the chart, the dispatch lists and the list of changes."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import BinaryIO

from fsiw_engine.drawing.offscreen import start_without_a_screen
from fsiw_engine.drawing.pages.changes import change_pages
from fsiw_engine.drawing.pages.chart import chart_page, chart_pages
from fsiw_engine.drawing.pages.devices import pages_to_pdf
from fsiw_engine.drawing.pages.lists import list_pages
from fsiw_engine.drawing.pages.meeting import meeting_page
from fsiw_engine.drawing.pages.page import Page
from fsiw_engine.errors import InputError
from fsiw_engine.reports.dispatch import Cut, dispatch_lists
from fsiw_engine.reports.printouts import LIST_CUTS, Printout, Stamp, changed_lists, why_nothing_to_print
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


def pages_of(schedule: Schedule, printouts: Iterable[Printout]) -> list[Page]:
    """The pages of these printouts, one after the other. If there is none at all, an InputError says why."""
    wanted = list(printouts)
    if not (pages := [page for printout in wanted for page in _LAYOUTS[printout](schedule)]):
        raise InputError(why_nothing_to_print(schedule, wanted))
    return pages


def write_pdf(
    schedule: Schedule, printouts: Iterable[Printout], stamp: Stamp, file: BinaryIO, progress: Callable[[float], None]
) -> None:
    """For the library and the command line, which may have no screen."""
    start_without_a_screen()
    pages_to_pdf(pages_of(schedule, printouts), stamp, file, progress)
