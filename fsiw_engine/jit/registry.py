"""The table of every kernel and its signatures, so that all can be compiled without being run."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from fsiw_engine.jit.cache import KernelCache
from fsiw_engine.jit.internals import cached_dispatcher, inner_dispatcher, types

Function = TypeVar("Function", bound=Callable[..., Any])

INT = types.int64
VECTOR = types.int64[::1]
MATRIX = types.int64[:, ::1]

KERNELS: list[tuple[Any, tuple[tuple[Any, ...], ...]]] = []


def kernel(*signatures: tuple[Any, ...]) -> Callable[[Function], Function]:
    """A function that Python calls, with every list of argument types that it is called with. It frees the GIL."""

    def register(function: Function) -> Function:
        compiled = cached_dispatcher(function, KernelCache(function))
        KERNELS.append((compiled, signatures))
        return cast(Function, compiled)

    return register


def part(function: Function) -> Function:
    """A function that only kernels call."""
    return cast(Function, inner_dispatcher(function))


def inner(function: Function) -> Function:
    """A part that allocates nothing, and so need not count references to its arrays."""
    return cast(Function, inner_dispatcher(function, counts_references=False))


def inlined(function: Function) -> Function:
    """An inner part that is always inlined, so that vectors stay in registers and constant flags vanish."""
    return cast(Function, inner_dispatcher(function, counts_references=False, forceinline=True))


def pasted(function: Function) -> Function:
    """A thin part that becomes part of its caller's text: each level of calls makes LLVM optimise all below again."""
    return cast(Function, inner_dispatcher(function, inline="always"))
