"""From CalculiX's result files to closed forms. `generate.py`, beside the files, describes both models."""

from collections.abc import Iterator

import numpy as np

import critplane as cp

from ..files import DATA
from .check import SEARCH, Check, Kind
from .rainflow import SIGNAL

_FOLDER = DATA / "validation" / "calculix"
_UNIFORM, _TENSION, _SHEAR, _BENDING = 1, 2, 3, 4  # the bar's steps
_APPLIED = {"xx": 110, "yy": -70, "zz": 30, "xy": 50, "yz": -20, "xz": 90}
_FILE_ERROR = 1e-4  # CalculiX brings stress to the nodes to four digits: the file has 109.996 for 110
_F, _T, _ULTIMATE, _SLOPE, _KNEE_CYCLES = 300, 200, 900, 5, 1e6
_REVERSED = [[1], [-1]]


def checks() -> Iterator[Check]:
    bar = cp.read(_FOLDER / "bar.frd.gz")
    for column, (name, applied) in enumerate(_APPLIED.items()):
        yield _worst("reader", f"{name}, MPa", applied, bar.stress[:, _UNIFORM - 1, column], _FILE_ERROR)
    yield from _findley(bar)
    yield from _averaging(bar, cp.read(_FOLDER / "tube.frd.gz"))
    yield from _damage(bar)


def _findley(bar: cp.Model) -> Iterator[Check]:
    """Each closed form is the greatest value of Ca + k Nmax on a circle of planes."""
    root = 2 * (_F / _T - 1) ** 0.5
    k, limit = (2 - _F / _T) / root, _F / root
    xx, yy, zz, xy, yz, xz = _APPLIED.values()
    least, _, greatest = np.linalg.eigvalsh([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]])
    six = np.hypot(1, k) * (greatest - least) / 2 + k * abs(greatest + least) / 2
    steel, both = cp.Material(axial_limit=_F, torsion_limit=_T), [_TENSION, _SHEAR]
    for name, steps, loads, parameter in (
        ("σ ±300, the axial limit", [_TENSION], [[3], [-3]], limit),
        ("τ ±200, the torsion limit", [_SHEAR], [[2], [-2]], limit),
        ("σ 200 ± 100", [_TENSION], [[3], [1]], (np.hypot(100, k * 300) + k * 300) / 2),
        ("σ ±200, τ ±100", both, [[2, 1], [-2, -1]], np.hypot(1, k) * np.hypot(100, 100) + k * 100),
        ("σ 200, τ ±100", both, [[2, 1], [2, -1]], np.hypot(100 + k * 100, k * 100) + k * 100),
        ("six components", [_UNIFORM], _REVERSED, six),
    ):
        ours = cp.assess_mesh(bar, steel, "findley", steps=steps, loads=loads)["findley"].utilization
        yield _worst("findley", f"utilization at {name}", parameter / limit, ours, SEARCH + _FILE_ERROR)


def _averaging(bar: cp.Model, tube: cp.Model) -> Iterator[Check]:
    distance, depth, bore, outer, element = 1.5, 5, 5, 10, 5 / 40
    # Lamé: the hoop stress is a + b / r², the radial stress a - b / r², and von Mises √(a² + 3 b² / r⁴).
    a = 100 * bore**2 / (outer**2 - bore**2)
    b = a * outer**2
    # CalculiX takes stress as linear in an element, which is off by up to h² / 8 of its second derivative.
    mesh_error = element**2 / 8 * 6 / bore**2
    for method, in_bar, inverse_square in (
        ("line", 100 * (1 - distance / depth), 1 / (bore * (bore + 2 * distance))),
        ("point", 100 * (1 - distance / 2 / depth), 1 / (bore + distance / 2) ** 2),
    ):
        ours = _von_mises(bar, _BENDING, (0, depth, 0), method, distance)
        yield _worst("averaging", f"bent bar, {method} method, MPa", in_bar, ours, _FILE_ERROR)
        in_tube = np.hypot(a, 3**0.5 * b * inverse_square)
        ours = _von_mises(tube, 1, (bore, 2, 0), method, distance, "axisymmetric")
        yield _worst("averaging", f"bore of a tube, {method} method, MPa", in_tube, ours, mesh_error)


def _von_mises(
    model: cp.Model,
    step: int,
    point: tuple[int, int, int],
    method: str,
    distance: float,
    formulation: str | None = None,
) -> np.ndarray:
    """At these limits Crossland's criterion is von Mises's, and no plane search adds its error."""
    card = cp.Material(axial_limit=_F, torsion_limit=_F / 3**0.5, critical_distance=distance)
    results = cp.assess_mesh(
        model, card, "crossland", steps=[step], loads=_REVERSED, tcd=method, formulation=formulation
    )
    assert model.points is not None
    return _F * results["crossland"].utilization[np.isclose(model.points, point).all(axis=1)]


def _damage(bar: cp.Model) -> Iterator[Check]:
    """ASTM's example, in hundreds of MPa, as a block that repeats. Its cycles are paired by hand."""
    peaks, valleys = 100 * np.array([[1, 3, 4, 5], [-2, -1, -3, -4]])
    amplitudes, means = (peaks - valleys) / 2, (peaks + valleys) / 2
    axial, goodman = amplitudes / _F, amplitudes / _F / (1 - means / _ULTIMATE)
    curve = {"exponent": -1 / _SLOPE, "cycles": _KNEE_CYCLES}
    limits = {"axial_limit": _F, "torsion_limit": _T, "ultimate_strength": _ULTIMATE}
    steel = cp.Material.model_validate(limits | {"axial_curve": curve, "torsion_curve": curve})
    # Short, medium and long load tables are each counted by other code.
    for method, step, blocks, miner, rule, terms in (
        ("tension", _TENSION, 1, "elementary", "none", axial**_SLOPE),
        ("tension", _TENSION, 50, "elementary", "goodman", goodman**_SLOPE),
        ("tension", _TENSION, 5, "haibach", "none", axial ** np.where(axial < 1, 2 * _SLOPE - 1, _SLOPE)),
        ("tension", _TENSION, 5, "original", "none", axial[axial >= 1] ** _SLOPE),
        ("shear", _SHEAR, 5, "elementary", "none", (amplitudes / _T) ** _SLOPE),
    ):
        loads = np.tile(SIGNAL, blocks)[:, None]
        ours = cp.life.damage_mesh(
            bar, steel, method, steps=[step], loads=loads, repeats=1000, miner=miner, mean_stress_rule=rule
        )[method].damage
        name = f"{method}, {len(loads)} rows, {miner}, mean stress: {rule}"
        damage = 1000 * blocks * terms.sum() / _KNEE_CYCLES
        yield _worst("damage", name, damage, ours, SEARCH + _SLOPE * _FILE_ERROR)


def _worst(part: str, quantity: str, exact: float, at_nodes: np.ndarray, share: float) -> Check:
    """The node that differs most, or one that is NaN."""
    ours = float(at_nodes[np.abs(at_nodes - exact).argmax()])
    return Check(Kind.CLOSED_FORM, f"CalculiX file, {part}", quantity, exact, ours, share * abs(exact))
