"""The notch calibrations of Benedetti et al. (2022), from the bars' dimensions and four strengths."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import critplane as cp

from ..notch.bar import INSTALL_SOLVER, has_solver
from .check import STEPS, Check, NotRunError, rows_of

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
_INDEPENDENT = 0.005  # the tolerance against values that were computed apart from critplane

# The nominal axial amplitude, its mean, the shear amplitude and its lag.
_LOADS = {
    "axial": (1, 0, 0, 0),
    "torsion": (0, 0, 1, 0),
    "in phase": (1, 0, 1, 0),
    "90°": (1, 0, 1, 90),
    "R = 0.1": (1, 1.1 / 0.9, 0, 0),
}
_NO_ROOT = {
    ("mwcm", "3p"): "",  # as the paper finds
    ("carpinteri", "3p"): "the criterion cannot be stronger in torsion than in tension",
    (
        "modified_swt",
        "3p",
    ): "the printed constants fit on the bisector plane, which is not the worst in torsion",
}
_CAPPED_MWCM = (92.575, 240.79, 0.093794, 0.33643)
_MISSES = {  # the strength that the printed constants give to a specimen that they were fitted to
    ("mwcm", "4p"): ("c", "axial", 69.052),
    ("carpinteri", "3p"): ("c", "axial", 107.0),
}
_WHY = {
    "no torsion": "that is the strength under the axial load alone",
    "negative": "no load is safe by these constants without the cap of Eq. 5b, so the strength is 0",
    "other bars": "that follows from the stress in the calibration bars, with the plane at the axial peak",
    "bisector plane": "that holds on the bisector plane, which is not the worst in torsion",
    "unexplained": "no reading of Eq. 7 that we tried gives it",
}


def checks() -> Iterator[Check]:
    if not has_solver():
        raise NotRunError(f"it needs scikit-fem. Install it with: {INSTALL_SOLVER}")
    yield from _stress_concentrations()
    yield from _double_notch()
    fits = {key: _fit(*key) for key in (*_PRINTED, ("mwcm", "3p"))}
    yield from _constants(fits)
    yield from _notched_strengths(fits)
    yield from _plain_strengths(fits["carpinteri", "4p"])


def _stress_concentrations() -> Iterator[Check]:
    for name, row in _SPECIMENS.items():
        for loading, share in ("axial", 0.015), ("torsion", 0.005):
            if printed := row[f"kt_{loading}"]:
                quantity, ours = f"Kt of {name}, {loading}", _bar(name).kt(loading)
                if name == "i":
                    reason = "this geometry gives 5.47, and with it Table 6"
                    yield _near("Table 2", quantity, 5.46, ours, share, printed=float(printed), reason=reason)
                else:
                    yield _near("Table 2", quantity, float(printed), ours, share)


def _double_notch() -> Iterator[Check]:
    for loading, names, distance, share, limit in (
        ("axial", "cf", 0.134, 0.035, 269.5),
        ("torsion", "dg", 0.333, 0.02, 241.5),
    ):
        fit = cp.notch.double_notch(*_tests(names), loading=loading)
        yield _near("Table 4", f"critical distance, {loading}, mm", distance, fit.critical_distance, share)
        yield _near("Table 4", f"intrinsic limit, {loading}, MPa", limit, fit.intrinsic_limit, 0.015)
    for name, kt in ("d", 2.691), ("g", 1.675):
        yield _near("Eq. A.4", f"Kt of {name}", kt, _bar(name).kt("torsion"), 0.005)
    for source, method, distance, factors, limit_range in (
        ("Eq. A.5", "line", 0.3325, (1.405, 1.262), 483),
        ("Eq. A.6", "point", 0.4175, (1.513, 1.359), 520),
    ):
        fit = cp.notch.double_notch(*_tests("dg"), loading="torsion", method=method)
        ours = [_bar(name).bisector("torsion").averaged(fit.critical_distance, method).max() for name in "dg"]
        yield _near("Eq. A.3", f"ratio of the two Kf, {method} method", 1.114, ours[0] / ours[1], 0.001)
        yield _near(source, f"critical distance, {method} method, mm", distance, fit.critical_distance, 0.02)
        for name, printed, factor in zip("dg", factors, ours, strict=True):
            yield _near(source, f"Kf of {name}, {method} method", printed, factor, 0.015)
        yield _near(
            "Eq. A.7", f"intrinsic range, {method} method, MPa", limit_range, 2 * fit.intrinsic_limit, 0.015
        )


def _constants(fits: dict[tuple[str, str], cp.Material | None]) -> Iterator[Check]:
    for (criterion, fit), card in fits.items():
        title = f"{criterion} {fit}"
        if card is None or (criterion, fit) in _NO_ROOT:
            reason = _NO_ROOT.get((criterion, fit))
            remarks = _differs(1, reason) if reason else {}
            yield _near("Table 5", f"{title}, solutions", reason is None, card is not None, 0, **remarks)
            continue
        ours, printed = _values(card, criterion), _values(_printed_card(criterion, fit), criterion)
        for place, key in enumerate(printed):
            if criterion == "mwcm":
                remarks = _differs(
                    printed[key], "there is a root only with the cap of Eq. 5b, which we apply"
                )
                yield _near(
                    "Table 5", f"{title}, {key}", _CAPPED_MWCM[place], ours[key], _INDEPENDENT, **remarks
                )
            else:
                share = 0.025 if (criterion, key) == ("carpinteri", _DISTANCES[0]) else 0.01
                yield _near(
                    "Table 5", f"{title}, {key}", printed[key], ours[key], 0.02 if key == "alpha" else share
                )
    for (criterion, fit), (name, load, independent) in _MISSES.items():
        strength = _strength(_printed_card(criterion, fit), criterion, name, load)
        remarks = _differs(
            float(_SPECIMENS[name]["strength"]), "the constants miss the test they were fitted to"
        )
        quantity = f"{criterion} {fit}, printed constants, {name}, MPa"
        yield _near("Table 5", quantity, independent, strength, _INDEPENDENT, **remarks)


def _notched_strengths(fits: dict[tuple[str, str], cp.Material | None]) -> Iterator[Check]:
    """By our own calibration, unless the paper's is no root of the equations."""
    for row in rows_of("benedetti_strengths"):
        criterion, fit, printed = row["criterion"], row["fit"], float(row["printed"])
        own = None if criterion == "mwcm" else fits[criterion, fit]
        card = own or _printed_card(criterion, fit)
        ours = _strength(card, criterion, row["specimen"], row["load"], row["amplitude"])
        quantity = (
            f"{criterion} {fit}, {'' if own else 'printed constants, '}{row['specimen']} {row['load']}, MPa"
        )
        if row["why"]:
            remarks = _differs(printed, _WHY[row["why"]])
            yield _near("Table 6", quantity, float(row["independent"]), ours, _INDEPENDENT, **remarks)
        else:
            yield _near(
                "Table 6", quantity, printed, ours, 0.03 if (criterion, fit) == ("carpinteri", "4p") else 0.01
            )


