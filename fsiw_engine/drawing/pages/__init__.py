"""Pages for paper and PDF: the dispatch lists and the Gantt chart."""

from collections.abc import Callable
from typing import BinaryIO

from fsiw_engine.drawing.application import start_without_a_screen
from fsiw_engine.drawing.pages.chart import chart_pages
from fsiw_engine.drawing.pages.devices import pages_to_pdf
from fsiw_engine.drawing.pages.lists import list_pages
from fsiw_engine.timing.schedule import Schedule


def write_pdf(schedule: Schedule, file: BinaryIO, progress: Callable[[float], None]) -> None:
    """Everything in one file, for the library and the command line."""
    start_without_a_screen()
    pages_to_pdf([*chart_pages(schedule), *list_pages(schedule)], schedule.plan.name, file, progress)
