"""The ways in which a function here is compiled."""

import re
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar

import numba

from .caching import SafeCache

Function = TypeVar("Function", bound=Callable[..., Any])

_RELATIVE_IMPORT = re.compile(rb"^from (\.+)([\w.]+) import", re.MULTILINE)


def _digest(module: Path) -> str:
    """Of a module's source, and of all that it imports from this package."""
    sources, waiting = {}, [module]
    while waiting:
        if (path := waiting.pop()) not in sources:
            sources[path] = path.read_bytes()
            for dots, name in _RELATIVE_IMPORT.findall(sources[path]):
                waiting.append(path.parents[len(dots) - 1] / f"{name.decode().replace('.', '/')}.py")
    return sha256(b"".join(sources.values())).hexdigest()[:10]


def kernel(function: Function) -> Function:
    """An entry point, called from Python threads: it releases the GIL and is cached on disk."""
    # Numba's cache misses edits to a callee in another file. It is keyed by name, so name the sources.
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename))}"
    compiled = numba.njit(function, nogil=True, error_model="numpy")
    with suppress(RuntimeError, OSError):  # no folder can be written to
        compiled._cache = SafeCache(function)
    return compiled


def helper(function: Function) -> Function:
    """A function that only compiled code calls."""
    return numba.njit(function, error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True)


def inline(function: Function) -> Function:
    """A helper that LLVM must inline, which compiles much sooner than Numba's own inlining."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(function, error_model="numpy", forceinline=True, fastmath={"contract"}, **options)


def lean(function: Function) -> Function:
    """A helper that makes no arrays, and so can skip the atomic reference counts of those it gets.

    It may return an array only to another lean function, since any other would free it.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(function, error_model="numpy", _nrt=False, **options)
