import logging
import re
import subprocess
import sys
import threading
from collections import Counter
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QSettings, Qt, QUrl
from PySide6.QtGui import QAction, QDragEnterEvent, QDragMoveEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMenu, QPushButton

from fsiw_engine import Job, Machine, Plan, evaluate, publish, start_day
from fsiw_engine.files.generate import blank_plan, example_plan, shop_example_plan
from fsiw_engine.files.plan_file import load_plan, save_plan
from fsiw_gui import theme
from fsiw_gui.icons import SHAPES
from fsiw_gui.importing.changes import ChangesDialog
from fsiw_gui.importing.preview import ImportDialog
from fsiw_gui.messages import ask, plain_tooltip, with_access_keys
from fsiw_gui.printing.output import Output
from fsiw_gui.window import faults
from tests import ROOT

LEFT, CONTROL = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier
PLAN = Plan(
    (Job("A-1", (60, 30)), Job("B-2", (10, 45)), Job("b-3", (20, 20))),
    (Machine("Saw"), Machine("Paint")),
    unit="minutes",
    timing="asap",
)


def strip(window):
    tiles = window.workspace.figures.tiles.values()
    return {tile.label: (tile.text, tile.change.text) for tile in tiles if tile.isVisible()}


def shortcuts(window):
    actions = [action for menu in window.findChildren(QMenu) for action in menu.actions()]
    actions = {action for action in actions if action.shortcutContext() == Qt.ShortcutContext.WindowShortcut}
    return [keys.toString() for action in actions for keys in action.shortcuts()]


