"""Structured meshes of every element, bent into shape, and a stress field with a closed form."""

from itertools import permutations

import numpy as np
from scipy.spatial.transform import Rotation

from critplane.mesh.body import Body
from critplane.mesh.catalogue import HEXAHEDRON, SOLIDS
from critplane.mesh.flat import PRISMS
from critplane.mesh.solid import build_solid
from critplane.mesh.surface import surface_of
from critplane.model import Model
from critplane.notch import averaging

LINEAR = ["tetra", "wedge", "hexahedron", "pyramid"]
QUADRATIC = ["tetra10", "wedge15", "hexahedron20", "hexahedron27", "pyramid13"]
EVERY_KIND = [*LINEAR, *QUADRATIC, "collapsed hexahedron", "collapsed hexahedron20"]
TURN = Rotation.from_rotvec([0.4, -0.9, 0.7]).as_matrix()

_CUBE = HEXAHEDRON.nodes
_CUTS = {  # the corners of the cells that fill a cube. Half of the tetrahedra and pyramids are mirrored.
    4: [np.vstack([np.zeros(3), np.eye(3)[list(axes)].cumsum(axis=0)]) for axes in permutations(range(3))],
    5: [np.vstack([_CUBE[face], [0.5, 0.5, 0.5]]) for face in HEXAHEDRON.face_nodes],
    6: [_CUBE[[0, 1, 2, 4, 5, 6]], _CUBE[[0, 2, 3, 4, 6, 7]]],
    8: [_CUBE],
}
_COLLAPSED = [_CUBE[[0, 1, 2, 2, 4, 5, 6, 6]], _CUBE[[0, 2, 3, 0, 4, 6, 7, 4]]]


def block(kind, divisions=(3, 3, 3), size=(1, 1, 1)):
    """A box from the origin. `kind` is a cell's name, or that of a brick after "collapsed "."""
    name = kind.removeprefix("collapsed ")
    element = SOLIDS[name]
    cuts = _CUTS[len(element.corners)] if name == kind else _COLLAPSED
    nodes = np.array([[cut[span].mean(axis=0) for span in element.spans] for cut in cuts])
    places = np.indices(divisions).reshape(3, -1).T[:, None, None] + nodes
    lattice = 4 * np.array(divisions) + 1
    keys = np.ravel_multi_index(np.rint(4 * places).astype(int).reshape(-1, 3).T, lattice)
    used, cells = np.unique(keys, return_inverse=True)
    points = np.column_stack(np.unravel_index(used, lattice)) / (lattice - 1) * size
    return points, {name: cells.reshape(-1, len(element.spans))}


def joined(*meshes, merge=True):
    """One mesh of several, with coincident nodes merged or not."""
    points = np.vstack([mesh[0] for mesh in meshes])
    index = np.arange(len(points))
    if merge:
        _, first, index = np.unique(points.round(9) + 0.0, axis=0, return_index=True, return_inverse=True)
        points = points[first]
    cells = {}
    for part_points, part_cells in meshes:
        for name, nodes in part_cells.items():
            cells[name] = np.vstack([*([cells[name]] if name in cells else []), index[nodes]])
        index = index[len(part_points) :]
    return points, cells


def shifted(mesh, offset):
    return mesh[0] + offset, mesh[1]


def ring(kind, divisions, inner=1.0, outer=4.0, degrees=90, height=1.0):
    """Part or all of a ring about z, in (radial, hoop, axial) divisions that grow with the radius."""
    points, cells = block(kind, divisions)
    radius = inner * (outer / inner) ** points[:, 0]
    angle = np.radians(degrees) * points[:, 1]
    return joined(
        (np.column_stack([radius * np.cos(angle), radius * np.sin(angle), height * points[:, 2]]), cells)
    )


