from dataclasses import replace
from decimal import Decimal
from itertools import combinations

import pytest
from PySide6.QtCore import Qt

from fsiw_engine import Plan, evaluate, solve
from fsiw_engine.files.generate import random_plan
from fsiw_engine.methods.table import METHODS
from fsiw_gui.panels.compare import ComparePanel
from fsiw_gui.panels.trade_off_plot import TradeOffPanel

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
        panel.time_limit.setItemData(panel.time_limit.currentIndex(), 0.3)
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


def test_a_weighting_is_applied_with_its_sequence(qtbot, run, settle, document):
    panel = run(TradeOffPanel)
    settle()
    first, last = (evaluate(panel.rows[index].trial.found) for index in (0, -1))
    assert first.idle < last.idle
    assert first.waiting > last.waiting
    assert len(panel.points.points()) == 7
    panel.grab()
    boxes = [label.textItem.sceneBoundingRect() for label in panel.labels if label.isVisible()]
    assert len(boxes) > 1
    assert not any(one.intersects(other) for one, other in combinations(boxes, 2))
    trial = click(qtbot, panel, "1 : 4")
    assert document.plan == trial.found
    assert document.plan.waiting_cost == 4
    panel.points.sigClicked.emit(panel.points, panel.points.points()[:1], None)
    assert document.plan.waiting_cost == Decimal("0.1")


def test_the_trade_off_axes_show_parts_of_an_hour_as_they_are(qtbot, run, settle, document):
    panel = run(TradeOffPanel)
    document.open(replace(random_plan(4, 3), unit="seconds"))
    qtbot.mouseClick(panel.button, LEFT)
    settle()
    panel.grab()
    panel.draw()
    axis = panel.plot.getAxis("bottom")
    assert 0 < axis.range[1] < 1
    assert axis.autoSIPrefixScale == 1


def test_the_trade_off_axes_of_a_large_plan_can_be_read(qtbot, document, runner):
    qtbot.addWidget(panel := TradeOffPanel(document, runner))
    document.open(Plan.from_times([[10**6, 10**6]]))
    panel.show()
    assert panel.plot.viewRange() == [[0, 2 * 10**6], [0, 1]]
    assert panel.plot.getAxis("bottom").tickStrings([-1.0, 0.3, 1.5e6], 1, 1) == ["", "0.3", "1\u202f500\u202f000"]
