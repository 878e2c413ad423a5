from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtGui import QCursor, QGuiApplication, QKeySequence, QShortcut
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialogButtonBox, QPushButton

from fsiw_engine import Plan
from fsiw_engine.files.generate import example_plan, random_plan, taillard_plan
from fsiw_engine.planning.edits import table
from fsiw_gui.editor import JobsEditor
from fsiw_gui.editor.new_plan import NewPlanDialog
from tests.gui.sheets import choose, click, click_cell, current, headings, paste, press, select, show, type_text

BARE = Plan.from_times([[1, 2], [3, 4], [5, 6]])
DUE = 4


@pytest.fixture
def editor(qtbot, document, runner):
    document.open(BARE)
    return show(qtbot, JobsEditor(document, runner))


@pytest.fixture
def sheet(editor):
    return editor.sheet


@pytest.fixture
def locale():
    yield lambda name: QLocale.setDefault(QLocale(name))
    QLocale.setDefault(QLocale.system())


def times(document):
    return [[None if time is None else float(time) for time in job.times] for job in document.plan.jobs]


def test_a_bare_table_looks_bare_and_details_appear_with_their_data(editor, sheet, document, qtmodeltester):
    assert headings(sheet) == ["Job", "M1", "M2"]
    document.open(example_plan())
    assert headings(sheet)[:8] == ["Job", "Family", "Quantity", "Release", "Due", "Note", "Customer", "Laser"]
    qtmodeltester.check(editor.model)
    document.open(BARE)
    assert headings(sheet) == ["Job", "M1", "M2"]
    document.apply(table.remove_rows(BARE, [0, 1, 2]), "Remove all")
    assert editor.model.rowCount() == 1


def test_typing_replaces_a_cell_and_enter_returns_to_where_the_tabs_began(sheet, document):
    click_cell(sheet, 0, 1)
    type_text("10\t2.5\n30\n")
    assert times(document) == [[10, 2.5], [30, 4], [5, 6]]
    assert current(sheet) == (2, 1)
    assert document.schedule.makespan == 51
    assert document.undo_stack.undoText() == "Edit job 2, M1"


def test_arrows_leave_a_cell_that_is_typed_over_but_not_after_f2(sheet, document):
    click_cell(sheet, 0, 1)
    type_text("7")
    press("Right", "F2", "Left")
    type_text("9\n")
    assert times(document)[0] == [7, 92]
    press("Backspace", "Return", "5", "Esc")
    assert times(document)[1:] == [[3, None], [5, 6]]


@pytest.mark.parametrize("leave", ["Return", "Tab", "Down", "click"])
def test_a_bad_cell_is_refused_in_place_and_keeps_its_text(sheet, document, leave):
    click_cell(sheet, 1, 1)
    type_text("12x")
    click_cell(sheet, 2, 2) if leave == "click" else press(leave)
    assert "“12x” is not a time" in sheet.refusal.text
    assert (sheet.editor.text(), current(sheet), document.plan) == ("12x", (1, 1), BARE)
    press("Backspace", "Return")
    assert (times(document)[1], sheet.refusal.text) == ([12, 4], "")


@pytest.mark.parametrize(
    ("column", "text", "reason"),
    [(1, "-3", "negative"), (1, "1e30", "limit"), (1, "1:30", "needs a time unit"), (0, "2", "More than one job")],
)
def test_each_refusal_gives_its_reason(sheet, document, column, text, reason):
    click_cell(sheet, 0, column)
    type_text(text + "\n")
    assert reason in sheet.refusal.text
    press("Esc")
    assert (sheet.editor, sheet.refusal.text, document.plan) == (None, "", BARE)


def test_typing_in_the_spare_row_adds_a_job(sheet, document):
    click_cell(sheet, 3, 0)
    type_text("A-1\t7\t8\n")
    click_cell(sheet, 4, 2)
    type_text("9\n")
    assert document.plan.sequence[3:] == ("A-1", "A-2")
    assert times(document)[3:] == [[7, 8], [None, 9]]


def test_typing_survives_a_new_sequence_but_never_lands_on_another_job(sheet, document):
    click_cell(sheet, 0, 1)
    type_text("4")
    document.apply(BARE.with_sequence("321"), "Optimise")
    type_text("2\n7")
    assert times(document)[0] == [42, 2]
    document.apply(table.remove_rows(document.plan, [0]), "Remove")
    assert sheet.editor is None
    assert times(document) == [[3, 4], [5, 6]]


