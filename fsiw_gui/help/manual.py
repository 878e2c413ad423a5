"""The manual: the pages of docs/, offline, with a list of contents and a search."""

from PySide6.QtCore import QSignalBlocker, QSize, Qt, QUrl
from PySide6.QtGui import QKeySequence, QShortcut, QTextCursor
from PySide6.QtWidgets import QGridLayout, QLineEdit, QListWidget, QListWidgetItem, QPushButton, QWidget

from fsiw_engine.resources import MANUAL_FOLDER
from fsiw_gui.help.page import FIRST_PAGE, PageView, pages
from fsiw_gui.messages import plain_label

_FILE_NAME = Qt.ItemDataRole.UserRole


class ManualWindow(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("FSIW manual")
        self.resize(QSize(1100, 800).boundedTo(self.screen().availableSize() * 0.9))

        self.search = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the manual")
        self.contents = QListWidget()
        self.contents.setWordWrap(True)
        self.contents.setSpacing(2)
        self.contents.setAccessibleName("Contents")
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.back = QPushButton("Back")
        self.back.setEnabled(False)
        self.back.setShortcut(QKeySequence.StandardKey.Back)
        self.found = plain_label(tone="muted")
        self.page = PageView()
        for name, text in pages().items():
            item = QListWidgetItem(text.partition("\n")[0].lstrip("# ").replace("`", ""), self.contents)
            item.setData(_FILE_NAME, name)
        for widget in (self.search, self.contents):
            widget.setFixedWidth(self.fontMetrics().averageCharWidth() * 34)

        layout = QGridLayout(self)
        layout.addWidget(self.search, 0, 0)
        layout.addWidget(self.found, 0, 1)
        layout.addWidget(self.back, 0, 2)
        layout.addWidget(self.contents, 1, 0)
        layout.addWidget(self.page, 1, 1, 1, 2)
        layout.setColumnStretch(1, 1)

        self.contents.currentItemChanged.connect(self._follow_contents)
        self.page.sourceChanged.connect(self._follow_page)
        self.page.backwardAvailable.connect(self.back.setEnabled)
        self.back.clicked.connect(self.page.backward)
        self.search.textChanged.connect(self._narrow)
        self.search.returnPressed.connect(self._find_next)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        QShortcut(QKeySequence.StandardKey.Cancel, self, self.close)
        self.show_page(FIRST_PAGE)
        self.page.setFocus()

    def show_page(self, name: str) -> None:
        self.page.setSource(QUrl.fromLocalFile(MANUAL_FOLDER / name))

    def _items(self) -> list[QListWidgetItem]:
        return [self.contents.item(row) for row in range(self.contents.count())]

    def _matching_items(self) -> list[QListWidgetItem]:
        return [item for item in self._items() if not item.isHidden()]

    def _follow_contents(self, item: QListWidgetItem | None) -> None:
        if item:
            self.show_page(item.data(_FILE_NAME))

    def _follow_page(self, source: QUrl) -> None:
        with QSignalBlocker(self.contents):
            name = source.fileName()  # a link may lead to a page that is not listed
            self.contents.setCurrentRow(list(pages()).index(name) if name in pages() else -1)
        self._find_from_top()

    def _narrow(self, words: str) -> None:
        for item in self._items():
            item.setHidden(words.casefold() not in " ".join(pages()[item.data(_FILE_NAME)].casefold().split()))
        matching = self._matching_items()
        self.found.setText("" if not words else "Enter finds the next place" if matching else "No page has these words")
        if matching and self.contents.currentItem() not in matching:
            self.contents.setCurrentItem(matching[0])
        self._find_from_top()

    def _find_from_top(self) -> None:
        if self.search.text():
            self.page.moveCursor(QTextCursor.MoveOperation.Start)
            self.page.find(self.search.text())

    def _find_next(self) -> None:
        matching = self._matching_items()
        if self.search.text() and matching and not self.page.find(self.search.text()):
            later = [item for item in matching if self.contents.row(item) > self.contents.currentRow()]
            self.contents.setCurrentItem((later or matching)[0])
            self._find_from_top()
