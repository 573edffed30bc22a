"""What is particular to PVD, ODB2VTK, VTKHDF, Exodus, MED, VMAP, Gmsh and the formats read by libraries."""

import h5py
import meshio
import numpy as np
import pytest

import critplane as cp
from critplane.formats import med
from critplane.formats.foreign import records, worker
from critplane.mesh.extrapolation import ELEMENTS
from formats import carriers, known
from formats.abaqus import written
from formats.known import caveats
from formats.samples_of_each import BRICKS, STEPS, WRITERS

POINTS, CELLS, HISTORY = BRICKS.points, BRICKS.cells, STEPS.swapaxes(0, 1)


def sample(folder, name):
    WRITERS[name](folder / name)
    return folder / name


def test_frames_of_one_time_are_steps_whatever_their_parts(tmp_path):
    path = carriers.collection(sample(tmp_path, "a.pvd"), [(min(n, 1), n, f"a_{n}.vtu") for n in range(3)])
    model = cp.read(path)
    np.testing.assert_array_equal(model.stress, HISTORY)
    assert model.step_names == ("time 0", "time 1", "time 1") and len(model.files) == 4


def test_parts_are_gathered_by_time(tmp_path):
    entries = [(step, part, f"{part}{step}.vtu") for part in range(2) for step in range(3)]
    for step, part, name in entries:
        carriers.vtu(tmp_path / name, POINTS + 10 * part, CELLS, STEPS[step] + part)
    model = cp.read(carriers.collection(tmp_path / "a.pvd", entries))
    np.testing.assert_array_equal(model.stress, np.concatenate([HISTORY, HISTORY + 1]))
    np.testing.assert_array_equal(model.cells["hexahedron"], np.concatenate([CELLS, CELLS + 12]))
    with pytest.raises(cp.InputError, match=r"02\.vtu: the mesh is not that of the first step"):
        cp.read(carriers.collection(tmp_path / "a.pvd", entries[:-1]))
    pieces = '<Piece Source="00.vtu"/><Piece Source="10.vtu"/>'
    (tmp_path / "a.pvtu").write_text(f"<VTKFile><PUnstructuredGrid>{pieces}</PUnstructuredGrid></VTKFile>")
    np.testing.assert_array_equal(cp.read(tmp_path / "a.pvtu").stress, model.stress[:, :1])


def test_a_series_is_sorted_by_time_and_must_be_whole(tmp_path):
    path = carriers.collection(sample(tmp_path, "a.pvd"), [(n, 0, f"a_{n}.vtu") for n in (2, 0, 1)])
    with pytest.warns(cp.InputWarning, match="sorted by time"):
        np.testing.assert_array_equal(cp.read(path).stress, HISTORY)
    (tmp_path / "a_1.vtu").unlink()
    with pytest.raises(cp.InputError, match=r"a_1\.vtu: no such file"):
        cp.read(path)


def test_odb2vtk_pads_elements_with_fewer_points(tmp_path):
    tetra, brick = written.one_element("C3D10"), written.one_element("C3D20")
    values = np.zeros((2, 27, 6))
    for row, part in enumerate([tetra, brick]):
        places = np.array([place for *_, place in part.samples("integration points")])
        values[row, : len(places)] = written.linear(places)[:, known.AS_ABAQUS]
    points, cells = np.vstack([tetra.points, brick.points]), [(24, range(10)), (25, range(10, 30))]
    arrays, names = {"S_IntegrationPoints": values.reshape(2, -1)}, known.ABAQUS_NAMES * 27
    path = known.write_vtu(tmp_path / "a.vtu", {}, cellular=arrays, names=names, points=points, cells=cells)
    np.testing.assert_allclose(cp.read(path).stress[:, 0], written.linear(points))


def test_odb2vtk_keeps_the_surfaces_of_a_shell_apart(tmp_path):
    arrays = {
        f"S_IntegrationPoints{name}": sign * np.tile([[30.0, 20, 10]], 4)
        for name, sign in [("SNEG", -1), ("SPOS", 1)]
    }
    options = {"names": ("S11", "S22", "S12") * 4, "points": POINTS[CELLS[0, :4]], "cells": [(9, range(4))]}
    model = cp.read(known.write_vtu(tmp_path / "a.vtu", {}, cellular=arrays, **options))
    np.testing.assert_allclose(written.at_node(model, 0)[:, 0], np.outer([-1, 1], [30, 20, 0, 10, 0, 0]))


