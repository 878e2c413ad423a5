"""Pages for paper and PDF: the dispatch lists and the Gantt chart."""

from collections.abc import Callable
from typing import BinaryIO

from fsiw_engine import Schedule
from fsiw_gui.printing.chart import chart_pages
from fsiw_gui.printing.devices import pages_to_pdf, start_without_a_screen
from fsiw_gui.printing.lists import list_pages


def write_pdf(schedule: Schedule, file: BinaryIO, progress: Callable[[float], None]) -> None:
    """Everything in one file, for the library and the command line."""
    start_without_a_screen()
    pages_to_pdf([*chart_pages(schedule), *list_pages(schedule)], schedule.plan.name, file, progress)
