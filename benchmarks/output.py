"""Exports of 800 jobs on 60 machines beside the bare libraries, and how soon Ctrl+C is answered.

Each export runs once, and its seconds are the processor's. The first PDF includes loading Qt.
"""

import csv
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter, process_time, sleep

from openpyxl import Workbook

from benchmarks.tables import print_table
from fsiw_engine import Calendar, Plan, Schedule, evaluate, export
from fsiw_engine.files.generate import random_plan
from fsiw_engine.model.calendar import SHIFT_PRESETS

# Says when the search begins, which the command itself does only on a terminal.
_ANNOUNCING = """
import sys
from fsiw_engine.cli import main, solving
search = solving._search
solving._search = lambda *arguments: print(flush=True) or search(*arguments)
sys.exit(main())
"""


def bare_csv(schedule: Schedule, path: Path) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(schedule.operations())


def bare_workbook(schedule: Schedule, path: Path) -> None:
    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    for operation in schedule.operations():
        sheet.append(operation)
    book.save(path)


def seconds_of(work: Callable[[], None]) -> float:
    began = process_time()
    work()
    return process_time() - began


def answer_to_ctrl_c(plan_file: Path, method: str, after: float) -> float:
    command = [sys.executable, "-uc", _ANNOUNCING, "solve", str(plan_file), "--json", "--method", method]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        process.stdout.readline()
        sleep(after)
        pressed = perf_counter()
        process.send_signal(signal.SIGINT)
        answer = process.stdout.readline()
        assert b"Stopped early" in answer, f"{method} had ended before Ctrl+C"
        return perf_counter() - pressed


def exports(schedule: Schedule, folder: Path) -> Iterator[list[str]]:
    for kind, peer_name, peer in (("csv", "csv", bare_csv), ("xlsx", "openpyxl", bare_workbook), ("pdf", "", None)):
        path = folder / f"plan.{kind}"
        ours, content = seconds_of(partial(export, schedule, path)), path.read_bytes()
        beside = f"{ours / seconds_of(partial(peer, schedule, path)):.2f} (`{peer_name}`)" if peer else ""
        pages = content.count(b"/Type /Page\n")
        yield [kind.upper() + f", {pages:,} pages" * bool(pages), f"{ours:.2f}", f"{len(content) / 1e6:.1f}", beside]


def as_in_a_plant(plan: Plan) -> Plan:
    """With three shifts, quantities, due dates and changeovers, which all take room on the lists."""
    start = datetime(2027, 3, 1, 6)
    jobs = tuple(
        replace(job, quantity=Decimal(5), family="RGB"[row // 9 % 3], due=start.date() + timedelta(4 + row // 12))
        for row, job in enumerate(plan.jobs)
    )
    machines = tuple(replace(machine, changeover=Decimal(10)) for machine in plan.machines)
    return replace(
        plan, jobs=jobs, machines=machines, unit="minutes", calendar=Calendar(start, SHIFT_PRESETS["Three shifts"])
    )


def interruptions(path: Path) -> Iterator[list[str]]:
    for method, jobs, machines, after in (("best", 800, 60, 2), ("neh-llfit", 2000, 60, 0.5), ("milp", 20, 5, 1)):
        export(evaluate(random_plan(jobs, machines, 1)), path)
        yield [f"`{method}`, {jobs:,}×{machines}", f"{1000 * answer_to_ctrl_c(path, method, after):.0f}"]


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        headings = ["format", "seconds", "MB", "÷ writing the operations alone, unformatted"]
        bare = random_plan(800, 60, 1)
        for title, plan in (("bare times", bare), ("with shifts, dates and changeovers", as_in_a_plant(bare))):
            print_table(f"Exporting 48,000 operations, {title}", headings, exports(evaluate(plan), Path(scratch)))
        if sys.platform != "win32":  # there Ctrl+C can't be sent to one process alone
            print_table("Ctrl+C", ["during", "ms until the printed result"], interruptions(Path(scratch, "plan.fsiw")))
