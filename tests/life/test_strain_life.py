import numpy as np
import pytest
from scipy.optimize import brentq

import critplane as cp
from critplane.files import DATA
from meshes import block, model_of
from yardstick import workloads

MAN_TEN, RQC = (cp.Material.load(DATA / "fatigue_tests" / f"{name}.toml") for name in ("man-ten", "rqc-100"))
UNIAXIAL = np.eye(6)[0]


def neuber(card, elastic):
    law, modulus = card.strain_life, card.youngs_modulus

    def strain(stress):
        return stress / modulus + (stress / law.cyclic_strength) ** (1 / law.cyclic_exponent)

    stress = brentq(lambda stress: stress * strain(stress) * modulus - elastic**2, 0, elastic + 1)
    return stress, strain(stress)


def swt_damage(card, product):
    law = card.strain_life

    def at(decades):
        stress = law.fatigue_strength * (2 * 10**decades) ** law.strength_exponent
        plastic = law.fatigue_ductility * (2 * 10**decades) ** law.ductility_exponent
        return stress * (stress / card.youngs_modulus + plastic) - product

    return 10 ** -brentq(at, -10, 20) if at(20) < 0 else 0.0


def by_springs(card, signal):
    """Masing's memory from sliders in series, with no stack, and the loops from the four-point count."""
    widths = np.linspace(0, np.abs(signal).max(), 1501)
    slopes = np.diff([neuber(card, width)[0] for width in widths]) / np.diff(widths)
    sliders, stress = np.zeros(1500), []
    for value in np.tile(signal, 2):
        sliders = np.clip(sliders, value - widths[:-1], value + widths[:-1])
        stress.append(np.diff(slopes, prepend=0) @ sliders)
    cycles, stress = cp.life.rainflow(signal, repeating=True), np.array(stress[len(signal) :])
    peaks = np.maximum(stress[cycles.start], stress[cycles.end])
    return sum(
        swt_damage(card, peak * neuber(card, size / 2)[1])
        for peak, size in zip(peaks, cycles.range, strict=True)
    )


@pytest.mark.parametrize("card", [MAN_TEN, RQC])
@pytest.mark.parametrize(("size", "mean"), [(150, 100), (500, 300), (400, -500)])
def test_uniaxial_stress_in_any_frame_against_a_slow_reference(card, size, mean):
    signal = np.random.default_rng(size).normal(mean, size, 60)
    stress = workloads.rotated(np.tile(np.outer(signal, UNIAXIAL), (3, 1, 1)), size)
    found = cp.life.damage(stress, card, "strain_life")
    assert found.damage == pytest.approx([by_springs(card, signal)] * 3, rel=2e-3)
    assert not found.flags.any()


@pytest.mark.parametrize(("card", "blocks"), [(MAN_TEN, [2.954, 55.07, 4003]), (RQC, [4.690, 86.69, 57140])])
def test_the_lives_of_saes_keyhole_specimen(reference_data, card, blocks):
    history = np.loadtxt(reference_data / "fatigue_data" / "sae_transmission.csv", skiprows=2)[:, None] / 999
    unit = np.array([71.2, 35.6, 15.6])[:, None, None] * 3.12 * 11.265 * UNIAXIAL
    found = cp.life.damage(cp.Superposition(unit, history), card, "strain_life")
    assert found.repeats_to_failure == pytest.approx(blocks, rel=1e-3)


@pytest.mark.parametrize(("ratio", "load"), [(-1, {"xy": 500}), (1, {"xx": 800, "yy": 800})])
def test_shear_and_equibiaxial_stress_by_hoffmann_and_seegers_equations(ratio, load):
    root = np.sqrt(1 - ratio + ratio**2)
    stress, strain = neuber(MAN_TEN, root * max(load.values()))
    poisson = 0.5 - 0.2 * stress / (203e3 * strain)
    expected = swt_damage(MAN_TEN, stress / root * strain * (1 - poisson * ratio) / root)
    assert cp.life.damage(cp.sinusoid(load), MAN_TEN, "strain_life").damage == pytest.approx(
        expected, rel=2e-3
    )


