"""Other people's benchmark data, in a folder that the command names. docs/benchmarks.md says where it comes from."""

import csv
from argparse import ArgumentParser
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from fsiw_engine import Plan, read


@dataclass(frozen=True)
class PaperData:
    """The folder with the paper's instances.zip and published.csv, and perhaps a best_known.csv."""

    folder: Path

    @property
    def instances(self) -> Path:
        return self.folder / "instances.zip"

    @property
    def published(self) -> Path:
        return self.folder / "published.csv"

    def plan(self, name: str) -> Plan:
        return read(self.instances, instance=name)

    def best_known(self) -> dict[str, int]:
        """Held costs to beat, from the columns instance and cost. Empty without that file."""
        path = self.folder / "best_known.csv"
        return least_costs(rows_of(path)) if path.exists() else {}


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def least_costs(rows: Iterable[dict[str, str]]) -> dict[str, int]:
    """For each instance, the lowest cost of any of these results."""
    least: dict[str, int] = {}
    for row in rows:
        least[row["instance"]] = min(int(row["cost"]), least.get(row["instance"], int(row["cost"])))
    return least


def data_parser(description: str | None) -> ArgumentParser:
    parser = ArgumentParser(description=description)
    parser.add_argument("data", type=lambda text: PaperData(Path(text)), help="the folder with the paper's instances")
    return parser


def run_parts(description: str | None, *parts: Callable[[PaperData], None]) -> None:
    """Those that the command names after the folder, or else all."""
    named, parser = {part.__name__: part for part in parts}, data_parser(description)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(named)}")
    args = parser.parse_args()
    for name in args.parts or named:
        named[name](args.data)
