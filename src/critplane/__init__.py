"""Multiaxial fatigue maps from finite-element stress results.

The names in `__init__.pyi` are the public interface. Everything else may change between releases.
They are imported on first use, so that `critplane --help` does not wait for Numba.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
