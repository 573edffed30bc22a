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


def _on_vectors(emit: Callable[..., Any]) -> Callable[..., Any]:
    """A code generator that hands `emit` the builder and every argument as a vector."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vectors = []
        for value, kind in zip(values, signature.args, strict=True):
            if kind != _lanes:
                scalar = context.cast(builder, value, kind, types.float32)
                first = builder.insert_element(_VECTOR(ir.Undefined), scalar, _INDEX(0))
                value = builder.shuffle_vector(first, first, ir.VectorType(_INDEX, LANES)([0] * LANES))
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
def any_greater(_: Any, x: Any, y: Any) -> Any:
    """Whether x > y in at least one lane."""

    def emit(builder: Any, x: Any, y: Any) -> Any:
        bits = ir.IntType(LANES)
        return builder.icmp_unsigned("!=", builder.bitcast(builder.fcmp_ordered(">", x, y), bits), bits(0))

    return types.boolean(x, y), _on_vectors(emit)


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
