"""The button that says which stations and crews have rows in the chart."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from fsiw_engine.drawing.chart.layout.content import steps_of
from fsiw_gui.gantt.canvas import Canvas
from fsiw_gui.messages import menu_text
from fsiw_gui.widgets.choices import attach_menu


class _TickMenu(QMenu):
    """It stays open while its entries are ticked."""

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if (action := self.actionAt(event.position().toPoint())) and action.isCheckable():
            action.trigger()
        else:
            super().mouseReleaseEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.text() == " " and (action := self.activeAction()) and action.isCheckable():
            action.trigger()
        else:
            super().keyPressEvent(event)


class RowsButton(QToolButton):
    """Its text tells when stations are left out."""

    changed = Signal()

    def __init__(self, canvas: Canvas, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._canvas = canvas
        self.hidden_stations = self.shown_crews = frozenset[str]()
        attach_menu(self, _TickMenu(self))
        self.menu().aboutToShow.connect(self._fill)
        self.setToolTip("Choose the stations and crews that the chart shows")
        self.setAccessibleName("Stations and crews")

    def reset(self) -> None:
        self.hidden_stations = self.shown_crews = frozenset()

    def follow(self, stations: tuple[str, ...]) -> None:
        """For a plan with these stations, of which one at least stays in sight."""
        if self.hidden_stations.issuperset(stations):
            self.hidden_stations = frozenset()
        shown = len(set(stations) - self.hidden_stations)
        self.setText("Stations" if shown == len(stations) else f"{shown} of {len(stations)} stations")

    def _fill(self) -> None:
        menu, chart = self.menu(), self._canvas.chart
        menu.clear()
        if chart is None:
            return
        plan, table = chart.plan, chart.table
        if not chart.by_job:
            visited = table.station[steps_of(table, table.order[self._canvas.lit])].tolist()
            others = frozenset(plan.machine_names) - {plan.machine_names[station] for station in visited}
            menu.addAction("&All stations", partial(self._hide, frozenset()))
            menu.addAction("Only those of the &selected jobs", partial(self._hide, others)).setEnabled(bool(visited))
            if chart.is_grouped:
                text = "Un&fold the stations" if chart.folded_stations else "&Fold the stations"
                menu.addAction(f"{text}\tF", self._canvas.fold_or_unfold)
            menu.addSeparator()
            for name in plan.machine_names:
                self._add_tick(name, name not in self.hidden_stations, partial(self._tick_station, name))
        if plan.steps.needs:
            menu.addSeparator()
            menu.addAction("All &crews", partial(self._show_crews, frozenset(plan.crew_index)))
            for name in plan.crew_index:
                self._add_tick(name, name in self.shown_crews, partial(self._tick_crew, name))

    def _add_tick(self, name: str, ticked: bool, do: Callable[[], None]) -> None:
        action = self.menu().addAction(menu_text(name), do)
        action.setCheckable(True)
        action.setChecked(ticked)

    def _tick_station(self, name: str) -> None:
        """Taking the last tick away brings all stations back."""
        self._hide(self.hidden_stations ^ {name})
        if not self.hidden_stations:
            self.menu().close()

    def _tick_crew(self, name: str) -> None:
        self._show_crews(self.shown_crews ^ {name})

    def _hide(self, stations: frozenset[str]) -> None:
        self.hidden_stations = stations
        self.changed.emit()

    def _show_crews(self, names: frozenset[str]) -> None:
        self.shown_crews = names
        self.changed.emit()