def test_a_shortcut_of_the_window_sees_what_was_being_typed(editor, sheet, document):
    saved = []
    QShortcut(QKeySequence("Ctrl+S"), editor, lambda: saved.append(times(document)[0]))
    QShortcut(QKeySequence("Del"), editor, lambda: saved.append("the window's own"))
    click_cell(sheet, 0, 1)
    type_text("8")
    press("Ctrl+S", "Del")
    assert (saved, times(document)[0]) == ([[8, 2]], [None, 2])


def test_so_does_closing_it(editor, sheet, document):
    click_cell(sheet, 0, 1)
    type_text("8")
    editor.close()
    assert times(document)[0] == [8, 2]


def test_a_pasted_block_grows_the_table_in_one_step(sheet, document):
    paste(sheet, 2, 2, "7\t8\r\n\t9\r\n")
    assert times(document) == [[1, 2, None], [3, 4, None], [5, 7, 8], [None, None, 9]]
    assert (document.plan.machine_names[-1], sheet.selected()) == ("M3", ([2, 3], [2, 3]))
    document.undo_stack.undo()
    assert (document.plan, headings(sheet)) == (BARE, ["Job", "M1", "M2"])


def test_a_block_with_bad_cells_names_them_all_and_changes_nothing(sheet, document):
    paste(sheet, 0, 1, "9\tsoon\n#N/A\t9\n")
    assert sheet.refusal.text.startswith("Nothing was pasted.\nJob 1, M2: “soon”")
    assert "Job 2, M1: “#N/A”" in sheet.refusal.text
    paste(sheet, 0, 1, "1\t" * 300)
    assert "the limit is 200" in sheet.refusal.text
    assert document.plan == BARE


def test_the_clipboard_follows_the_locale(sheet, document, locale):
    locale("de_DE")
    document.open(replace(BARE, name="German"))
    paste(sheet, 0, 1, "1,5\t1.234\n1,234\t2.5\n")
    assert times(document)[:2] == [[1.5, 1234], [1.234, 2.5]]
    press("Ctrl+C")
    assert QGuiApplication.clipboard().text() == "1,5\t1234\n1,234\t2,5\n"


@pytest.mark.parametrize(("name", "due"), [("en_GB", date(2027, 4, 3)), ("en_US", date(2027, 3, 4))])
def test_dates_follow_the_locale(sheet, document, locale, name, due):
    locale(name)
    document.open(example_plan())
    click_cell(sheet, 0, DUE)
    type_text("03/04\nWed 14:20\n")
    assert [job.due for job in document.plan.jobs[:2]] == [due, datetime(2027, 3, 3, 14, 20)]


def test_a_date_needs_a_calendar(editor, sheet, document):
    choose(editor.columns_menu, "Due")
    click_cell(sheet, 0, 1)
    type_text("2027-03-01\n")
    assert "no calendar" in sheet.refusal.text
    press("Ctrl+A")
    type_text("2\n")
    assert document.schedule.late_jobs == ("1",)


@pytest.mark.parametrize("name", ["en_US", "de_DE"])
def test_every_cell_reads_back_what_was_copied(sheet, document, locale, name):
    locale(name)
    plan = example_plan()
    odd = replace(
        plan.jobs[0], name='5" <b>', note='two\nlines\t"here"', due=datetime(2027, 3, 4, 5, 6), release=-1.125
    )
    plan = table.with_jobs(plan, [odd, *plan.jobs[1:]])
    document.open(plan)
    click_cell(sheet, 0, 0)
    press("Ctrl+A", "Ctrl+X")
    assert document.plan.jobs == ()
    press("Ctrl+V")
    assert headings(sheet)[5:7] == ["Note", "Customer"]
    assert document.plan == plan


def test_copied_rows_are_pasted_under_new_names(sheet, document):
    select(sheet, (0, 0), (1, 2))
    press("Ctrl+C")
    click_cell(sheet, 3, 0)
    press("Ctrl+V")
    assert (document.plan.job_names[3:], times(document)[3:]) == (("1 (2)", "2 (2)"), [[1, 2], [3, 4]])


@pytest.mark.parametrize(
    "text",
    [
        "Auftrag\tSäge\tBohren\nA\t1\t2\n",
        "Job\t1\t2\nA\t3\t4\n",
        "\tSaw\tDrill\nA\t1\t2\n",
        "Saw\tDrill\n1\t2\n",
        "Week 12\t\t\n\t\t\nPart\tSaw\tDrill\nA\t1\t2\n",
        "Job;M1;M2\nA;1,5;2\n",
        "Job,M1,M2\nA,1,2\nB,3,4\n",
        "2 2\n0 3 1 4\n0 5 1 6\n",
    ],
)
def test_a_whole_table_goes_to_the_importer(qtbot, editor, sheet, document, text):
    with qtbot.waitSignal(editor.table_pasted, timeout=0) as signal:
        paste(sheet, 0, 0, text)
    assert (signal.args, document.plan) == ([text], BARE)


