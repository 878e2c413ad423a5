"""Explicit integer vectors for numba. LLVM maps them onto AVX-512, AVX2, SSE or NEON.

Vectors take `+`, `-`, `*`, `&`, `max`, `min` and comparisons, also with a plain integer on the right. A comparison
gives all ones in the lanes where it holds. Offsets count elements from an array's start, whatever its shape, and
nothing is checked: the caller pads its arrays and picks a lane width that can't overflow.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir

from fsiw_engine.jit.internals import (
    compiles_for,
    constant,
    declare_function,
    intrinsic,
    lower_builtin,
    models,
    move_memory,
    register_model,
    stack_slot,
    type_callable,
    types,
)

BYTES = 64
SHORT_BYTES = 32  # for rows of a few lanes

Emit = Callable[..., Any]
Typed = tuple[Any, Emit]


class Lanes(types.Type):  # type: ignore[misc]
    def __init__(self, bits: int, count: int) -> None:
        self.bits, self.count = bits, count
        super().__init__(f"Lanes({count} x int{bits})")

    @classmethod
    def of(cls, array: Any, size: int = BYTES) -> "Lanes":
        return cls(array.dtype.bitwidth, 8 * size // array.dtype.bitwidth)

    @property
    def llvm(self) -> Any:
        return ir.VectorType(ir.IntType(self.bits), self.count)


@register_model(Lanes)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, lanes.llvm)


def _primitive(definition: Callable[..., Typed]) -> Any:
    return intrinsic(definition)


def _address(context: Any, builder: Any, array_type: Any, array: Any, offset: Any) -> Any:
    return builder.gep(context.make_array(array_type)(context, builder, array).data, [offset])


def _as_lanes(context: Any, builder: Any, value: Any, kind: Any, lanes: Lanes) -> Any:
    if isinstance(kind, Lanes):
        return value
    value = context.cast(builder, value, kind, types.Integer.from_bitwidth(lanes.bits))
    first = builder.insert_element(lanes.llvm(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), lanes.count)(None))


def _call(builder: Any, name: str, *values: Any) -> Any:
    kind = values[0].type
    declared = ir.FunctionType(kind, [kind] * len(values))
    of_kind = "" if name.startswith("x86") else f".v{kind.count}{kind.element}"
    function = declare_function(builder.module, declared, f"llvm.{name}{of_kind}")
    return builder.call(function, values)


def _sized(size: int) -> tuple[Any, Any, Any]:
    def load(_: Any, array: Any, offset: Any) -> Typed:
        lanes = Lanes.of(array, size)

        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return builder.load(_address(context, builder, array, *args), align=1, typ=lanes.llvm)

        return lanes(array, types.intp), emit

    def splat(_: Any, like: Any, value: Any) -> Typed:
        lanes = Lanes.of(like, size)
        return lanes(like, types.int64), lambda c, b, s, args: _as_lanes(c, b, args[1], types.int64, lanes)

    def count(_: Any, like: Any) -> Typed:
        return types.intp(like), lambda c, b, s, args: c.get_constant(types.intp, Lanes.of(like, size).count)

    return _primitive(load), _primitive(splat), _primitive(count)


# load(array, offset); splat(like, value) and lane_count(like) take the lane width from the array `like`.
load, splat, lane_count = _sized(BYTES)
load_short, splat_short, short_count = _sized(SHORT_BYTES)


def _writing(adds: bool) -> Any:
    def write(_: Any, array: Any, offset: Any, lanes: Any) -> Typed:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            value = builder.sext(args[2], Lanes(array.dtype.bitwidth, lanes.count).llvm)
            address = builder.bitcast(_address(context, builder, array, *args[:2]), value.type.as_pointer())
            if adds:
                value = builder.add(value, builder.load(address, align=1, typ=value.type))
            builder.store(value, address, align=1)
            return context.get_dummy_value()

        return types.none(array, types.intp, lanes), emit

    return _primitive(write)


# Both take (array, offset, lanes), and widen lanes that are narrower than the array's elements.
store, accumulate = _writing(adds=False), _writing(adds=True)


@_primitive
def at(_: Any, array: Any, offset: Any) -> Typed:
    """One element, without numba's test for a negative index."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value = builder.load(_address(context, builder, array, *args))
        return context.cast(builder, value, array.dtype, types.int64)

    return types.int64(array, types.intp), emit


