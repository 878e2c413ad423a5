"""Which colour each step has: by its job, its family, a column of the planner's, or its job's lateness."""

import re
import unicodedata
from itertools import cycle
from math import dist
from typing import Literal, NamedTuple

import numpy as np
from PySide6.QtGui import QColor

from fsiw_engine.drawing.palette import job_colour
from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.model.families import families, family_columns, palette_places, step_families
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.work import family_of
from fsiw_engine.timing.timetable import Timetable

# The palette's, with those that come near the amber of idle time last.
_PALETTE = [job_colour(index) for index in (0, 2, 3, 6, 7, 4, 8, 1, 5)]
NEUTRAL = QColor("#d9d0bb")  # not a grey, which may be the name of a family
_BY_LATENESS = (("No due date", NEUTRAL), ("On time", QColor("#a5d3f0")), ("Late", QColor("#f0805a")))
_TOO_ALIKE = 75  # as a distance between two colours' red, green and blue
_SHADE = 145  # per cent lighter or darker

# In English, German, Spanish, Portuguese and French, without accents.
_COLOUR_WORDS = {
    "#ec6a62": "red rot rojo roja vermelho vermelha rouge",
    "#6ba3e8": "blue blau azul bleu bleue",
    "#6cc07a": "green grun gruen verde vert verte",
    "#f3dd6d": "yellow gelb amarillo amarilla amarelo amarela jaune",
    "#f4a257": "orange naranja laranja",
    "#ab87d1": "purple violet violett lila morado morada violeta roxo roxa violette",
    "#f5a3c0": "pink rosa rose",
    "#8a5c36": "brown braun marron marrom castanho brun",
    "#33373d": "black schwarz negro negra preto preta noir noire",
    "#fbfbf8": "white weiss blanco blanca branco branca blanc blanche",
    "#a3a8af": "grey gray grau gris cinza cinzento grise",
    "#c8ccd2": "silver silber plata plateado prata prateado argent",
    "#555b63": "anthracite anthrazit antracita antracite",
    "#d4af37": "gold dorado oro dourado ouro dore",
    "#e3d3b0": "beige bege",
    "#3cc2c0": "turquoise turkis tuerkis turquesa cyan",
}
_NAMED = {word: colour for colour, words in _COLOUR_WORDS.items() for word in words.split()}
_LIGHT, _DARK = {"light", "hell", "claro", "clara", "clair"}, {"dark", "dunkel", "oscuro", "escuro", "fonce"}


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


def colour_called(name: str) -> QColor | None:
    """The colour that a text names, such as “Red”, “RAL 5010 blau” or “azul claro”. None if it names several."""
    plain = "".join(
        letter for letter in unicodedata.normalize("NFD", name.casefold()) if not unicodedata.combining(letter)
    )
    words = set(re.findall(r"[^\W\d_]+", re.sub(r"\b(hell|dunkel|light|dark)", r"\1 ", plain)))
    if len(found := {_NAMED[word] for word in words if word in _NAMED}) != 1:
        return None
    colour = QColor(found.pop())
    return colour.lighter(_SHADE) if words & _LIGHT else colour.darker(_SHADE) if words & _DARK else colour


def family_colours(plan: Plan, names: list[str]) -> dict[str, QColor]:
    """By name: what the planner has chosen, else what the name says, else what its place in the palette has."""
    places = palette_places(plan, names)
    called: dict[str, QColor] = {}
    for name in sorted(names, key=lambda name: (name not in plan.palette, name)):  # a newcomer gives way
        if (colour := colour_called(name)) and colour not in called.values():
            called[name] = colour
    said = list(map(_channels, called.values()))
    unlike = [at for at, own in enumerate(_PALETTE) if all(dist(_channels(own), other) > _TOO_ALIKE for other in said)]
    plain = [name for name in names if name not in called]
    taken = {places[name] for name in plain}
    spare = cycle(sorted(unlike, key=taken.__contains__))
    for name in plain:
        if unlike and places[name] not in unlike:
            places[name] = next(spare)
    chosen = {name: QColor(own.rgb()) for name in names if (own := QColor(plan.colours.get(name, ""))).isValid()}
    return {name: chosen.get(name) or called.get(name) or _PALETTE[places[name]] for name in sorted(names)}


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
        return Colouring([(f"No {by.label.lower()}", NEUTRAL), *colours.items()], of_row[table.row])
    rows = np.array([first.job_index.get(name, row) for row, name in enumerate(plan.job_names)], np.int64)
    first_lots: dict[str, int] = {}
    for row, job in enumerate(plan.jobs):
        if job.lot_of:
            rows[row] = first_lots.setdefault(job.lot_of, int(rows[row]))
    return Colouring([("", colour) for colour in _PALETTE], (rows % len(_PALETTE))[table.job])


def _channels(colour: QColor) -> tuple[int, int, int]:
    return colour.red(), colour.green(), colour.blue()
