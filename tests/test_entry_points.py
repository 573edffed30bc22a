"""One question gets one answer: from flags, a job file, Python, `explain` and `point`."""

import csv
import json
import warnings
from inspect import signature
from itertools import combinations_with_replacement
from pathlib import Path

import h5py
import numpy as np
import pytest

import critplane as cp
from critplane.cli import invoke
from meshes import block

CARD = """name = "iron"
axial_limit = {0}
torsion_limit = {1}
ultimate_strength = {2}
group = "GJS"
scatter = 1.2
hardness = 200
defect_size = 400
intrinsic_defect_size = 100
axial_curve = {{exponent = 9, cycles = 2e6}}
torsion_curve = {{exponent = 11, cycles = 2e6}}
"""
LOADS = np.array([[1, 0, 0.5], [-1, 1, 0.5], [0, -1, 0.5]])
OPTIONS = {
    "amplitude": {"amplitude": "MRH"},
    "criterion": {"criterion": "Carpinteri", "off_angle_sense": "Milder"},
    "greatest_shear": {"criterion": "matake"},
    "tolerance": {"tolerance": 0.01},
    "hold": {"hold": "Mean"},
    "cycles": {"cycles": 1e5},
    "static": {"static_step": 2, "steps": "1-3"},
    "loads": {"loads": "loads.csv"},
    "sets": {"sets": "hub"},
    "surface": {"surface": True, "symmetry": "x=10"},
    "tcd": {"tcd": "Line", "critical_distance": 0.7},
    "idle_distance": {"critical_distance_torsion": 0.9},
    "stress_unit": {"stress_unit": "ksi"},
    "length_unit": {"length_unit": "cm"},
    "card_in_pascals": {"material": "pascals.toml"},
    "allowable_defect": {"allowable_defect": True},
    "defect_size": {"defect_size": 700},
    "factors": {"roughness": 50, "survival": 0.9, "temperature": 250, "strength_factor": 1.1},
    "support": {"support": "Gradient"},
    "auto": {"criterion": "auto"},
    "findley_damage": {"damage": "findley"},
    "damage": {"damage": "Tension", "miner": "Haibach"},
    "shear_damage": {"damage": "shear", "mean_stress_rule": "gerber"},
}
OF_READING = {"stress_unit", "length_unit"}
OF_POINT = {"material", "criterion", "amplitude", "off_angle_sense", "hold", "cycles"}
OF_POINT |= {"damage", "miner", "mean_stress_rule", "roughness", "survival", "temperature", "strength_factor"}
STRESS = np.random.default_rng(0).normal(0, 12, (27, 3, 6))


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    points, cells = block("hexahedron", (2, 2, 2), (10, 10, 10))
    with h5py.File("part.h5", "w") as file:
        file.update(stress=STRESS, points=points)
        file.update({"cells/hexahedron": cells["hexahedron"], "element_sets/HUB/hexahedron": np.arange(4)})
    np.savetxt("loads.csv", LOADS, delimiter=",", header="a,b,c", comments="")
    np.savetxt("node.csv", STRESS[0], delimiter=",", header="xx,yy,zz,xy,yz,xz", comments="")
    Path("iron.toml").write_text(CARD.format(200, 170, 600))
    Path("pascals.toml").write_text(CARD.format(200e6, 170e6, 600e6))


def flags_for(question):
    words = []
    for key, value in question.items():
        words.append("--set" if key == "sets" else f"--{key.replace('_', '-')}")
        if value is not True:
            words.append(str(value))
    return words


def said(capsys, kind):
    lines = capsys.readouterr().err.splitlines()
    return {line.removeprefix(f"{kind}: ") for line in lines if line.startswith(kind)}


def by_command(arguments, capsys):
    """The fields and the warnings, or None and the error."""
    if invoke(["run", *arguments, "-q"]) == 2:
        return None, {message.removeprefix("job.toml: ") for message in said(capsys, "Error")}
    with h5py.File("map.h5") as file:
        fields = {name: each[:] for name, each in file.items() if isinstance(each, h5py.Dataset)}
    return fields, said(capsys, "Warning")


