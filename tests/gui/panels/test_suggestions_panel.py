import pytest
from PySide6.QtCore import Qt

from fsiw_engine import Plan, evaluate
from fsiw_engine.files.generate import random_plan
from fsiw_engine.planning.edits.sequence import move_jobs
from fsiw_gui.panels.suggestions import SuggestionsPanel

PLAN = random_plan(8, 4)


@pytest.fixture
def panel(qtbot, document, runner):
    panel = SuggestionsPanel(document, runner)
    qtbot.addWidget(panel)
    document.open(PLAN)
    return panel


def test_the_first_suggestion_is_the_best_move_and_a_click_makes_it(panel, document, qtbot):
    panel.show()
    qtbot.waitUntil(lambda: bool(panel.rows), timeout=60_000)
    least = min(evaluate(move_jobs(PLAN, [job], slot)).cost for job in PLAN.sequence for slot in range(8))
    job, shown, change = (panel.rows[0].text(column) for column in (0, 4, 5))
    assert shown.replace("\N{NARROW NO-BREAK SPACE}", "") == str(least) and change.startswith("\N{MINUS SIGN}")
    qtbot.mouseClick(panel.button, Qt.MouseButton.LeftButton)
    assert (document.schedule.cost, document.selection) == (least, (job,))
    assert document.undo_stack.undoText() == f"Move {job} as suggested"
    assert not panel.rows and not panel.button.isEnabled()  # those were moves of the plan before


def test_a_hidden_tab_does_no_work_until_it_is_shown(panel, document, runner, qtbot):
    panel.show()
    panel.hide()
    document.open(Plan.from_times([[1, 1]] * 3))
    qtbot.wait(20)
    assert not runner.busy and not panel.status.text()
    panel.show()
    qtbot.waitUntil(lambda: panel.status.text().startswith("No single move"), timeout=60_000)
