import re

import pytest
from PySide6.QtCore import Qt, QUrl

from fsiw_engine.resources import MANUAL_FOLDER
from fsiw_gui.help import manual as manual_page
from fsiw_gui.help.manual import ManualWindow, anchor_of, pages

ALL_PAGES = {file.name: file.read_text("utf-8") for file in sorted(MANUAL_FOLDER.glob("*.md"))}


@pytest.fixture
def manual(qtbot):
    window = ManualWindow()
    qtbot.addWidget(window)
    window.show()
    return window


def shown(manual):
    return manual.page.source().fileName()


@pytest.mark.parametrize("name", ALL_PAGES)
def test_every_link_and_picture_leads_somewhere_in_the_manual(name):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", ALL_PAGES[name], flags=re.DOTALL)
    assert name == "README.md" or f"]({name})" in ALL_PAGES["README.md"]
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        assert not file.startswith(".."), "only docs/ is shipped"
        assert (MANUAL_FOLDER / (file or name)).is_file()
        if anchor:
            assert anchor in map(anchor_of, re.findall(r"^#+ (.*)", ALL_PAGES[file or name], re.MULTILINE))


def test_every_page_opens_from_the_contents_and_pictures_fit_the_window(manual, qtbot):
    for row, name in enumerate(pages()):
        item = manual.contents.item(row)
        manual.contents.scrollToItem(item)
        qtbot.mouseClick(manual.contents.viewport(), Qt.LeftButton, pos=manual.contents.visualItemRect(item).center())
        assert shown(manual) == name
        assert manual.page.toPlainText().startswith(item.text())
    manual.show_page("first-plan.md")
    assert manual.page.horizontalScrollBar().maximum() == 0


def test_a_link_leads_to_its_heading_and_back_leads_back(manual, qtbot):
    manual.page.anchorClicked.emit(QUrl("building.md#compiled-kernels"))
    assert (shown(manual), manual.contents.currentItem()) == ("building.md", None)
    corner = manual.page.viewport().rect().topLeft()
    assert manual.page.cursorForPosition(corner).block().text() == "Compiled kernels"
    qtbot.mouseClick(manual.back, Qt.LeftButton)
    assert (shown(manual), manual.contents.currentRow()) == ("README.md", 0)


def test_the_developers_pages_are_neither_listed_nor_offered(manual):
    assert {"first-plan.md", "study.md"} <= set(pages())
    assert not {"architecture.md", "building.md", "library.md"} & set(pages())
    assert "Your first plan" in manual.page.toPlainText() and "Architecture" not in manual.page.toPlainText()


def test_a_web_address_goes_to_the_browser(manual, monkeypatch):
    opened = []
    monkeypatch.setattr(manual_page.QDesktopServices, "openUrl", opened.append)
    manual.page.anchorClicked.emit(QUrl("https://example.org/paper"))
    assert (opened, shown(manual)) == ([QUrl("https://example.org/paper")], "README.md")


def test_searching_narrows_the_contents_and_enter_goes_round_the_pages(manual, qtbot):
    qtbot.keyClicks(manual.search, "taillard")
    expected = {name for name, text in pages().items() if "taillard" in text.lower()}
    visited = set()
    for _ in range(60):
        assert manual.page.textCursor().selectedText().lower() == "taillard"
        visited.add(shown(manual))
        qtbot.keyClick(manual.search, Qt.Key_Return)
    assert visited == expected and len(expected) > 1
    assert sum(not manual.contents.isRowHidden(row) for row in range(len(pages()))) == len(expected)
    qtbot.keyClicks(manual.search, "?!")
    assert manual.found.text() == "No page has these words"
