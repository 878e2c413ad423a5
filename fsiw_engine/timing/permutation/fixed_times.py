"""Writes a schedule's times into a plan, as few as will do, so that an edit leaves all work where it was."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.plan import Entry, Plan
from fsiw_engine.model.values import Moment
from fsiw_engine.timing.permutation.position_times import PositionTimes, lay_out
from fsiw_engine.timing.permutation.ticks import in_ticks
from fsiw_engine.timing.scale import Scale


def with_times_fixed(timed: Plan, times: PositionTimes, plan: Plan, frozen: int) -> Plan:
    """`plan` with its first `frozen` jobs frozen, and every job at the times that it has in `timed`.

    `plan` may have another "now" than that, and lack some of its jobs. Entries that it already has
    stand, so that a breakdown's delay is still known as such and can be taken back.
    """
    rows = [position for position, name in enumerate(timed.sequence) if name in plan.job_index]
    start, scale = times.start[rows], times.source.scale
    held = _too_early(scale, plan, start, times.end[rows])
    held[len(plan.frozen) + len(plan.kept) :, 0] = True

    steps: list[dict[str, Moment]] = [{} for _ in rows]
    for (row, k), moment in zip(np.argwhere(held).tolist(), scale.moments(start[held]), strict=True):
        steps[row][plan.machine_names[k]] = moment
    first, known = plan.machine_names[0], {entry.job: entry for entry in plan.frozen + plan.kept}
    entries = []
    for job, holds in zip(plan.sequence, steps, strict=True):
        old = known.get(job) or Entry(job, holds[first])
        entries.append(Entry(job, holds.pop(first, old.time), tuple((dict(old.holds) | holds).items())))
    return _without_needless_times(replace(plan, frozen=tuple(entries[:frozen]), kept=tuple(entries[frozen:])))


def _too_early(scale: Scale, plan: Plan, start: Ints, end: Ints) -> NDArray[np.bool_]:
    """[position, machine]: the steps that nothing in `plan` would keep from starting before `start`."""
    line = in_ticks(replace(plan, now=None))
    ticks, fixed = scale.per_unit // line.scale.per_unit, len(line.earliest)
    undisturbed = lay_out(replace(line, down=line.down[:0]))
    changeover = undisturbed.changeover * ticks

    machine_free = np.vstack([line.instance.ready * ticks, end])[:-1]
    if 0 < fixed < len(end):  # work planned since a breakdown must not count as moved by it
        machine_free[fixed] = np.minimum(machine_free[fixed], undisturbed.end[fixed - 1] * ticks)
    possible = machine_free + changeover
    possible[:, 1:] = np.maximum(possible[:, 1:], end[:, :-1])
    possible[:fixed] = np.maximum(possible[:fixed], line.earliest * ticks)
    for k, since, until in line.down.tolist():
        begin, restart = possible[:fixed, k], until * ticks + changeover[:fixed, k]
        possible[:fixed, k] = np.where((since * ticks <= begin) & (begin < restart), restart, begin)
    return np.asarray(possible < start)


def _without_needless_times(plan: Plan) -> Plan:
    """Kept times are needless where timing the open jobs afresh gives the same."""
    line = in_ticks(plan)
    afresh = replace(line, earliest=line.earliest[: len(plan.frozen)])
    return plan.afresh() if np.array_equal(lay_out(afresh).start, lay_out(line).start) else plan