@pytest.mark.parametrize("static_yy", [50, 0])
def test_a_cycle_on_a_static_shear_has_one_damage_in_every_frame_and_on_the_worst_plane(static_yy):
    static, swing = np.array([0, static_yy, 0, 370, 0, 0]), 220 * UNIAXIAL
    stress = workloads.rotated(np.tile([static + swing, static - swing], (8, 1, 1)), 1)
    found = cp.life.damage(stress, MAN_TEN, "strain_life")
    mises = np.sqrt(220**2 + 220 * static_yy + static_yy**2 + 3 * 370**2)
    cos, sin = np.cos(angles := np.radians(np.arange(0, 180, 0.05))), np.sin(angles)
    lowest = neuber(MAN_TEN, mises)[0] / mises * (-220 * cos**2 + static_yy * sin**2 + 740 * cos * sin)
    amplitude, strain = neuber(MAN_TEN, 220)
    poisson = 0.5 - 0.2 * amplitude / (203e3 * strain)
    worst = ((lowest + 2 * amplitude * cos**2) * strain * abs(cos**2 - poisson * sin**2)).max()
    assert found.damage == pytest.approx([swt_damage(MAN_TEN, worst)] * 8, rel=5e-3)


def test_an_overload_in_one_event_leaves_its_residual_stress_in_the_next():
    small, overloads = np.array([[300.0], [-100]]), (np.array([[sign * 1200.0], [0]]) for sign in (1, -1))
    damages = []
    for overload in overloads:
        events = [cp.life.Event("small", small, 30), cp.life.Event("large", overload)]
        damages.append(cp.life.damage(UNIAXIAL[None, None], RQC, "strain_life", events=events).damage[0])
        assert damages[-1] == pytest.approx(
            by_springs(RQC, np.append(np.tile(small.T, 30), overload)), rel=2e-3
        )


def test_only_yielding_out_of_proportion_is_flagged():
    loads = [
        cp.sinusoid({"xx": size, "xy": size / 2}, phase={"xy": lag}) for size in (80, 700) for lag in (0, 90)
    ]
    flags = cp.life.damage(np.concatenate(loads), RQC, "strain_life").flags
    assert flags.tolist() == [0, 0, 0, cp.Flag.OUT_OF_PROPORTION]
    life = cp.life.damage(loads[3], RQC, "strain_life").repeats_to_failure[0]
    near, far = (cp.life.damage(loads[3], RQC, "strain_life", repeats=life / each) for each in (1.5, 1e4))
    assert [each.kind for each in near.doubts] == ["out_of_proportion"]
    assert far.verdict == "pass"


def test_static_strength_is_judged_after_yielding():
    card = MAN_TEN.model_copy(update={"ultimate_strength": 565.0})
    found = cp.life.damage(cp.sinusoid({"xx": 1200}), card, "strain_life")
    assert found.static_utilization == pytest.approx(neuber(card, 1200)[0] / 565, rel=1e-4)


def test_a_strength_factor_acts_on_the_root_of_the_parameter():
    found = cp.life.damage(cp.sinusoid({"xx": 400}), MAN_TEN, "strain_life", strength_factor=0.8)
    assert found.damage == pytest.approx(swt_damage(MAN_TEN, 500**2 / 203e3), rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"strength_exponent": 0.095}, "between -0.3 and 0"),
        ({"ductility_exponent": 0.47}, "between -2 and 0"),
        ({"cyclic_exponent": -0.2}, "between 0 and 1"),
        ({"cyclic_exponent": 5}, "between 0 and 1"),
        ({"fatigue_ductility": 26}, "per cent. Give a plain strain: 0.26"),
        ({"strength_exponent": -0.2, "ductility_exponent": -0.1}, "exchanged"),
    ],
)
def test_bad_constants_are_refused(keys, message):
    with pytest.raises(cp.InputError, match=message):
        cp.Material(strain_life=MAN_TEN.strain_life.model_dump() | keys)


def test_what_the_method_cannot_serve_is_refused():
    stress = cp.sinusoid({"xx": 400})
    for keys, message in (
        ({"strain_life": None}, r"\[strain_life\]"),
        ({"youngs_modulus": None}, "youngs_modulus"),
        ({"youngs_modulus": 203.0}, "both in MPa"),
    ):
        with pytest.raises(cp.InputError, match=message):
            cp.life.damage(stress, MAN_TEN.model_copy(update=keys), "strain_life")
    with pytest.raises(cp.InputError, match="own life law"):
        cp.life.damage(stress, MAN_TEN, "strain_life", miner="haibach")
    model = model_of(block("hexahedron"), np.ones((64, 2, 3, 3)))
    with pytest.raises(cp.InputError, match="Leave out tcd"):
        cp.life.damage_mesh(model, MAN_TEN, "strain_life", tcd="line", critical_distance=0.1)
