"""Limits that were fitted at notch roots are too high for a smooth surface, where a large defect may lie."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ...errors import Doubt, InputError
from ...material import Material, called
from ...material.factors import with_limits_multiplied
from ..evidence import Evidence

_LEAST_PLAIN_SHARE = 0.55  # of a notch root's limit. In the iron of Benedetti et al. (2022) it is 0.62.
_BLUNTEST = 40  # critical distances: the radius up to which a concave surface counts as a notch


def check(evidence: Evidence) -> Iterator[Doubt]:
    cards = {region.name: region.material for region in evidence.study.regions}
    for region in evidence.study.regions:
        card = region.material
        if not (card.plain_axial_limit or card.calibration or card.name.lower().endswith("notched")):
            continue
        least_share = _LEAST_PLAIN_SHARE
        if card.plain_axial_limit and card.axial_limit:
            least_share = 0.9 * card.plain_axial_limit / card.axial_limit
        if card.plain_torsion_limit and card.torsion_limit:
            least_share = min(least_share, 0.9 * card.plain_torsion_limit / card.torsion_limit)
        suspects = evidence.study.geometry.at_nodes(region.members) & (evidence.load_level > least_share)
        if suspects.any():
            distance = evidence.options.critical_distance or card.critical_distance or 0
            suspects &= ~_in_notches(evidence, suspects, distance)
        if not suspects.any():
            continue
        node = evidence.worst(suspects, evidence.load_level)
        finding = "Add plain_axial_limit and plain_torsion_limit to the card."
        with suppress(InputError):
            maps = evidence.second_opinion(suspects, cards | {region.name: _plain(card)})
            levels = np.array([evidence.load_level_of(shown) for shown in maps])
            if not (levels > 1).any():
                continue
            node = evidence.worst(suspects, levels.max(axis=0))
            worst = maps[levels[:, node].argmax()]
            finding = (
                f"With its plain limits it is {worst.values[node]:#.4g}{evidence.what_governs(worst, node)}. "
                "Assess such places with a card of plain limits."
            )
        yield evidence.remark(
            "notch_card",
            f"The limits of {called(card)} hold at notch roots only, and nothing shows "
            f"{evidence.place(node)}, with {evidence.value_at(node)}, to lie at one. {finding}",
            node,
            could_hide_failure=not evidence.is_over_limit,
        )


def _plain(card: Material) -> Material:
    if not (card.plain_axial_limit and card.axial_limit):
        raise InputError("the card has no plain limits.")
    plain = with_limits_multiplied(card, card.plain_axial_limit / card.axial_limit)
    torsion = card.plain_torsion_limit or plain.torsion_limit
    return plain.model_copy(update={"torsion_limit": torsion, "constants": {}, "calibration": None})


def _in_notches(evidence: Evidence, nodes: np.ndarray, distance: float) -> np.ndarray:
    """Whether each lies within the radius, and four critical distances, of a notch's surface."""
    from scipy.spatial import KDTree

    within, points = np.zeros(len(nodes), bool), evidence.model.points
    if evidence.mesh.surface is None or points is None:
        return within
    radii = evidence.mesh.coarseness(evidence.study.singular.beside(nodes)).radius
    roots = np.flatnonzero(radii <= _BLUNTEST * distance)
    if len(roots):
        gaps, nearest = KDTree(points[roots]).query(points[nodes])
        within[nodes] = gaps <= radii[roots[nearest]] + 4 * distance
    return within
