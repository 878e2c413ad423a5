"""What --out may do to a plan file."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest

from fsiw_engine import Confirmation, Plan, publish, read
from fsiw_engine.cli import day, destination, main, solving
from fsiw_engine.errors import InputError
from fsiw_engine.files.plan_file import plan_to_bytes, save_plan, write_plan_bytes
from fsiw_engine.files.saving import versions_of
from fsiw_engine.model.history import HistoryDay

PLAN = Plan.from_times([[2, 3], [4, 1], [1, 1]])
OTHER = Plan.from_times([[5, 5]])
SOLVE = ("solve", "mon.fsiw", "--method", "spt")
REPLAN = ("replan", "mon.fsiw", "--iterations", "1")
COMMANDS = [
    SOLVE,
    REPLAN,
    ("evaluate", "mon.fsiw", "--sequence", "3,2,1"),
    ("publish", "mon.fsiw"),
    ("update", "mon.fsiw", "--now", "1"),
    ("promise", "mon.fsiw", "--times", "1,1"),
    ("history", "mon.fsiw", "--correct"),
]


@pytest.fixture
def fsiw(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save_plan(publish(PLAN), "mon.fsiw")

    def run(*arguments, code=0):
        assert main(arguments) == code
        return capsys.readouterr()

    return run


def files():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def during_the_search(monkeypatch, action):
    search = solving.replan
    for module in (solving, day):
        monkeypatch.setattr(module, "replan", lambda *given, **options: (action(), search(*given, **options))[1])


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_every_command_asks_before_it_replaces_another_plan_and_then_keeps_it(fsiw, command):
    save_plan(other := publish(OTHER), "tue.fsiw")
    before = files()
    [question] = json.loads(fsiw(*command, "--out", "tue.fsiw", "--json", code=2).out)["questions"]
    assert "a published revision" in question["text"] and files() == before
    fsiw(*command, "--out", "tue.fsiw", *question["answers"][0]["options"])
    assert [version.plan for version in versions_of(Path("tue.fsiw"))] == [read("tue.fsiw"), other]


@pytest.mark.parametrize(
    ("held", "said"),
    [
        (plan_to_bytes(replace(OTHER, progress=(Confirmation("1", "M1", 0),), now=1)), "with bookings"),
        (plan_to_bytes(replace(OTHER, history=(HistoryDay("A,,M1,M1,0,1,0,1,1,1,,,,True\r\n"),))), "with a history"),
        (b'{"format": "fsiw-plan", "version": 99}', "newer FSIW"),
        (plan_to_bytes(OTHER)[:60], "damaged"),
    ],
    ids=["bookings", "history", "newer", "damaged"],
)
@pytest.mark.parametrize(
    "command", [(*SOLVE, "--out", "model.lp", "--out", "list.csv"), REPLAN], ids=["solve", "replan"]
)
def test_the_question_comes_before_the_search_and_any_file(fsiw, monkeypatch, command, held, said):
    Path("tue.fsiw").write_bytes(held)
    before = files()
    during_the_search(monkeypatch, lambda: pytest.fail("It searched."))
    out, err = fsiw(*command, "--out", "tue.fsiw", code=2)
    assert said in err and "--replace" in err
    assert (out, files()) == ("", before)


@pytest.mark.parametrize("held", ["nothing", "a plain plan", "a copy"])
def test_no_question_where_nothing_is_lost(fsiw, held):
    data = {"nothing": b"", "a plain plan": plan_to_bytes(OTHER), "a copy": files()["mon.fsiw"]}[held]
    Path("tue.fsiw").write_bytes(data)
    fsiw("publish", "mon.fsiw", "--out", "tue.fsiw")
    assert read("tue.fsiw").published.revision == 2


def test_the_plan_itself_is_known_under_another_name(fsiw):
    Path("link.fsiw").hardlink_to("mon.fsiw")
    for out in ("link.fsiw", f"../{Path.cwd().name}/mon.fsiw"):
        fsiw("publish", "mon.fsiw", "--out", out)
        assert read(out).published.revision == 2


def test_the_same_result_again_needs_no_question(fsiw):
    update = ("update", "mon.fsiw", "--out", "tue.fsiw", "--now")
    fsiw(*update, "1")
    once = files()
    fsiw(*update, "1")
    assert "--replace" in fsiw(*update, "2", code=2).err
    assert files() == once


@pytest.mark.parametrize("command", [(*SOLVE, "--out", "list.csv"), REPLAN], ids=["solve", "replan"])
@pytest.mark.parametrize("out", ["mon.fsiw", "new.fsiw"])
def test_neither_a_change_during_the_search_nor_the_result_is_lost(fsiw, monkeypatch, command, out):
    taken = Path(out.replace(".", "-result-1."))
    taken.write_bytes(b"an earlier result")
    during_the_search(monkeypatch, lambda: save_plan(OTHER, out))
    said = fsiw(*command, "--out", out, "--replace", code=2).err
    kept = out.replace(".", "-result-2.")
    assert "changed by someone else" in said and f"The result is in “{kept}”" in said
    assert (read(out), read(kept).jobs, taken.read_bytes()) == (OTHER, PLAN.jobs, b"an earlier result")
    assert not Path("list.csv").exists()


def test_a_result_that_finds_no_room_beside_the_plan_is_kept_elsewhere(fsiw, monkeypatch):
    def write(data, path):
        if path.parent == Path():
            raise InputError("The disk is full.")
        write_plan_bytes(data, path)

    monkeypatch.setattr(destination, "write_plan_bytes", write)
    during_the_search(monkeypatch, lambda: save_plan(OTHER, "mon.fsiw"))
    said = fsiw(*SOLVE, "--out", "mon.fsiw", code=2).err
    assert read(re.search("The result is in “(.*)”", said)[1]).jobs == PLAN.jobs
    assert list(files()) == ["mon.fsiw"]