def test_vtkhdf_must_have_every_step(tmp_path):
    with h5py.File(path := sample(tmp_path, "a.vtkhdf"), "r+") as file:
        file["VTKHDF/Steps/PointDataOffsets/S"][2] = 30
    with pytest.raises(cp.InputError, match="36 rows, but 12 are wanted from row 30"):
        cp.read(path)


def test_exodus_blocks_are_materials(tmp_path):
    blocks, steps = [("HEX8", CELLS[:1]), ("hex", CELLS[1:]), ("BAR2", CELLS[:, :2])], STEPS[:, :2]
    variables = carriers.exodus_variables(POINTS, blocks, steps, in_cells={1: [0], 2: [1]})
    model = cp.read(carriers.netcdf(tmp_path / "a.e", variables, version=1))
    assert "centroid" in caveats(model)["one_point"].message
    np.testing.assert_allclose(written.at_node(model, 4), HISTORY[:2])
    assert list(model.element_sets) == ["block.10", "block.20", "block.30"]
    assert model.node_labels[model.node_sets["root"]].tolist() == [12, 10]


def test_a_flat_exodus_model_may_lack_only_the_transverse_shear(tmp_path):
    def read(*names):
        variables = carriers.exodus_variables(POINTS[:, :2], [("QUAD4", CELLS[:, :4])], STEPS, names)
        return cp.read(carriers.netcdf(tmp_path / "a.e", variables))

    model = read("xx", "yy", "zz", "xy")
    np.testing.assert_array_equal(model.stress, HISTORY * [1, 1, 1, 1, 0, 0])
    assert any("no yz, xz" in note for note in model.notes)
    with pytest.raises(cp.InputError, match="lacks zz"):
        read("xx", "yy", "xy")


def test_an_exodus_header_that_counts_too_few_steps(tmp_path):
    content = (path := sample(tmp_path, "classic.e")).read_bytes()
    path.write_bytes(content[:7] + b"\2" + content[8:])
    with pytest.raises(cp.InputError, match="declares 2 steps, but has room for more"):
        cp.read(path)


@pytest.mark.filterwarnings("ignore:numpy.ndarray size changed")
@pytest.mark.parametrize("form", ["NETCDF3_64BIT_DATA", "NETCDF4"])
def test_exodus_from_the_netcdf_library(tmp_path, form):
    with pytest.importorskip("netCDF4").Dataset(tmp_path / "a.e", "w", format=form) as file:
        for name, (axes, values, attributes) in carriers.exodus_variables(
            POINTS, [("HEX8", CELLS)], STEPS
        ).items():
            for axis, size in zip(axes, values.shape, strict=True):
                if axis not in file.dimensions:
                    file.createDimension(axis, None if axis == "time_step" else size)
            file.createVariable(name, values.dtype, axes).setncatts(attributes)
            file[name][:] = values
    np.testing.assert_array_equal(cp.read(tmp_path / "a.e").stress, HISTORY)


def test_med_groups_are_sets(tmp_path):
    model = cp.read(sample(tmp_path, "points.rmed"))
    assert known.lists(model.element_sets["HUB"]) == {"hexahedron": [1]}
    assert model.step_names[:2] == ("step 9, time 1", "step 10, time 1")


@pytest.mark.parametrize("options", [{"materials": [0, 1]}, {"system": [1, 2]}])
def test_vmap_does_not_average_across_materials_or_axes(tmp_path, options, recwarn):
    model = cp.read(carriers.vmap(tmp_path / "a.vmap", POINTS, CELLS, STEPS, **options))
    assert model.sides.nodes.tolist() == [4, 5, 6, 7] and set(model.node_instances) == {"HUB-1"}
    assert any("local axes" in str(each.message) for each in recwarn) == ("system" in options)


def test_the_order_of_a_vmap_file_from_pylife_is_in_doubt(tmp_path):
    path = carriers.vmap(tmp_path / "a.vmap", POINTS, CELLS, STEPS[..., known.AS_ABAQUS], exporter="pyLife")
    with pytest.warns(cp.InputWarning, match="may have kept Abaqus's order"):
        cp.read(path)
    np.testing.assert_allclose(cp.read(path, components="abaqus").stress, HISTORY)


