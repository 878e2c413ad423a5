import re
import subprocess
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import partial

import numpy as np
import pytest
import zxingcpp
from openpyxl import load_workbook

from fsiw_engine import (
    Confirmation,
    InputError,
    Job,
    Machine,
    Paper,
    ParallelMachine,
    Period,
    Plan,
    RouteStep,
    WorkingHours,
    changes,
    evaluate,
    export,
    publish,
    read,
    split_order,
    start_day,
)
from fsiw_engine.cli import main
from fsiw_engine.drawing.pages import pages_of
from fsiw_engine.drawing.pages.changed_lists import changed_lists
from fsiw_engine.drawing.pages.lettering import Lettering, Type
from fsiw_engine.files.generate import shop_example_plan
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes, save_plan
from fsiw_engine.planning.edits.known_line import new_plan_on
from fsiw_engine.planning.edits.scenarios import keep_scenario, restore_scenario
from fsiw_engine.reports.dispatch import dispatch_lists, route_cards
from fsiw_engine.reports.printouts import USUAL_PRINTOUTS
from tests.engine.reports.small_shops import MONDAY, order, shop
from tests.support.pdf import needs_poppler, texts_of

OPERATORS_PAGES = ("lists", "shift-lists", "machine-lists", "changed-lists", "changes", "route-cards")


def at(day, hour=6):
    return datetime(2027, 1, day, hour)


def week(**more):
    """Ten days of work for the saw, a job for each."""
    jobs = [Job(f"J{day}", [16]) for day in range(10)]
    return Plan(jobs, [Machine("Saw")], unit="hours", timing="asap", calendar=MONDAY, **more)


def sauces(**paper):
    def batch(name, allergen, customer):
        steps = RouteStep("Cook", 60, 10, text="Simmer"), RouteStep("Fill", 30, 20, text="Bottle")
        extra = {"Product": f"Mayo{name}", "Allergen": allergen, "Customer": customer, "Price": "17.95"}
        return Job(name, route=steps, quantity=4321, note="Haggles", due=date(2027, 2, 19), priority=77, extra=extra)

    stations = [Machine("Cook", changeover=20, changeover_by="Allergen"), "Fill"]
    return shop([batch("A", "egg", "Larch"), batch("B", "peanut", "Birch")], stations, paper=Paper(**paper)).plan


def days_listed(plan):
    return [work.shift.start.day for work in dispatch_lists(evaluate(plan), releases=False, per="day")]


def reprinted(plan):
    lists = changed_lists(evaluate(plan), partial(dispatch_lists, per="day"))
    return [(work.title, work.shift and work.shift.start.day, len(work)) for work in lists]


def test_the_sheet_metal_shop_is_published_on_under_30_pages(qapp):
    first = publish(shop_example_plan())
    reversed_ = publish(first.with_sequence(first.sequence[::-1]))
    next_day = publish(start_day(first, at(5)).plan)
    for plan in (first, reversed_, next_day):
        assert 15 < len(pages_of(evaluate(plan), USUAL_PRINTOUTS)) < 30


@pytest.mark.parametrize(
    ("now", "days", "listed"),
    [
        (at(4), 1, [4]),
        (at(4, 13), 1, [4]),
        (at(4, 15), 1, [4, 5]),
        (at(8), 2, [8, 11]),
        (at(9), 1, [11]),
        (at(4), None, [4, 5, 6, 7, 8, 11, 12, 13, 14, 15]),
    ],
)
def test_the_next_working_days_are_listed(now, days, listed):
    assert days_listed(week(now=now, paper=Paper(days=days))) == listed


def test_days_before_the_first_work_do_not_count_and_an_ovens_weekend_goes_with_friday():
    later = [replace(job, release=at(6)) for job in week().jobs]
    assert days_listed(replace(week(), jobs=later)) == [6]
    jobs, line = [Job("A", [1, 100]), Job("B", [99, None])], [Machine("Saw"), Machine("Oven", calendar="Always")]
    plan = replace(week(now=at(8)), jobs=jobs, sequence=(), machines=line, calendars={"Always": WorkingHours()})
    assert days_listed(plan) == [8, 8, 9, 10, 11]


