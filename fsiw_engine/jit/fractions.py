"""Division in vector lanes, which processors offer only for floating-point numbers."""

from typing import Any

from llvmlite import ir

from fsiw_engine.jit.internals import intrinsic
from fsiw_engine.jit.lanes import Typed

WHOLE = 1 << 20  # what `fraction` gives for a part that is the whole


def _fraction(_: Any, part: Any, whole: Any) -> Typed:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        floats = ir.VectorType(ir.FloatType(), part.count)
        quotient = builder.fdiv(*(builder.sitofp(value, floats) for value in args))
        return builder.fptosi(builder.fmul(quotient, floats([float(WHOLE)] * part.count)), part.llvm)

    return part(part, whole), emit


fraction: Any = intrinsic(_fraction)  # fraction(part, whole) on 32-bit lanes, in which no whole may be 0
