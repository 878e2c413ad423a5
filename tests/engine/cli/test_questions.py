import json

import pytest

from fsiw_engine import cli
from fsiw_engine.cli.questions import Unanswered


@pytest.mark.parametrize("flag", ["--json", "--operations", None])
def test_a_question_comes_with_the_options_that_answer_it(monkeypatch, capsys, flag):
    def ask(args):
        raise Unanswered([("Is “A 1” done?", [("Yes", ["--finished", "A 1"]), ("No.", ["--keep"])])])

    monkeypatch.setitem(cli._COMMANDS, "solve", (*cli._COMMANDS["solve"][:2], ask))
    assert cli.main(["solve", "orders.csv", *filter(None, [flag])]) == 2
    out, err = capsys.readouterr()
    assert err == 'fsiw: Is “A 1” done?\n  Yes: --finished "A 1"\n  No: --keep\n'
    answers = [{"text": "Yes", "options": ["--finished", "A 1"]}, {"text": "No.", "options": ["--keep"]}]
    expected = [{"questions": [{"text": "Is “A 1” done?", "answers": answers}]}] if flag else []
    assert list(map(json.loads, out.splitlines())) == expected
