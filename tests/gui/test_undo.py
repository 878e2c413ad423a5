import subprocess
import sys
from dataclasses import replace

import pytest

from fsiw_engine.planning.edits.table import with_times_scaled
from tests import ROOT
from tests.engine.reports.small_shops import in_the_gap

COLLECTING = """
import gc
from dataclasses import replace
from PySide6.QtCore import QCoreApplication
from fsiw_gui.document import Document

app = QCoreApplication([])
for age in (0, 1, 2) * 5:  # the collector's order depends on which objects are older
    document = Document(engine_ready=False)
    for name in "abc":
        gc.collect(age)
        document.apply(replace(document.plan, name=name), "Edit")
    del document
    gc.collect()
"""


def rename(document, name):
    document.apply(replace(document.plan, name=name), f"Call it {name}")


def test_a_document_with_undo_steps_can_be_left_to_the_garbage_collector():
    assert subprocess.run([sys.executable, "-c", COLLECTING], cwd=ROOT).returncode == 0


def test_a_new_step_replaces_those_that_were_undone_and_the_saved_state_among_them(document):
    stack = document.undo_stack
    rename(document, "a")
    rename(document, "b")
    stack.setClean()
    stack.undo()
    assert (document.plan.name, stack.undoText(), stack.redoText()) == ("a", "Call it a", "Call it b")
    rename(document, "c")
    assert (stack.count(), stack.redoText(), stack.isClean()) == (2, "", False)
    stack.setIndex(-1)
    assert (document.plan.name, stack.undoText()) == ("", "")


@pytest.mark.parametrize(("saved", "clean_at"), [("a", None), ("c", 1), ("d", 2)])
def test_the_oldest_steps_become_one_so_that_a_long_day_takes_no_more_memory(document, monkeypatch, saved, clean_at):
    monkeypatch.setattr("fsiw_gui.undo.MOST_STEPS", 3)
    stack, first = document.undo_stack, document.plan
    for name in "abcde":
        rename(document, name)
        if name == saved:
            stack.setClean()
    for index, name in ((3, "e"), (2, "d"), (1, "c"), (0, first.name)):
        assert (stack.index(), document.plan.name, stack.isClean()) == (index, name, index == clean_at)
        stack.undo()


def test_an_edit_keeps_the_times_where_a_crew_would_make_it_late(document):
    document.open(in_the_gap().plan)
    document.apply(with_times_scaled(document.plan, 0, 90), "A faster saw")
    assert (document.plan.jobs[0].route[0].time, document.schedule.late_jobs) == (54, ())
    document.open(in_the_gap().plan)
    document.apply(with_times_scaled(document.plan, 0, 90), "Restore a scenario", keep_dates=False)
    assert document.schedule.late_jobs == ("B",)
