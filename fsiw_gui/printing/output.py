"""The window's side of exporting and printing: asks where to, works in the background, and says how it went."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrinterInfo
from PySide6.QtWidgets import QFileDialog, QProgressDialog, QWidget

from fsiw_engine import InputError, Schedule
from fsiw_engine.drawing.pages.devices import pages_to_pdf, paint_pages, turn
from fsiw_engine.drawing.pages.page import Page
from fsiw_engine.files.atomic import atomic_write
from fsiw_engine.files.exports.schedule_tables import list_sheets
from fsiw_engine.files.exports.writing import OnProgress, write_tables
from fsiw_engine.model.wording import say_count
from fsiw_engine.reports.dispatch import DispatchList
from fsiw_engine.reports.printouts import Printout, Stamp, stamp_of
from fsiw_gui.document import Document
from fsiw_gui.messages import APP_NAME, ask, plain_label, show_error
from fsiw_gui.runner import Runner, Task, report_unexpected
from fsiw_gui.settings import Setting

SUBJECTS: dict[Printout, str] = {  # for the names of files, and for messages
    "lists": "dispatch lists",
    "shift-lists": "dispatch lists",
    "machine-lists": "dispatch lists",
    "changed-lists": "changed lists",
    "route-cards": "route cards",
    "changes": "changes",
    "meeting": "meeting page",
    "chart": "chart",
    "large-chart": "chart",
}

DECIMAL_MARK = Setting("export/decimal_mark", "")
_FOLDER = Setting("export/folder", "")
_NOT_IN_FILE_NAMES = re.compile(r'[\\/:*?"<>|\x00-\x1f]')
_STEPS = 100
_NO_PRINTER = "This computer has no printer. Add one in its settings, or save a PDF and print that elsewhere."


class _Stopped(Exception):
    pass


class Output:
    """Files and paper for the document's plan. Its dialogs belong to `owner`."""

    def __init__(self, document: Document, runner: Runner, owner: QWidget) -> None:
        self._document, self._runner, self._owner = document, runner, owner

    @property
    def _name(self) -> str:
        return self._document.saved_name or self._document.plan.name or "Plan"

    def ask_path(self, subject: str, formats: Mapping[str, str]) -> Path | None:
        """`formats` describes each extension on offer. The name that comes back ends in one of them."""
        filters = {f"{description} (*{extension})": extension for extension, description in formats.items()}
        documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        stem = _NOT_IN_FILE_NAMES.sub("-", f"{self._name[:80]} - {subject}")
        proposal = Path(_FOLDER.get() or documents, stem + next(iter(formats)))
        name, chosen = QFileDialog.getSaveFileName(self._owner, "Export", str(proposal), ";;".join(filters))
        if not name:
            return None
        path = Path(name)
        if path.suffix.lower() not in formats:
            path = Path(name + filters.get(chosen, next(iter(formats))))
            if path.exists() and not ask(self._owner, f"“{path.name}” exists already.", ["Replace it"]):
                return None
        _FOLDER.set(str(path.parent))
        return path

    def save(self, path: Path, write: Callable[[OnProgress], None]) -> None:
        self._run(write, f"Writing “{path.name}”…", f"Exported {path}")

    def stamp(self, schedule: Schedule) -> Stamp:
        """With the name under which the plan is saved. Comparing with the published plan may take a moment."""
        return stamp_of(schedule, self._document.saved_name)

    def save_pdf(self, subject: str, schedule: Schedule, pages: Sequence[Page]) -> None:
        """Ask where to, and write these pages of the schedule."""
        if (path := self.ask_path(subject, {".pdf": "PDF"})) is None:
            return

        def write(progress: OnProgress) -> None:
            with atomic_write(path) as file:
                pages_to_pdf(pages, self.stamp(schedule), file, progress)

        self.save(path, write)

    def save_table(self, work: DispatchList) -> None:
        """Ask where to, and write one list as a workbook or a CSV file."""
        if (path := self.ask_path(work.title, {".xlsx": "Excel workbook", ".csv": "CSV"})) is None:
            return
        schedule, comma = work.schedule, decimal_comma()

        def write(progress: OnProgress) -> None:
            tables, stamp = list(list_sheets(schedule, [work])), self.stamp(schedule)
            write_tables(tables, schedule.plan, path, decimal_comma=comma, progress=progress, stamp=stamp)

        self.save(path, write)

    def print(self, subject: str, schedule: Schedule, pages: Sequence[Page]) -> None:
        """Ask for a printer. Without any, Windows would show no dialog at all, so a PDF is offered."""
        if not QPrinterInfo.availablePrinterNames():
            if ask(self._owner, _NO_PRINTER, ["Save a PDF…"]):
                self.save_pdf(subject, schedule, pages)
            return
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setDocName(f"{self._name} - {subject}")
        turn(printer, pages[0])
        dialog = QPrintDialog(printer, self._owner)
        dialog.setWindowTitle(f"Print {say_count(len(pages), 'page')}")
        dialog.setMinMax(1, len(pages))
        accepted = dialog.exec()
        dialog.deleteLater()
        if accepted:
            self._run(
                lambda progress: pages_to_printer(pages, self.stamp(schedule), printer, progress),
                "Printing…",
                f"Sent the {subject} to the printer",
            )

    def fail(self, error: Exception) -> None:
        if isinstance(error, InputError):
            show_error(self._owner, str(error))
        elif isinstance(error, _Stopped):
            self._document.said.emit("Stopped; nothing was exported")
        else:
            report_unexpected(error)

    def _run(self, write: Callable[[OnProgress], None], doing: str, done: str) -> None:
        dialog = QProgressDialog("", "Stop", 0, _STEPS, self._owner)
        dialog.setLabel(plain_label(doing))
        dialog.setWindowTitle(APP_NAME)
        dialog.setWindowModality(Qt.WindowModality.NonModal)
        dialog.setMinimumDuration(700)

        def work(task: Task) -> None:
            reported = -1

            def progress(share: float) -> None:
                nonlocal reported
                if task.cancel.is_set():
                    raise _Stopped
                if (step := int(share * _STEPS)) > reported:
                    task.report(reported := step)

            write(progress)

        def end(error: Exception | None) -> None:
            dialog.reset()
            dialog.deleteLater()
            if error:
                self.fail(error)
            else:
                self._document.said.emit(done)

        task = self._runner.start(work, end, progress=dialog.setValue, failed=end, awaited_as=doing)
        dialog.canceled.connect(task.cancel.set)


def decimal_comma() -> bool | None:
    """None leaves both the decimal mark and the separator to this computer's settings."""
    return mark == "comma" if (mark := DECIMAL_MARK.get()) else None


def pages_to_printer(pages: Sequence[Page], stamp: Stamp, printer: QPrinter, progress: Callable[[float], None]) -> None:
    """Those that the print dialog has chosen. This may run in a worker."""
    ranges = printer.pageRanges()
    chosen = [index for index in range(len(pages)) if ranges.isEmpty() or ranges.contains(index + 1)]
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        chosen.reverse()
    copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
    paint_pages(pages, chosen * copies, stamp, printer, progress, abort=printer.abort)
    if printer.printerState() == QPrinter.PrinterState.Error:
        raise InputError("The printer has reported an error. Check it, or save a PDF instead.")
