import pytest

from fsiw_engine.files.generate import example_plan
from fsiw_gui.editor import LineEditor
from tests.gui.sheets import show


@pytest.fixture
def open_page(qtbot, document, runner):
    """Shows one page of the Line tab, by default with the simple example."""
    editor = LineEditor(document, runner)

    def open_page(name, plan=None):
        document.open(plan or example_plan())
        if not editor.isVisible():
            show(qtbot, editor)
        editor.turn_to(getattr(editor, name))
        return getattr(editor, name)

    return open_page
