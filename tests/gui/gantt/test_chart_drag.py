from dataclasses import replace
from functools import partial
from random import Random

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from fsiw_engine import Plan, evaluate
from fsiw_engine.files.generate import example_plan, random_plan
from fsiw_engine.planning.edits import running
from fsiw_engine.planning.edits.sequence import move_jobs
from fsiw_engine.planning.whatif.moves import rank_of
from fsiw_gui import theme
from tests.gui.charts import Desk, carry, click, let_go

CONTROL = Qt.KeyboardModifier.ControlModifier
EVEN = Plan.from_times([[10, 10, 10]] * 8)


@pytest.fixture
def desk_with(qtbot, document, runner):
    return partial(Desk, qtbot, document, runner)


def order(document):
    return "".join(document.plan.sequence)


@pytest.mark.parametrize("seed", range(12))
def test_a_job_lands_at_the_marker_at_any_zoom_and_pan(desk_with, document, seed):
    chance = Random(seed)
    desk = desk_with(plan := Plan.from_times([[chance.randint(30, 99) for _ in range(4)] for _ in range(50)]))
    desk.view.rows.setCurrentIndex(by_job := seed % 4 == 3)
    desk.canvas.zoom(1 if by_job else chance.uniform(1, 6))
    desk.canvas.pan(chance.uniform(-900, 900), 0)
    machine, inner = chance.randrange(4), desk.canvas.frame.plot.adjusted(40, 30, -80, -10)
    machine = machine if inner.contains(inner.center().x(), desk.bar(0, machine).y()) else 1
    lifted, target = chance.sample([at for at in range(50) if inner.contains(desk.bar(at, machine, 0.9))], 2)
    end = desk.bar(target, machine, 0.9) + QPoint(0, 4 * by_job)
    carry(desk.canvas, desk.bar(lifted, machine), end)
    marker = desk.bar(target, machine, 1)
    if by_job:
        marker = QPoint(20, int(desk.canvas.frame.y(target + 1)) + desk.canvas.frame.gutter // 2)
    assert desk.colour(marker + QPoint(0, 0 if by_job else 13)) == theme.LIGHT.accent
    let_go(desk.canvas, end)
    sequence = document.plan.sequence
    assert sequence.index(plan.sequence[lifted]) == sequence.index(plan.sequence[target]) + 1


@pytest.mark.parametrize("plan", [example_plan, partial(random_plan, 30, 5, 1)])
def test_strip_preview_and_drop_agree_and_it_is_one_step(desk_with, document, settle, plan):
    desk = desk_with(plan := plan())
    job = plan.sequence[3]
    carry(desk.canvas, desk.bar(3, 0), end := desk.bar(20, 0))
    settle()
    move, trial = desk.drag.move, document.trial
    ranks = [rank_of(evaluate(move_jobs(plan, [job], slot))) for slot in range(len(plan.jobs))]
    assert [move.ranks[slot][1:] for slot in range(len(ranks))] == ranks
    assert move.best[1:] == min(ranks)
    assert document.plan is plan
    let_go(desk.canvas, end)
    assert document.plan == trial.plan != plan
    assert rank_of(document.schedule) == ranks[move.slot]
    assert (document.undo_stack.count(), document.undo_stack.undoText(), document.trial) == (1, f"Move {job}", None)


def test_a_drop_ahead_of_its_preview_lands_at_the_marker(desk_with, document, settle):
    desk = desk_with(EVEN)
    carry(desk.canvas, desk.bar(0, 0), desk.bar(2, 0, 0.9))
    settle()
    QTest.mouseMove(desk.canvas.viewport(), end := desk.bar(5, 0, 0.9))
    let_go(desk.canvas, end)
    settle()
    assert (order(document), document.trial) == ("23456178", None)


def test_the_caption_says_what_the_drop_would_save(desk_with, settle):
    desk = desk_with(replace(Plan.from_times([[30, 5], [5, 30]]), unit="minutes", timing="asap"))
    carry(desk.canvas, desk.bar(0, 0), end := desk.bar(1, 0, 1))
    settle()
    assert desk.drag.gesture.verdict("Here", theme.LIGHT) == ("Here: unproductive −25 min", theme.LIGHT.good)
    let_go(desk.canvas, end)


@pytest.mark.parametrize("in_list", [False, True])
def test_several_jobs_move_as_a_block(desk_with, document, in_list):
    desk = desk_with(EVEN)
    view, point = (desk.list, desk.line) if in_list else (desk.canvas, lambda at, share=0.5: desk.bar(at, 1, share))
    click(view, point(0))
    click(view, point(2), CONTROL)
    carry(view, point(2), point(5, 0.9))
    let_go(view, point(5, 0.9))
    assert order(document) == "24561378"
    assert set(document.selection) == {"1", "3"}


@pytest.mark.parametrize("in_list", [False, True])
def test_escape_cancels(desk_with, document, settle, in_list):
    desk = desk_with(EVEN)
    view, start, end = (
        (desk.list, desk.line(0), desk.line(5)) if in_list else (desk.canvas, desk.bar(0, 0), desk.bar(5, 0))
    )
    carry(view, start, end)
    settle()
    assert document.trial.plan != EVEN
    QTest.keyClick(view, Qt.Key.Key_Escape)
    let_go(view, end)
    assert (document.plan, document.trial, document.undo_stack.count(), document.selection) == (EVEN, None, 0, ("1",))


def test_a_drop_at_its_own_place_is_no_step(desk_with, document):
    desk = desk_with(EVEN)
    carry(desk.canvas, desk.bar(3, 0), desk.bar(3, 0, 0.9))
    assert desk.drag.move
    let_go(desk.canvas, desk.bar(3, 0, 0.9))
    assert document.undo_stack.count() == 0


@pytest.mark.parametrize("in_list", [False, True])
def test_the_view_scrolls_at_its_edge(desk_with, document, qtbot, in_list):
    desk = desk_with(random_plan(40, 3, 1))
    desk.canvas.look_at(0, desk.canvas.extent[1] / 3, 0)
    view, start = (desk.list, desk.line(1)) if in_list else (desk.canvas, desk.bar(1, 0))
    carry(view, start, end := QPoint(view.width() + 90, view.height() + 90))
    assert desk.drag.move.slot < 20
    qtbot.waitUntil(lambda: desk.drag.move.slot == 39, timeout=60_000)
    let_go(view, end)
    assert document.plan.sequence[-1] == "2"


def test_frozen_and_pinned_jobs_stay_put(desk_with, document, qtbot):
    desk = desk_with(replace(running.freeze_through(evaluate(EVEN), "2"), pins={"3"}))
    carry(desk.canvas, desk.bar(6, 0), desk.bar(0, 0))
    let_go(desk.canvas, desk.bar(0, 0))
    assert order(document) == "12374568"
    with qtbot.waitSignal(document.said) as said:
        carry(desk.canvas, desk.bar(0, 0), desk.bar(6, 0))
    let_go(desk.canvas, desk.bar(6, 0))
    assert (order(document), said.args) == ("12374568", ["Job “1” is frozen. Unfreeze it to move it."])


def test_every_slot_is_within_reach_where_jobs_skip_the_machine(desk_with):
    desk = desk_with(Plan.from_times([[9, 9], [9, 9], [None, 9], [None, 9], [None, 9], [9, 9]]).with_timing("asap"))
    carry(desk.canvas, start := desk.bar(0, 0), start)
    slots = set()
    for x in range(70, desk.canvas.width(), 15):
        QTest.mouseMove(desk.canvas.viewport(), QPoint(x, start.y()))
        slots.add(desk.drag.move.slot)
    let_go(desk.canvas, start)
    assert slots == set(range(6))


def test_a_change_of_plan_ends_the_drag(desk_with, document, settle):
    desk = desk_with(EVEN)
    carry(desk.canvas, desk.bar(7, 0), end := desk.bar(2, 0))
    document.open(other := Plan.from_times([[1], [2]]))
    settle()
    let_go(desk.canvas, end)
    assert (document.plan, document.trial) == (other, None)


def test_a_drag_during_a_search_starts_from_what_is_shown(desk_with, document):
    desk = desk_with(EVEN)
    document.show_live(evaluate(EVEN, "87654321"))
    document.live_wanted.connect(lambda: document.apply(document.live.plan, "Optimise"))
    carry(desk.canvas, desk.bar(0, 0), desk.bar(5, 0, 0.9))
    let_go(desk.canvas, desk.bar(5, 0, 0.9))
    assert order(document) == "76543821"


def test_the_list_shows_marks_and_entry_times(desk_with, qtmodeltester):
    jobs = (*EVEN.jobs[:7], replace(EVEN.jobs[7], due=1))
    desk = desk_with(replace(running.freeze_through(evaluate(EVEN), "1"), jobs=jobs, pins={"3"}, unit="minutes"))
    model = desk.list.model()
    qtmodeltester.check(model)
    assert [model.marks(row) for row in (0, 1, 2, 7)] == [["frozen"], [], ["pin"], ["late"]]
    assert model.time(7, "Enters") == "1 h 10"


def test_the_list_and_the_document_share_the_selection(desk_with, document):
    desk = desk_with(EVEN)
    document.select(["2", "3", "6"])
    document.apply(EVEN.with_sequence("87654321"), "Reverse")
    assert sorted(index.row() for index in desk.list.selectionModel().selectedRows()) == [2, 5, 6]
    click(desk.list, desk.line(2))
    QTest.keyClick(desk.list, Qt.Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    assert (document.selection, desk.canvas.lit.tolist()) == (("6", "5"), [2, 3])
    QTest.keyClick(desk.list, Qt.Key.Key_End, Qt.KeyboardModifier.ShiftModifier)
    assert document.selection == tuple("654321")
    QTest.keyClick(desk.list, Qt.Key.Key_Home)
    assert document.selection == ("8",)


def test_a_drop_says_what_it_did(desk_with, document):
    desk, said = desk_with(EVEN), []
    document.said.connect(said.append)
    carry(desk.canvas, desk.bar(0, 0), end := desk.bar(2, 0, 0.9))
    let_go(desk.canvas, end)
    assert said[-1] == "Moved to position 3. Unproductive 30 (no change), Finish 100 (no change)."
