import re

import fsiw_engine
from tests import ROOT

MANUAL = (ROOT / "docs" / "library.md").read_text("utf-8")


def blocks(language):
    return "".join(re.findall(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL))


def test_the_examples_print_what_the_manual_shows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(blocks("python"), {})
    assert capsys.readouterr().out == blocks("text")


def test_every_public_name_is_described():
    assert [name for name in fsiw_engine.__all__ if not re.search(rf"[`.]{name}[`(]", MANUAL)] == []