def by_python(function, source, keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            results = function(source(), **keywords)
        except cp.InputError as error:
            return None, {str(error)}
    return cp.to_table(results), {str(each.message) for each in caught}


def keywords_for(question):
    keywords = {"method" if key == "damage" else key: question[key] for key in question.keys() - OF_READING}
    if "loads" in keywords:
        keywords["loads"] = LOADS
    return keywords


@pytest.mark.parametrize(("one", "other"), list(combinations_with_replacement(OPTIONS, 2)))
def test_every_entry_point_gives_the_same_numbers_and_warnings(one, other, capsys):
    question = {"material": "iron.toml", **OPTIONS[one], **OPTIONS[other]}
    fields, remarks = by_command(["part.h5", "-o", "map.h5", *flags_for(question)], capsys)

    keys = {"results": "part.h5", "output": "map.h5", **question}
    Path("job.toml").write_text("".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items()))
    np.testing.assert_equal(by_command(["job.toml"], capsys), (fields, remarks))

    function, keywords = (
        cp.life.damage_mesh if "damage" in question else cp.assess_mesh,
        keywords_for(question),
    )
    if not keywords.keys() <= signature(function).parameters.keys():
        assert fields is None, "a job takes an option that its function lacks"
        return
    reading = {key: question[key] for key in question.keys() & OF_READING}
    table, remarks_in_python = by_python(function, lambda: cp.read("part.h5", **reading), keywords)
    assert remarks_in_python == remarks
    if fields is None:
        assert table is None
        return
    compared = fields.keys() & {*table.dtype.names}
    assert len(compared) > 3
    for name in compared:
        np.testing.assert_array_equal(table[name], fields[name], err_msg=name)

    assert invoke(["explain", "map.h5"]) == 0
    if "damage" in question:
        name = question["damage"].lower()
        factor = fields[f"{name}_load_factor"][np.nanargmax(fields[f"{name}_damage"])]
        assert f"The load factor is {factor:#.4g}" in capsys.readouterr().out
    else:
        (name,) = (name for name in fields if name.endswith("_safety_factor"))
        assert f"safety factor = {np.nanmin(fields[name]):#.4g}" in capsys.readouterr().out
    if question.keys() <= OF_POINT:
        check_one_node(question, fields, capsys)


def check_one_node(question, fields, capsys):
    """`point`, the function for arrays, and a job on that node alone."""
    with h5py.File("node.h5", "w") as file:
        file["stress"] = STRESS[:1]
    own_fields, remarks = by_command(["node.h5", "-o", "map.h5", *flags_for(question)], capsys)
    function = cp.life.damage if "damage" in question else cp.assess
    table, remarks_in_python = by_python(function, lambda: STRESS[:1], keywords_for(question))
    assert remarks_in_python == remarks
    for name in own_fields.keys() & {*table.dtype.names}:
        assert table[name][0] == own_fields[name][0] == fields[name][0]

    name = question.get("damage", question.get("criterion", "findley")).lower()
    chosen = question if "damage" in question else {"criterion": name, **question}
    assert invoke(["point", "node.csv", *flags_for(chosen), "-o", "point.csv"]) == 0
    printed = capsys.readouterr()
    assert {line.removeprefix("Warning: ") for line in printed.err.splitlines()} == remarks
    if "damage" in question:
        damage = printed.out.partition("Damage of one repeat: ")[2].split()[0]
        assert float(damage) == pytest.approx(fields[f"{name}_damage"][0], rel=1e-4, abs=1e-20)
    else:
        (row,) = csv.DictReader(Path("point.csv").read_text().splitlines())
        assert row["safety_factor"] == f"{fields[f'{name}_safety_factor'][0]:#.4g}"