def test_a_day_that_nobody_holds_yet_is_among_the_changed_lists():
    monday = publish(week(paper=Paper(days=2)))
    assert reprinted(monday) == []
    tuesday = start_day(monday, at(5)).plan
    assert reprinted(tuesday) == reprinted(publish(tuesday)) == [("Release list", None, 3), ("Saw", 6, 2)]
    fewer = start_day(replace(monday, paper=Paper()), at(5)).plan
    assert ("Saw", 5, 2) in reprinted(fewer)


def saw(*jobs, line=("Saw",), **paper):
    stations = [Machine(name) if isinstance(name, str) else name for name in line]
    return Plan(jobs, stations, unit="hours", timing="asap", calendar=week().calendar, paper=Paper(**paper))


def test_a_page_is_printed_again_when_what_it_says_has_changed():
    def orders(allergen, customer):
        extra = {"Allergen": allergen, "Customer": customer}
        return saw(Job("A", [20]), Job("B", [8], extra=extra), days=2, columns=["Allergen"])

    def after_the_export(*cells):
        plan = start_day(publish(orders("none", "Larch")), at(4), orders=orders(*cells)).plan
        assert reprinted(plan) == reprinted(publish(plan))
        return [page[:2] for page in reprinted(plan)]

    assert after_the_export("peanut", "Larch") == [("Release list", None), ("Saw", 5)]
    assert after_the_export("none", "Birch") == []


@needs_poppler
def test_where_steps_have_no_texts_the_orders_description_is_printed(printed):
    plan = saw(Job("A", [1], extra={"Description": "Locker door", "Customer": "Larch"}))
    assert [("Locker door" in page, "Larch" in page) for page in printed(plan, "lists")] == [(True, False)] * 2


def test_a_step_that_started_late_gets_a_page_for_the_day_that_it_runs_into():
    plan = start_day(publish(saw(Job("A", [10]), days=2)), at(5), [Confirmation("A", "Saw", at(4, 20))]).plan
    assert reprinted(publish(plan)) == [("Saw", 5, 1)]


def test_a_page_is_printed_again_when_its_job_goes_elsewhere_next():
    def line(*down):
        return Machine("Saw"), Machine("Mill", parallel=[ParallelMachine("M1", down=down), ParallelMachine("M2")])

    plan = replace(publish(saw(Job("A", [2, 3]), line=line())), machines=line(Period(at(4), at(6))), queues=())
    assert reprinted(plan) == [("Saw", 4, 1), ("M2", 4, 1), ("M1", 4, 0)]


def test_the_early_shift_has_paper_until_the_morning_is_done():
    def listed(plan):
        (work,) = dispatch_lists(evaluate(plan), releases=False, per="day")
        return {plan.job_names[job] for job in work.jobs}, {card.title for card in route_cards(evaluate(plan))}

    monday = publish(saw(*(Job(f"J{number}", [1]) for number in range(40))))
    tuesday = publish(start_day(monday, at(5, 8) + timedelta(minutes=30)).plan)
    for held, new in zip(listed(monday), listed(tuesday), strict=True):
        assert held | new == {f"J{number}" for number in range(35)}


@needs_poppler
def test_changes_beyond_the_printed_days_are_left_out(printed):
    plan = publish(week())
    names = list(plan.sequence)
    far = plan.with_sequence([*names[:-2], "J9", "J8"])
    assert reprinted(far) == []
    with pytest.raises(InputError, match="beyond the days"):
        printed(far, "changes")
    (page,) = printed(plan.with_sequence(["J1", "J0", *names[2:-2], "J9", "J8"]), "changes")
    assert set(re.findall(r"J\d", page)) == {"J0", "J1"}
    assert "Tue 5 Jan" not in page


def test_the_paper_is_saved_lasts_and_is_no_change():
    paper, published = Paper("pl", None, ["Customer"], ["Customer"], True), publish(keep_scenario(week(), "Before"))
    assert b"paper" not in plan_to_bytes(published)
    plan = replace(published, paper=paper)
    assert not changes(evaluate(plan))
    later = (
        plan_from_bytes(plan_to_bytes(plan)),
        restore_scenario(plan, "Before"),
        start_day(plan, at(4, 9), orders=week()).plan,
        new_plan_on(plan, week()),
    )
    assert [each.paper for each in later] == [paper] * 4


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"language": "nl"}, "no language “nl”"),
        ({"days": 0}, "from 1 to 999"),
        ({"columns": [3]}, "must be text"),
        ({"stand_out": ["due"]}, "“due” can't stand out"),
    ],
)
def test_a_wrong_setting_is_refused(fields, message):
    with pytest.raises(InputError, match=message):
        Paper(**fields)


