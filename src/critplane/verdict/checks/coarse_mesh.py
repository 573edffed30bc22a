"""Elements that are large beside a notch's radius understate its stress."""

from collections.abc import Iterator

from ...errors import Doubt
from ..evidence import Evidence
from ..mesh_quality import CONVERGED


def check(evidence: Evidence) -> Iterator[Doubt]:
    if not evidence.may_be_understated.any():
        return
    coarseness = evidence.coarseness
    coarse = evidence.may_be_understated & (coarseness.hidden > CONVERGED)
    if not evidence.options.tcd:
        coarse &= coarseness.radius > 0
    if coarse.any():
        node = evidence.worst(coarse, evidence.load_level * coarseness.hidden)
        notch = "a sharp edge and this critical distance"
        if coarseness.radius[node]:
            notch = f"a notch radius of about {coarseness.radius[node]:.2g} mm"
        yield evidence.remark(
            "coarse_mesh",
            f"The mesh is coarse at {evidence.place(node)}, with {evidence.value_at(node)}: elements of "
            f"{coarseness.size[node]:.2g} mm at {notch} may understate the stress by a factor of up to "
            f"{coarseness.hidden[node]:.2f}. Make them {coarseness.advised_size[node]:.2g} mm or less.",
            node,
            could_hide_failure=not evidence.is_over_limit,
        )
