"""The notch calibrations of Benedetti et al. (2022), from the bars' dimensions and four strengths."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

import critplane as cp

from ..notch.bar import INSTALL_SOLVER, has_solver
from .check import SEARCH, STEPS, Check, Kind, NotRunError, rows_of

_STATIC: dict[str, Any] = {  # Table 1
    "ultimate_strength": 458,
    "yield_strength": 363,
    "youngs_modulus": 174000,
    "poisson_ratio": 0.27,
}
_SPECIMENS = {row["specimen"]: row for row in rows_of("benedetti_specimens")}
_PRINTED = {(row["criterion"], row["fit"]): row for row in rows_of("benedetti_constants")}
_CONSTANTS = {
    "fatemi_socie": ("alpha", "beta"),
    "mwcm": ("weight", "limit"),
    "carpinteri": ("axial_limit", "torsion_limit"),
    "modified_swt": ("alpha", "beta"),
}
_DISTANCES = ("critical_distance", "critical_distance_torsion")
_NODULE, _PORE = 156, 2388  # µm
_DRIFT = SEARCH + 2 * 5e-4  # 0.05 % for our solution of a bar, and as much for the independent one

# The nominal axial amplitude, its mean, the shear amplitude and its lag.
_LOADS = {
    "axial": (1, 0, 0, 0),
    "torsion": (0, 0, 1, 0),
    "in phase": (1, 0, 1, 0),
    "90°": (1, 0, 1, 90),
    "R = 0.1": (1, 1.1 / 0.9, 0, 0),
}
_WHY = {
    "misprint": "probably a misprint of 5.46, since this geometry also gives Table 6",
    "radius": "that needs a root radius 0.007 mm smaller, which is within the paper's measured scatter",
    "poisson": "that follows with a Poisson's ratio of 0.3, where the paper's E and G give 0.27",
    "cap": "there is a root only with the cap of Eq. 5b, which we apply",
    "no root": "the criterion cannot be stronger in torsion than in tension",
    "own test": "the printed constants miss the test that they were fitted to",
    "no torsion": "that is the strength under the axial load alone",
    "negative": "no load is safe by these constants without the cap of Eq. 5b, so the strength is 0",
    "other bars": "that follows from the stress in the calibration bars, with another choice of the plane",
    "bisector plane": "that holds on the bisector plane, which is not the worst in torsion",
    "plain bar": "that follows with a Kt of 1.02 in the plain bar, and the plane at the axial peak",
    "unexplained": "we have found no reading of the paper that gives it",
}
Values = Iterator[tuple[str, float]]
"""Our values, under the names of the table's quantities."""


def checks() -> Iterator[Check]:
    if not has_solver():
        raise NotRunError(f"it needs scikit-fem. Install it with: {INSTALL_SOLVER}")
    ours = dict(_bars())
    for criterion, fit in product(_CONSTANTS, ("4p", "3p")):
        ours.update(_predictions(criterion, fit))
    for row in rows_of("benedetti"):
        yield Check(
            Kind.PRINTED,
            f"Benedetti 2022, {row['place']}",
            row["quantity"],
            float(row["printed"]),
            ours.get(row["quantity"], np.nan),  # a calibration that finds no root leaves a gap
            float(row["tolerance"]),
            independent=float(row["independent"]),
            drift=_DRIFT,
            known_miss=_WHY[row["why"]] if row["why"] else "",
        )
    for method in "line", "point":
        ratio = ours[f"torsion, {method} method, Kf of d"] / ours[f"torsion, {method} method, Kf of g"]
        yield Check(
            Kind.FITTED, "Benedetti 2022, Eq. A.3", f"ratio of the Kf, {method} method", 1.114, ratio, 5e-4
        )


def _bars() -> Values:
    for name, loading in product(_SPECIMENS, ("axial", "torsion")):
        yield f"Kt of {name}, {loading}", _bar(name).kt(loading)
    for loading, names, method in (
        ("axial", "cf", "line"),
        ("torsion", "dg", "line"),
        ("torsion", "dg", "point"),
    ):
        fit = cp.notch.double_notch(*_tests(names), loading=loading, method=method)
        title = f"{loading}, {method} method"
        yield f"{title}, critical distance, mm", fit.critical_distance
        yield f"{title}, intrinsic limit, MPa", fit.intrinsic_limit
        yield f"{title}, intrinsic range, MPa", 2 * fit.intrinsic_limit
        for name in names:
            stress = _bar(name).bisector(loading).averaged(fit.critical_distance, method)
            yield f"{title}, Kf of {name}", stress.max()


