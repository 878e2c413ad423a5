"""What a re-plan keeps to."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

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
        steps: By job and station.
        accepted: For a job that was published as late, that finish. Only what comes on top counts as lateness.
        move_cost: What moving one job must save.
        not_before: By job and station, the soonest start.
    """

    steps: Mapping[tuple[str, str], UsualStep] = field(default_factory=dict)
    accepted: Mapping[str, Moment] = field(default_factory=dict)
    move_cost: Decimal = Decimal(0)
    not_before: Mapping[tuple[str, str], Moment] = field(default_factory=dict)
