"""The ways in for tables: opening, dropping and pasting, and updating a plan's orders."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QProgressDialog, QWidget

from fsiw_engine import InputError, Plan
from fsiw_engine.files.reading import Reading, ReadOptions, Source, examine, open_source
from fsiw_engine.files.reading.sources.source import Part
from fsiw_engine.planning.edits.orders import updated_orders
from fsiw_gui.document import Document, prepare
from fsiw_gui.importing.changes import ChangesDialog
from fsiw_gui.importing.preview import PreviewDialog
from fsiw_gui.messages import APP_NAME, plain_label, show_error
from fsiw_gui.runner import Runner, report_unexpected

_TABLES = "Tables (*.xlsx *.xlsm *.csv *.tsv *.txt);;All files (*)"
_PASTED = "Pasted orders"
_PATIENCE_MS = 400


def import_file(parent: QWidget, runner: Runner, path: Path, done: Callable[[Plan], None]) -> None:
    """Calls `done` once the planner has accepted the preview; at once if the file leaves nothing to correct."""
    _import(parent, runner, partial(open_source, Path(path)), done)


def import_text(parent: QWidget, runner: Runner, text: str, done: Callable[[Plan], None]) -> None:
    _import(parent, runner, partial(_pasted, text), done)


def update_orders(parent: QWidget, document: Document, runner: Runner) -> None:
    name, _ = QFileDialog.getOpenFileName(parent, "Update orders from file", "", _TABLES)
    if name:
        review = partial(_review, parent, document, runner, True)
        _import(parent, runner, partial(open_source, Path(name)), review, document.plan)


def paste_orders(parent: QWidget, document: Document, runner: Runner, text: str) -> None:
    """What is pasted may be just a few orders, so the others stay unless the planner says otherwise."""
    _import(parent, runner, partial(_pasted, text), partial(_review, parent, document, runner, False), document.plan)


def _pasted(text: str) -> Source:
    return Source(text.encode(errors="replace"), _PASTED)


def _review(parent: QWidget, document: Document, runner: Runner, is_complete: bool, export: Plan) -> None:
    ChangesDialog(document, runner, export, parent, remove_missing=is_complete).open()


def _import(
    parent: QWidget, runner: Runner, load: Callable[[], Source], done: Callable[[Plan], None], into: Plan | None = None
) -> None:
    """`into` is the plan whose orders are to be updated."""
    usual = ReadOptions(unit=into.unit, start=into.calendar.start if into.calendar else None) if into else ReadOptions()

    source = cache(load)

    def read(options: ReadOptions) -> Reading:
        try:
            reading = examine(source(), options)
        except InputError as error:  # it was to be read again, and has gone
            return Reading(Part(""), problem=error)
        if reading.plan:
            prepare(reading.plan)
        if into and reading.plan:
            try:
                updated_orders(into, reading.plan)
            except InputError as error:  # shown in the preview, where the columns can be corrected
                reading.plan, reading.problem = None, error
        return reading

    def looked(result: tuple[str, Reading]) -> None:
        name, reading = result
        waiting.deleteLater()
        has_choice = reading.part.instances or len(reading.part.sheets) > 1
        if reading.plan and reading.is_benchmark and not has_choice and not reading.plan.notes:
            done(reading.plan)
        elif reading.table or reading.is_benchmark or has_choice:
            dialog = PreviewDialog(name, read, usual, reading, runner, parent)
            if name != _PASTED:
                dialog.offer_to_read_again(source.cache_clear)
            dialog.import_button.setText("Continue" if into else "Import")
            dialog.imported.connect(done, Qt.ConnectionType.DirectConnection)
            dialog.open()
        else:
            show_error(parent, f"{name}: {reading.problem}")

    def failed(error: Exception) -> None:
        waiting.deleteLater()
        if isinstance(error, InputError):
            show_error(parent, str(error))
        else:
            report_unexpected(error)

    waiting = _waiting_dialog(parent)
    task = runner.start(lambda _: (source().name, read(usual)), looked, failed=failed)
    waiting.canceled.connect(task.abandon)
    waiting.canceled.connect(waiting.deleteLater)


def _waiting_dialog(parent: QWidget) -> QProgressDialog:
    """Appears only if reading takes a while."""
    dialog = QProgressDialog(parent)
    dialog.setWindowTitle(APP_NAME)
    dialog.setLabel(plain_label("Reading the file…"))
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    dialog.setMinimumDuration(_PATIENCE_MS)
    dialog.setRange(0, 0)
    dialog.setValue(0)
    return dialog
