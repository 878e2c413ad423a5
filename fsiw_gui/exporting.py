"""The Export menu. Everything in it writes what is on screen at that moment."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QBuffer, QIODevice
from PySide6.QtGui import QAction, QActionGroup, QGuiApplication, QImageWriter
from PySide6.QtWidgets import QMenu, QWidget

from fsiw_engine import InputError, Schedule
from fsiw_engine.drawing.pages import pages_of
from fsiw_engine.drawing.pages.page import Page
from fsiw_engine.files.atomic import atomic_write
from fsiw_engine.files.exports import export
from fsiw_engine.files.exports.jobs import export_jobs, export_template
from fsiw_engine.files.exports.writing import OnProgress
from fsiw_engine.model.wording import say_count
from fsiw_engine.reports.printouts import Printout
from fsiw_gui.commands import actions_of, new_action, new_menu
from fsiw_gui.document import Document
from fsiw_gui.gantt import GanttView
from fsiw_gui.printing.output import DECIMAL_MARK, SUBJECTS, Output, decimal_comma
from fsiw_gui.printing.paper_dialog import PaperDialog
from fsiw_gui.runner import Runner

_XLSX, _CSV = {".xlsx": "Excel workbook"}, {".csv": "CSV table"}
_PRINTOUT_COMMANDS: dict[Printout, tuple[str, str]] = {  # to the printer, and to a PDF
    "lists": ("print-lists", "lists-pdf"),
    "changed-lists": ("print-changed-lists", "changed-lists-pdf"),
    "changes": ("print-changes", "changes-pdf"),
    "route-cards": ("print-cards", "cards-pdf"),
    "meeting": ("print-meeting", "meeting-pdf"),
    "chart": ("print-chart-page", "chart-page-pdf"),
    "large-chart": ("print-chart", "chart-pdf"),
}
_CONVENTIONS = {
    "": "As on this &computer",
    "point": "Commas and decimal &points:  A,1.5",
    "comma": "&Semicolons and decimal commas:  A;1,5",
}


class ExportMenu(QMenu):
    def __init__(self, document: Document, runner: Runner, chart: GanttView, parent: QWidget | None = None) -> None:
        super().__init__("E&xport", parent)
        self.setObjectName("export")
        self._document, self._runner, self._chart = document, runner, chart
        self._output = output = Output(document, runner, chart)
        self._need_a_schedule: list[QAction] = []

        self._add("workbook", partial(self._export, _XLSX))
        self._add("csv", partial(self._export, _CSV))
        self._need_a_revision: list[QAction] = []
        self._card_texts: dict[QAction, str] = {}
        for printout, (print_key, pdf_key) in _PRINTOUT_COMMANDS.items():
            for key, use in ((print_key, output.print), (pdf_key, output.save_pdf)):
                action = self._add(key, partial(self._with_pages, use, printout))
                if printout in ("changes", "changed-lists"):
                    self._need_a_revision.append(action)
                if printout == "route-cards":
                    self._card_texts[action] = action.text()
        self._add("paper", lambda schedule: PaperDialog(document, runner, chart).open())
        new_menu("pdf", self)
        self._add("chart-picture", self._export_picture)
        self._add("copy-chart", self._copy_picture)
        self._jobs_action = new_action("jobs-table", self, self._export_jobs)
        new_action("template", self, self._export_template)
        self._add_conventions()
        self.addActions(actions_of("export", self))

        document.schedule_changed.connect(self._enable)
        document.selection_changed.connect(self._name_cards)
        self._enable()

    def _add(self, key: str, act: Callable[[Schedule], None]) -> QAction:
        def trigger() -> None:
            if schedule := self._document.shown:
                act(schedule)

        action = new_action(key, self, trigger)
        self._need_a_schedule.append(action)
        return action

    def _add_conventions(self) -> None:
        menu, group = new_menu("csv-separators", self), QActionGroup(self)
        for mark, text in _CONVENTIONS.items():
            action = group.addAction(menu.addAction(text, partial(DECIMAL_MARK.set, mark)))
            action.setCheckable(True)
            action.setChecked(mark == DECIMAL_MARK.get())

    def _enable(self) -> None:
        has_jobs = bool(self._document.plan.jobs)
        self._jobs_action.setEnabled(has_jobs)
        for action in self._need_a_schedule:
            action.setEnabled(has_jobs and self._document.shown is not None)
        for action in self._need_a_revision:
            action.setVisible(self._document.plan.published is not None)

    def _name_cards(self) -> None:
        count = len(self._document.selection)
        for action, text in self._card_texts.items():
            action.setText(text.replace("…", f" for {say_count(count, 'selected order')}…") if count else text)

    def _export(self, formats: dict[str, str], schedule: Schedule) -> None:
        write = partial(export, schedule, decimal_comma=decimal_comma(), name=self._document.saved_name)
        if path := self._output.ask_path("schedule", formats):
            self._output.save(path, lambda progress: write(path, progress=progress))

    def _export_jobs(self) -> None:
        plan, comma = self._document.plan, decimal_comma()
        if path := self._output.ask_path("jobs", _XLSX | _CSV):
            self._output.save(path, lambda progress: export_jobs(plan, path, decimal_comma=comma, progress=progress))

    def _export_template(self) -> None:
        plan = self._document.plan
        if path := self._output.ask_path("template", _XLSX):
            self._output.save(path, lambda progress: export_template(plan, path))

    def _with_pages(
        self, use: Callable[[str, Schedule, list[Page]], None], printout: Printout, schedule: Schedule
    ) -> None:
        then, orders = partial(use, SUBJECTS[printout], schedule), self._document.selection or None
        self._runner.start(lambda task: pages_of(schedule, [printout], orders), then, failed=self._output.fail)

    def _export_picture(self, schedule: Schedule) -> None:
        if (path := self._output.ask_path("chart", {".png": "PNG picture", ".svg": "SVG drawing"})) is None:
            return
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        image = self._chart.image() if path.suffix.lower() == ".png" else None
        if image is None:
            self._chart.write_svg(buffer)

        def write(progress: OnProgress) -> None:
            if image is not None and not QImageWriter(buffer, b"png").write(image):
                raise InputError(f"“{path}” can't be written: there is not enough memory for the picture.")
            with atomic_write(path) as file:
                file.write(buffer.data().data())

        self._output.save(path, write)

    def _copy_picture(self, schedule: Schedule) -> None:
        QGuiApplication.clipboard().setImage(self._chart.image())
        self._document.said.emit("Copied the chart")
