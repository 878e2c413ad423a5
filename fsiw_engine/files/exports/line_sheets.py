"""The sheets beside that of the jobs: routings, routes, items, work centres and changeovers.

Each function gives None where the plan has no use for its sheet, unless it is to be `complete`, as in a template.
"""

from collections.abc import Iterator, Sequence

from fsiw_engine.files.exports.table import ExportTable, Value
from fsiw_engine.files.reading.words import own_sheets as own
from fsiw_engine.files.reading.words.headings import CANNOT_RUN, extra_heading, own_time_heading
from fsiw_engine.model.items import RoutingStep
from fsiw_engine.model.jobs import RouteStep
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.stations import ChangeoverMatrix, Machine, ParallelMachine
from fsiw_engine.model.wording import UNIT_SYMBOLS

_STEP_SPACING = 10  # as in an ERP system, which leaves room for a step in between
_PLAIN_STATION, _PLAIN_MACHINE = Machine("-"), ParallelMachine("-")


def routing_sheet(plan: Plan, complete: bool) -> ExportTable | None:
    """A row for each step of each item, or for each machine that can do it."""
    details = detail_columns(plan, [step for item in plan.items for step in item.routing])
    rows = [
        [item.name, _STEP_SPACING * place, step.station, *cells, *(getattr(step, name) for name in details.values())]
        for item in plan.items
        for place, step in enumerate(item.routing, 1)
        for cells in _step_rows(step)
    ]
    times = (_in_unit(heading, plan) for heading in (own.SETUP, own.RUN))
    headings = [own.ITEM, own.STEP, own.STATION, own.MACHINE, *times, own.BASE, own.BATCH, *details]
    return _sheet(own.ROUTINGS, headings, rows) if plan.items or complete else None


def route_sheet(plan: Plan, _complete: bool) -> ExportTable | None:
    """A row for each step of the jobs that have routes of their own. A template needs none."""
    steps = [(job.name, place, step) for job in plan.jobs for place, step in enumerate(job.route, 1)]
    machines = sorted({name for _, _, step in steps for name in step.on}, key=plan.resource_index.__getitem__)
    details = detail_columns(plan, [step for _, _, step in steps])
    rows: list[Sequence[Value]] = [
        [
            *(job, _STEP_SPACING * place, step.station, "; ".join(step.machines), step.time, step.setup or None),
            *(getattr(step, name) for name in details.values()),
            *(step.on[name] or CANNOT_RUN if name in step.on else None for name in machines),
        ]
        for job, place, step in steps
    ]
    times = (_in_unit(heading, plan) for heading in (own.TIME, own.SETUP_IN_TIME))
    headings = [own.JOB, own.STEP, own.STATION, own.MACHINE, *times, *details]
    headings += [own_time_heading(name, plan.unit) for name in machines]
    return _sheet(own.ROUTES, headings, rows) if rows else None


def item_sheet(plan: Plan, complete: bool) -> ExportTable | None:
    """Each item's family and other columns."""
    extras = [dict(item.extra) for item in plan.items]
    columns = list(dict.fromkeys(heading for extra in extras for heading in extra))
    rows = [[item.name, item.family, *map(extra.get, columns)] for item, extra in zip(plan.items, extras, strict=True)]
    headings = [own.ITEM, own.FAMILY, *(extra_heading(name, ["0"]) for name in columns)]
    return _sheet(own.ITEMS, headings, rows) if plan.items or complete else None


def work_centre_sheet(plan: Plan, complete: bool) -> ExportTable | None:
    """A row for each station, followed by one for each of its named machines."""
    rows: list[dict[str, Value]] = []
    for station in plan.machines:
        rows.append({own.STATION: station.name, **_settings(station, _PLAIN_STATION)})
        rows += [
            {own.STATION: station.name, own.MACHINE: machine.name, **_settings(machine, _PLAIN_MACHINE)}
            for machine in station.parallel
        ]
    if plan.overtaking != (len(plan.resources) > len(plan.machines)):
        rows[0][own.OVERTAKING] = "yes" if plan.overtaking else "no"
    used = {heading for row in rows for heading in row} - {own.STATION}
    if complete:
        used |= {own.COUNT, own.MACHINE, own.TIME_FACTOR, own.CHANGEOVER}
    headings = [own.STATION, *(heading for heading in (own.COUNT, own.MACHINE, *own.SETTINGS) if heading in used)]
    labels = [_in_unit(name, plan) if own.SETTINGS.get(name) in own.DURATIONS else name for name in headings]
    return _sheet(own.WORK_CENTRES, labels, [list(map(row.get, headings)) for row in rows]) if used else None


def changeover_sheet(plan: Plan, complete: bool) -> ExportTable | None:
    """The stations' matrices, one below the other. A row is the family before, and a column the one after."""
    matrices = {at.name: at.changeover for at in plan.machines if isinstance(at.changeover, ChangeoverMatrix)}
    families = list(dict.fromkeys(family for matrix in matrices.values() for family in matrix.families))
    rows: list[Sequence[Value]] = [
        [station, family, *map(dict(zip(matrix.families, times, strict=True)).get, families)]
        for station, matrix in matrices.items()
        for family, times in zip(matrix.families, matrix.times, strict=True)
    ]
    headings = [own.STATION, _in_unit(own.FROM, plan), *families]
    return _sheet(own.CHANGEOVERS, headings, rows) if rows or complete else None


def detail_columns(plan: Plan, steps: Sequence[RouteStep | RoutingStep]) -> dict[str, str]:
    """The headings of the optional fields that some of these steps have, each with its field."""
    fields = {own.NUMBER: "number", own.FAMILY: "family", own.RELEASE: "release"}
    fields |= {_in_unit(own.LEAST_WAIT, plan): "min_wait", _in_unit(own.LONGEST_WAIT, plan): "max_wait"}
    return {
        heading: name
        for heading, name in fields.items()
        if any(getattr(step, name, None) not in (None, "") for step in steps)
    }


def _step_rows(step: RoutingStep) -> Iterator[list[Value]]:
    times = {there.machine: (there.setup, there.run) for there in step.on}
    for machine in step.machines or ("", *times):
        yield [machine, *times.get(machine, (step.setup, step.run)), None if step.per == 1 else step.per, step.batch]


def _settings(machine: Machine | ParallelMachine, plain: Machine | ParallelMachine) -> dict[str, Value]:
    values = {heading: getattr(machine, name, None) for heading, name in own.SETTINGS.items()}
    return {
        heading: value
        for heading, value in values.items()
        if value != getattr(plain, own.SETTINGS[heading], None) and not isinstance(value, ChangeoverMatrix)
    }


def _in_unit(heading: str, plan: Plan) -> str:
    return f"{heading} ({UNIT_SYMBOLS[plan.unit]})" if plan.unit else heading


def _sheet(title: str, headings: Sequence[str], rows: Sequence[Sequence[Value]]) -> ExportTable:
    return ExportTable(title, headings, rows, len(rows), frozen_columns=1)
