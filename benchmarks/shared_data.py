"""The benchmark data, which lies beside the checkout and is not ours to ship."""

import csv
from pathlib import Path

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
INSTANCES = DATA / "instances.zip"


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))