def _predictions(criterion: str, fit: str) -> Values:
    """By our own calibration, unless the paper's is no root of the equations."""
    title, card = f"{criterion} {fit}", _fit(criterion, fit)
    yield f"{title}, solutions", float(card is not None)
    if card is not None:
        for key, value in _values(card, criterion).items():
            yield f"{title}, {key}", value
        if title == "carpinteri 4p":
            yield from _plain_strengths("plain", card)
            yield from _plain_strengths("printed constants, plain", _printed_card(criterion, fit))
    if (criterion, fit) not in _PRINTED:
        return
    if card is None or criterion == "mwcm":
        title, card = f"{title}, printed constants", _printed_card(criterion, fit)
    for name, load in ("c", "axial"), ("g", "torsion"), *product("eh", ("in phase", "90°")), ("i", "R = 0.1"):
        yield f"{title}, {name} {load}, MPa", _strength(card, criterion, name, load)


def _plain_strengths(title: str, card: cp.Material) -> Values:
    limits: dict[str, Any] = {}
    for key in _CONSTANTS["carpinteri"]:
        limits[key] = cp.notch.rescale_limit(getattr(card, key), from_size=_NODULE, to_size=_PORE)
        yield f"{title} {key}, MPa", limits[key]
    for load in "axial", "torsion", "in phase", "90°":
        yield f"{title} {load}, MPa", _strength(cp.Material(**_STATIC, **limits), "carpinteri", None, load)


def _bar(name: str) -> "cp.notch.VNotchBar":
    keys = ("outer_diameter", "net_diameter", "root_radius", "angle")
    dimensions = {key: float(_SPECIMENS[name][key]) for key in keys}
    return cp.notch.VNotchBar(**dimensions, poisson_ratio=_STATIC["poisson_ratio"])


def _tests(names: str) -> list[tuple["cp.notch.VNotchBar", float]]:
    return [(_bar(name), float(_SPECIMENS[name]["strength"])) for name in names]


def _fit(criterion: str, fit: str) -> cp.Material | None:
    torsion, static = _tests("dg" if fit == "4p" else "d"), cp.Material(**_STATIC)
    try:
        return cp.notch.calibrate(axial=_tests("cf"), torsion=torsion, criterion=criterion, material=static)
    except cp.InputError as error:
        if "has no solution" not in str(error):
            raise
        return None


def _printed_card(criterion: str, fit: str) -> cp.Material:
    row = _PRINTED[criterion, fit]
    constants = dict(zip(_CONSTANTS[criterion], (float(row["first"]), float(row["second"])), strict=True))
    uncapped = {"ratio_limit": 1e9} if criterion == "mwcm" else {}
    keys: dict[str, Any] = (
        constants if criterion == "carpinteri" else {"constants": {criterion: constants | uncapped}}
    )
    keys |= _STATIC | {key: float(row[key]) for key in _DISTANCES if row[key]}
    return cp.Material(**keys)


def _values(card: cp.Material, criterion: str) -> dict[str, float]:
    values = card.model_dump(exclude_none=True) | card.constants.get(criterion, {})
    return {key: values[key] for key in (*_CONSTANTS[criterion], *_DISTANCES) if key in values}


def _strength(card: cp.Material, criterion: str, name: str | None, load: str) -> float:
    """The nominal amplitude at the limit, of a notched specimen or of a plain one."""
    cases = np.eye(6)[[2, 4]]
    if name:
        cases[0] = _bar(name).bisector("axial").averaged(card.critical_distance)
        cases[1] = (
            _bar(name).bisector("torsion").averaged(card.critical_distance_torsion or card.critical_distance)
        )
    axial, mean, shear, lag = _LOADS[load]
    waves = cp.sinusoid({"xx": axial, "xy": shear}, mean={"xx": mean}, phase={"xy": lag}, steps=STEPS)
    history = cp.Superposition(100 * cases[None], waves[0][:, [0, 3]])
    amplitude = "mrh" if criterion in ("mwcm", "carpinteri") else "mcc"
    return 100 * float(cp.assess(history, card, criterion, amplitude).safety_factor[0])
