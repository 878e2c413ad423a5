"""`fsiw-gui --self-test FOLDER`: a planner's morning in the real window, to show that a build has all that it needs."""

import csv
import json
import re
import time
import traceback
from decimal import Decimal
from itertools import permutations
from pathlib import Path

from PySide6.QtCore import QPoint, QPointF, QSettings, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fsiw_engine import Result, Schedule, evaluate, read
from fsiw_engine.files.generate import random_plan
from fsiw_engine.jit.warmup import instruction_level
from fsiw_engine.version import VERSION
from fsiw_gui.selftest.plant import import_erp_workbook, start_a_day
from fsiw_gui.selftest.robot import Robot, require
from fsiw_gui.selftest.shop import book_part_of_a_step, check_the_crews, print_in_other_languages
from fsiw_gui.window import MainWindow

_LEFT = Qt.MouseButton.LeftButton


def run_self_test(window: MainWindow, folder: Path) -> int:
    """Returns the exit code. The folder gets report.json, pictures of the window and the files that were saved."""
    folder = folder.absolute()
    folder.mkdir(parents=True, exist_ok=True)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder / "settings"))
    test, fault = _SelfTest(window, folder), None
    try:
        test.run()
    except Exception:
        fault = traceback.format_exc()
    test.photograph("last")
    report = {"passed": not fault, "fault": fault, "version": VERSION, "level": instruction_level()}
    (folder / "report.json").write_text(json.dumps({**report, "moments": test.moments}, indent=2), encoding="utf-8")
    print(fault or "The self-test passed.")
    window.take_what_is_shown()
    window.document.undo_stack.setClean()
    window.close()
    return 1 if fault else 0


