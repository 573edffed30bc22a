"""CalculiX runs of separate elements, each strained to a multiple of a known stress."""

import subprocess

import numpy as np

from formats.known import AS_MATRIX, TENSOR, with_midsides

ELEMENTS = {
    "C3D4": "tetra",
    "C3D10": "tetra10",
    "C3D6": "wedge",
    "C3D15": "wedge15",
    "C3D8": "hexahedron",
    "C3D8R": "hexahedron",
    "C3D8I": "hexahedron",
    "C3D20": "hexahedron20",
    "C3D20R": "hexahedron20",
}
SAMPLE_ELEMENTS = ("C3D20", "C3D15")
STEP_FACTORS = (1, -0.5)
OUTPUTS = {"ascii": "*EL FILE", "binary": "*ELEMENT OUTPUT"}

_CORNERS = {
    "tetra": [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
    "wedge": [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1]],
    "hexahedron": [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]],
}
_MODULUS, _POISSON = 200_000, 0.25
_STRAIN = (
    (1 + _POISSON) * TENSOR[AS_MATRIX].reshape(3, 3) - _POISSON * TENSOR[:3].sum() * np.eye(3)
) / _MODULUS


def placed(kinds):
    """The type, node labels, coordinates and stress multiple of each element."""
    labels = iter(np.random.default_rng(1).permutation(1000) + 1)
    for index, kind in enumerate(kinds):
        name = ELEMENTS[kind]
        corners = np.array(_CORNERS[name.rstrip("0123456789")]) * [1, 2, 3] + [2.0 * index, -1, 0]
        points = with_midsides(name, corners)
        yield kind, [int(next(labels)) for _ in points], points, index + 1


def model_lines(kinds):
    lines = []
    for number, (kind, labels, points, _) in enumerate(placed(kinds), 1):
        lines.append("*NODE, NSET=NODES")
        lines += [f"{label}, {x}, {y}, {z}" for label, (x, y, z) in zip(labels, points, strict=True)]
        lines.append(f"*ELEMENT, TYPE={kind}, ELSET=ALL")
        entries = [number, *labels]
        lines.append(
            ",\n".join(", ".join(map(str, entries[at : at + 12])) for at in range(0, len(entries), 12))
        )
    material = ["*MATERIAL, NAME=STEEL", "*ELASTIC", f"{_MODULUS}, {_POISSON}", "*DENSITY", "7.8e-9"]
    return [*lines, *material, "*SOLID SECTION, ELSET=ALL, MATERIAL=STEEL"]


def static_step(kinds, factor, request):
    lines = ["*STEP", "*STATIC", "*BOUNDARY"]
    for _, labels, points, multiple in placed(kinds):
        for label, shift in zip(labels, factor * multiple * points @ _STRAIN, strict=True):
            lines += [f"{label}, {axis}, {axis}, {value:.10e}" for axis, value in enumerate(shift, 1)]
    return [*lines, request, "*END STEP"]


def solve(folder, lines):
    (folder / "job.inp").write_text("\n".join(lines) + "\n")
    subprocess.run(["ccx", "job"], cwd=folder, capture_output=True, timeout=60, check=False)
    return folder / "job.frd"


def solve_known(folder, kinds, encoding):
    steps = [
        line for factor in STEP_FACTORS for line in static_step(kinds, factor, f"{OUTPUTS[encoding]}\nS, NOE")
    ]
    return solve(folder, [*model_lines(kinds), *steps])


def assert_known(model, kinds):
    """Every element has the nodes of the input deck, in its order, which is also VTK's."""
    blocks = {name: iter(block) for name, block in model.cells.items()}
    assert sum(map(len, model.cells.values())) == len(kinds)
    for kind, labels, points, multiple in placed(kinds):
        nodes = next(blocks[ELEMENTS[kind]])
        assert model.node_labels[nodes].tolist() == labels
        np.testing.assert_allclose(model.points[nodes], points)
        expected = np.broadcast_to(multiple * np.outer(STEP_FACTORS, TENSOR), (len(nodes), 2, 6))
        np.testing.assert_allclose(model.stress[nodes], expected, rtol=1e-3)
