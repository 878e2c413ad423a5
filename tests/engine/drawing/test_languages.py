import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

import pytest
from babel.messages.pofile import read_po
from PySide6.QtGui import QFontDatabase

from fsiw_engine import Calendar, InputError, Job, Machine, Paper, Plan, evaluate, publish, split_order
from fsiw_engine.drawing.pages import pages_of
from fsiw_engine.files.generate import example_plan, shop_example_plan
from fsiw_engine.files.plan_file import plan_to_bytes
from fsiw_engine.model.language import LANGUAGES, speaking, tr, tr_plural
from fsiw_engine.model.translation import language_named, read_catalogue, shipped_catalogue
from fsiw_engine.model.wording import say_day, say_number
from fsiw_engine.reports.meeting import Meeting
from fsiw_engine.reports.phrases import say_some
from fsiw_engine.reports.printouts import warnings_of
from tests.engine.reports.small_shops import baking, galvanising
from tests.support.pdf import needs_poppler
from tests.support.plants import mixed_plant, mixed_shop
from tests.support.running_plans import plan_under_way
from tests.support.tied_shops import tied_shop
from tools.catalogues import source_messages

TRANSLATED = [code for code in LANGUAGES if code != "en"]
PAGES = ("meeting", "chart", "lists", "changes", "changed-lists", "route-cards")


def words_in(text):
    return set(re.findall(r"[A-Za-z]+", text))


def own_words(plan):
    """Those of the plan's names and texts, without the keys and choices of its file."""

    def texts(value):
        if isinstance(value, dict):
            return [text for key, item in value.items() if key not in ("unit", "during") for text in texts(item)]
        return [text for item in value for text in texts(item)] if isinstance(value, list) else [str(value)]

    return words_in(" ".join(texts(json.loads(plan_to_bytes(plan))))) - {"Early", "Late", "Night", "Shift"}


@pytest.fixture(scope="module")
def messages():
    return source_messages()


@pytest.mark.parametrize("code", TRANSLATED)
def test_every_message_of_the_source_is_translated_with_all_its_places(messages, code):
    path = shipped_catalogue(code)
    text = path.read_text("utf-8")
    assert {message.id for message in read_catalogue(code, path, text) if message.id} == set(messages)
    entries = [message for message in read_po(text.split("\n")) if message.id]
    assert len(entries) == len(messages)
    for message in entries:
        pairs = (
            zip(message.id, message.string, strict=False) if message.pluralizable else [(message.id, message.string)]
        )
        assert not message.fuzzy
        for english, translated in pairs:
            assert set(re.findall(r"\{\w+\}", translated)) == set(re.findall(r"\{\w+\}", english))
            assert not re.search(r"…|\.\.", translated)


def over_the_clock_change():
    calendar = Calendar(datetime(2027, 3, 27, 20))
    jobs = [Job("A", [4, 9], due=1), Job("B", [3, 1], held_until=5), Job("C", [None, None])]
    return Plan(jobs, [Machine("Saw"), Machine("Pack")], unit="hours", calendar=calendar)


PLANTS = {
    "example": example_plan,
    "sheet metal": lambda: split_order(shop_example_plan(), "WO-41001", lots=2),
    "lorries": lambda: replace(galvanising().plan, now=datetime(2027, 1, 5, 6)),
    "loads": lambda: baking().plan,
    "no time zone": over_the_clock_change,
    "time zone": lambda: replace(over_the_clock_change(), calendar=Calendar(datetime(2027, 3, 27, 20), zone="CET")),
    **{f"line {seed}": lambda seed=seed: mixed_plant(seed) for seed in range(3)},
    **{f"ties {seed}": lambda seed=seed: tied_shop(seed) for seed in range(3)},
}


@needs_poppler
@pytest.mark.parametrize("plant", PLANTS)
def test_a_chinese_page_has_no_english_word_but_the_plans_own(printed, monkeypatch, plant):
    monkeypatch.setenv("TZ", "Europe/Berlin")
    plan = publish(replace(PLANTS[plant](), paper=Paper("zh", columns=[*Paper().columns, "due", "release", "note"])))
    if not (plan.frozen or plan.pins):
        plan = plan.with_sequence(plan.sequence[::-1])
    pages = printed(plan, *PAGES, orders=[plan.job_names[evaluate(plan).timetable.job[0]]])
    assert pages[0].startswith("生产早会")
    assert words_in(" ".join(pages)) - own_words(plan) - {"Line"} == set()


