"""The finished orders as a table, with planned and actual times side by side."""

import os
from collections.abc import Sequence

from fsiw_engine.files.exports.content import ExportTable, Value, in_unit
from fsiw_engine.files.exports.writing import write_tables
from fsiw_engine.model.history import PastStep
from fsiw_engine.model.plan import Plan
from fsiw_engine.planning.day.learning import past_steps


def export_history(plan: Plan, path: str | os.PathLike[str], *, decimal_comma: bool | None = None) -> None:
    """Write a row for each step of each finished order.

    Args:
        plan: One that has been through `start_day`.
        path: A .csv or .xlsx file.
        decimal_comma: As for `export`.
    """
    steps = past_steps(plan)
    numbered = any(step.step is not None for step in steps)
    rows = (history_row(step, numbered) for step in steps)
    table = ExportTable("Finished orders", history_headings(plan, numbered), rows, len(steps), frozen_columns=1)
    write_tables([table], plan, path, decimal_comma=decimal_comma)


def history_headings(plan: Plan, numbered: bool) -> list[str]:
    return [
        *("Order", "Item", *["Step"] * numbered, "Station", "Machine", "Planned start", "Start", "Planned end", "End"),
        *(in_unit("Planned time", plan), in_unit("Actual time", plan), "Good", "Scrap", "Due", "Known from"),
    ]


def history_row(step: PastStep, numbered: bool) -> Sequence[Value]:
    return [
        *(step.job, step.item, *[step.step] * numbered, step.station, step.machine),
        *(step.planned_start, step.start, step.planned_end, step.end),
        *(step.planned_time, step.actual_time, step.good, step.scrap, step.due),
        "a report" if step.reported else "the plan",
    ]
