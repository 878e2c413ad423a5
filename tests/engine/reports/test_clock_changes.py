from dataclasses import replace
from datetime import datetime

import pytest

from fsiw_engine import Calendar, Job, Machine, Plan, evaluate
from fsiw_engine.cli import main
from fsiw_engine.files.plan_file import save_plan
from fsiw_engine.model.calendar import SHIFT_PRESETS
from fsiw_engine.reports.printouts import clock_change_note

SPRING, AUTUMN = datetime(2027, 3, 26, 20), datetime(2027, 10, 29, 20)  # the Fridays before
SAW = Machine("Saw")


@pytest.fixture(autouse=True)
def in_central_europe(monkeypatch):
    monkeypatch.setenv("TZ", "Europe/Berlin")


def line(start, hours, shifts="Round the clock", first=SAW):
    calendar = Calendar(start, SHIFT_PRESETS[shifts])
    return Plan([Job("A", [hours, 1])], [first, Machine("Pack")], unit="hours", calendar=calendar)


def test_the_note_names_the_night_and_says_which_way():
    assert clock_change_note(evaluate(line(SPRING, 40))) == (
        "The clocks go forward on Sun 28 Mar 2027 at 02:00, while the line works. The plan has no time zone, "
        "so that night really has 1 h less than it counts. Give it one in the Line tab."
    )
    autumn = clock_change_note(evaluate(line(AUTUMN, 40 + 24 * 200)))
    assert all(words in autumn for words in ("back on Sun 31 Oct 2027 at 03:00", "1 h more", "1 more such night."))


@pytest.mark.parametrize(
    ("plan", "noted"),
    [
        (line(SPRING, 29), False),  # it ends at 02:00
        (line(SPRING, 40, "Three shifts"), False),  # closed for the weekend
        (line(SPRING, 40, "Two shifts", replace(SAW, at_closing="run-on")), True),
        (line(SPRING, 1, "Two shifts", replace(SAW, min_wait=48)), True),
        (replace(line(SPRING, 40), calendar=None), False),
        (replace(line(SPRING, 40), calendar=Calendar(SPRING, zone="Europe/Berlin")), False),
    ],
)
def test_there_is_a_note_only_if_something_goes_on_in_that_hour(plan, noted):
    assert bool(clock_change_note(evaluate(plan))) == noted


def test_the_command_line_gives_the_note(tmp_path, capsys):
    save_plan(line(SPRING, 40), tmp_path / "a.fsiw")
    main(["evaluate", str(tmp_path / "a.fsiw"), "--json"])
    for stream in capsys.readouterr():
        assert "The clocks go forward" in stream and "--time-zone Europe/Berlin" in stream