class _SelfTest:
    def __init__(self, window: MainWindow, folder: Path) -> None:
        self.moments: dict[str, float] = {}  # when each step was reached, in seconds since 1970
        self._window, self._document, self._folder = window, window.document, folder
        self._robot = Robot(window)
        self._results: list[Result] = []
        window.optimiser.progressed.connect(lambda: self._reach("optimising"))
        window.optimiser.found.connect(lambda result: self._results.append(result))

    def run(self) -> None:
        self._robot.wait_until(self._window.windowHandle().isExposed, "the window to appear")
        self._reach("window")
        simple_line = (self._best, self._drag, self._save_and_reopen, self._export, self._milp)
        for step in (*simple_line, self._real_line, self._start_of_day, self._shop, self._other_windows):
            step()
            self._reach(step.__name__.lstrip("_"))

    def photograph(self, name: str) -> None:
        self._window.grab().save(str(self._folder / f"{name}.png"))

    def _reach(self, step: str) -> None:
        self.moments.setdefault(step, time.time())

    def _optimise(self, method: str, time_limit: str) -> Result:
        toolbar, before = self._window.toolbar, self._document.plan
        self._results.clear()
        toolbar.method.setCurrentIndex(toolbar.method.findData(method))
        toolbar.time_limit.setCurrentText(time_limit)
        QTest.mouseClick(toolbar.button, _LEFT)
        self._robot.wait_until(lambda: bool(self._results), f"“{method}” to finish")
        (result,) = self._results
        require(result.method == method and result.plan == self._document.plan, f"“{method}” is what the window shows")
        require(_rank(self._robot.schedule) <= _rank(evaluate(before)), f"“{method}” makes nothing worse")
        return result

    def _best(self) -> None:
        QTest.mouseClick(self._window.welcome.choices["Try the example"], _LEFT)
        as_entered = self._document.plan
        result = self._optimise("best", "2 s")
        require(_rank(result.schedule) < _rank(evaluate(as_entered)), "“best” improves the example")
        self.photograph("optimised")

    def _drag(self) -> None:
        """The first job that can be found in the chart's top row goes to the middle of the row."""
        canvas, before = self._window.chart.canvas, self._robot.schedule.sequence
        assert canvas.frame
        plot, row_height = canvas.frame.plot, canvas.frame.row_height
        points = [
            QPoint(x, round(plot.top() + row_height / 2)) for x in range(int(plot.left()), int(plot.center().x()))
        ]
        start = next(point for point in points if canvas.job_under(QPointF(point)))
        job = canvas.job_under(QPointF(start))
        QTest.mousePress(canvas.viewport(), _LEFT, pos=start)
        for point in points[len(points) // 2 :: 20]:
            QTest.mouseMove(canvas.viewport(), point)
        self._robot.wait_until(lambda: not self._window.runner.busy, "the cost of each slot")
        preview = self._document.trial
        self.photograph("dragging")
        QTest.mouseRelease(canvas.viewport(), _LEFT, pos=point)
        after = self._robot.schedule.sequence
        require(after.index(job) > before.index(job), "the dragged job comes later")
        require([n for n in after if n != job] == [n for n in before if n != job], "the other jobs keep their order")
        require(
            preview is not None and _rank(preview) == _rank(self._robot.schedule), "the drop gives what the drag showed"
        )

    def _save_and_reopen(self) -> None:
        path, saved = self._folder / "Plan für März.fsiw", self._robot.schedule
        self._robot.choose("Save as…", path)
        self._window.start_blank()
        require(self._document.plan != saved.plan, "a blank plan replaces the saved one")
        self._window.open_path(path)
        self._robot.wait_until(lambda: self._window.files.path == path, "the plan to open")
        require(
            self._document.plan == saved.plan and self._robot.schedule.starts == saved.starts,
            "the plan reopens as it was",
        )

    def _export(self) -> None:
        schedule = self._robot.schedule
        table, workbook, lists, picture = (self._folder / f"export.{kind}" for kind in ("csv", "xlsx", "pdf", "png"))
        self._robot.choose("Schedule as CSV…", table)
        lines = table.read_text(encoding="utf-8-sig").splitlines()
        rows = list(csv.DictReader(lines, delimiter=";" if ";" in lines[0] else ","))
        starts = [(step.job, step.machine, f"{schedule.clock(step.start):%F %T}") for step in schedule.operations()]
        require([(row["Job"], row["Machine"], row["Start"]) for row in rows] == starts, "the CSV has every operation")
        self._robot.choose("Excel workbook…", workbook)
        times = [(job.name, job.times) for job in schedule.plan.jobs]
        require([(job.name, job.times) for job in read(workbook).jobs] == times, "the workbook reads back")
        self._robot.choose("All dispatch lists…", lists)
        content = lists.read_bytes()
        require(len(re.findall(rb"/Type /Page\b", content)) >= len(schedule.plan.machines), "each machine has a page")
        require(b"/FontFile" in content and content.rstrip().endswith(b"%%EOF"), "the PDF is whole and has its font")
        self._robot.choose("Chart as PNG or SVG…", picture)
        require(not QImage(str(picture)).isNull(), "the chart's picture can be read")

    def _milp(self) -> None:
        self._optimise("milp", "1 s")
        self._document.undo_stack.setClean()
        small = random_plan(5, 3)
        self._window.start(small)
        result = self._optimise("milp", "1 min")
        least = min(evaluate(small, sequence).cost for sequence in permutations(small.sequence))
        require((result.status, result.schedule.cost) == ("optimal", least), "“milp” proves the optimum of five jobs")

    def _real_line(self) -> None:
        import_erp_workbook(self._robot, self._folder)
        as_imported = self._robot.schedule
        require(_rank(self._optimise("best", "1 s").schedule) < _rank(as_imported), "“best” improves a real line")
        self.photograph("real-line")

    def _start_of_day(self) -> None:
        start_a_day(self._robot)

    def _shop(self) -> None:
        self._document.undo_stack.setClean()
        self._robot.choose("Try the sheet-metal shop")
        check_the_crews(self._optimise("best", "1 s").schedule)
        book_part_of_a_step(self._robot, self._folder)
        print_in_other_languages(self._robot, self._folder)
        self.photograph("shop")

    def _other_windows(self) -> None:
        self._robot.choose("Manual")
        manual = self._window.side_windows.manual
        assert manual
        manual.show_page("install.md")
        require("--self-test" in manual.page.toPlainText(), "the manual is there")
        manual.grab().save(str(self._folder / "manual.png"))
        self._robot.choose("Study of methods…")
        require(self._window.side_windows.study is not None, "the study opens")
        require(not QApplication.windowIcon().pixmap(32).isNull(), "the icon can be drawn")


def _rank(schedule: Schedule) -> tuple[Decimal, Decimal]:
    return schedule.lateness, schedule.cost
