"""What a run says of defects in the whole part: its pores and its failure probability."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ..defects.body import Body
from ..defects.pores import Placed, place, pores_from, rank
from ..defects.weakest_link import TOLERANCE, WeakestLink
from ..errors import InputError, warn
from ..mesh.flat import formulation_of
from ..model import Model
from .defects import Defects, Need, law_of
from .notches import Notches
from .sides import split

_HOPELESS = 1e3  # stands for an infinite scale, which cannot be interpolated


@dataclass(frozen=True, eq=False)
class PartDefects:
    body: Body
    placed: Placed | None
    wants_probability: bool
    node_of: np.ndarray
    """The model's node for each of the body's."""

    @classmethod
    def of(
        cls,
        defects: Defects,
        model: Model,
        notches: Notches,
        surface_only: bool,
        threads: int,
        tell: Callable[[str], None],
    ) -> Self:
        if surface_only:
            raise InputError("pores and the failure probability need the whole volume. Leave out --surface.")
        pores = None if defects.pores is None else pores_from(defects.pores, model.length_scale)
        if pores:
            tell("; ".join([f"Pores: {len(pores.sizes)}", *pores.notes]))
        whole, node_of = split(model)
        body = Body.of(model, whole, notches.symmetry, formulation_of(model, notches.formulation), threads)
        return cls(body, place(pores, body) if pores else None, bool(defects.failure_probability), node_of)

    def findings(self, needs: Sequence[Need], tell: Callable[[str], None]) -> dict[str, dict[str, Any]]:
        """By criterion, what to add to its Result."""
        volume_note = self._check_cells(needs)
        if self.wants_probability:
            tell(f"Failure probability: {volume_note}")
        found: dict[str, dict[str, Any]] = {}
        for name in needs[0].scales:
            fields, found[name] = [self._field(need, name) for need in needs], {}
            if self.placed:
                laws = [law_of(need.material) for need in needs]
                found[name]["pores"] = rank(self.placed, list(zip(laws, fields, strict=True)))
            if self.wants_probability:
                found[name] |= self._probability(needs, name, fields)
        return found

    def _field(self, need: Need, name: str) -> np.ndarray:
        field = np.full(len(self.node_of), np.nan)
        field[need.nodes] = np.minimum(need.scales[name], _HOPELESS)
        return field

    def _check_cells(self, needs: Sequence[Need]) -> str:
        """Says what is counted. A cell that no one material fills would be left out in silence."""
        held = [self.body.at_points(np.isin(np.arange(len(self.node_of)), need.nodes)) for need in needs]
        blocks, anywhere = self.body.solid.cells.values(), np.any(held, axis=0)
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
        copies = self.body.copies
        if self.wants_probability and copies is None:
            warn(
                "the symmetry planes are not at right angles, so the failure probability P is that of the "
                "mesh alone. For a part of n such pieces it is 1 - (1 - P)^n."
            )
        if (
            self.wants_probability
            and (anywhere & ~self.body.solid.meshed).any()
            and not self.body.solid.formulation
        ):
            warn("some nodes are in no solid element. The failure probability leaves them out.")
        mirrored = f", taken {copies} times for symmetry" if copies and copies > 1 else ""
        return f"over {counted} of {sum(map(len, blocks))} elements{mirrored}"

    def _probability(self, needs: Sequence[Need], name: str, fields: list[np.ndarray]) -> dict[str, Any]:
        count = int(self.node_of.max()) + 1
        defects, volumes, error, is_certain = np.zeros(count), np.zeros(count), 0.0, False
        for need, field in zip(needs, fields, strict=True):
            law, populations = law_of(need.material), list(need.material.defects.values())
            hazard = WeakestLink(self.body, law, populations, self.body.at_points(field)).hazard()
            defects += np.bincount(self.node_of, hazard.defects, count)
            volumes += np.bincount(self.node_of, hazard.volumes, count)
            error += hazard.error
            is_certain |= bool((law.allowable(need.scales[name]) == 0).any())
        total = defects.sum()
        probability = 1.0 if is_certain else float(-np.expm1(-total * (self.body.copies or 1)))
        if any(np.isnan(need.scales[name]).any() for need in needs):
            warn(
                "some nodes have no result, so the failure probability is unknown. Choose sets without them."
            )
            probability = np.nan
        elif error > TOLERANCE * total and probability < 0.999:
            warn(f"the failure probability by {name} is integrated only to about {error / total:.0%}.")
        known = np.concatenate([need.nodes[~np.isnan(need.scales[name])] for need in needs])
        blank = np.where(np.isin(np.arange(count), self.node_of[known]), 0.0, np.nan)
        return {
            "failure_probability": probability,
            "failure_density": blank + defects / np.where(volumes > 0, volumes, 1),
            "failure_share": blank + defects / (total or 1),
        }
