"""The paper's whole study as one command: its time and memory, beside the time that its authors report."""

import resource
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks.data import PaperData, data_parser, rows_of
from benchmarks.tables import print_table


def measure(data: PaperData, out: Path) -> None:
    command = ["-m", "fsiw_engine", "study", str(data.instances), "--methods", "paper", "--threads", "2"]
    began = perf_counter()
    subprocess.run([sys.executable, *command, "--out", str(out)], check=True, stdout=subprocess.DEVNULL)
    seconds, usage = perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN)
    theirs = sum(float(row["seconds"] or 0) for row in rows_of(data.published))
    cells = {
        "runs": f"{len(rows_of(out / 'results.csv')):,}",
        "seconds on two threads": f"{seconds:.0f}",
        "peak MB": f"{usage.ru_maxrss / 1024:.0f}",
        "the authors' hours": f"{theirs / 3600:.0f}",
    }
    print_table("The paper's study", list(cells), [list(cells.values())])


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        measure(data_parser(__doc__).parse_args().data, Path(scratch))
