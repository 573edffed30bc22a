"""Fatigue criteria. A module here that subclasses `Criterion` adds one, under the module's name."""

from importlib import import_module
from pkgutil import iter_modules

for _module in iter_modules(__path__):
    import_module(f".{_module.name}", __name__)
