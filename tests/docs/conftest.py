"""The files and variables that the manual's examples take for granted."""

import gzip
import shutil

import h5py
import numpy as np
import pytest

import critplane as cp
from formats import carriers, samples_of_each
from formats.abaqus import written

JOB = 'results = "{0}part.frd"\nloads = "{0}loads.csv"\nmaterial = "EN-GJS-700-2"\noutput = "{1}.vtu"\n'


def cube():
    """Two load cases on a cube of 7 mm."""
    points, cells = carriers.bricks(3)
    cases = np.array([[30.0, 2, 3, 4, 5, 6], [1, 2, 3, 20, 5, 6]])
    return 3.5 * points, cells, cases[:, None] * (1 + points[:, :1])


def table(path, header, rows):
    np.savetxt(path, rows, fmt="%.6g", delimiter=",", header=header, comments="")


@pytest.fixture(scope="session")
def prepared(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("manual"), np.random.default_rng(0)
    points, cells, steps = cube()
    for name in ("part", "bar", "knuckle"):
        carriers.frd(folder / f"{name}.frd", points, cells, steps)
    for number, stress in enumerate(steps, 1):
        carriers.vtu(folder / f"step{number}.vtu", points, cells, stress)
    carriers.pvd(folder / "part.pvd", points / 1e3, cells, steps * 1e6)

    written.write_deck(folder / "part.inp", samples_of_each.BRICKS)
    for name, sample in {"part.fil": "text.fil", "frame1.rpt": "a.rpt", "part.odb.npz": "a.odb.npz"}.items():
        samples_of_each.WRITERS[sample](folder / name)

    table(folder / "loads.csv", "tension,torsion", [[1, 0], [0, 1], [-1, 0], [0, -1]])
    for name in ("road", "rough", "kerb"):
        table(folder / f"{name}.csv", "tension,torsion", rng.normal(0, 0.5, (12, 2)))
    table(folder / "signal.csv", "stress", rng.normal(0, 80, 40))
    table(folder / "strain.csv", "strain", [0.002, -0.001, 0.001, -0.002])
    table(folder / "sections.csv", "sqrt_area", rng.gumbel(60, 10, 20))

    (folder / "iron.toml").write_text(
        "axial_limit = 260\ntorsion_limit = 218\nultimate_strength = 458\ncritical_distance = 0.13\n"
    )
    (folder / "job.toml").write_text(JOB.format("", "map"))
    (folder / "jobs").mkdir()
    for name in ("left", "right"):
        (folder / "jobs" / f"{name}.toml").write_text(JOB.format("../", name))
    (folder / "demo").mkdir()
    (folder / "demo/job.toml").write_text(JOB.format("../", "fatigue"))
    (folder / "demo/notched_bar.frd.gz").write_bytes(gzip.compress((folder / "part.frd").read_bytes()))
    return folder


@pytest.fixture
def folder(prepared, tmp_path, monkeypatch):
    shutil.copytree(prepared, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def iron_tests():
    """Monotonic curves and strain-controlled tests, as the card for gray iron would give them."""
    strains = np.linspace(0, 0.008, 30)
    curves = [(each, cp.cast_iron.monotonic_stress(each, "downing-gray")) for each in (strains, -strains)]
    readings = []
    for strain in (0.001, 0.002, 0.003, 0.004, 0.006):
        peak, valley = cp.cast_iron.monotonic_stress([strain, -strain], "downing-gray")
        life, cycles = (peak * strain / 1.82) ** -4, np.linspace(0, 0.9, 10)
        left = (1 - cycles) ** (1 / (2.55 * (peak * strain) ** -0.8 + 1))
        moduli = (119550 - 185 * peak) * left
        readings.append((strain, life, life * cycles, peak * left, np.full(10, valley), moduli))
    peaks = curves[0][1][5::5]
    unloading = peaks, 119550 - 185 * peaks
    return {"tension": curves[0], "compression": curves[1], "unloading": unloading, "readings": readings}


@pytest.fixture
def variables(page):
    rng, (points, _, steps) = np.random.default_rng(0), cube()
    stress, cycle = steps.swapaxes(0, 1), np.array([1, -0.5, 0.5, -1])
    by_page = {
        "cast-iron.md": lambda: (
            {"strain": 0.002 * cycle, "stress": 100 * cycle, "signal": 200 * cycle} | iron_tests()
        ),
        "damage.md": lambda: (
            {"signal": 200 * cycle, "unit_stress": stress}
            | {name: rng.normal(0, 0.5, (12, 2)) for name in ("loads", "rough", "kerb")}
        ),
        "fitting.md": lambda: {
            "sizes": rng.gumbel(60, 10, 20),
            "censored": np.zeros(20, bool),
            "nodules": cp.defects.Gumbel(location=40, scale=5, volume=0.02),
        },
        "input-formats.md": lambda: {
            "h5py": h5py,
            "stress": stress,
            "points": points,
            "labels": np.arange(len(points)) + 1,
            "cells": np.arange(10)[None],
            "names": ["PART-1"] * len(points),
            "rows": [0],
        },
    }
    return {"cp": cp} | by_page.get(page, dict)()
