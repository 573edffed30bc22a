"""Single loads and small models that once passed in silence, and what the verdict says of them."""

import json
import warnings
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
import pytest

import critplane as cp
from critplane.analysis import Analysis
from critplane.cli import invoke
from critplane.options import Options
from meshes import TURN, block, node_at
from yardstick import workloads

IRON = "EN-GJS-400-18"
REVERSED = np.array([[1.0], [-1.0]])


def wave(**components):
    """Each is an amplitude and a mean."""
    amplitude, mean = ({name: pair[place] for name, pair in components.items()} for place in (0, 1))
    return cp.sinusoid(amplitude, mean=mean)


def kinds(remarks):
    return [each.kind for each in remarks]


def uniform_block(*tensors, shape=(2, 2, 2), **fields):
    points, cells = block("hexahedron", shape, (10, 10, 10))
    stress = np.tile(np.array(tensors, float), (len(points), 1, 1))
    return cp.Model(
        stress=stress, node_labels=np.arange(len(points)) + 1, points=points, cells=cells, **fields
    )


def verdict_of(model, material=IRON, **options):
    with warnings.catch_warnings(action="ignore", category=cp.InputWarning):
        return Analysis(Options(material=material, **options), model).run().verdict


@pytest.mark.parametrize(
    ("load", "criterion", "static_utilization"),
    [
        ({"xx": (500, -500)}, "findley", 1000 / 460),
        ({"xx": (40, 600)}, "modified_swt", 640 / 460),
        ({"xy": (50, 1000)}, "crossland", 1050 * 3**0.5 / 460),
    ],
)
def test_a_load_beyond_the_static_strength_fails(load, criterion, static_utilization):
    result = cp.assess(workloads.rotated(wave(**load), 1), IRON, criterion)
    assert result.utilization < 1
    assert result.static_utilization == pytest.approx([static_utilization])
    assert result.verdict == "fail"


def test_so_does_one_whose_damage_is_nothing():
    result = cp.life.damage(wave(xx=(40, 600)), IRON, mean_stress_rule="swt")
    assert (result.damage < 1e-6, result.verdict) == (True, "fail")


@pytest.mark.parametrize("cases", [0, 1, 7])
def test_static_utilization_against_plain_eigenvalues(cases):
    rng = np.random.default_rng(cases)
    stress, loads = rng.normal(0, 50, (40, cases or 300, 6)), rng.normal(size=(300, cases))
    static = rng.normal(0, 50, (40, 6))
    history = (loads @ stress if cases else stress) + static[:, None]
    principal = np.linalg.eigvalsh(history[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]])
    mises = np.sqrt(((principal - np.roll(principal, 1, axis=2)) ** 2).sum(axis=2) / 2)
    card = cp.Material(axial_limit=200, torsion_limit=150, ultimate_strength=300, compressive_strength=450)
    found = cp.assess(cp.Superposition(stress, loads) if cases else stress, card, "crossland", static=static)
    expected = np.maximum(principal.max(axis=(1, 2)) / 300, mises.max(axis=1) / 450)
    assert found.static_utilization == pytest.approx(expected, rel=2e-4)


def test_a_method_that_models_yielding_is_judged_by_its_local_stress():
    card = cp.Material.load("downing-gray").model_copy(update={"ultimate_strength": 250.0})
    local = cp.cast_iron.response(card, elastic_stress=[400, 0]).stress.max()
    result = cp.life.damage(wave(xx=(200, 200)), card, "downing")
    assert result.static_utilization == pytest.approx([local / 250], rel=1e-3)
    strain = cp.life.damage(wave(xx=(0.0015, 0.0015)), card, "downing", strain="tensor")
    assert strain.static_utilization == pytest.approx([158.65 / 250], rel=1e-3)
    # Gray iron is stiffer in compression, and this card has no strength of its own for that.
    reversed_strain = cp.life.damage(
        wave(xx=(0.003, 0)) @ np.outer([1, 0, 0, 0, 0, 0], [1, -0.26, -0.26, 0, 0, 0]),
        card,
        "downing",
        strain="tensor",
    )
    pressure = -cp.cast_iron.monotonic_stress(-0.003, card)
    assert reversed_strain.static_utilization == pytest.approx([pressure / 250], rel=1e-3)


