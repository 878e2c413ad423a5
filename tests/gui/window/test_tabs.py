"""The tabs, the banners and the room for dialogs, in the real window."""

from dataclasses import replace
from decimal import Decimal

from PySide6.QtCore import QPoint, QPointF, QRect, Qt
from PySide6.QtWidgets import QAbstractItemView, QApplication, QLabel, QWidget

from fsiw_engine import Job, Machine, Plan, Rates, evaluate
from fsiw_engine.planning.edits.queues import move_step
from fsiw_engine.planning.edits.scenarios import keep_scenario
from fsiw_engine.planning.edits.table import remove_jobs
from fsiw_engine.planning.whatif.aims import LEAST_COST, aim_of
from fsiw_gui.commands import MENUS
from tests.support.plants import random_plant
from tests.support.shops import welding_shop

CONTROL = Qt.KeyboardModifier.ControlModifier
# As soon as possible, the jobs finish at 90, 135 and 155. Paint is idle for 60 and works for 95.
PLAN = Plan(
    (Job("A", (60, 30), "Doors", due=100), Job("B", (10, 45), "Lids", due=100), Job("C", (20, 20), "Doors")),
    (Machine("Saw"), Machine("Paint")),
    unit="minutes",
    timing="asap",
)


def cells(model):
    return [[model.index(row, at).data() for at in range(model.columnCount())] for row in range(model.rowCount())]


def test_four_tabs_are_enough_and_the_others_come_on_their_keys(qtbot, window):
    tabs, day = window.workspace.tabs, ["Orders", "Line", "Load", "Lists"]
    window.document.open(PLAN)
    assert tabs.titles == day
    window.document.apply(keep_scenario(PLAN, "Today"), "Keep")
    assert tabs.titles == [*day, "Scenarios"]
    window.document.undo_stack.undo()
    assert tabs.titles == day
    for key, title in enumerate(["Line", "Compare methods", "Aims", "Suggestions", "Scenarios", "Lists", "Load"], 2):
        qtbot.keyClick(window, str(key), CONTROL)
        assert tabs.pages[title].isVisible()
    window.document.open(PLAN)
    assert tabs.titles == day


def test_the_orders_sort_filter_and_share_the_selection(qtbot, qtmodeltester, window):
    window.document.open(PLAN)
    window.workspace.show_page("Orders")
    overview = window.workspace.orders.overview
    model = overview.model
    qtmodeltester.check(model)
    assert [row[:7] for row in cells(model)] == [
        ["2", "B", "Lids", "1 h 40", "2 h 15", "−35 min", "Late"],
        ["1", "A", "Doors", "1 h 40", "1 h 30", "10 min", "On time"],
        ["3", "C", "Doors", "", "2 h 35", "", "No due date"],
    ]
    assert [row[-1][:18] for row in cells(model)] == ["Waits 1 h for Saw.", "", ""]
    overview.table.sortByColumn(5, Qt.SortOrder.DescendingOrder)
    assert [order.name for order in model.rows] == ["A", "B", "C"]
    overview.table.selectRow(1)
    assert window.document.selection == ("B",)
    qtbot.keyClicks(overview.words, "door")
    assert ([order.name for order in model.rows], overview.count.text()) == (["A", "C"], "2 of 3 orders")
    assert window.document.selection == ("B",)
    overview.words.clear()
    overview.state.setCurrentText("Late")
    window.document.apply(PLAN.with_sequence("BAC"), "Move")
    qtbot.waitUntil(lambda: model.rows == [])


def test_a_plan_without_due_dates_shows_only_its_table(qtbot, window):
    orders = window.workspace.orders
    window.document.open(PLAN)
    qtbot.keyClicks(window, "11", CONTROL)
    assert orders.editor.isVisible() and orders.switch.isVisible()
    window.document.open(Plan.from_times([[1, 2]]))
    qtbot.keyClick(window, "1", CONTROL)
    assert orders.editor.isVisible() and not orders.switch.isVisible()


def test_the_load_names_the_bottleneck_and_gives_each_boxs_hours(window):
    window.document.open(PLAN)
    window.workspace.show_page("Load")
    panel = window.workspace.pages["Load"]
    facts = {fact.label: fact.text for fact in panel.facts}
    assert facts == {"On time": "50%", "Lead time": "1 h 23", "Work in progress": "1.6", "Bottleneck": "Paint"}
    said = {panel.view.picture.describe(QPointF(200, y)) for y in range(panel.view.height())}
    assert "Paint, whole plan: used for 1 h 35 of 2 h 35 (61%)." in said


