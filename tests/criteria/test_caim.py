import numpy as np
import pytest

import critplane as cp
from yardstick import reference, workloads


def card(torsion=220.0, **keys):
    limits = {"pulsating_axial_limit": 252.63, "pulsating_torsion_limit": 0.9 * torsion}
    return cp.Material(axial_limit=300, torsion_limit=torsion, **limits | keys)


@pytest.mark.parametrize("torsion", [150.0, 180.0, 220.0, 300.0])
def test_it_gives_one_at_all_four_limits(torsion):
    p, q = 252.63, 0.9 * torsion
    loads = [({"xx": 300}, {}), ({"xy": torsion}, {}), ({"xx": p}, {"xx": p}), ({"xy": q}, {"xy": q})]
    stress = np.concatenate([cp.sinusoid(amplitude, mean=mean) for amplitude, mean in loads])
    for frame in (stress, workloads.rotated(stress, 1)):
        assert cp.assess(frame, card(torsion), "caim").utilization == pytest.approx(1, abs=1e-4)


def test_equibiaxial_tension():
    assert cp.assess(cp.sinusoid({"xx": 200, "yy": 200}), card(), "caim").utilization == pytest.approx(2 / 3)


def ellipse_by_formula(mean, sine, cosine, f, t, p, q):
    """On every plane the shear path of a sinusoid is an ellipse about the mean shear."""
    normals = reference.hemisphere(40_000)
    tractions = [normals @ workloads.matrices(part) for part in (mean, sine, cosine)]
    direct = [(traction * normals).sum(axis=1) for traction in tractions]
    shear = [traction - normal[:, None] * normals for traction, normal in zip(tractions, direct, strict=True)]
    ca, na = np.linalg.svd(np.stack(shear[1:], axis=2), compute_uv=False)[:, 0], np.hypot(*direct[1:])
    k2 = (f / t) ** 2
    b, c = 1 if k2 < 2 else k2 - k2**2 / 4, 2.5 * k2 * ((t / q) ** 2 - 1)
    d = 5 * ((f / p) ** 2 - 1 - 2 * c / 15)
    means = c * ca * np.linalg.norm(shear[0], axis=1) + d * na * direct[0]
    return np.sqrt(max((k2 * ca**2 + b * na**2).max() + means.mean(), 0)) / f


@pytest.mark.parametrize("torsion", [170.0, 270.0])
def test_it_agrees_with_a_dense_sweep_out_of_phase(torsion):
    parts = np.random.default_rng(int(torsion)).normal(0, 60, (12, 3, 6))
    angle = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    stress = np.column_stack([np.ones(360), np.sin(angle), np.cos(angle)]) @ parts
    found = cp.assess(stress, card(torsion), "caim")
    expected = [ellipse_by_formula(*node, 300, torsion, 252.63, 0.9 * torsion) for node in parts]
    np.testing.assert_allclose(found.utilization, expected, rtol=1e-3)
    assert not found.flags.any()


@pytest.mark.parametrize(
    ("keys", "chosen"),
    [
        ({"group": "GJS", "torsion": 195.0}, "caim"),
        ({"group": "steel", "torsion": 230.0}, "liu_zenner"),
        ({"torsion": 160.0}, "liu_zenner"),
        ({"torsion": 230.0}, "caim"),
        ({"calibration": {"method": "line", "criterion": "findley"}}, "findley"),
    ],
)
@pytest.mark.filterwarnings("ignore:liu_zenner is meant")
def test_auto_takes_a_criterion_and_says_why(keys, chosen):
    stress = workloads.history("general", 3, steps=12)
    found = cp.assess(stress, card(**keys), "auto")
    assert found.settings["chosen"] == chosen and found.settings["reason"]
    np.testing.assert_array_equal(found.utilization, cp.assess(stress, card(**keys), chosen).utilization)


def test_auto_needs_only_the_two_limits_even_where_torsion_is_the_stronger():
    for torsion in (120, 190, 210):
        found = cp.assess(
            cp.sinusoid({"xx": 200}), cp.Material(axial_limit=200, torsion_limit=torsion), "auto"
        )
        assert found.utilization == pytest.approx(1, abs=1e-4)


def test_auto_has_no_constants_of_its_own():
    with pytest.raises(cp.InputError, match=r"\[constants.auto\]. Name the criterion"):
        cp.assess(cp.sinusoid({"xx": 200}), card(constants={"auto": {"limit": 1}}), "auto")


def test_an_own_criterion_keeps_a_name_that_was_free_when_it_was_written():
    @cp.plane_criterion
    def auto(plane, material):
        return plane.shear_amplitude / 50

    assert cp.assess(cp.sinusoid({"xx": 200}), card(), auto).utilization == pytest.approx(2, rel=1e-3)
