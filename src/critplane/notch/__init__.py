"""The theory of critical distances. The names in `__init__.pyi` are its public interface."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
