from fsiw_gui.widgets.rows import RowsModel, RowsView


def test_an_empty_column_leaves_no_gap_and_comes_back_with_its_first_text(qtbot):
    view = RowsView(RowsModel(("Order", "With the margin", "Due"), tuple))
    qtbot.addWidget(view)
    view.show()
    view.show_rows([("A", "", "Monday")])
    assert view.columnViewportPosition(2) == view.columnWidth(0)
    assert view.horizontalHeader().length() == view.viewport().width()
    view.show_rows([("A", "95%", "Monday")])
    assert view.columnWidth(1) >= view.fontMetrics().horizontalAdvance("With the margin")