def bottom(mesh):
    """The flat mesh of the faces in the plane z = 0."""
    points, cells = mesh
    ((name, solids),) = cells.items()
    flat = next(flat for flat, (_, solid) in PRISMS.items() if solid == name)
    faces = solids[:, [face for face in SOLIDS[name].face_nodes if len(face) == len(PRISMS[flat][0].spans)]]
    used, faces = np.unique(faces[(points[faces, 2] == 0).all(axis=2)], return_inverse=True)
    return points[used], {flat: faces.reshape(-1, len(PRISMS[flat][0].spans))}


def notched(kind, divisions=(8, 8, 2), opening=90, size=4.0, height=4.0):
    """A sharp V-notch along z with its bisector along +x, finer on the side y > 0 than on the other."""
    flank, (radial, hoop, axial) = np.radians(180 - opening / 2), divisions
    points, cells = block(kind, (radial, 2 * hoop, axial), (1, 2, height))
    u, v = size * points[:, 0], points[:, 1] - 1
    v = size * np.where(v > 0, v * (0.3 + 0.7 * v), v)
    # Each half is a rhombus between the bisector and its flank. It would be flat at 180° from it.
    x, y = u + np.abs(v) * np.cos(flank), v * np.sin(flank)
    return np.column_stack([x, y, points[:, 2]]), cells


def model_of(mesh, tensors, **others):
    """A model with labels from 101, from stress shaped (nodes, steps, 3, 3)."""
    stress = np.asarray(tensors)[..., [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]
    return Model(
        stress=stress, node_labels=np.arange(len(stress)) + 101, points=mesh[0], cells=mesh[1], **others
    )


def warped(points, amount=0.04):
    """The unit cube with its inside bent, and its outside left flat."""
    return points + amount * np.sin(np.pi * points) * np.sin(
        5 * points[:, [1, 2, 0]] + 4 * points[:, [2, 0, 1]]
    )


def six_digits(points):
    """As a CalculiX result file has them."""
    return np.char.mod("%.5e", points).astype(float)


def node_at(points, place):
    distances = np.linalg.norm(points - place, axis=1)
    assert distances.min() < 1e-3, f"no node at {place}"
    return distances.argmin()


def sheared_hole(angle, second):
    """(nodes, 3, 3) stress round the same hole under unit anti-plane shear yz, from r⁻²."""
    stress = np.zeros((len(angle), 3, 3))
    stress[:, 0, 2] = stress[:, 2, 0] = -second * np.sin(2 * angle)
    stress[:, 1, 2] = stress[:, 2, 1] = 1 + second * np.cos(2 * angle)
    return stress


def kirsch(points):
    """(nodes, 3, 3) stress round a hole of radius 1 on the z axis, under unit tension along y."""
    near, angle = 1 / (points[:, :2] ** 2).sum(axis=1), np.arctan2(points[:, 1], points[:, 0])
    return kirsch_from_powers(angle, near, near**2)


def kirsch_from_powers(angle, second, fourth):
    """The same from r⁻² and r⁻⁴, in which it is linear, so that their means give its mean."""
    cos, sin = -np.cos(2 * angle), -np.sin(2 * angle)
    polar = np.zeros((len(angle), 3, 3))
    polar[:, 0, 0] = (1 - second + (1 - 4 * second + 3 * fourth) * cos) / 2
    polar[:, 1, 1] = (1 + second - (1 + 3 * fourth) * cos) / 2
    polar[:, 0, 1] = polar[:, 1, 0] = -(1 + 2 * second - 3 * fourth) * sin / 2
    axes = Rotation.from_rotvec(np.outer(angle, [0, 0, 1])).as_matrix()
    return axes @ polar @ axes.transpose(0, 2, 1)


def free_surface(points, cells, symmetry=()):
    return surface_of(build_solid(points, cells), symmetry)


def build_averaging(points, cells, symmetry=(), formulation=None, threads=1, **options):
    return averaging.build_averaging(Body(points, cells, symmetry, formulation, threads), **options)