@needs_poppler
def test_a_list_has_the_usual_columns_with_the_family_of_its_station(printed):
    _, cook, fill = printed(sauces())
    assert "No. Order Item Step Description Quantity Allergen Start End Comes from Then to Good Scrap" in cook
    assert "2 B MayoB 20 (2 of 2) Bottle 4 321 08:20 08:50 Cook finished" in fill
    assert "from egg to peanut: 20 min, from 07:00 2 B MayoB 10 (1 of 2) Simmer 4 321 peanut 07:20" in cook


VALUES = {
    "item": "Mayo",
    "description": "Simmer",
    "quantity": r"4 ?321",
    "family": "peanut",
    "due": r"19 Feb|2027, 2, 19",
    "priority": r"\b77\b",
    "note": "Haggles",
    "Customer": "Larch",
    "Price": r"17\.95",
}


@needs_poppler
@pytest.mark.parametrize("chosen", [(), ("quantity", "due", "Price"), ("family", "note", "customer"), tuple(VALUES)])
def test_the_operators_get_the_chosen_columns_and_no_other(printed, tmp_path, chosen):
    plan = publish(sauces(columns=[*chosen, "Gone from the export"])).with_sequence("BA")
    export(evaluate(plan), tmp_path / "plan.xlsx")
    book = load_workbook(tmp_path / "plan.xlsx")
    sheets = repr([list(book[title].values) for title in ("Release list", "Cook", "Fill", "Changes")])
    for text in (" ".join(printed(plan, *OPERATORS_PAGES)), sheets):
        assert {name.lower() for name, value in VALUES.items() if re.search(value, text)} == set(map(str.lower, chosen))
    assert "Larch" in repr(list(book["Jobs"].values))


def picture_of(path, page, dpi=200):
    command = ["pdftoppm", "-gray", "-r", str(dpi), "-f", str(page), "-l", str(page), path]
    _, size, _, pixels = subprocess.run(command, capture_output=True, check=True).stdout.split(b"\n", 3)
    return np.frombuffer(pixels, np.uint8).reshape(-1, int(size.split()[0]))


@needs_poppler
def test_a_column_that_stands_out_has_a_black_frame(printed, tmp_path):
    def black_strokes(**paper):
        printed(sauces(**paper))
        black = picture_of(tmp_path / "plan.pdf", 2, 144) < 40
        return np.lib.stride_tricks.sliding_window_view(black, 60, axis=1).all(axis=2).any(axis=1).sum()

    assert black_strokes() == 0
    assert black_strokes(stand_out=["family"]) >= 4


@needs_poppler
def test_another_decoder_reads_each_barcode_from_the_page(printed, tmp_path):
    bars, dots = ["WO-41001", "99123", "000471", "MFG-WO-2027-00001", "WH/MO/00012"], ["Würfel", "齿轮", "LONG" * 9]
    jobs = [Job(name, route=[RouteStep("Saw", 20, key="0010")], quantity=2) for name in bars + dots]
    plan = split_order(shop(jobs, ["Saw"], paper=Paper(barcodes=True)).plan, "WO-41001", lots=2)
    pages = printed(plan, "route-cards", "lists", orders=["99123"])
    found = [
        {(code.text, code.format.name) for code in zxingcpp.read_barcodes(picture_of(tmp_path / "plan.pdf", page + 1))}
        for page in range(len(pages))
    ]
    assert found[0] == {("99123 0010", "Code128")}
    expected = {(f"{name} 0010", "Code128" if name in bars else "QRCode") for name in bars + dots}
    assert set().union(*found[1:]) == expected


