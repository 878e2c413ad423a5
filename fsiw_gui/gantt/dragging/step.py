"""Dragging one step or a load along its row, onto another machine of its station, or into a load."""

from math import floor
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from fsiw_engine import InputError, Plan, Schedule
from fsiw_engine.drawing.chart import inks
from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.drawing.chart.layout.frame import Frame, corners
from fsiw_engine.model.wording import say_count
from fsiw_engine.planning.day.times import calmly_moved
from fsiw_engine.planning.edits.queues import jobs_of, move_step, moving_steps, others_on, refusals
from fsiw_engine.reports.dispatch import shows_step_numbers
from fsiw_gui.gantt.dragging.gesture import Gesture, paint_outlines
from fsiw_gui.theme import Colours

_ONTO = 0.3  # of a load's length, on either side of its middle


class Berth(NamedTuple):
    """A machine, and how many others it takes before the step. Without overtaking there is no choice of that."""

    machine: int
    place: int | None
    into_load: bool = False  # it runs with the next of the others


class StepGesture(Gesture[Berth]):
    """The rows of other stations are veiled, and those of machines that can't take the step say why."""

    def __init__(self, schedule: Schedule, job: str, station: int, visit: int, *, whole_load: bool = False) -> None:
        self._steps = moving_steps(schedule, job, station, visit, whole_load=whole_load)
        self._step, self._whole_load = self._steps[0], whole_load
        self._what = f"the load of {say_count(len(self._steps), 'job')}" if whole_load else job
        super().__init__(schedule, Berth(int(schedule.timetable.machine[self._step]), None))
        self._job, self._station, self._visit = job, station, visit
        self._sisters = schedule.plan.resources_at[station]
        self.refusals = refusals(schedule, job, station, visit, whole_load=whole_load)
        self._queues = {machine: others_on(schedule, self._steps, machine) for machine in self._sisters}
        self._pointer = QPointF()

    @property
    def undo_name(self) -> str:
        return f"Move {self._what} on {self._name(self.target.machine)}"

    @property
    def announcement(self) -> str:
        table = self.schedule.timetable
        key = table.plan.visit_in(int(table.row[self._step])).key
        step = f"step {key}" if shows_step_numbers(table.plan) else "the step"
        what = self._what if self._whole_load else f"{step} of {self._job}"
        return f"Moving {what} at {self.schedule.plan.machine_names[self._station]}."

    def plan_for(self, target: Berth) -> Plan:
        if target.machine not in self._sisters:
            plan = self.schedule.plan
            raise InputError(f"{self._name(target.machine)} is not a machine of {plan.machine_names[self._station]}.")
        where = self._name(target.machine), target.place, self._visit
        plan = move_step(self.schedule, self._job, *where, whole_load=self._whole_load, into_load=target.into_load)
        return calmly_moved(self.schedule, plan, jobs_of(self.schedule, self._steps))

    def aim(self, chart: Chart, frame: Frame, point: QPointF) -> None:
        """A hand may stray half a row past the station's own."""
        self._pointer, row = point, float(frame.row_at(point.y()))
        is_near = self._sisters.start - 0.5 <= row <= self._sisters.stop + 0.5
        rows = self._sisters if is_near else range(len(chart.row_names))
        machine = min(max(floor(row), rows[0]), rows[-1])
        if not chart.plan.overtaking or machine not in self._sisters or chart.table.is_outside[self._step]:
            self.target = Berth(machine, None)
            return
        (steps, fixed), at = self._queues[machine], frame.place_at(point.x())
        middles = (chart.left[steps] + chart.right[steps]) / 2
        onto = np.flatnonzero(np.abs(at - middles) < _ONTO * (chart.right[steps] - chart.left[steps]))
        if len(onto) and chart.plan.resources[machine].capacity is not None:
            self.target = Berth(machine, int(onto[0]), into_load=True)
        else:
            self.target = Berth(machine, max(int(np.searchsorted(middles, at)), fixed))

    def paint(self, painter: QPainter, rect: QRectF, chart: Chart, frame: Frame, colours: Colours) -> None:
        plot, (machine, place, into_load), veil = frame.plot, self.target, inks.see_through(colours.surface, 0.72)
        top, bottom = frame.y([self._sisters.start, self._sisters.stop]).tolist()
        with inks.saved(painter, plot):
            inks.fill(painter, corners(plot.left(), [plot.top(), bottom], plot.right(), [top, plot.bottom()]), veil)
            for row, reason in self.refusals.items():
                upper, lower = frame.y([row, row + 1]).tolist()
                line = QRectF(plot.left(), upper, plot.width(), lower - upper)
                painter.fillRect(line, inks.see_through(colours.bad_tint, 0.92))
                inks.write(painter, line, reason, colours.bad, inks.CENTRE, bold=True)
        if isinstance(trial := self.outcome, Schedule):
            paint_outlines(
                painter,
                chart,
                frame,
                trial,
                [chart.plan.job_names[job] for job in chart.table.job[self._steps]],
                colours,
            )
        what = f"On {self._name(machine)}"
        if place is not None and into_load:
            other = self._queues[machine][0][place]
            what += f" in one load with {chart.plan.job_names[chart.table.job[other]]}"
            colour = colours.bad if isinstance(trial, str) else colours.accent
            with inks.saved(painter, plot):
                inks.outline(painter, chart.boxes(frame, np.array([other])), colour, 3)
        elif place is not None and machine not in self.refusals:
            steps = self._queues[machine][0]
            what += f" after {chart.plan.job_names[chart.table.job[steps[place - 1]]]}" if place else " first"
            x = float(frame.x_of_place(chart.right[steps[place - 1]] if place else chart.extent[0]))
            upper, lower = frame.y([machine, machine + 1]).tolist()
            with inks.saved(painter, plot):
                inks.fill(painter, corners(x - 1, upper, x + 2, lower), colours.accent)
        inks.flag(painter, self._pointer + QPointF(0, -14), self._what, colours.accent, colours, rect)
        self.paint_verdict(painter, rect, frame, self._pointer.x(), what, colours)

    def _name(self, machine: int) -> str:
        return self.schedule.plan.resources[machine].name
