"""A float32 vector type for Numba: one value holds LANES planes. LLVM maps it to any CPU.

Arithmetic operators work on it, and a scalar beside a vector stands for itself in every lane.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from .compiling import inline

LANES = 16
Lanes: TypeAlias = Any
"""Marks a vector in annotations. It exists only in compiled code."""

_VECTOR = ir.VectorType(ir.FloatType(), LANES)
_INDEX = ir.IntType(32)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("critplane_lanes")


_lanes = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _broadcast(builder: Any, scalar: Any) -> Any:
    first = builder.insert_element(ir.VectorType(scalar.type, LANES)(ir.Undefined), scalar, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, LANES)([0] * LANES))


def _on_vectors(emit: Callable[..., Any]) -> Callable[..., Any]:
    """A code generator that hands `emit` the builder and every argument as a vector."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vectors = []
        for value, kind in zip(values, signature.args, strict=True):
            if kind != _lanes:
                value = _broadcast(builder, context.cast(builder, value, kind, types.float32))
            vectors.append(value)
        return emit(builder, *vectors)

    return generate


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), _VECTOR.as_pointer())


def _llvm_function(name: str) -> Callable[..., Any]:
    def emit(builder: Any, x: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f32")
        return builder.call(function, [x])

    return _on_vectors(emit)


@intrinsic
def splat(_: Any, x: Any) -> Any:
    """`x` in every lane."""
    return _lanes(x), _on_vectors(lambda _, vector: vector)


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """LANES values of a contiguous float32 array, from a flat index on."""
    return _lanes(array, types.intp), lambda *call: call[1].load(_address(*call), align=4)


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    """The reverse of `load`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=4)
        return context.get_dummy_value()

    return types.none(array, types.intp, value), generate


@intrinsic
def lane(_: Any, vector: Any, index: Any) -> Any:
    """The value in one lane."""
    return types.float32(vector, types.intp), lambda _, builder, __, values: builder.extract_element(*values)


@intrinsic
def if_greater(_: Any, x: Any, y: Any, then: Any, otherwise: Any) -> Any:
    """`then` in the lanes where x > y, and `otherwise` in the rest."""

    def emit(builder: Any, x: Any, y: Any, then: Any, otherwise: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", x, y), then, otherwise)

    return _lanes(x, y, then, otherwise), _on_vectors(emit)


@intrinsic
def larger(_: Any, x: Any, y: Any) -> Any:
    return _lanes(x, y), _on_vectors(lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))


@intrinsic
def smaller(_: Any, x: Any, y: Any) -> Any:
    return _lanes(x, y), _on_vectors(lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))


@intrinsic
def lanes_greater(_: Any, x: Any, y: Any) -> Any:
    """An integer with a bit set for each lane where x > y."""

    def emit(builder: Any, x: Any, y: Any) -> Any:
        return builder.zext(
            builder.bitcast(builder.fcmp_ordered(">", x, y), ir.IntType(LANES)), ir.IntType(64)
        )

    return types.int64(x, y), _on_vectors(emit)


@inline
def any_greater(x: Lanes, y: Lanes) -> bool:
    return lanes_greater(x, y) != 0


@intrinsic
def first_lane(_: Any, bits: Any) -> Any:
    """The lowest bit that is set."""
    return types.int64(types.int64), lambda _, builder, __, values: builder.cttz(values[0], cgutils.true_bit)


@intrinsic
def lane_count(_: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, values: builder.ctpop(values[0])


@intrinsic
def greatest(_: Any, x: Any) -> Any:
    """The greatest value in any lane."""

    def emit(builder: Any, x: Any) -> Any:
        for shift in (LANES >> halving for halving in range(1, LANES.bit_length())):
            order = ir.VectorType(_INDEX, LANES)([index ^ shift for index in range(LANES)])
            other = builder.shuffle_vector(x, x, order)
            x = builder.select(builder.fcmp_ordered(">", other, x), other, x)
        return builder.extract_element(x, _INDEX(0))

    return types.float32(x), _on_vectors(emit)


@intrinsic
def tagged(_: Any, x: Any, mask: Any, tag: Any) -> Any:
    """`x` with its lowest bits, those of `mask`, replaced by `tag`. A maximum then carries its tag along."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        mask, tag = (_broadcast(builder, builder.trunc(value, _INDEX)) for value in values[1:])
        bits = builder.and_(builder.bitcast(values[0], mask.type), builder.not_(mask))
        return builder.bitcast(builder.or_(bits, tag), _VECTOR)

    return _lanes(x, types.int64, types.int64), generate


@intrinsic
def load_tagged(_: Any, array: Any, x: Any, mask: Any, spacing: Any, offset: Any) -> Any:
    """In each lane, its own lane of the vector at `offset` + `spacing` * its tag."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        mask, spacing = (_broadcast(builder, builder.trunc(value, _INDEX)) for value in values[2:4])
        starts = builder.mul(builder.and_(builder.bitcast(values[1], mask.type), mask), spacing)
        data, result = builder.gep(data, [values[4]]), _VECTOR(ir.Undefined)
        for index in map(_INDEX, range(LANES)):
            start = builder.zext(builder.extract_element(starts, index), values[4].type)
            value = builder.load(builder.gep(builder.gep(data, [start]), [index]))
            result = builder.insert_element(result, value, index)
        return result

    return _lanes(array, x, types.int64, types.int64, types.int64), generate


@intrinsic
def sqrt(_: Any, x: Any) -> Any:
    return _lanes(x), _llvm_function("sqrt")


@intrinsic
def magnitude(_: Any, x: Any) -> Any:
    return _lanes(x), _llvm_function("fabs")


def _define(python_operator: Callable[..., Any], instruction: str) -> None:
    @intrinsic
    def apply(_: Any, x: Any, y: Any) -> Any:
        # Fusing multiply and add is the only liberty taken, so infinities and NaN keep their meaning.
        return _lanes(x, y), _on_vectors(lambda b, x, y: getattr(b, instruction)(x, y, flags=("contract",)))

    def choose(x: Any, y: Any) -> Any:
        def implementation(x: Any, y: Any) -> Any:
            return apply(x, y)

        return implementation if _lanes in (x, y) else None

    overload(python_operator)(choose)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
