"""The frozen program beside the source: first start, NEH's speed, and sizes.

Run `python run.py build` first. It opens windows, so without a screen use `xvfb-run -a python -m benchmarks.frozen`.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.tables import print_table
from fsiw_engine.files.generate import random_plan
from fsiw_engine.files.plan_file import save_plan
from fsiw_engine.jit.warmup import instruction_level
from tools.shell import DIST, ROOT
from tools.windows import INSTALLER, PORTABLE_ZIP

Command = Sequence[str | Path]

PROGRAM = DIST / "FSIW"
STARTS, RUNS = 3, 5


def first_start(command: Command, *, keep_kernels: bool) -> dict[str, float]:
    """Seconds from the launch to each of the self-test's steps, for a user without settings."""
    with TemporaryDirectory() as home:
        folders = ["XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME", *([] if keep_kernels else ["FSIW_CACHE"])]
        launched = time.time()
        environment = os.environ | dict.fromkeys(folders, home)
        subprocess.run([*command, "--self-test", home], env=environment, stdout=subprocess.DEVNULL, check=True)
        moments = json.loads(Path(home, "report.json").read_text(encoding="utf-8"))["moments"]
    return {step: moment - launched for step, moment in moments.items()}


def neh_seconds(command: Command, plan: Path, timing: str, level: str) -> float:
    arguments = ["solve", str(plan), "--method", "neh-llfit", "--timing", timing, "--json"]
    output = subprocess.check_output([*command, *arguments], cwd=ROOT, env=os.environ | {"FSIW_LEVEL": level})
    return float(json.loads(output)["seconds"])


def row(measure: str, frozen: float, source: float) -> list[str]:
    return [measure, f"{frozen:.2f} s", f"{source:.2f} s", f"{frozen / source:.2f}"]


def starts() -> Iterator[list[str]]:
    frozen = [first_start([PROGRAM / "fsiw-gui"], keep_kernels=False) for _ in range(STARTS)]
    source = [first_start([sys.executable, ROOT / "main.py"], keep_kernels=True) for _ in range(STARTS)]
    for step, words in (("window", "window shown"), ("optimising", "example optimising")):
        yield row(f"First start: {words}", median(run[step] for run in frozen), median(run[step] for run in source))


def speeds() -> Iterator[list[str]]:
    with TemporaryDirectory() as folder:
        plan = Path(folder, "800x60.fsiw")
        save_plan(random_plan(800, 60, 1), plan)
        for timing in ("asap", "held"):
            runs = [
                (
                    neh_seconds([sys.executable, "-m", "fsiw_engine"], plan, timing, ""),
                    neh_seconds([PROGRAM / "fsiw"], plan, timing, ""),
                    neh_seconds([PROGRAM / "fsiw"], plan, timing, "baseline"),
                )
                for _ in range(RUNS)
            ]
            of_source, at_best, at_baseline = map(min, zip(*runs, strict=True))
            yield row(f"NEH at 800×60, {timing}, {instruction_level()}", at_best, of_source)
            yield row(f"NEH at 800×60, {timing}, baseline kernels", at_baseline, of_source)


def size(path: Path) -> list[str]:
    files = path.rglob("*") if path.is_dir() else [path]
    return [path.name, f"{sum(file.lstat().st_size for file in files) / 1e6:.0f}"]


if __name__ == "__main__":
    subprocess.run([sys.executable, "-m", "fsiw_engine.kernels"], cwd=ROOT, stdout=sys.stderr, check=True)
    print_table("Speed", ["measure", "frozen", "from source, kernels cached", "ratio"], chain(starts(), speeds()))
    print_table("Size", ["package", "MB"], (size(path) for path in (PROGRAM, PORTABLE_ZIP, INSTALLER) if path.exists()))
