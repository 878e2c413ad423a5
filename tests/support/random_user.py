"""A seeded planner who does anything, in any order, in the real window; also while the optimiser runs.

Commands come from the table of commands, and fields and buttons from whatever dialog or tab is in sight, so a new
feature is tried without a change here.
"""

import random
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from io import BytesIO
from time import monotonic
from typing import get_args
from unittest.mock import patch

from PySide6.QtCore import QEvent, QEventLoop, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QCheckBox,
    QComboBox,
    QDialog,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QRadioButton,
)

from fsiw_engine import InputError, Paper, Rates, evaluate, start_day
from fsiw_engine.drawing.pages import pages_of
from fsiw_engine.drawing.pages.devices import pages_to_pdf
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from fsiw_engine.model.language import LANGUAGES
from fsiw_engine.planning.day.happened import as_planned
from fsiw_engine.planning.day.publishing import publish
from fsiw_engine.planning.edits import line, periods, queues, scenarios, stations, table
from fsiw_engine.planning.whatif.aims import aims_for, with_aim, with_rates
from fsiw_engine.reports.columns import columns_on_offer
from fsiw_engine.reports.figures import figures, headline_figures
from fsiw_engine.reports.printouts import Printout, stamp_of
from fsiw_gui.commands import MENUS
from fsiw_gui.commands.table import Command
from fsiw_gui.day import start_dialog
from tests.support.tied_shops import moment_within

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
TEXTS = ("", "0", "1", "3", "12.5", "45", "2 h", "10:30", "Fri 14:00", "2027-03-09", "Red", "<b>x", "-4", "9" * 12)
COMMANDS = [
    entry.key
    for menu in ("job", "plan", "day", "edit")
    for entry in MENUS[menu].entries
    if isinstance(entry, Command) and entry.key not in ("optimise", "undo", "redo")
]
NOT_CLICKED = ("print", "pdf", "export", "try every", "compare methods")  # they leave the window, or take seconds
MOST_JOBS, MOST_NEW_STATIONS, MOST_NEW_MACHINES, MOST_SCENARIOS = 30, 3, 6, 1
SECONDS_FOR_A_RUN, SECONDS_OF_PATIENCE = 0.01, 120


def data_of(plan):
    return replace(plan, sequence=(), pins=frozenset(), frozen=(), kept=(), queues=(), paper=Paper())


def wait_until(condition):
    """In a real event loop: QTest's own waiting would keep the GIL from the workers."""
    deadline = monotonic() + SECONDS_OF_PATIENCE
    while not condition():
        assert monotonic() < deadline, f"the window hangs; open is {QApplication.activeModalWidget()}"
        loop = QEventLoop()
        QTimer.singleShot(1, loop, loop.quit)
        loop.exec()


