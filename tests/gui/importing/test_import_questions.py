from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from fsiw_engine import Question
from fsiw_gui.widgets.layouts import vbox
from fsiw_gui.widgets.questions import QuestionsPanel

STATUSES = "Job,Status,Saw (min)\nA,Z1,10\nB,Z2,20\nC,<b>Z3,40"


def test_import_waits_for_the_answers_and_says_so(desk):
    dialog = desk.paste(STATUSES)
    assert dialog.summary.text() == dialog.hindrance.text() == "Answer 3 questions to go on."
    desk.qtbot.keyClick(dialog, Qt.Key.Key_Return)
    dialog.accept()
    assert not desk.plans

    dialog = desk.paste(STATUSES)
    assert dialog.questions.boxes["status"].itemText(0) == "Yes, plan them"
    assert all(label.textFormat() == Qt.TextFormat.PlainText for label in dialog.questions.findChildren(QLabel))
    desk.answer(dialog, "status", "keep")
    desk.answer(dialog, "status:Z2:Status", "drop")
    assert dialog.questions.boxes["status"].currentIndex() == -1 and not dialog.hindrance.text()
    desk.click(dialog.import_button)
    assert desk.plans[0].job_names == ("A", "C")


def test_totals_follow_the_other_answers_and_the_focus_stays(desk):
    dialog = desk.paste(STATUSES)
    first, second = (dialog.questions.boxes[f"status:{text}:Status"] for text in ("Z1", "Z2"))
    first.setFocus()
    before, place = second.itemText(1), first.mapTo(dialog, first.rect().topRight())
    for _ in range(2):
        desk.qtbot.keyClick(first, Qt.Key.Key_Down)
        desk.settle()
    assert "50 min" in before and "40 min" in second.itemText(1)
    assert dialog.focusWidget() is first and first.mapTo(dialog, first.rect().topRight()) == place
    desk.qtbot.keyClick(first, Qt.Key.Key_Tab)
    assert dialog.focusWidget() is second


def test_a_problem_is_no_refusal_while_a_question_is_open(desk):
    dialog = desk.paste("Job,Status,Saw (min)\nA,Z1,x\nB,Z2,20\nC,Z2,?!")
    assert "wrong" not in dialog.notes.toPlainText() and not dialog.columns.model.first_fault().isValid()
    desk.answer(dialog, "status:Z1:Status", "drop")
    desk.answer(dialog, "status:Z2:Status", "keep")
    assert "What is wrong" in dialog.notes.toPlainText() and dialog.columns.model.first_fault().row() == 2


def test_an_answer_can_be_typed(desk):
    dialog = desk.paste("Job,Machine,Time,Time unit\nA,Saw,2,Schicht\nA,Drill,30,min")
    own = dialog.questions.rows["length:Schicht"].own
    for typed, said in (("long", "can't be imported"), ("7.5h", "15 h 30")):
        own.selectAll()
        desk.qtbot.keyClicks(own, typed)
        desk.qtbot.keyClick(own, Qt.Key.Key_Return)
        desk.settle()
        assert said in dialog.summary.text() and not desk.plans


def test_an_answer_that_no_longer_fits_is_asked_again(desk):
    dialog = desk.paste("Job,Machine,Setup,Time,Due\nA,Saw,5,2,2027-03-14\nA,Drill,5,3,2027-03-14")
    desk.answer(dialog, "unit", "hours+minutes")
    desk.choose(dialog.columns.boxes[2], "Leave out")
    assert dialog.questions.boxes["unit"].currentIndex() == -1


def panel_with(desk, *questions):
    vbox(panel := QuestionsPanel(), on=desk.parent)
    desk.parent.resize(600, 300)
    desk.parent.show()
    panel.show_questions(questions)
    desk.qtbot.wait(1)
    return panel


def test_a_long_answer_is_spelled_out_and_widens_nothing(desk):
    panel = panel_with(desk, Question("join", "", "Which?", {"a": (long := "a long answer " * 20)}, "a"))
    row = panel.rows["join"]
    assert desk.parent.width() == 600 and row.in_full.isVisible() and row.in_full.text() == long
    assert row.in_full.height() >= row.in_full.heightForWidth(row.in_full.width())


def test_there_is_no_answer_for_all_where_the_choices_differ(desk):
    panel = panel_with(
        desk,
        *(Question("column", name, "What?", {name: name, "extra": "Text"}, None) for name in "AB"),
        *(Question("hold", name, "Hold?", {"yes": f"Yes, hold it until {name}"}, None) for name in "AB"),
    )
    assert list(panel.boxes) == ["column:A", "column:B", "hold", "hold:A", "hold:B"]
    assert panel.boxes["hold"].itemText(0) == "Yes, hold it until (as each says)"
