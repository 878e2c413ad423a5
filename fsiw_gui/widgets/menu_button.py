"""Buttons that open a menu."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QMenu, QPushButton, QToolButton


def attach_menu(button: QPushButton | QToolButton, menu: QMenu) -> None:
    """Qt does not tell the button that the pointer has left by way of its menu, and it would stay lit."""

    def follow_pointer() -> None:
        if not button.rect().contains(button.mapFromGlobal(QCursor.pos())):
            button.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, False)
            button.update()

    button.setMenu(menu)
    menu.aboutToHide.connect(follow_pointer)
