"""The only module that imports numba, and the only one that uses its private interfaces.

When numba is upgraded, this is the file to check.
"""

import pickle
import sys
from collections.abc import Callable
from typing import Any

from fsiw_engine.jit.levels import aim_compiler

aim_compiler()  # numba reads its target once, when it is imported

import llvmlite
import numba
import numba.cpython.hashing  # defines symbols that compiled code may refer to
import numpy as np
from numba import njit, typeof, types
from numba.core import cgutils, config, serialize
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

__all__ = ["intrinsic", "lower_builtin", "models", "register_model", "type_callable", "typeof", "types"]

declare_function = cgutils.get_or_insert_function
move_memory = cgutils.raw_memmove


def cached_dispatcher(function: Callable[..., Any], cache: object) -> Any:
    """A function that Python can call, that frees the GIL, and whose machine code `cache` keeps."""
    dispatcher = njit(nogil=True, error_model="numpy")(function)
    dispatcher._cache = cache
    return dispatcher


def cache_of(dispatcher: Any) -> Any:
    return dispatcher._cache


def inner_dispatcher(function: Callable[..., Any], *, counts_references: bool = True, **options: object) -> Any:
    """A function that only compiled code can call, which spares compiling its wrappers."""
    if not counts_references:
        options["_nrt"] = False
    return njit(error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True, **options)(function)


def serialised(result: Any) -> bytes | None:
    """A compiled function as bytes; None if it holds addresses of this process."""
    return None if result.library.has_dynamic_globals else bytes(serialize.dumps(result._reduce()))


def rebuilt(content: bytes, context: Any) -> Any:
    rtsys.initialize(context)  # numba's own cache loads the whole compiler here, which takes five times as long
    return CompileResult._rebuild(context, *pickle.loads(content))


def compiler_identity() -> tuple[object, ...]:
    """All that machine code depends on, apart from the source."""
    versions = (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__)
    options = (config.OPT, config.BOUNDSCHECK, config.LOOP_VECTORIZE, config.SLP_VECTORIZE, config.DEBUGINFO_DEFAULT)
    return versions, options, cpu_target.target_context.codegen().magic_tuple()
