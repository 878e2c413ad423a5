"""The window at 1366×768 with thirty machines and long order numbers."""

import gc
from dataclasses import replace
from datetime import datetime, time, timedelta
from weakref import ref

import pytest
from PySide6.QtCore import QEvent, QPointF, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fsiw_engine import Calendar, Job, Machine, Plan, evaluate, publish, start_day
from fsiw_engine.drawing.chart.legend import keys
from fsiw_engine.model.calendar import Shift
from fsiw_engine.planning.edits.stations import with_machine_count
from fsiw_engine.planning.edits.table import remove_jobs, with_jobs
from fsiw_gui import theme
from fsiw_gui.day import start_dialog
from fsiw_gui.gantt.dragging.control import Dragging
from fsiw_gui.gantt.hits import row_at
from tests.gui.charts import Desk, carry, let_go
from tests.support.cut_text import faulty_texts
from tests.support.random_user import wait_until

MONDAY = datetime(2027, 3, 1, 6)


def large_shop(jobs=40):
    orders = [
        Job(
            f"WO-2027-STUTTGART-ASSEMBLY-{41000 + 7**n % 1000:09}{'-REWORK' * (n == jobs - 1)}{n}",
            [60 + (37 * n + 53 * k) % 400 for k in range(10)],
            ("Grey", "Frames", "Rails")[n % 3],
            due=MONDAY + timedelta(days=7 + n % 9),
            quantity=10,
        )
        for n in range(jobs)
    ]
    stations = [Machine(f"Station {k}", changeover=15) for k in range(10)]
    calendar = Calendar(MONDAY, shifts=(Shift("Day", time(6), time(22)),))
    plan = Plan(orders, stations, unit="minutes", calendar=calendar, overtaking=True)
    for k in range(10):
        plan = with_machine_count(plan, k, 3)
    return plan


SHOP = large_shop()


def marks(window):
    return {name for name, _ in keys(window.chart.canvas.chart)}


def days_in_view(canvas):
    return [canvas.chart.plan.calendar.after_start(at) for at in canvas.frame.clock_range]


def test_the_chart_has_most_of_the_window_until_a_tab_is_wanted(qtbot, window):
    window.document.open(SHOP)
    tabs, canvas = window.workspace.tabs, window.chart.canvas
    qtbot.waitUntil(lambda: canvas.height() > 0.7 * window.height())
    assert not tabs.pages["Orders"].isVisible()
    for title, is_open in (("Load", True), ("Line", True), ("Line", False), ("Line", True)):
        QTest.mouseClick(tabs.tabBar(), Qt.LeftButton, pos=tabs.tabBar().tabRect(tabs.titles.index(title)).center())
        qtbot.waitUntil(lambda is_open=is_open: (canvas.height() < 0.5 * window.height()) == is_open)
        assert tabs.pages[title].isVisible() == is_open
        assert canvas.frame.row_height >= 18
    qtbot.keyClick(window, Qt.Key.Key_F11)
    assert not tabs.pages["Line"].isVisible()


def test_rows_are_scrolled_to_and_a_picture_has_them_all(qtbot, document, runner):
    desk = Desk(qtbot, document, runner, SHOP)
    assert 29 not in desk.canvas.frame.rows
    assert desk.view.image().height() > 2 * 30 * 18
    for _ in range(3):
        QTest.keyClick(desk.canvas, Qt.Key.Key_PageDown)
    document.apply(SHOP.with_sequence(SHOP.sequence[::-1]), "Turn round")
    assert 29 in desk.canvas.frame.rows


def test_hidden_stations_leave_their_room_to_the_others(qtbot, document, runner):
    desk = Desk(qtbot, document, runner, SHOP)
    for k in (0, 2, 3, 4, 5, 6, 7, 9):
        desk.tick(f"Station {k}")
    chart, frame = desk.canvas.chart, desk.canvas.frame
    rows = {row_at(frame, QPointF(0, y)) for y in range(int(frame.plot.top()), int(frame.plot.bottom()))}
    assert rows == set(chart.work.rows[chart.work.in_view(frame)].tolist()) | {24, 25, 26} == {3, 4, 5, 24, 25, 26}
    assert desk.view.stations.text() == "2 of 10 stations"
    assert not desk.canvas.grab().isNull()
    desk.tick("Station 1")
    desk.tick("Station 8")
    assert (desk.view.stations.text(), desk.canvas.chart.depths[-1]) == ("Stations", 30)


def test_it_opens_on_the_next_days_and_goes_along_with_the_morning(qtbot, document, runner):
    desk = Desk(qtbot, document, runner, SHOP)
    first, last = days_in_view(desk.canvas)
    assert (first, last.date()) == (MONDAY, datetime(2027, 3, 3).date())
    document.apply(start_day(SHOP, friday := datetime(2027, 3, 5, 6)).plan, "Start of day")
    first, last = days_in_view(desk.canvas)
    assert friday - timedelta(hours=12) < first <= friday and last.date() == datetime(2027, 3, 8).date()
    QTest.keyClick(desk.canvas, "0")
    assert desk.canvas.fitted
    QTest.keyClick(desk.canvas, "n")
    assert not desk.canvas.fitted


