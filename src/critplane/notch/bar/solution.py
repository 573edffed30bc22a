"""Axisymmetric finite-element solutions of a notched bar, with cubic triangles that follow the root's arc."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import skfem
from skfem.helpers import dot, grad

from ...model import COMPONENTS
from ..bisector_stress import BisectorStress
from .section import Section

_SAMPLES = np.linspace(0, 1, 13)  # along an edge


@lru_cache(maxsize=64)
def tension(section: Section, poisson_ratio: float) -> BisectorStress:
    """For a unit net stress. The stress does not depend on the modulus, so 2 G = 1."""
    mesh, element = _mesh(section), skfem.ElementVector(skfem.ElementTriP3())
    lame = poisson_ratio / (1 - 2 * poisson_ratio)

    def strains(displacement: Any, radius: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The radial, hoop and axial strain, and the engineering shear strain."""
        (radial, along), (across, axial) = grad(displacement)
        hoop = np.divide(displacement[0], radius, out=np.array(radial), where=radius > 1e-9)
        return np.array([radial, hoop, axial]), along + across

    @skfem.BilinearForm
    def stiffness(trial: Any, test: Any, at: Any) -> np.ndarray:
        (direct, shear), (test_direct, test_shear) = strains(trial, at.x[0]), strains(test, at.x[0])
        return (dot(direct + lame * direct.sum(axis=0), test_direct) + shear * test_shear / 2) * at.x[0]

    @skfem.LinearForm
    def pull(test: Any, at: Any) -> np.ndarray:
        return (section.net_radius / section.outer_radius) ** 2 * test[1] * at.x[0]

    basis = skfem.Basis(mesh, element)
    held = np.concatenate([basis.get_dofs("axis").all("u^1"), basis.get_dofs("bisector").all("u^2")])
    load = pull.assemble(_on_end(basis))
    displacement = skfem.solve(*skfem.condense(stiffness.assemble(basis), load, D=held))
    field, position = _near_bisector(basis, displacement)
    direct, _ = strains(field, position[0])
    return _path(section, position, dict(zip(COMPONENTS, direct + lame * direct.sum(axis=0), strict=False)))


@lru_cache(maxsize=64)
def torsion(section: Section) -> BisectorStress:
    """Michell's problem for the angle of twist ψ: div(r³ grad ψ) = 0, and τ = G r ∂ψ/∂z with G = 1."""
    basis = skfem.Basis(_mesh(section), skfem.ElementTriP3(), intorder=8)

    @skfem.BilinearForm
    def stiffness(trial: Any, test: Any, at: Any) -> np.ndarray:
        return dot(grad(trial), grad(test)) * at.x[0] ** 3

    @skfem.LinearForm
    def torque(test: Any, at: Any) -> np.ndarray:
        return section.net_radius**3 / section.outer_radius**4 * test * at.x[0] ** 3

    load = torque.assemble(_on_end(basis))
    twist = skfem.solve(*skfem.condense(stiffness.assemble(basis), load, D=basis.get_dofs("bisector")))
    field, position = _near_bisector(basis, twist)
    return _path(section, position, {"yz": position[0] * grad(field)[1]})


def _mesh(section: Section) -> Any:
    points, triangles = section.triangles()
    straight = skfem.MeshTri(np.ascontiguousarray(points.T), np.ascontiguousarray(triangles.T))
    mesh = skfem.MeshTri2.from_mesh(straight)
    nodes, middles = mesh.doflocs.copy(), mesh.dofs.facet_dofs[0, mesh.boundary_facets()]
    nodes[:, middles] = section.onto_arc(nodes[:, middles].T).T
    return replace(mesh, doflocs=nodes).with_boundaries(
        {
            "axis": lambda point: point[0] == 0,
            "bisector": lambda point: point[1] == 0,
            "end": lambda point: point[1] == section.height,
        }
    )


def _on_end(basis: Any) -> Any:
    """The end is straight, and the curved mapping's inverse does not converge on every mesh."""
    mesh = basis.mesh
    straight = skfem.MeshTri(np.ascontiguousarray(mesh.p[:, : mesh.nvertices]), mesh.t)
    return skfem.FacetBasis(straight, basis.elem, facets=mesh.boundaries["end"])


def _near_bisector(basis: Any, solution: np.ndarray) -> tuple[Any, np.ndarray]:
    """The solution and the position, at samples round each element that borders the bisector."""
    mesh, zero = basis.mesh, 0 * _SAMPLES
    edges = np.hstack([[_SAMPLES, zero], [zero, _SAMPLES], [_SAMPLES, 1 - _SAMPLES]])
    elements = mesh.f2t[0, mesh.boundaries["bisector"]]
    samples = skfem.Basis(mesh, basis.elem, elements=elements, quadrature=(edges, np.ones(edges.shape[1])))
    return samples.interpolate(solution), np.asarray(samples.global_coordinates())


def _path(section: Section, position: np.ndarray, components: dict[str, np.ndarray]) -> BisectorStress:
    """From the samples on the bisector, with the mean of two elements' values where they meet."""
    radius, height = position / section.net_radius
    is_on = np.abs(height) < 1e-12
    shares, place = np.unique(np.round(1 - radius[is_on], 11), return_inverse=True)
    stress = np.zeros((len(shares), 6))
    for name, values in components.items():
        stress[:, COMPONENTS.index(name)] = np.bincount(place, values[is_on]) / np.bincount(place)
    return BisectorStress(np.abs(shares) * section.net_radius, stress)
