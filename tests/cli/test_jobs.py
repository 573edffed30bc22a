"""Batches, the JSON report, and a full disk."""

import json
import signal
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

import critplane as cp
from critplane.cli import jobs
from critplane.jobs.outputs import claimed
from critplane.options import Options
from rpc_files import write_rpc

IRON = "EN-GJS-700-2"


def job(name, results="part.h5", output=None, extra=""):
    keys = f'results = "{results}"\nmaterial = "{IRON}"\noutput = {json.dumps(output or f"{name}.h5")}\n'
    Path(f"{name}.toml").write_text(keys + extra)
    return f"{name}.toml"


def statuses(done):
    return [entry["status"] for entry in json.loads(done.out)["jobs"]]


def test_a_failed_job_does_not_stop_the_rest(critplane, part):
    names = job("a", extra='criterion = "findley,sines"'), job("b", "gone.h5"), "none.toml", job("c")
    done = critplane(f"run {' '.join(names)}")
    worst = cp.assess(part, IRON).utilization
    assert done.status == 2
    assert "[b.toml] Error: gone.h5: no such file" in done.err
    assert [Path(f"{name}.h5").exists() for name in "abc"] == [True, False, True]
    *_, first, second, bad, _, last, tally = (line.split() for line in done.out.splitlines())
    assert first[:2] + first[4:] == [
        "a.toml", "done", "findley_utilization", f"{worst.max():#.4g}", str((26 - worst.argmax()) * 10 + 7),
    ]  # fmt: skip
    assert (second[0], bad[:3], last[:2]) == (
        "sines_utilization",
        ["b.toml", "bad", "input"],
        ["c.toml", "done"],
    )
    assert " ".join(tally) == "4 jobs: 2 done, 2 bad input"


def test_the_gravest_job_sets_the_exit_status(critplane, part, monkeypatch):
    fine, over, bad = job("a"), job("b", extra="fail_above = 0.01"), job("c", "gone.h5")
    assert [critplane(f"run {fine} {more}").status for more in (job("d"), over, f"{over} {bad}")] == [0, 3, 2]
    assert statuses(critplane(f"run {fine} {over} --fail-above 9 --json")) == ["done", "done"]

    def execute(job, *arguments, real=jobs.execute, **keywords):
        if job.fail_above:
            raise MemoryError
        return real(job, *arguments, **keywords)

    monkeypatch.setattr(jobs, "execute", execute)
    done = critplane(f"run {over} {bad} {fine} --json")
    assert (done.status, statuses(done)) == (1, ["crashed", "bad_input", "done"])
    assert "MemoryError" in done.err


def test_json_is_alone_on_standard_output(critplane, part):
    Path("own.py").write_text("print('chatter')")
    done = critplane(f"run part.h5 --material {IRON} --criterion own.py -o map.h5 --json")
    assert "defines no criterion" in json.loads(done.out)["jobs"][0]["error"]
    with h5py.File("part.h5", "r+") as file:
        file["stress"][0] = np.nan
    done = critplane(f"run part.h5 --material {IRON} -o map.csv --fail-above 9 --json")
    report, worst = json.loads(done.out), cp.assess(part[1:], IRON).utilization
    (entry,) = report["jobs"]
    assert (report["format_version"], report["exit_status"], done.status) == (1, 3, 3)
    assert (entry["job"], entry["outputs"]) == (None, ["map.csv", "map.csv.json"])
    assert "NaN" in entry["warnings"][0]
    assert entry["results"]["findley"] == {
        "quantity": "utilization",
        "greatest": worst.max(),
        "node": (25 - worst.argmax()) * 10 + 7,
        "instance": None,
        "nodes_with_result": 26,
        "nodes_above_one": (worst > 1).sum(),
        "flags": {"INVALID_STRESS": 1},
        "passes": False,
    }


def test_json_of_damage_and_of_an_infinite_utilization(critplane, part):
    with h5py.File("part.h5", "r+") as file:
        file["stress"][0, 0] = 5000
    held, counted = job("a", extra='static_step = 1\nhold = "static"'), job("b", extra='damage = "tension"')
    Path(counted).write_text(Path(counted).read_text().replace(IRON, "EN-GJS-400-18"))
    first, second = json.loads(critplane(f"run {held} {counted} --json").out)["jobs"]
    assert first["results"]["findley"]["greatest"] == sys.float_info.max
    assert second["results"]["tension"]["quantity"] == "damage"


def test_each_job_gives_its_own_warnings(critplane, part):
    done = critplane(f"run {job('a')} {job('b')} --steps 1 -q")
    assert done.out == ""
    assert [line[:35] for line in done.err.splitlines()] == [
        f"[{name}.toml] Warning: the history has o" for name in "ab"
    ]


def test_two_jobs_cannot_write_one_file(critplane, part):
    Path("sub").mkdir()
    done = critplane(f"run {job('a')} {job('b', output='sub/../a.h5')} {job('c')} --json")
    assert statuses(done) == ["bad_input", "bad_input", "done"]
    assert "the job b.toml writes this file" in done.err
    assert not Path("a.h5").exists()
    done = critplane(f"run {job('a', output='m.xdmf')} {job('b', output='m.xdmf.h5')} --json")
    assert statuses(done) == ["bad_input", "bad_input"]


