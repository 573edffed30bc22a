"""What the readers have found amiss with the stress, where this run uses it."""

from collections.abc import Iterator

import numpy as np

from ...errors import Doubt, warn
from ...model import Caveat
from ..evidence import Evidence
from ..mesh_quality import MOST_HIDDEN

_LOST_IN_TETRAHEDRA = 1.0


def check(evidence: Evidence) -> Iterator[Doubt]:
    study = evidence.study
    for model in study.models:
        are_unit_cases = model is study.model and study.loading.loads is not None
        for caveat in model._caveats:
            nodes = slice(None) if caveat.nodes is None else caveat.nodes
            if (caveat.only_as_history and are_unit_cases) or not evidence.judged[nodes].any():
                continue
            hidden = _most_hidden(evidence, caveat)
            matters = hidden is None or bool(((evidence.load_level * hidden)[nodes] > 1).any())
            if matters:
                warn(caveat.message)
            yield evidence.remark(caveat.kind, caveat.message, could_hide_failure=matters)


def _most_hidden(evidence: Evidence, caveat: Caveat) -> np.ndarray | float | None:
    """The factor by which the true stress may be greater. None where nothing bounds it."""
    if caveat.kind == "mixed_materials":
        return MOST_HIDDEN
    cells, surface = evidence.model.cells, evidence.mesh.surface if caveat.kind == "one_point" else None
    if surface is None or list(cells) != ["tetra"]:
        return None
    # Linear tetrahedra lose more where the stress changes across them, and nearly all in a single layer.
    stress = np.nan_to_num(evidence.peaks.mises)[cells["tetra"]]
    change = np.ptp(stress, axis=1) / np.maximum(stress.max(axis=1), np.finfo(float).tiny)
    if surface.on_surface.all():
        return None
    hidden = np.ones(len(evidence.level))
    np.maximum.at(hidden, cells["tetra"], 1 + _LOST_IN_TETRAHEDRA * change[:, None])
    return hidden
