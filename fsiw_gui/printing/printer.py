"""Puts pages on a printer. This may run in a worker."""

from collections.abc import Callable, Sequence

from PySide6.QtPrintSupport import QPrinter

from fsiw_engine import InputError
from fsiw_engine.drawing.pages.devices import paint_pages
from fsiw_engine.drawing.pages.page import Page
from fsiw_engine.reports.printouts import Stamp


def pages_to_printer(pages: Sequence[Page], stamp: Stamp, printer: QPrinter, progress: Callable[[float], None]) -> None:
    """Those that the print dialog has chosen."""
    ranges = printer.pageRanges()
    chosen = [index for index in range(len(pages)) if ranges.isEmpty() or ranges.contains(index + 1)]
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        chosen.reverse()
    copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
    paint_pages(pages, chosen * copies, stamp, printer, progress, abort=printer.abort)
    if printer.printerState() == QPrinter.PrinterState.Error:
        raise InputError("The printer has reported an error. Check it, or save a PDF instead.")
