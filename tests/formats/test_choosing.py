import numpy as np
import pytest

import critplane as cp
from critplane.formats import describe
from formats.known import ABAQUS_NAMES, AS_ABAQUS, POINTS, STRESS, caveats, write_hdf5, write_vtu

OTHER = STRESS / 1000


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.vtu"


def assert_stress(model):
    np.testing.assert_array_equal(model.stress[:, 0], STRESS)


@pytest.mark.parametrize(
    "name", ["S", "stress", "STRESS", "Nodal Stress", "CauchyStress", "sigma", "S_nodal"]
)
def test_the_stress_is_found_among_other_tensors(path, name):
    others = [
        "E",
        "strain",
        "deviatoric stress",
        "PK2_stress",
        "stress_rate",
        "backstress",
        "residual_stress",
    ]
    model = cp.read(write_vtu(path, {**dict.fromkeys(others, OTHER), name: STRESS, "S_Mises": STRESS[:, 0]}))
    assert_stress(model)
    assert model.notes[0] == f"Stress field: {name}."


def test_two_stresses_need_a_choice(path):
    write_vtu(path, {"stress_top": OTHER, "stress_bottom": STRESS, "U": POINTS})
    with pytest.raises(cp.InputError, match=r"'stress_top', 'stress_bottom'\. Choose one with --field"):
        cp.read(path)
    assert_stress(cp.read(path, field="stress_bottom"))


@pytest.mark.parametrize("name", ["f_12", "stress_amplitude", 'Spannung <σ> & "mehr"'])
def test_a_lone_tensor_of_another_name_is_offered_but_not_taken(path, name):
    write_vtu(path, {name: STRESS, "LE": OTHER, "U": POINTS})
    with pytest.raises(cp.InputError) as error:
        cp.read(path)
    assert f"one of {name!r}, name it with --field" in str(error.value)
    assert_stress(cp.read(path, field=name))


def test_without_a_tensor_the_fields_are_listed(path):
    with pytest.raises(cp.InputError, match="holds only 'U', 'von Mises stress'"):
        cp.read(write_vtu(path, {"U": POINTS, "von Mises stress": STRESS[:, 0]}))


def test_a_misspelt_field(path):
    with pytest.raises(cp.InputError, match="Did you mean 'stress'"):
        cp.read(write_vtu(path, {"stress": STRESS}), field="stres")


@pytest.mark.parametrize(
    ("name", "names"), [("TOSTRAIN", ()), ("T", ("E11", "E22", "E33", "E12", "E23", "E13"))]
)
def test_a_strain_is_read_only_with_a_warning(path, name, names):
    with pytest.warns(cp.InputWarning, match="looks like a strain"):
        cp.read(write_vtu(path, {name: OTHER}, names=names), field=name)


@pytest.mark.parametrize("field", [None, "S"])
def test_cell_stress_is_doubted_and_yields_to_nodal_stress(path, field):
    model = cp.read(write_vtu(path, {"U": POINTS}, cellular={"S": OTHER[:2]}), field=field)
    assert "centroid" in caveats(model)["one_point"].message
    np.testing.assert_allclose(model.stress[[6, 0, 3], 0], [*OTHER[:2], OTHER[:2].mean(axis=0)])
    assert_stress(cp.read(write_vtu(path, {"S": STRESS}, cellular={"S": OTHER[:2]}), field=field))


@pytest.mark.parametrize(
    "names",
    [
        ABAQUS_NAMES,
        [f"S.{name}" for name in ABAQUS_NAMES],
        [f"stress_{axes}" for axes in ("xx", "yy", "zz", "xy", "zx", "yz")],
    ],
)
def test_six_scalars_make_a_tensor(path, names):
    scalars = dict(sorted(zip(names, STRESS.T[AS_ABAQUS], strict=True)))
    assert_stress(cp.read(write_vtu(path, scalars)))


def test_a_missing_scalar_is_not_taken_for_zero(path):
    with pytest.raises(cp.InputError, match="lacks yz"):
        cp.read(write_vtu(path, dict(zip(ABAQUS_NAMES[:5], STRESS.T, strict=False))))


def test_scalars_must_cover_the_same_steps(tmp_path):
    scalars = {**dict.fromkeys(ABAQUS_NAMES, np.ones((7, 3))), "S23": np.ones((7, 2))}
    with pytest.raises(cp.InputError, match="same nodes and steps"):
        cp.read(write_hdf5(tmp_path / "a.h5", **scalars))


def test_describe_lists_every_field_and_tells_files_apart(path):
    write_vtu(path, {"S": STRESS}, names=ABAQUS_NAMES, cellular={"part": [1, 2]})
    lines = [
        "S: at the nodes, 6 components (S11, S22, S33, S12, S13, S23), 1 step",
        "part: at the cells, 1 component, 1 step",
    ]
    assert describe(path) == lines
    other = write_vtu(path.with_name("b.vtu"), {})
    assert describe([path, other]) == [*(f"{path}: {line}" for line in lines), f"{other}: no fields"]
