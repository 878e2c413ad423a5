"""How long orders are on the line, and how many are on it at once."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from fsiw_engine.model.amounts import TIME_DECIMALS, plain
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.timetable import NOBODY


class Flow(NamedTuple):
    """An order is in progress from its first start to its last end. Times are plant time in the plan's unit."""

    mean_lead_time: Decimal
    longest_lead_time: Decimal
    mean_in_progress: Decimal  # over the plant time from the plan's first start to its last end
    most_in_progress: int


def flow_of(schedule: Schedule) -> Flow:
    """The schedule's lead times and work in progress. Orders without any work don't count."""
    table = schedule.timetable
    jobs = np.flatnonzero(table.first_step != NOBODY)
    if not len(jobs):
        return Flow(Decimal(0), Decimal(0), Decimal(0), 0)
    starts, ends = table.first_start[jobs], table.finish[jobs]
    since, until = table.plant.worked(starts), table.plant.worked(ends)
    total = Decimal(sum((until - since).tolist()))
    on_the_line = np.arange(1, len(jobs) + 1) - np.searchsorted(np.sort(ends), np.sort(starts), "right")
    return Flow(
        plain(round(total / len(jobs) / table.scale.per_unit, TIME_DECIMALS)),
        table.scale.units((until - since).max()),
        plain(round(total / max(int(until.max() - since.min()), 1), TIME_DECIMALS)),
        int(on_the_line.max()),
    )
