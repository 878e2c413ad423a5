"""Where a dialog goes whose effect the window previews: the window makes room for it beside the chart."""

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, Signal
from PySide6.QtWidgets import QDialog, QWidget

_GREATEST_SHARE_OF_THE_WINDOW = 0.62  # beside a wider dialog too little of the chart would be left
_TITLE_BAR, _BORDER = 32, 6  # the frame's size is not known before the dialog is shown


class DialogRoom(QWidget):
    """An empty strip in the window's layout. It is hidden, unless a dialog stands on it."""

    changed = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._dialog: QDialog | None = None
        self.overhang = 0  # the width that a tall dialog also takes from what lies above the room
        self.hide()

    def lend(self, dialog: QDialog) -> None:
        """Keep as wide as `dialog`, and keep it here, for as long as it is shown."""
        self._dialog = dialog
        dialog.installEventFilter(self)
        self._fit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched is self._dialog:
            if event.type() in (QEvent.Type.Show, QEvent.Type.Resize):
                self._fit()
            elif event.type() == QEvent.Type.Hide:
                self._give_back()
        return False

    def _give_back(self) -> None:
        self.hide()
        self.overhang = 0
        self.changed.emit()

    def _fit(self) -> None:
        dialog, around = self._dialog, self.parentWidget()
        if dialog is None or around is None:
            return
        if dialog.width() > self.window().width() * _GREATEST_SHARE_OF_THE_WINDOW:
            self._give_back()
            return
        room = self.window().geometry() & self.screen().availableGeometry()
        own_top = around.mapToGlobal(QPoint()).y()
        below_the_figures = room.bottom() - own_top - _TITLE_BAR - _BORDER
        if not dialog.isVisible() and dialog.minimumSizeHint().height() <= below_the_figures < dialog.height():
            dialog.resize(dialog.width(), below_the_figures)
        top = min(own_top, room.bottom() - dialog.height() - _TITLE_BAR - _BORDER)
        dialog.move(room.left() + _BORDER // 2, max(top, self.screen().availableGeometry().top()))
        self.setFixedWidth(dialog.width() + _BORDER)
        if dialog.isVisible():
            self.overhang = self.width() if top < own_top else 0
            self.show()
            self.changed.emit()


def place_beside_preview(dialog: QDialog) -> None:
    """Call it just before `dialog` opens. Until it closes, it covers neither the chart nor the figures."""
    parent = dialog.parentWidget()
    if parent and (room := parent.window().findChild(DialogRoom)):
        if not dialog.testAttribute(Qt.WidgetAttribute.WA_Resized):
            dialog.adjustSize()
        room.lend(dialog)
