"""Finds the texts in sight that don't fit their places, or that speak of the command line."""

import re

from PySide6.QtCore import QRect, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QTableView, QToolButton, QTreeView

_FLAG = re.compile(r"(?<!\S)--[a-z]")


def _in_sight(parent, kind):
    return [widget for widget in parent.findChildren(kind) if widget.isVisible() and widget.window() is parent]


def _cells(view):
    """Those in sight, at both ends of the table."""
    model, bar = view.model(), view.verticalScrollBar()
    for to_an_end in (view.scrollToBottom, view.scrollToTop)[not bar.maximum() :]:
        to_an_end()
        QTest.qWait(60 if bar.maximum() else 0)
        for row in range(model.rowCount()):
            for index in (model.index(row, column) for column in range(model.columnCount())):
                cell = view.visualRect(index)
                if cell.width() and 0 <= cell.top() < view.viewport().height() and index.data():
                    yield index, str(index.data())


def _fits(view, index, text):
    cell, metrics = view.visualRect(index), view.fontMetrics()
    room = cell.width() - (14 if isinstance(view, QTreeView) else 6)
    if metrics.horizontalAdvance(text) <= room or view.textElideMode() == Qt.ElideNone:
        return metrics.horizontalAdvance(text) <= cell.width()
    needed = metrics.boundingRect(QRect(0, 0, room, 0), Qt.TextWordWrap, text)
    return view.wordWrap() and needed.width() <= room and needed.height() <= cell.height()


def faulty_texts(window):
    """Of one window or dialog."""
    texts = []
    for label in _in_sight(window, QLabel):
        if label.wordWrap():
            texts.append((label.text(), label.heightForWidth(label.width()) <= label.height()))
        else:
            texts.append((label.text(), label.sizeHint().width() <= label.width()))
    for button in _in_sight(window, QAbstractButton):
        is_a_picture = isinstance(button, QToolButton) and button.toolButtonStyle() == Qt.ToolButtonIconOnly
        texts.append((button.text(), is_a_picture or button.sizeHint().width() <= button.width() + 8))
    for box in _in_sight(window, QComboBox):
        texts.append((box.currentText(), box.fontMetrics().horizontalAdvance(box.currentText()) <= box.width() - 28))
    for view in (*_in_sight(window, QTableView), *_in_sight(window, QTreeView)):
        texts += [(text, _fits(view, index, text)) for index, text in _cells(view)]
    return [text for text, fits in texts if text and (not fits or _FLAG.search(text))]
