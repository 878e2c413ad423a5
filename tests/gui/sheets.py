"""Drives a spreadsheet as a planner does: with keys and clicks that go wherever the focus is."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication


def show(qtbot, widget):
    qtbot.addWidget(widget)
    widget.resize(1340, 260)
    with qtbot.waitActive(widget):
        widget.show()
    return widget


def press(*keys):
    for key in keys:
        combination = QKeySequence(key)[0]
        QTest.keyClick(QApplication.focusWidget(), combination.key(), combination.keyboardModifiers())


def type_text(text):
    """A tab or a line end is that key."""
    for letter in text:
        QTest.keyClick(QApplication.focusWidget(), {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}.get(letter, letter))


def retype(field, text):
    field.setFocus()
    press("Ctrl+A")
    type_text(text + "\n")


def click(widget):
    QTest.mouseClick(
        widget, Qt.MouseButton.LeftButton, pos=widget.rect().adjusted(0, 0, 20 - widget.width(), 0).center()
    )


def click_cell(sheet, row, column, modifier=Qt.KeyboardModifier.NoModifier):
    index = sheet.model().index(row, column)
    sheet.scrollTo(index)
    QTest.mouseClick(sheet.viewport(), Qt.MouseButton.LeftButton, modifier, sheet.visualRect(index).center())


def tick_cell(sheet, row, column):
    cell = sheet.visualRect(sheet.model().index(row, column))
    QTest.mouseClick(sheet.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(cell.left() + 9, cell.center().y()))


def select(sheet, first, last):
    click_cell(sheet, *first)
    click_cell(sheet, *last, Qt.KeyboardModifier.ShiftModifier)


def paste(sheet, row, column, text):
    QGuiApplication.clipboard().setText(text)
    click_cell(sheet, row, column)
    press("Ctrl+V")


def choose(menu, text):
    menu.aboutToShow.emit()
    next(action for action in menu.actions() if action.text() == text).trigger()


def headings(sheet):
    return [column.heading for column in sheet.cells.columns]


def current(sheet):
    return sheet.currentIndex().row(), sheet.currentIndex().column()