@pytest.mark.parametrize(("read", "written"), [("x1.h5", "x1.h5"), ("x*.h5", "x2.h5"), ("x1.h5", "link.h5")])
def test_a_job_cannot_write_the_input_of_another(critplane, part, read, written):
    Path("x1.h5").write_bytes(content := Path("part.h5").read_bytes())
    Path("link.h5").hardlink_to("x1.h5")
    done = critplane(f"run {job('a', output=written)} {job('b', read)} --json")
    assert statuses(done) == ["bad_input", "done"]
    assert "the job b.toml reads this file" in done.err
    assert Path("x1.h5").read_bytes() == content


@pytest.mark.parametrize("last", ["map.h5", "map.vtu", "map.xdmf"])
def test_a_full_disk_leaves_all_earlier_outputs_as_they_were(critplane, part, last):
    resource = pytest.importorskip("resource")
    line = f"run {job('a', output=['map.csv', last])} -q"
    assert critplane(line).status == 0
    before = {path: path.read_bytes() for path in Path().iterdir()}
    room = max(len(before[Path(name)]) for name in ("map.csv", "map.csv.json")) + 300
    limits, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
    try:
        done = critplane(f"{line} --steps 1-2")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert done.status == 2
    assert done.err.startswith(f"Error: {last}")
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_pattern_of_jobs_needs_no_shell(critplane, part):
    job("a"), job("b")
    assert statuses(critplane("run *.toml --json")) == ["done", "done"]
    assert "none*.toml: no file matches" in critplane("run none*.toml").err


def test_a_second_run_on_an_output_is_refused(critplane, part):
    with claimed(Options(output="a.h5")):
        assert "a.h5: another run is writing this file" in critplane(f"run {job('a')}").err
    assert critplane("run a.toml").status == 0


@pytest.mark.parametrize("name", ["notes.py", "notes.html"])
def test_a_script_or_page_of_the_users_own_is_left_alone(critplane, part, name):
    line = f"run part.h5 --material {IRON} --criterion crossland -o map.vtu -o {name}"
    assert critplane(line).status == critplane(line).status == 0
    Path(name).write_text("# mine")
    assert "did not write this file" in critplane(line).err
    assert Path(name).read_text() == "# mine"


def test_events_from_rpc_files_with_channels_by_name(critplane, part):
    loads = np.random.default_rng(0).integers(-4, 5, size=(64, 5)) / 2
    write_rpc(Path("rough road.rsp"), dict(zip(["speed", "Fz", "Fx", "brake", "Fy"], loads.T, strict=True)))
    extra = 'damage = "tension"\nchannels = ["Fx", "fy", {column = 2, scale = 0.5}]\n'
    Path(job("a")).write_text(Path("a.toml").read_text().replace(IRON, "EN-GJS-400-18") + extra)
    Path("a.toml").write_text(
        Path("a.toml").read_text() + '[[events]]\nloads = "rough road.rsp"\nrepeats = 3'
    )
    expected = cp.life.damage(
        cp.Superposition(part, loads[:, [2, 4, 1]] * [1, 1, 0.5]), "EN-GJS-400-18", repeats=3
    )
    assert cp.run("a.toml")["tension"].damage == pytest.approx(expected.damage)


@pytest.mark.parametrize("stored", ["0.8", '{ "*" = 0.8, FIRST = 0.5 }'])
def test_a_flag_for_one_set_leaves_the_jobs_other_values(critplane, part, stored):
    with h5py.File("part.h5", "a") as file:
        file["node_sets/FIRST"] = [0]
    peened = job("a", extra=f"strength_factor = {stored}")
    assert critplane(f"run {peened} --strength-factor first=1.1").status == 0
    with h5py.File("a.h5") as file:
        assert file["strength_factor"][:] == pytest.approx([1.1] + [0.8] * 26)


@pytest.mark.parametrize(
    ("extra", "flags", "cure"),
    [
        ("", "--strength-factor 0,9", "plain number with a decimal point"),
        ("", "--strength-factor 90%", "plain number"),
        ("", "--exclude CLAMP", "give it with --mesh"),
        ("", "-o report.pdf", "print that from a browser"),
        ("", "--support gradient --tcd line", "Keep one of the two"),
        ('strength_factor = "peened"', "--strength-factor A=1.1", "is a field here"),
        ('[[events]]\nloads = "loads.csv"\nrepeats = 1\nsurface = true', "", "Move it above"),
        ("", "--loads two.csv", "--static-step"),
        ("", "--loads packed.csv", "Did you mean packed.csv.gz?"),
    ],
)
def test_a_newcomers_mistake_gets_its_cure(critplane, part, extra, flags, cure):
    Path("two.csv").write_text("time,a,b\n0,1,0\n1,-1,1\n")
    Path("packed.csv.gz").touch()
    done = critplane(f"run {job('a', extra=extra)} {flags}")
    assert done.status == 2 and cure in done.err