@needs_poppler
def test_a_route_card_has_every_step_of_an_order_that_starts_or_is_asked_for(printed):
    jobs = [
        order("Part", ("Saw", 60), ("Drill", 30), ("Saw", 10), quantity=8),
        order("Whole", ("Fit", 60), after=("Part",), release=at(6)),
    ]
    plan = shop(jobs, ["Saw", "Drill", "Fit"]).plan
    (card,) = printed(plan, "route-cards")
    assert card.startswith("Part Route card")
    assert "1 of 3 Saw Mon 06:00 Mon 07:00 2 of 3 Drill Mon 07:00 Mon 07:30 3 of 3 Saw Mon 07:30 Mon 07:40" in card
    assert "07:40 Drill Fit goes into Whole" in printed(plan)[1]
    started = replace(plan, now=at(4, 7), progress=[Confirmation("Part", "Saw", at(4), at(4, 7), good=8)])
    whole, part = printed(started, "route-cards", orders=["whole", "Part"])
    assert ("takes Part" in whole, "Quantity 8" in part, "07:00 finished" in part) == (True, True, True)
    with pytest.raises(InputError, match="no order called “Hole”"):
        printed(plan, "route-cards", orders=["Hole"])


@needs_poppler
def test_a_route_card_says_what_is_left_after_scrap_and_partial_bookings(printed):
    plan = shop([order("Part", ("Saw", 60), ("Drill", 30), ("Fit", 10), quantity=20)], ["Saw", "Drill", "Fit"]).plan
    assert printed(plan, "route-cards")[0].count("Quantity") == 1
    booked = [
        Confirmation("Part", "Saw", at(4), at(4, 7), good=18, scrap=2),
        Confirmation("Part", "Drill", at(4, 7), at(4, 8), good=5),
    ]
    (card,) = printed(replace(plan, now=at(4, 8), progress=booked), "route-cards", orders=["Part"])
    assert all(line in card for line in ("1 of 3 Saw", "2 of 3 13 of 18 Drill", "3 of 3 18 Fit")), card


@needs_poppler
def test_nothing_is_cut_short_however_much_there_is(printed):
    name, extra = "ORDER-2027-000123456789-LINE-0042-LOT-7", {f"Column{k}": f"value{k}x" for k in range(25)}
    words = [f"word{k}x" for k in range(900)]
    jobs = [Job(name, [60], note=" ".join(words), extra=extra, due=at(4)), Job("Z" * 150, [5], due=at(20))]
    plan = publish(shop(jobs, ["Saw"], paper=Paper(columns=["note", *extra])).plan).with_sequence([jobs[1].name, name])
    for printout in ("meeting", "changes", "route-cards", "machine-lists"):
        text = " ".join(printed(plan, printout))
        assert not re.search(r"…|\.\.\.", text)
        assert text.count("Z") % 150 == 0 < text.count("Z")
        assert all(piece in text for piece in (name[:20], name[-5:]))
        if printout in ("route-cards", "machine-lists"):
            assert set(re.findall(r"\b\w+\dx\b", text)) == {*words, *extra.values()}


def test_lines_break_at_spaces_and_between_chinese_letters(qapp):
    lines = partial(Lettering().lines, type=Type(10))
    assert lines("takes WO-41064 and WO-41065", 70) == ["takes", "WO-41064", "and", "WO-41065"]
    assert lines("齿轮齿，轮齿轮。", 35) == ["齿轮", "齿，轮", "齿轮。"]


@needs_poppler
def test_the_command_line_sets_the_paper_and_a_saved_plan_keeps_it(qapp, tmp_path, capsys):
    save_plan(sauces(), plan := tmp_path / "a.fsiw")
    options = ["--language", "de", "--print-days", "all", "--print-columns", "item,customer", "--stand-out", "Allergen"]
    assert main(["publish", str(plan), "--out", str(plan), *options, "--barcodes"]) == 0
    assert read(plan).paper == Paper("de", None, ["item", "Customer", "Allergen"], ["Allergen"], True)
    cards = ["evaluate", str(plan), "--out", str(tmp_path / "a.pdf"), "--pages", "route-cards"]
    assert main([*cards, "--cards-for", "B", "--language", "fr", "--no-barcodes"]) == 0
    (card,) = texts_of(tmp_path / "a.pdf")
    assert card.startswith("B Fiche suiveuse") and "Birch" in card and "Code-barres" not in card
    for wrong, message in (
        (["--print-columns", "Costumer"], "no column “Costumer”"),
        (["--print-days", "0"], "--print-days: "),
        (["--cards-for", "C"], "no order called “C”"),
    ):
        assert main([*cards, *wrong]) == 2
        assert message in capsys.readouterr().err