@pytest.mark.parametrize(
    ("column", "text", "first_row"),
    [
        (0, "Job 1\t7\t8\nJob 2\t9\t10\n", ("Job 1", 7, 8)),
        (0, "Order 17\nOrder 18\n", ("Order 17", 1, 2)),
        (0, "A\t-\t\nB\t3\t4\n", ("A", None, None)),
        (1, "1,5\n2,5\n", ("1", 1.5, 2)),
        (1, "1 200\n2 500\n", ("1", 1200, 2)),
        (2, "M2\n7\n8\n", ("1", 1, 7)),
    ],
)
def test_a_mere_block_does_not(sheet, document, column, text, first_row):
    paste(sheet, 0, column, text)
    assert (document.plan.job_names[0], *times(document)[0]) == first_row


def test_filling_and_clearing(sheet, document):
    select(sheet, (0, 0), (2, 1))
    press("Ctrl+D")
    assert times(document) == [[1, 2], [1, 4], [1, 6]]
    select(sheet, (1, 1), (2, 2))
    type_text("9")
    press("Ctrl+Return")
    assert times(document) == [[1, 2], [9, 9], [9, 9]]
    QGuiApplication.clipboard().setText("4\n")
    press("Ctrl+V")
    select(sheet, (0, 0), (1, 1))
    press("Del")
    assert (times(document), document.plan.job_names) == ([[None, 2], [None, 4], [4, 4]], BARE.job_names)
    assert document.undo_stack.count() == 4


def test_jobs_are_inserted_duplicated_moved_and_removed_from_the_keyboard(sheet, document):
    click_cell(sheet, 0, 1)
    press("Alt+Shift+D", "Alt+Shift+Down", "Ctrl++")
    assert document.plan.sequence == document.plan.job_names == ("1", "2", "4", "1 (2)", "3")
    press("Ctrl+-")
    assert (document.plan.job_names, document.undo_stack.undoText()) == (("1", "2", "1 (2)", "3"), "Remove job 4")


def test_machines_are_duplicated_moved_renamed_and_removed(editor, sheet, document):
    menu = next(action.menu() for action in sheet.menu.actions() if action.text() == "Machines")
    click_cell(sheet, 0, 2)
    choose(menu, "Duplicate machine")
    press("Alt+Shift+Left", "Alt+Shift+Left", "Alt+Shift+Left")
    choose(menu, "Rename machine")
    type_text("M1\n")
    assert "More than one machine" in sheet.heading_field.refusal.text
    type_text("0\n")
    choose(menu, "Times are per piece")
    assert (document.plan.machine_names, times(document)[0]) == (("M10", "M1", "M2"), [2, 1, 2])
    assert document.plan.machines[0].per_piece
    select(sheet, (0, 1), (0, 3))
    choose(menu, "Remove machine")
    assert "at least one machine" in sheet.refusal.text


def test_a_selected_row_is_dragged_by_its_number(sheet, document):
    header, left = sheet.verticalHeader(), Qt.MouseButton.LeftButton
    first, last = (QPoint(8, header.sectionViewportPosition(row) + y) for row, y in ((0, 10), (2, 18)))
    QTest.mouseClick(header.viewport(), left, pos=first)
    QTest.mousePress(header.viewport(), left, pos=first)
    for point in ((first + last) / 2, last):
        QTest.mouseMove(header.viewport(), point)
    QTest.mouseRelease(header.viewport(), left, pos=last)
    assert (document.plan.job_names, document.selection, header.logicalIndex(0)) == (("2", "3", "1"), ("1",), 0)


def test_a_column_of_the_planners_own(editor, sheet, document):
    choose(editor.columns_menu, "Add a column of your own")
    type_text("Customer\n")
    click_cell(sheet, 1, 1)
    type_text("Elm & Co\n")
    assert document.plan.jobs[1].extra == (("Customer", "Elm & Co"),)
    choose(editor.columns_menu, "Remove this column")
    assert document.plan == BARE


def test_the_selection_is_shared_both_ways(sheet, document):
    select(sheet, (0, 1), (1, 1))
    assert document.selection == ("1", "2")
    document.select(["3"])
    assert sheet.selected() == ([2], [0, 1, 2])
    sheet.selectColumn(1)
    assert (document.selection, sheet.selected()[1]) == ((), [1])