class RandomUser:
    """`step` does one thing and checks the window. `path` is where it saves; `changes` counts what changed the plan."""

    def __init__(self, window, path, seed):
        self.window, self.document, self.path, self.random = window, window.document, path, random.Random(seed)
        self.changes, self.log = Counter(), []
        self._first = self._checked = self._expected = None
        self._watch = QTimer(window, interval=20)
        self._watch.timeout.connect(self._dismiss_blocking_dialog)
        self._watch.start()
        self.document.opened.connect(self._begin)
        window.optimiser.found.connect(self._check_result)
        window.workspace.tabs.survey.seconds_for_each = SECONDS_FOR_A_RUN

    def start(self, plan):
        self.window.take_what_is_shown()
        self.document.undo_stack.setClean()
        self.window.start(plan)

    def step(self):
        self.recover()
        (move,) = self.random.choices(list(self.MOVES), list(self.MOVES.values()))
        before = self.document.plan
        self.log = [*self.log[-20:], move.__name__]
        with patch.object(start_dialog, "SECONDS_FOR_EACH_SEARCH", SECONDS_FOR_A_RUN):
            move(self)
            self._fill_in_dialogs()
        # Off screen, nothing hands the focus back after a dialog, and a worker may yet bring one up.
        wait_until(lambda: self.window.isActiveWindow() or self.window.activateWindow())
        self.changes[move.__name__] += self.document.plan is not before
        self.check()

    def check(self):
        """The plan can be timed or says why not; saved and opened it is the same, and so are the figures in sight."""
        document, tiles = self.document, self.window.workspace.figures.tiles
        assert document.trial is None and (document.live is None or self.window.optimiser.running), self.log
        assert set(document.selection) <= set(document.plan.job_names), self.log
        assert bool(document.schedule) != bool(document.problem), self.log
        steps = document.undo_stack._steps
        assert (steps[0].before if steps else document.plan) is self._first, self.log
        plan = document.shown.plan if document.shown else document.plan
        if plan is not self._checked:
            self._checked, self._expected, copy = plan, None, plan_from_bytes(plan_to_bytes(plan))
            assert copy == plan, self.log
            if document.shown and plan.jobs:
                fresh = evaluate(copy)
                assert (fresh.timetable.start == document.shown.timetable.start).all(), self.log
                self._expected = {
                    key: figure for key, figure in figures(fresh).items() if key in headline_figures(plan)
                }
        if self._expected:
            assert {key: tile.figure for key, tile in tiles.items() if not tile.isHidden()} == self._expected, self.log

    def _begin(self):
        self._first = self.document.plan

    def _check_result(self, result):
        before, after = self.window.optimiser.before.plan, result.plan
        self.changes["results"] += 1
        assert (data_of(after), after.frozen, after.pins) == (data_of(before), before.frozen, before.pins)
        assert all(before.sequence.index(job) == after.sequence.index(job) for job in before.pins)

    def _dismiss_blocking_dialog(self):
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QMessageBox):
            self.random.choice(dialog.buttons()).click()
        elif isinstance(dialog, QFileDialog) or (dialog and dialog.windowModality() == Qt.ApplicationModal):
            dialog.reject()
        elif popup := QApplication.activePopupWidget():
            popup.close()

    def _fill_in_dialogs(self):
        """Change a field or two, wait for the preview, and then mostly press the default button."""
        for turn in range(8):
            if not isinstance(dialog := QApplication.activeModalWidget(), QDialog):
                return
            fields = self._usable(dialog, QLineEdit, QComboBox, QCheckBox, QRadioButton, QAbstractSpinBox)
            for field in self.random.sample(fields, min(len(fields), self.random.choice([0, 0, 1, 2]))):
                self._use(field)
            wait_until(lambda: not self.window.runner.busy)
            if QApplication.activeModalWidget() is dialog:
                default = [button for button in self._usable(dialog, QPushButton) if button.isDefault()]
                default[0].click() if default and turn < 6 and self.random.random() < 0.85 else dialog.reject()

    def _usable(self, parent, *kinds):
        found = (widget for kind in kinds for widget in parent.findChildren(kind))
        return [widget for widget in found if widget.isVisible() and widget.isEnabled()]

    def _use(self, widget):
        if not (widget.isVisible() and widget.isEnabled()):
            return
        self.log.append(f"{type(widget).__name__} {widget.accessibleName()}")
        if isinstance(widget, QComboBox):
            QTest.keyClick(widget, self.random.choice([Qt.Key.Key_Up, Qt.Key.Key_Down]))
        elif isinstance(widget, QAbstractSpinBox):
            widget.stepBy(self.random.choice([-2, 1, 5]))
        elif isinstance(widget, QLineEdit):
            widget.setFocus()
            widget.selectAll()
            self._type(widget)
            if widget.window() is self.window:
                self._enter(widget)
        elif not any(word in widget.text().lower().replace("&", "") for word in NOT_CLICKED):
            self.log.append(widget.text())
            widget.click()

    def _type(self, widget):
        self.log.append(text := self.random.choice(TEXTS))
        QTest.keyClicks(widget, text) if text else QTest.keyClick(widget, Qt.Key.Key_Delete)

    def _enter(self, widget):
        QTest.keyClick(widget, Qt.Key.Key_Return)
        if isinstance(refused := self.window.focusWidget(), QLineEdit) and refused.window() is self.window:
            QTest.keyClick(refused, Qt.Key.Key_Escape)

    def _change(self, edit, *arguments, **keywords):
        self.log.append(edit.__name__)
        with suppress(InputError):  # such as moving a frozen step
            self.document.apply(edit(*arguments, **keywords), edit.__name__)

    def _a_job(self):
        return self.random.choice(self.document.plan.job_names)

    def _a_station(self):
        return self.random.randrange(len(self.document.plan.machines))

    def _a_machine(self):
        return self.random.choice(self.document.plan.resources).name

    def recover(self):
        """As a planner would, it soon takes back what can't be timed or has got out of hand."""
        stack, document = self.document.undo_stack, self.document
        while stack.index() and (
            not document.schedule
            or not min(len(self._first.jobs), 3) <= len(document.plan.jobs) <= MOST_JOBS
            or len(document.plan.machines) > len(self._first.machines) + MOST_NEW_STATIONS
            or len(document.plan.resources) > len(self._first.resources) + MOST_NEW_MACHINES
            or len(document.plan.scenarios) > MOST_SCENARIOS
        ):
            stack.undo()

    def edit_a_job(self):
        plan, name = self.document.plan, self._a_job()
        times = [Decimal(self.random.randrange(200)) / 4 for _ in plan.machines]
        change = self.random.choice(
            [{"times": times, "route": ()}, {"priority": self.random.randint(1, 4)}, {"due": None}]
        )
        self._change(table.with_jobs, plan, [replace(job, **change) if job.name == name else job for job in plan.jobs])

    def add_a_job(self):
        self._change(table.duplicate_jobs, self.document.plan, [self.document.plan.job_index[self._a_job()]])

    def change_the_line(self):
        plan, k, choice = self.document.plan, self._a_station(), self.random.choice
        settings = {"buffer": choice([None, 0, 2]), "min_wait": choice([0, 15]), "max_wait": choice([None, 0, 60])}
        setting = choice([*settings.items(), ("at_closing", choice(["pause", "fit", "run-on"]))])
        choice(
            [
                lambda: self._change(stations.with_machine_count, plan, k, choice([1, 1, 2, 3])),
                lambda: self._change(line.with_overtaking, plan, not plan.overtaking),
                lambda: self._change(line.with_machine, plan, k, **dict([setting])),
            ]
        )()

    def add_a_period(self):
        plan, minutes = self.document.plan, sorted(self.random.sample(range(600), 2))
        span = [plan.calendar.start + timedelta(minutes=at) if plan.calendar else Decimal(at) for at in minutes]
        self._change(
            periods.add_period, plan, self._a_machine(), self.random.choice(["maintenance", "overtime"]), *span
        )

    def change_the_aim(self):
        self._change(with_aim, self.document.plan, self.random.choice(list(aims_for(self.document.plan))))

    def give_rates(self):
        self._change(with_rates, self.document.plan, self.random.choice([None, Rates("€", 60, 5, 20)]))

    def change_timing(self):
        QTest.keyClick(self.window.toolbar.timing, self.random.choice([Qt.Key.Key_Up, Qt.Key.Key_Down]))

    def move_a_step(self):
        if queues.steps_can_move(self.document.plan):
            where = self._a_machine(), self.random.choice([None, 0, 3]), self.random.choice([0, 0, 0, 1])
            self._change(queues.move_step, self.document.schedule, self._a_job(), *where)

    def publish(self):
        self._change(publish, self.document.plan)

    def choose_a_baseline(self):
        names = [scenario.name for scenario in self.document.plan.scenarios]
        self._change(scenarios.with_baseline, self.document.plan, self.random.choice([*names, ""]))

    def drag(self):
        """With the mouse, from one job's longest bar to another's; a whole job, or with Alt one step."""
        board = self.window.chart.canvas
        if board.chart.by_job or board.chart.hidden_stations:
            return
        board.fit()
        rows = self.random.choices(range(len(self.document.plan.jobs)), k=2)
        table = board.chart.table
        steps = [max(table.steps_of(row), key=table.duration.__getitem__, default=None) for row in rows]
        if None in steps:
            return
        start, end = (board.middle_of(step).toPoint() for step in steps)
        keys, viewport = self.random.choice([NO_KEYS, NO_KEYS, Qt.KeyboardModifier.AltModifier]), board.viewport()
        QTest.mousePress(viewport, LEFT, keys, start)
        for point in map(QPointF, (start + QPoint(30, 0), end)):
            at = point, viewport.mapToGlobal(point)
            QApplication.sendEvent(viewport, QMouseEvent(QEvent.Type.MouseMove, *at, Qt.NoButton, LEFT, keys))
        QTest.mouseRelease(viewport, LEFT, keys, end)

    def choose_a_command(self):
        self.document.select({self._a_job(): None for _ in range(self.random.choice([1, 1, 2]))})
        self.log.append(key := self.random.choice(COMMANDS))
        self.window.command(key).trigger()

    def use_the_tab(self):
        page = self.window.workspace.tabs.currentWidget()
        widgets = self._usable(page, QAbstractButton, QComboBox, QLineEdit, QAbstractItemView)
        widget = self.random.choice(widgets) if widgets else None
        if isinstance(widget, QAbstractItemView):
            self._use_a_cell(widget)
        elif widget and not (hasattr(widget, "menu") and widget.menu()):
            self._use(widget)

    def _use_a_cell(self, view):
        view = self.random.choice([view, *self._usable(self.window.workspace.tabs, QAbstractItemView)])
        model = QAbstractItemView.model(view)
        if model and not view.inherits("QHeaderView") and (rows := model.rowCount()):
            columns = 1 if view.inherits("QListView") else model.columnCount()
            view.setFocus()
            view.setCurrentIndex(model.index(self.random.randrange(rows), self.random.randrange(columns)))
            self.log.append(f"{view.accessibleName()} {view.currentIndex().row()}, {view.currentIndex().column()}")
            self.log.append(text := self.random.choice(TEXTS[1:]))
            QTest.keyClick(view, text[0])
            if isinstance(editor := self.window.focusWidget(), QLineEdit) and view.isAncestorOf(editor):
                QTest.keyClicks(editor, text[1:])
                self._enter(editor)

    def change_the_view(self):
        """Any control below the chart, or any entry in its menu of stations; then it is painted."""
        chart, menu = self.window.chart, self.window.chart.stations.menu()
        menu.aboutToShow.emit()
        controls = [
            part for part in self._usable(chart.controls, QComboBox, QAbstractButton) if part is not chart.stations
        ]
        entry = self.random.choice([*controls, *menu.actions(), self.window.command("fold-tabs"), None])
        if entry in controls:
            self._use(entry)
        elif entry:
            entry.trigger()
        else:
            self.window.workspace.figures.caption.click()
        QTest.keyClick(chart.canvas, Qt.Key.Key_Escape)  # a tool for periods would take the next drag
        chart.canvas.grab()

    def set_the_paper(self):
        """And draws a page of any kind."""
        plan, pick = self.document.plan, self.random
        columns = [name for name in columns_on_offer(plan) if pick.random() < 0.7]
        paper = Paper(pick.choice([*LANGUAGES]), pick.choice([1, 3, None]), columns, columns[:1], pick.random() < 0.5)
        self._change(replace, plan, paper=paper)
        with suppress(InputError):  # there is nothing of that kind to print
            pages = pages_of(self.document.schedule, [pick.choice(get_args(Printout))])
            pages_to_pdf([pick.choice(pages)], stamp_of(self.document.schedule), BytesIO(), lambda share: None)

    def book_a_morning(self):
        """As planned, but some steps are only partly made."""
        schedule = self.document.schedule
        now = moment_within(schedule, self.random)

        def in_part(report):
            quantity = schedule.plan.jobs[schedule.plan.job_index[report.job]].quantity
            is_partial = quantity and report.end is not None and self.random.random() < 0.3
            return replace(report, good=quantity / 2, final=False, assumed=False) if is_partial else report

        def morning():
            return start_day(schedule.plan, now, map(in_part, as_planned(schedule, now))).plan

        self._change(morning)

    def show_a_tab(self):
        workspace = self.window.workspace
        self.log.append(title := self.random.choice([*workspace.pages, "Orders", "Line", "Line"]))
        self.window.command("show-orders").trigger() if title == "Orders" else workspace.show_page(title)

    def look(self):
        """Let the window paint, and take what has been worked out meanwhile."""
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def start_a_run(self):
        self.window.optimiser.start(
            self.random.choice(["best", "best", "neh-llfit", "edd", "exact"]), SECONDS_FOR_A_RUN
        )

    def finish_a_run(self):
        self.start_a_run()
        wait_until(lambda: not self.window.optimiser.running)

    def undo_or_redo(self):
        self.window.command(self.random.choice(["undo", "undo", "redo"])).trigger()

    def undo_all_and_redo(self):
        self.window.take_what_is_shown()
        stack, plan = self.document.undo_stack, self.document.plan
        index = stack.index()
        stack.setIndex(0)
        assert self.document.plan is self._first, self.log
        stack.setIndex(index)
        assert self.document.plan is plan, self.log

    def save_and_open(self):
        self.window.take_what_is_shown()
        if reopens := self.random.random() < 0.3:
            wait_until(lambda: not self.window.runner.busy)  # a best place that is still sought would be a later edit
        plan, stack = self.document.plan, self.document.undo_stack
        with patch.object(QFileDialog, "getSaveFileName", lambda *_: (str(self.path), "")):
            self.window.command("save").trigger()
        assert stack.isClean(), self.log
        if reopens:
            self.window.open_path(self.path)
            wait_until(lambda: self.document.plan is not plan)
            assert self.document.plan == plan, self.log

    MOVES = {  # noqa: RUF012 (each with how often it is chosen)
        edit_a_job: 8,
        add_a_job: 2,
        change_the_line: 3,
        add_a_period: 1,
        change_the_aim: 3,
        give_rates: 1,
        change_timing: 2,
        move_a_step: 4,
        publish: 1,
        choose_a_baseline: 1,
        drag: 5,
        choose_a_command: 14,
        use_the_tab: 14,
        change_the_view: 5,
        book_a_morning: 1,
        set_the_paper: 2,
        show_a_tab: 4,
        look: 2,
        start_a_run: 1,
        finish_a_run: 1,
        undo_or_redo: 10,
        undo_all_and_redo: 2,
        save_and_open: 1,
    }
