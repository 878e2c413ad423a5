"""Where the planner says how good the times are."""

from decimal import Decimal

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLabel, QSpinBox, QWidget

from fsiw_engine import Plan
from fsiw_engine.model.wording import station_word
from fsiw_engine.planning.day.learning import suggested_spreads
from fsiw_engine.planning.edits.line import with_spreads
from fsiw_engine.planning.odds import DEFAULT_SPREAD, spreads_of
from fsiw_gui.messages import plain_label
from fsiw_gui.widgets.layouts import FLUSH, STRETCH, hbox, scrolling, vbox
from fsiw_gui.widgets.parts import push_button

_STATIONS_IN_A_ROW, _ROWS_IN_SIGHT = 3, 3


class SpreadFields(QWidget):
    """One percentage for the line, or one for each station."""

    changed = Signal()

    def __init__(self, plan: Plan) -> None:
        super().__init__()
        self._suggested, self._touched = suggested_spreads(plan), False
        self.line = self._field(DEFAULT_SPREAD if plan.spread is None else plan.spread, "The whole line")
        self.stations = {
            name: self._field(spread, name) for name, spread in zip(plan.machine_names, spreads_of(plan), strict=True)
        }
        self.each = QCheckBox(f"For &each {station_word(plan).lower()}")
        self.each.setChecked(any(station.spread is not None for station in plan.machines))
        tip = "How far nine in ten of the reported steps were off"
        self.from_history = push_button("Take from the &history", self._take_from_history, tip)
        self.from_history.setAutoDefault(False)
        self._lay_out()
        self._show_fields()
        self.each.toggled.connect(self._choose_each)

    def applied_to(self, plan: Plan) -> Plan:
        """`plan` with these spreads. Untouched fields leave it as it is, whatever they have rounded."""
        if not self._touched:
            return plan
        own = {name: _share(field) for name, field in self.stations.items() if self.each.isChecked()}
        return with_spreads(plan, _share(self.line), own)

    def _field(self, share: Decimal, name: str) -> QSpinBox:
        field = QSpinBox(maximum=100, singleStep=5, prefix="±", suffix="%")
        field.setValue(round(100 * share))
        field.setAccessibleName(name)
        field.valueChanged.connect(self._announce)
        return field

    def _announce(self) -> None:
        self._touched = True
        self.changed.emit()

    def _choose_each(self) -> None:
        for field in self.stations.values():
            with QSignalBlocker(field):
                field.setValue(self.line.value())
        self._show_fields()
        self._announce()

    def _take_from_history(self) -> None:
        with QSignalBlocker(self):
            self.each.setChecked(True)
            for name, share in self._suggested.items():
                self.stations[name].setValue(round(100 * share))
        self._announce()

    def _show_fields(self) -> None:
        self.line.setEnabled(not self.each.isChecked())
        self._scroller.setVisible(self.each.isChecked())

    def _lay_out(self) -> None:
        label = QLabel("Real &times are within")
        label.setBuddy(self.line)
        grid = QGridLayout(fields := QWidget())
        grid.setContentsMargins(0, 0, 0, 0)
        for place, (name, field) in enumerate(self.stations.items()):
            down, across = divmod(place, _STATIONS_IN_A_ROW)
            grid.addWidget(plain_label(name, wrap=True), down, 2 * across, Qt.AlignmentFlag.AlignRight)
            grid.addWidget(field, down, 2 * across + 1)
        self._scroller = scrolling(fields)
        self._scroller.setFixedHeight(
            fields.sizeHint().height() * min(_ROWS_IN_SIGHT, grid.rowCount()) // grid.rowCount()
        )
        vbox(hbox(label, self.line, self.each, STRETCH, self.from_history), self._scroller, on=self, margins=FLUSH)
        self.from_history.setVisible(bool(self._suggested))


def _share(field: QSpinBox) -> Decimal:
    return Decimal(field.value()) / 100
