"""What SfePy, OpenRadioss, FreeCAD, FEniCS and ODB2VTK mean by their arrays."""

import meshio
import numpy as np
import pytest

import critplane as cp
from critplane.model import COMPONENTS
from formats import known
from formats.abaqus import written

STRESS = np.array([110.0, 220, 330, 12, 23, 13])
AS_MATRIX = [0, 3, 5, 3, 1, 4, 5, 4, 2]
POINTS = np.array([[0.0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]])
CELLS = np.array([[0, 1, 2, 3], [4, 3, 2, 1]])

pytestmark = pytest.mark.filterwarnings("ignore:.*centroid:critplane.InputWarning")


def saved(path, nodal=None, cellular=None):
    point_data = {name: np.array([value] * 5) for name, value in (nodal or {}).items()}
    cell_data = {name: [np.array([value] * 2)] for name, value in (cellular or {}).items()}
    meshio.write(path, meshio.Mesh(POINTS, {"tetra": CELLS}, point_data=point_data, cell_data=cell_data))
    return path


def kinds_of(model):
    return {caveat.kind for caveat in model._caveats}


@pytest.mark.parametrize("name", ["a.vtk", "a.vtu", "a.xdmf"])
def test_sfepy_has_xz_before_yz(tmp_path, name):
    path = saved(tmp_path / name, {"node_groups": 0}, {"mat_id": 1, "cauchy_stress": STRESS[known.AS_ABAQUS]})
    np.testing.assert_allclose(cp.read(path).stress[:, 0], [STRESS] * 5)


@pytest.mark.parametrize("name", ["a.vtk", "a.vtu"])
def test_openradioss_is_in_doubt_until_the_order_is_given(tmp_path, name):
    path = saved(tmp_path / name, cellular={"3DELEM_Stress": STRESS[known.AS_ABAQUS][AS_MATRIX]})
    assert "component_order" in kinds_of(cp.read(path))
    model = cp.read(path, components="abaqus")
    assert "component_order" not in kinds_of(model)
    np.testing.assert_allclose(model.stress[:, 0], [STRESS] * 5)
    path = saved(tmp_path / name, cellular={"2DELEM_Stress_(upper)": STRESS[AS_MATRIX]})
    assert "local_axes" in kinds_of(cp.read(path))


@pytest.mark.parametrize("name", ["a.vtk", "a.vtu"])
def test_freecad_writes_pascals_or_once_wrote_megapascals(tmp_path, name):
    def path(scale):
        path = saved(tmp_path / name, dict(zip((f"@{c}@" for c in COMPONENTS), scale * STRESS, strict=True)))
        content, space = path.read_bytes(), " " if name == "a.vtu" else "%20"
        for c in COMPONENTS:  # meshio writes no spaces in a legacy file's names
            content = content.replace(f"@{c}@".encode(), space.join(["Stress", c, "component"]).encode())
        path.write_bytes(content)
        return path

    for unit in (None, "Pa"):
        np.testing.assert_allclose(cp.read(path(1e6), stress_unit=unit).stress[0, 0], STRESS)
    with pytest.warns(cp.InputWarning, match="It is MPa, unless"):
        np.testing.assert_allclose(cp.read(path(1)).stress[0, 0], STRESS)


@pytest.mark.parametrize(("name", "size"), [("Stress [ksi]", 6.894757), ("stress_Pa", 1e-6), ("S (MPa)", 1)])
def test_a_unit_in_a_fields_name_is_converted(tmp_path, name, size):
    np.testing.assert_allclose(
        cp.read(saved(tmp_path / "a.vtu", {name: STRESS})).stress[0, 0], size * STRESS, 1e-6
    )


def checkpoint(path, family, degree, values):
    """`values` is (cells, components, points). Their degrees of freedom are numbered at random."""

    def item(array, kind):
        shape, text = " ".join(map(str, array.shape)), " ".join(map(str, array.ravel()))
        return f'<DataItem Dimensions="{shape}" NumberType="{kind}" Precision="8">{text}</DataItem>'

    indices = np.random.default_rng(0).permutation(values.size)
    vector = values.ravel()[indices.argsort()]
    path.write_text(
        f'<Xdmf Version="3.0"><Domain><Grid><Geometry>{item(POINTS, "Float")}</Geometry>'
        f'<Topology TopologyType="Tetrahedron">{item(CELLS, "UInt")}</Topology>'
        f'<Attribute ItemType="FiniteElementFunction" ElementFamily="{family}" ElementDegree="{degree}" '
        'ElementCell="tetrahedron" Name="stress" Center="Other" AttributeType="Tensor">'
        f"{item(indices[:, None], 'UInt')}{item(vector[:, None], 'Float')}</Attribute></Grid></Domain></Xdmf>"
    )
    return path


@pytest.mark.parametrize("order", [AS_MATRIX, known.AS_XDMF])
def test_a_checkpoint_of_fenics(tmp_path, order):
    path, nodal = tmp_path / "a.xdmf", np.outer(np.arange(1, 6), STRESS)
    model = cp.read(checkpoint(path, "DG", 0, nodal[:2, order]))
    np.testing.assert_allclose(model.stress[[0, 4], 0], nodal[:2])
    for family in ("CG", "DG"):
        model = cp.read(checkpoint(path, family, 1, nodal[CELLS][..., order].swapaxes(1, 2)))
        np.testing.assert_allclose(model.stress[:, 0], nodal)
    with pytest.raises(cp.InputError, match="degrees of freedom of a CG2 space"):
        cp.read(checkpoint(path, "CG", 2, np.ones((2, len(order), 10))))


@pytest.mark.parametrize("skin", [[30, 20, 10], [100, 0, 0], [0, 100, 0]])
@pytest.mark.parametrize(("width", "columns"), [(3, [0, 1, 2]), (4, [0, 1, 3]), (6, [0, 1, 3])])
def test_odb2vtk_packs_a_skins_fewer_components(tmp_path, skin, width, columns):
    point = np.zeros(width)
    point[columns] = skin
    values = np.array([np.tile(STRESS, 4), np.pad(np.tile(point, 3), (0, 24 - 3 * width))])
    mesh = {
        "points": written.one_element("C3D10").points,
        "cells": [(24, range(10)), (22, [0, 1, 2, 4, 5, 6])],
    }
    arrays = {"S_IntegrationPoints": values}
    model = cp.read(
        known.write_vtu(tmp_path / "a.vtu", {}, cellular=arrays, names=known.ABAQUS_NAMES * 4, **mesh)
    )
    for node in (0, 1, 2):
        found = written.at_node(model, node)[:, 0]
        assert np.isclose(found, [*skin[:2], 0, skin[2], 0, 0]).all(axis=1).any()
