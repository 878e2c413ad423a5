"""The paper's whole study as one command: its time and memory, and whether it gives expected.csv. Needs ../shared.

Name an empty folder to keep the results.
"""

import resource
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks.shared_data import DATA, INSTANCES, rows_of
from benchmarks.tables import print_table


def measure(out: Path) -> None:
    command = ["-m", "fsiw_engine", "study", str(INSTANCES), "--methods", "paper", "--threads", "2"]
    began = perf_counter()
    subprocess.run([sys.executable, *command, "--out", str(out)], check=True, stdout=subprocess.DEVNULL)
    seconds, usage = perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN)
    found = {(row["instance"], row["method"]): row["cost"] for row in rows_of(out / "results.csv")}
    expected = [row for row in rows_of(DATA / "expected.csv") if row["timing"] == "asap"]
    agreeing = sum(found.get((row["instance"], row["method"])) == row["cost"] for row in expected)
    theirs = sum(float(row["seconds"] or 0) for row in rows_of(DATA / "published.csv"))
    cells = {
        "runs": f"{len(found):,}",
        "seconds on two threads": f"{seconds:.0f}",
        "peak MB": f"{usage.ru_maxrss / 1024:.0f}",
        "the authors' hours": f"{theirs / 3600:.0f}",
        "equal to the reference": f"{agreeing:,} of {len(expected):,}",
    }
    print_table("The paper's study", list(cells), [list(cells.values())])


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        measure(Path(sys.argv[1] if sys.argv[1:] else scratch))
