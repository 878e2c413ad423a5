"""Where the planner says what an hour costs."""

from dataclasses import replace
from decimal import Decimal

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QDialog, QDoubleSpinBox, QFormLayout, QLineEdit, QWidget

from fsiw_engine import Rates
from fsiw_engine.model.amounts import HIGHEST_COST
from fsiw_engine.model.rates import LONGEST_CURRENCY
from fsiw_engine.planning.whatif.aims import with_rates
from fsiw_engine.reports.figures import figures
from fsiw_gui.document import Document
from fsiw_gui.messages import plain_label
from fsiw_gui.widgets.layouts import scrolling, vbox
from fsiw_gui.widgets.parts import ok_or_cancel
from fsiw_gui.widgets.placing import place_beside_preview

_WIDTH = 400


class RatesDialog(QDialog):
    """With every rate at 0, the plan has no rates and shows no money."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Hourly rates")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, plan = document, document.plan
        rates = plan.rates or Rates(QLocale().currencySymbol()[:LONGEST_CURRENCY])
        self.currency = QLineEdit(rates.currency, maxLength=LONGEST_CURRENCY, placeholderText="such as € or CHF")
        self.stations = {name: self._field(rates.of_station(name)) for name in plan.machine_names}
        self.waiting, self.changeover = self._field(rates.waiting), self._field(rates.changeover)
        self.outcome = plain_label(wrap=True)
        self.currency.textChanged.connect(self._preview)
        self._lay_out("an hour" if plan.unit else "one unit of time")
        self._preview()
        document.opened.connect(self.reject)

    @property
    def rates(self) -> Rates | None:
        """What the fields say. The most common of the stations' rates also serves stations that are added later."""
        stations = {name: _amount(field) for name, field in self.stations.items()}
        usual = max(stations.values(), key=list(stations.values()).count)
        rates = Rates(self.currency.text().strip(), usual, _amount(self.waiting), _amount(self.changeover))
        rates = replace(rates, stations={name: rate for name, rate in stations.items() if rate != usual})
        return rates if any((rates.waiting, rates.changeover, *stations.values())) else None

    def open(self) -> None:
        place_beside_preview(self)
        super().open()

    def accept(self) -> None:
        self._document.apply(with_rates(self._document.plan, self.rates), "Change the hourly rates")
        super().accept()

    def _field(self, rate: Decimal) -> QDoubleSpinBox:
        field = QDoubleSpinBox()
        field.setRange(0, HIGHEST_COST)
        field.setValue(float(rate))
        field.valueChanged.connect(self._preview)
        return field

    def _preview(self) -> None:
        schedule, rates = self._document.schedule, self.rates
        if schedule and rates:
            self.outcome.setText(
                f"At these rates, the time that this plan loses costs {figures(schedule, rates)['cost'].text}."
            )
        else:
            self.outcome.setText("Without any rate, the figures show hours only.")

    def _lay_out(self, an_hour: str) -> None:
        form = QFormLayout(fields := QWidget())
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow("Currency", self.currency)
        for station, (name, field) in zip(self._document.plan.machines, self.stations.items(), strict=True):
            form.addRow(plain_label(f"{name}, each machine" if len(station.parallel) > 1 else name), field)
        form.addRow("An order that waits", self.waiting)
        form.addRow("A changeover, on top of the machine", self.changeover)
        introduction = (
            f"What does it cost when a machine stands or an order waits for {an_hour}? "
            "The figures then show money, and “Least cost” is one of the aims."
        )
        label, buttons = plain_label(introduction, tone="muted", wrap=True), ok_or_cancel(self, self.accept)
        vbox(label, scrolling(fields), self.outcome, buttons, on=self).addStrut(_WIDTH)


def _amount(field: QDoubleSpinBox) -> Decimal:
    return Decimal(f"{field.value():.{field.decimals()}f}")
