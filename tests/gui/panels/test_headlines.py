from datetime import datetime

from PySide6.QtWidgets import QWidget

from fsiw_engine import Job, Machine, Plan, evaluate, split_order
from fsiw_gui.panels.overview import OrdersOverview
from fsiw_gui.window.figures_strip import FiguresStrip
from tests.engine.reports.small_shops import order, shop


def test_no_figure_is_red_for_a_plan_that_is_better_by_its_aim(qtbot, document):
    jobs = [Job(name, (30, 5), family) for name, family in zip("ABCD", ["red", "blue"] * 2, strict=True)]
    mixed = Plan(jobs, (Machine("Cook"), Machine("Fill", changeover=10)), unit="minutes", changeover_cost=9)
    qtbot.addWidget(strip := FiguresStrip(document, QWidget()))
    document.open(mixed)
    document.apply(mixed.with_sequence("ACBD"), "Group")
    assert (strip.tiles["idle"].change, strip.tiles["changeovers"].change.sign) == (("+20 min", 0), -1)
    document.show_trial(evaluate(mixed))
    assert strip.tiles["changeovers"].change.sign == 1


def test_lots_stand_below_their_order_and_are_selected_with_it(qtbot, document):
    jobs = [
        order("Part", ("Saw", 5)),
        order("A", ("Saw", 240), quantity=4, due=datetime(2027, 1, 4, 9), after=("Part",)),
    ]
    document.open(split_order(shop(jobs, ["Saw"]).plan, "A", lots=2))
    qtbot.addWidget(overview := OrdersOverview(document))
    overview.show()
    model, columns = overview.model, [overview.model.headings.index(name) for name in ("Order", "State")]
    cells = [[model.index(row, column).data() for column in columns] for row in range(model.rowCount())]
    assert cells == [["A", "Late"], ["    A/1", "On time"], ["    A/2", "Late"], ["Part", "Part of A"]]
    overview.table.selectRow(0)
    assert set(document.selection) == {"A/1", "A/2"}
