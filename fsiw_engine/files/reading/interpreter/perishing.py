"""Goods with a longest wait, which must not stand half made while the plant is closed."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import pairwise
from typing import Literal

from fsiw_engine.files.reading.cells.grid import listed
from fsiw_engine.files.reading.interpreter.values import Values
from fsiw_engine.model.calendar import WorkingHours
from fsiw_engine.model.plan import Plan
from fsiw_engine.planning.questions import Asking

_SAID = {
    "fit": "It starts only if it can end before then",
    "run-on": "It runs on to its end",
    "pause": "It pauses; that does no harm",
}
_AT_CLOSING: dict[str, Literal["fit", "run-on"]] = {"fit": "fit", "run-on": "run-on"}


def has_longest_waits(tables: Iterable[Values]) -> bool:
    return any(any(values.times(k)) for values in tables for k in values.having("hold", "longest-wait"))


def without_pauses(plan: Plan, asking: Asking, settled: Collection[str]) -> Plan:
    """Asks about the stations on either side of a longest wait, but for those `settled` by the file."""
    beside, has_limit = set(), any(station.max_wait is not None for station in plan.machines)
    for route in (plan.route_of(job) for job in plan.jobs if has_limit or job.route or job.item):
        for step, following in pairwise(route):
            own = step.source.max_wait if step.source else None
            if own is not None or plan.machines[step.station].max_wait is not None:
                beside |= {step.station, following.station}
    stations = (plan.machines[k] for k in sorted(beside))
    names = [at.name for at in stations if at.at_closing == "pause" and not at.outside and at.name not in settled]
    if not any(_closes(plan, name) for name in names):
        return plan
    text = f"Orders have a longest wait before or after {listed(names)}. What becomes of a step there at closing time?"
    if not (rule := _AT_CLOSING.get(asking.choose("closing", "", text, _SAID))):
        return plan
    machines = (
        replace(at, at_closing="run-on" if at.tank else rule) if at.name in names else at for at in plan.machines
    )
    return replace(plan, machines=tuple(machines))


def _closes(plan: Plan, name: str) -> bool:
    station = plan.machines[plan.station_index[name]]
    named = {at.calendar or station.calendar for at in station.parallel} or {station.calendar}
    hours = (plan.calendars[own] if own else plan.calendar for own in named)
    return any(own is not None and own.shifts != WorkingHours().shifts for own in hours)
