"""How far the real times may be off, for the line and for single stations."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from fsiw_engine.model.plan import Plan
from fsiw_engine.planning.odds import DEFAULT_SPREAD


def with_spreads(plan: Plan, of_line: Decimal, of_stations: Mapping[str, Decimal]) -> Plan:
    """No planned time changes.

    Args:
        of_line: A share, such as 0.2.
        of_stations: By the station's name. The others take the line's.
    """
    return replace(
        plan,
        spread=None if plan.spread is None and of_line == DEFAULT_SPREAD else of_line,
        machines=tuple(replace(station, spread=of_stations.get(station.name)) for station in plan.machines),
    )