def _plain_strengths(own: cp.Material | None) -> Iterator[Check]:
    printed = _with_pores(_printed_card("carpinteri", "4p"))
    for key, limit in ("axial_limit", 165.1), ("torsion_limit", 138.4):
        yield _near("Table 8", f"printed constants, {key}, MPa", limit, getattr(printed, key), 0.003)
    for load, strength in ("axial", 168), ("torsion", 152), ("in phase", 102), ("90°", 111):
        ours = _strength(printed, "carpinteri", None, load)
        yield _near("Table 8", f"printed constants, plain {load}, MPa", strength, ours, 0.025)
        ours = _strength(_with_pores(own), "carpinteri", None, load) if own else np.nan
        if load == "axial":
            # Eq. 6b by hand, for limits of 261.93 and 218.94 that were fitted apart from critplane.
            reason = "that needs a Kt of 1.02 in the plain bar, and our axial limit is 0.5 % above Table 5's"
            yield _near(
                "Table 8", f"plain {load}, MPa", 172.8, ours, _INDEPENDENT, **_differs(strength, reason)
            )
        else:
            yield _near("Table 8", f"plain {load}, MPa", strength, ours, 0.025)


def _near(place: str, quantity: str, reference: float, ours: float, share: float, **remarks: Any) -> Check:
    return Check(
        f"Benedetti 2022, {place}", quantity, float(reference), float(ours), share * reference, **remarks
    )


def _differs(printed: float, reason: str) -> dict[str, Any]:
    return {"printed": printed, "reason": reason, "is_misprint": False}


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


def _with_pores(card: cp.Material) -> cp.Material:
    limits: dict[str, Any] = {
        key: cp.notch.rescale_limit(getattr(card, key), from_size=_NODULE, to_size=_PORE)
        for key in _CONSTANTS["carpinteri"]
    }
    return cp.Material(**_STATIC, **limits)


def _strength(
    card: cp.Material, criterion: str, name: str | None, load: str, amplitude: str | None = None
) -> float:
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
    return 100 * float(cp.assess(history, card, criterion, amplitude).safety_factor[0])
