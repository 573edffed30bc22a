"""What the verdict could not look at, or was told to leave out."""

from collections.abc import Iterator

import numpy as np

from ...errors import Doubt
from ...material import called
from ..evidence import Evidence
from ..outcome import Note


def check(evidence: Evidence) -> Iterator[Doubt]:
    study, options = evidence.study, evidence.options
    for region in study.regions:
        if not region.material.ultimate_strength:
            message = (
                f"The static strength is not checked, since {called(region.material)} has no "
                "ultimate_strength."
            )
            yield Note("static_not_checked", message)
    if study.model.files and evidence.is_loaded_enough.any() and evidence.mesh.surface is None:
        yield Note(
            "mesh_not_checked",
            "Sharp edges and coarse elements were not looked for. That needs solid elements, or a flat model "
            "with its formulation.",
        )
    scope = [*options.sets, "the free surface"] if options.surface else options.sets
    if scope:
        count = np.count_nonzero(evidence.judged)
        yield Note(
            "scope", f"The verdict covers {count} of {len(evidence.judged)} nodes: {', '.join(scope)}."
        )
    left_out = study.excluded & ~np.isnan(evidence.maps[0].values)
    if left_out.any():
        node = evidence.worst(left_out, np.max([evidence.level_of(shown) for shown in evidence.maps], axis=0))
        around = f", and all within {options.exclude_within:g} mm" if options.exclude_within else ""
        yield evidence.remark(
            "excluded",
            f"{np.count_nonzero(left_out)} nodes are left out of the verdict: "
            f"{', '.join(options.exclude)}{around}. "
            f"The worst of them has {evidence.value_at(node)}, at {evidence.place(node)}.",
            node,
            could_hide_failure=False,
        )
