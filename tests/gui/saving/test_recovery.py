import shutil
import subprocess
import sys
import tempfile
import threading

import pytest
from platformdirs import user_state_path
from PySide6.QtWidgets import QWidget

from fsiw_engine.files.generate import random_plan
from fsiw_engine.files.plan_file import load_plan, save_plan
from fsiw_gui.document import Document
from fsiw_gui.saving import PlanFiles, recovery
from fsiw_gui.saving.recovery import abandoned_slots, write_in_new_slot
from tests import ROOT

PLAN = random_plan(3, 2)
EDITED = PLAN.with_sequence("321")


@pytest.fixture(autouse=True)
def temporary(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("temporary")
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setattr(recovery, "MILLISECONDS_BETWEEN_COPIES", 10)
    return folder


@pytest.fixture
def copies(own_folders, temporary):
    return lambda: [file for root in (own_folders, temporary) for file in root.glob("**/unsaved")]


@pytest.fixture
def path(tmp_path):
    save_plan(PLAN, tmp_path / "week 9.fsiw")
    return tmp_path / "week 9.fsiw"


@pytest.fixture
def launch(path):
    processes = []

    def launch(mode):
        command = [sys.executable, "-m", "tests.gui.editing_process", str(path), mode]
        processes.append(subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True))
        return processes[-1]

    yield launch
    for process in processes:
        kill(process)


def kill(process):
    process.kill()
    process.wait()
    process.stdout.close()


@pytest.fixture
def start_copy(qtbot, runner):
    started = []

    def start():
        window, document = QWidget(), Document()
        qtbot.addWidget(window)
        started.append((PlanFiles(document, runner, window), document, window))
        return started[-1][:2]

    yield start
    for files, *_ in started:
        files.close()


def block_the_home(own_folders):
    """A file where the folder would be stops even an administrator."""
    for name in ("state", "data"):
        (own_folders / name).touch()


@pytest.mark.parametrize("home_is_writable", [True, False])
def test_work_is_offered_after_a_kill_and_not_before(
    launch, start_copy, copies, path, boxes, qtbot, own_folders, home_is_writable
):
    if not home_is_writable:
        block_the_home(own_folders)
    process = launch("edit")
    qtbot.waitUntil(lambda: bool(copies()), timeout=120_000)
    files, document = start_copy()
    assert not files.offer_recovery() and not boxes.shown and copies()

    kill(process)
    assert not files.offer_recovery()  # Ask next time
    assert "unsaved work on “week 9”" in boxes.shown[0]
    boxes.answers.append("Recover it")
    assert files.offer_recovery()
    assert (document.plan, document.undo_stack.isClean(), load_plan(path)) == (EDITED, False, PLAN)
    assert len(copies()) == 1  # in case of a second crash
    assert not start_copy()[0].offer_recovery() and len(boxes.shown) == 2
    assert files.save()
    assert (load_plan(path), copies()) == (EDITED, [])


def test_a_kill_in_mid_save_leaves_the_old_file_whole(launch, path):
    before, process = path.read_bytes(), launch("save")
    assert process.stdout.readline() == "saving\n"
    kill(process)
    assert path.read_bytes() == before


def test_two_copies_keep_their_own_work_and_remove_only_that(start_copy, copies, qtbot):
    (first, first_document), (second, second_document) = start_copy(), start_copy()
    first_document.apply(PLAN, "Edit")
    second_document.apply(EDITED, "Edit")
    qtbot.waitUntil(lambda: len(copies()) == 2)
    first.close()
    assert [b'["3", "2", "1"]' in file.read_bytes() for file in copies()] == [True]
    second_document.undo_stack.undo()
    qtbot.waitUntil(lambda: not copies())
    assert not second.offer_recovery()


def test_each_change_is_written_once_and_off_the_windows_thread(start_copy, monkeypatch, qtbot):
    threads, encode = [], recovery.plan_to_bytes
    monkeypatch.setattr(recovery, "plan_to_bytes", lambda plan: threads.append(threading.get_ident()) or encode(plan))
    _, document = start_copy()
    for count, plan in enumerate((PLAN, EDITED), 1):
        document.apply(plan, "Edit")
        qtbot.waitUntil(lambda count=count: len(threads) >= count)
        qtbot.wait(60)
    assert len(threads) == 2 and threading.get_ident() not in threads


def test_damaged_work_is_reported_and_stays_until_it_is_discarded(start_copy, copies, boxes):
    write_in_new_slot(b'{"format"', "Monday", None).release()
    files, _ = start_copy()
    boxes.answers.append("Recover it")
    assert not files.offer_recovery()
    assert "damaged" in boxes.shown[-1] and copies()
    folder = copies()[0].parents[1]
    boxes.answers.append("Discard it")
    assert not files.offer_recovery()
    assert list(folder.iterdir()) == []


def test_with_nowhere_to_write_it_warns_once_and_goes_on(start_copy, own_folders, monkeypatch, qtbot):
    block_the_home(own_folders)
    monkeypatch.setattr(tempfile, "tempdir", str(own_folders / "state"))
    said, (files, document) = [], start_copy()
    document.said.connect(said.append)
    document.apply(PLAN, "Edit")
    qtbot.waitUntil(lambda: bool(said))
    qtbot.wait(60)
    assert len(said) == 1 and "save often" in said[0]
    assert not files.offer_recovery()


def test_unsaved_work_of_the_first_release_is_recovered(qapp):
    released = ROOT / "tests" / "released" / "plans"
    (slot := user_state_path("FSIW", appauthor=False) / "recovery" / "0123").mkdir(parents=True)
    shutil.copy(released / "unsaved-1", slot / "unsaved")
    (found,) = abandoned_slots()
    assert (found.label()[0], found.plan()) == ("week 9", load_plan(released / "version-1.fsiw"))
    found.discard()
