"""What the engine knows of an assessment."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from .._version import __version__
from ..criteria.explanation import Explanation
from ..model import Block
from ..result import NodeResults
from ..study.loading import Loading
from ..study.sets import REST
from ..study.study import MaterialRegion, Study

Arrays = dict[str, np.ndarray]
"""By name, with a row for each node. Each map has "flags", and a "severity" that is 1 at the limit
and varies as stress does. Of a node's sides, the one of greatest severity stands for it."""
Found = dict[str, Arrays]
"""By the name of the map."""


class Evaluation(Protocol):
    """The work on one block of nodes. It runs on any thread, or on another machine."""

    name: str
    """Of the map that it adds arrays to."""
    uses_surface: bool = False
    negligible_share: float | None = 1.0
    """Of the alternating stress: how far from the rest a row of a load table may lie and be left out.
    None if it needs every row, in order."""
    block_nodes: int | None = None
    """How many nodes to take at once, if the number of rows does not tell."""

    def __call__(self, block: Block) -> Arrays: ...


Sweep = Callable[[MaterialRegion, Sequence[Evaluation]], Found]
"""The engine's service: evaluate the sides of a region."""


class Peaks(NamedTuple):
    """(nodes,) the greatest stresses over all instants."""

    principal: np.ndarray
    mises: np.ndarray
    as_given: np.ndarray
    """The greater of the two in size, before any allowance for yielding."""


@dataclass
class Findings:
    """All that the assessments hand on to the verdict."""

    results: dict[str, NodeResults] = field(default_factory=dict)
    peaks: Peaks = field(init=False)
    pore_danger: np.ndarray | None = None
    """(nodes,) the greatest among the pores in each node's elements."""


class Assessment(Protocol):
    """It checks its materials when it is made, before any large file is read.

    For each region the engine runs the evaluations of all assessments in one sweep, and then lets each
    complete what was found. At the end, each concludes in turn.
    """

    names: Sequence[str] = ()
    """Of the maps that it makes or adds to."""

    def evaluations(self, study: Study, region: MaterialRegion) -> Sequence[Evaluation]:
        return ()

    def complete(self, study: Study, region: MaterialRegion, found: Found, sweep: Sweep) -> None:
        """Add to `found`, with further sweeps if need be."""
        return None

    def conclude(self, study: Study, found: dict[str, Found], findings: Findings) -> None:
        """Add to `findings`. `found` is by the name of the region."""
        return None

    def own_code(self, study: Study) -> list[str]:
        """For a checkpoint: digests of the user's own code, which may use files that no job names."""
        return []

    def explain(self, study: Study, name: str, node: int, stored: dict[str, Any]) -> Explanation | None:
        """How a node's value in a map comes about, if this assessment can tell."""
        return None


def loading_for(study: Study, region: MaterialRegion, evaluations: Sequence[Evaluation]) -> Loading:
    """As the evaluations meet it: averaged, and without the rows that none of them needs."""
    loading = region.averaged_loading
    if study.geometry.has_mesh and any(each.uses_surface for each in evaluations):
        loading = replace(loading, surface_normals=study.geometry.surface_normals)
    shares = [each.negligible_share for each in evaluations]
    if None in shares:
        return loading
    return replace(loading, loads=study.outermost_loads(min(filter(None, shares))))


def settings_of(
    study: Study, in_region: Callable[[MaterialRegion], dict[str, Any]], common: dict[str, Any]
) -> dict[str, Any]:
    """The settings of a result. With several materials, those of each stand under "sets"."""
    by_region = {
        region.name: {
            "material": region.material.model_dump(exclude_defaults=True),
            **in_region(region),
            **study.settings(region),
        }
        for region in study.regions
    }
    own = by_region[REST] if list(by_region) == [REST] else {"sets": by_region}
    return {"critplane_version": __version__, **common, **own}
