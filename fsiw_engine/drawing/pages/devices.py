"""Puts pages into a PDF or on a printer. All of it may run in a worker."""

from collections.abc import Callable, Sequence
from typing import BinaryIO

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF, QRectF
from PySide6.QtGui import (
    QFontDatabase,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
)
from PySide6.QtPrintSupport import QPrinter

from fsiw_engine.drawing.pages.page import MARGIN, Page, Pen
from fsiw_engine.errors import InputError

_LETTER_COUNTRIES = (QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico)


def pages_to_pdf(pages: Sequence[Page], plan_name: str, file: BinaryIO, progress: Callable[[float], None]) -> None:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(plan_name)
    writer.setCreator("FSIW")
    letter = QLocale.system().territory() in _LETTER_COUNTRIES
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter if letter else QPageSize.PageSizeId.A4))
    _paint(pages, range(len(pages)), plan_name, writer, progress)
    file.write(buffer.data().data())


def pages_to_printer(
    pages: Sequence[Page], plan_name: str, printer: QPrinter, progress: Callable[[float], None]
) -> None:
    """Those that the print dialog has chosen."""
    ranges = printer.pageRanges()
    chosen = [index for index in range(len(pages)) if ranges.isEmpty() or ranges.contains(index + 1)]
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        chosen.reverse()
    _paint(
        pages, chosen * (1 if printer.supportsMultipleCopies() else printer.copyCount()), plan_name, printer, progress
    )
    if printer.printerState() == QPrinter.PrinterState.Error:
        raise InputError("The printer has reported an error. Check it, or save a PDF instead.")


def turn(device: QPagedPaintDevice, page: Page) -> None:
    device.setPageOrientation(QPageLayout.Orientation.Landscape if page.sideways else QPageLayout.Orientation.Portrait)
    device.setPageMargins(QMarginsF(MARGIN, MARGIN, MARGIN, MARGIN), QPageLayout.Unit.Point)


def _paint(
    pages: Sequence[Page],
    chosen: Sequence[int],
    plan_name: str,
    device: QPagedPaintDevice,
    progress: Callable[[float], None],
) -> None:
    if not chosen:
        raise InputError("There is no page to print.")
    if not QFontDatabase.families():
        raise InputError("There is no font on this computer to print with. Install one, such as DejaVu Sans.")
    turn(device, pages[chosen[0]])
    painter = QPainter()
    if not painter.begin(device):
        raise InputError("The printer can't be reached. Check it, or save a PDF instead.")
    try:
        pen = Pen(painter)
        for done, index in enumerate(chosen):
            progress(done / len(chosen))
            if done:
                turn(device, pages[index])
                device.newPage()
            pen.page(pages[index], QRectF(0, 0, device.width(), device.height()), plan_name, index + 1, len(pages))
    except BaseException:
        if isinstance(device, QPrinter):
            device.abort()
        raise
    finally:
        painter.end()
