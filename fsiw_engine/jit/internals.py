"""The only module that imports numba, and the only one that uses its private interfaces.

When numba is upgraded, this is the file to check.
"""

import pickle
import sys
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from fsiw_engine.jit.levels import aim_compiler

aim_compiler()  # numba reads its target once, when it is imported

import llvmlite
import numba
import numba.cpython.hashing  # defines symbols that compiled code may refer to
import numpy as np
from llvmlite import ir
from numba import njit, typeof, types
from numba.core import cgutils, config, serialize
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.imputils import impl_ret_borrowed
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, lower_builtin, lower_getattr_generic, models, register_model, type_callable

__all__ = [
    "AttributeTemplate",
    "infer_getattr",
    "intrinsic",
    "ir",
    "lower_builtin",
    "lower_getattr_generic",
    "models",
    "register_model",
    "type_callable",
    "typeof",
    "types",
]

declare_function = cgutils.get_or_insert_function
stack_slot = cgutils.alloca_once_value
constant = cgutils.global_constant
borrowed_value = impl_ret_borrowed
move_memory = cgutils.raw_memmove


class _PartCode(JITCodeLibrary):  # type: ignore[misc]
    """Waits to be linked into a kernel. numba would link, optimise and compile it anew at each level of calls."""

    codegen = SimpleNamespace(set_env=lambda name, environment: None)

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class _KernelCode(JITCodeLibrary):  # type: ignore[misc]
    """Links all its parts at once."""

    def finalize(self) -> None:
        for library in self._linking_libraries:  # it grows
            if isinstance(library, _PartCode):
                self._linking_libraries += [
                    own for own in library._linking_libraries if own not in self._linking_libraries
                ]
        super().finalize()


def _compiler_for(code: type) -> type:
    def start(self: Any, typing: Any, target: Any, library: Any, *more: Any) -> None:
        library = code(target.codegen(), code.__name__)
        library.enable_object_caching()
        Compiler.__init__(self, typing, target, library, *more)

    return type("Compiler", (Compiler,), {"__init__": start})


_OF_PARTS, _OF_KERNELS = _compiler_for(_PartCode), _compiler_for(_KernelCode)


def compiles_for(context: Any, feature: str) -> bool:
    """Whether the code may use an instruction set, by LLVM's name for it."""
    return f"+{feature}" in context.codegen().magic_tuple()[2].split(",")


def cached_dispatcher(function: Callable[..., Any], cache: object) -> Any:
    """A function that Python can call, that frees the GIL, and whose machine code `cache` keeps."""
    dispatcher = njit(nogil=True, error_model="numpy", pipeline_class=_OF_KERNELS)(function)
    dispatcher._cache = cache
    return dispatcher


def cache_of(dispatcher: Any) -> Any:
    return dispatcher._cache


def inner_dispatcher(function: Callable[..., Any], *, counts_references: bool = True, **options: object) -> Any:
    """A function that only compiled code can call, which spares compiling its wrappers."""
    if not counts_references:
        options["_nrt"] = False
    options.setdefault("forceinline", False)  # else it is inherited from the first caller
    options |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "pipeline_class": _OF_PARTS}
    return njit(error_model="numpy", **options)(function)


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
