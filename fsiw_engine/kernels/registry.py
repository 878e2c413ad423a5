"""The table of every kernel and its signatures, so that all can be compiled without being run."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit, typeof, types

from fsiw_engine.instance import Instance
from fsiw_engine.kernels.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

INT = types.int64
VECTOR = types.int64[::1]
MATRIX = types.int64[:, ::1]
INSTANCE = typeof(Instance.bare([[1]]))

KERNELS: list[tuple[Any, tuple[tuple[Any, ...], ...]]] = []


def kernel(*signatures: tuple[Any, ...]) -> Callable[[Function], Function]:
    """A function that Python calls, with every list of argument types that it is called with. It frees the GIL."""

    def register(function: Function) -> Function:
        compiled = njit(nogil=True, error_model="numpy")(function)
        compiled._cache = KernelCache(function)
        KERNELS.append((compiled, signatures))
        return cast(Function, compiled)

    return register


def _only_for_kernels(**options: object) -> Callable[[Function], Function]:
    decorator = njit(error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True, **options)
    return cast(Callable[[Function], Function], decorator)


def part(function: Function) -> Function:
    """A function that only kernels call."""
    return _only_for_kernels()(function)


def inner(function: Function) -> Function:
    """A part that allocates nothing, and so need not count references to its arrays."""
    return _only_for_kernels(_nrt=False)(function)


def inlined(function: Function) -> Function:
    """An inner part that is always inlined, so that vectors stay in registers and constant flags vanish."""
    return _only_for_kernels(_nrt=False, forceinline=True)(function)


def pasted(function: Function) -> Function:
    """A thin part that becomes part of its caller's text: each level of calls makes LLVM optimise all below again."""
    return _only_for_kernels(inline="always")(function)
