"""What is dragged onto a window from outside. It is only ever copied: a source deletes what was accepted as a move."""

from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent, QGuiApplication, QWindow

_COPY = Qt.DropAction.CopyAction


def dropped_files(event: QDropEvent) -> list[Path]:
    """The files on this computer or its drives that are being dragged."""
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]


class CopyOnlyDrops(QObject):
    """Guards each window from when it first has the focus, and so also Qt's text fields, which would take a move."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        if isinstance(application := QGuiApplication.instance(), QGuiApplication):
            application.focusWindowChanged.connect(self.guard)

    def guard(self, window: QWindow | None) -> None:
        """From now on the window's widgets are offered nothing but a copy."""
        if window:
            window.installEventFilter(self)

    def eventFilter(self, window: QObject, event: QEvent) -> bool:
        if not isinstance(event, QDropEvent) or event.source() or event.possibleActions() == _COPY:
            return False
        was_accepted = event.isAccepted()  # a move of the pointer comes with the answer to the one before
        event.ignore()
        if event.possibleActions() & _COPY:
            rest = _COPY, event.mimeData(), event.buttons(), event.modifiers()
            if event.type() == QEvent.Type.Drop:
                as_copy = QDropEvent(event.position(), *rest)
            else:
                kind = QDragEnterEvent if event.type() == QEvent.Type.DragEnter else QDragMoveEvent
                as_copy = kind(event.position().toPoint(), *rest)
            as_copy.setAccepted(was_accepted)
            QGuiApplication.sendEvent(window, as_copy)
            event.setDropAction(_COPY)
            event.setAccepted(as_copy.isAccepted())
        return True
