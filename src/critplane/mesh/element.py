"""Shape functions that follow from a declaration of an element's nodes and polynomial terms."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np


@dataclass(frozen=True, eq=False)
class Element:
    """A reference element within the unit cube of r, s and t. Corners are written as digits."""

    corners: tuple[tuple[float, float, float], ...]
    """A coordinate is NaN where any value gives the same point, as at a pyramid's apex."""
    terms: str
    """One monomial to a node, such as "1 r s rs rrs", with no power above 2."""
    faces: str = ""
    """The corners round each face, in either sense, such as "012 013"."""
    simplex_axes: int = 1
    """How many of r, s and t, from the first, sum to 1 at most."""
    between: str = ""
    """For each node after the corners, the corners that it lies midway between, such as "01 12"."""
    parent: "Element | None" = None

    def plus(self, between: str, terms: str) -> "Element":
        """This element with more nodes, and as many more terms."""
        return replace(self, between=f"{self.between} {between}", terms=f"{self.terms} {terms}", parent=self)

    @property
    def linear(self) -> "Element":
        """The element of the corners alone."""
        return self.parent.linear if self.parent else self

    @cached_property
    def spans(self) -> list[list[int]]:
        """For each node, the corners of which it is the mean."""
        return [[corner] for corner in range(len(self.corners))] + _corner_lists(self.between)

    @cached_property
    def nodes(self) -> np.ndarray:
        """(nodes, 3) reference coordinates."""
        return np.array([self.middle_of(span) for span in self.spans])

    @cached_property
    def centre(self) -> np.ndarray:
        return self.middle_of(list(range(len(self.corners))))

    @cached_property
    def face_nodes(self) -> list[list[int]]:
        """Each face's nodes: the corners in turn, those between them in turn, then its middle."""
        node_of = {frozenset(span): node for node, span in enumerate(self.spans)}
        faces = []
        for ring in _corner_lists(self.faces):
            spans = map(frozenset, [*pairwise([*ring, ring[0]]), ring])
            faces.append(ring + [node_of[span] for span in spans if span in node_of])
        return faces

    @cached_property
    def powers(self) -> np.ndarray:
        """(terms, 3) the powers of r, s and t."""
        return powers_of(self.terms)

    @cached_property
    def coefficients(self) -> np.ndarray:
        """(terms, nodes) the shape functions as polynomials."""
        return np.linalg.inv(monomials(self.nodes, self.powers)).round(12)

    def middle_of(self, corners: list[int]) -> np.ndarray:
        """The reference coordinates midway between some corners."""
        places = np.array(self.corners)[corners]
        return np.nansum(places, axis=0) / np.maximum(np.isfinite(places).sum(axis=0), 1)

    def shape(self, reference: np.ndarray) -> np.ndarray:
        """(..., nodes) the shape functions at reference coordinates (..., 3)."""
        return monomials(reference, self.powers) @ self.coefficients

    def slopes(self, reference: np.ndarray) -> np.ndarray:
        """(..., 3, nodes) the shape functions' derivatives by r, s and t."""
        lowered = np.maximum(self.powers - np.eye(3, dtype=int)[:, None], 0)
        return (self.powers.T * monomials(reference[..., None, :], lowered)) @ self.coefficients


def _corner_lists(text: str) -> list[list[int]]:
    return [[int(digit) for digit in word] for word in text.split()]


def powers_of(terms: str) -> np.ndarray:
    return np.array([[term.count(axis) for axis in "rst"] for term in terms.split()])


def monomials(reference: np.ndarray, powers: np.ndarray) -> np.ndarray:
    return np.prod(reference[..., None, :] ** powers, axis=-1)
