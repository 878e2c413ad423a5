"""The benchmark data, which lies beside the checkout and is not ours to ship."""

import csv
import zipfile
from functools import cache
from pathlib import Path

import numpy as np
import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the benchmark folder ../shared is missing")


def shared_rows(name):
    with (SHARED / "data" / name).open(newline="") as file:
        return list(csv.DictReader(file))


@cache
def _texts():
    with zipfile.ZipFile(SHARED / "data" / "instances.zip") as archive:
        return {Path(name).stem: archive.read(name) for name in archive.namelist()}


def benchmark_times(name):
    """One row per job, read without the product's reader."""
    n, m, *pairs = map(int, _texts()[name].split())
    return np.array(pairs[1::2], np.int64).reshape(n, m)