def test_rates_show_money_and_offer_the_least_cost(window):
    window.document.open(PLAN)
    window.command("rates").trigger()
    dialog = QApplication.activeModalWidget()
    dialog.currency.setText("€")
    dialog.stations["Paint"].setValue(90.5)
    dialog.accept()
    assert window.document.plan.rates == Rates("€", stations={"Paint": Decimal("90.5")})
    assert window.workspace.figures.tiles["cost"].text == "90.50\N{NO-BREAK SPACE}€"
    box = window.toolbar.aim
    box.setCurrentText(LEAST_COST)
    box.activated.emit(box.currentIndex())
    assert aim_of(window.document.plan) == LEAST_COST
    window.document.undo_stack.undo()
    assert box.currentText() == "Balanced"


def test_a_long_message_is_shown_whole(qtbot, window):
    one_line = window.status.height()
    window.document.said.emit(text := "A message that goes on. " * 25)
    needed = window.status.fontMetrics().boundingRect(window.status.rect(), Qt.TextFlag.TextWordWrap, text)
    assert window.status.height() >= needed.height() > 2 * one_line - 12
    window.document.said.emit("Short.")
    assert window.status.height() == one_line


def test_a_broken_limit_is_named_in_a_banner(window):
    plan = replace(PLAN, machines=(Machine("Saw", max_wait=0), Machine("Paint")), overtaking=True)
    window.document.open(plan)
    banner = window.workspace.notices.limits
    assert banner.isHidden()
    window.document.apply(move_step(evaluate(plan), "A", "Paint", 2), "Move")
    assert banner.isVisible() and banner.lines[1].startswith("A waits") and "the longest wait is 0" in banner.lines[1]


def test_the_banner_never_names_a_job_that_the_figure_counts_as_on_time(qtbot, window):
    window.document.open(replace(PLAN, jobs=[replace(PLAN.jobs[0], due=89)], sequence=()))
    qtbot.waitUntil(window.workspace.notices.hopeless.isVisible)
    window.document.apply(replace(PLAN, jobs=PLAN.jobs[:1], sequence=()), "Edit")
    assert window.workspace.figures.tiles["late"].text == "1 of 1" and window.workspace.notices.hopeless.isHidden()


def dialogs_of(qtbot, window):
    """Opens each dialog of the Job, Plan and Day menus in turn."""
    for entry in (*MENUS["job"].entries, *MENUS["plan"].entries, *MENUS["day"].entries):
        if entry and entry.text.endswith("…"):
            window.document.select(window.document.plan.sequence[2:3])
            window.command(entry.key).trigger()
            qtbot.waitUntil(lambda: not window.runner.busy, timeout=60_000)
            if dialog := QApplication.activeModalWidget():
                yield dialog
                dialog.reject()


def test_no_dialog_covers_the_preview_that_it_speaks_of(qtbot, window):
    shop = welding_shop()
    window.document.open(remove_jobs(shop, shop.job_names[8:]))
    previews = 0
    for dialog in dialogs_of(qtbot, window):
        if window.document.trial:
            previews += 1
            for part in (window.chart, window.workspace.figures):
                area = QRect(part.mapToGlobal(QPoint()), part.size())
                assert part.isVisible() and not area.intersects(dialog.frameGeometry()), dialog.windowTitle()
    assert previews >= 3 and window.workspace.tabs.isVisible()


def markup_in(root):
    """Texts that Qt would read as HTML, and in which the planner's <i> is not escaped."""
    texts = [widget.toolTip() for widget in root.findChildren(QWidget)]
    texts += [label.text() for label in root.findChildren(QLabel) if label.textFormat() != Qt.TextFormat.PlainText]
    for model in filter(None, map(QAbstractItemView.model, root.findChildren(QAbstractItemView))):
        places = (model.index(row, column) for row in range(min(model.rowCount(), 3)) for column in range(12))
        texts += [index.data(Qt.ItemDataRole.ToolTipRole) or "" for index in places]
    return [text for text in texts if "<i>" in text]


def test_the_planners_text_stays_text_in_every_tab_and_dialog(qtbot, window):
    plan = random_plant(3, ("parallel", "due", "shifts"), jobs=4, stations=2)
    jobs = [
        replace(job, name=f"<i>{job.name}", family="<i>F", note="<i>N", on={}, due=plan.calendar.start)
        for job in plan.jobs
    ]
    stations = [
        replace(s, name=f"<i>{s.name}", changeover=5, parallel=[replace(m, name=f"<i>{m.name}") for m in s.parallel])
        for s in plan.machines
    ]
    plan = replace(plan, jobs=jobs, machines=stations, sequence=(), name="<i>P", rates=Rates("<i>", 1))
    window.document.open(plan)
    window.document.apply(replace(keep_scenario(plan, "<i>S"), baseline="<i>S"), "Keep <i>S")
    for title in ("Orders", "Orders", "Line", "Load", "Lists", "Scenarios", "Suggestions"):
        window.command("show-orders").trigger() if title == "Orders" else window.workspace.show_page(title)
        qtbot.wait(1)
        qtbot.waitUntil(lambda: not window.runner.busy, timeout=60_000)
        assert markup_in(window) == [], title
    for dialog in dialogs_of(qtbot, window):
        assert markup_in(dialog) == [], dialog.windowTitle()