@_primitive
def gather(_: Any, array: Any, offset: Any, places: Any) -> Typed:
    """For each lane, the element that lies its value past `offset`."""
    lanes = Lanes(array.dtype.bitwidth, places.count)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first, result = _address(context, builder, array, *args[:2]), lanes.llvm(None)
        for lane in map(ir.IntType(32), range(lanes.count)):
            place = builder.zext(builder.extract_element(args[2], lane), ir.IntType(64))
            result = builder.insert_element(result, builder.load(builder.gep(first, [place])), lane)
        return result

    return lanes(array, types.intp, places), emit


@_primitive
def put(_: Any, array: Any, offset: Any, value: Any) -> Typed:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        element = context.cast(builder, args[2], types.int64, array.dtype)
        builder.store(element, _address(context, builder, array, *args[:2]))
        return context.get_dummy_value()

    return types.none(array, types.intp, types.int64), emit


@_primitive
def slide(_: Any, array: Any, to: Any, source: Any, count: Any) -> Typed:
    """Move `count` elements within an array; the two ranges may overlap."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        ends = [_address(context, builder, array, args[0], offset) for offset in args[1:3]]
        move_memory(builder, *ends, args[3], array.dtype.bitwidth // 8)
        return context.get_dummy_value()

    return types.none(array, types.intp, types.intp, types.intp), emit


@_primitive
def is_raised(_: Any, flag: Any) -> Typed:
    """Whether another thread has set `flag[0]`. A plain read would be hoisted out of its loop."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _address(context, builder, flag, args[0], ir.IntType(64)(0))
        value = builder.load_atomic(address, "monotonic", 8)
        return builder.icmp_signed("!=", value, value.type(0))

    return types.boolean(flag), emit


@_primitive
def lane_numbers(_: Any, like: Any) -> Typed:
    """0, 1, 2, …"""
    lanes = Lanes.of(like)
    return lanes(like), lambda c, b, s, args: lanes.llvm(list(range(lanes.count)))


def _widening(bits: Callable[[int], int]) -> Any:
    def widen(_: Any, lanes: Any) -> Typed:
        wide = Lanes(bits(lanes.bits), lanes.count)
        return wide(lanes), lambda c, builder, s, args: builder.sext(args[0], wide.llvm)

    return _primitive(widen)


widen = _widening(lambda bits: min(2 * bits, 64))  # room for a sum over all jobs
widest = _widening(lambda bits: 64)  # room for a weighted sum


@_primitive
def add_capped(_: Any, a: Any, b: Any) -> Typed:
    """16-bit lanes stick at their limit. Wider ones have no such instruction, and must have room."""
    if a.bits == 16:
        return a(a, b), lambda c, builder, s, args: _call(builder, "sadd.sat", *args)
    return a(a, b), lambda c, builder, s, args: builder.add(*args)


@_primitive
def choose(_: Any, condition: Any, yes: Any, no: Any) -> Typed:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(builder.icmp_signed("<", args[0], condition.llvm(None)), args[1], args[2])

    return yes(condition, yes, no), emit


