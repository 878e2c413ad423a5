"""The instruction levels for which the frozen program ships compiled kernels. Importing this loads no numba."""

import os
import sys
from typing import NamedTuple

from fsiw_engine.errors import InputError


class Level(NamedTuple):
    label: str
    cpu: str  # LLVM's name for it
    features: frozenset[str]


_V2 = frozenset({"cx16", "popcnt", "sse3", "sse4.1", "sse4.2", "ssse3"})  # numpy itself needs these
_V3 = _V2 | {"avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe"}
_V4 = _V3 | {"avx512bw", "avx512cd", "avx512dq", "avx512f", "avx512vl"}

LEVELS = {
    "baseline": Level("Baseline (SSE4.2)", "x86-64-v2", _V2),
    "avx2": Level("AVX2", "x86-64-v3", _V3),
    "avx512": Level("AVX-512", "x86-64-v4", _V4),
}


def best_level(features: set[str]) -> Level | None:
    return next((level for level in reversed(LEVELS.values()) if level.features <= features), None)


def host_features() -> set[str]:
    """What both this processor and the operating system support."""
    from llvmlite.binding import get_host_cpu_features

    try:
        return {name for name, present in get_host_cpu_features().items() if present}
    except RuntimeError:  # LLVM can't tell on some processors other than x86
        return set()


def fixed_level() -> Level | None:
    """The level to compile for. From source it is None, for this very processor, unless FSIW_LEVEL names one."""
    name = os.environ.get("FSIW_LEVEL")
    if not name:
        return best_level(host_features()) if getattr(sys, "frozen", False) else None
    if name not in LEVELS:
        raise InputError(f"The environment variable FSIW_LEVEL must be one of {', '.join(LEVELS)}, not “{name}”.")
    return LEVELS[name]


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def aim_compiler() -> None:
    """Tell numba which level to compile for."""
    if level := fixed_level():
        os.environ["NUMBA_CPU_NAME"] = level.cpu
        os.environ["NUMBA_CPU_FEATURES"] = ",".join(f"+{feature}" for feature in sorted(level.features))
