"""The look that the short, read-only tables share."""

from PySide6.QtWidgets import QTreeWidget


def flat_table() -> QTreeWidget:
    table = QTreeWidget()
    table.setRootIsDecorated(False)
    table.setAlternatingRowColors(True)
    table.setUniformRowHeights(True)
    table.setAllColumnsShowFocus(True)
    return table
