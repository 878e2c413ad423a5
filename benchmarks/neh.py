"""NEH beside the textbook loop in numba, which times every place of every insertion from there on."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from time import process_time

import numpy as np
from numba import njit

from benchmarks.tables import print_table
from fsiw_engine.files.generate import random_plan
from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.methods.constructive.rules import rule_order
from fsiw_engine.methods.run import Run
from fsiw_engine.methods.table import METHODS
from fsiw_engine.timing.permutation.line import PermutationLine


@njit  # type: ignore[untyped-decorator]
def append_job(ends: Ints, times: Ints) -> int:
    """Returns the job's time in the line."""
    entry, end = ends[0], 0
    for k in range(len(times)):
        ends[k] = end = max(end, ends[k]) + times[k]
    return int(end - entry)


@njit  # type: ignore[untyped-decorator]
def textbook_neh(times: Ints, start: Ints) -> Ints:
    """As soon as possible, the cost is the machines' last ends plus the jobs' times in the line, less a constant."""
    order = start.copy()
    for count in range(1, len(order)):
        job, heads, before, least, chosen = order[count], np.zeros(times.shape[1], np.int64), 0, 1 << 62, 0
        for place in range(count + 1):
            ends = heads.copy()
            cost = before + append_job(ends, times[job])
            for later in order[place:count]:
                cost += append_job(ends, times[later])
            if cost + ends.sum() < least:
                least, chosen = cost + ends.sum(), place
            before += append_job(heads, times[order[place]])
        order[chosen + 1 : count + 1] = order[chosen:count].copy()
        order[chosen] = job
    return order


def fastest(work: Callable[[], Ints], repeats: int) -> tuple[float, list[int]]:
    times = []
    for _ in range(repeats):
        began = process_time()
        order = work()
        times.append(process_time() - began)
    return min(times), order.tolist()


def row(size: tuple[int, int]) -> list[str]:
    instance = PermutationLine(replace(random_plan(*size), timing="asap")).open_part.instance
    neh, start = METHODS["neh-llfit"].load(), rule_order("llfit", instance)
    textbook_neh(instance.times, start[:2])  # compiles it
    ours, order = fastest(lambda: neh(instance, Run(start)).order, 7)
    plain, by_textbook = fastest(partial(textbook_neh, instance.times, start), 1)
    assert order == by_textbook
    return ["{}×{}".format(*size), f"{ours:.3f}", f"{plain / ours:.0f}×"]


if __name__ == "__main__":
    print_table("`neh-llfit`", ["size", "seconds", "faster than the textbook loop"], map(row, ((500, 20), (800, 60))))
