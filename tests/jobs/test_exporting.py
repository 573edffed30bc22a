from dataclasses import replace

import meshio
import numpy as np
import pytest

import critplane as cp
from meshes import block, model_of


def assessed(kind):
    mesh = block(kind, (1, 1, 1))
    model = model_of(mesh, np.random.default_rng(0).normal(0, 40, (len(mesh[0]), 3, 3, 3)), length_scale=10.0)
    return model, cp.assess_mesh(model, "EN-GJS-700-2", "findley,crossland")


def test_a_table_has_the_columns_of_a_csv():
    model, results = assessed("hexahedron")
    table = cp.to_table(results, replace(model, node_instances=np.array(["=Hub"] * 8, object)))
    assert table.dtype.names[:6] == ("node_instance", "node_label", "x", "y", "z", "findley_utilization")
    assert table[0].item()[:2] == ("=Hub", 101)
    assert table["x"].max() == 0.1
    np.testing.assert_array_equal(table["findley_normal_y"], results["findley"].normal[:, 1])
    with pytest.raises(cp.InputError, match="has 8 nodes, and not 20"):
        cp.to_table(results, assessed("hexahedron20")[0])
    with pytest.raises(cp.InputError, match="and then the model"):
        cp.to_meshio(model, results)


def test_a_meshio_mesh_can_be_written(tmp_path):
    model, results = assessed("wedge15")
    with pytest.warns(cp.InputWarning, match="keep only their corners"):
        cp.to_meshio(results["crossland"], model).write(tmp_path / "map.vtu")
    mesh = meshio.read(tmp_path / "map.vtu")
    np.testing.assert_array_equal(mesh.point_data["crossland_utilization"], results["crossland"].utilization)
    corners = mesh.points[mesh.cells_dict["wedge"]]
    assert (np.linalg.det(corners[:, 1:4] - corners[:, :1]) > 0).all()
