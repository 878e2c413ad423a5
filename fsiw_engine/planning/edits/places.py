"""Stations and their machines, addressed and changed alike."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from fsiw_engine.errors import InputError
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.stations import Machine, ParallelMachine


class Place(NamedTuple):
    """A whole station, or one of its machines.

    Args:
        station: Its index in `plan.machines`.
        machine: The index in the station's `parallel`; None for the station itself.
    """

    station: int
    machine: int | None = None


def place_named(plan: Plan, name: str | Place) -> Place:
    """The machine of this name, or else the station. A station without `parallel` machines is its own machine."""
    if isinstance(name, Place):
        return name
    if (index := plan.resource_index.get(name)) is not None:
        k = plan.resources[index].station
        return Place(k, index - plan.resources_at[k].start if plan.machines[k].parallel else None)
    if name in plan.station_index:
        return Place(plan.station_index[name])
    raise InputError(f"There is no machine called “{name}”.")


def places(plan: Plan) -> Iterator[Place]:
    """Each station, followed by its machines."""
    for k, station in enumerate(plan.machines):
        yield from (Place(k, i) for i in (None, *range(len(station.parallel))))


def at_place(plan: Plan, place: Place) -> Machine | ParallelMachine:
    """The station or machine that stands there."""
    station = plan.machines[place.station]
    return station if place.machine is None else station.parallel[place.machine]


def with_place(plan: Plan, place: Place, **changes: Any) -> Plan:
    """Change fields of a station or a machine, other than its name and its machines. Open jobs are timed afresh."""
    station, changed = plan.machines[place.station], replace(at_place(plan, place), **changes)
    if isinstance(changed, ParallelMachine):
        sisters = (changed if i == place.machine else old for i, old in enumerate(station.parallel))
        changed = replace(station, parallel=tuple(sisters))
    return plan.edited(machines=tuple(changed if old is station else old for old in plan.machines))
