import json
from pathlib import Path

import h5py
import numpy as np
import pytest

import critplane as cp
from critplane.material.card_text import written_card

IRON = "EN-GJS-400-18"
LOADS = [[1, 0, 0.5], [-1, 1, 0.5], [0, -1, 0.5]]
JOB = f"""results = "../part.h5"
material = "{IRON}"
damage = "tension"
repeats = 20
output = ["map.h5", "map.csv", "map.vtu"]

[[events]]
name = "Rough road"
loads = "../loads.csv"
repeats = 1000

[[events]]
loads = "kerb.csv"
repeats = 2
"""


@pytest.fixture
def job(critplane, part):
    Path("duty").mkdir()
    Path("duty/kerb.csv").write_text("a,b,c\n1.5,0,0\n-1.5,0,1\n")
    Path("duty/job.toml").write_text(JOB)
    return Path("duty/job.toml")


def test_a_load_table_by_flags(critplane, part):
    done = critplane(
        f"run part.h5 --loads loads.csv --material {IRON} --damage tension,shear --miner haibach -o map.h5"
    )
    assert (
        "shear (Miner's rule: haibach; mean stress: goodman): 0 of 27 nodes fail within 1 repeat" in done.out
    )
    with h5py.File("map.h5") as file:
        for method in ("tension", "shear"):
            expected = cp.life.damage(cp.Superposition(part, LOADS), IRON, method, miner="haibach")
            assert (file[f"{method}_repeats_to_failure"][:] == expected.repeats_to_failure).all()
            assert (file[f"{method}_normal"][:] == expected.normal).all()
        assert "findley_utilization" not in file


def test_a_duty_cycle_from_a_job(critplane, part, job):
    done = critplane(f"run {job}")
    assert "rough_road  kerb  transitions" in done.out, done.err
    events = [cp.life.Event("a", LOADS, 1000), cp.life.Event("b", [[1.5, 0, 0], [-1.5, 0, 1]], 2)]
    expected = cp.life.damage(part, IRON, events=events, repeats=20)
    with h5py.File("duty/map.h5") as file:
        assert (file["tension_damage"][:] == expected.damage).all()
        assert (file["tension_share_kerb"][:] == expected.shares["b"]).all()
        record = json.loads(file.attrs["critplane_record"])
    assert record["criteria"]["tension"]["events"] == {"rough_road": 1000, "kerb": 2}
    assert any(entry["path"].endswith("kerb.csv") for entry in record["inputs"])
    assert (cp.run(job)["tension"].damage == expected.damage).all()
    worst = expected.damage.max()
    strong = cp.Material.load(IRON).model_copy(update={"compressive_strength": 2000.0})
    Path("strong.toml").write_text(written_card(strong.model_dump(exclude_defaults=True), "a test"))
    assert [
        critplane(f"run {job} --material strong.toml --fail-above {worst * f}").status for f in (0.99, 1.01)
    ] == [3, 0]


def test_strain_from_a_field(critplane):
    with h5py.File("strain.h5", "w") as file:
        file["strain"] = np.array([[[0.003, 0, 0, 0, 0, 0], [-0.003, 0, 0, 0, 0, 0]]])
    done = critplane(
        "run strain.h5 --field strain --strain tensor --material downing-gray --damage downing -o map.h5"
    )
    assert (done.status, "Warning" in done.err) == (0, False), done.err
    with h5py.File("map.h5") as file:
        assert file["downing_repeats_to_failure"][0] == pytest.approx(213.83, abs=0.01)
        assert file["downing_miner_damage"][0] == pytest.approx(1 / 213.83, rel=1e-4)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('damage = "tension"', "", "events needs a damage method"),
        ("repeats = 20", "cycles = 20", "Give repeats instead"),
        ("repeats = 20", 'criterion = "findley"', "does not go with damage"),
        ("repeats = 20", 'loads = "kerb.csv"', "both loads and events"),
        ("repeats = 2\n", "", "event 2: repeats is missing"),
        ("repeats = 2\n", "repeat = 2", "Did you mean 'repeats'"),
        ("repeats = 2\n", "repeats = 0.5", "1 or more"),
        ("Rough road", "Kerb", "two events"),
        ("Rough road", "a/b", "letters, digits"),
        ("kerb.csv", "curb.csv", "no such file"),
        ("map.csv", "kerb.csv", "is an input"),
    ],
)
def test_a_faulty_job_is_refused(critplane, job, old, new, message):
    job.write_text(JOB.replace(old, new))
    done = critplane(f"run {job}")
    assert (done.status, message in done.err) == (2, True), done.err


def test_columns_that_change_places_are_refused(critplane, job):
    Path("duty/kerb.csv").write_text("b,a,c\n1,0,0\n-1,0,1\n")
    assert "'b' is load 1 here, but load 2" in critplane(f"run {job}").err
