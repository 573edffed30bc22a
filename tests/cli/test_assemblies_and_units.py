import csv
import json
from pathlib import Path

import h5py
import meshio
import numpy as np

import critplane as cp
from formats.abaqus import written as w
from meshes import block

BRICKS = w.two_bricks()
NAMES = ("=A;1", "007")


def write_assembly():
    lines = ["*Part, name=P", *BRICKS.mesh_lines(), "*Solid Section, elset=All, material=Iron", "*End Part"]
    for shift, name in enumerate(NAMES):
        lines += [f'*Instance, name="{name}", part=P', f"0, 0, {shift}", "*End Instance"]
    Path("a.inp").write_text("\n".join([*lines, "*Node", "1, 9, 9, 9", ""]))
    blocks = [
        w.report(w.report_rows(BRICKS, "nodes", factor * scale), frame=frame, region=name)
        for frame, factor in enumerate(w.FACTORS)
        for scale, name in enumerate(NAMES, 1)
    ]
    Path("a.rpt").write_text("".join(blocks))


def test_a_node_is_known_by_instance_and_label(critplane):
    write_assembly()
    run = critplane(
        "run a.rpt --mesh a.inp --material EN-GJS-700-2 -o a.csv -o a.h5 -o a.vtu --fail-above 99"
    )
    assert run.status == 3
    assert "The static strength is exceeded at node 3 of 007" in run.out
    assert "Warning" not in run.err
    assert ["S1", "007"] in [line.split()[:2] for line in run.out.splitlines()]
    with Path("a.csv").open() as stream:
        rows = list(csv.reader(stream))
    assert [rows[index][:2] for index in (0, 1, 13)] == [
        ["node_instance", "node_label"],
        ["'=A;1", "36"],
        ["007", "36"],
    ]
    with h5py.File("a.h5") as file:
        assert file["node_instance"].asstr()[[0, 12, 24]].tolist() == [*NAMES, "ASSEMBLY"]
        utilization = file["findley_utilization"][:]
    np.testing.assert_allclose(utilization[12:24], 2 * utilization[:12], rtol=2e-3)
    grid = meshio.read("a.vtu")
    names = json.loads(grid.field_data["critplane_record"].tobytes())["instances"]
    assert [names[number] for number in grid.point_data["node_instance"][[0, 12]]] == list(NAMES)


def test_info_lists_instances_and_sets(critplane):
    write_assembly()
    rows = [line.split() for line in critplane("info a.rpt --mesh a.inp").out.splitlines()]
    assert all(row in rows for row in (["007", "12"], ["007.ALL", "2"], ["IRON", "4"]))


def test_a_model_in_metres_and_pascals_gives_the_same_map_in_its_own_place(critplane):
    points, cells = block("hexahedron", (3, 3, 3), (3, 3, 3))
    stress = np.random.default_rng(0).normal(0, 40, (len(points), 3, 6))
    for name, pascals, metres in (("mm", 1, 1), ("si", 1e6, 1e-3)):
        with h5py.File(f"{name}.h5", "w") as file:
            file.update(
                {
                    "stress": stress * pascals,
                    "points": points * metres,
                    "cells/hexahedron": cells["hexahedron"],
                }
            )
    common = "--material EN-GJS-700-2 --tcd point --critical-distance 0.5"
    assert critplane(f"run mm.h5 {common} --symmetry z=3 -o a.vtu").status == 0
    Path("job.toml").write_text('results = "si.h5"\nstress_unit = "Pa"\nlength_unit = "m"\n')
    assert "from Pa to MPa" in critplane(f"run job.toml {common} --symmetry z=0.003 -o b.vtu").out
    in_mm, in_si = meshio.read("a.vtu"), meshio.read("b.vtu")
    np.testing.assert_allclose(in_si.points, points * 1e-3)
    np.testing.assert_allclose(
        *(grid.point_data["findley_utilization"] for grid in (in_si, in_mm)), rtol=1e-4
    )
    assert "--stress-unit Pa" in critplane("run si.h5 --material EN-GJS-700-2 -o c.vtu").err
    assert "--length-unit" in critplane(f"run si.h5 {common} --stress-unit Pa -o c.vtu").err


def test_a_flat_model_is_averaged_over_the_critical_distance(critplane):
    """The field is linear, so the point method reads it exactly, at L/2 beneath the middle of an edge."""
    grid = np.arange(25).reshape(5, 5)
    cells = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=-1).reshape(-1, 4)
    points = np.column_stack([*np.divmod(grid.ravel(), 5), np.zeros(25)])
    w.write_fil(Path("a.fil"), w.history_records(w.Part("CPE4", points, cells)))
    flags = "--tcd point --critical-distance 1 --critical-distance-torsion 1 --formulation plane_strain"
    assert critplane(f"run a.fil --material EN-GJS-700-2 {flags} -o a.h5").status == 0
    beneath = np.outer(w.FACTORS, w.linear(np.array([0.5, 2, 0])) * [1, 1, 1, 1, 0, 0])
    with h5py.File("a.h5") as file:
        found = file["findley_utilization"][2]
    np.testing.assert_allclose(found, cp.assess(beneath[None], "EN-GJS-700-2").utilization[0], rtol=1e-3)
