import pytest

import critplane as cp
from critplane.material import builtin_cards


@pytest.mark.parametrize(
    ("name", "limits"),
    [
        ("EN-GJS-700-2", (197, 178, 689)),
        ("en-gjs-400-18", (173, 167, 460)),
        ("EN-GJS-600-3", (161, 159, 458)),
        ("EN-GJS-600-3-notched", (260.5, 218.3, 458)),
    ],
)
def test_built_in_cards_hold_the_published_values(name, limits):
    iron = cp.Material.load(name)
    assert (iron.axial_limit, iron.torsion_limit, iron.ultimate_strength) == limits


@pytest.mark.parametrize("name", builtin_cards())
def test_each_built_in_value_has_a_source(name):
    iron = cp.Material.load(name)
    assert iron.name == name
    assert set(iron.sources) == set(iron.model_dump(exclude_defaults=True)) - {
        "name",
        "description",
        "sources",
    }


def test_a_card_is_named_after_its_file(tmp_path):
    (tmp_path / "my iron.toml").write_text("Axial_Limit = 200\ntorsion-limit = 150.5\n")
    assert cp.Material.load(tmp_path / "my iron.toml") == cp.Material(
        name="my iron", axial_limit=200, torsion_limit=150.5
    )


@pytest.mark.parametrize(
    ("card", "message"),
    [
        ("axial_limt = 200", "unknown key 'axial_limt'. Did you mean 'axial_limit'"),
        ("axial_limit = -200", "axial_limit = -200: it must be greater than 0"),
        ("axial_limit = nan", "axial_limit = nan: it must be a finite number"),
        ("axial_limit = '200 MPa'", "without quotes or a unit"),
        ("axial_limit = true", "write a number"),
        ("poisson_ratio = 0.7", "poisson_ratio = 0.7"),
        ("axial_limit = 2e8\nultimate_strength = 600", "exceeds ultimate_strength"),
        ("axial_limit = 1\nAXIAL_LIMIT = 2", "given twice"),
        ("[sources]\naxial_limit = 'a test'", "Put the value above"),
        ("format_version = 99", "upgrade critplane"),
    ],
)
def test_a_faulty_card_is_refused_with_its_name(tmp_path, card, message):
    (tmp_path / "iron.toml").write_text(card)
    with pytest.raises(cp.InputError, match=rf"iron\.toml: .*{message}"):
        cp.Material.load(tmp_path / "iron.toml")


def test_an_unknown_name_gets_the_nearest():
    with pytest.raises(cp.InputError, match="Did you mean 'EN-GJS-700-2'"):
        cp.Material.load("GJS-700")


def test_a_missing_constant_is_named_with_the_criterion_that_needs_it():
    with pytest.raises(cp.InputError, match="carpinteri needs ultimate_strength"):
        cp.assess([[[0] * 6]], cp.Material(axial_limit=2, torsion_limit=1.5), "carpinteri")
