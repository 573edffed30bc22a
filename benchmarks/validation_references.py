"""Compute the reference values of `critplane validate` that no paper prints.

    python benchmarks/validation_references.py

It fills the computed columns of the tables in data/validation, from their other columns and the papers'
formulas. It must not import critplane or read its material cards: it is the second opinion. Stress is in MPa.
"""

import csv
import io
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import pairwise, product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from scipy import sparse
from scipy.integrate import quad
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq, least_squares, minimize, minimize_scalar
from scipy.sparse.linalg import spsolve

TABLES = Path(__file__).parents[1] / "data" / "validation"
Row = dict[str, str]
Values = dict[str, float]


def rows_of(table: str) -> list[Row]:
    lines = (TABLES / f"{table}.csv").read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


# Sinusoidal loads on planes


class Load(NamedTuple):
    """The stress mean + cosine cos t + sine sin t, each shaped (3, 3)."""

    mean: np.ndarray
    cosine: np.ndarray
    sine: np.ndarray

    def at(self, time: float | np.ndarray) -> np.ndarray:
        return (
            self.mean
            + np.multiply.outer(np.cos(time), self.cosine)
            + np.multiply.outer(np.sin(time), self.sine)
        )


TENSION = np.diag([0.0, 0, 1])
SHEAR = np.array([[0.0, 0, 0], [0, 0, 1], [0, 1, 0]])
TIMES = np.linspace(0, 2 * np.pi, 720, endpoint=False)


def combined(axial: np.ndarray, shear: np.ndarray, *amounts: float) -> Load:
    sigma_a, sigma_m, tau_a, tau_m, phase = amounts
    lag = np.radians(phase)
    cosine = sigma_a * axial + tau_a * np.cos(lag) * shear
    return Load(sigma_m * axial + tau_m * shear, cosine, tau_a * np.sin(lag) * shear)


def load_of(row: Row) -> Load:
    keys = "sigma_a", "sigma_m", "tau_a", "tau_m", "phase"
    return combined(TENSION, SHEAR, *(float(row[key]) for key in keys))


