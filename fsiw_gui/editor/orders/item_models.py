"""The items, and the current one's routing, as rows of cells."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from fsiw_engine import InputError, Item, Plan, RoutingStep
from fsiw_engine.model.items import MachineTimes
from fsiw_engine.model.wording import say_duration, station_word
from fsiw_engine.planning.edits import items, table
from fsiw_gui.editor.orders.job_columns import FAMILY
from fsiw_gui.editor.sheets.columns import Choice, SheetColumn, one_of, some_of, ticks
from fsiw_gui.editor.sheets.notation import DURATION, FACTOR, NAME, NUMBER, TEXT
from fsiw_gui.editor.sheets.page import with_unit
from fsiw_gui.editor.sheets.sheet_model import TOOLTIP, SheetModel
from fsiw_gui.messages import plain_tooltip

_ALL_MACHINES = "any"
STEP_COLUMNS = (
    SheetColumn("Setup", DURATION, "setup", tip="The time for an order of any size."),
    SheetColumn("Run", DURATION, "run", tip="The time for the base quantity or, with a batch size, for each batch."),
    SheetColumn("Base quantity", FACTOR, "per", tip="The pieces that the run time is for; 1 unless you say otherwise."),
    SheetColumn(
        "Batch", NUMBER, "batch", tip="The most pieces that run together, as in an oven. A part batch takes as long."
    ),
    SheetColumn("Machines", TEXT, "machines", tip="Those of the station that can do it.", listed=True),
)


class ItemsModel(SheetModel[Item]):
    noun = "item"

    def records_of(self, plan: Plan) -> Sequence[Item]:
        return plan.items

    def columns_of(self, plan: Plan) -> Sequence[SheetColumn]:
        own = (SheetColumn(heading, TEXT, "extra", heading) for heading in table.item_headings(plan))
        return SheetColumn("Item", NAME, "name"), FAMILY, *own

    def with_records(self, plan: Plan, records: Sequence[Item]) -> Plan:
        return items.with_items(plan, records)

    def new_records(self, plan: Plan, number: int) -> Sequence[Item]:
        return items.new_items(plan, number)

    def without(self, plan: Plan, rows: Sequence[int]) -> Plan:
        return items.remove_items(plan, [plan.items[row].name for row in rows])

    def value(self, record: Item, column: SheetColumn) -> Any:
        return dict(record.extra).get(column.key, "") if column.field == "extra" else super().value(record, column)

    def changed(self, record: Item, values: Mapping[SheetColumn, Any]) -> Item:
        extra = dict(record.extra) | {column.key: text for column, text in values.items() if column.field == "extra"}
        fields = {column.field: value for column, value in values.items() if column.field != "extra"}
        return replace(record, extra=tuple(extra.items()), **fields)

    def choices(self, row: int, column: SheetColumn) -> Sequence[Choice]:
        return one_of(self.value(item, column) for item in self.records) if column.kind is TEXT else ()

    def row_name(self, row: int) -> str:
        return f"item {self.records[row].name}" if row < len(self.records) else f"row {row + 1}"


class _Row(NamedTuple):
    step: RoutingStep
    machine: str = ""  # only for the row of a machine with times of its own, which `step` then has


class RoutingModel(SheetModel[_Row]):
    """A row for every station of the line. One that is left empty is skipped."""

    noun = "step"
    grows = False
    item = ""  # its name

    def records_of(self, plan: Plan) -> Sequence[_Row]:
        if self.item not in plan.item_named:
            return []
        steps = {step.station: step for step in plan.item_named[self.item].routing}
        line = (steps.get(station) or RoutingStep(station) for station in plan.machine_names)
        return [row for at in line for row in (_Row(at), *(_Row(at.as_on(own), own.machine) for own in at.on))]

    def columns_of(self, plan: Plan) -> Sequence[SheetColumn]:
        named = (c._replace(heading=with_unit(c.heading, plan)) if c.kind is DURATION else c for c in STEP_COLUMNS)
        return [column for column in named if not column.listed or station_word(plan) == "station"]

    def state_of(self, plan: Plan) -> object:
        self._machines = {name: machines_at(plan, name) for name in plan.machine_names}
        return self.item, plan.machines

    def with_records(self, plan: Plan, records: Sequence[_Row]) -> Plan:
        steps = {step.station: replace(step, on=()) for step, machine in records if not machine}
        for step, machine in records:
            if machine and (step.setup or step.run):
                own = MachineTimes(machine, step.setup, step.run)
                steps[step.station] = replace(steps[step.station], on=(*steps[step.station].on, own))
        routing = {station: None if _is_empty(step) else step for station, step in steps.items()}
        return items.with_routings(plan, {self.item: routing})

    def new_records(self, plan: Plan, number: int) -> Sequence[_Row]:
        if not self.records:
            raise InputError("Add an item first.")
        return super().new_records(plan, number)

    def without(self, plan: Plan, rows: Sequence[int]) -> Plan:
        cleared = (
            row._replace(step=RoutingStep(row.step.station)) if at in rows else row
            for at, row in enumerate(self.records)
        )
        return self.with_records(plan, list(cleared))

    def value(self, record: _Row, column: SheetColumn) -> Any:
        step, own_row = record.step, bool(record.machine)
        if column.kind is DURATION:
            return getattr(step, column.field) or None
        if column.listed:
            several = len(self._machines[step.station]) > 1 and not (own_row or _is_empty(step))
            return ", ".join(step.machines) or _ALL_MACHINES if several else ""
        unsaid = own_row or (column.field == "per" and step.per == 1 and (step.batch or not step.run))
        return None if unsaid else getattr(step, column.field)

    def changed(self, record: _Row, values: Mapping[SheetColumn, Any]) -> _Row:
        fields = {column.field: value for column, value in values.items()}
        return record._replace(step=changed_step(record.step, fields, self._machines[record.step.station]))

    def choices(self, row: int, column: SheetColumn) -> Sequence[Choice]:
        if not column.listed or len(machines := self._machines[(step := self.records[row].step).station]) < 2:
            return ()
        return ticks(machines, step.machines or machines)

    def completion(self, row: int, column: int, typed: str) -> str | None:
        return None  # several names may follow each other

    def row_heading(self, row: int) -> str:
        if not 0 <= row < len(self.records):
            return ""
        return f"  on {self.records[row].machine}" if self.records[row].machine else self.records[row].step.station

    def row_name(self, row: int) -> str:
        return f"item {self.item} at {self.row_heading(row).removeprefix('  on ')}"

    def look(self, row: int, column: SheetColumn, role: int) -> Any:
        if role != TOOLTIP:
            return None
        step, unit = self.records[row].step, self.document.plan.unit
        if not (step.setup or step.run):
            return plain_tooltip(f"{self.item} skips {step.station}.")
        pieces = step.batch or step.per
        lot = f"each batch of up to {pieces}" if step.batch else "each piece" if pieces == 1 else f"{pieces} pieces"
        return plain_tooltip(
            f"{say_duration(step.setup, unit)} for the order, and {say_duration(step.run, unit)} for {lot}."
        )


def machines_at(plan: Plan, station: str) -> list[str]:
    """The names of a station's machines."""
    return [plan.resources[i].name for i in plan.resources_at[plan.station_index[station]]]


def changed_step(step: RoutingStep, fields: Mapping[str, Any], machines: Sequence[str]) -> RoutingStep:
    """With the values that `STEP_COLUMNS` have read, by field. `machines` are those of its station."""
    changes: dict[str, Any] = dict(fields)
    if "machines" in changes:
        chosen = some_of(changes["machines"], machines, f"machine at “{step.station}” called", _ALL_MACHINES)
        changes["machines"] = tuple(chosen) if len(chosen) < len(machines) else ()
    return replace(step, **changes)


def _is_empty(step: RoutingStep) -> bool:
    return step == RoutingStep(step.station)
