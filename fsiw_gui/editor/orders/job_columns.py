"""The columns that the table of jobs can have."""

from itertools import chain

from fsiw_engine import Plan
from fsiw_engine.model.wording import UNIT_SYMBOLS, station_word
from fsiw_gui.editor.sheets.columns import SheetColumn
from fsiw_gui.editor.sheets.notation import FACTOR, MOMENT, NAME, NUMBER, OWN_TIME, ROUTE, STEP, TEXT

JOB_NAME = SheetColumn("Job", NAME, "name", marked=True)
ITEM = SheetColumn("Item", TEXT, "item", tip="Its routing gives the job its times.", listed=True)
FAMILY = SheetColumn("Family", TEXT, "family", tip="A change of family may need a changeover.")
JOB_ROUTE = SheetColumn("Route", ROUTE, "route", tip="Its steps in their order. Double-click or Alt+Right opens them.")
_QUANTITY = SheetColumn(
    "Quantity", NUMBER, "quantity", tip="Multiplies the times that are per piece, and its item's run times."
)
_RELEASE = SheetColumn(
    "Release",
    MOMENT,
    "release",
    tip="The job does not enter before this. A date means the start of that day.",
    sparse=True,
)
_DUE = SheetColumn("Due", MOMENT, "due", tip="A date without a time means the end of that day.")
_PRIORITY = SheetColumn(
    "Priority", FACTOR, "priority", tip="The weight of its lateness: at 3, an hour late counts as three."
)
_NOTE = SheetColumn("Note", TEXT, "note", sparse=True)


def detail_columns(plan: Plan) -> tuple[SheetColumn, ...]:
    """With items, what makes an order comes first: the item, the quantity and the date."""
    if plan.items:
        return ITEM, _QUANTITY, _DUE, _PRIORITY, _RELEASE, _NOTE, FAMILY
    return FAMILY, _QUANTITY, _RELEASE, _DUE, _PRIORITY, _NOTE


def in_use(plan: Plan, column: SheetColumn) -> bool:
    """Whether a detail has anything to show, or is needed for an order of an item."""
    if column.field == "extra" or (plan.items and column in (ITEM, _QUANTITY, _DUE)):
        return True
    unused = (1,) if column is _PRIORITY else (None, "")
    return any(getattr(job, column.field) not in unused for job in plan.jobs)


def time_columns(plan: Plan) -> list[SheetColumn]:
    """One for each station."""
    skips = (
        "Grey times come from the item; 0 skips the step."
        if plan.items
        else "An empty cell is a step that the job skips."
    )
    rename = f"Double-click to rename the {station_word(plan)}."
    return [
        SheetColumn(name, STEP, "times", k, f"Time per {_per(plan, k)}. {skips}\n{rename}", _measure(plan, k))
        for k, name in enumerate(plan.machine_names)
    ]


def machine_columns(plan: Plan) -> list[SheetColumn]:
    """One for each machine that has sisters, or on which a job has a time of its own."""
    named = {name for job in plan.jobs for name in chain(job.on, *(step.on for step in job.route))}
    tip = "Type the job's own time on this machine, or “no” if it can't run there.\nDel brings the usual time back."
    return [
        SheetColumn(f"on {machine.name}", OWN_TIME, "on", machine.name, tip, _measure(plan, machine.station))
        for machine in plan.resources
        if plan.machines[machine.station].parallel or machine.name in named
    ]


def _per(plan: Plan, station: int) -> str:
    return "piece" if plan.machines[station].per_piece else "order"


def _measure(plan: Plan, station: int) -> str:
    unit = UNIT_SYMBOLS[plan.unit] if plan.unit else ""
    if not plan.per_piece_stations:
        return unit
    return f"{unit}/{_per(plan, station)}" if unit else f"per {_per(plan, station)}"
