"""The formats that meshio reads rightly, and for which we have no reader of our own."""

import re
from functools import partial
from pathlib import Path

import numpy as np

from ...errors import InputError
from ..components import ORDERS, Convention
from ..contents import CELLS, NODES, Contents, Field
from ..registry import reads
from .records import Records

# Left out are those of which meshio drops cells or node numbers, and those that hold only a surface.
_MODULES = {
    ".avs": "avsucd",
    ".mesh": "medit",
    ".meshb": "medit",
    ".tec": "tecplot",
    ".vol": "netgen",
}
_CONVENTION = Convention(
    ORDERS["vtk"], "assumed to be VTK's", "the format does not say what its columns hold"
)


@reads(*_MODULES)
def read(path: Path) -> Contents:
    module = _MODULES[path.suffix.lower()]
    if module == "tecplot" and len(re.findall(rb"(?im)^\s*ZONE\b", path.read_bytes())) > 1:
        raise InputError("it has several zones, of which only the first could be read. Save one to a file.")
    record = Records(path, module, "meshio", "meshio")[0]
    fields = [
        Field(
            name=name,
            location=location,
            width=int(np.prod(values.shape[1:])),
            load=partial(np.reshape, values, (len(values), 1, -1)),
            convention=_CONVENTION,
            is_integer=values.dtype.kind != "f",
        )
        for group, location in (("point_data", NODES), ("cell_data", CELLS))
        for name, values in record.group(group).items()
    ]
    return Contents(mesh=record.mesh(), fields=fields)
