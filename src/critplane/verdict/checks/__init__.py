"""Each module's `check(evidence)` yields doubts and notes. A new module is taken up by itself."""

from collections.abc import Callable, Iterable
from importlib import import_module
from pkgutil import iter_modules

from ...errors import Doubt
from ..evidence import Evidence

CHECKS: list[Callable[[Evidence], Iterable[Doubt]]] = [
    import_module(f".{module.name}", __name__).check for module in iter_modules(__path__)
]
