"""Turning whatever goes wrong inside a file into an InputError that says where."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ..errors import InputError


def damaged(problem: str) -> InputError:
    return InputError(f"{problem}. The file is cut short or damaged: write or copy it again.")


@contextmanager
def inside(place: object) -> Iterator[None]:
    """Put `place` before the message of any error in the block. Nest it for file, then array."""
    prefix = f"{place}: "
    try:
        # Stray bytes read as signalling NaNs or overflow. Values are checked, so NumPy need not print.
        with np.errstate(all="ignore"):
            yield
    except InputError as error:
        raise InputError(prefix + str(error).removeprefix(prefix)) from error.__cause__
    except MemoryError:
        raise InputError(f"{prefix}there is not enough memory to read it. Export fewer steps.") from None
    except Warning:
        raise
    except Exception as error:  # XML, HDF5 and four decompressors each have exceptions of their own
        reason = f"{error} is missing" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise InputError(f"{prefix}{damaged(reason[:200])}") from error
