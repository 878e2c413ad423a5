"""The Scenarios tab: the figures of each scenario beside those of the present plan, and two of them as charts."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple, Protocol, cast

from PySide6.QtCore import QItemSelectionModel, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QInputDialog, QLineEdit, QTreeWidget, QWidget

from fsiw_engine import InputError, Plan, Rates, Schedule, evaluate
from fsiw_engine.planning.edits import scenarios
from fsiw_engine.planning.whatif.baseline import baseline_schedule
from fsiw_engine.reports.figures import FIGURES, figures, figures_that_matter
from fsiw_gui import theme
from fsiw_gui.document import Document
from fsiw_gui.messages import ask, plain_tooltip, show_error
from fsiw_gui.panels.figure_table import Figures, FigureTablePanel
from fsiw_gui.runner import Runner, Task
from fsiw_gui.widgets.layouts import vbox
from fsiw_gui.widgets.parts import own_shortcut

_PRESENT = "Present plan"
_SHARE_OF_THE_WINDOW = 0.9


class ChartPair(Protocol):
    def show_schedules(self, top_name: str, top: Schedule, bottom_name: str, bottom: Schedule, /) -> None: ...


class Row(NamedTuple):
    label: str
    scenario: str | None  # "" for the usual baseline, as in `Plan.baseline`; None for the present plan
    plan: Plan
    schedule: Schedule | None = None
    problem: str = ""

    def figures(self, rates: Rates | None) -> Figures:
        """All rows are priced at the present plan's `rates`."""
        return figures(self.schedule, rates) if self.schedule else {}


