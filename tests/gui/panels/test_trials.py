from dataclasses import replace
from itertools import combinations

import pytest
from PySide6.QtCore import Qt

from fsiw_engine import Plan, evaluate, solve
from fsiw_engine.files.generate import random_plan
from fsiw_engine.methods.table import METHODS
from fsiw_engine.planning.whatif.aims import aim_of
from fsiw_engine.reports.figures import changeover_count
from fsiw_gui.panels.aim_survey import AimSurvey
from fsiw_gui.panels.aims import AimsPanel
from fsiw_gui.panels.compare import ComparePanel
from tests.support.plants import random_plant

PLAN = random_plan(6, 4)
LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def run(qtbot, document, runner):
    def run(kind, plan=PLAN):
        panel = kind(document, runner)
        qtbot.addWidget(panel)
        panel.resize(1300, 700)
        document.open(plan)
        panel.show()
        panel.time_limit.setItemData(panel.time_limit.currentIndex(), 0.1)
        qtbot.mouseClick(panel.button, LEFT)
        return panel

    return run


def click(qtbot, panel, label):
    row = next(row for row in panel.rows if row.trial.label == label)
    qtbot.mouseClick(panel.table.viewport(), LEFT, pos=panel.table.visualItemRect(row).center())
    return row.trial


def test_every_method_is_compared_and_a_click_applies_one(qtbot, run, settle, document):
    panel = run(ComparePanel)
    settle()
    assert {row.trial.method for row in panel.rows} == set(METHODS)
    costs = [evaluate(row.trial.found).cost for row in panel.rows]
    assert costs == sorted(costs)
    assert [row.text(1) for row in panel.rows] == [str(cost) for cost in costs]
    assert document.plan is PLAN
    click(qtbot, panel, "LPT")
    assert document.plan == solve(PLAN, "lpt").plan
    qtbot.mouseClick(panel.bars, LEFT, pos=panel.bars.column(0).center().toPoint())
    assert document.schedule.cost == costs[0]

    panel.table.sortByColumn(panel.shown_columns.index("finish") + 1, Qt.SortOrder.DescendingOrder)
    finishes = [evaluate(row.trial.found).makespan for row in panel.bars.rows]
    assert finishes == sorted(finishes, reverse=True)

    document.apply(edited := replace(PLAN, timing="asap"), "Edit")
    panel.choose(panel.rows[0])
    assert document.plan is edited
    assert "has changed" in panel.status.text()
    document.undo_stack.undo()
    assert panel.table.isEnabled()


@pytest.mark.parametrize("interrupt", ["stop", "edit"])
def test_a_comparison_can_be_cut_short(qtbot, run, settle, document, interrupt):
    panel = run(ComparePanel)
    if interrupt == "stop":
        qtbot.mouseClick(panel.button, LEFT)
    else:
        document.apply(random_plan(7, 4), "Edit")
    settle()
    assert len(panel.rows) < len(METHODS)
    assert panel.button.text() == "Compare methods"


def test_an_aim_is_chosen_with_its_sequence(qtbot, run, settle, document):
    panel = run(AimsPanel)
    settle()
    found = {row.trial.label: evaluate(row.trial.found) for row in panel.rows}
    busy, lean = found["Idle counts 10 times"], found["Waiting counts 10 times"]
    assert busy.idle < lean.idle and busy.waiting > lean.waiting
    assert len(panel.plot.points.points()) == len(found) == 8
    panel.grab()
    boxes = [label.textItem.sceneBoundingRect() for label in panel.plot.labels if label.isVisible()]
    assert len(boxes) > 1
    assert not any(one.intersects(other) for one, other in combinations(boxes, 2))
    trial = click(qtbot, panel, "Finish earliest")
    assert (document.plan, aim_of(document.plan)) == (trial.found, "Finish earliest")
    panel.plot.points.sigClicked.emit(panel.plot.points, panel.plot.points.points()[:1], None)
    assert aim_of(document.plan) == "Balanced"


@pytest.mark.parametrize("kind", [AimsPanel, ComparePanel])
def test_on_a_real_line_a_result_comes_with_its_queues(run, settle, document, kind):
    panel = run(kind, random_plant(1, ("parallel", "overtaking", "changeovers", "due"), jobs=12))
    settle()
    rows = [row for row in panel.rows if row.trial.found]
    assert any(row.trial.found.queues for row in rows)
    for row in rows:
        panel.choose(row)
        assert list(document.schedule.steps()) == list(evaluate(row.trial.found).steps())


def test_the_other_aims_are_tried_unasked_and_make_way_for_other_work(qtbot, document, runner):
    survey = AimSurvey(document, runner)
    survey.calm.setInterval(1)
    survey.seconds_for_each = 60
    document.open(plan := random_plant(2, ("parallel", "overtaking", "changeovers"), jobs=20))
    qtbot.waitUntil(lambda: survey.asked is plan)
    assert not runner.busy
    survey.seconds_for_each = 0.05
    runner.start(lambda task: None, lambda _: None)  # else the first search would take its minute
    qtbot.waitUntil(lambda: survey.done, timeout=30_000)
    fewest = next(trial.found for trial in survey.trials if trial.label == "Fewest changeovers")
    assert f"{changeover_count(evaluate(fewest))} with “Fewest changeovers”" in survey.wordings()[0]
    assert aim_of(plan) not in survey.wordings()[0] and document.plan is plan
    document.apply(plan.with_sequence(plan.sequence[::-1]), "Move")
    assert survey.done
    document.apply(plan.with_timing("asap" if plan.timing == "held" else "held"), "Edit")
    assert survey.wordings() == []
    survey.calm.stop()


def test_the_trade_off_axes_show_parts_of_an_hour_as_they_are(qtbot, run, settle, document):
    panel = run(AimsPanel)
    document.open(replace(random_plan(4, 3), unit="seconds"))
    qtbot.mouseClick(panel.button, LEFT)
    settle()
    panel.grab()
    panel.draw()
    axis = panel.plot.getAxis("bottom")
    assert 0 < axis.range[1] < 1
    assert axis.autoSIPrefixScale == 1


def test_the_trade_off_axes_of_a_large_plan_can_be_read(qtbot, document, runner):
    qtbot.addWidget(panel := AimsPanel(document, runner))
    document.open(Plan.from_times([[10**6, 10**6]]))
    panel.show()
    assert panel.plot.viewRange() == [[0, 2 * 10**6], [0, 1]]
    assert panel.plot.getAxis("bottom").tickStrings([-1.0, 0.3, 1.5e6], 1, 1) == ["", "0.3", "1\u202f500\u202f000"]
