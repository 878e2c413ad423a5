"""Lists and buttons that offer a choice: of a method, a timing, a time limit, or from a menu."""

from itertools import groupby
from math import inf

from PySide6.QtCore import QModelIndex, QSize, Qt
from PySide6.QtGui import QCursor, QFont, QPainter, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import (
    QComboBox,
    QListView,
    QMenu,
    QPushButton,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QToolButton,
    QWidget,
)

from fsiw_engine.methods.solver import AUTO, TimeLimit
from fsiw_engine.methods.table import DEFAULT_METHOD, DEFAULT_TIME_LIMIT, METHODS
from fsiw_gui import theme
from fsiw_gui.settings import Setting
from fsiw_gui.widgets.rows import Index

_EXPLANATION = Qt.ItemDataRole.AccessibleDescriptionRole
_MARGIN = 10
_FEWEST_LETTERS = 17  # to which it shrinks on a narrow screen
_LIMITS = {
    "Auto": AUTO,
    "1 s": 1.0,
    "2 s": 2.0,
    "5 s": 5.0,
    "15 s": 15.0,
    "1 min": 60.0,
    "5 min": 300.0,
    "No limit": inf,
}


class ExplainedBox(QComboBox):
    """Its list shows an explanation beside each choice."""

    def __init__(self, name: str, parent: QWidget | None = None) -> None:
        super().__init__(parent, maxVisibleItems=22)
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._items = QStandardItemModel(self)
        self.setModel(self._items)
        self.setView(_Choices())
        self.setItemDelegate(_Explainer(self))
        self.currentIndexChanged.connect(lambda: self.setToolTip(f"{name}: {self.currentData(_EXPLANATION)}"))

    def add_heading(self, text: str) -> None:
        item = QStandardItem(text)
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        self._items.appendRow(item)

    def add_choice(self, value: str, label: str, explanation: str) -> None:
        item = QStandardItem(label)
        item.setData(value, Qt.ItemDataRole.UserRole)
        item.setData(explanation, _EXPLANATION)
        self._items.appendRow(item)

    def minimumSizeHint(self) -> QSize:
        return QSize(_FEWEST_LETTERS * self.fontMetrics().averageCharWidth(), super().minimumSizeHint().height())

    def widest(self, role: Qt.ItemDataRole) -> int:
        texts = (self.itemData(row, role) or "" for row in range(self.count()))
        return max(map(self.fontMetrics().horizontalAdvance, texts)) + 2 * _MARGIN

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.widest(Qt.ItemDataRole.DisplayRole) + self.widest(_EXPLANATION) + 2 * _MARGIN)
        super().showPopup()


def method_box(chosen: str) -> ExplainedBox:
    box = ExplainedBox("Method")
    for group, methods in groupby(METHODS.values(), lambda method: method.group):
        box.add_heading(group)
        for method in methods:
            advice = "Recommended. " * (method.name == DEFAULT_METHOD)
            box.add_choice(method.name, method.short_label, advice + method.explanation)
    box.setCurrentIndex(max(box.findData(chosen), 1))
    return box


def timing_box() -> ExplainedBox:
    box = ExplainedBox("Release")
    box.add_choice("held", "Just in time", "Holds each job back so that it waits as little as possible on the line")
    box.add_choice("asap", "As soon as possible", "Starts every step the moment that its machine is free")
    return box


class _Choices(QListView):
    def moveCursor(self, action: QListView.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        """Home would stop at the first heading, and so choose nothing."""
        index = super().moveCursor(action, modifiers)
        return index if index.flags() or not index.isValid() else index.siblingAtRow(index.row() + 1)


class _Explainer(QStyledItemDelegate):
    def __init__(self, box: ExplainedBox) -> None:
        super().__init__(box)
        self._box = box

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(0, self._box.fontMetrics().height() + 9)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        colours, explanation, middle = theme.colours(), index.data(_EXPLANATION), Qt.AlignmentFlag.AlignVCenter
        area, state = option.rect, option.state  # type: ignore[attr-defined]
        text_area = area.adjusted(_MARGIN, 0, 0, 0)
        painter.save()
        if not explanation:
            painter.fillRect(area, colours.window)
            painter.setFont(theme.scaled_font(0.9, QFont.Weight.DemiBold))
        elif state & QStyle.StateFlag.State_Selected:
            painter.fillRect(area, colours.selection)
        painter.setPen(colours.text if explanation else colours.muted)
        painter.drawText(text_area, middle, index.data())
        painter.setPen(colours.muted)
        text_area.setLeft(text_area.left() + self._box.widest(Qt.ItemDataRole.DisplayRole))
        painter.drawText(text_area, middle, explanation or "")
        painter.restore()


class TimeLimitBox(QComboBox):
    def __init__(self, setting: Setting[str], *, endless: bool = True, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setAccessibleName("Time limit")
        auto = " Auto goes on until more time has stopped paying, for a minute at most." * endless
        self.setToolTip(f"How long a search may take.{auto} You can stop it sooner and keep its best plan.")
        for text, seconds in _LIMITS.items():
            if endless or seconds not in (AUTO, inf):
                self.addItem(text, seconds)
        self.setCurrentIndex(self.findData(AUTO if endless else DEFAULT_TIME_LIMIT))
        self.setCurrentText(setting.get())
        self.currentTextChanged.connect(lambda text: setting.set(text))

    @property
    def seconds(self) -> TimeLimit:
        return AUTO if self.currentData() == AUTO else float(self.currentData())


def attach_menu(button: QPushButton | QToolButton, menu: QMenu) -> None:
    """Qt does not tell the button that the pointer has left by way of its menu, and it would stay lit."""

    def follow_pointer() -> None:
        if not button.rect().contains(button.mapFromGlobal(QCursor.pos())):
            button.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, False)
            button.update()

    button.setMenu(menu)
    if isinstance(button, QToolButton):
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    menu.aboutToHide.connect(follow_pointer)
