"""A seeded planner does everything in any order, also while the optimiser runs."""

import random
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

import pytest
from PySide6.QtCore import QPoint, Qt

from fsiw_engine import InputError, evaluate
from fsiw_engine.files.generate import example_plan, random_plan
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from fsiw_engine.planning.edits import line, running, scenarios, sequence, table
from fsiw_engine.reports.figures import figures, figures_that_matter

STEPS = 120


def drag_in_chart(qtbot, board, job, onto):
    """With the mouse, from one job's longest bar to the other's."""

    def middle_of(name):
        row = board.chart.plan.job_index[name]
        return board.middle_of(row, board.chart.table.duration[row].argmax()).toPoint()

    board.fit()
    start, end = middle_of(job), middle_of(onto)
    qtbot.mousePress(board.viewport(), Qt.MouseButton.LeftButton, pos=start)
    for point in (start + QPoint(30, 0), end):
        qtbot.mouseMove(board.viewport(), point)
    qtbot.mouseRelease(board.viewport(), Qt.MouseButton.LeftButton, pos=end)


def data_of(plan):
    return replace(plan, sequence=(), pins=frozenset(), frozen=(), kept=())


class Planner:
    def __init__(self, qtbot, window, boxes, path, seed):
        self.qtbot, self.window, self.boxes, self.path = qtbot, window, boxes, path
        self.document, self.random = window.document, random.Random(seed)
        self.saved = None
        self.history = []  # the plan at each index of the undo stack
        self.document.opened.connect(self.begin_history)
        self.document.undo_stack.indexChanged.connect(self.follow_history)
        self.undoing = False
        self.results = self.drops = 0
        window.optimiser.found.connect(self.count_result)

    def begin_history(self):
        self.history = [self.document.plan]

    def follow_history(self, index):
        if self.undoing:
            assert self.document.plan is self.history[index]
        elif index:
            before, self.history[index:] = self.history[index - 1], [self.document.plan]
            if self.document.undo_stack.undoText().startswith("Optimise"):
                self.check_result(before, self.document.plan)

    def count_result(self):
        self.results += 1

    def check_result(self, before, after):
        assert data_of(after) == data_of(before)
        assert (after.frozen, after.pins) == (before.frozen, before.pins)
        assert all(before.sequence.index(job) == after.sequence.index(job) for job in before.pins)

    def check(self):
        document, tiles = self.document, self.window.workspace.figures.tiles
        assert data_of(document.shown.plan) == data_of(document.plan)
        assert document.live is None or self.window.optimiser.running
        assert document.trial is None
        assert set(document.selection) <= set(document.plan.job_names)
        plan = plan_from_bytes(plan_to_bytes(document.shown.plan), "a copy that shares no cache")
        fresh, keys = figures(evaluate(plan)), figures_that_matter(plan)
        assert {key: tile.text for key, tile in tiles.items() if tile.isVisible()} == {k: fresh[k].text for k in keys}

    def change(self, edit, *arguments, **keywords):
        with suppress(InputError):  # such as pinning a frozen job
            self.document.apply(edit(*arguments, **keywords), edit.__name__)

    def a_job(self):
        return self.random.choice(self.document.plan.job_names)

    def edit_a_time(self):
        plan, name = self.document.plan, self.a_job()
        times = [Decimal(self.random.randrange(400)) / 4 for _ in plan.machines]
        self.change(table.with_jobs, plan, [replace(j, times=times) if j.name == name else j for j in plan.jobs])

    def add_a_job(self):
        self.change(table.duplicate_jobs, self.document.plan, [self.document.plan.job_index[self.a_job()]])

    def remove_a_job(self):
        if len(self.document.plan.jobs) > 4:
            self.change(table.remove_jobs, self.document.plan, [self.a_job()])

    def change_costs(self):
        self.change(line.with_cost_preset, self.document.plan, self.random.choice(list(line.COST_PRESETS)))

    def change_timing(self):
        self.qtbot.keyClick(self.window.toolbar.timing, self.random.choice([Qt.Key.Key_Up, Qt.Key.Key_Down]))

    def drag(self):
        before, chart = self.document.plan, self.window.chart.canvas
        positions = self.random.sample(range(len(before.jobs)), 2)
        drag_in_chart(self.qtbot, chart, *(before.sequence[position] for position in positions))
        self.drops += self.document.plan.sequence != before.sequence

    def move_by_keyboard(self):
        self.document.select([self.a_job()])
        self.window.chart.setFocus()
        key = self.random.choice([Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_End])
        self.qtbot.keyClick(self.window, key, Qt.KeyboardModifier.AltModifier)

    def pin(self):
        self.change(sequence.with_pins, self.document.plan, [self.a_job()], self.random.random() < 0.6)

    def freeze(self):
        if self.document.plan.frozen:
            self.change(running.unfreeze, self.document.schedule)
        else:
            self.change(running.freeze_through, self.document.schedule, self.document.plan.sequence[1])

    def keep_a_scenario(self):
        self.change(scenarios.keep_scenario, self.document.plan, self.random.choice("AB"))
        self.change(scenarios.with_baseline, self.document.plan, self.random.choice(["A", ""]))

    def start_a_run(self):
        self.window.optimiser.start(self.random.choice(["best", "best", "neh-llfit", "edd", "exact"]), 0.3)

    def let_it_run(self):
        self.start_a_run()
        self.qtbot.waitUntil(
            lambda: self.document.live is not None or not self.window.optimiser.running, timeout=20_000
        )

    def stop_the_run(self):
        self.window.optimiser.stop()
        self.qtbot.waitUntil(lambda: not self.window.optimiser.running, timeout=20_000)

    def undo_or_redo(self):
        self.undoing = True
        self.random.choice([self.window.command("undo")] * 2 + [self.window.command("redo")]).trigger()
        self.undoing = False

    def save(self):
        self.qtbot.keyClick(self.window, Qt.Key.Key_S, Qt.KeyboardModifier.ControlModifier)
        assert self.document.undo_stack.isClean()
        self.saved = self.document.plan

    def reopen(self):
        if self.saved:
            self.boxes.answers[:] = ["Don't save"]
            with self.qtbot.waitSignal(self.document.opened, timeout=20_000):
                self.window.open_path(self.path)
            self.boxes.answers.clear()
            assert self.document.plan == self.saved

    def show_a_tab(self):
        self.window.workspace.show_page(self.random.choice(list(self.window.workspace.pages)))

    MOVES = (
        *(edit_a_time, add_a_job, remove_a_job, change_costs, change_timing, keep_a_scenario, show_a_tab),
        *(drag, drag, move_by_keyboard, pin, freeze, undo_or_redo, undo_or_redo, save, reopen),
        *(start_a_run, let_it_run, stop_the_run, stop_the_run),
    )


@pytest.mark.parametrize(("seed", "first_plan"), [(1, example_plan), (2, lambda: random_plan(12, 4))])
def test_the_figures_are_right_after_every_step(qtbot, window, boxes, monkeypatch, tmp_path, seed, first_plan):
    path = tmp_path / "plan.fsiw"
    monkeypatch.setattr("PySide6.QtWidgets.QFileDialog.getSaveFileName", lambda *_: (str(path), ""))
    planner = Planner(qtbot, window, boxes, path, seed)
    window.start(first_plan())
    for _ in range(STEPS):
        planner.random.choice(Planner.MOVES)(planner)
        planner.check()
        qtbot.wait(1)
        planner.check()
    assert planner.results
    assert planner.drops