def semi_major(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Of the ellipse first cos t + second sin t, for vectors along the last axis."""
    aa, bb, ab = (first**2).sum(-1), (second**2).sum(-1), (first * second).sum(-1)
    return np.sqrt((aa + bb) / 2 + np.hypot((aa - bb) / 2, ab))


class Planes:
    """The stress on planes. Each shear path is an ellipse, so its amplitudes have closed forms."""

    def __init__(self, load: Load, normals: np.ndarray) -> None:
        tractions = normals @ np.array(load)
        normal = (tractions * normals).sum(-1)
        shear = tractions - normal[..., None] * normals
        self.normal_mean, self.normal_amplitude = normal[0], np.hypot(normal[1], normal[2])
        self.normal_max = self.normal_mean + self.normal_amplitude
        self.shear_mean = np.linalg.norm(shear[0], axis=-1)
        self.mcc, self.mrh = semi_major(shear[1], shear[2]), np.sqrt((shear[1:] ** 2).sum((0, -1)))


def normals_at(polar: np.ndarray, azimuth: np.ndarray) -> np.ndarray:
    return np.stack([np.sin(polar) * np.cos(azimuth), np.sin(polar) * np.sin(azimuth), np.cos(polar)], -1)


def best_plane(load: Load, score: Callable[[Planes], np.ndarray]) -> Planes:
    if not load.mean.any() and not load.sine.any():
        # A fully reversed, proportional load has its worst plane on the largest of Mohr's circles.
        axes, turns = np.linalg.eigh(load.cosine)[1], np.linspace(0, np.pi / 2, 721)
        normals = np.outer(np.cos(turns), axes[:, 2]) + np.outer(np.sin(turns), axes[:, 0])
        return Planes(load, normals[score(Planes(load, normals)).argmax()])
    # Rival peaks lie far apart, so climb from the best plane in each of several sectors.
    peaks = []
    for polars, azimuths in product(np.split(np.arange(1, 180, 2), 2), np.split(np.arange(1, 180, 2), 3)):
        grid = np.radians(list(product(polars, azimuths)))
        start = grid[score(Planes(load, normals_at(*grid.T))).argmax()]
        peaks.append(
            minimize(
                lambda angles: -score(Planes(load, normals_at(*angles))),
                start,
                method="Nelder-Mead",
                options={"xatol": 1e-6, "maxiter": 4000},
            )
        )
    return Planes(load, normals_at(*min(peaks, key=lambda peak: peak.fun).x))


def greatest_shear_plane(load: Load, amplitude: str) -> Planes:
    """The slight weight on normal stress picks the worse of planes that tie."""
    return best_plane(load, lambda planes: getattr(planes, amplitude) + 1e-5 * planes.normal_max)


# Cengiz (2012), section 2.4

F, T, ULTIMATE = 196.5, 177.5, 689
CROSSLAND, DANG_VAN = 3 * T / F - 3**0.5, 3 * T / F - 1.5


def deviator(stress: np.ndarray) -> np.ndarray:
    """As a vector whose length is the root of J2."""
    return (stress - np.trace(stress) / 3 * np.eye(3)).ravel() / 2**0.5


def dang_van(history: np.ndarray, centre: np.ndarray) -> float:
    principal = np.linalg.eigvalsh(history - centre)
    return (np.ptp(principal, axis=1) / 2 + DANG_VAN * np.trace(history, axis1=1, axis2=2) / 3).max() / T


def cengiz_criteria(row: Row) -> Values:
    load = load_of(row)
    f0 = 2 * F * ULTIMATE / (F + ULTIMATE)  # the pulsating limits, as ranges
    t0 = 4 * T / (2 * F / f0 + 1)
    radius = semi_major(deviator(load.cosine), deviator(load.sine))
    mean, cosine, sine = (np.trace(part) / 3 for part in load)
    peak = mean + np.hypot(cosine, sine)
    plane = greatest_shear_plane(load, "mcc")

    heights, weights = np.polynomial.legendre.leggauss(200)
    sphere = Planes(load, normals_at(*np.meshgrid(np.arccos(heights), TIMES)).reshape(-1, 3))
    average = partial(np.average, weights=np.tile(weights, len(TIMES)))
    shear, normal, r = sphere.mcc**2, sphere.normal_amplitude**2, (F / T) ** 2
    c = (F**2 - r * (t0 / 2) ** 2) / (4 / 7 * (t0 / 2) ** 2)
    d = (F**2 - (1 + 4 * c / 21) * (f0 / 2) ** 2) / (5 / 7 * f0 / 2)
    liu_zenner = 7.5 * average((3 * r - 4) / 5 * shear + (6 - 2 * r) / 5 * normal)
    liu_zenner += c * average(shear * sphere.shear_mean**2) / average(shear)
    liu_zenner += d * average(normal * sphere.normal_mean) / average(normal)
    return {
        "sines": (radius + (6 * T / f0 - 3**0.5) * mean) / T,
        "crossland": (radius + CROSSLAND * peak) / T,
        "matake": (plane.mcc + (2 * T / F - 1) * plane.normal_max) / T,
        "mcdiarmid": (plane.mcc + T / (2 * ULTIMATE) * plane.normal_max) / T,
        "dang_van": dang_van(load.at(TIMES), load.mean),
        "liu_zenner": liu_zenner**0.5 / F,
        "papadopoulos": ((2.5 * average(sphere.mrh**2)) ** 0.5 + CROSSLAND * peak) / T,
    }


def dang_van_triangle() -> float:
    """Where length is the root of J2 the triangle is acute, so its smallest circle meets all corners."""
    corners = np.array([[0, 0], [240, 0], [80, 130]])
    scaled = corners[1:] / [3**0.5, 1]
    centre = np.linalg.solve(2 * scaled, (scaled**2).sum(1)) * [3**0.5, 1]
    return dang_van(np.tensordot(corners, [TENSION, SHEAR], 1), np.tensordot(centre, [TENSION, SHEAR], 1))


# Vantadori et al. (2021), Eqs 1 to 3, with the limits and the tensile strength of its Table 4

IRONS = {"EN-GJS-700-2": (197, 178, 689), "EN-GJS-400-18": (173, 167, 460)}


def carpinteri_stresses(load: Load, f: float, t: float, ultimate: float) -> tuple[np.ndarray, np.ndarray]:
    """Neq and Ca for both senses of the off-angle, or all round its cone if the third axis is not unique."""
    time = TIMES[np.linalg.eigvalsh(load.at(TIMES))[:, 2].argmax()]
    time = minimize_scalar(
        lambda time: -np.linalg.eigvalsh(load.at(time))[2],
        bounds=(time - TIMES[1], time + TIMES[1]),
        options={"xatol": 1e-9},
    ).x
    values, axes = np.linalg.eigh(load.at(time))
    turns = TIMES if values[1] - values[0] < 1e-6 * values[2] else np.array([0, np.pi])
    off_angle = np.clip(3 * np.pi / 8 * (1 - (t / f) ** 2), 0, np.pi / 4)
    planes = Planes(load, normals_at(np.full_like(turns, off_angle), turns) @ axes.T)
    return np.maximum(planes.normal_amplitude + f * planes.normal_mean / ultimate, 0), planes.mrh


def carpinteri(load: Load, f: float, t: float, ultimate: float) -> np.ndarray:
    normal, shear = carpinteri_stresses(load, f, t, ultimate)
    return np.hypot(normal / f, shear / t)


def vantadori_tests(row: Row) -> Values:
    indices = carpinteri(load_of(row), *IRONS["EN-GJS-700-2"])
    return {"worse": indices.max(), "milder": indices.min()}


def vantadori_lives(row: Row) -> Values:
    f, t, ultimate = IRONS["EN-GJS-400-18"]

    def excess(life: float, normal: float, shear: float) -> float:
        return np.hypot(normal / (f * (life / 2e6) ** -0.078), shear / (t * (life / 2e6) ** -0.099)) - 1

    stresses = zip(*carpinteri_stresses(load_of(row), f, t, ultimate), strict=True)
    lives = [brentq(excess, 1e2, 1e9, args=pair) for pair in stresses]
    return {"worse": min(lives), "milder": max(lives)}


# Downing (1984), Appendix B. Table 1 gives E, then m, K and n in tension and in compression, and m_u.

DOWNING = {
    "gray": (119550, (-400, 430, 0.115), (-100, 820, 0.115), -185),
    "cg": (145021, (-120, 780, 0.111), (-60, 920, 0.111), -85),
    "nodular": (181070, (-100, 1050, 0.15), (-30, 1100, 0.15), 0),
}
HISTORY = [0.003, -0.001, 0.002, -0.003, 0.001, -0.002, 0.0025, 0.0005, 0.003]
HISTORY_LOOPS = [(2, 1), (4, 5), (6, 7), (0, 3)]  # peak and valley, paired by hand in the order they close


def monotonic(iron: str, strain: float) -> float:
    modulus, tension, compression, _ = DOWNING[iron]
    m, k, n = tension if strain > 0 else compression
    below_pole = -modulus / m * (1 - 1e-9)
    return np.sign(strain) * brentq(
        lambda s: s / (modulus + m * s) + (s / k) ** (1 / n) - abs(strain), 0, below_pole
    )


def cyclic(iron: str, strains: list[float], damage: float = 0) -> list[float]:
    """The stress at each strain of a repeating history."""
    modulus, _, _, unloading = DOWNING[iron]

    def bulk(strain: float) -> float:
        stress = monotonic(iron, abs(strain))
        return np.sign(strain) * modulus * stress / (modulus + unloading * stress)

    first = int(np.argmax(np.abs(strains)))
    masing, turns = {first: bulk(strains[first])}, [first]
    for point in [*range(first + 1, len(strains)), *range(first)]:
        strain = strains[point]
        if len(turns) > 1 and (strain - strains[turns[-1]]) * (strains[turns[-1]] - strains[turns[-2]]) > 0:
            turns.pop()  # the last point was no reversal
        while len(turns) > 2 and abs(strain - strains[turns[-1]]) >= abs(
            strains[turns[-1]] - strains[turns[-2]]
        ):
            del turns[-2:]  # a loop closes, and the branch that it left goes on
        masing[point] = masing[turns[-1]] + 2 * bulk((strain - strains[turns[-1]]) / 2)
        turns.append(point)

    area = (1 - damage) * (1 + unloading * monotonic(iron, max(strains)) / modulus)
    opens, closed = (1 - damage) * max(strains), min(*strains, -max(strains))
    power = modulus * (opens - closed) / -monotonic(iron, closed)
    stresses = []
    for point, strain in enumerate(strains):
        graphite = monotonic(iron, strain) - bulk(strain) if strain < 0 else 0
        closure = monotonic(iron, closed) * (max(opens - strain, 0) / (opens - closed)) ** power
        stresses.append(area * (masing[point] + graphite) + (1 - area) * closure)
    return stresses


def downing_loops(row: Row) -> Values:
    high, low = float(row["strain_max"]), float(row["strain_min"])
    stresses = cyclic(row["iron"], [high, (high + low) / 2, low, (high + low) / 2], float(row["damage"]))
    return dict(zip(("peak", "mid_falling", "valley", "mid_rising"), stresses, strict=True))


def downing_history(row: Row) -> Values:
    return {"stress": cyclic(row["iron"], HISTORY)[HISTORY.index(float(row["strain"]))]}


def life_and_rate(strains: list[float], peak: int, valley: int) -> tuple[float, float]:
    """Nf and P of one loop of the gray iron, by Eqs 27 and 39."""
    swt = cyclic("gray", strains)[peak] * (strains[peak] - strains[valley]) / 2
    return (swt / 1.82) ** -4, 2.55 * swt**-0.8


def complete_blocks(loops: list[tuple[float, float]]) -> int:
    """Eq. 40, loop after loop."""
    intact, blocks = 1.0, 0
    while True:
        for life, rate in loops:
            left = intact ** (rate + 1) - 1 / life
            if left <= 0:
                return blocks
            intact = left ** (1 / (rate + 1))
        blocks += 1


# Endo, Table 2


def endo_defects(row: Row) -> Values:
    fields = np.array([1, 5, 10]) * 1410 / (0.5 * 0.05)
    scale, location = np.polyfit(
        -np.log(-np.log(1 - 1 / fields)), [float(row[n]) for n in ("1", "5", "10")], 1
    )
    return {"location": location, "scale": scale}


# Benedetti et al. (2022): the bars by finite elements, and the criteria of Eqs 4 to 8

MODULUS, SHEAR_MODULUS, POISSON, YIELD, STRENGTH = 174000, 68500, 0.27, 363, 458
SPECIMENS = {row["specimen"]: row for row in rows_of("benedetti_specimens")}
CONSTANTS = {
    "fatemi_socie": ("alpha", "beta"),
    "mwcm": ("weight", "limit"),
    "carpinteri": ("axial_limit", "torsion_limit"),
    "modified_swt": ("alpha", "beta"),
}
DISTANCES = "critical_distance", "critical_distance_torsion"
LOADS = {  # as the amounts of `combined`
    "axial": (1, 0, 0, 0, 0),
    "torsion": (0, 0, 1, 0, 0),
    "in phase": (1, 0, 1, 0, 0),
    "90°": (1, 0, 1, 0, 90),
    "R = 0.1": (1, 1.1 / 0.9, 0, 0, 0),
}
ORDER = 4  # of the elements


def bar_mesh(outer: float, net: float, root: float, angle: float) -> tuple[np.ndarray, np.ndarray]:
    """The (r, z) of the nodes of half a bar, shaped (along, across, 2), and the nodes of each element."""
    flank = np.radians(angle / 2)
    arc_z, arc_r = root * np.cos(flank), net + root * (1 - np.sin(flank))
    corner = arc_z + (outer - arc_r) * np.tan(flank)
    along = [
        *root * np.sin(np.linspace(0, np.pi / 2 - flank, 6))[:-1],
        *np.geomspace(arc_z, corner, 7)[:-1],
        *np.geomspace(corner, 4 * outer, 7),
    ]
    across = [*1 - np.geomspace(1, root / net / 20, 14), 1]
    z, share = (
        np.unique([np.linspace(*ends, ORDER + 1) for ends in pairwise(edges)]) for edges in (along, across)
    )
    on_arc = net + root - np.sqrt(root**2 - np.minimum(z, arc_z) ** 2)
    radius = np.minimum(on_arc + np.maximum(z - arc_z, 0) / np.tan(flank), outer)
    points = np.stack([np.outer(radius, share), np.outer(z, np.ones_like(share))], -1)
    numbers = np.arange(len(z) * len(share)).reshape(len(z), -1)
    windows = np.lib.stride_tricks.sliding_window_view(numbers, (ORDER + 1, ORDER + 1))
    return points, windows[::ORDER, ::ORDER].reshape(-1, (ORDER + 1) ** 2)


def strain_matrices(nodes: np.ndarray, along: np.ndarray, across: np.ndarray) -> tuple[np.ndarray, ...]:
    """At a grid of local points in each element: r and z, the Jacobian, and the strain per displacement.

    The strains are rr, θθ, zz and rz from (u_r, u_z), and then θz and rθ from the angle of twist.
    """
    knots = np.linspace(-1, 1, ORDER + 1)
    basis = [Polynomial.fit(knots, unit, ORDER) for unit in np.eye(ORDER + 1)]
    value_a, value_c = (np.array([each(x) for each in basis]).T for x in (along, across))
    slope_a, slope_c = (np.array([each.deriv()(x) for each in basis]).T for x in (along, across))
    shape = np.kron(value_a, value_c)
    local = np.stack([np.kron(value_a, slope_c), np.kron(slope_a, value_c)], 1)
    jacobian = local @ nodes[:, None]
    by_r, by_z = np.moveaxis(np.linalg.inv(jacobian) @ local, 2, 0)
    places = shape @ nodes
    r, zero = places[..., :1], 0 * by_r
    pairs = (by_r, zero), (shape / r, zero), (zero, by_z), (by_z, by_r)
    stretching = np.stack([np.concatenate(pair, -1) for pair in pairs], 2)
    return places, np.linalg.det(jacobian), stretching, np.stack([r * by_z, r * by_r], 2)


@cache
def bisector(outer: float, net: float, root: float, angle: float) -> CubicSpline:
    """The radial, hoop and axial stress in tension, and the shear in torsion, against depth. Takes radii."""
    points, elements = bar_mesh(outer, net, root, angle)
    width, count, nodes = points.shape[1], points[..., 0].size, points.reshape(-1, 2)[elements]
    gauss, weights = np.polynomial.legendre.leggauss(ORDER + 1)
    places, areas, *strains = strain_matrices(nodes, gauss, gauss)
    volumes = 2 * np.pi * places[..., 0] * areas * np.kron(weights, weights)
    hooke = np.diag([2.0, 2, 2, 1])  # in units of G
    hooke[:3, :3] += 2 * POISSON / (1 - 2 * POISSON)
    first_row = slice((width - 1) // ORDER)
    places, _, *on_bisector = strain_matrices(nodes[first_row], np.array([-1.0]), gauss)

    stresses = []
    for strain, sampled, law, unknowns, modulus in (
        (strains[0], on_bisector[0], hooke, np.hstack([elements, elements + count]), np.pi * net**2),
        (strains[1], on_bisector[1], np.eye(2), elements, np.pi * net**3 / 2),
    ):
        blocks = np.einsum("epia,epib,ep->eab", strain, law @ strain, volumes, optimize=True)
        rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None, :])
        stiffness = sparse.csr_array((blocks.ravel(), (rows.ravel(), columns.ravel())))
        # The last `count` unknowns, u_z or the twist, are 0 in the notch's plane and 1 at the far end.
        size = stiffness.shape[0]
        moved, free = np.zeros(size), np.ones(size, bool)
        moved[-width:], free[-width:], free[size - count : size - count + width] = 1, False, False
        free[: size - count : width] = False  # u_r on the axis
        moved[free] = spsolve(
            stiffness[free][:, free], -(stiffness @ moved)[free], permc_spec="MMD_AT_PLUS_A"
        )
        nominal = (stiffness @ moved)[-width:].sum() / modulus
        stress = np.einsum("epia,ea->epi", law @ sampled, moved[unknowns[first_row]]) / nominal
        stresses.append(stress.reshape(-1, len(law)))
    stress = np.column_stack([stresses[0][:, :3], stresses[1][:, 0]])
    return CubicSpline(net - places[..., 0].ravel()[::-1], stress[::-1])


@cache
def nominal_strength(
    criterion: str, first: float, second: float, stress: tuple[float, ...], loading: str, capped: bool
) -> float:
    """The stress is per unit of nominal stress, and ordered as in `bisector`."""
    load = combined(np.diag(stress[:3]), stress[3] * SHEAR, *LOADS[loading])
    if criterion == "carpinteri":
        return 1 / carpinteri(load, first, second, STRENGTH).max()
    if criterion == "fatemi_socie":
        plane = greatest_shear_plane(load, "mcc")
        square = plane.mcc * first * plane.normal_max / YIELD
        limit = second * SHEAR_MODULUS
        return 2 * limit / (plane.mcc + np.sqrt(plane.mcc**2 + 4 * square * limit))
    if criterion == "mwcm":
        plane = greatest_shear_plane(load, "mrh")
        penalty = first * plane.normal_max / plane.mrh
        return max(second - (min(penalty, second / 2) if capped else penalty), 0) / plane.mrh

    def energy(planes: Planes) -> np.ndarray:
        direct = 4 * first * planes.normal_amplitude * np.maximum(planes.normal_max, 0) / MODULUS
        return (direct + 2 * (1 - first) * planes.mcc**2 / SHEAR_MODULUS) / second

    return energy(best_plane(load, lambda planes: 1e6 * energy(planes))) ** -0.5


class Benedetti:
    """The paper's results, from its printed inputs. The one named `raised` is at the top of its rounding."""

    def __init__(self, raised: str = "") -> None:
        self.raised, self.inputs = raised, set()
        self.paths = {}
        for name, row in SPECIMENS.items():
            root = self.read(f"radius {row['root_radius']}", row["root_radius"])
            radii = float(row["outer_diameter"]) / 2, float(row["net_diameter"]) / 2
            self.paths[name] = bisector(*radii, root, float(row["angle"]))
        self.tests = {name: self.read(name, SPECIMENS[name]["strength"]) for name in "cfd"}
        self.tests["g"] = self.tests["d"] * self.read("Eq. A.3", "1.114")
        self.size_ratio = self.read("nodule", "156") / self.read("pore", "2388")
        self.printed = {}
        for row in rows_of("benedetti_constants"):
            title = f"{row['criterion']} {row['fit']}"
            keys = [key for key in ("first", "second", *DISTANCES) if row[key]]
            self.printed[title] = [self.read(f"{title} {key}", row[key]) for key in keys]

    def read(self, name: str, text: str) -> float:
        self.inputs.add(name)
        return float(text) + (half_unit(text) if name == self.raised else 0)

    def averaged(self, name: str, distance: float, method: str = "line") -> np.ndarray:
        path = self.paths[name]
        return path(distance / 2) if method == "point" else path.integrate(0, 2 * distance) / (2 * distance)

    def strength(
        self, criterion: str, constants: list[float], name: str, load: str, capped: bool = True
    ) -> float:
        """The constants are the criterion's two, then L, and L_T if that differs."""
        stress = *self.averaged(name, constants[2])[:3], self.averaged(name, constants[-1])[3]
        return nominal_strength(criterion, *constants[:2], stress, load, capped)

    def double_notch(self, names: str, column: int, method: str) -> tuple[float, float]:
        """The distance at which both bars have the same stress at their limits, and that stress."""

        def stress(name: str, distance: float) -> float:
            return self.tests[name] * self.averaged(name, distance, method)[column]

        distance = brentq(lambda distance: stress(names[0], distance) - stress(names[1], distance), 0.01, 1)
        return distance, stress(names[0], distance)

    def calibrate(self, criterion: str, fit: str) -> list[float] | None:
        tests = [("c", "axial"), ("f", "axial"), ("d", "torsion"), ("g", "torsion")][: int(fit[0])]
        start = np.array(self.printed.get(f"{criterion} {fit}") or self.printed[f"{criterion} 4p"][:3])

        def errors(factors: np.ndarray) -> list[float]:
            return [
                self.strength(criterion, [*start * factors], *test) / self.tests[test[0]] - 1
                for test in tests
            ]

        found = least_squares(errors, np.ones(len(start)), bounds=(0.2, 3), gtol=1e-12, max_nfev=40)
        return [*start * found.x] if np.abs(found.fun).max() < 1e-6 else None

    def results(self) -> Iterator[tuple[str, float]]:
        for name, path in self.paths.items():
            yield f"Kt of {name}, axial", path(0)[2]
            yield f"Kt of {name}, torsion", path(0)[3]
        for loading, names, column, method in (
            ("axial", "cf", 2, "line"),
            ("torsion", "dg", 3, "line"),
            ("torsion", "dg", 3, "point"),
        ):
            distance, limit = self.double_notch(names, column, method)
            title = f"{loading}, {method} method"
            yield f"{title}, critical distance, mm", distance
            yield f"{title}, intrinsic limit, MPa", limit
            yield f"{title}, intrinsic range, MPa", 2 * limit
            for name in names:
                yield f"{title}, Kf of {name}", limit / self.tests[name]
        for criterion, fit in product(CONSTANTS, ("4p", "3p")):
            yield from self.criterion_results(criterion, fit)
        for title, constants in (
            ("printed constants, plain", self.printed["carpinteri 4p"]),
            ("plain", self.calibrate("carpinteri", "4p")),
        ):
            f, t = np.array(constants[:2]) * self.size_ratio ** (1 / 6)
            yield f"{title} axial_limit, MPa", f
            yield f"{title} torsion_limit, MPa", t
            for load in LOADS:
                yield f"{title} {load}, MPa", nominal_strength("carpinteri", f, t, (0, 0, 1, 1), load, False)

    def criterion_results(self, criterion: str, fit: str) -> Iterator[tuple[str, float]]:
        title, constants = f"{criterion} {fit}", self.calibrate(criterion, fit)
        yield f"{title}, solutions", float(constants is not None)
        for key, value in zip((*CONSTANTS[criterion], *DISTANCES), constants or (), strict=False):
            yield f"{title}, {key}", value
        if title not in self.printed:
            return
        if constants is None or criterion == "mwcm":
            title, constants = f"{title}, printed constants", self.printed[title]
        cases = [("c", "axial"), ("g", "torsion"), *product("eh", ("in phase", "90°")), ("i", "R = 0.1")]
        for name, load in cases:
            yield (
                f"{title}, {name} {load}, MPa",
                self.strength(criterion, constants, name, load, capped=False),
            )


def half_unit(text: str) -> float:
    """Half a unit in the last digit of a printed number."""
    digits, _, exponent = text.partition("e")
    return 0.5 * 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))


