"""What a run says of defects in the whole part: its pores and its failure probability."""

from typing import Any

import numpy as np

from ..defects.body import Casting
from ..defects.pores import place, pores_from, rank
from ..defects.weakest_link import TOLERANCE, WeakestLink
from ..errors import InputError, note, warn
from ..study.strengths import size_law
from ..study.study import Study

_HOPELESS = 1e3  # stands for an infinite scale, which cannot be interpolated


class WholePart:
    def __init__(self, study: Study) -> None:
        options, geometry = study.options, study.geometry
        if options.surface:
            raise InputError("pores and the failure probability need the whole volume. Leave out --surface.")
        pores = None if options.pores is None else pores_from(options.pores, study.model.length_scale)
        if pores:
            note("; ".join([f"Pores: {len(pores.sizes)}", *pores.notes]))
        is_thick = geometry.has_mesh and geometry.body.formulation in (None, "axisymmetric")
        if not (is_thick and geometry.body.has_volume):
            raise InputError(
                "pores and the failure probability need a solid or an axisymmetric mesh. "
                "For other models, use the allowable-defect map."
            )
        self._study, self._node_of = study, geometry.node_of
        self._casting = Casting.from_bodies(geometry.whole_body, geometry.body)
        self._placed = place(pores, self._casting) if pores else None
        self.pore_danger = np.zeros(len(study.model.node_labels))
        """Filled by `findings`."""
        self._check_cells()

    def findings(self, criterion: str, needed: list[np.ndarray]) -> dict[str, Any]:
        """What to add to a criterion's result. `needed` is each region's factor on its limits."""
        fields = []
        for region, scales in zip(self._study.regions, needed, strict=True):
            fields.append(np.full(len(self._node_of), np.nan))
            fields[-1][region.sides] = np.minimum(scales, _HOPELESS)
        found: dict[str, Any] = {}
        if self._placed:
            laws = [size_law(region.material) for region in self._study.regions]
            found["pores"], danger = rank(self._placed, list(zip(laws, fields, strict=True)))
            pores, corners = np.nonzero(self._placed.weights)
            np.fmax.at(self.pore_danger, self._node_of[self._placed.nodes[pores, corners]], danger[pores])
        if self._study.options.failure_probability:
            found |= self._probability(criterion, needed, fields)
        return found

    def _check_cells(self) -> None:
        """Says what is counted. A cell that no one material fills would be left out in silence."""
        casting, solid = self._casting, self._casting.solid
        held = [casting.at_points(region.members & self._study.wanted) for region in self._study.regions]
        blocks, anywhere = solid.cells.values(), np.any(held, axis=0)
        assessed = sum(np.count_nonzero(anywhere[block].all(axis=1)) for block in blocks)
        counted = sum(np.any([each[block].all(axis=1) for each in held], axis=0).sum() for block in blocks)
        if not assessed:
            raise InputError(
                "pores and the failure probability need whole elements. Choose a set of elements."
            )
        if counted < assessed:
            raise InputError(
                f"{assessed - counted} elements lie between two materials, so their defects are unknown. "
                "Give the materials by sets of elements."
            )
        if not self._study.options.failure_probability:
            return
        if casting.copies is None:
            warn(
                "the symmetry planes are not at right angles, so the failure probability P is that of the "
                "mesh alone. For a part of n such pieces it is 1 - (1 - P)^n."
            )
        if (anywhere & ~solid.meshed).any() and not solid.formulation:
            warn("some nodes are in no solid element. The failure probability leaves them out.")
        mirrored = "" if casting.copies in (None, 1) else f", taken {casting.copies} times for symmetry"
        note(f"Failure probability: over {counted} of {sum(map(len, blocks))} elements{mirrored}")

    def _probability(
        self, criterion: str, needed: list[np.ndarray], fields: list[np.ndarray]
    ) -> dict[str, Any]:
        count = len(self._study.model.node_labels)
        defects, volumes, blank = np.zeros(count), np.zeros(count), np.full(count, np.nan)
        error, is_certain = 0.0, False
        for region, scales, field in zip(self._study.regions, needed, fields, strict=True):
            law, populations = size_law(region.material), list(region.material.defects.values())
            hazard = WeakestLink(self._casting, law, populations, self._casting.at_points(field)).hazard()
            defects += np.bincount(self._node_of, hazard.defects, count)
            volumes += np.bincount(self._node_of, hazard.volumes, count)
            blank[self._node_of[~np.isnan(field)]] = 0
            error += hazard.error
            is_certain |= bool((law.allowable(scales) == 0).any())
        total = defects.sum()
        probability = 1.0 if is_certain else float(-np.expm1(-total * (self._casting.copies or 1)))
        if any(np.isnan(scales).any() for scales in needed):
            warn(
                "some nodes have no result, so the failure probability is unknown. Choose sets without them."
            )
            probability = np.nan
        elif error > TOLERANCE * total and probability < 0.999:
            warn(f"the failure probability by {criterion} is integrated only to about {error / total:.0%}.")
        return {
            "failure_probability": probability,
            "failure_density": blank + defects / np.where(volumes > 0, volumes, 1),
            "failure_share": blank + defects / (total or 1),
        }
