"""The chart's context menu, which offers all that can be dragged, and the colours."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QAction, QColor, QIcon, QPixmap
from PySide6.QtWidgets import QColorDialog, QMenu, QWidget

from fsiw_engine import InputError, Plan, Schedule, evaluate
from fsiw_engine.drawing.chart.layout.content import Chart, steps_of
from fsiw_engine.drawing.chart.layout.frame import Frame
from fsiw_engine.planning.day.times import calmly_moved
from fsiw_engine.planning.edits.line import with_colour, with_usual_colours
from fsiw_engine.planning.edits.periods import PERIOD_KINDS, PERIOD_LABELS, MachinePeriod, add_period, remove_periods
from fsiw_engine.planning.edits.queues import (
    jobs_of,
    move_step,
    moving_steps,
    others_on,
    refusals,
    shift_step,
    steps_can_move,
    with_machine_pin,
    with_queues_kept,
)
from fsiw_engine.reports.dispatch import shows_step_numbers
from fsiw_engine.reports.effects import say_effects
from fsiw_engine.timing.timetable import NOBODY
from fsiw_gui.document import Document
from fsiw_gui.gantt.canvas import Canvas
from fsiw_gui.gantt.dragging.period import grip_at, new_period, say_period
from fsiw_gui.gantt.hits import chosen_step, row_at, step_near
from fsiw_gui.messages import menu_text

Edit = Callable[[Schedule], Plan]
_NEW_PERIOD = 48  # pixels
_MOST_COLOURS_LISTED = 40
_SWATCH = 14  # pixels


def show_menu(menu: QMenu, at: QPoint) -> None:
    """Unless it is empty. It is deleted when it closes."""
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if menu.isEmpty():
        menu.deleteLater()
    else:
        menu.popup(at)


class ChartMenus:
    """Fills menus with edits of the document, each of which is one step to undo."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        self._document, self._parent = document, parent

    def add_steps(self, menu: QMenu) -> None:
        """A submenu for each step of the one selected job."""
        schedule, selection = self._document.shown, self._document.selection
        if schedule and len(selection) == 1 and steps_can_move(plan := schedule.plan):
            steps, table = menu.addMenu(menu_text(f"Steps of {selection[0]}")), schedule.timetable
            for step in table.steps_of(plan.job_index[selection[0]]):
                number = f"{plan.visit_in(int(table.row[step])).key}  " if shows_step_numbers(plan) else ""
                own = steps.addMenu(menu_text(number + plan.machine_names[table.station[step]]))
                own.aboutToShow.connect(partial(self._fill_once, own, schedule, step))

    def add_for_canvas(self, menu: QMenu, canvas: Canvas, point: QPointF | None) -> None:
        """For what is under the pointer; without one, for the selected job."""
        if not ((chart := canvas.chart) and (frame := canvas.frame)):
            return
        menu.addSeparator()
        hit = None if point is None else step_near(chart, frame, point)
        if hit and hit.step != NOBODY and steps_can_move(chart.plan):
            step, whole_load = chosen_step(chart, hit, self._document.selection)
            self._add_step(menu, chart.schedule, step, whole_load=whole_load)
        else:
            self.add_steps(menu)
        menu.addSeparator()
        if point is not None and not chart.by_job and point.x() >= frame.plot.left():
            self._add_periods(menu, chart, frame, point)
        if chart.colour_by.kind == "family":
            self.add_colours(menu.addMenu("Colours"), chart)
        if chart.is_grouped:
            text = "Unfold the stations" if chart.folded_stations else "Fold the stations"
            menu.addAction(f"{text}\tF", canvas.fold_or_unfold)

    def add_colours(self, menu: QMenu, chart: Chart) -> None:
        """One entry for each family that the chart is coloured by, those of the selected jobs first."""
        named, of_step = chart.colouring
        selected = of_step[steps_of(chart.table, chart.table.order[chart.positions(self._document.selection)])].tolist()
        listed = [index for index in dict.fromkeys([*selected, *range(len(named))]) if index][:_MOST_COLOURS_LISTED]
        for family, colour in (named[index] for index in sorted(listed)):
            swatch = QPixmap(_SWATCH, _SWATCH)
            swatch.fill(colour)
            menu.addAction(QIcon(swatch), menu_text(f"{family}…"), partial(self._choose_colour, family, colour))
        menu.addSeparator()
        usual = menu.addAction("Use the usual colours", self._reset_colours)
        usual.setEnabled(bool(chart.plan.colours))

    def _fill_once(self, menu: QMenu, schedule: Schedule, step: int) -> None:
        if menu.isEmpty():
            self._add_step(menu, schedule, step)

    def _add_step(self, menu: QMenu, schedule: Schedule, step: int, *, whole_load: bool = False) -> None:
        plan, table = schedule.plan, schedule.timetable
        job, station, visit = plan.job_names[table.job[step]], int(table.station[step]), int(table.visit[step])
        try:
            moving = moving_steps(schedule, job, station, visit, whole_load=whole_load)
        except InputError as error:
            menu.addAction(menu_text(str(error))).setEnabled(False)
            return
        own = plan.resources[table.machine[step]].name
        this, what = ("this load", "a load") if whole_load else ("this step", job)
        if plan.overtaking and not table.is_outside[step]:
            for word, places in (("earlier", -1), ("later", 1)):
                edit = partial(shift_step, job=job, station=station, places=places, visit=visit, whole_load=whole_load)
                self._add(menu, f"Move {this} {word} on {own}", f"Move {what} on {own}", _calmly(edit, moving))
        if plan.machines[station].works_in_loads:
            self._add_loads(menu, schedule, moving)
        if len(sisters := plan.resources_at[station]) == 1:
            return
        reasons = refusals(schedule, job, station, visit, whole_load=whole_load)
        for i, name in ((i, plan.resources[i].name) for i in sisters if plan.resources[i].name != own):
            edit = partial(move_step, job=job, machine=name, visit=visit, whole_load=whole_load)
            action = self._add(
                menu, reasons.get(i, f"Move {this} to {name}"), f"Move {what} to {name}", _calmly(edit, moving)
            )
            action.setEnabled(i not in reasons)
        if whole_load:
            return
        pinned = (job, own) in plan.machine_pins
        comes_back = np.count_nonzero(table.station[table.steps_of(table.job[step])] == station) > 1
        steps = f"all its steps at {plan.machine_names[station]}" if comes_back else "this step"
        text, undo = (f"Unpin {what} from {own}" if pinned else f"Pin {what} to {own}" for what in (steps, job))
        self._add(menu, text, undo, lambda now: with_machine_pin(now.plan, job, own, not pinned))

    def _add_loads(self, menu: QMenu, schedule: Schedule, moving: list[int]) -> None:
        """Into the load before or after it on its machine."""
        table, machine = schedule.timetable, int(schedule.timetable.machine[moving[0]])
        (job, _, visit), name = table.name_of(moving[0]), schedule.plan.resources[machine].name
        starts, start = table.start[others_on(schedule, moving, machine)[0]], table.start[moving[0]]
        neighbours = {"before": np.flatnonzero(starts < start)[-1:], "after": np.flatnonzero(starts > start)[:1]}
        for word, places in neighbours.items():
            for place in places.tolist():
                edit = partial(
                    move_step,
                    job=job,
                    machine=name,
                    place=place,
                    visit=visit,
                    whole_load=len(moving) > 1,
                    into_load=True,
                )
                self._add(menu, f"Put it into the load {word}", f"Put {job} into a load", _calmly(edit, moving))

    def _add_periods(self, menu: QMenu, chart: Chart, frame: Frame, point: QPointF) -> None:
        if (row := row_at(frame, point)) is None:
            return
        if grip := grip_at(chart, frame, row, point):
            text = f"Remove {say_period(chart.plan, grip.period)}"
            self._add(menu, text, text, lambda now: remove_periods(with_queues_kept(now), [grip.period]))
        adding = menu.addMenu(menu_text(f"Add to {chart.row_names[row]} here"))
        for kind in PERIOD_KINDS:
            period = new_period(chart, frame, row, point.x(), kind, 0 if kind == "busy_until" else _NEW_PERIOD)
            step = f"Add {say_period(chart.plan, period)}"
            action = self._add(adding, PERIOD_LABELS[kind], step, partial(_with_period, period))
            action.setVisible(kind != "overtime" or chart.plan.calendar is not None)

    def _choose_colour(self, family: str, colour: QColor) -> None:
        if (chosen := QColorDialog.getColor(colour, self._parent, f"Colour of {family}")).isValid():
            self._document.apply(with_colour(self._document.plan, family, chosen.name()), f"Colour {family}")

    def _reset_colours(self) -> None:
        self._document.apply(with_usual_colours(self._document.plan), "Reset the colours")

    def _add(self, menu: QMenu, text: str, step: str, edit: Edit) -> QAction:
        return menu.addAction(menu_text(text), partial(self._apply, step, edit))

    def _apply(self, step: str, edit: Edit) -> None:
        document = self._document
        document.keep_live()
        if (before := document.schedule) is None:
            return
        try:
            after = evaluate(edit(before))
        except InputError as error:
            document.said.emit(str(error))
            return
        document.apply(after.plan, step)
        after = document.schedule or after  # it may have kept some times
        is_retimed = not np.array_equal(after.timetable.start, before.timetable.start)
        document.said.emit(" ".join(say_effects(before, after)) if is_retimed else "No time has changed.")


def _calmly(move: Edit, steps: list[int]) -> Edit:
    return lambda schedule: calmly_moved(schedule, move(schedule), jobs_of(schedule, steps))


def _with_period(period: MachinePeriod, schedule: Schedule) -> Plan:
    return add_period(with_queues_kept(schedule), *period)
