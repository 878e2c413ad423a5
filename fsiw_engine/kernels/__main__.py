"""`python -m fsiw_engine.kernels` compiles every kernel that is not in the cache yet."""

from argparse import ArgumentParser
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from fsiw_engine.jit.levels import available_cores
from fsiw_engine.jit.warmup import all_overloads, fill_cache, is_cached

_MOST_PROCESSES = 4  # each takes some hundreds of megabytes

parser = ArgumentParser(prog="python -m fsiw_engine.kernels", description=__doc__)
parser.add_argument("--processes", type=int, default=min(available_cores(), _MOST_PROCESSES))
processes = parser.parse_args().processes

# A module's kernels share their parts, so one process compiles them all.
modules = {kernel.__module__: None for kernel, signature in all_overloads() if not is_cached(kernel, signature)}
if modules:
    print("Compiling the kernels for this processor. This takes a minute or two, once.", flush=True)
    each = ProcessPoolExecutor(processes, get_context("spawn")).map if processes > 1 else map
    for count, _ in enumerate(each(fill_cache, modules), 1):
        print(f"{count} of {len(modules)} parts done", flush=True)
