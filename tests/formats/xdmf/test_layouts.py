import numpy as np
import pytest

import critplane as cp
from formats.known import AS_MATRIX, AS_XDMF, HISTORY, POINTS, STRESS, caveats, text, write_hdf5

INCLUDE_MESH = """<xi:include
xpointer="xpointer(/Xdmf/Domain/Grid[@GridType='Uniform'][1]/*[self::Topology or self::Geometry])"/>"""
REFER_TO_MESH = """<Topology Reference="/Xdmf/Domain/Grid[1]/Topology"/>
<Geometry Reference="XML">/Xdmf/Domain/Grid[@Name="mesh"]/Geometry</Geometry>"""


def item(values):
    return f'<DataItem Dimensions="{text(np.shape(values))}" Precision="8">{text(values)}</DataItem>'


def mesh(points=POINTS, topology='TopologyType="Tetrahedron"', cells=((3, 4, 5, 6),)):
    geometry = f'<Geometry GeometryType="{"XYZ"[: points.shape[1]]}">{item(points)}</Geometry>'
    return f"<Topology {topology}>{item(cells)}</Topology>{geometry}"


def tensor(values, kind="Tensor6", name="stress"):
    content = values if isinstance(values, str) else item(values)
    return f'<Attribute Name="{name}" AttributeType="{kind}" Center="Node">{content}</Attribute>'


def grid(*parts):
    return f'<Grid Name="mesh" GridType="Uniform">{"".join(parts)}</Grid>'


def series(steps):
    grids = "".join(f'<Grid><Time Value="{time}"/>{step}</Grid>' for time, step in enumerate(steps))
    return f'<Grid GridType="Collection" CollectionType="Temporal">{grids}</Grid>'


@pytest.fixture
def read(tmp_path):
    def write_and_read(*grids):
        root = '<Xdmf Version="3.0" xmlns:xi="http://www.w3.org/2001/XInclude">'
        (tmp_path / "a.xdmf").write_text(f"{root}<Domain>{''.join(grids)}</Domain></Xdmf>")
        return cp.read(tmp_path / "a.xdmf")

    return write_and_read


STEPS = [tensor(HISTORY[:, step, AS_XDMF]) for step in range(3)]


@pytest.mark.parametrize(
    "link", [INCLUDE_MESH, REFER_TO_MESH, mesh()], ids=["include", "reference", "repeat"]
)
def test_one_series_for_each_function(read, link):
    displacement = series([link + tensor(POINTS, "Vector", "u")] * 3)
    model = read(
        grid(mesh()), displacement, series(link + step for step in STEPS), displacement.replace('"u"', '"v"')
    )
    np.testing.assert_array_equal(model.stress, HISTORY)
    assert model.step_names == ("time 0", "time 1", "time 2")
    assert model.cells["tetra"].tolist() == [[3, 4, 5, 6]]


@pytest.mark.parametrize(
    "attribute",
    [tensor(STRESS[:, AS_XDMF].ravel()), tensor(STRESS[:, AS_MATRIX].reshape(7, 3, 3), "Tensor")],
    ids=["flat", "matrix"],
)
def test_shapes(read, attribute):
    np.testing.assert_array_equal(read(grid(mesh(), attribute)).stress[:, 0], STRESS)


def test_cells_counted_from_one(read):
    model = read(grid(mesh(topology='Type="Tetrahedron" BaseOffset="1"', cells=[[4, 5, 6, 7]]), STEPS[0]))
    assert model.cells["tetra"].tolist() == [[3, 4, 5, 6]]


def test_a_step_without_stress_is_pointed_out(read):
    model = read(series([mesh() + STEPS[0], mesh(), mesh() + STEPS[2]]))
    assert "only 2 of 3 steps" in caveats(model)["missing_steps"].message
    assert model.step_names == ("time 0", "time 2")


def test_a_padded_plane_tensor_is_pointed_out(read):
    with pytest.warns(cp.InputWarning, match="only for plane stress"):
        read(
            grid(mesh(POINTS[:, :2], 'Type="Triangle"', [[0, 1, 2]]), tensor(STRESS[:, AS_MATRIX], "Tensor"))
        )


@pytest.mark.parametrize(
    ("grids", "message"),
    [
        (
            series([mesh() + STEPS[0], mesh(2 * POINTS) + STEPS[1]]),
            "at time 1: the mesh is not that of the first",
        ),
        (series([mesh() + STEPS[0], mesh() + tensor(STRESS[:6])]), "at time 1: it holds 36 values"),
        (series([mesh() + STEPS[0], mesh() + tensor(STRESS.T)]), "at time 1: it holds 6 rows"),
        (
            series([mesh() + STEPS[0], mesh() + tensor(STRESS, "Matrix")]),
            "at time 1: .*not stored as in the first",
        ),
        (2 * grid(mesh(), STEPS[0]), "spread over several grids"),
        (grid(mesh(topology='Type="3DSMesh"'), STEPS[0]), "structured grid"),
        (grid(mesh(), STEPS[0].replace("Precision", 'ItemType="HyperSlab" Precision')), "HyperSlab"),
        (series([INCLUDE_MESH + STEPS[0]]), "points to nothing"),
        ('<xi:include href="other.xmf"/>', "includes other.xmf"),
        ("", "no <Grid>"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(read, grids, message):
    with pytest.raises(cp.InputError, match=message):
        read(grids)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("lost.h5:/stress", r"lost\.h5: no such file"),
        ("a.h5:/lost", "there is no /lost"),
        ("a.h5:/short", "36 values in /short"),
        ("a.h5:/transposed", r"shaped \(6, 7\), but declared as \(7, 6\)"),
    ],
)
def test_heavy_data_must_be_as_declared(read, tmp_path, source, message):
    write_hdf5(tmp_path / "a.h5", short=STRESS[:6], transposed=STRESS.T)
    with pytest.raises(cp.InputError, match=message):
        read(grid(mesh(), tensor(f'<DataItem Dimensions="7 6" Format="HDF">{source}</DataItem>')))
