"""What `best` reaches in 5 s with three seeds, over what one long search reaches. All run on two threads.

The folder holds plan files. The long search is this checkout's, or that of the `--peer`. Its ranks are kept in the
folder's long.csv, with the columns name, lateness and cost, and only those that are missing there are searched.
"""

import csv
import json
import subprocess
import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from statistics import mean

from benchmarks.data import rows_of
from benchmarks.tables import print_table
from fsiw_engine import read, solve

_SEEDS = 3


def long_search(path: Path, checkout: Path, seconds: float) -> tuple[Decimal, Decimal]:
    """Its lateness and its cost."""
    kept = path.with_name("long.csv")
    rows = rows_of(kept) if kept.exists() else []
    if all(row["name"] != path.stem for row in rows):
        command = [
            "-m",
            "fsiw_engine",
            "solve",
            str(path.absolute()),
            f"--time-limit={seconds}",
            "--threads=2",
            "--json",
        ]
        found = json.loads(
            subprocess.run([sys.executable, *command], cwd=checkout, capture_output=True, check=True).stdout
        )
        rows.append({"name": path.stem, "lateness": found["weighted_lateness"], "cost": found["cost"]})
        with kept.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([rows[0].keys(), *(row.values() for row in rows)])
    row = next(row for row in rows if row["name"] == path.stem)
    return Decimal(row["lateness"]), Decimal(row["cost"])


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--peer", type=Path, default=Path(), help="a checkout of another version")
    parser.add_argument("--seconds", type=float, default=120, help="of the long search")
    args = parser.parse_args()

    def rows() -> Iterator[list[str]]:
        for path in sorted(args.folder.glob("*.fsiw")):
            lateness, cost = long_search(path, args.peer, args.seconds)
            found = [solve(read(path), time_limit=5, threads=2, seed=seed).schedule for seed in range(_SEEDS)]
            ours = f"{mean(own.weighted_lateness for own in found):,.0f} / {mean(own.cost for own in found):,.0f}"
            cells = [path.stem, f"{lateness:,} / {cost:,}", ours]
            if not lateness and any(own.weighted_lateness for own in found):
                yield [*cells, "late", ""]
                continue
            ratios = [own.weighted_lateness / lateness if lateness else own.cost / cost for own in found]
            yield [*cells, f"{mean(ratios):.3f}", f"{max(ratios) / min(ratios) - 1:.1%}" if min(ratios) else ""]

    headings = ["plan", f"{args.seconds:g} s", "5 s", "ratio", "seeds differ by"]
    print_table("Lateness / cost. The ratio is of the lateness where the long search leaves any", headings, rows())


if __name__ == "__main__":
    main()
