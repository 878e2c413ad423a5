"""What a re-plan keeps to."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from fsiw_engine.model.routes import StepName
from fsiw_engine.model.values import Moment


class UsualStep(NamedTuple):
    """A step has not moved while it is on this machine, and starts from `since` and before `until`."""

    machine: str
    start: Moment  # as published
    since: Moment
    until: Moment


@dataclass(frozen=True, eq=False)
class Calm:
    """Makes the published plan part of the search's objective.

    Args:
        steps: As they were published.
        accepted: For a job that was published as late, that finish. Only what comes on top counts as lateness.
        move_cost: What moving one job must save.
        not_before: The soonest start of a step.
        firm: The starts that frozen jobs keep. Their entries could not hold a visit without holding those after it.
        new_machines: A step that goes to one of these has not moved for that.
    """

    steps: Mapping[StepName, UsualStep] = field(default_factory=dict)
    accepted: Mapping[str, Moment] = field(default_factory=dict)
    move_cost: Decimal = Decimal(0)
    not_before: Mapping[StepName, Moment] = field(default_factory=dict)
    firm: Mapping[StepName, Moment] = field(default_factory=dict)
    new_machines: frozenset[str] = frozenset()
