"""`milp` on ts001 to ts080 beside `exact`, and how soon it answers Stop."""

from math import inf
from threading import Event, Timer
from time import perf_counter

from benchmarks.data import data_parser
from benchmarks.exact import print_proofs
from benchmarks.tables import print_table
from fsiw_engine import solve
from fsiw_engine.files.generate import random_plan

_SECONDS_UNTIL_STOP = 0.5


def stopping(size: tuple[int, int]) -> list[str]:
    plan, cancel = random_plan(*size), Event()
    Timer(_SECONDS_UNTIL_STOP, cancel.set).start()
    began = perf_counter()
    solve(plan, "milp", time_limit=inf, cancel=cancel)
    return ["{}×{}".format(*size), f"{perf_counter() - began - _SECONDS_UNTIL_STOP:.3f}"]


if __name__ == "__main__":
    print_proofs(data_parser(__doc__).parse_args().data, "milp", "exact", 80)
    print_table("Stop", ["size", "seconds until the result"], map(stopping, ((12, 12), (50, 20), (100, 25))))