def test_a_previewed_order_comes_into_view_until_the_preview_ends(qtbot, document, runner):
    desk = Desk(qtbot, document, runner, SHOP)
    before, late = days_in_view(desk.canvas), MONDAY + timedelta(days=21)
    document.show_trial(evaluate(with_jobs(SHOP, [*SHOP.jobs, Job("New", [30] * 10, release=late)])))
    first, last = days_in_view(desk.canvas)
    assert first <= late <= last
    document.show_trial(None)
    assert days_in_view(desk.canvas) == before


def test_removing_an_order_leaves_the_families_their_colours(qtbot, document, runner):
    desk = Desk(qtbot, document, runner, SHOP)
    before = desk.canvas.chart.colouring.named
    document.apply(remove_jobs(SHOP, SHOP.job_names[:1]), "Remove")
    assert desk.canvas.chart.colouring.named == before


def test_the_marks_follow_the_planners_question(window):
    document, lost = window.document, {"Idle between jobs", "Job waiting"}
    document.open(SHOP)
    assert lost <= marks(window)
    document.apply(start_day(publish(SHOP), MONDAY + timedelta(days=1)).plan, "Start of day")
    assert marks(window) - {"Late job", "Changeover"} == {"Done", "Running"}
    document.select(document.plan.sequence[-1:])
    window.command("move-to-front").trigger()
    assert marks(window) - {"Late job", "Changeover"} == {"As published", "Changed since publishing"}
    QTest.keyClick(window.chart.marks, Qt.Key.Key_End)
    assert {*lost, "Done", "As published"} <= marks(window)


@pytest.mark.parametrize("published", [False, True])
def test_the_figures_under_a_drag_are_those_after_the_drop(window, published):
    plan = replace(large_shop(12), changeover_cost=9)
    window.document.open(publish(replace(plan, firm_hours=4)) if published else plan)
    QApplication.processEvents()
    rows, tiles = window.workspace.sequence, window.workspace.figures.tiles
    start, end = (rows.visualRect(rows.model().index(row, 0)).center() for row in (9, 3))
    carry(rows, start, end)
    wait_until(lambda: not window.runner.busy)
    shown = {key: (tile.text, tile.change.text) for key, tile in tiles.items()}
    flag = Dragging.of(window.document, window.runner).gesture.verdict("Here", theme.LIGHT)[0]
    let_go(rows, end)
    assert window.document.last_step.startswith("Move")
    assert {key: (tile.text, tile.change.text) for key, tile in tiles.items()} == shown
    assert f"idle {shown['idle'][1]}, waiting {shown['waiting'][1]}" in flag


def test_no_text_is_cut_short_or_names_a_flag(window, monkeypatch):
    monkeypatch.setattr(start_dialog, "SECONDS_FOR_EACH_SEARCH", 0.02)
    window.workspace.tabs.survey.seconds_for_each = 0.01
    window.document.open(publish(large_shop(20)))
    window.document.select(window.document.plan.sequence[-1:])
    window.command("move-to-front").trigger()
    faults = {}

    def look(place, at=window):
        QTest.qWait(40)
        wait_until(lambda: not window.runner.busy)
        faults[place] = faulty_texts(at)

    def look_at_the_dialog(key):
        look(key, dialog := QApplication.activeModalWidget())
        if key == "start-of-day":
            dialog.pages.setCurrentIndex(2)
            look("re-plan", dialog)
        dialog.reject()

    for title in ("Orders", "Line", "Load", "Lists"):
        window.workspace.show_page(title)
        look(title)
    window.workspace.show_editor()
    look("editor")
    for key in (
        "start-of-day",
        "publish",
        "changes",
        "promise",
        "machine-down",
        "hold",
        "odds",
        "rush",
        "split",
        "paper",
    ):
        QTimer.singleShot(0, lambda key=key: look_at_the_dialog(key))
        window.command(key).trigger()
        wait_until(lambda key=key: key in faults and not QApplication.activeModalWidget())
    assert {place: texts for place, texts in faults.items() if texts} == {}


@pytest.mark.parametrize("key", ["start-of-day", "publish", "promise", "odds", "paper"])
def test_a_closed_dialog_leaves_memory(window, key):
    window.document.open(large_shop(4))
    dialogs = []
    for _ in range(3):
        window.command(key).trigger()
        wait_until(lambda: not window.runner.busy)
        dialogs.append(ref(QApplication.activeModalWidget()))
        dialogs[-1]().reject()
        for _ in range(2):  # Qt lets go of the connections only after the dialog
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            QApplication.processEvents()
            gc.collect()
    assert dialogs[0]() is None
