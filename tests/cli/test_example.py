from pathlib import Path

import meshio
import numpy as np
import pytest


def test_the_bracket_is_critical_in_its_foot_and_its_maps_are_smooth(critplane):
    assert critplane("example --name bracket").status == 0
    assert Path("bracket/bracket.frd.gz").stat().st_size < 2.5e6
    done = critplane("run bracket/job.toml --surface --criterion carpinteri,modified_swt,matake,crossland")
    assert done.status == 0
    assert Path("bracket/view.py").exists()
    grid = meshio.read("bracket/fatigue.vtu")
    maps = {name: grid.point_data[f"{name}_utilization"] for name in ("carpinteri", "modified_swt", "matake")}
    assert np.nanmax(maps["modified_swt"]) == pytest.approx(1.26, abs=0.01)
    assert grid.points[np.nanargmax(maps["modified_swt"])] == pytest.approx([16, 4, 19], abs=2)

    # Against a criterion without a plane, a wrong choice of plane shows as a bump at a mid-side node.
    edges = grid.cells_dict["tetra10"][:, [[4, 0, 1], [5, 1, 2], [6, 0, 2], [7, 0, 3], [8, 1, 3], [9, 2, 3]]]
    edges = edges[(maps["modified_swt"][edges] > 0.5).all(axis=-1)]
    for values in maps.values():
        ratio = (values / grid.point_data["crossland_utilization"])[edges]
        assert np.abs(ratio[:, 1:].mean(axis=1) / ratio[:, 0] - 1).max() < 0.02


def test_an_unknown_example_lists_the_others(critplane):
    assert "Choose from: bracket, notched_bar" in critplane("example --name crank").err
