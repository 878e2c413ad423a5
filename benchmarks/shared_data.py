"""The benchmark data, which lies beside the checkout and is not ours to ship."""

import csv
from collections.abc import Iterable
from pathlib import Path

from fsiw_engine import Plan, read

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
INSTANCES = DATA / "instances.zip"


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def benchmark_plan(name: str) -> Plan:
    return read(INSTANCES, instance=name)


def best_known() -> dict[str, dict[str, str]]:
    return {row["instance"]: row for row in rows_of(DATA / "best_known.csv")}


def least_costs(rows: Iterable[dict[str, str]]) -> dict[str, int]:
    """For each instance, the lowest cost of any of these results."""
    least: dict[str, int] = {}
    for row in rows:
        least[row["instance"]] = min(int(row["cost"]), least.get(row["instance"], int(row["cost"])))
    return least
