"""What releases after the first have added: their interfaces, and what their own files hold."""

import json
import shutil

import h5py
import numpy as np
import pytest

import critplane as cp
from compatibility.freeze import RELEASES
from compatibility.interface import breaks, interface
from critplane.cli import invoke

LATER = sorted(path.parent.name for path in RELEASES.glob("*/interface.json"))
FIRST_CARD_KEYS = {
    key.partition(".")[0]
    for key in json.loads(RELEASES.with_name("interface.json").read_text())["cp.Material"]
}


@pytest.mark.parametrize("release", LATER)
def test_nothing_is_removed_or_changed(release):
    assert not list(breaks(json.loads((RELEASES / release / "interface.json").read_text()), interface()))


@pytest.mark.parametrize("release", LATER)
@pytest.mark.parametrize(("job", "result"), [("job.toml", "result.h5"), ("duty_cycle.toml", "damage.h5")])
def test_the_factors_stay(release, job, result, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASES / release, tmp_path / release))
    assert invoke(["run", job, "-o", "now.h5"]) == 0
    with h5py.File(result) as then, h5py.File("now.h5") as now:
        names = [name for name in then if name.endswith(("strength_factor", "_load_factor"))]
        assert "strength_factor" in names
        for name in names:
            np.testing.assert_allclose(now[name], then[name], rtol=3e-3, err_msg=name)


@pytest.mark.parametrize("release", ["0.1.0", *LATER])
def test_a_damage_map_is_explained(release, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(RELEASES / release, tmp_path / release))
    assert invoke(["explain", "damage.h5"]) == 0
    assert "The load factor is" in capsys.readouterr().out


def test_a_card_that_the_first_release_calibrated():
    card = cp.Material.load(RELEASES / "0.1.0" / "calibrated.toml")
    assert (card.axial_limit, card.scatter) == (261.928, None)
    assert card.sources["scatter"].startswith("200 draws")


@pytest.mark.parametrize("key", sorted(cp.Material.model_fields.keys() - FIRST_CARD_KEYS))
def test_a_later_key_is_still_free_to_name_a_source(key):
    assert cp.Material(sources={key: "a note"}).sources == {key: "a note"}
