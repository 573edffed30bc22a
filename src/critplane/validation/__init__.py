"""Published numbers, closed forms and independent values, recomputed through the public interface.

Each module here that has a function `checks` is a topic of `critplane validate`.
"""

import warnings
from collections.abc import Callable, Iterator
from importlib import import_module
from pkgutil import iter_modules

from ..errors import InputWarning
from .check import Check


def topics() -> dict[str, Callable[[], Iterator[Check]]]:
    modules = {found.name: import_module(f".{found.name}", __name__) for found in iter_modules(__path__)}
    return {name: module.checks for name, module in modules.items() if hasattr(module, "checks")}


def run_checks(topic: str) -> list[Check]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)  # the papers use criteria outside their ranges
        return list(topics()[topic]())
