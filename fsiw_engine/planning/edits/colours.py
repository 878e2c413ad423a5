"""The colours that the planner chooses for the chart."""

import re
from dataclasses import replace

from fsiw_engine.errors import InputError
from fsiw_engine.model.plan import Plan


def with_colour(plan: Plan, family: str, colour: str) -> Plan:
    """Draw a family, or a text of a changeover column, in a colour that is written as "#rrggbb"."""
    if not re.fullmatch(r"#[0-9a-fA-F]{6}", colour):
        raise InputError(f"The colour of “{family}” must be written like #1667c9, not “{colour}”.")
    return replace(plan, colours={**plan.colours, family: colour.lower()})


def with_usual_colours(plan: Plan) -> Plan:
    """Forget all chosen colours."""
    return replace(plan, colours={})
