import meshio
import numpy as np
import pytest

import critplane as cp
from formats.known import (
    CELLS,
    HISTORY,
    LABELS,
    POINTS,
    SAMPLES,
    STRESS,
    TENSOR,
    caveats,
    write_hdf5,
    write_vtu,
)

MESH = {"points": POINTS, **{f"cells/{name}": block for name, block in CELLS.items()}}


def listed(model):
    return {
        name: {kind: rows.tolist() for kind, rows in blocks.items()}
        for name, blocks in model.element_sets.items()
    }


@pytest.mark.parametrize("suffix", [".vtu", ".vtk", ".xdmf"])
def test_integer_arrays(tmp_path, suffix):
    """The file has its wedge first, and the model its tetrahedron."""
    arrays = {"MaterialId": [[4], [0]], "hub": [[0], [1]], "ElementID": [[8], [9]], "density": [[1.0], [0.0]]}
    nodal = {"S": STRESS[:, [0, 3, 5, 3, 1, 4, 5, 4, 2]], "fillet": np.arange(7) // 5}
    cells = [(name, CELLS[name]) for name in ("wedge", "tetra")]
    meshio.Mesh(POINTS, cells, point_data=nodal, cell_data=arrays).write(tmp_path / f"a{suffix}")
    model = cp.read(tmp_path / f"a{suffix}")
    assert listed(model) == {
        "MaterialId.0": {"tetra": [0]},
        "MaterialId.4": {"wedge": [0]},
        "hub": {"tetra": [0]},
    }
    assert {name: nodes.tolist() for name, nodes in model.node_sets.items()} == {"fillet": [5, 6]}


def test_cell_stress_is_not_averaged_across_materials(tmp_path):
    path = write_vtu(tmp_path / "a.vtu", {}, cellular={"S": STRESS[:2], "material": [1, 2]})
    model = cp.read(path)
    assert "centroid" in caveats(model)["one_point"].message
    assert model.sides.nodes.tolist() == [3, 4, 5]
    np.testing.assert_allclose([model.stress[3, 0], model.sides.stress[0, 0]], [TENSOR, 2 * TENSOR])


def test_calculix_materials():
    assert listed(cp.read(SAMPLES / "binary.frd")) == {"STEEL": {"hexahedron20": [0], "wedge15": [0]}}


def test_groups_in_hdf5(tmp_path):
    sets = {"node_sets/root": [1, 6], "element_sets/hub/wedge": [0]}
    model = cp.read(write_hdf5(tmp_path / "a.h5", stress=HISTORY, **MESH, **sets))
    assert (listed(model), model.node_sets["root"].tolist()) == ({"hub": {"wedge": [0]}}, [1, 6])


@pytest.mark.parametrize(
    ("sets", "message"),
    [({"node_sets/root": [7]}, "counted from 0"), ({"element_sets/hub": [0]}, "no block")],
)
def test_bad_groups_in_hdf5(tmp_path, sets, message):
    with pytest.raises(cp.InputError, match=message):
        cp.read(write_hdf5(tmp_path / "a.h5", stress=HISTORY, **MESH, **sets))


def write_deck(path, shift=0):
    nodes = [f"{label}, {x + shift}, {y}, {z}" for label, (x, y, z) in zip(LABELS, POINTS, strict=True)][::-1]
    elements = ["*Element, type=C3D6, elset=Base", "1, 70, 10, 30, 20, 60, 50"]
    elements += ["*Element, type=C3D4", "2, 20, 60, 50, 40"]
    path.write_text("\n".join(["*Node", *nodes, *elements, "*Nset, nset=Tip", "40"]))
    return path


def test_a_deck_is_matched_by_position(tmp_path):
    path = write_vtu(tmp_path / "a.vtu", {"S": STRESS})
    model = cp.read(path, mesh=write_deck(tmp_path / "a.inp"))
    assert (listed(model), model.node_sets["TIP"].tolist()) == ({"BASE": {"wedge": [0]}}, [6])
    np.testing.assert_array_equal(model.node_labels, LABELS)
    with pytest.raises(cp.InputError, match="none of its elements"):
        cp.read(path, mesh=write_deck(tmp_path / "a.inp", shift=0.01))


def test_a_deck_gives_bare_stress_its_mesh(tmp_path):
    path = write_hdf5(tmp_path / "a.h5", stress=HISTORY, node_label=LABELS)
    model = cp.read(path, mesh=write_deck(tmp_path / "a.inp"))
    np.testing.assert_array_equal(model.stress, HISTORY[::-1])
    np.testing.assert_array_equal(model.points, POINTS[::-1])