@pytest.mark.parametrize("code", [11, 12, 17, 18, 19])
@pytest.mark.parametrize(
    ("name", "version", "is_binary"),
    [("a.msh", 2.2, 0), ("a.msh", 2.2, 1), ("a.msh", 4.1, 0), ("a.msh", 4.1, 1), ("a.med", 4.1, 0)],
)
def test_elements_as_gmsh_writes_them(tmp_path, code, name, version, is_binary):
    gmsh = pytest.importorskip("gmsh", exc_type=(ImportError, OSError))
    gmsh.initialize(interruptible=False)
    try:
        for option, value in {
            "General.Terminal": 0,
            "Mesh.MshFileVersion": version,
            "Mesh.Binary": is_binary,
        }.items():
            gmsh.option.setNumber(option, value)
        gmsh.model.add("part")
        points = gmsh.model.mesh.getElementProperties(code)[4].reshape(-1, 3)
        tags, volume = 3 * np.arange(1, len(points) + 1), gmsh.model.addDiscreteEntity(3)
        gmsh.model.mesh.addNodes(3, volume, tags, points.ravel())
        gmsh.model.mesh.addElementsByType(volume, code, [1], tags)
        gmsh.model.addPhysicalGroup(3, [volume], name="hub")
        view = gmsh.view.add("stress")
        for step, factor in enumerate(written.FACTORS):
            values = factor * written.linear(points)[:, known.AS_MATRIX]
            data = ("ElementNodeData", [1], [values.ravel()]) if code % 2 else ("NodeData", tags, values)
            gmsh.view.addModelData(view, step, gmsh.model.getCurrent(), *data, step, 9)
        if name == "a.med":  # Gmsh cannot add a view to it
            gmsh.write(str(tmp_path / name))
        else:
            gmsh.view.write(view, str(tmp_path / name))
    finally:
        gmsh.finalize()
    model = cp.read(tmp_path / name) if name == "a.msh" else med.read(tmp_path / name).mesh
    ((kind, (nodes,)),) = model.cells.items()
    middles = [model.points[nodes[span]].mean(axis=0) for span in ELEMENTS[kind].spans]
    np.testing.assert_allclose(model.points[nodes], middles, atol=1e-12)
    assert "hub" in model.element_sets
    if name == "a.msh":
        np.testing.assert_allclose(model.stress, written.expected(model))


def test_a_mesh_of_another_format_for_bare_stress(tmp_path):
    meshio.write(tmp_path / "a.mesh", meshio.Mesh(POINTS, {"hexahedron": CELLS}))
    model = cp.read(known.write_hdf5(tmp_path / "a.h5", stress=HISTORY), mesh=tmp_path / "a.mesh")
    np.testing.assert_array_equal(model.points[model.cells["hexahedron"]], POINTS[CELLS])


@pytest.mark.parametrize(
    ("script", "message"), [("os._exit(134)", "status 134"), ("time.sleep(60)", "no progress")]
)
def test_a_library_cannot_end_or_hang_the_interpreter(tmp_path, monkeypatch, script, message):
    (tmp_path / "worker.py").write_text(f"import os, time\n{script}")
    monkeypatch.setattr(worker, "__file__", str(tmp_path / "worker.py"))
    monkeypatch.setattr(records, "PATIENCE", 0.2 if "sleep" in script else 60)
    (tmp_path / "a.avs").write_text("1 1 0 0 0")
    with pytest.raises(cp.InputError, match=message):
        cp.read(tmp_path / "a.avs")


def test_a_cut_file_for_meshio(tmp_path):
    meshio.write(path := tmp_path / "a.tec", meshio.Mesh(POINTS, {"hexahedron": CELLS}))
    path.write_bytes(path.read_bytes()[:250])
    with pytest.raises(cp.InputError, match="ends too soon"):
        cp.read(path)


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(records, "find_spec", lambda _: None)
    (tmp_path / "a.rst").write_bytes(bytes(8))
    with pytest.raises(cp.InputError, match=r"pip install 'meshioplusplus=="):
        cp.read(tmp_path / "a.rst")


def test_flat_elements_in_an_frd_file_are_no_shells_if_the_deck_says_so(tmp_path):
    part = written.one_element("CAX6")
    text = carriers.frd(
        tmp_path / "a.frd", part.points, np.zeros((1, 8), int), [written.linear(part.points)]
    ).read_text()
    element = "    8    0    1\n -2" + "".join(f"{label:10}" for label in range(1, 7))
    (tmp_path / "a.frd").write_text(text.replace("    1    0    1\n -2" + f"{1:10}" * 8, element))
    assert "one_surface" in caveats(cp.read(tmp_path / "a.frd"))
    assert (
        cp.read(tmp_path / "a.frd", mesh=written.write_deck(tmp_path / "a.inp", part)).formulation
        == "axisymmetric"
    )
