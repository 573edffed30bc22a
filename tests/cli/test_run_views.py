"""The report and the script for ParaView, as outputs of a run."""

import ast
import hashlib
import json
import os
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest

from critplane.report import figures
from pages import Page

RUN = "run part.h5 --loads loads.csv --material EN-GJS-700-2 -q"
NAME = "<script>$a_b$ | \"x\" ''' \\ 𝜎</script>"
LOOK = """
import json, runpy, sys
from paraview import simple as pv
seen = {}
for script in json.load(open("scripts.json")):
    for proxy in [*pv.GetRenderViews(), *reversed(list(pv.GetSources().values()))]:
        pv.Delete(proxy)
    sys.argv = [script, "map.png"] if script.endswith("vtu.py") else [script]
    try:
        runpy.run_path(script, run_name="__main__")
    except RuntimeError as error:
        seen[script] = str(error)
        continue
    seen[script] = {}
    for (name, _), source in pv.GetSources().items():
        source.UpdatePipeline()
        seen[script][name] = getattr(source, "Text", None) or source.GetDataInformation().GetNumberOfPoints()
json.dump(seen, open("seen.json", "w"))
"""


@pytest.fixture
def named(part):
    """The part as an instance with a name full of markup and quotes."""
    with h5py.File("part.h5", "a") as file:
        file["node_instance"] = [NAME.encode()] * len(part)


def scene_of(script):
    (node,) = (
        each for each in ast.parse(Path(script).read_text()).body if ast.unparse(each).startswith("SCENE =")
    )
    return ast.literal_eval(node.value)


def test_the_report_is_whole_in_one_file_and_names_stay_text(critplane, named):
    pytest.importorskip("matplotlib")
    Path("card.toml").write_text('name = "<i>iron</i>"\naxial_limit = 60\ntorsion_limit = 40\n')
    line = "run part.h5 --material card.toml --criterion findley,crossland --critical-distance 1"
    assert critplane(f"{line} -o report.html -o map.h5").status == 0
    page = Page("report.html")
    assert not page.tags & {"script", "i", "link"}
    assert all(link.startswith("data:") or link.removeprefix("#") in page.ids for link in page.links)
    assert NAME in page.text
    assert "<i>iron</i>" in page.text
    with h5py.File("map.h5") as file:
        worst = max(file[f"{name}_utilization"][:].max() for name in ("findley", "crossland"))
    order = [
        "The fatigue limit is exceeded",
        f"greatest utilization is {worst:#.4g}",
        "Hot spots",
        "Criteria compared",
        "no effect without --tcd",
        "index =",
        "Settings",
        hashlib.sha256(Path("part.h5").read_bytes()).hexdigest(),
    ]
    assert sorted(order, key=page.text.index) == order
    assert "1 limit" in page.pictures[0]


def test_the_report_shows_each_hot_spot_the_defects_and_why_matake_is_blotchy(critplane, part):
    pytest.importorskip("matplotlib")
    line = "run part.h5 --material EN-GJS-700-2 --criterion findley,matake --allowable-defect --hot-spots 1"
    done = critplane(f"{line} -o map.vtu -o view.py -o report.html")
    assert [line for line in done.err.splitlines() if "Writing" in line] == ["Writing report.html"]
    page, entries = Page("report.html"), {each["name"]: each for each in scene_of("view.py")["maps"]}
    spots = sum(len(entries[name]["spots"]) for name in ("findley", "matake"))
    assert sum(link.startswith("data:image/jpeg") for link in page.links) == spots > 0
    for name in "findley", "matake":
        assert sum(f"{name}: allowable defect size" in picture for picture in page.pictures) == 2
        assert entries[f"{name}_allowable_defect_size"]["close_title"] in done.out
        assert (f"Why the map of {name}" in page.text) == (name == "matake")


def test_a_report_of_a_cloud_of_points(critplane, part):
    pytest.importorskip("matplotlib")
    with h5py.File("part.h5", "a") as file:
        del file["cells"]
    assert critplane(f"{RUN} --hot-spots 1 -o map.vtu -o view.py -o report.html").status == 0
    assert "Close views" in Page("report.html").text


def test_a_report_of_counted_damage_without_a_mesh(critplane, part):
    pytest.importorskip("matplotlib")
    with h5py.File("bare.h5", "w") as file:
        file["stress"] = 2 * part
    assert critplane("run bare.h5 --material EN-GJS-600-3 --damage tension -o report.html").status == 0
    text = Page("report.html").text
    for words in (
        "Verdict: fail",
        "The static strength is exceeded",
        "no picture of the map",
        "repeats to failure",
        "The load factor is",
    ):
        assert words in text


