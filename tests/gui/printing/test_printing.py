import re
import subprocess
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import get_args

import pytest
from openpyxl import load_workbook
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtPrintSupport import QPrintDialog, QPrinterInfo
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QFileDialog, QMenu, QProgressDialog, QPushButton

from fsiw_engine import Calendar, InputError, Job, Machine, Paper, Period, Plan, evaluate, export, read
from fsiw_engine.drawing.pages import lists, pages_of
from fsiw_engine.drawing.pages.chart import chart_pages
from fsiw_engine.files.exports import writing
from fsiw_engine.files.generate import random_plan
from fsiw_engine.files.pc_settings import PcSettings
from fsiw_engine.model.calendar import SHIFT_PRESETS
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.planning.day.publishing import publish
from fsiw_engine.reports.printouts import Printout
from fsiw_gui.commands import find_action
from fsiw_gui.day.publishing import PublishDialog
from fsiw_gui.exporting import ExportMenu
from fsiw_gui.gantt import GanttView
from fsiw_gui.panels.dispatch import DispatchPanel
from fsiw_gui.printing.paper_dialog import PaperDialog
from tests.engine.reports.small_shops import welding
from tests.support.full_disk import files_limited_to
from tests.support.pdf import needs_poppler, texts_of
from tests.support.plants import mixed_plant

SHOP = Plan(
    [
        Job("A-1", [6, "1.5"], "red", 40, extra=[("Customer", "Larch")]),
        Job("B-2", [4, None], "blue", 7, due=datetime(2026, 3, 2, 12), note="Mind the edges"),
    ],
    [Machine("Saw", changeover="0.5"), Machine("Paint")],
    name="Week 10",
    timing="asap",
    unit="hours",
    calendar=Calendar(datetime(2026, 3, 2, 6), SHIFT_PRESETS["Two shifts"]),
)


@pytest.fixture
def pdf_of(tmp_path):
    def pages(plan, *printouts):
        export(evaluate(plan), tmp_path / "plan.pdf", pages=printouts or ("large-chart", "lists"))
        return texts_of(tmp_path / "plan.pdf")

    return pages


@pytest.fixture
def save_as(tmp_path, monkeypatch):
    """Call it with the name that the planner will type into the next file dialog."""

    def choose(name):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / name) if name else "", ""))
        return tmp_path / name

    return choose


