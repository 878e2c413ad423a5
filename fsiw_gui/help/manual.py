"""The manual: the pages of docs/, offline, with a list of contents and a search.

Qt reads the Markdown; spacing, tables, pictures and links to headings are seen to here.
"""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from PySide6.QtCore import QEvent, QSignalBlocker, QSize, Qt, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QImage,
    QKeySequence,
    QResizeEvent,
    QShortcut,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextTable,
    QTextTableCellFormat,
)
from PySide6.QtWidgets import QGridLayout, QLineEdit, QListWidget, QListWidgetItem, QPushButton, QTextBrowser, QWidget

from fsiw_engine.resources import MANUAL_FOLDER
from fsiw_gui import theme
from fsiw_gui.messages import plain_label

_FILE_NAME = Qt.ItemDataRole.UserRole
FIRST_PAGE = "README.md"
_DEVELOPERS_PART = "\n## For developers"
_MARGIN = 24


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


@cache
def pages() -> dict[str, str]:
    """By file name, the text of all pages but the developers', in the order in which the first links to them."""
    first = (MANUAL_FOLDER / FIRST_PAGE).read_text(encoding="utf-8").partition(_DEVELOPERS_PART)[0]
    linked = re.findall(r"\]\(([\w-]+\.md)\)", first)
    return {FIRST_PAGE: first} | {name: (MANUAL_FOLDER / name).read_text(encoding="utf-8") for name in linked}


def anchor_of(heading: str) -> str:
    """As GitHub names it, so that the same links work there."""
    return re.sub(r"[^\w -]", "", heading.strip().lower()).replace(" ", "-")


class PageView(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.setOpenLinks(False)
        self.setAccessibleName("Page")
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # else pictures and bar chase each other
        self.document().setDefaultFont(theme.scaled_font(1.1))
        self.anchorClicked.connect(self._follow)
        self.sourceChanged.connect(self._present)

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind == QTextDocument.ResourceType.ImageResource:
            return _image(QUrl(name).toLocalFile())
        return pages().get(QUrl(name).fileName()) or super().loadResource(kind, name)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit_pictures()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._dress()

    def _follow(self, link: QUrl) -> None:
        target = self.source().resolved(link)
        if target.scheme() in ("http", "https"):
            QDesktopServices.openUrl(target)
        elif target.fileName().endswith(".md") and target.resolved(QUrl(".")) == self.source().resolved(QUrl(".")):
            self.setSource(target)

    def _present(self, source: QUrl) -> None:
        self._dress()
        self._fit_pictures()
        for block in self._blocks():
            if block.blockFormat().headingLevel() and anchor_of(block.text()) == source.fragment():
                self.moveCursor(QTextCursor.MoveOperation.End)  # so that the heading comes into view at the top
                self.setTextCursor(QTextCursor(block))

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def _runs(self) -> list[tuple[QTextCursor, QTextCharFormat]]:
        """Each stretch of text in one format, selected."""
        runs = []
        for block in self._blocks():
            place = block.begin()
            while not place.atEnd():
                run, cursor = place.fragment(), QTextCursor(block)
                cursor.setPosition(run.position())
                cursor.setPosition(run.position() + run.length(), QTextCursor.MoveMode.KeepAnchor)
                runs.append((cursor, run.charFormat()))
                place += 1
        return runs

    def _dress(self) -> None:
        edit = QTextCursor(self.document())
        edit.beginEditBlock()
        self.document().setDocumentMargin(_MARGIN)
        for block in self._blocks():
            if not QTextCursor(block).currentTable():
                _space(block)
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                _rule(frame)
        for cursor, look in self._runs():
            if look.isAnchor():
                look.setForeground(theme.colours().accent)
                cursor.setCharFormat(look)
        edit.endEditBlock()

    def _fit_pictures(self) -> None:
        for cursor, look in self._runs():
            picture = look.toImageFormat()
            address = self.document().baseUrl().resolved(QUrl(picture.name()))
            if look.isImageFormat() and not (image := _image(address.toLocalFile())).isNull():
                picture.setWidth(min(max(self.viewport().width() - 2 * _MARGIN, 1), image.width()))
                pixels = round(picture.width() * self.devicePixelRatioF())
                sharp = image.scaledToWidth(pixels, Qt.TransformationMode.SmoothTransformation)
                self.document().addResource(QTextDocument.ResourceType.ImageResource, address, sharp)
                cursor.setCharFormat(picture)


@lru_cache(maxsize=12)
def _image(file: str) -> QImage:
    return QImage(file)


def _space(block: QTextBlock) -> None:
    look = block.blockFormat()
    if _language(block) is not None:
        look.setBackground(theme.colours().window)
        look.setNonBreakableLines(False)
        look.setTopMargin(0)
        look.setBottomMargin(0 if _language(block.next()) == _language(block) else 10)
    else:
        look.setTopMargin(20 if look.headingLevel() > 1 else 0)
        look.setBottomMargin(5 if block.textList() else 10)
    QTextCursor(block).setBlockFormat(look)


def _language(block: QTextBlock) -> object:
    """None unless it is a line of code."""
    return block.blockFormat().property(QTextFormat.Property.BlockCodeLanguage)


def _rule(table: QTextTable) -> None:
    look = table.format()
    look.setBorder(0)
    look.setBorderCollapse(True)
    look.setCellSpacing(0)
    look.setCellPadding(5)
    look.setTopMargin(6)
    look.setBottomMargin(12)
    table.setFormat(look)
    cell = QTextTableCellFormat()
    cell.setBottomBorder(1)
    cell.setBottomBorderStyle(look.BorderStyle.BorderStyle_Solid)
    cell.setBottomBorderBrush(theme.colours().border)
    cell.setRightPadding(16)
    for row in range(table.rows()):
        for column in range(table.columns()):
            table.cellAt(row, column).setFormat(cell)