def test_late_jobs_are_marked_and_text_stays_text(qtbot, editor, document):
    document.open(table.with_jobs(BARE, [BARE.jobs[0], replace(BARE.jobs[1], name="<b>x</b>", due=5), BARE.jobs[2]]))
    names = [editor.model.index(row, 0) for row in range(3)]
    assert [name.data(Qt.ItemDataRole.DecorationRole) is not None for name in names] == [False, True, False]
    tip = names[1].data(Qt.ItemDataRole.ToolTipRole)
    assert "&lt;b&gt;x" in tip
    assert "Late" in tip
    document.apply(table.with_jobs(document.plan, [replace(job, due=7) for job in document.plan.jobs]), "Promise")
    with qtbot.waitSignal(editor.model.dataChanged, timeout=0):
        document.apply(document.plan.with_sequence(["<b>x</b>", "3", "1"]), "Move")
    assert [name.data(Qt.ItemDataRole.DecorationRole) is not None for name in names] == [True, False, True]


def test_names_stay_in_view_in_a_wide_table(sheet, document):
    plan = random_plan(800, 60)
    document.open(table.with_jobs(plan, [replace(job, name=f"A-{job.name}") for job in plan.jobs]))
    click_cell(sheet, 5, 1)
    press("End")
    assert sheet.viewport().rect().contains(sheet.visualRect(sheet.currentIndex()))
    assert sheet.model().headerData(5, Qt.Orientation.Vertical) == "A-6"
    type_text("0.5\n")
    assert document.plan.jobs[5].times[59] == Decimal("0.5")
    press("Home")
    assert sheet.model().headerData(5, Qt.Orientation.Vertical) == "6"


def test_the_new_dialog(qtbot):
    def made(*steps):
        dialog = show(qtbot, NewPlanDialog(None))
        for step in steps:
            step(dialog)
        click(dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok))
        return dialog

    assert {job.times for job in made().plan.jobs} == {(None,) * 5}
    assert made(lambda d: click(d.random), lambda d: d.seed.setValue(7)).plan == random_plan(10, 5, 7)
    assert made(lambda d: click(d.taillard), lambda d: d.instance.setCurrentIndex(30)).plan == taillard_plan("ta031")
    too_large = made(lambda d: d.jobs.setValue(10_000), lambda d: d.machines.setValue(200))
    assert too_large.plan is None
    assert "1,000,000" in too_large.fault.text()


@pytest.mark.parametrize("last_row", [0, 1])
def test_jobs_are_sorted_by_the_current_column_which_stays_current(sheet, document, last_row):
    select(sheet, (0, 2), (last_row, 2))
    for direction, names in (("falling", ("3", "2", "1")), ("rising", ("1", "2", "3"))):
        next(action for action in sheet.actions() if action.text() == f"Sort by this column, {direction}").trigger()
        assert (document.plan.job_names, document.undo_stack.undoText()) == (names, "Sort by M2")


def test_a_button_does_not_stay_lit_after_its_menu(editor):
    button = next(button for button in editor.findChildren(QPushButton) if button.menu() is editor.columns_menu)
    QCursor.setPos(editor.mapToGlobal(editor.rect().center()))
    button.setAttribute(Qt.WidgetAttribute.WA_UnderMouse)
    editor.columns_menu.aboutToHide.emit()
    assert not button.underMouse()


def test_a_paste_says_what_it_has_added(sheet, document):
    said = []
    document.said.connect(said.append)
    paste(sheet, 0, 1, "7\t8\n")
    paste(sheet, 2, 2, "1\t2\t3\n4\t5\t6\n")
    assert said == ["The paste added 1 job and 2 machines."]


def test_notes_take_room_only_once_they_are_in_sight(qtbot, sheet, document):
    plan = random_plan(28, 2)
    document.open(replace(plan, jobs=(*plan.jobs[:-1], replace(plan.jobs[-1], note="Call the customer first"))))
    needed = sheet.fontMetrics().horizontalAdvance("Call the customer first")
    assert sheet.columnWidth(1) < needed / 2
    sheet.scrollToBottom()
    qtbot.waitUntil(lambda: sheet.columnWidth(1) > needed)


@pytest.mark.parametrize(("keys", "family"), [("br", "Brackets"), ("brackets", "Brackets"), ("brass", "brass")])
def test_a_family_is_completed_as_it_is_typed(sheet, document, keys, family):
    document.open(example_plan())
    click_cell(sheet, 0, 1)
    type_text(keys + "\n")
    assert document.plan.jobs[0].family == family


def test_del_turns_a_completion_down(sheet, document):
    document.open(example_plan())
    click_cell(sheet, 0, 1)
    type_text("Br")
    press("Del", "Return")
    assert document.plan.jobs[0].family == "Br"


def test_esc_selects_nothing_once_there_is_no_typing_to_cancel(sheet, document):
    click_cell(sheet, 1, 1)
    type_text("9")
    press("Esc")
    assert document.selection == ("2",)
    press("Esc")
    assert (document.selection, document.plan) == ((), BARE)
