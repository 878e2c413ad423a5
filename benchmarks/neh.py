"""NEH beside the two peers in ../shared/probe/insertion.py: the textbook loop in numba, and a first vector kernel."""

import sys
from collections.abc import Callable
from importlib import import_module
from time import process_time

import numpy as np

from benchmarks.shared_data import DATA, benchmark_plan
from benchmarks.tables import print_table
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.methods.constructive.rules import rule_order
from fsiw_engine.methods.run import Run
from fsiw_engine.methods.table import METHODS
from fsiw_engine.timing.permutation.line import PermutationLine


def fastest(work: Callable[[], Ints], repeats: int) -> tuple[float, list[int]]:
    times = []
    for _ in range(repeats):
        began = process_time()
        order = work()
        times.append(process_time() - began)
    return min(times), order.tolist()


def row(name: str) -> list[str]:
    probe, neh = import_module("insertion"), METHODS["neh-llfit"].load()
    instance = PermutationLine(benchmark_plan(name)).open_part.instance
    times, start = instance.times.astype(np.int32), rule_order("llfit", instance)
    probe.neh_scalar(times[:3], np.arange(3))  # compiles it
    ours, order = fastest(lambda: neh(instance, Run(start)).order, 7)
    lanes, by_lanes = fastest(lambda: probe.neh_lanes(times, start), 7)
    scalar, by_scalar = fastest(lambda: probe.neh_scalar(times, start), 1)
    assert order == by_lanes == by_scalar
    return [f"{instance.jobs}×{instance.machines}", f"{ours:.3f}", f"{lanes / ours:.1f}×", f"{scalar / ours:.0f}×"]


if __name__ == "__main__":
    sys.path.append(str(DATA.parent / "probe"))
    headings = ["size", "seconds", "faster than the first vector kernel", "faster than the textbook loop"]
    print_table("`neh-llfit`", headings, map(row, ("ta111", "VRFL (234)")))