def test_a_card_without_a_strength_gets_a_note():
    verdict = verdict_of(
        uniform_block([50, 0, 0, 0, 0, 0]), cp.Material(axial_limit=200, torsion_limit=150), loads=REVERSED
    )
    assert (verdict.word, kinds(verdict.notes)) == ("pass", ["static_not_checked"])


@pytest.mark.parametrize(
    ("load", "criterion", "word"),
    [
        ({"xx": (250, 0), "yy": (0, -450)}, "dang_van", "fail"),
        ({"xx": (200, 0), "yy": (0, -250)}, "dang_van", "doubtful"),
        ({"xx": (200, 0), "yy": (0, -250)}, "crossland", "doubtful"),
        ({"xx": (200, 0), "yy": (0, 210)}, "carpinteri", "doubtful"),
    ],
)
def test_a_blind_spot_gets_a_second_opinion(load, criterion, word):
    result = cp.assess(workloads.rotated(wave(**load), 2), IRON, criterion)
    assert result.utilization < 1
    assert (result.verdict, kinds(result.doubts)) == (word, ["second_opinion"])
    assert f"findley gives {cp.assess(wave(**load), IRON).utilization[0]:.3f}" in result.doubts[0].message


def test_findley_in_deep_compression():
    card = cp.Material(axial_limit=120, torsion_limit=110, ultimate_strength=250, compressive_strength=840)
    result = cp.assess(wave(xx=(350, -350)), card)
    assert (result.verdict, kinds(result.doubts)) == ("doubtful", ["second_opinion"])


def test_findley_warns_of_a_weight_that_fails_a_static_stress():
    with pytest.warns(cp.InputWarning, match="weight of 4.4 .* static stress of 163 MPa"):
        assert cp.assess(wave(xx=(1, 170)), "EN-GJS-600-3").verdict == "fail"


@pytest.mark.parametrize(("mean", "word"), [(300, "pass"), (-300, "doubtful")])
def test_yielding_is_a_doubt_where_it_takes_compression_away(mean, word):
    card = cp.Material(axial_limit=250, torsion_limit=150, yield_strength=400, ultimate_strength=800)
    verdict = verdict_of(
        uniform_block([170, 0, 0, 0, 0, 0]), card, loads=REVERSED, static=[mean, 0, 0, 0, 0, 0], hold="static"
    )
    assert (verdict.word, kinds(verdict.doubts + verdict.notes)) == (word, ["yielding"])


@pytest.mark.parametrize(("stress", "word"), [(220, "doubtful"), (150, "pass")])
def test_a_card_for_notch_roots_on_a_smooth_block(stress, word):
    options = {"loads": REVERSED, "tcd": "line", "criterion": "carpinteri"}
    model, card = uniform_block([stress, 0, 0, 0, 0, 0]), cp.Material.load("EN-GJS-600-3-notched")
    verdict = verdict_of(model, card, **options)
    assert verdict.word == word
    assert all("1.366" in each.message for each in verdict.doubts)
    lacking = verdict_of(model, card.model_copy(update={"plain_axial_limit": None}), **options)
    assert "Add plain_axial_limit" in lacking.doubts[0].message


def test_a_life_of_a_table_with_many_cycles():
    many = cp.Superposition([[[150, 0, 0, 0, 0, 0]]], np.tile([1, -1], 1000))
    result = cp.assess(many, IRON, cycles=40_000)
    assert result.damage < 0.01
    assert (result.verdict, kinds(result.doubts)) == ("doubtful", ["many_cycles"])
    assert "about 1000" in result.doubts[0].message
    assert (
        cp.assess(many, IRON, cycles=100).verdict
        == cp.assess(wave(xx=(150, 0)), IRON, cycles=4e4).verdict
        == "pass"
    )


def test_a_damage_above_1_fails_below_the_fatigue_limit():
    assert cp.assess(wave(xx=(150, 0)), IRON, cycles=1e9).verdict == "fail"


