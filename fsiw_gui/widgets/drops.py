"""What is dragged onto a window from outside."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QDropEvent


def dropped_files(event: QDropEvent) -> list[Path]:
    """The files on this computer or its drives that are being dragged."""
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]


def accept_as_copy(event: QDropEvent) -> bool:
    """Accept it only if the source offers a copy. To accept a move, as Shift proposes, lets it delete its file."""
    event.setAccepted(bool(event.possibleActions() & Qt.DropAction.CopyAction))
    if event.isAccepted():
        event.setDropAction(Qt.DropAction.CopyAction)
    return event.isAccepted()
