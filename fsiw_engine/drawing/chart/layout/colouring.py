"""Which colour each step has: by its job, its family, a column of the planner's, or its job's lateness."""

from typing import Literal, NamedTuple

import numpy as np
from PySide6.QtGui import QColor

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.model.colours import PALETTE, colour_called, usual_colours
from fsiw_engine.model.families import families, family_columns, step_families
from fsiw_engine.model.language import tr
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.work import family_of
from fsiw_engine.timing.timetable import Timetable

_PALETTE = list(map(QColor, PALETTE))
NEUTRAL = QColor("#d9d0bb")  # not a grey, which may be the name of a family
_BY_LATENESS = (("No due date", NEUTRAL), ("On time", QColor("#a5d3f0")), ("Late", QColor("#f0805a")))


class ColourBy(NamedTuple):
    """What the colours stand for. With "family", a `column` of the planner's may take the family's place."""

    kind: Literal["job", "family", "lateness"]
    column: str = ""

    @property
    def label(self) -> str:
        return self.column or self.kind


class Colouring(NamedTuple):
    """Colours, with their meanings where they have any, and by [step] which of them it has."""

    named: list[tuple[str, QColor]]
    of_step: Ints


def colour_choices(plan: Plan) -> list[ColourBy]:
    """All that this plan can be coloured by: also each column that decides a station's changeovers."""
    return [ColourBy("job"), *(ColourBy("family", column) for column in family_columns(plan)), ColourBy("lateness")]


def usual_colouring(plan: Plan) -> ColourBy:
    """By family where jobs have one, which shows why there are changeovers. Names of colours go first."""
    used = {by: families(plan, by.column) for by in colour_choices(plan) if by.kind == "family"}
    choices = [by for by, names in used.items() if names]
    return max(choices, key=lambda by: all(map(colour_called, used[by])), default=ColourBy("job"))


def family_colours(plan: Plan, names: list[str]) -> dict[str, QColor]:
    """In the order of the names: what the planner has chosen, or else the usual one."""
    usual = usual_colours(names, plan.palette)
    chosen = {name: QColor(own.rgb()) for name in names if (own := QColor(plan.colours.get(name, ""))).isValid()}
    return {name: chosen[name] if name in chosen else QColor(usual[name]) for name in sorted(names)}


def colouring(table: Timetable, by: ColourBy, like: Plan | None = None) -> Colouring:
    """`like` is a plan that this one is compared with, whose jobs and families keep their colours."""
    plan, first = table.plan, like or table.plan
    if by.kind == "lateness":
        of_job = (table.due != NEVER).astype(np.int64) + (table.lateness > 0)
        return Colouring(list(_BY_LATENESS), of_job[table.job])
    if by.kind == "family":
        names = list(dict.fromkeys([*families(first, by.column), *families(plan, by.column)]))
        colours = family_colours(plan, names)
        number = {name: index for index, name in enumerate(["", *colours])}
        of_row = np.array([number[family_of(plan, job, by.column)] for job in plan.jobs], np.int64)[plan.steps.job]
        for row, family in step_families(plan, by.column).items():
            of_row[row] = number[family]
        without = tr("No {column}", column=by.column) if by.column else tr("No family")
        return Colouring([(without, NEUTRAL), *colours.items()], of_row[table.row])
    rows = np.array([first.job_index.get(name, row) for row, name in enumerate(plan.job_names)], np.int64)
    first_lots: dict[str, int] = {}
    for row, job in enumerate(plan.jobs):
        if job.lot_of:
            rows[row] = first_lots.setdefault(job.lot_of, int(rows[row]))
    return Colouring([("", colour) for colour in _PALETTE], (rows % len(_PALETTE))[table.job])
