"""What a calm re-plan keeps to."""

from collections.abc import Mapping
from dataclasses import dataclass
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
        waiting: The jobs whose steps start no sooner than published.
    """

    steps: Mapping[tuple[str, str], UsualStep]
    accepted: Mapping[str, Moment]
    move_cost: Decimal
    waiting: frozenset[str]
