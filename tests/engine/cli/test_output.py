import io
import json
import sys
import unicodedata
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from fsiw_engine import Job, Machine, Plan
from fsiw_engine.cli import main
from fsiw_engine.files.plan_file import save_plan
from fsiw_engine.model.progress import Confirmation

PLAIN = Plan([Job("A", [3, 4])], [Machine("Saw"), Machine("Paint")], name="orders", unit="minutes")


@pytest.fixture
def saved(tmp_path):
    def save(plan, name="week 9.fsiw"):
        save_plan(plan, tmp_path / name)
        return str(tmp_path / name)

    return save


@pytest.mark.parametrize("arguments", [["evaluate"], ["inspect"], ["evaluate", "--sequence", "\x1b[2J\x07"]])
def test_no_control_character_reaches_the_terminal(saved, capsys, arguments):
    name = "\x1b[31mA\x9b\r\x07\u202e\x7f"
    main([*arguments, saved(Plan([Job(name, [1], due=0, note=name)], [Machine(name)], unit="hours"))])
    said = "".join(capsys.readouterr())
    assert "\\u001b[" in said
    assert {letter for letter in said if unicodedata.category(letter) in ("Cc", "Cf")} == {"\n"}


def test_json_keeps_such_a_name_and_text_keeps_it_on_one_line(saved, capsys):
    path = saved(Plan([Job("A\nCost 0\x7f", [1])], [Machine("Saw")]))
    main(["evaluate", path, "--json"])
    assert json.loads(capsys.readouterr().out)["sequence"] == ["A\nCost 0\x7f"]
    main(["evaluate", path])
    assert capsys.readouterr().out.splitlines()[-1].endswith("A\\nCost 0\\u007f")


@pytest.mark.parametrize(("platform", "encoding"), [("win32", "cp1252"), ("win32", "utf-8"), ("linux", "cp1252")])
def test_a_piped_message_reads_the_same_in_the_consoles_code_page(saved, monkeypatch, platform, encoding):
    path, pipe = saved(PLAIN), io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(
        "fsiw_engine.cli.console.sys", type("sys", (), {"platform": platform, "stdout": pipe, "stderr": pipe})
    )
    monkeypatch.setattr(sys, "stderr", pipe)
    assert main(["evaluate", path, "--sequence", "B"]) == 2
    assert pipe.buffer.getvalue().decode("cp850").strip() == 'fsiw: There is no job called "B".'


def test_text_and_json_name_a_broken_limit(saved, capsys):
    line = [Machine("Saw", max_wait=5), Machine("Paint")]
    path = saved(replace(PLAIN, machines=line, now=20, progress=[Confirmation("A", "Saw", 0, 3)]))
    text = "A waits 17 min between Saw and Paint, until 20 min; the longest wait is 5 min."
    main(["evaluate", path])
    assert capsys.readouterr().out.splitlines()[-1].split(maxsplit=2) == ["Broken", "limit", text]
    main(["evaluate", path, "--json"])
    assert json.loads(capsys.readouterr().out)["broken_limits"] == [
        {"kind": "longest wait", "job": "A", "station": "Paint", "start": 8, "end": 20, "text": text}
    ]


def test_an_export_bears_the_name_under_which_the_plan_is_saved(saved, tmp_path):
    book = tmp_path / "a.xlsx"
    for more, name in (([], "week 9"), (["--out", str(tmp_path / "week 10.fsiw")], "week 10")):
        main(["evaluate", saved(PLAIN), "--out", str(book), *more])
        assert load_workbook(book)["Summary"]["B1"].value == name


@pytest.mark.parametrize(
    ("name", "pages", "message"),
    [
        ("a.pdf", "chart,list", "no pages called “list”"),
        ("a.csv", "chart", "into a PDF"),
        ("a.pdf", "changes", "not been published"),
    ],
)
def test_pages_that_cannot_be_had_are_refused(qapp, saved, tmp_path, capsys, name, pages, message):
    assert main(["evaluate", saved(PLAIN), "--out", str(tmp_path / name), "--pages", pages]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / name).exists()