@pytest.mark.parametrize("make", [mixed_plant, mixed_shop, tied_shop, plan_under_way])
def test_whatever_holds_an_order_up_is_said_in_chinese(make):
    said = []
    for seed in range(25):
        plan = make(seed)
        meeting = Meeting(evaluate(replace(plan, jobs=[replace(job, due=Decimal(30)) for job in plan.jobs])))
        with speaking(language_named("zh")):
            own = [*map(meeting.hold_up, meeting.orders), *warnings_of(meeting.schedule), meeting.load.say_bottleneck()]
        assert words_in(" ".join(own)) - own_words(plan) == set()
        said += own
    assert len(set(said)) > 25


def test_dates_numbers_lists_and_plurals_are_the_languages_own():
    def said(code):
        with speaking(language_named(code)):
            counts = [tr_plural("{count} job", "{count} jobs", count) for count in (1, 22, 25)]
            return say_day(date(2027, 3, 2)), say_number(Decimal("1.5")), say_some("ABC"), *counts

    assert said("en") == ("Tue 2 Mar", "1.5", "A, B and C", "1 job", "22 jobs", "25 jobs")
    assert said("de") == ("Di., 2. März", "1,5", "A, B und C", "1 Auftrag", "22 Aufträge", "25 Aufträge")
    assert said("pl")[1:] == ("1,5", "A, B i C", "1 zlecenie", "22 zlecenia", "25 zleceń")
    assert said("zh")[:4] == ("3月2日周二", "1.5", "A、B和C", "1个工单")


@needs_poppler
def test_turkish_capitals_keep_their_dots(printed):
    text = " ".join(printed(replace(galvanising().plan, paper=Paper("tr"))))
    assert all(word in text for word in ("GECİKMELİ", "İş emri", "Başlangıç"))


def test_other_threads_stay_english():
    with speaking(language_named("de")), ThreadPoolExecutor() as pool:
        assert (tr("Route card"), pool.submit(tr, "Route card").result()) == ("Laufkarte", "Route card")
    assert tr("Route card") == "Route card"


def test_english_does_not_load_babel():
    script = "import sys, fsiw_engine.cli, fsiw_engine.drawing.pages; sys.exit('babel' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_a_plants_correction_counts_before_the_shipped_sentence(corrections):
    language_named("de")
    text = 'msgid "Route card"\nmsgstr "Begleitschein"\n\nmsgid "{count} job"\nmsgid_plural "{count} jobs"\n'
    (corrections / "de.po").write_text(
        text + 'msgstr[0] "ein Los"\nmsgstr[1] "{count} Lösé"\n', "utf-8-sig", newline="\r\n"
    )
    with speaking(language_named("de")):
        counts = [tr_plural("{count} job", "{count} jobs", count) for count in (1, 2)]
        assert [tr("Route card"), tr("Scrap"), *counts] == ["Begleitschein", "Ausschuss", "ein Los", "2 Lösé"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'msgid "Good"\nmsgstr "Gut\n', "line 2: write msgid"),
        (b'\n"Gut"\n', "line 2: this line does not fit"),
        (b'msgid "From {day}"\nmsgstr "Ab {Tag}"\n', "line 1: it has {Tag}"),
        (b'msgid "From {day}"\nmsgstr "Ab {day.__class__}"\n', "line 1: it has {day.__class__}"),
        (b'msgid "From {day}"\nmsgstr "Ab"\n', "line 1: it lacks {day}"),
        (b'msgid "{count} job"\nmsgid_plural "{count} jobs"\nmsgstr[0] "Los"\n', "msgstr[0] to msgstr[1]"),
        (b'msgid "{count} job"\nmsgid_plural "{count} {x}"\nmsgstr[0] "{x}"\nmsgstr[1] "{x}"\n', "line 1: FSIW has no"),
        (b'msgid "Route cart"\nmsgstr "Karte"\n', "line 1: FSIW has no"),
        (b'msgid "Good"\nmsgstr "G\xfcte"\n', "not in UTF-8"),
    ],
)
def test_a_broken_correction_is_refused_with_its_line(corrections, content, message):
    (corrections / "de.po").write_bytes(content)
    with pytest.raises(InputError, match=f"de.po.*{re.escape(message)}"):
        language_named("de")


def test_chinese_without_a_font_is_refused(qapp, monkeypatch):
    monkeypatch.setattr(QFontDatabase, "families", lambda script=None: [] if script else ["DejaVu Sans"])
    with pytest.raises(InputError, match="no font for Chinese"):
        pages_of(evaluate(replace(example_plan(), paper=Paper("zh"))), ["meeting"])
