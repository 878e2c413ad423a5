from dataclasses import replace
from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QInputDialog

from fsiw_engine import Plan
from fsiw_engine.model.plan import Scenario
from fsiw_gui.gantt.static import ChartPair
from fsiw_gui.panels.scenarios import ScenariosPanel

SLOW, FAST = Plan.from_times([[20, 5], [20, 5]]), Plan.from_times([[18, 5], [18, 5]])  # 35 and 31 unproductive


@pytest.fixture
def panel(qtbot, document, runner, settle):
    class Driven(ScenariosPanel):
        def wait(self):
            qtbot.wait(1)
            settle()
            return {row.text(0): (row.text(1), row.text(3), row.text(4)) for row in self.rows}

        def click(self, button):
            qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
            return self.wait()

        def choose(self, *names):
            for row in self.rows:
                row.setSelected(row.text(0) in names)

    panel = Driven(document, runner, ChartPair)
    qtbot.addWidget(panel)
    document.open(SLOW)
    panel.show()
    qtbot.keyClicks(panel.name, "<b>Today")
    panel.click(panel.keep)
    document.apply(replace(document.plan, jobs=FAST.jobs), "A faster saw")
    panel.wait()
    return panel


def test_figures_are_compared_with_the_baseline(panel, document):
    assert panel.wait() == {
        "Present plan": ("", "31", ""),
        "Order as entered": ("baseline", "31", ""),
        "<b>Today": ("", "35", "+4"),
    }
    shown = panel.click(panel.baseline)
    assert document.plan.baseline == "<b>Today"
    assert (shown["Present plan"], shown["<b>Today"]) == (("", "31", "\N{MINUS SIGN}4"), ("baseline", "35", ""))
    panel.choose("Order as entered")
    assert not panel.restore.isEnabled() and not panel.delete.isEnabled()
    panel.click(panel.baseline)
    assert document.plan.baseline == ""


def test_restore_rename_delete_and_undo(panel, document, monkeypatch):
    panel.click(panel.restore)
    assert document.plan.jobs == SLOW.jobs
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: ("Monday", True))
    assert "Monday" in panel.click(panel.rename)
    assert len(panel.click(panel.delete)) == 2
    assert document.undo_stack.undoText() == "Delete scenario Monday"
    document.undo_stack.undo()
    assert "Monday" in panel.wait()


def test_a_scenario_is_not_replaced_unasked(panel, boxes):
    panel.name.setText("<b>Today")
    assert panel.click(panel.keep)["<b>Today"][1] == "35"
    boxes.answers.append("Replace it")
    assert panel.click(panel.keep)["<b>Today"][1] == "31"
    assert "Scenario 2" in panel.click(panel.keep)


def test_one_scenario_is_drawn_above_the_present_plan(panel, monkeypatch):
    drawn, draw = [], ChartPair.show_schedules
    monkeypatch.setattr(ChartPair, "show_schedules", lambda *given: (drawn.extend(given), draw(*given)))
    panel.click(panel.compare)
    charts, top_name, top, bottom_name, bottom = drawn
    assert charts.isVisible()
    assert (top_name, top.cost, bottom_name, bottom.cost) == ("<b>Today", 35, "Present plan", 31)
    charts.window().close()
    panel.choose("Present plan")
    assert not panel.compare.isEnabled()


def test_a_scenario_that_cannot_be_timed_says_so(panel, document):
    broken = replace(SLOW, now=date(2027, 1, 1))
    document.apply(replace(document.plan, scenarios=[Scenario("Broken", broken)], baseline="Broken"), "Edit")
    assert panel.wait()["Broken"] == ("can't be planned", "", "")
