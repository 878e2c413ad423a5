"""Charts to look at, not to edit: one schedule, or two on one time axis."""

from dataclasses import replace
from datetime import datetime

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from fsiw_engine import Plan, Schedule
from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.drawing.chart.names import names_width
from fsiw_engine.model.wording import say_count
from fsiw_engine.reports.changes import moved_jobs
from fsiw_engine.reports.effects import say_figures
from fsiw_engine.reports.figures import FIGURES, figures_that_matter
from fsiw_gui.gantt.canvas import Canvas
from fsiw_gui.gantt.scroll_bars import CanvasScrollBar
from fsiw_gui.messages import caption, plain_label
from fsiw_gui.widgets.layouts import vbox

_NO_JOBS = "This plan has no jobs."


class ScheduleChart(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.canvas = Canvas()
        layout = _bare_grid(self)
        layout.addWidget(self.canvas, 0, 0)
        layout.addWidget(CanvasScrollBar(self.canvas, Qt.Orientation.Vertical), 0, 1)
        layout.addWidget(CanvasScrollBar(self.canvas, Qt.Orientation.Horizontal), 1, 0)

    def show_schedule(self, schedule: Schedule) -> None:
        self.canvas.show_message(_NO_JOBS)
        if schedule.sequence:
            self.canvas.show_chart(Chart.of(schedule))


class ChartPair(QWidget):
    """They pan and zoom together. The jobs that have moved from one to the other stand out in both."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.canvases = upper, lower = Canvas(legend=False), Canvas()
        self.titles = caption(), caption()
        self.figures = plain_label(tone="muted", wrap=True), plain_label(tone="muted", wrap=True)
        self.moved: frozenset[str] = frozenset()
        self._linking = False
        layout = _bare_grid(self)
        for row, (title, canvas) in enumerate(zip(self.titles, self.canvases, strict=True)):
            for label in (title, self.figures[row]):
                label.setMinimumWidth(1)
            layout.addLayout(vbox(title, self.figures[row], margins=(6, 6 * row, 6, 3)), 2 * row, 0)
            layout.addWidget(canvas, 2 * row + 1, 0)
            layout.addWidget(CanvasScrollBar(canvas, Qt.Orientation.Vertical), 2 * row + 1, 1)
            layout.setRowStretch(2 * row + 1, 6 + row)
        layout.addWidget(CanvasScrollBar(lower, Qt.Orientation.Horizontal), 4, 0)
        upper.view_changed.connect(lambda: self._link(upper, lower))
        lower.view_changed.connect(lambda: self._link(lower, upper))

    def show_schedules(self, top_name: str, top: Schedule, bottom_name: str, bottom: Schedule) -> None:
        self.clear()
        self.moved = moved_jobs(top.sequence, bottom.sequence)
        self.titles[0].setText(top_name)
        difference = _say_difference(set(top.sequence), set(bottom.sequence), self.moved)
        self.titles[1].setText(f"{bottom_name}  ({difference})")
        keys = [key for key in FIGURES if key in {*figures_that_matter(top.plan), *figures_that_matter(bottom.plan)}]
        self.figures[0].setText(say_figures(top, keys))
        self.figures[1].setText(say_figures(bottom, keys, top))
        pairs = zip(self.canvases, _on_one_axis(top, bottom), strict=True)
        charts = {canvas: replace(chart, coloured_like=top.plan) for canvas, chart in pairs if chart.schedule.sequence}
        for canvas in self.canvases:
            canvas.show_message(_NO_JOBS)
        for canvas, chart in charts.items():
            firsts, lasts = zip(*(each.extent for each in charts.values()), strict=True)
            canvas.lit = chart.positions(self.moved)
            canvas.show_chart(chart, extent=(min(firsts), max(lasts)), names=max(map(names_width, charts.values())))

    def clear(self) -> None:
        self.moved = frozenset()
        for label in (*self.titles, *self.figures):
            label.clear()
        for canvas in self.canvases:
            canvas.show_message("")

    def _link(self, leader: Canvas, follower: Canvas) -> None:
        if leader.frame and not self._linking:
            self._linking = True
            follower.look_at(leader.frame.first, leader.frame.last, leader.frame.top)
            self._linking = False


def _on_one_axis(top: Schedule, bottom: Schedule) -> tuple[Chart, Chart]:
    """Closed time can be folded away only if it is the same in both; otherwise they share the clock."""
    first, second = top.plan.calendar, bottom.plan.calendar
    if not first or not second:
        return Chart.of(top), Chart.of(bottom)
    folded = _plant_hours(top.plan, first.start) == _plant_hours(bottom.plan, first.start)
    upper, lower = Chart.of(top, folded=folded), Chart.of(bottom, folded=folded)
    later_by = first.since_start(second.start)
    offset = upper.axis.clock_place(later_by) if later_by >= 0 else -lower.axis.clock_place(-later_by)
    return upper, replace(lower, axis=replace(lower.axis, offset=float(offset)))


def _plant_hours(plan: Plan, start: datetime) -> set[object]:
    """All that decides when some machine is open."""
    calendars = {replace(own, start=start) for own in map(plan.calendar_of, plan.resources) if own}
    return {*calendars, *(period for machine in plan.resources for period in machine.overtime)}


def _say_difference(before: set[str], after: set[str], moved: frozenset[str]) -> str:
    kinds = {"moved": moved & before & after, "added": after - before, "gone": before - after}
    counts = [f"{say_count(len(jobs), 'job')} {kind}" for kind, jobs in kinds.items() if jobs]
    return ", ".join([*counts, "shown in full colour"]) if counts else "same sequence"


def _bare_grid(widget: QWidget) -> QGridLayout:
    layout = QGridLayout(widget)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    return layout