@pytest.fixture
def printed(tmp_path, monkeypatch):
    def accept(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        return True

    monkeypatch.setattr(QPrinterInfo, "availablePrinterNames", lambda: ["Office"])
    monkeypatch.setattr(QPrintDialog, "exec", lambda dialog: accept(dialog))
    return tmp_path / "printed.pdf"


@pytest.fixture
def menu(qtbot, document, runner):
    document.open(SHOP)
    chart = GanttView(document, runner)
    qtbot.addWidget(chart)
    chart.resize(800, 300)
    chart.show()
    yield ExportMenu(document, runner, chart, chart)


@pytest.fixture
def choose(menu, settle):
    def trigger(text, within=menu):
        action(within, text).trigger()
        settle()

    return trigger


@pytest.fixture
def panel(qtbot, document, runner, settle):
    document.open(SHOP)
    panel = DispatchPanel(document, runner)
    qtbot.addWidget(panel)
    panel.resize(1300, 220)
    panel.show()
    settle()
    return panel


def action(menu, text):
    return next(action for action in menu.actions() if action.text().replace("&", "").startswith(text))


def listed(panel):
    return [(page.title, page.corner[0][-11:]) for page in panel.pages.rows]


@needs_poppler
def test_a_list_has_all_that_an_operator_needs(pdf_of):
    releases, saw, paint = pdf_of(replace(SHOP, paper=Paper(columns=[*Paper().columns, "due", "note"])), "lists")
    assert "1 A-1 40 red Mon 06:00 Saw Mon 13:30" in releases
    assert saw.startswith("Saw Mon 2 Mar, 06:00–22:00")
    for words in (
        "Due Start End Then to Good Scrap Early, 06:00–14:00 1 A-1 1 of 2 40 red 06:00 12:00 Paint",
        "Change over from red to blue: 30 min, from 12:00 2 B-2 1 of 1 7 blue Mon 12:00 12:30 16:30 finished",
        "LATE Mind the edges",
    ):
        assert words in saw
    assert re.search(r"Week 10 Printed \w+ \d+ \w+ \d{4}, \d\d:\d\d · Page 2 of 3$", saw)
    assert "B-2" not in paint and "step 2 of 2 · comes from Saw · then finished" in paint


@needs_poppler
def test_work_that_spans_shifts_is_marked_on_the_lists_of_both(pdf_of):
    _, early, late, _ = pdf_of(SHOP, "shift-lists")
    assert ("12:30 Mon 16:30" in early, "continues" in early, "continued" in late, "A-1" in late) == (
        True,
        True,
        True,
        False,
    )


@needs_poppler
def test_a_list_shows_running_steps_blocking_and_maintenance(pdf_of):
    at = partial(datetime, 2026, 3, 2)
    line = [Machine("Saw"), Machine("Paint", buffer=0, maintenance=[Period(at(12), at(13))])]
    plan = replace(SHOP, machines=line, now=at(8), progress=[Confirmation("A-1", "Saw", at(6))])
    _, saw, paint = pdf_of(plan, "lists")
    assert "running leaves 13:00" in saw
    assert "maintenance Mon 12:00 to Mon 13:00" in paint


@needs_poppler
def test_the_meeting_and_the_chart_take_one_page_each_however_large_the_plan(pdf_of):
    meeting, chart = pdf_of(SHOP, "meeting", "chart")
    for words in ("0 of 1 orders", "Lead time", "Work in progress", "The bottleneck is Saw", "B-2 Mon 12:00 Mon 16:30"):
        assert words in meeting
    assert all(words in meeting for words in ("Waits 6 h 30 for Saw.", "A-1 Mon 13:30"))
    assert "A-1" in chart
    meeting, chart = pdf_of(random_plan(150, 40, 1), "meeting", "chart")
    left_out = int(re.search(r"the other (\d+) orders", meeting)[1])
    assert 0 < left_out < 100
    assert len(set(re.findall(r"M\d+", chart))) == 40


@needs_poppler
def test_every_page_carries_the_revision_and_says_when_the_plan_differs_from_it(pdf_of):
    published, everything = publish(SHOP, datetime(2026, 3, 2, 5, 40)), get_args(Printout)
    for plan, differs in ((published, False), (published.with_sequence(["B-2", "A-1"]), True)):
        for page in pdf_of(plan, *everything):
            assert "Revision 1, published Mon 2 Mar 2026 05:40" in page
            assert ("changed since" in page) == differs


@needs_poppler
def test_only_the_lists_that_changed_are_printed_and_an_emptied_one_says_so(pdf_of):
    a, b = SHOP.jobs
    longer = replace(publish(SHOP), jobs=[replace(a, times=[6, 2]), b])
    assert [page.split()[0] for page in pdf_of(longer, "changed-lists")] == ["Release", "Paint"]
    (changes,) = pdf_of(longer, "changes")
    assert "A-1 Moved Mon 12:00 to 14:00; ends 30 min later" in changes
    assert "A-1 30 min later Mon 14:00; was Mon 13:30" in changes
    changes, *swapped = pdf_of(publish(longer), "changes", "changed-lists")
    assert changes.startswith("Changes since revision 1")
    assert [(page.split()[0], "Revision 2" in page) for page in swapped] == [("Release", True), ("Paint", True)]
    _, saw, paint = pdf_of(replace(longer, jobs=[replace(a, times=[6, None]), b]), "changed-lists")
    assert saw.startswith("Saw") and "Paint" not in saw
    assert paint.startswith("Paint Mon 2 Mar, 06:00–22:00") and "No jobs any more." in paint


@needs_poppler
def test_a_plan_without_jobs_or_without_work_gives_a_pdf(pdf_of):
    for jobs in ((), [Job("A", [0, 0])]):
        for plan in (SHOP, replace(SHOP, overtaking=True), replace(SHOP, calendar=None)):
            assert len(pdf_of(replace(plan, jobs=jobs, sequence=()), *get_args(Printout))) == 3


@pytest.mark.parametrize("seed", range(8))
def test_any_line_can_be_printed(seed, tmp_path):
    plan = publish(mixed_plant(seed))
    export(evaluate(plan, plan.sequence[::-1]), tmp_path / "a.pdf", pages=get_args(Printout))
    assert (tmp_path / "a.pdf").read_bytes().endswith(b"%%EOF\n")


@needs_poppler
def test_a_pdf_of_40_machines_has_them_all(pdf_of):
    plan = random_plan(3, 40, 1)
    pages, charts = pdf_of(plan), len(chart_pages(evaluate(plan)))
    assert set(re.findall(r"M\d+", " ".join(pages[:charts]))) == set(plan.machine_names)
    assert [page.split()[0] for page in pages[charts + 1 :]] == list(plan.machine_names)


@needs_poppler
def test_every_job_is_on_the_chart_and_once_on_a_list_of_many_pages(pdf_of):
    names = [f"J{number:03}" for number in range(120)]
    plan = Plan([Job(name, [5], note="A note. " * (row % 40)) for row, name in enumerate(names)], [Machine("Saw")])
    pages, charts = pdf_of(replace(plan, paper=Paper(columns=["note"]))), len(chart_pages(evaluate(plan)))
    assert set(re.findall(r"J\d{3}", " ".join(pages[:charts]))) == set(names)
    assert re.findall(r"J\d{3}", " ".join(page for page in pages if page.startswith("Saw"))) == names


@needs_poppler
def test_names_stay_text_and_legible(pdf_of):
    names = [
        "=1+1",
        "@A1",
        "<b>x</b>",
        "007",
        "齿轮",
        "R&D",
        "A name so long that no column could ever hold it 2026-42",
    ]
    chart, *_, saw = pdf_of(Plan([Job(name, [1]) for name in names], [Machine("<i>Saw</i>")]))
    saw = saw.replace("\N{CJK RADICAL C-SIMPLIFIED TOOTH}", "齿")  # one glyph serves both, and Qt records the first
    assert [name for name in [*names, "<i>Saw</i>"] if name not in saw] == []
    assert "<b>x</b>" in chart


@needs_poppler
def test_times_around_3e9_are_drawn(pdf_of, tmp_path):
    assert "3 000 000 000 6 000 000 000" in pdf_of(Plan.from_times([[3 * 10**9], [3 * 10**9]]))[-1]
    picture = subprocess.run(
        ["pdftoppm", "-r", "40", "-l", "1", tmp_path / "plan.pdf"], capture_output=True, check=True
    )
    image = QImage.fromData(picture.stdout)
    coloured = [
        x for x in range(image.width()) for y in range(image.height()) if image.pixelColor(x, y).saturation() > 60
    ]
    assert len(coloured) > 4000
    assert max(coloured) - min(coloured) > 0.75 * image.width()


def test_a_long_pause_and_an_empty_plan_take_few_pages():
    paused = Plan([Job("A", [1]), Job("B", [1], release=10**9)], [Machine("Saw")])
    assert [len(chart_pages(evaluate(plan))) for plan in (paused, replace(paused, jobs=(), sequence=()))] == [1, 1]


def test_too_many_pages_are_refused_with_the_limit(monkeypatch):
    monkeypatch.setattr(lists, "MOST_PAGES", 3)
    with pytest.raises(InputError, match="more than 3 pages"):
        pages_of(evaluate(SHOP), ["shift-lists"])


def test_the_menu_exports_what_is_on_screen(choose, save_as, document, qtbot):
    document.show_live(evaluate(SHOP, ["B-2", "A-1"]))
    path = save_as("week 10.2")
    with qtbot.waitSignal(document.said) as said:
        choose("Excel workbook")
    assert [row[1] for row in load_workbook(f"{path}.xlsx")["Saw"].values] == ["Job", "B-2", "A-1"]
    assert said.args == [f"Exported {path}.xlsx"]


def test_a_table_exported_under_a_german_locale_reads_back_the_same(choose, menu, save_as, monkeypatch):
    monkeypatch.setattr(writing, "pc_settings", lambda: PcSettings(",", ";"))
    path = save_as("jobs.csv")
    choose("Jobs table")
    assert ";6;1,5;" in path.read_text("utf-8")
    assert [job.times for job in read(path).jobs] == [job.times for job in SHOP.jobs]
    choose("Commas and decimal points", menu.findChild(QMenu, "csv-separators"))
    choose("Schedule as CSV")
    assert ",1.5," in path.read_text("utf-8")


def test_the_template_has_the_lines_machines(choose, save_as):
    path = save_as("template.xlsx")
    choose("Empty template")
    (headings,) = load_workbook(path)["Jobs"].values
    assert [heading for heading in headings if "(" in heading] == ["Saw (h per order)", "Paint (h per order)"]


def test_the_chart_as_a_picture(choose, save_as):
    png = save_as("chart.png")
    choose("Chart as PNG")
    svg = save_as("chart.svg")
    choose("Chart as PNG")
    choose("Copy chart")
    assert QImage(str(png)).size() == QGuiApplication.clipboard().image().size()
    assert QImage(str(png)).width() > 700
    assert QSvgRenderer(str(svg)).isValid()
    assert "A-1" in svg.read_text("utf-8")


@needs_poppler
def test_printing_gives_the_same_pages_as_a_pdf(menu, document, settle, save_as, printed):
    document.open(publish(SHOP).with_sequence(["B-2", "A-1"]))
    document.saved_name = "As saved"
    for kind, count in (
        ("lists", 3),
        ("changed-lists", 3),
        ("changes", 1),
        ("cards", 2),
        ("meeting", 1),
        ("chart-page", 1),
        ("chart", 1),
    ):
        path = save_as("saved.pdf")
        for key in (f"{kind}-pdf", f"print-{kind}"):
            find_action(key, menu).trigger()
            settle()
        assert all("As saved Printed" in page for page in texts_of(path))
        on_paper, saved = ([sorted(page.split("Printed")[0].split()) for page in texts_of(f)] for f in (printed, path))
        assert (on_paper, len(saved)) == (saved, count)


def test_a_file_that_is_open_in_excel_gets_a_message(choose, save_as, boxes, monkeypatch):
    def locked(draft, target):
        raise PermissionError(13, "Access is denied")

    path = save_as("open.xlsx")
    path.write_text("old")
    monkeypatch.setattr(Path, "replace", locked)
    choose("Excel workbook")
    assert "open in another program, such as Excel" in boxes.shown[0]
    assert path.read_text() == "old"


@pytest.mark.parametrize(
    ("name", "key"), [("a.png", "chart-picture"), ("a.svg", "chart-picture"), ("a.pdf", "lists-pdf")]
)
def test_a_picture_or_pages_that_a_full_disk_cuts_off_leave_the_old_file(menu, save_as, settle, boxes, name, key):
    path = save_as(name)
    path.write_text("old")
    with files_limited_to(2000):
        find_action(key, menu).trigger()
        settle()
    assert "can't be written" in boxes.shown[0]
    assert [each.read_text() for each in path.parent.iterdir() if each.is_file()] == ["old"]


@needs_poppler
def test_printouts_bear_the_name_under_which_the_plan_was_saved(window, save_as, qtbot):
    window.start(SHOP)
    save_as("Rush week.fsiw")
    window.files.save_as()
    path = save_as("a.pdf")
    window.command("meeting-pdf").trigger()
    qtbot.waitUntil(path.exists, timeout=20_000)
    assert "Rush week Printed" in texts_of(path)[0]


def test_print_says_so_when_there_is_no_printer(choose, boxes, monkeypatch):
    monkeypatch.setattr(QPrinterInfo, "availablePrinterNames", list)
    choose("Print all")
    assert boxes.shown[0].startswith("This computer has no printer.")


def test_a_completed_name_does_not_overwrite_unasked(choose, save_as, boxes):
    path = save_as("plan").with_suffix(".csv")
    path.write_text("old")
    choose("Schedule as CSV")
    assert (boxes.shown, path.read_text()) == (["“plan.csv” exists already."], "old")


def test_an_export_can_be_stopped(menu, save_as, document, settle, qtbot, tmp_path):
    document.open(random_plan(400, 40, 1))
    save_as("large.xlsx")
    action(menu, "Excel workbook").trigger()
    qtbot.mouseClick(menu.parent().findChild(QProgressDialog).findChild(QPushButton), Qt.MouseButton.LeftButton)
    settle()
    assert not list(tmp_path.iterdir())


def test_only_the_template_needs_no_jobs(menu, document):
    document.open(replace(SHOP, jobs=(), sequence=()))
    enabled = [
        each.text() for each in menu.actions() if each.isEnabled() and not each.isSeparator() and not each.menu()
    ]
    assert enabled == ["Empty &template…"]


def test_the_tab_lists_the_pages_and_narrows_them_down(panel, document, qtbot, settle, qtmodeltester):
    early, late, day = "06:00–14:00", "14:00–22:00", "06:00–22:00"
    document.open(replace(SHOP, jobs=[SHOP.jobs[0], replace(SHOP.jobs[1], times=[12, None])], paper=Paper(days=2)))
    settle()
    assert listed(panel)[1:] == [("Saw", day), ("Saw", early), ("Paint", day)]
    qtmodeltester.check(panel.pages)
    for box in (panel.printout_box, panel.day_box):
        qtbot.keyClick(box, Qt.Key.Key_Down)
        settle()
    assert listed(panel) == [("Release list", day), ("Saw", early), ("Saw", late), ("Paint", early)]
    qtbot.keyClicks(panel.machine_box, "Paint")
    settle()
    assert (listed(panel), panel.count_label.text()) == ([("Paint", early)], "1 page")
    qtbot.keyClick(panel.day_box, Qt.Key.Key_Down)
    settle()
    assert (listed(panel), panel.print_button.isEnabled()) == ([], False)


def test_the_tab_offers_the_changed_lists_once_the_plan_is_published(panel, document, settle):
    assert not panel.changed_box.isVisible()
    document.apply(replace(publish(SHOP), jobs=[replace(SHOP.jobs[0], times=[6, 2]), SHOP.jobs[1]]), "Edit")
    settle()
    panel.changed_box.click()
    settle()
    assert (panel.changed_box.isVisible(), [title for title, _ in listed(panel)]) == (True, ["Release list", "Paint"])


@needs_poppler
def test_the_tab_prints_what_it_shows(panel, qtbot, settle, printed, save_as):
    qtbot.keyClicks(panel.machine_box, "Saw")
    settle()
    path = save_as("saw.pdf")
    for button in (panel.print_button, panel.pdf_button):
        qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
        settle()
    assert [page.split()[0] for page in texts_of(printed) + texts_of(path)] == ["Saw"] * 2


def test_the_preview_follows_the_list(panel, qtbot):
    first = panel.preview.grab().toImage()
    qtbot.keyClick(panel.page_list, Qt.Key.Key_Down)
    assert panel.preview.grab().toImage() != first


def test_the_tab_follows_the_plan_but_only_when_shown(panel, document, runner, settle):
    before = listed(panel)
    panel.hide()
    document.apply(replace(SHOP, calendar=None, jobs=SHOP.jobs[:1], sequence=()), "Edit")
    assert (runner.busy, listed(panel)) == (False, before)
    panel.show()
    settle()
    assert listed(panel) == [("Release list", ""), ("Saw", ""), ("Paint", "")]
    assert not panel.day_box.isVisible()


def test_the_tab_has_a_crews_list_and_saves_it_as_a_table(panel, document, qtbot, settle, save_as):
    document.open(welding().plan)
    settle()
    assert not panel.table_button.isVisible()
    qtbot.keyClicks(panel.machine_box, "Crew: W")
    settle()
    assert listed(panel) == [("Welders", "06:00–14:00")]
    path = save_as("welders.csv")
    qtbot.mouseClick(panel.table_button, Qt.MouseButton.LeftButton)
    settle()
    rows = [re.split("[,;]", line) for line in path.read_text("utf-8-sig").splitlines()]
    assert [row[5:7] for row in rows] == [["At machine", "Task"], ["Weld 1", "Work"], ["Weld 2", "Work"]]


@needs_poppler
def test_route_cards_are_for_the_selected_orders(menu, panel, document, qtbot, settle, save_as):
    document.select(["B-2"])
    path, cards = save_as("cards.pdf"), find_action("cards-pdf", menu)
    assert cards.text() == "Route &cards for 1 selected order…"
    cards.trigger()
    for _ in range(4):
        qtbot.keyClick(panel.printout_box, Qt.Key.Key_Down)
    settle()
    assert [page.split()[0] for page in texts_of(path)] == [title for title, _ in listed(panel)] == ["B-2"]
    document.select([])
    settle()
    assert (listed(panel), panel.count_label.text()[:17]) == ([], "Select the orders")


def test_the_dialog_previews_the_paper_and_sets_it_in_one_step(panel, document, qtbot, settle):
    document.open(before := replace(SHOP, paper=Paper(columns=["family", "Gone", "quantity"])))
    panel.paper_button.click()
    dialog = panel.findChild(PaperDialog)
    qtbot.keyClicks(dialog.language_box, "Ger")
    qtbot.keyClick(dialog.days_box, Qt.Key.Key_Down)
    (customer,) = dialog.columns.findItems("Customer", Qt.MatchFlag.MatchExactly)
    dialog.columns.setCurrentItem(customer, 1)
    qtbot.keyClick(dialog.columns, Qt.Key.Key_Space)
    dialog.columns.setCurrentItem(dialog.columns.topLevelItem(2), 0)
    next(button for button in dialog.findChildren(QPushButton) if button.text() == "Move &up").click()
    settle()
    assert dialog.page_box.itemText(0).startswith("Freigabeliste") and document.plan is before
    dialog.accept()
    settle()
    assert document.plan.paper == Paper("de", None, ["order", "quantity", "Gone", "family", "Customer"], ["Customer"])
    assert listed(panel)[0][0] == "Freigabeliste"
    document.undo_stack.undo()
    assert document.plan is before


def test_the_paper_can_be_changed_while_publishing(document, runner, qtbot, settle):
    document.open(SHOP)
    dialog = PublishDialog(document, runner)
    dialog.open()
    dialog.paper_button.click()
    paper = dialog.findChild(PaperDialog)
    paper.days_box.setValue(3)
    paper.accept()
    settle()
    assert dialog.paper_label.text() == "3 working days, in English"
    dialog.accept()
    assert document.plan.published.plan.paper == document.plan.paper == Paper(days=3)


def test_a_search_goes_on_when_the_paper_or_a_colour_changes(window, qtbot):
    window.start(random_plan(60, 10, 1))
    document, optimiser = window.document, window.optimiser
    optimiser.start("best", 60)
    qtbot.waitUntil(lambda: document.live is not None, timeout=60_000)
    found = document.live
    document.apply(replace(document.plan, paper=Paper("it")), "Change what is printed")
    document.apply(replace(document.plan, colours={"Red": "#ff0000"}), "Change a colour")
    document.show_live(found)
    assert optimiser.running and document.shown.plan.paper == Paper("it")
    with qtbot.waitSignal(optimiser.found, timeout=60_000):
        optimiser.stop()
    assert document.plan.paper == Paper("it") and document.schedule.cost <= found.cost
    assert dict(document.plan.colours) == {"Red": "#ff0000"}
