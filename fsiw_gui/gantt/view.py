"""The Gantt chart of the document, with its row of tools."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QIODevice, QPointF, QRectF, Qt
from PySide6.QtGui import QAction, QContextMenuEvent, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QComboBox, QGridLayout, QMenu, QToolButton, QWidget

from fsiw_engine import Calendar, InputError, Plan, Schedule
from fsiw_engine.drawing.chart.layout.colouring import ColourBy, colour_choices
from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.drawing.chart.layout.frame import Frame
from fsiw_engine.drawing.chart.picture import paint_chart
from fsiw_engine.planning.edits.queues import steps_can_move
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.gantt.board import Board, Tool
from fsiw_gui.gantt.dragging.control import Dragging
from fsiw_gui.gantt.marks_box import MarksBox
from fsiw_gui.gantt.menu import ChartMenus, show_menu
from fsiw_gui.gantt.rows_button import RowsButton
from fsiw_gui.gantt.scroll_bars import CanvasScrollBar
from fsiw_gui.gantt.zooming import PAST_SHARE, ZOOM_STEP
from fsiw_gui.runner import Runner
from fsiw_gui.settings import Setting
from fsiw_gui.widgets.layouts import FLUSH, hbox

_TOOLS: dict[Tool, str] = {
    "jobs": "Drag whole jobs",
    "steps": "Drag single steps",
    "maintenance": "Draw maintenance",
    "overtime": "Draw overtime",
    "down": "Draw a downtime",
    "busy_until": "Draw “busy until”",
}
_FEW_MACHINES = 8  # they need no filter
_NARROWEST_CHOOSER = 50  # pixels; a narrow window cuts their words short, and not the list beside the chart
_IMAGE_DENSITY = 2
_HIGHEST_EXPORTED_PLOT = 3600
_CLOSED_TIME = Setting("chart/closed_time", "folded")


class GanttView(QWidget):
    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.job_actions: list[QAction] = []
        self.canvas = Board(document, runner)
        self._document, self._drag = document, Dragging.of(document, runner)
        self._colour_by: ColourBy | None = None  # until the planner chooses, the chart does
        self._colourings: list[ColourBy] = []
        self._tools: list[Tool] = []
        self._before_preview: Frame | None = None
        self._menus = ChartMenus(document, self)

        self.controls = QWidget()
        self.rows, self.colouring, self.tool, self.marks = QComboBox(), QComboBox(), QComboBox(), MarksBox()
        self.stations, self.colours = RowsButton(self.canvas), QToolButton()
        self.colours.setIcon(theme.icon("edit"))
        self.rows.addItems(["By machine", "By job"])
        self.show_closed = _button(
            "moon", "Show nights, weekends and breaks instead of folding them away", self._switch_closed_time
        )
        self.show_closed.setCheckable(True)
        self.show_closed.setChecked(_CLOSED_TIME.get() == "shown")
        _explain(self.rows, "A row for each machine, or for each job to see where jobs wait")
        _explain(self.colouring, "What the colours of the bars stand for")
        _explain(self.colours, "Choose the colours")
        _explain(
            self.marks,
            "What the chart marks: idle time and waits, what is done, or what differs from the published plan",
        )
        _explain(self.tool, "What dragging in the chart does")
        self.zoom_out = _button("zoom-out", "Zoom out (−)", lambda: self.canvas.zoom(1 / ZOOM_STEP))
        self.zoom_in = _button("zoom-in", "Zoom in (+, or turn the wheel)", lambda: self.canvas.zoom(ZOOM_STEP))
        self.next_days = _button("clock", "Show the next days (N)", self.canvas.show_next_days)
        self.fit = _button("fit", "Show the whole plan (0)", self.canvas.fit)
        self.zoom_out.setAutoRepeat(True)
        self.zoom_in.setAutoRepeat(True)
        self._lay_out()

        self.rows.currentIndexChanged.connect(self._switch_rows)
        self.colouring.activated.connect(self._choose_colouring)
        self.marks.activated.connect(self._refresh)
        self.stations.changed.connect(self._refresh)
        self.colours.clicked.connect(self._offer_colours)
        self.tool.activated.connect(lambda index: self._take_tool(self._tools[index]))
        self.canvas.tool_done.connect(lambda: self._take_tool("steps" if self.canvas.tool == "steps" else "jobs"))
        document.schedule_changed.connect(self._refresh)
        document.trial_changed.connect(self._follow_trial)
        document.selection_changed.connect(self._light_up)
        document.opened.connect(self._start_afresh)
        document.job_sought.connect(self._seek)
        self._refresh()

    def image(self) -> QImage:
        """What is in view, at twice the size."""
        rect, frame = self._exported()
        image = QImage((rect.size() * _IMAGE_DENSITY).toSize(), QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            painter.scale(_IMAGE_DENSITY, _IMAGE_DENSITY)
            self._paint(painter, rect, frame)
        return image

    def write_svg(self, device: QIODevice) -> None:
        rect, frame = self._exported()
        svg = QSvgGenerator()
        svg.setOutputDevice(device)
        svg.setResolution(96)
        svg.setSize(rect.size().toSize())
        svg.setViewBox(rect)
        with QPainter(svg) as painter:
            self._paint(painter, rect, frame)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu, point = QMenu(self), QPointF(self.canvas.viewport().mapFrom(self, event.pos()))
        menu.addActions(self.job_actions)
        if not self.canvas.previewing:
            self._menus.add_for_canvas(menu, self.canvas, point if event.reason() == event.Reason.Mouse else None)
        show_menu(menu, event.globalPos())

    def _lay_out(self) -> None:
        for box in (self.rows, self.colouring, self.marks, self.tool):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            box.setMinimumWidth(_NARROWEST_CHOOSER)
        choosers = self.rows, self.stations, self.marks, self.colouring, self.colours, self.tool
        views = self.show_closed, self.zoom_out, self.zoom_in, self.next_days, self.fit
        bar = CanvasScrollBar(self.canvas, Qt.Orientation.Horizontal)
        hbox(*choosers, (bar, 1), *views, on=self.controls, margins=FLUSH, spacing=4)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setHorizontalSpacing(0)
        layout.setVerticalSpacing(3)
        layout.addWidget(self.canvas, 0, 0)
        layout.addWidget(CanvasScrollBar(self.canvas, Qt.Orientation.Vertical), 0, 1)
        layout.addWidget(self.controls, 1, 0)
        self.setFocusProxy(self.canvas)

    def _refresh(self) -> None:
        document, previewed = self._document, self._previewed()
        schedule, self.canvas.previewing = previewed or document.shown, previewed is not None
        self._offer_what_applies((schedule or document).plan)
        if schedule is None or not schedule.sequence:
            waiting = (
                "Add jobs on the Orders tab below to see them here." if document.engine_ready else "Getting ready…"
            )
            self.canvas.show_message(document.problem or waiting)
            return
        unfolded = self.canvas.tool == "overtime" or (self.show_closed.isChecked() and not self.show_closed.isHidden())
        chart = Chart.of(schedule, folded=not unfolded, by_job=self.rows.currentIndex() == 1, colour_by=self._colour_by)
        chart = replace(
            chart,
            topics=self.marks.topics_for(schedule),
            hidden_stations=self.stations.hidden_stations,
            shown_crews=self.stations.shown_crews,
        )
        self.colouring.setCurrentIndex(self._colourings.index(chart.colour_by))
        self.colours.setVisible(chart.colour_by.kind == "family")
        added = frozenset(schedule.sequence).difference(document.plan.job_names) if previewed else None
        self.canvas.lit = chart.positions(added or document.selection)
        self._show(chart)
        if added and chart.plan.now == document.plan.now:  # a new order may well land beyond the next days
            self.canvas.reveal(int(self.canvas.lit[0]))

    def _show(self, chart: Chart) -> None:
        """It opens on the next days. After that it keeps its zoom, and goes along when “now” moves."""
        before, was_whole = self.canvas.chart, self.canvas.fitted
        self.canvas.show_chart(chart)
        if before is None:
            self.canvas.show_next_days()
        elif before.plan.now != chart.plan.now and not was_whole and (frame := self.canvas.frame):
            length = frame.last - frame.first
            first = float(chart.axis.place(chart.table.now)) - PAST_SHARE * length
            self.canvas.look_at(first, first + length, frame.top)

    def _offer_what_applies(self, plan: Plan) -> None:
        """What a plan doesn't use stays out of sight."""
        self.show_closed.setVisible(_ever_closes(plan))
        self.next_days.setVisible(plan.calendar is not None)
        self.stations.follow(plan.machine_names)
        has_many_rows = len(plan.resources) > _FEW_MACHINES or bool(self.stations.hidden_stations)
        self.stations.setVisible(bool(plan.steps.needs) or (has_many_rows and self.rows.currentIndex() == 0))
        if (choices := colour_choices(plan)) != self._colourings:
            self._colourings, self._colour_by = choices, self._colour_by if self._colour_by in choices else None
            self.colouring.clear()
            for choice in choices:
                self.colouring.addItem(f"Colour by “{choice.column}”" if choice.column else f"Colour by {choice.label}")
        if (tools := _tools_for(plan)) != self._tools:
            self._tools, self.canvas.tool = tools, self.canvas.tool if self.canvas.tool in tools else "jobs"
            self.tool.clear()
            self.tool.addItems([_TOOLS[tool] for tool in tools])
        self.tool.setCurrentIndex(tools.index(self.canvas.tool))
        self.tool.setEnabled(self.rows.currentIndex() == 0)

    def _take_tool(self, tool: Tool) -> None:
        self.canvas.tool = tool
        self._refresh()
        if tool not in ("jobs", "steps"):
            self._document.said.emit("Drag along a machine's row. Esc puts the tool away.")
            self.canvas.setFocus()

    def _offer_colours(self) -> None:
        if self.canvas.chart:
            self._menus.add_colours(menu := QMenu(self), self.canvas.chart)
            show_menu(menu, self.colours.mapToGlobal(self.colours.rect().bottomLeft()))

    def _previewed(self) -> Schedule | None:
        """What a dialog proposes. Under a drag the bars stay where they are, or no slot could be aimed at."""
        return None if self._drag.gesture else self._document.trial

    def _follow_trial(self) -> None:
        """A preview may move the view, which comes back when it ends."""
        if not self.canvas.previewing:
            self._before_preview = self.canvas.frame
        if self._previewed() or self.canvas.previewing:
            self._refresh()
            if not self.canvas.previewing and (frame := self._before_preview):
                self.canvas.look_at(frame.first, frame.last, frame.top)

    def _light_up(self) -> None:
        if self.canvas.chart:
            self.canvas.lit = self.canvas.chart.positions(self._document.selection)
            self.canvas.redraw()

    def _start_afresh(self) -> None:
        self._colour_by, self.canvas.tool = None, "jobs"
        self.marks.reset()
        self.stations.reset()
        self.canvas.fold(())
        self.canvas.show_message("")
        self._refresh()

    def _seek(self, job: str) -> None:
        if (chart := self.canvas.chart) and job in chart.plan.job_index:
            self.canvas.reveal(int(chart.positions([job])[0]))

    def _switch_rows(self) -> None:
        """By job, the time is that of the rows in view, which would otherwise lie in a corner."""
        canvas = self.canvas
        canvas.tool = "jobs"
        self._refresh()
        if frame := canvas.frame:
            canvas.look_at(frame.first, frame.last, 0)
            canvas.pan(0, 0)  # by job, the rows go to where the work is
        if canvas.chart and canvas.chart.by_job and (frame := canvas.frame):
            done = float(canvas.chart.diagonal[1][frame.rows[-1]])
            if frame.rows.stop < len(canvas.chart.row_names) and frame.first < done < frame.last:
                canvas.look_at(frame.first, done, frame.top)
            for position in canvas.lit[:1].tolist():
                canvas.reveal(position)

    def _choose_colouring(self, index: int) -> None:
        self._colour_by = self._colourings[index]
        self._refresh()

    def _switch_closed_time(self) -> None:
        _CLOSED_TIME.set("shown" if self.show_closed.isChecked() else "folded")
        self._refresh()

    def _exported(self) -> tuple[QRectF, Frame]:
        """The time that is in view. Of the rows also those that are scrolled away, unless they are very many."""
        if (frame := self.canvas.frame) is None:
            raise InputError("There is no chart yet: the plan has no jobs, or can't be timed.")
        height = round(float(frame.depths[-1]) * frame.row_height)
        if height > _HIGHEST_EXPORTED_PLOT:
            return QRectF(self.canvas.viewport().rect()), replace(frame, density=_IMAGE_DENSITY)
        more = height - frame.plot.height()
        frame = replace(frame, plot=frame.plot.adjusted(0, 0, 0, more), top=0, density=_IMAGE_DENSITY)
        return QRectF(self.canvas.viewport().rect()).adjusted(0, 0, 0, more), frame

    def _paint(self, painter: QPainter, rect: QRectF, frame: Frame) -> None:
        assert self.canvas.chart
        paint_chart(painter, rect, self.canvas.chart, frame, theme.colours(), self.canvas.lit, shapes=True)


def _tools_for(plan: Plan) -> list[Tool]:
    has = {"steps": steps_can_move(plan), "overtime": any(own and own.ever_closes for own in _calendars(plan))}
    return [tool for tool in _TOOLS if has.get(tool, True)]


def _calendars(plan: Plan) -> set[Calendar | None]:
    return {plan.calendar_of(machine) for machine in {own.calendar: own for own in plan.resources}.values()}


def _ever_closes(plan: Plan) -> bool:
    """Whether all machines do. One that works round the clock leaves nothing to fold away."""
    return all(calendar and calendar.ever_closes for calendar in _calendars(plan))


def _button(icon: str, tip: str, act: Callable[[], None]) -> QToolButton:
    button = QToolButton()
    button.setIcon(theme.icon(icon))
    button.clicked.connect(lambda: act())
    _explain(button, tip)
    return button


def _explain(tool: QWidget, tip: str) -> None:
    tool.setToolTip(tip)
    tool.setAccessibleName(tip)
