"""The ways in which a function here is compiled.

Which multiplications the compiler fuses with additions depends on the code round them, and shows in the last
bit. So a kernel must not depend on what else its process compiled or loaded, or a resumed run and a cluster's
workers would differ from a plain run.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar

import numba
from llvmlite.binding import Linkage
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from .caching import SafeCache

Function = TypeVar("Function", bound=Callable[..., Any])

_RELATIVE_IMPORT = re.compile(rb"^from (\.+)([\w.]+) import", re.MULTILINE)

_ROUTINES: dict[tuple[bool, bool], dict[Any, Any]] = {}


class _Compiler(Compiler):
    """Numba would compile a routine such as x**2 once, and fuse it everywhere if its first caller fuses."""

    def compile_extra(self, function: Any) -> Any:
        flags = self.state.flags
        self.state.targetctx.cached_internal_func = _ROUTINES.setdefault(
            (bool(flags.fastmath), flags.nrt), {}
        )
        return super().compile_extra(function)


class _OwnHelpers(JITCodeLibrary):
    """A kernel holds copies of its helpers. Unless they are private, the first copy that was loaded runs."""

    def _finalize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        super()._finalize_final_module()


class _KernelCompiler(_Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _OwnHelpers(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


# Every option is stated, since Numba takes a missing one from whichever caller it compiles first.
_PLAIN: dict[str, Any] = {"error_model": "numpy", "fastmath": False, "forceinline": False, "_nrt": True}
_HELPER = _PLAIN | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "pipeline_class": _Compiler}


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
    compiled = numba.njit(function, nogil=True, pipeline_class=_KernelCompiler, **_PLAIN)
    with suppress(RuntimeError, OSError):  # no folder can be written to
        compiled._cache = SafeCache(function)
    return compiled


def helper(function: Function) -> Function:
    """A function that only compiled code calls."""
    return numba.njit(function, **_HELPER)


def lean(function: Function) -> Function:
    """A helper that makes no arrays, and so can skip the atomic reference counts of those it gets.

    It may return an array only to another lean function, since any other would free it.
    """
    return numba.njit(function, **_HELPER | {"_nrt": False})


def inline(function: Function) -> Function:
    """A lean function that LLVM must inline, which compiles much sooner than Numba's own inlining."""
    return numba.njit(function, **_HELPER | {"_nrt": False, "forceinline": True, "fastmath": {"contract"}})