def test_zero_stress_is_a_doubt_over_a_region_and_not_on_a_neutral_plane():
    model = uniform_block([10, 0, 0, 0, 0, 0])
    x = model.points[:, 0, None, None]
    for shape, expected in (x - 5, []), (x > 5, ["zero_stress"]), (0 * x, ["zero_stress"]):
        assert (
            kinds(verdict_of(replace(model, stress=model.stress * shape), loads=REVERSED).doubts) == expected
        )


@pytest.mark.parametrize(("peak", "word", "kind"), [(190, "doubtful", "doubts"), (150, "pass", "notes")])
def test_the_surface_may_leave_out_a_worse_face_in_contact(peak, word, kind):
    one = uniform_block([100, 0, 0, 0, 0, 0])
    one.stress[node_at(one.points, (10, 5, 5)), 0, 0] = peak
    both = cp.Model(
        stress=np.concatenate([one.stress, one.stress / 2]),
        node_labels=np.arange(54),
        points=np.concatenate([one.points, one.points + np.array([10, 0, 0])]),
        cells={"hexahedron": np.concatenate([one.cells["hexahedron"], one.cells["hexahedron"] + 27])},
    )
    verdict = verdict_of(both, loads=REVERSED, surface=True)
    assert verdict.word == word
    assert f"{peak / 173:#.4g}" in getattr(verdict, kind)[0].message


@pytest.mark.parametrize(("stress", "is_noted"), [(20, True), (150, False)])
def test_an_allowable_defect_larger_than_the_wall(stress, is_noted):
    card = cp.Material(hardness=200, defect_size=400)
    verdict = verdict_of(uniform_block([stress, 0, 0, 0, 0, 0]), card, loads=REVERSED, allowable_defect=True)
    assert ("defect_exceeds_wall" in kinds(verdict.notes)) == is_noted


def test_a_preload_that_is_not_held_gets_the_other_figure():
    model, static = uniform_block([50, 0, 0, 0, 0, 0]), [60, 0, 0, 0, 0, 0]
    held = cp.assess_mesh(model, IRON, loads=REVERSED, static=static, hold="static")["findley"]
    (note,) = verdict_of(model, loads=REVERSED, static=static).notes
    assert f"With --hold static it is {held.safety_factor[0]:#.3g}" in note.message


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """On a bar whose end x = 0 is overloaded, with two lesser peaks."""
    monkeypatch.chdir(tmp_path)
    points, cells = block("hexahedron", (10, 1, 1), (10, 1, 1))
    profile = np.array([300, 180, 60, 60, 120, 60, 60, 100, 60, 60, 60])[points[:, 0].round().astype(int)]
    with h5py.File("bar.h5", "w") as file:
        file.update(stress=np.einsum("n,s,c->nsc", profile, [1, -1], np.eye(6)[0]), points=points @ TURN.T)
        file.update(
            {"cells/hexahedron": cells["hexahedron"], "node_sets/END": np.flatnonzero(points[:, 0] == 0)}
        )

    def command(flags):
        status = invoke(f"run bar.h5 --material {IRON} -o map.h5 {flags}".split())
        return status, capsys.readouterr().out

    return command


def test_excluded_nodes_keep_their_values_and_leave_the_verdict(run):
    assert run("--strict")[0] == run("--strict --exclude end")[0] == 3
    status, out = run("--strict --exclude end --exclude-within 1.5 --hot-spots 1")
    assert status == 0
    assert (
        "8 nodes are left out of the verdict: end, and all within 1.5 mm. "
        "The worst of them has utilization 1.73" in out
    )
    assert [line.split()[-2] for line in out.splitlines() if line.split()[:1] in (["1"], ["2"])] == ["0.6936"]
    with h5py.File("map.h5") as file:
        assert file["findley_utilization"][:].max() == pytest.approx(300 / 173, rel=1e-3)
        assert file["static_utilization"][:].max() == pytest.approx(300 / 460)


def test_the_verdict_comes_first_and_sets_the_strict_status(run):
    flags = "--steps 1 --exclude END --exclude-within 1.5 --criterion crossland"
    assert run(flags)[0] == run(f"{flags} --fail-above 1")[0] == 0
    assert run(flags)[1].split("\n\n")[1].startswith("Verdict: doubtful")
    status, out = run(f"{flags} --strict --json")
    (job,) = json.loads(out)["jobs"]
    with h5py.File("map.h5") as file:
        record = json.loads(file.attrs["critplane_record"])
    assert (status, job["status"], job["fail_above"]) == (4, "doubtful", 1)
    for said in job, record:
        assert next(iter(said.items())) == ("verdict", "doubtful")
        assert [each["kind"] for each in said["doubts"]] == ["no_cycle"]