class ScenariosPanel(FigureTablePanel):
    """`chart_pair` makes the widget that draws two schedules; the window hands it in."""

    def __init__(
        self, document: Document, runner: Runner, chart_pair: Callable[[], ChartPair], parent: QWidget | None = None
    ) -> None:
        super().__init__(document, runner, parent)
        self._chart_pair = chart_pair
        self._listed: list[Row] = []
        self._wanted: str | None = None  # the scenario to be selected once it is listed
        self.name = QLineEdit()
        self.name.setAccessibleName("Name of the new scenario")
        self.name.setMaximumWidth(190)
        self.name.returnPressed.connect(self._keep)
        self.controls.insertWidget(0, self.name)
        add = self.add_button
        self.keep = add("Keep as scenario", self._keep, "Keep the present plan, with its data, under this name", "add")
        self.controls.insertSpacing(2, 16)
        self.compare = add("Compare charts", self._compare, "Two selected rows, or one and the present plan", "chart")
        self.restore = add("Restore", self._restore, "Make this the present plan. Undo takes it back.", "undo")
        self.baseline = add("Use as baseline", self._use_as_baseline, "Compare all figures with this one", "star")
        self.rename = add("Rename…", self._rename, "F2")
        self.delete = add("Delete", self._delete, "Del. Undo brings it back.")
        self.table.setAccessibleName("Scenarios")
        self.table.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.table.itemSelectionChanged.connect(self._enable)
        self.table.itemActivated.connect(self.compare.click)
        for key, button in ((Qt.Key.Key_F2, self.rename), (Qt.Key.Key_Delete, self.delete)):
            own_shortcut(QKeySequence(key), self.table, button.click)
        order = (self.name, self.keep, self.table, self.compare, self.restore, self.baseline, self.rename, self.delete)
        for first, second in pairwise(order):
            self.setTabOrder(first, second)
        self.setFocusProxy(self.name)
        self._enable()

    def refresh(self) -> None:
        plan, known = self.document.plan, self._listed
        self.name.setPlaceholderText(scenarios.unused_name(plan))
        if self.document.engine_ready:
            self.task = self.runner.start(lambda task: _evaluated(plan, known, task), self._list)

    def _list(self, rows: list[Row]) -> None:
        plan = self.document.plan
        selected = {self._wanted} if self._wanted else {row.scenario for row in self._selected()}
        matter = {key for row in rows for key in figures_that_matter(row.plan)}
        keys = [key for key in FIGURES if key in matter and (key != "cost" or plan.rates)]
        before = next(row.figures(plan.rates) for row in rows if row.scenario == plan.baseline)
        self.begin_table(["Scenario", "", "Jobs"], keys)
        self.task, self._listed, self._wanted = None, rows, None
        for row in rows:
            remark = "can't be planned" if row.problem else "baseline" if row.scenario == plan.baseline else ""
            item = self.add_row([row.label, remark, str(len(row.plan.jobs))], keys, row.figures(plan.rates), before)
            item.setToolTip(1, plain_tooltip(row.problem))
            if not row.scenario:
                font = item.font(0)
                font.setItalic(True)
                item.setFont(0, font)
            if row.scenario == plan.baseline:
                item.setIcon(1, theme.icon("star", "accent"))
            if row.scenario in selected:
                self.table.setCurrentItem(item, 0, QItemSelectionModel.SelectionFlag.NoUpdate)
                item.setSelected(True)
        advice = "Keep the plan, change it, optimise, and compare."
        self.status.setText("Changes are against the baseline." if plan.scenarios else advice)
        self._enable()

    def _selected(self) -> list[Row]:
        return [row for row, item in zip(self._listed, self.rows, strict=False) if item.isSelected()]

    def _pair(self) -> list[Row]:
        """The rows to be drawn, with the present plan below."""
        rows = self._selected()
        rows = [*rows, self._listed[0]] if len(rows) == 1 and rows[0].scenario is not None else rows
        drawable = len(rows) == 2 and all(row.schedule for row in rows)
        return sorted(rows, key=lambda row: row.scenario is None) if drawable else []

    def _enable(self) -> None:
        rows = self._selected()
        one = rows[0].scenario if len(rows) == 1 else None
        self.compare.setEnabled(bool(self._pair()))
        self.restore.setEnabled(bool(one))
        self.rename.setEnabled(bool(one))
        self.baseline.setEnabled(one is not None and one != self.document.plan.baseline)
        self.delete.setEnabled(any(row.scenario for row in rows))

    def _edit(self, step: str, edit: Callable[..., Plan], *names: str) -> None:
        self.document.keep_live()
        try:
            self.document.apply(edit(self.document.plan, *names), step, keep_dates=False)
        except InputError as error:
            show_error(self, str(error))

    def _chosen(self) -> str:
        return self._selected()[0].scenario or ""

    def _keep(self) -> None:
        plan = self.document.plan
        name = self.name.text().strip() or scenarios.unused_name(plan)
        taken = any(scenario.name == name for scenario in plan.scenarios)
        if not taken or ask(self, f"There already is a scenario called “{name}”.", ["Replace it"]):
            self.name.clear()
            self._wanted = name
            self._edit(f"Keep scenario {name}", scenarios.keep_scenario, name)

    def _restore(self) -> None:
        name = self._chosen()
        self._edit(f"Restore scenario {name}", scenarios.restore_scenario, name)

    def _use_as_baseline(self) -> None:
        name = self._chosen()
        self._edit(f"Compare with {name or self._selected()[0].label.lower()}", scenarios.with_baseline, name)

    def _rename(self) -> None:
        name = self._chosen()
        new_name, agreed = QInputDialog.getText(self, "Rename the scenario", "New name", text=name)
        if agreed:
            self._wanted = new_name.strip()
            self._edit(f"Rename scenario {name}", scenarios.rename_scenario, name, new_name)

    def _delete(self) -> None:
        names = [row.scenario for row in self._selected() if row.scenario]
        step = f"Delete scenario {names[0]}" if len(names) == 1 else f"Delete {len(names)} scenarios"
        self._edit(step, scenarios.delete_scenarios, *names)

    def _compare(self) -> None:
        top, bottom = self._pair()
        assert top.schedule and bottom.schedule
        dialog, charts = QDialog(self), self._chart_pair()
        dialog.setWindowTitle(f"{top.label} and {bottom.label}")
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(dialog.reject)
        vbox((cast(QWidget, charts), 1), buttons, on=dialog)
        dialog.resize(self.window().size() * _SHARE_OF_THE_WINDOW)
        charts.show_schedules(top.label, top.schedule, bottom.label, bottom.schedule)
        dialog.open()


def _evaluated(plan: Plan, known: list[Row], task: Task) -> list[Row]:
    """A scenario never changes, so each is timed once."""
    rows = [
        Row(_PRESENT, None, plan),
        Row("Published plan", "", plan.published.plan) if plan.published else Row("Order as entered", "", plan),
        *(Row(s.name, s.name, s.plan) for s in plan.scenarios),
    ]
    earlier = {id(row.plan): row.schedule for row in known if row.scenario}
    timed = []
    for row in rows:
        if task.cancel.is_set():
            break
        try:
            if row.scenario == "":
                schedule = baseline_schedule(scenarios.with_baseline(plan, ""))
            else:
                schedule = earlier.get(id(row.plan)) or evaluate(row.plan)
            timed.append(row._replace(schedule=schedule))
        except InputError as error:
            timed.append(row._replace(problem=str(error)))
    return timed