def test_the_window_is_up_before_numba_is_loaded(own_folders):
    code = (
        "import sys; from fsiw_gui.app import MainWindow, create_application; app = create_application();"
        "window = MainWindow(); window.show(); window.try_example(); app.processEvents();"
        "print(sorted({'numba', 'highspy', 'openpyxl', 'xlsxwriter'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True).stdout == "[]\n"


@pytest.mark.parametrize(
    ("card", "plan"),
    [("Try the example", example_plan), ("Try the sheet-metal shop", shop_example_plan), ("Start blank", blank_plan)],
)
def test_the_welcome_page_starts_a_plan(qtbot, window, card, plan):
    assert not window.toolbar.isVisible()
    qtbot.mouseClick(window.welcome.choices[card], LEFT)
    assert window.document.plan == plan()
    assert window.chart.isVisible()


def test_pasting_nothing_explains_what_to_copy(qtbot, qapp, window, boxes):
    qapp.clipboard().setText(" ")
    qtbot.keyClick(window, Qt.Key.Key_V, CONTROL)
    assert "no table to paste" in boxes.shown[0]


def test_a_file_dropped_anywhere_opens_and_is_offered_next_time(qtbot, qapp, new_window, tmp_path):
    save_plan(PLAN, path := tmp_path / "R&D.fsiw")
    window, data = new_window(), QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    for part in (window.welcome, window.chart, window.workspace.sequence, window.workspace.jobs):
        if part is window.workspace.jobs:
            window.workspace.show_editor()
        qapp.processEvents()
        assert part.isVisible()
        at = part.mapTo(window, part.rect().center())
        with qtbot.waitSignal(window.document.opened):
            for kind in (QDragEnterEvent, QDragMoveEvent, QDropEvent):
                event = kind(at, Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
                qapp.sendEvent(window.windowHandle(), event)
                assert event.isAccepted(), window.childAt(at)
    assert window.windowTitle() == "R&D – FSIW"
    window.close()
    window = new_window()
    (link,) = window.welcome.findChildren(QPushButton, "link")
    assert link.text() == "R&&D.fsiw"
    with qtbot.waitSignal(window.document.opened):
        qtbot.mouseClick(link, LEFT)
    assert window.document.plan == PLAN


@pytest.mark.parametrize("target", ["chart", "finder", "manual"])
@pytest.mark.parametrize("offered", [Qt.DropAction.CopyAction | Qt.DropAction.MoveAction, Qt.DropAction.MoveAction])
def test_a_file_dropped_with_shift_is_never_taken_as_a_move(qtbot, qapp, window, tmp_path, target, offered):
    window.document.open(PLAN)
    if target == "manual":
        window.command("manual").trigger()
        qtbot.waitUntil(window.side_windows.manual.isActiveWindow)
    part = window.side_windows.manual.search if target == "manual" else getattr(window, target)
    qapp.processEvents()
    save_plan(PLAN, path := tmp_path / "plan.fsiw")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    data.setText(str(path))
    for kind in (QDragEnterEvent, QDragMoveEvent, QDropEvent):
        event = kind(
            part.mapTo(part.window(), part.rect().center()), offered, data, LEFT, Qt.KeyboardModifier.ShiftModifier
        )
        assert event.proposedAction() == Qt.DropAction.MoveAction
        qapp.sendEvent(part.window().windowHandle(), event)
        assert event.isAccepted() == bool(offered & Qt.DropAction.CopyAction)
        assert not event.isAccepted() or event.dropAction() == Qt.DropAction.CopyAction


def caption(window):
    return window.workspace.figures.caption.text()


def test_the_figures_show_one_comparison_and_say_which(window):
    document = window.document
    document.open(PLAN.with_sequence(["B-2", "b-3", "A-1"]))
    # As entered: idle 60, waiting 20 + 45, finish 155. Now: idle 10 + 15, waiting 25, finish 120.
    assert strip(window) == {
        "Machines idle": ("25 min", "−35 min"),
        "Jobs waiting": ("25 min", "−40 min"),
        "Finish": ("2 h", "−35 min"),
        "Unproductive": ("50 min", "−1 h 15"),
    }
    assert caption(window) == "Against the order as entered"
    document.show_trial(evaluate(PLAN))
    assert (strip(window)["Unproductive"], caption(window)) == (("2 h 05", "+1 h 15"), "This change")
    document.show_trial(None)
    document.apply(document.plan.with_sequence(["b-3", "B-2", "A-1"]), "Move b-3")  # idle 20 + 5, waiting 10
    document.apply(document.plan.with_sequence(["b-3", "A-1", "B-2"]), "Move A-1")  # idle 20 + 40, waiting 20
    assert (strip(window)["Unproductive"], caption(window)) == (("1 h 20", "+45 min"), "Last step: Move A-1")
    assert window.workspace.figures.tiles["unproductive"].change.sign == 1
    document.apply(publish(document.plan), "Publish")
    assert (strip(window)["Unproductive"], caption(window)) == (("1 h 20", ""), "Same as the published plan")
    document.apply(document.plan.with_sequence(["B-2", "b-3", "A-1"]), "Move " + "a long name " * 9)
    document.apply(document.plan.with_sequence(["b-3", "B-2", "A-1"]), "Move " + "a long name " * 9)
    assert (strip(window)["Unproductive"][1], caption(window)) == ("−15 min", "The last step")
    window.workspace.figures.caption.click()
    assert (strip(window)["Unproductive"][1], caption(window)) == ("−45 min", "Against the published plan")


def test_a_plan_that_cannot_be_timed_says_why(window):
    window.document.open(PLAN)
    window.document.apply(replace(PLAN, now=datetime(2026, 1, 5)), "Edit")
    assert window.workspace.notices.problem.isVisible()
    assert "no calendar" in window.workspace.notices.problem.lines[0]
    assert not window.toolbar.button.isEnabled()
    window.command("undo").trigger()
    assert not window.workspace.notices.problem.isVisible()


def test_import_notes_and_hopeless_due_dates_are_pointed_out(qtbot, window):
    notices = window.workspace.notices
    jobs = (replace(PLAN.jobs[0], due=Decimal(89)), replace(PLAN.jobs[1], due=Decimal(55)), PLAN.jobs[2])
    window.document.open(replace(PLAN, jobs=jobs, notes=("Times were read as <b>minutes</b>.",)))
    assert notices.notes.lines == ("Times were read as <b>minutes</b>.",)
    qtbot.waitUntil(notices.hopeless.isVisible)
    assert notices.hopeless.lines[0].startswith("A-1 can't meet its due date")
    assert strip(window)["On time"][0] == "0 of 2"
    assert notices.notes.isVisible()
    window.document.apply(window.document.plan.with_timing("held"), "Edit")
    assert not notices.notes.isVisible()
    window.document.open(PLAN)
    assert not notices.hopeless.isVisible()


def test_find_goes_from_match_to_match(qtbot, window):
    window.document.open(PLAN)
    qtbot.keyClick(window, Qt.Key.Key_F, CONTROL)
    finder, sought = window.focusWidget(), []
    window.document.job_sought.connect(sought.append)
    finder.setText("b-")
    for _ in range(3):
        qtbot.keyClick(finder, Qt.Key.Key_Return)
    assert sought == ["B-2", "b-3", "B-2"]
    finder.setText("zz")
    qtbot.keyClick(finder, Qt.Key.Key_Return)
    assert window.statusBar().currentMessage() == "No job has “zz” in its name or its details."


def test_find_takes_the_whole_name_first_and_then_goes_on(qtbot, window):
    names = "A-10", "A-1", "A-11"
    window.document.open(
        Plan([replace(job, name=name) for job, name in zip(PLAN.jobs, names, strict=True)], PLAN.machines)
    )
    for text in ("a-1", "A-1"):
        window.finder.setText(text)
        for name in ("A-1", "A-10", "A-11", "A-1"):
            qtbot.keyClick(window.finder, Qt.Key.Key_Return)
            assert window.document.selection == (name,)


def test_find_selects_all_jobs_of_a_family_or_a_customer(qtbot, window):
    first, second, third = PLAN.jobs
    jobs = replace(first, extra=(("Customer", "Acme"),)), replace(second, family="Doors"), replace(third, note="ACME")
    window.document.open(replace(PLAN, jobs=jobs))
    for text, found in (("acme", ("A-1", "b-3")), ("door", ("B-2",))):
        window.finder.setText(text)
        qtbot.keyClick(window.finder, Qt.Key.Key_Return)
        assert window.document.selection == found


def test_the_late_figure_gives_the_total_lateness_and_a_click_selects_the_jobs(qtbot, window):
    window.document.open(replace(PLAN, jobs=[replace(job, due=100) for job in PLAN.jobs]))  # done at 90, 135 and 155
    tile = window.workspace.figures.tiles["late"]
    assert (tile.text, tile.detail) == ("1 of 3", "2 late by 1 h 30 in all")
    qtbot.mouseClick(tile, LEFT)
    assert window.document.selection == ("B-2", "b-3")


def test_a_plan_without_times_opens_in_its_table(window):
    window.workspace.show_page("Scenarios")
    window.start(blank_plan(10, 5))
    assert window.focusWidget() is window.workspace.jobs.sheet


def test_printing_is_in_the_file_menu_and_on_the_toolbar(window):
    file_menu = next(menu for menu in window.findChildren(QMenu) if menu.title() == "&File")
    for place in (file_menu, window.toolbar):
        assert "Ctrl+P" in [action.shortcut().toString() for action in place.actions()]


def test_orders_are_updated_from_the_clipboard(qtbot, qapp, window):
    window.document.open(PLAN)
    qapp.clipboard().setText("Job\tSaw\tPaint\nC-4\t5\t6\n")
    window.update_from_clipboard()
    qtbot.waitUntil(lambda: isinstance(qapp.activeModalWidget(), ImportDialog | ChangesDialog))
    qapp.activeModalWidget().reject()
    assert window.document.plan == PLAN


def test_a_run_says_what_it_gained(qtbot, window):
    window.document.open(PLAN)
    with qtbot.waitSignal(window.optimiser.found):
        window.optimiser.start("spt", 1)
    assert "Finish 2 h (−35 min)." in window.statusBar().currentMessage()


def test_a_cell_that_is_still_being_typed_is_saved(qtbot, window, tmp_path):
    save_plan(PLAN, path := tmp_path / "plan.fsiw")
    with qtbot.waitSignal(window.document.opened):
        window.open_path(path)
    qtbot.keyClick(window, Qt.Key.Key_1, CONTROL)
    qtbot.keyClick(window.focusWidget(), "Z")
    qtbot.keyClick(window.focusWidget(), Qt.Key.Key_S, CONTROL)
    assert load_plan(path).job_names[0] == "Z"


def test_closing_asks_before_edits_are_lost(window, boxes):
    window.document.open(PLAN)
    window.document.apply(PLAN.with_timing("held"), "Edit")
    assert "*" in window.windowTitle()
    assert not window.close()
    assert len(boxes.shown) == 1


def test_layout_and_choices_are_remembered(qtbot, new_window):
    window = new_window()
    window.document.open(PLAN)
    qtbot.keyClick(window, Qt.Key.Key_2, CONTROL)
    qtbot.keyClick(window.toolbar.time_limit, Qt.Key.Key_Down)
    qtbot.keyClick(window.toolbar.method, Qt.Key.Key_Down)
    window.close()
    window = new_window()
    assert window.workspace.tabs.currentWidget() is window.workspace.pages["Line"]
    assert (window.toolbar.method.currentData(), window.toolbar.time_limit.seconds) == ("exact", 1)


def test_damaged_settings_give_the_defaults(new_window):
    for key in ("window/geometry", "window/chart_height", "window/tab", "optimiser/method", "optimiser/time_limit"):
        QSettings().setValue(key, ["no", "such"] if "time" in key else "nonsense")
    window = new_window()
    assert (window.toolbar.method.currentData(), window.toolbar.time_limit.seconds) == ("best", "auto")


def test_every_tab_fits_a_small_screen_in_both_themes(qtbot, window):
    window.try_example()
    for choice, colours in (("dark", theme.DARK), ("light", theme.LIGHT)):
        theme.apply(choice)
        for title in window.workspace.pages:
            window.workspace.show_page(title)
            assert window.grab().toImage().pixelColor(2, 300) == colours.window
    assert window.minimumSizeHint().width() <= 960
    assert window.minimumSizeHint().height() <= 480
    assert window.chart.height() >= 270
    window.resize(960, 500)
    qtbot.waitUntil(lambda: window.toolbar.width() == 960 and window.toolbar.button.isVisible())


def test_no_shortcut_has_two_meanings_and_the_manual_lists_them_all(window):
    keys = shortcuts(window)
    assert [key for key, count in Counter(keys).items() if count > 1] == []
    manual = (ROOT / "docs" / "shortcuts.md").read_text("utf-8")
    assert [key for key in keys if f" {key} " not in manual.replace(",", " ")] == []


def test_no_menu_underlines_a_letter_twice(window):
    for menu in (window.menuBar(), *window.menuBar().findChildren(QMenu), window.command("export").menu()):
        letters = [letter.lower() for action in menu.actions() for letter in re.findall(r"&(\w)", action.text())]
        assert len(letters) == len(set(letters)), [action.text() for action in menu.actions()]


def test_help_and_the_study_open(qtbot, window, boxes):
    actions = {action.iconText(): action for action in window.findChildren(QAction)}
    actions["About FSIW"].trigger()
    assert "Instruction level" in boxes.shown[0]
    qtbot.keyClick(window, Qt.Key.Key_F1)
    actions["Study of methods…"].trigger()
    assert window.side_windows.manual.isVisible()
    assert window.side_windows.study.isVisible()
    window.close()
    assert not window.side_windows.study.isVisible()


@pytest.mark.parametrize("home_is_writable", [True, False])
def test_a_fault_is_shown_and_logged(qtbot, runner, boxes, monkeypatch, tmp_path, home_is_writable):
    if not home_is_writable:
        (tmp_path / "file").touch()
        for name in ("XDG_STATE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"):
            monkeypatch.setenv(name, str(tmp_path / "file"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr("faulthandler.enable", lambda file: None)
    monkeypatch.setattr(faults, "LOG", logging.Logger("test"))
    for module in (sys, threading):
        monkeypatch.setattr(module, "excepthook", module.excepthook)
    handler = faults.FaultHandler()
    handler.install()
    runner.start(lambda task: 1 / 0, print)
    qtbot.waitUntil(lambda: bool(boxes.shown))
    faults.LOG.handlers[0].close()
    assert "still open" in boxes.shown[0]
    assert faults.log_location() in boxes.shown[0]
    assert "ZeroDivisionError" in Path(faults.log_location()).read_text("utf-8")


def test_the_planners_text_stays_text(boxes):
    assert "&lt;b&gt;x&lt;/b&gt;" in plain_tooltip("<b>x</b>")
    boxes.answers.append("RD")
    assert ask(None, "Which?", ["Other", "R&D"]) == "R&D"
    assert ask(None, "Which?", ["Other"]) is None


@pytest.mark.parametrize("colours", [theme.LIGHT, theme.DARK])
def test_text_has_the_contrast_that_wcag_asks_for(colours):
    def luminance(colour):
        red, green, blue = (((part + 0.055) / 1.055) ** 2.4 for part in colour.getRgbF()[:3])
        return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05

    inks = (colours.text, colours.muted, colours.accent, colours.good, colours.bad, colours.warning)
    pairs = [(ink, paper) for ink in inks for paper in (colours.window, colours.surface)]
    pairs += [(colours.on_job, theme.job_colour(index)) for index in range(20)]
    for pair in (*pairs, (colours.on_accent, colours.accent), (colours.text, colours.selection)):
        darker, lighter = sorted(map(luminance, pair))
        assert lighter / darker >= 4.5, pair


def test_every_icon_draws_something_of_its_own():
    assert len({bytes(theme.icon(name).pixmap(24).toImage().constBits()) for name in SHAPES}) == len(SHAPES)


def test_a_table_pasted_into_a_plan_adds_its_orders_and_keeps_the_line(qtbot, window, boxes):
    def click(kind, name):
        qtbot.waitUntil(lambda: not window.runner.busy and window.findChild(kind) is not None)
        qtbot.mouseClick(getattr(window.findChild(kind), name), LEFT)

    plan = replace(PLAN, machines=(Machine("Saw", changeover=5), Machine("Paint")), sequence=("b-3", "A-1", "B-2"))
    window.start(plan)
    QApplication.clipboard().setText("Job\tSaw\tPaint\nB-2\t11\t45\nC-4\t7\t8\n")
    boxes.answers = ["Add or update orders"]
    qtbot.keyClick(window.workspace.jobs.sheet, Qt.Key.Key_V, CONTROL)
    click(ImportDialog, "import_button")
    click(ChangesDialog, "apply_button")
    pasted = window.document.plan
    assert (pasted.machines, pasted.sequence) == (plan.machines, (*plan.sequence, "C-4"))
    assert [job.times for job in pasted.jobs] == [(60, 30), (11, 45), (20, 20), (7, 8)]


def test_closing_asks_before_it_stops_an_export(qtbot, window, boxes, tmp_path):
    may_end = threading.Event()
    Output(window.document, window.runner, window).save(tmp_path / "plan.csv", lambda _: may_end.wait(10))
    closed = window.close()
    may_end.set()
    assert not closed
    assert "plan.csv" in boxes.shown[0]
    qtbot.waitUntil(lambda: not window.runner.busy)
    assert window.close()


def test_the_banner_about_a_missing_family_mends_it(qtbot, window):
    plan = example_plan()
    window.document.open(replace(plan, jobs=(replace(plan.jobs[0], family="Shelves"), *plan.jobs[1:])))
    notices = window.workspace.notices
    assert notices.add_missing.isVisible()
    qtbot.mouseClick(notices.add_missing, LEFT)
    assert window.document.schedule and notices.problem.isHidden()


def test_the_shifts_keep_their_columns_in_a_narrow_window(qtbot, window):
    window.try_example()
    window.workspace.show_page("Line")
    line = window.workspace.pages["Line"]
    line.turn_to(line.calendar)
    for width, stacked in ((960, True), (1500, False)):
        window.resize(width, 700)
        qtbot.waitUntil(lambda stacked=stacked: line.calendar.lists.stacked == stacked)
        qtbot.waitUntil(lambda: line.calendar.shifts.horizontalScrollBar().maximum() == 0)


def test_each_answer_has_a_key_of_its_own():
    assert with_access_keys(["Save", "Skip R&D", "s"]) == ["&Save", "S&kip R&&D", "s"]


def test_the_chart_previews_what_a_dialog_would_do(qtbot, window):
    window.document.open(PLAN)
    window.document.select(["B-2"])
    qtbot.keyClick(window, Qt.Key.Key_R, CONTROL)
    canvas = window.chart.canvas
    qtbot.waitUntil(lambda: canvas.previewing)
    assert [canvas.chart.schedule.sequence[at] for at in canvas.lit] == ["Rush"]
    QApplication.activeModalWidget().reject()
    assert (canvas.previewing, canvas.chart.schedule, canvas.lit.tolist()) == (False, window.document.schedule, [1])


def test_home_in_the_list_of_methods_goes_to_the_first_method(qtbot, window):
    window.document.open(PLAN)
    box = window.toolbar.method
    box.setCurrentIndex(box.findData("spt"))
    box.showPopup()
    for key in (Qt.Key.Key_Home, Qt.Key.Key_Return):
        qtbot.keyClick(box.view(), key)
    assert box.currentData() == "best"


@pytest.mark.parametrize(("width", "times"), [(1366, ["Enters"]), (1600, ["Enters", "Done"])])
def test_the_list_first_takes_a_width_that_suits_the_window(qtbot, window, width, times):
    window.resize(width, 700)
    window.try_example()
    rows = window.workspace.sequence
    qtbot.waitUntil(lambda: [heading for heading, _ in rows.model().columns_within(rows.columnWidth(0))] == times)


def test_pasted_orders_are_unsaved_work(qtbot, qapp, window, boxes):
    window.paste_plan("Job\tSaw\tPaint\nA\t5\t6\nB\t7\t8\n")
    qtbot.waitUntil(lambda: isinstance(qapp.activeModalWidget(), ImportDialog) and not window.runner.busy)
    qapp.activeModalWidget().accept()
    qtbot.waitUntil(lambda: window.has_plan)
    assert not window.close()
    assert boxes.shown[-1].startswith("Save the changes")


def test_work_that_is_done_is_not_shown_as_a_saving(window):
    document, published = window.document, publish(PLAN)
    document.open(published)
    morning = start_day(published, 100).schedule
    document.show_trial(morning)
    assert caption(window) == "Same as the published plan"
    document.show_trial(None)
    document.apply(morning.plan, "Start of day")
    assert caption(window) == "Same as the published plan"