def test_static_strength_fails_any_limit_of_the_job(run):
    Path("weak.toml").write_text("axial_limit = 250\ntorsion_limit = 200\nultimate_strength = 280")
    assert run("--fail-above 9")[0] == 0
    assert invoke(["run", "bar.h5", "--material", "weak.toml", "-o", "map.h5", "--fail-above", "9"]) == 3


@pytest.mark.parametrize(
    ("flags", "words"),
    [("--exclude-within 2", "needs the sets"), ("--exclude END --exclude-within 99", "no node")],
)
def test_an_exclusion_that_makes_no_sense(run, flags, words, capsys):
    assert invoke(f"run bar.h5 --material {IRON} -o map.h5 {flags}".split()) == 2
    assert words in capsys.readouterr().err


def test_point_prints_the_doubts(capsys):
    assert invoke(f"point --xx 200 --yy 0,210 --material {IRON} --criterion carpinteri,findley".split()) == 0
    out = capsys.readouterr().out
    assert "Verdict: doubtful (carpinteri)\nVerdict: fail (findley)" in out
    assert "Doubt (second_opinion)" in out


OUT_OF_PHASE = cp.sinusoid({"xx": 170, "xy": 120}, phase={"xy": 90})


@pytest.mark.parametrize("method", ["tension", "shear"])
def test_a_count_that_is_blind_to_the_phase_is_in_doubt_only_where_that_could_fail_the_part(method):
    def doubts(stress, repeats, card="EN-GJS-400-18"):
        return {
            each.kind: each.message for each in cp.life.damage(stress, card, method, repeats=repeats).doubts
        }

    assert "findley gives 1.7" in doubts(OUT_OF_PHASE, 1e6)["out_of_proportion"]
    assert not doubts(OUT_OF_PHASE, 1e5)
    in_phase = cp.sinusoid({"xx": 120, "xy": 70})
    assert not doubts(in_phase, 0.9 * cp.life.damage(in_phase, "EN-GJS-400-18", method).repeats_to_failure[0])
    other_curve = "torsion_curve" if method == "tension" else "axial_curve"
    one_curve = cp.Material.load("EN-GJS-400-18").model_copy(update={other_curve: None})
    assert "both S-N curves" in doubts(OUT_OF_PHASE, 1e6, one_curve)["out_of_proportion"]


def test_a_short_life_points_to_strain_life():
    found = cp.assess(cp.sinusoid({"xx": 300}), "EN-GJS-400-18", life=True)
    assert any("strain_life" in each.message for each in found.notes)


@pytest.mark.parametrize("keys", [{"pulsating_axial_limit": 200}, {"mean_stress_sensitivity": 0.5}])
def test_a_criterion_that_ignores_the_cards_pulsating_limit_says_by_how_much(keys):
    curve = {"exponent": -0.1, "cycles": 1e6}
    card = cp.Material(
        axial_limit=300, torsion_limit=180, ultimate_strength=1200, group="steel", axial_curve=curve, **keys
    )
    pulsating = cp.sinusoid({"xx": 205}, mean={"xx": 205})
    # Papadopoulos: p / sqrt(3) + 2 k p / 3 = t.
    own_limit = 180 / (3**-0.5 + 2 / 3 * (1.8 - 3**0.5))
    (doubt,) = cp.assess(pulsating, card, "papadopoulos").doubts
    assert doubt.kind == "mean_stress" and f"{own_limit:.4g} MPa, which is 45 % too high" in doubt.message
    reversed_load = cp.assess(cp.sinusoid({"xx": 250}), card, "findley")
    assert reversed_load.verdict == "pass" and [each.kind for each in reversed_load.notes] == ["mean_stress"]
    follows = cp.assess(pulsating, card, "caim")
    assert follows.utilization == pytest.approx(1.025, abs=1e-3) and not follows.notes
    (doubt,) = cp.life.damage(pulsating, card, repeats=1e6).doubts
    assert "at 240 MPa" in doubt.message