@_primitive
def as_bits(_: Any, condition: Any) -> Typed:
    """A comparison as one bit for each lane."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        flags = builder.icmp_signed("<", args[0], condition.llvm(None))
        return builder.zext(builder.bitcast(flags, ir.IntType(condition.count)), ir.IntType(64))

    return types.int64(condition), emit


def _mask_of(builder: Any, bits: Any, lanes: Lanes) -> Any:
    """All ones in the lanes of these bits, looked up a byte at a time."""
    eight = Lanes(lanes.bits, 8).llvm
    rows = [eight([-(byte >> lane & 1) for lane in range(8)]) for byte in range(256)]
    name = f"masks.{lanes.bits}"
    table = builder.module.globals.get(name) or constant(builder, name, ir.Constant.literal_array(rows))
    halves = [builder.and_(builder.lshr(bits, bits.type(shift)), bits.type(255)) for shift in (0, 8)]
    return _joined(builder, *(builder.load(builder.gep(table, [bits.type(0), byte])) for byte in halves))


def _joined(builder: Any, low: Any, high: Any) -> Any:
    return builder.shuffle_vector(low, high, Lanes(32, 16).llvm(list(range(16))))


def _halves(builder: Any, value: Any) -> list[Any]:
    return [builder.shuffle_vector(value, value, Lanes(32, 8).llvm(list(range(n, n + 8)))) for n in (0, 8)]


@_primitive
def blend(_: Any, bits: Any, yes: Any, no: Any) -> Typed:
    """`choose` by one bit for each of 16 lanes."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if compiles_for(context, "avx512f"):
            return builder.select(builder.bitcast(builder.trunc(args[0], ir.IntType(16)), Lanes(1, 16).llvm), *args[1:])
        # LLVM would turn a selection that is stored into a masked store, which AVX2 takes many times as long for.
        return builder.xor(args[2], builder.and_(builder.xor(*args[1:]), _mask_of(builder, args[0], yes)))

    return yes(types.int64, yes, no), emit


@_primitive
def in_lane(_: Any, lanes: Any, number: Any) -> Typed:
    return types.int64(lanes, types.intp), lambda c, b, s, args: b.sext(b.extract_element(*args), ir.IntType(64))


@_primitive
def permute(_: Any, table: Any, places: Any) -> Typed:
    """For each of 16 lanes, the lane of `table` that its value names."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if compiles_for(context, "avx512f"):
            return _call(builder, "x86.avx512.permvar.si.512", *args)
        if compiles_for(context, "avx2"):
            halves = []
            for own in _halves(builder, args[1]):
                low, high = (_call(builder, "x86.avx2.permd", part, own) for part in _halves(builder, args[0]))
                halves.append(builder.select(builder.icmp_signed("<", own, own.type([8] * 8)), low, high))
            return _joined(builder, *halves)
        result, first = table.llvm(None), builder.bitcast(stack_slot(builder, args[0]), table.llvm.element.as_pointer())
        for lane in map(ir.IntType(32), range(table.count)):
            value = builder.load(builder.gep(first, [builder.extract_element(args[1], lane)]))
            result = builder.insert_element(result, value, lane)
        return result

    return table(table, places), emit


@_primitive
def lowest_bit(_: Any, bits: Any) -> Typed:
    return types.int64(types.int64), lambda c, builder, s, args: builder.cttz(args[0], ir.IntType(1)(1))


def _lanewise(function: Any, emit: Emit) -> None:
    def typer(a: Any, b: Any) -> Any:
        return a if isinstance(a, Lanes) and (a == b or isinstance(b, types.Integer)) else None

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return emit(builder, args[0], _as_lanes(context, builder, args[1], signature.args[1], signature.args[0]))

    type_callable(function)(lambda context: typer)
    for right in (Lanes, types.Integer):
        lower_builtin(function, Lanes, right)(lower)


def _comparing(sign: str) -> Emit:
    return lambda builder, a, b: builder.sext(builder.icmp_signed(sign, a, b), a.type)


for _function, _emit in {
    operator.add: ir.IRBuilder.add,
    operator.iadd: ir.IRBuilder.add,
    operator.sub: ir.IRBuilder.sub,
    operator.isub: ir.IRBuilder.sub,
    operator.mul: ir.IRBuilder.mul,
    operator.and_: ir.IRBuilder.and_,
    operator.lt: _comparing("<"),
    operator.le: _comparing("<="),
    operator.eq: _comparing("=="),
    max: lambda builder, a, b: _call(builder, "smax", a, b),
    min: lambda builder, a, b: _call(builder, "smin", a, b),
}.items():
    _lanewise(_function, _emit)
