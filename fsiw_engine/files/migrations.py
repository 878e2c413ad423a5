"""Brings the JSON of an older plan file up to the present version. Version 2 only added keys to version 1."""

from collections.abc import Iterator
from typing import Any


def migrate(document: dict[str, Any], version: int) -> None:
    """In place. Whatever is malformed is left for the reader to name."""
    if version < 3:
        for plan in _plans_in(document):
            _to_version_3(plan)


def _plans_in(plan: dict[str, Any]) -> Iterator[dict[str, Any]]:
    yield plan
    for owner in (*_objects(plan.get("scenarios")), *_objects([plan.get("published")])):
        for copy in _objects([owner.get("plan"), owner.get("previous")]):
            yield from _plans_in(copy)


def _to_version_3(plan: dict[str, Any]) -> None:
    """A step had one confirmation. It was finished by any end, and by a confirmation at a later station."""
    stations = [station.get("name") for station in _objects(plan.get("machines"))]
    steps = [step for step in _objects(plan.get("progress")) if step.get("station") in stations]
    furthest: dict[str, int] = {}
    for step in steps:
        name = str(step.get("job"))
        furthest[name] = max(furthest.get(name, 0), stations.index(step["station"]))
    for step in steps:
        step["origin"] = "summary"
        if step.get("end") is not None or stations.index(step["station"]) < furthest[str(step.get("job"))]:
            step["final"] = True
    for item in _objects(plan.get("items")):  # its steps ran in the order of the line
        routing = item.get("routing")
        if isinstance(routing, list) and all(
            isinstance(step, dict) and step.get("station") in stations for step in routing
        ):
            routing.sort(key=lambda step: stations.index(step["station"]))
    for job in _objects(plan.get("jobs")):
        extra = job.get("extra")
        if isinstance(extra, list) and any(pair[:1] == ["Remake of"] for pair in extra if isinstance(pair, list)):
            job["unlisted"] = True


def _objects(value: Any) -> list[dict[str, Any]]:
    return [item for item in value if isinstance(item, dict)] if isinstance(value, list) else []