@cache
def benedetti_results() -> tuple[Values, list[Values]]:
    """The results, and the same with each input raised in turn."""
    paper = Benedetti()
    return dict(paper.results()), [dict(Benedetti(name).results()) for name in sorted(paper.inputs)]


def benedetti(row: Row) -> Values:
    """The tolerance is the rounding of the printed result, plus what that of each input can do to it."""
    results, with_raised = benedetti_results()
    value = results[row["quantity"]]
    moved = sum(abs(other[row["quantity"]] - value) for other in with_raised)
    return {"independent": value, "tolerance": float(f"{half_unit(row['printed']) + moved:.3g}")}


# The tables


@cache
def single_values() -> Values:
    loops = [life_and_rate(HISTORY, *loop) for loop in HISTORY_LOOPS]

    def blocks_per_damage(damage: float) -> float:
        return 1 / sum((1 - damage) ** -rate / ((rate + 1) * life) for life, rate in loops)

    values = {
        "dang_van index, triangular path": dang_van_triangle(),
        "papadopoulos stress at mean +200, MPa": np.hypot(200 / 3**0.5, 133.5) + CROSSLAND * 400 / 3,
        "blocks of the history by Miner's rule": 1 / sum(1 / life for life, _ in loops),
        "blocks by Eq. 45": quad(blocks_per_damage, 0, 1)[0],
        "complete blocks by Eq. 40": complete_blocks(loops),
    }
    for high, low in (0.003, -0.003), (0.003, -0.001), (0.001, -0.003):
        values[f"life of gray at {high} / {low}"] = life_and_rate([high, low], 0, 1)[0]
    for name, (f, t, ultimate) in IRONS.items():
        for key, stress in ("axial_limit", f * TENSION), ("torsion_limit", t * SHEAR):
            load = Load(0 * stress, stress, 0 * stress)
            values[f"index of {name} at its {key}"] = carpinteri(load, f, t, ultimate).max()
    for name, axial, shear in ("R-4", 215, 107.5), ("R-3", 200, 133.5):  # Cengiz, section 4.5
        values[f"critical defect size at {name}, µm"] = 1146.59 * T**2 / (axial**2 / 3 + shear**2)
    for size in 2388, 1137:  # Benedetti, Eq. 3
        values[f"limit with a pore of {size} µm, MPa"] = (
            1.41 * (0.62 * STRENGTH + 0.32 * YIELD) / size ** (1 / 6)
        )
    return values


COLUMNS: dict[str, Callable[[Row], Values]] = {
    "benedetti": benedetti,
    "cengiz_criteria": cengiz_criteria,
    "downing_history": downing_history,
    "downing_loops": downing_loops,
    "endo_defects": endo_defects,
    "single_values": lambda row: {"value": single_values()[row["quantity"]]},
    "vantadori_lives": vantadori_lives,
    "vantadori_tests": vantadori_tests,
}
"""For each table, what gives the computed columns of a row."""


def main() -> None:
    for table, compute in COLUMNS.items():
        path, text = TABLES / f"{table}.csv", io.StringIO()
        lines = path.read_text(encoding="utf-8").splitlines(keepends=True)
        text.writelines(line for line in lines if line.startswith("#"))
        rows = rows_of(table)
        writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        for row in rows:
            writer.writerow(row | {key: f"{value:.7g}" for key, value in compute(row).items()})
        path.write_text(text.getvalue(), encoding="utf-8")


if __name__ == "__main__":
    main()
