"""Makes the pictures of the manual and the README from the real window: `python -m tools.screenshots`."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEventLoop, QPoint, QRect, QSettings, Qt, QTimer
from PySide6.QtGui import QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from fsiw_engine import publish, solve
from fsiw_engine.files.exports.jobs import export_jobs
from fsiw_engine.files.generate import example_plan
from fsiw_gui import theme
from fsiw_gui.app import create_application
from fsiw_gui.day.promise_dialog import PromiseDialog
from fsiw_gui.day.start_dialog import StartOfDayDialog
from fsiw_gui.day.steps_model import StepColumn
from fsiw_gui.panels.dispatch import DispatchPanel
from fsiw_gui.whatif.running_dialogs import DownDialog
from fsiw_gui.window import MainWindow

IMAGES = Path(__file__).parents[1] / "docs" / "images"
_LEFT = Qt.MouseButton.LeftButton


def wait_until(condition: Callable[[], object]) -> None:
    """For at least a moment, so that layouts settle. Unlike QTest.qWait, an event loop lets workers have the GIL."""
    loop, timer = QEventLoop(), QTimer(interval=400)
    timer.timeout.connect(lambda: loop.quit() if condition() else None)
    timer.start()
    loop.exec()
    timer.stop()


def save(widget: QWidget, name: str, part: QRect | None = None) -> None:
    widget.grab(part or widget.rect()).save(str(IMAGES / f"{name}.png"))
    print(f"{name}.png")


def take_the_ways_in(window: MainWindow, folder: Path) -> None:
    window.resize(1120, 480)
    wait_until(lambda: window.engine.is_loaded)
    save(window, "welcome")
    export_jobs(example_plan(), orders := folder / "orders.csv")
    window.open_path(orders)
    wait_until(lambda: not window.runner.busy)
    preview = QApplication.activeModalWidget()
    assert preview
    preview.resize(1200, 560)
    save(preview, "import")
    preview.close()


def take_the_plan(window: MainWindow) -> None:
    window.resize(1366, 768)
    window.try_example()
    window.optimiser.start("best", 5)
    wait_until(lambda: not window.runner.busy and window.workspace.tabs.survey.done)
    window.statusBar().clearMessage()
    save(window, "window")

    rows = window.workspace.sequence
    start, end = (rows.visualRect(rows.model().index(row, 0)).center() for row in (2, 11))
    QTest.mousePress(rows.viewport(), _LEFT, pos=start)
    for point in (start + QPoint(0, 30), end):
        QTest.mouseMove(rows.viewport(), point)
    wait_until(lambda: not window.runner.busy)
    above_the_tabs = window.workspace.rect()
    above_the_tabs.setBottom(window.workspace.tabs.mapTo(window.workspace, QPoint()).y())
    save(window.workspace, "drag", above_the_tabs)
    QTest.keyClick(rows, Qt.Key.Key_Escape)
    QTest.mouseRelease(rows.viewport(), _LEFT, pos=end)


def take_a_breakdown(window: MainWindow) -> None:
    window.document.select(())
    dialog = DownDialog(window.document, window.runner, window)
    dialog.open()
    dialog.machine.setCurrentText("Weld")
    dialog.time.edit.setText("11:00")
    dialog.until.edit.setText("3 h")
    wait_until(lambda: not window.runner.busy)
    window.statusBar().clearMessage()
    picture = window.grab()
    with QPainter(picture) as painter:  # off screen there is no window manager to draw it on top
        place = QRect(dialog.pos() - window.pos() + QPoint(2, 2), dialog.size())
        painter.fillRect(place.adjusted(-2, -2, 2, 2), theme.colours().accent)
        painter.drawPixmap(place, dialog.grab())
    picture.save(str(IMAGES / "breakdown.png"))
    dialog.reject()


def take_the_tabs(window: MainWindow) -> None:
    workspace = window.workspace
    window.resize(1366, 520)
    workspace.large_tabs.setChecked(True)
    workspace.show_page("Aims")
    workspace.tabs.aims.button.click()
    wait_until(lambda: not window.runner.busy)
    save(workspace.tabs, "aims")
    window.document.undo_stack.setClean()
    window.try_shop_example()
    window.resize(1366, 768)
    workspace.fold_tabs.setChecked(True)
    wait_until(lambda: not window.runner.busy)
    save(window, "shop")
    window.resize(1366, 520)
    workspace.large_tabs.setChecked(True)
    for title, name in (("Orders", "orders"), ("Line", "line"), ("Load", "load"), ("Lists", "dispatch")):
        workspace.show_page(title)
        wait_until(lambda: not window.runner.busy)
        if isinstance(page := workspace.pages[title], DispatchPanel):
            page.page_list.selectRow(1)  # a machine's
        save(workspace.tabs, name)


def take_the_second_day(window: MainWindow) -> None:
    """Call it with the sheet-metal shop open."""
    document = window.document
    document.apply(publish(solve(document.plan).plan), "Publish")
    morning = StartOfDayDialog(document, window.runner, window)
    morning.open()
    steps = morning.happened.steps
    for row, column, text in ((3, StepColumn.END, "100 min"), (1, StepColumn.SCRAP, "2"), (4, StepColumn.GOOD, "3")):
        steps.setData(steps.index(row, column), text)
    wait_until(lambda: not window.runner.busy)
    save(morning, "start-of-day")
    morning.remake.click()
    morning.pages.setCurrentIndex(2)
    wait_until(lambda: not window.runner.busy)
    save(morning, "re-plan")
    morning.printing.setChecked(False)
    morning.accept()
    call = PromiseDialog(document, window.runner, window)
    call.open()
    call.order.like.setEditText("WO-41002")
    call.order.quantity.setText("12")
    call.wanted.edit.setText("Tue 18:00")
    wait_until(lambda: not window.runner.busy)
    save(call, "promise")
    call.reject()


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(QT_QPA_PLATFORM="offscreen", XDG_DATA_HOME=home, XDG_STATE_HOME=home)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, home)
        create_application()
        theme.apply("light")
        window = MainWindow()
        window.showNormal()
        window.engine.load()
        take_the_ways_in(window, Path(home))
        take_the_plan(window)
        take_a_breakdown(window)
        take_the_tabs(window)
        take_the_second_day(window)
        window.document.undo_stack.setClean()
        window.close()


if __name__ == "__main__":
    main()
