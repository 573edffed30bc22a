"""A job's fields of defect size and hardness, from wherever it names them."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, located
from ..formats.scalars import nodal_scalars, split_source
from ..model import Model
from ..tables.cells import words
from .defects import FIELDS, Defects

_WORSE = {"defect_size": np.fmax, "hardness": np.fmin}
_UNITS: dict[str, dict[str, float]] = {
    "defect_size": {"": 1, "um": 1, "µm": 1, "μm": 1, "mm": 1e3, "m": 1e6},
    "hardness": {"": 1, "hv": 1},
}


def anchored_source(given: Any, anchor: Callable[[str], Path]) -> Any:
    """A number, a FIELD, or FILE[:FIELD] with its path anchored."""
    if not isinstance(given, str):
        return given
    try:
        return float(given)
    except ValueError:
        file, name = split_source(given)
    return given if file is None else f"{anchor(file)}{'' if name is None else f':{name}'}"


def source_files(*sources: Any) -> list[Path]:
    return [Path(file) for each in sources if isinstance(each, str) and (file := split_source(each)[0])]


def with_fields_read(defects: Defects, model: Model, note: Callable[[str], None]) -> Defects:
    """A field that names no file is in the first file of the results."""
    fields: dict[str, Any] = {}
    for key in FIELDS:
        if isinstance(source := getattr(defects, key), str):
            file, name = split_source(source)
            with located(key):
                values, unit = nodal_scalars(Path(file or model.files[0]), name, model, _WORSE[key])
                if words(unit) not in _UNITS[key]:
                    raise InputError(f"{source} is in {unit}. Give sizes in µm, and hardness in HV.")
            fields[key] = values * _UNITS[key][words(unit)]
            span = np.fmin.reduce(fields[key]), np.fmax.reduce(fields[key])
            note("Field {}: {}, from {:.4g} to {:.4g}".format(key, source, *span))
        elif source is not None:
            note(f"Field {key}: {source:g} at every node")
    return replace(defects, **fields)
