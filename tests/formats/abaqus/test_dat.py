import numpy as np
import pytest

import critplane as cp
from formats import calculix
from formats.abaqus import written as w
from formats.known import TENSOR, caveats

BRICKS = w.two_bricks()


@pytest.fixture
def read(tmp_path):
    def read(text, *more):
        (tmp_path / "a.dat").write_text(text)
        return cp.read(tmp_path / "a.dat", mesh=w.write_deck(tmp_path / "a.inp", BRICKS, *more))

    return read


def test_split_tables_of_several_steps(read):
    model = read(w.printout(BRICKS))
    np.testing.assert_allclose(model.stress, w.expected(model), atol=1e-4)
    assert model.step_names[1] == "step 2, increment 1, step time 1.00"


def test_an_unloaded_step_is_kept(read):
    model = read(w.printout(BRICKS, (0, 1)))
    np.testing.assert_allclose(model.stress, w.linear(model.points)[:, None] * [[0], [1]], atol=1e-4)


def test_rows_in_local_axes_are_turned(read):
    orientation = (
        "*Orientation, name=O",
        "0, 1, 0, 0, 0, 1",
        "*Solid Section, elset=All, material=M, orientation=O",
    )
    model = read(w.printout(BRICKS, footnote="OR"), *orientation)
    np.testing.assert_allclose(model.stress, w.expected(model)[..., [2, 0, 1, 5, 3, 4]], atol=1e-4)


def test_buckling_is_pointed_out(read):
    model = read(w.printout(BRICKS, procedure="B U C K L I N G"))
    assert "buckling" in caveats(model)["not_instants"].message


def test_an_unfinished_analysis_is_refused(read):
    with pytest.raises(cp.InputError, match="steps may be missing"):
        read(w.printout(BRICKS)[:-40])


def test_the_numbers_of_an_assembly_are_not_taken_for_labels(tmp_path):
    lines = ["*Part, name=P", *BRICKS.mesh_lines(), "*End Part", "*Instance, name=I, part=P", "*End Instance"]
    (tmp_path / "a.inp").write_text("\n".join(lines))
    (tmp_path / "a.dat").write_text(w.printout(BRICKS))
    with pytest.raises(cp.InputError, match="numbers of its own"):
        cp.read(tmp_path / "a.dat", mesh=tmp_path / "a.inp")


@pytest.mark.parametrize("kind", ["C3D10", "C3D15", "C3D20", "C3D20R", "C3D8"])
def test_calculix_recovers_a_linear_field_from_its_own_points(ccx, tmp_path, kind):
    """The displacement (xy, yz, zx) is exact in these elements, and its stress is linear."""
    ((_, labels, points, _),) = calculix.placed([kind])
    shifts = 1e-4 * points * points[:, [1, 2, 0]]
    held = [
        f"{n}, {a}, {a}, {u:.10e}"
        for n, row in zip(labels, shifts, strict=True)
        for a, u in enumerate(row, 1)
    ]
    step = ["*STEP", "*STATIC", "*BOUNDARY", *held, "*EL PRINT, ELSET=ALL", "S", "*END STEP"]
    calculix.solve(tmp_path, [*calculix.model_lines([kind]), *step])
    model = cp.read(tmp_path / "job.dat", mesh=tmp_path / "job.inp")
    x, y, z = model.points.T
    stress = 8 * np.column_stack(
        [x + 3 * y + z, x + y + 3 * z, 3 * x + y + z, x, y, z]
    )  # both of Lamé's are 80 GPa
    np.testing.assert_allclose(model.stress[:, 0], stress, atol=1e-3)


@pytest.mark.parametrize(
    "orientation",
    [
        "*ORIENTATION, NAME=O\n1, 2, 3, -1, 0.5, 2",
        "*ORIENTATION, NAME=O\n1, 2, 3, -1, 0.5, 2\n2, 35.",
        "*ORIENTATION, NAME=O, SYSTEM=CYLINDRICAL\n-3, 1, 0, -2, 2, 5",
    ],
)
def test_calculix_in_local_axes(ccx, tmp_path, orientation):
    kinds = ["C3D20R", "C3D10"]
    *lines, section = calculix.model_lines(kinds)
    steps = [
        line
        for k in (1, -2)
        for line in calculix.static_step(kinds, k, "*EL PRINT, ELSET=ALL\nS\n*EL FILE\nS")
    ]
    frd = calculix.solve(tmp_path, [*lines, orientation, f"{section}, ORIENTATION=O", *steps])
    model = cp.read(tmp_path / "job.dat", mesh=tmp_path / "job.inp")
    np.testing.assert_allclose(model.stress[:20], [np.outer([1, -2], TENSOR)] * 20, atol=2e-3)
    assert cp.read(frd, mesh=tmp_path / "job.inp").element_sets.keys() == {"ALL", "STEEL"}


def test_calculix_modes(ccx, tmp_path):
    step = ["*STEP", "*FREQUENCY", "8", "*EL PRINT, ELSET=ALL", "S", "*END STEP"]
    calculix.solve(tmp_path, [*calculix.model_lines(["C3D20"]), *step])
    model = cp.read(tmp_path / "job.dat", mesh=tmp_path / "job.inp")
    assert "8 of 8 steps are mode shapes" in caveats(model)["not_instants"].message