def test_the_report_prints_in_chromium(critplane, part, tmp_path):
    pytest.importorskip("matplotlib")
    if not (chromium := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    assert critplane(f"{RUN} --criterion crossland -o r.html").status == 0
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-sync"
    flags += " disable-component-update" + " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    places = f"--user-data-dir={tmp_path / 'profile'}", "--print-to-pdf=r.pdf", (tmp_path / "r.html").as_uri()
    subprocess.run(
        [chromium, *(f"--{flag}" for flag in flags.split()), *places],
        capture_output=True,
        check=True,
        timeout=120,
    )
    printed = Path("r.pdf").read_bytes()
    assert 2 <= printed.count(b"/Type /Page\n") <= 7
    assert b"/Subtype /Image" in printed


def test_views_are_checked_before_anything_is_read(critplane, part, monkeypatch):
    line = "run missing.h5 --material EN-GJS-700-2"
    assert "Add an output such as view.vtu" in critplane(f"{line} -o map.h5 -o view.py").err
    Path("folder.html").mkdir()
    assert "this is a folder" in critplane(f"{line} -o folder.html").err
    Path("own.py").write_text(
        "import critplane\n@critplane.plane_criterion\ndef own(p, m): return p.shear_amplitude"
    )
    assert "is an input" in critplane(f"{line} --criterion own.py -o map.vtu -o own.py").err
    monkeypatch.setattr(figures, "find_spec", lambda _: None)
    assert "need Matplotlib" in critplane(f"{line} -o report.html").err


def test_the_script_holds_its_scene_as_data_in_the_files_own_unit(critplane, named):
    line = (
        f"{RUN} --length-unit cm --tcd line --critical-distance 2 -o maps/map.vtu -o map.h5 -o views/view.py"
    )
    assert critplane(line).status == 0
    scene = scene_of("views/view.py")
    (entry,) = scene["maps"]
    assert scene["result"] == "../maps/map.vtu"
    assert entry["caption"][0].endswith(NAME)
    with h5py.File("map.h5") as file:
        worst = file["findley_utilization"][:].argmax()
        assert entry["spots"][0]["at"] == pytest.approx(file["points"][worst])
        assert entry["spots"][0]["plane"][2] == pytest.approx(file["findley_normal"][worst])
    assert np.linalg.norm(np.diff(entry["paths"], axis=1), axis=2) == pytest.approx(0.4)


def test_the_script_in_paraview(critplane, named):
    if not (shutil.which("pvpython") and shutil.which("xvfb-run")):
        pytest.skip("ParaView is not installed")
    line = f"{RUN} --criterion endo --tcd line --critical-distance 0.5"
    for ending in ("vtu", "xdmf", "vtkhdf"):
        assert critplane(f"{line} -o first/map.{ending} -o first/{ending}.py").status == 0
    assert critplane(f"{RUN} --allowable-defect -o first/sizes.vtu -o first/sizes.py").status == 0
    assert critplane(f"{RUN} -o first/old.vtu -o first/stale.py").status == 0
    assert critplane(f"{RUN} --hold mean -o first/old.vtu").status == 0
    Path("first").rename("moved")
    Path("scripts.json").write_text(
        json.dumps([f"moved/{name}.py" for name in ("vtu", "xdmf", "vtkhdf", "sizes", "stale")])
    )
    Path("look.py").write_text(LOOK)
    done = subprocess.run(
        ["xvfb-run", "-a", "-s", "-screen 0 1600x1000x24 -noreset", "pvpython", "look.py"],
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    seen = json.loads(Path("seen.json").read_text())
    assert "is not the result that this script was written for" in seen.pop("moved/stale.py")
    assert any(name.endswith(" µm") for name in seen.pop("moved/sizes.py"))
    for script, sources in seen.items():
        assert sources[f"map.{Path(script).stem}"] == sources["CRITERION_EXTENDED"] == 27
        assert sources["averaging paths"] == 2 * len(scene_of(script)["maps"][0]["paths"]) > 0
        assert sources["critical planes"] > 0
        assert "<script>\\$a_b\\$" in sources["title"]
    assert Path("map.png").stat().st_size > 20_000
