from dataclasses import replace

import numpy as np
import pytest

import critplane as cp
from critplane.mesh.flat import PRISMS
from critplane.mesh.symmetry import SymmetryPlane
from critplane.model import Sides
from critplane.options import Options
from critplane.study.geometry import Geometry
from histories import IRON
from meshes import (
    block,
    bottom,
    build_averaging,
    kirsch,
    kirsch_from_powers,
    model_of,
    node_at,
    notched,
    ring,
    shifted,
)

REVERSED = [[1.0], [-1.0]]
every_cell = pytest.mark.parametrize("solid", [solid for _, solid in PRISMS.values()])


def square(solid="hexahedron20", offset=0, **others):
    mesh = shifted(bottom(block(solid, (8, 8, 1), (8, 8, 1))), (offset, 0, 0))
    return model_of(mesh, (9 + mesh[0][:, 0])[:, None, None, None] * np.diag([0, 1, 0]), **others)


@every_cell
@pytest.mark.parametrize("method", ["line", "point"])
def test_kirschs_hole_is_within_half_a_percent(solid, method):
    divisions = (30, 20, 1) if solid in ("wedge", "hexahedron") else (8, 8, 1)
    points, cells = bottom(ring(solid, divisions, outer=2.2))
    options = {"symmetry": SymmetryPlane.parse_all("x=0,y=0"), "formulation": "plane_stress"}
    averaging = build_averaging(points, cells, method=method, critical_distance=0.2, **options)
    radius = np.hypot(points[:, 0], points[:, 1])
    bore = np.isclose(radius, 1)
    powers = ((1 - 1 / 1.4) / 0.4, (1 - 1.4**-3) / 1.2) if method == "line" else (1.1**-2, 1.1**-4)
    expected = kirsch_from_powers(np.arctan2(points[bore, 1], points[bore, 0]), *powers)
    found = (averaging.weights @ kirsch(points).reshape(-1, 9))[bore]
    assert np.abs(found - expected.reshape(-1, 9)).max() < 0.005 * expected.max()
    assert (averaging.on_surface == bore | np.isclose(radius, 2.2)).all()
    assert not averaging.leaves_body.any()
    shallow = radius < (1.39 if method == "line" else 1.09)
    assert bore[averaging.source[shallow]].all()


@every_cell
def test_a_sharp_corner_has_its_bisector(solid):
    points, cells = bottom(notched(solid, opening=60))
    averaging = build_averaging(
        points, cells, method="line", critical_distance=0.1, formulation="plane_strain"
    )
    assert (averaging.weights @ points)[node_at(points, (0, 0, 0))] == pytest.approx([0.1, 0, 0], abs=1e-6)


@pytest.mark.parametrize(
    ("formulation", "offset", "free"),
    [("axisymmetric", 0, False), ("axisymmetric", 1, True), ("plane_strain", 0, True)],
)
def test_the_axis_is_not_free_surface(formulation, offset, free):
    model = square(offset=offset, formulation=formulation)
    geometry = Geometry(model, Options())
    side, end = (node_at(model.points, (offset, y, 0)) for y in (4, 8))
    normals = geometry.surface_normals
    assert geometry.on_surface[side] == free
    assert normals[side] == pytest.approx([int(free), 0, 0])
    assert normals[end] == pytest.approx([np.sqrt(0.5), -np.sqrt(0.5), 0] if free else [0, -1, 0])


def test_a_formulation_may_be_declared():
    model = square()
    raw = cp.assess_mesh(model, IRON, loads=REVERSED)["findley"].utilization
    options = {"tcd": "line", "critical_distance": 0.5, "formulation": "plane_stress", "surface": True}
    found = cp.assess_mesh(model, IRON, loads=REVERSED, **options)["findley"].utilization
    edge, beneath = (node_at(model.points, (x, 4, 0)) for x in (8, 7.5))
    assert found[edge] == pytest.approx(raw[beneath], rel=1e-5)
    assert np.isnan(found[beneath])


def test_a_flat_mesh_is_not_silently_taken_for_a_shell():
    with pytest.warns(cp.InputWarning, match="taken for a shell"):
        result = cp.assess_mesh(square(), IRON, loads=REVERSED, surface=True)["findley"]
    assert np.isfinite(result.utilization).all()


def test_a_flat_mesh_with_two_surfaces_is_a_shell():
    model = square()
    nodes = np.arange(len(model.points))
    shell = replace(model, sides=Sides(nodes, -model.stress, model.cells, nodes))
    with pytest.warns(cp.InputWarning, match="keep their own stress"):
        result = cp.assess_mesh(shell, IRON, loads=REVERSED, tcd="line", critical_distance=0.5, surface=True)
    raw = cp.assess_mesh(model, IRON, loads=REVERSED)
    assert result["findley"].utilization == pytest.approx(raw["findley"].utilization, rel=1e-3)


def test_shells_keep_their_own_stress():
    shell = replace(square(), points=square().points[:, [2, 0, 1]])
    with pytest.warns(cp.InputWarning, match="keep their own stress"):
        result = cp.assess_mesh(shell, IRON, loads=REVERSED, tcd="line", critical_distance=0.5)["findley"]
    assert (result.utilization == cp.assess_mesh(shell, IRON, loads=REVERSED)["findley"].utilization).all()


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (square(), {}, "whether it is a shell or a section"),
        (square(), {"formulation": "plane stress"}, "Did you mean 'plane_stress'"),
        (square(formulation="plane_strain"), {"formulation": "plane_stress"}, "is plane_strain, not"),
        (square(offset=-1), {"formulation": "axisymmetric"}, "x goes down to -1"),
        (square(formulation="plane_strain"), {"symmetry": "z=0"}, "in x and y alone"),
        (
            replace(square(), points=square().points + 1),
            {"formulation": "plane_strain"},
            "in the plane z = 0",
        ),
        (replace(square(), cells=block("tetra")[1]), {"formulation": "plane_strain"}, "in tetra cells"),
        (square(formulation="plane_strain"), {"paths": [{"node": 101, "direction": (1, 1, 1)}]}, "z = 0"),
    ],
)
def test_what_does_not_fit_a_flat_model_is_refused(model, options, message):
    with pytest.raises(cp.InputError, match=message):
        cp.assess_mesh(model, IRON, loads=REVERSED, tcd="line", critical_distance=0.5, **options)
