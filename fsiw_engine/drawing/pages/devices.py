"""Puts pages into a PDF, or on any other device with pages. All of it may run in a worker."""

from collections.abc import Callable, Sequence
from typing import BinaryIO

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF, QRectF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from fsiw_engine.drawing.pages.page import MARGIN, Page, Pen
from fsiw_engine.errors import InputError
from fsiw_engine.reports.printouts import Stamp

_LETTER_COUNTRIES = (QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico)


def pages_to_pdf(pages: Sequence[Page], stamp: Stamp, file: BinaryIO, progress: Callable[[float], None]) -> None:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(stamp.name)
    writer.setCreator("FSIW")
    letter = QLocale.system().territory() in _LETTER_COUNTRIES
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter if letter else QPageSize.PageSizeId.A4))
    paint_pages(pages, range(len(pages)), stamp, writer, progress)
    file.write(buffer.data().data())


def turn(device: QPagedPaintDevice, page: Page) -> None:
    """Set the device upright or sideways, as the page needs."""
    device.setPageOrientation(QPageLayout.Orientation.Landscape if page.sideways else QPageLayout.Orientation.Portrait)
    device.setPageMargins(QMarginsF(MARGIN, MARGIN, MARGIN, MARGIN), QPageLayout.Unit.Point)


def paint_pages(
    pages: Sequence[Page],
    chosen: Sequence[int],
    stamp: Stamp,
    device: QPagedPaintDevice,
    progress: Callable[[float], None],
    abort: Callable[[], object] = lambda: None,
) -> None:
    """The `chosen` pages, in that order. `abort` is called if they can't be finished."""
    if not chosen:
        raise InputError("There is no page to print.")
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
            pen.page(pages[index], QRectF(0, 0, device.width(), device.height()), stamp, index + 1, len(pages))
    except BaseException:
        abort()
        raise
    finally:
        painter.end()
