"""Two planners and one plan, damaged files, and a log-off."""

import json
import time
from unittest.mock import Mock

import pytest
from PySide6.QtCore import QLockFile
from PySide6.QtWidgets import QFileDialog, QWidget

from fsiw_engine.cli import main
from fsiw_engine.files.generate import random_plan
from fsiw_engine.files.plan_file import load_plan, plan_to_bytes, save_plan
from fsiw_engine.files.saving import MOST_VERSIONS, versions_of
from fsiw_engine.files.saving import own_folders as folders_for
from fsiw_gui.document import Document
from fsiw_gui.saving import PlanFiles
from fsiw_gui.saving.recovery import abandoned_slots, write_in_new_slot

PLAN = random_plan(3, 2)
EDITED = PLAN.with_sequence("321")


@pytest.fixture
def path(tmp_path):
    save_plan(PLAN, tmp_path / "week 9.fsiw")
    return tmp_path / "week 9.fsiw"


@pytest.fixture
def planner(qtbot, runner, settle):
    """Call it for a document and its files, with a path opened."""
    made = []

    def make(path):
        qtbot.addWidget(window := QWidget())
        made.append((window, files := PlanFiles(document := Document(), runner, window)))
        files.open_path(path)
        settle()
        return document, files

    yield make
    for _, files in made:
        files.close()


def leave_note(path, **changes):
    note = {"user": "kim", "computer": "PLANT-7", "token": "abc", "since": time.time(), "seen": time.time()}
    path.with_name(f".~{path.name}.open").write_text(json.dumps(note | changes))


def test_the_second_planner_learns_who_has_it_and_can_look_without_changing(planner, path, boxes, monkeypatch):
    leave_note(path)
    boxes.answers.append("Look without changing")
    document, files = planner(path)
    assert "“week 9.fsiw” is open with kim on PLANT-7, since" in boxes.shown[0]
    assert (document.plan, files.path, files.title) == (PLAN, None, "week 9 (copy)")
    document.apply(EDITED, "Move")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    assert not files.save() and "kim" in boxes.shown[1]
    assert load_plan(path) == PLAN


def test_a_note_stands_only_while_the_plan_is_open(planner, path, boxes):
    _, first = planner(path)
    document, _ = planner(path)
    assert "in another FSIW window" in boxes.shown[0] and not document.plan.jobs
    first.close()
    assert list(path.parent.iterdir()) == [path]


def test_a_note_never_shuts_anyone_out(planner, path, boxes):
    leave_note(path)
    boxes.answers.append("Open it for changes anyway")
    _, files = planner(path)
    assert files.path == path and files.save()


@pytest.mark.parametrize("left_by", ["this user", "a colleague, days ago", "a power cut", "nonsense"])
def test_a_note_that_a_crash_left_is_passed_over(planner, path, boxes, left_by):
    _, first = planner(path)
    note = path.with_name(f".~{path.name}.open")
    own = note.read_text()
    first.close()
    leave_note(path, seen=time.time() - 86400)
    if left_by != "a colleague, days ago":
        note.write_text({"this user": own, "a power cut": "", "nonsense": '{"user": 1}'}[left_by])
    assert planner(path)[1].path == path and not boxes.shown


def test_the_last_versions_are_kept_and_offered_for_a_damaged_file(planner, path, boxes):
    document, files = planner(path)
    for count in range(4, 11):
        document.apply(random_plan(count, 2), "Edit")
        files.save()
    files.close()
    versions = list(versions_of(path))
    assert [len(version.plan.jobs) for version in versions] == list(range(10, 10 - MOST_VERSIONS, -1))
    path.write_bytes(damaged := path.read_bytes()[:50])
    boxes.answer = lambda box: (boxes.shown.append(box.text()), box.defaultButton().click())
    document, files = planner(path)
    assert "is damaged" in boxes.shown[0] and document.plan == random_plan(10, 2)
    assert path.read_bytes() == damaged and not document.undo_stack.isClean()


def test_earlier_versions_has_what_the_command_line_replaced(planner, path, boxes, settle):
    assert main(["evaluate", str(path), "--sequence", "3,2,1", "--out", str(path)]) == 0
    document, files = planner(path)
    assert document.plan.sequence == EDITED.sequence
    boxes.answers.append("2")
    files.ask_earlier_version()
    settle()
    assert boxes.shown[0].count("with 3 orders") == 2
    assert (document.plan, files.path, load_plan(path).sequence) == (PLAN, None, EDITED.sequence)


def test_an_earlier_version_does_not_take_the_place_of_unsaved_work_unasked(planner, path, boxes, settle):
    document, files = planner(path)
    document.apply(EDITED, "Move")
    boxes.answers.append("1")
    files.ask_earlier_version()
    settle()
    assert "Save the changes" in boxes.shown[1] and document.plan == EDITED


def test_a_plan_that_is_gone_can_be_had_back(planner, path, boxes):
    planner(path)[1].close()
    path.unlink()
    boxes.answers.append("1")
    assert planner(path)[0].plan == PLAN


def test_a_plan_past_a_limit_is_not_called_damaged(planner, path, boxes):
    path.write_text(path.read_text().replace('"waiting_cost": 1', '"waiting_cost": 100001'))
    planner(path)
    assert "above the limit of 100,000" in boxes.shown[0] and "damaged" not in boxes.shown[0]


@pytest.mark.parametrize(
    ("answers", "cancelled", "on_disk", "kept"),
    [
        (None, False, PLAN, True),
        ([], True, PLAN, True),
        (["Save"], False, EDITED, False),
        (["Don't save"], False, PLAN, False),
    ],
)
def test_a_log_off_asks_about_unsaved_work_or_else_keeps_it(
    planner, path, boxes, own_folders, answers, cancelled, on_disk, kept
):
    document, files = planner(path)
    document.apply(EDITED, "Move")
    boxes.answers += answers or []
    files.before_log_off(session := Mock(allowsInteraction=lambda: answers is not None))
    assert (session.cancel.called, load_plan(path)) == (cancelled, on_disk)
    assert bool(list(own_folders.glob("**/unsaved"))) == kept
    assert len(boxes.shown) == (answers is not None) and (kept or files.may_discard())


def test_the_log_off_signal_is_heard(planner, path, qapp):
    before = qapp.receivers("2commitDataRequest(QSessionManager&)")
    planner(path)
    assert qapp.receivers("2commitDataRequest(QSessionManager&)") == before + 1


@pytest.mark.parametrize("lock", ["", "4242\nfsiw-gui\nANOTHER-PC\n"])
def test_work_is_recovered_behind_a_lock_that_is_empty_or_from_another_computer(lock, qapp):
    write_in_new_slot(plan_to_bytes(EDITED), "week 9", None).release()
    (folder,) = next(folders_for("recovery", create=False)).iterdir()
    (file := folder.with_suffix(".lock")).write_text(lock)
    plain = QLockFile(str(file))
    plain.setStaleLockTime(0)
    assert not plain.tryLock(0)
    (slot,) = abandoned_slots()
    assert slot.plan() == EDITED and not abandoned_slots()
    slot.discard()
