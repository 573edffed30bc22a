"""A criterion's arithmetic in writing, taken from its own code, so that the two cannot differ.

The criterion's `index` is run on numbers that remember how they were made.
"""

from copy import copy
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from ..criteria.criterion import Criterion
from ..criteria.custom import Custom, Plane
from ..material import Material

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
# How an operation is written, how tightly it binds, and how tightly each operand must to go without brackets.
_OPERATIONS: dict[Any, tuple[str, int, tuple[int, ...]]] = {
    np.add: ("{} + {}", _SUM, (_SUM, _SUM)),
    np.subtract: ("{} - {}", _SUM, (_SUM, _PRODUCT)),
    np.negative: ("-{}", _SUM, (_PRODUCT,)),
    np.multiply: ("{} * {}", _PRODUCT, (_PRODUCT, _PRODUCT)),
    np.divide: ("{} / {}", _PRODUCT, (_PRODUCT, _POWER)),
    np.power: ("{}^{}", _POWER, (_ATOM, _ATOM)),
    np.hypot: ("sqrt({}^2 + {}^2)", _ATOM, (_ATOM, _ATOM)),
}
_SHORT_NAMES = {"maximum": "max", "minimum": "min", "absolute": "abs"}


class Formula(NamedTuple):
    value: float
    symbols: str
    """Empty, like `numbers`, for code that cannot be followed."""
    numbers: str
    quantities: dict[str, float]
    """The stresses and constants that it uses."""
    stresses: tuple[str, ...]
    """The fields of the measured stresses that it uses."""


def number(value: Any) -> str:
    return f"{float(np.ravel(value)[0]):z.5g}"


class _Text(NamedTuple):
    text: str
    binding: int = _ATOM

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


def _literal(value: Any) -> _Text:
    text = number(value)
    return _Text(text, _SUM if text.startswith("-") else _PRODUCT if "e" in text else _ATOM)


class _Term(NDArrayOperatorsMixin):
    """A value, written in symbols and in numbers, with the named values that it was made of."""

    def __init__(self, value: Any, symbols: _Text, numbers: _Text, used: dict[str, Any]) -> None:
        self.value, self.symbols, self.numbers, self.used = value, symbols, numbers, used

    @classmethod
    def named(cls, name: str, value: Any) -> "_Term":
        return cls(value, _Text(name), _literal(value), {name: value})

    @classmethod
    def of(cls, value: Any) -> "_Term":
        return value if isinstance(value, cls) else cls(value, _literal(value), _literal(value), {})

    def __array_ufunc__(self, operation: Any, method: str, *operands: Any, **keywords: Any) -> Any:
        if method != "__call__" or keywords:
            return NotImplemented
        terms = [self.of(operand) for operand in operands]
        value = operation(*(term.value for term in terms))
        if np.asarray(value).dtype == bool:
            return value
        if operation is np.add and not terms[0].used and not np.any(terms[0].value):
            return terms[1]  # `sum` starts from 0
        call = f"{_SHORT_NAMES.get(operation.__name__, operation.__name__)}({', '.join(['{}'] * len(terms))})"
        pattern, binding, needs = _OPERATIONS.get(operation, (call, _ATOM, (_SUM,) * len(terms)))
        symbols, numbers = (
            _Text(pattern.format(*map(_Text.within, texts, needs)), binding)
            for texts in ([term.symbols for term in terms], [term.numbers for term in terms])
        )
        return _Term(
            value, symbols, numbers, {key: used for term in terms for key, used in term.used.items()}
        )

    def __array_function__(self, function: Any, _types: Any, operands: Any, keywords: Any) -> Any:
        if function is np.where:
            return operands[1] if np.all(operands[0]) else operands[2]
        if function is np.expand_dims:
            return _Term(
                function(self.value, *operands[1:], **keywords), self.symbols, self.numbers, self.used
            )
        return NotImplemented

    def max(self, axis: int) -> "_Term":
        return self._over_time("max", self.value.max(axis))

    def min(self, axis: int) -> "_Term":
        return self._over_time("min", self.value.min(axis))

    def _over_time(self, name: str, value: np.ndarray) -> "_Term":
        text = f"{name}_over_time({self.symbols.text})"
        return _Term(value, _Text(text), _literal(value), self.used | {text: value})


def formula_of(criterion: Criterion, measured: Any, material: Material) -> Formula:
    """For one node."""
    value = float(np.ravel(criterion.index(measured))[0])
    stresses = {
        name: values
        for name, values in measured._asdict().items()
        if name != "normal" and values is not None and values.dtype.kind == "f"
    }
    try:
        term = _Term.of(_followed(criterion, measured, stresses, material))
        if not np.allclose(term.value, value, rtol=1e-9):
            raise ValueError
    except Exception:  # any code may stand in a criterion, and its numbers are still worth showing
        constants = {name: each for name, each in vars(criterion).items() if isinstance(each, float)}
        term = _Term(value, _Text(""), _Text(""), stresses | constants)
    used = {name: float(np.ravel(each)[0]) for name, each in term.used.items() if np.size(each) == 1}
    fields = [name for name in stresses if name in term.used or isinstance(criterion, Custom)]
    quantities = {name: used[name] for name in [*fields, *used] if name in used}
    return Formula(value, term.symbols.text, term.numbers.text, quantities, tuple(fields))


def _followed(criterion: Criterion, measured: Any, stresses: dict[str, Any], material: Material) -> Any:
    def named(values: dict[str, Any]) -> dict[str, Any]:
        return {name: _Term.named(name, value) for name, value in values.items() if value is not None}

    if isinstance(criterion, Custom):
        amplitude, peak = measured.normal_stress_amplitude, measured.normal_stress_max
        plane = Plane(measured.shear_amplitude, amplitude, peak - amplitude, peak, peak - 2 * amplitude)
        card = SimpleNamespace(**named(criterion.numbers_of(material)))
        function = type(criterion).function
        return getattr(function, "py_func", function)(Plane(**named(plane._asdict())), card)
    twin = copy(criterion)
    vars(twin).update(named(vars(criterion)))
    return twin.index(measured._replace(**named(stresses)))
