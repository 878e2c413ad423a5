"""The frozen program beside the source: first start, NEH's speed, and sizes.

Run `python run.py build` first. It opens windows, so without a screen use `xvfb-run -a python -m benchmarks.frozen`.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from fsiw_engine.files.plan_file import save_plan
from fsiw_engine.generate import random_plan
from fsiw_engine.warmup import instruction_level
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
        subprocess.run([*command, "--self-test", home], env=os.environ | dict.fromkeys(folders, home), check=True)
        moments = json.loads(Path(home, "report.json").read_text(encoding="utf-8"))["moments"]
    return {step: moment - launched for step, moment in moments.items()}


def neh_seconds(command: Command, plan: Path, timing: str, level: str) -> float:
    arguments = ["solve", str(plan), "--method", "neh-llfit", "--timing", timing, "--json"]
    output = subprocess.check_output([*command, *arguments], cwd=ROOT, env=os.environ | {"FSIW_LEVEL": level})
    return float(json.loads(output)["seconds"])


def row(measure: str, frozen: float, source: float, target: str) -> None:
    print(f"| {measure} | {frozen:.2f} s | {source:.2f} s | {frozen / source:.2f} | {target} |", flush=True)


def main() -> None:
    subprocess.run([sys.executable, "-m", "fsiw_engine.kernels"], cwd=ROOT, stdout=sys.stderr, check=True)
    print("| Measure | Frozen | From source, kernels cached | Ratio | Target |\n| --- | ---: | ---: | ---: | --- |")
    frozen = [first_start([PROGRAM / "fsiw-gui"], keep_kernels=False) for _ in range(STARTS)]
    source = [first_start([sys.executable, ROOT / "main.py"], keep_kernels=True) for _ in range(STARTS)]
    for step, words, target in (("window", "window shown", "2 s"), ("optimising", "example optimising", "3 s")):
        row(f"First start: {words}", median(run[step] for run in frozen), median(run[step] for run in source), target)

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
            row(f"NEH at 800×60, {timing}, {instruction_level()}", at_best, of_source, "ratio 1.10")
            row(f"NEH at 800×60, {timing}, baseline kernels", at_baseline, of_source, "")

    print("\n| Package | Size | Target |\n| --- | ---: | --- |")
    for path, target in ((PROGRAM, ""), (PORTABLE_ZIP, ""), (INSTALLER, "80 MB")):
        if path.exists():
            size = sum(file.lstat().st_size for file in (path.rglob("*") if path.is_dir() else [path]))
            print(f"| {path.name} | {size / 1e6:.0f} MB | {target} |")


if __name__ == "__main__":
    main()
