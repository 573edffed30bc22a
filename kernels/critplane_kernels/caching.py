"""Numba's cache on disk, made safe: a damaged, full or read-only one costs a compilation and no more."""

import pickle
from contextlib import suppress
from hashlib import sha256
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.serialize import dumps


class SafeCache(FunctionCache):
    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._cache_file: Any = _CheckedFile(self._cache_file)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling stray bytes may raise anything
            with suppress(OSError):
                self.flush()  # saving reads the index first, and would fail on a damaged one for ever
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


class _CheckedFile:
    """Numba runs whatever machine code it finds, so each entry holds its own key and a checksum."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self.flush = file.flush

    def save(self, key: Any, data: Any) -> None:
        content = dumps((key, data))
        self._file.save(key, (sha256(content).digest(), content))

    def load(self, key: Any) -> Any:
        digest, content = self._file.load(key) or (b"", b"")
        if sha256(content).digest() != digest:
            return None
        stored_key, data = pickle.loads(content)
        return data if stored_key == key else None