def test_a_second_opinion_is_asked_where_a_factor_has_lowered_the_limit():
    card = cp.Material(axial_limit=300, torsion_limit=190, ultimate_strength=900)
    stress = cp.sinusoid({"xx": 100, "xy": 58}, phase={"xy": 90})
    weak = cp.assess(stress, card, "crossland", strength_factor=0.35)
    assert weak.utilization < 1 and [each.kind for each in weak.doubts] == ["second_opinion"]


def beside_harmless_nodes(harmless, hidden):
    """Sixty nodes of a higher value, and then the one that could fail."""
    return np.concatenate([harmless] * 60 + [hidden])


def test_a_worse_node_does_not_hide_one_with_a_mean_stress():
    card = cp.Material(axial_limit=200, torsion_limit=150, ultimate_strength=600, pulsating_axial_limit=125)
    stress = beside_harmless_nodes(cp.sinusoid({"xx": 190}), cp.sinusoid({"xx": 151}, mean={"xx": 151}))
    found = cp.assess(stress, card, "crossland")
    assert found.utilization.argmax() == 0
    assert [(each.kind, each.node) for each in found.doubts] == [("mean_stress", 61)]


@pytest.mark.parametrize("steps_at_rest", [1, 40])
def test_a_mean_stress_is_seen_however_long_the_load_rests(steps_at_rest):
    card = cp.Material(axial_limit=200, torsion_limit=150, ultimate_strength=600, pulsating_axial_limit=120)
    stress = np.zeros((1, steps_at_rest + 1, 6))
    stress[0, -1, 0] = 2 * 128
    assert kinds(cp.assess(stress, card, "crossland").doubts) == ["mean_stress"]


def test_one_larger_step_in_another_direction_does_not_hide_many_cycles():
    stress = np.zeros((1, 400, 6))
    stress[0, :, 3], stress[0, 200:, :3] = np.tile([125, -125], 200), -210
    card = cp.Material(axial_limit=200, torsion_limit=150, axial_curve={"exponent": -0.1, "cycles": 1e6})
    card = card.model_copy(update={"torsion_curve": card.axial_curve})
    assert cp.life.damage(stress, card, "findley", repeats=5e5).damage > 1
    assert "many_cycles" in kinds(cp.assess(stress, card, cycles=5e5).doubts)


def test_a_worse_node_does_not_hide_one_out_of_phase():
    stress = beside_harmless_nodes(cp.sinusoid({"xx": 178}), OUT_OF_PHASE)
    found = cp.life.damage(stress, IRON, repeats=1e6)
    assert found.damage.argmax() == 0
    assert [(each.kind, each.node) for each in found.doubts] == [("out_of_proportion", 61)]


def test_a_worse_node_does_not_hide_one_of_many_cycles():
    angles = np.linspace(0, 2 * np.pi, 80, endpoint=False)
    once, often = (np.outer(np.sin(turns * angles), [1, 0, 0, 0, 0, 0])[None] for turns in (1, 20))
    found = cp.assess(beside_harmless_nodes(170 * once, 165 * often), IRON, cycles=1e6)
    assert found.damage.argmax() == 0
    assert [(each.kind, each.node) for each in found.doubts] == [("many_cycles", 61)]


def test_load_cases_without_their_table_are_noted():
    names = tuple(f"step {step}, increment 1, time {step}" for step in (1, 2, 3))
    model = uniform_block(*50 * np.eye(6)[:3], step_names=names)
    assert kinds(verdict_of(model).notes) == ["steps_as_cycle"]
    assert not verdict_of(model, loads=[[1, 0, 0], [-1, 0, 0]]).notes
    increments = tuple(f"step 1, increment {each}" for each in (1, 2, 3))
    assert not verdict_of(replace(model, step_names=increments)).notes


def test_the_verdict_on_a_duty_cycle_gives_its_load_factor(run):
    # The card's curve passes through 173 MPa at 2e6 cycles.
    assert "Its load factor is 0.577." in run("--damage tension --repeats 2e6")[1]
