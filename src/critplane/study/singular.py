"""Where the elastic stress of a mesh has no limit: sharp edges, point loads, and the rims of supports."""

from functools import cached_property

import numpy as np

from ..errors import InputError, silenced
from ..formats.abaqus.supports import supports_of
from ..mesh.body import Body
from ..mesh.surface import FreeSurface
from .geometry import Geometry

SHARP_EDGE = "a sharp edge"


class SingularPlaces:
    """The masks are over the model's nodes."""

    def __init__(self, geometry: Geometry, is_averaged: bool) -> None:
        self._geometry, self._is_averaged = geometry, is_averaged
        self._count = len(geometry.model.node_labels)

    @property
    def body(self) -> Body:
        return self._geometry.whole_body

    @cached_property
    def surface(self) -> FreeSurface | None:
        """None unless the model has solid elements that can be walked."""
        if not self._geometry.has_mesh:
            return None
        try:
            with silenced():  # a run that needs the surface has given its warnings
                return self.body.surface if self.body.has_volume else None
        except InputError:
            return None

    @cached_property
    def sharp_edges(self) -> np.ndarray:
        assert self.surface is not None
        nodes = self.surface.creases.nodes[self.surface.creases.sharp]
        return self._mask(nodes[nodes >= 0])

    @cached_property
    def by_cause(self) -> dict[str, np.ndarray]:
        """By what makes them so. Averaging over a critical distance leaves a sharp edge a finite stress."""
        if self.surface is None:
            return {}
        places = {} if self._is_averaged else {SHARP_EDGE: self.sharp_edges}
        places["the rim of a tie or contact"] = (self.surface.in_contact & self.surface.on_surface)[
            : self._count
        ]
        if self._geometry.model._support_lines:
            held, loaded = supports_of(self._geometry.model)
            places |= {"the rim of a support": self._rim(held), "a point load": self._lone(loaded)}
        return places

    def beside(self, nodes: np.ndarray) -> np.ndarray:
        """These nodes, and all that share an element with one."""
        near = nodes.copy()
        for block in self._geometry.model.cells.values() if nodes.any() else ():
            near[block[nodes[block].any(axis=1)]] = True
        return near

    def _mask(self, points: np.ndarray) -> np.ndarray:
        """A flat model's solid has several copies of each node."""
        mask = np.zeros(self._count, bool)
        mask[points % self._count] = True
        return mask

    def _rim(self, held: np.ndarray) -> np.ndarray:
        """The held nodes that share a face with a free one."""
        assert self.surface is not None
        rim = np.zeros(self._count, bool)
        for faces in self.surface.faces:
            rim |= self._mask(faces.nodes[~held[faces.nodes % self._count].all(axis=1)])
        return rim & held

    def _lone(self, loaded: np.ndarray) -> np.ndarray:
        """The loaded nodes that are no part of a load spread over a face."""
        assert self.surface is not None
        lone = loaded.copy()
        for faces in self.surface.faces:
            counts = loaded[faces.nodes % self._count].sum(axis=1)
            corners = (
                3 if faces.nodes.shape[1] in (3, 6) else 4
            )  # a pressure may load the midside nodes alone
            lone &= ~self._mask(faces.nodes[counts >= corners])
        return lone
