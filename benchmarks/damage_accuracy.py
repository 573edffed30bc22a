"""How far the searched damage falls below that of a dense sweep, on generated histories.

python benchmarks/damage_accuracy.py [--nodes 20] [--samples 500] [--channels 3] [--methods tension ...]

The sweep counts each plane with the product's own kernel, so this measures the search alone. For tension
it takes every plane 1 degree apart. For the slower methods it takes all orientations 4 degrees apart,
and then every 1 degree within 4 degrees of the best 30.
"""

import argparse
import warnings
from itertools import product

import numpy as np

import critplane as cp
from counted_loads import KINDS, duty_cycle, loads, sweep_normals, unit_stress
from critplane.files import DATA
from critplane.lives.damage_counter import NOISE
from critplane.lives.methods import damage_method
from critplane.lives.own_axes import as_channels, own_axes, signals_in
from critplane.lives.plane_damage import PlaneDamage
from critplane.loading.duty_cycle import DutyCycle
from critplane.loading.extremes import amplitudes
from critplane.options import DamageOptions
from critplane_kernels.counting.search import turn
from critplane_kernels.counting.signals import DAMAGE, TALLY

CASES = {
    "tension": [
        ("EN-GJS-400-18", "elementary", "goodman"),
        ("EN-GJS-400-18", "haibach", "swt"),
        ("EN-GJS-400-18", "original", "goodman"),
        ("EN-GJS-600-3", "elementary", "goodman"),
        ("steel", "elementary", "swt"),
    ],
    "shear": [("steel", "haibach", "goodman"), ("EN-GJS-400-18", "elementary", "goodman")],
    "findley": [("steel", "haibach", None), ("EN-GJS-400-18", "elementary", None)],
    "modified_swt": [("steel", "haibach", None), ("EN-GJS-400-18", "elementary", None)],
    "strain_life": [("steel", None, None)],
    "downing": [("downing-gray", None, None)],
}
MAN_TEN = cp.Material.load(DATA / "fatigue_tests" / "man-ten.toml").strain_life
STEEL = cp.Material(
    axial_limit=200,
    torsion_limit=130,
    ultimate_strength=700,
    axial_curve={"exponent": -1 / 5, "cycles": 1e6},
    torsion_curve={"exponent": -1 / 8, "cycles": 1e6},
    youngs_modulus=203e3,
    strain_life=MAN_TEN,
)


def orientations(degrees: float, twists: bool) -> np.ndarray:
    normals = sweep_normals(degrees)
    first = np.cross(normals, [0.6, 0.48, 0.64])
    first /= np.linalg.norm(first, axis=1, keepdims=True)
    second, turns = np.cross(normals, first), np.radians(np.arange(0, 180, degrees if twists else 180))
    return np.vstack(
        [np.hstack([normals, np.cos(angle) * first + np.sin(angle) * second]) for angle in turns]
    )


def swept(method: PlaneDamage, stress: np.ndarray, duty: DutyCycle) -> float:
    channels = as_channels(duty.loads)
    axes, sizes = own_axes(stress[None], channels), 2 * amplitudes(duty.loads @ stress[None])
    signals = signals_in(axes, stress[None], channels, duty, np.array([[1.0], NOISE * sizes]))

    def damages(planes: np.ndarray) -> np.ndarray:
        found = np.zeros((len(planes), TALLY + len(duty.weights)))
        method.kernel(method.model, signals, planes, np.zeros(len(planes), np.intp), found)
        return found[:, DAMAGE]

    if method.name in ("tension", "strain_life"):
        return damages(orientations(1, False)).max()
    twists = method.twists
    coarse = orientations(4, twists)
    best = coarse[np.argsort(damages(coarse))[-30:]]
    moves = np.array(list(product(range(-4, 5), range(-4, 5), range(-4, 5) if twists else [0])), float)
    fine = np.empty((len(best), len(moves), 6))
    turn(best, np.full(len(best), np.radians(1)), np.tile(moves, (len(best), 1, 1)), fine)
    return damages(fine.reshape(-1, 6)).max()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, default=20, help="for each kind of load")
    parser.add_argument("--samples", type=int, default=500)
    parser.add_argument("--channels", type=int, default=3)
    parser.add_argument("--methods", nargs="+", default=list(CASES), choices=CASES)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    warnings.simplefilter("ignore", cp.InputWarning)
    print("method       material       rules               nodes  median  99 %    worst   over 2 %")
    for name in options.methods:
        for card, miner, rule in CASES[name]:
            material = STEEL if card == "steel" else cp.Material.load(card)
            method = damage_method(name, material, DamageOptions(miner=miner, mean_stress_rule=rule))
            shortfalls = []
            for seed, kind in enumerate([*KINDS, "duty_cycle"], options.seed):
                if kind in KINDS:
                    events = [cp.life.Event(kind, loads(kind, options.samples, seed, options.channels))]
                else:
                    events = duty_cycle(options.samples, seed, options.channels)
                size = (12 if name == "downing" else 25) * (3 / options.channels) ** 0.5
                stress = unit_stress(options.nodes, seed, size, options.channels)
                duty = DutyCycle.of(stress, None, events)
                ours = cp.life.damage(
                    stress, material, name, events=events, miner=miner, mean_stress_rule=rule
                ).damage
                sweep = np.array([swept(method, node, duty) for node in stress])
                damaged = (sweep > 1e-20) & (sweep < np.inf)
                shortfalls += list(1 - ours[damaged] / sweep[damaged])
            median, high, worst = np.percentile(shortfalls, [50, 99, 100])
            print(
                f"{name:12} {card:14} {miner or '':11}{rule or '':8} {len(shortfalls):6} {median:7.2%}"
                f" {high:7.2%} {worst:7.2%} {np.count_nonzero(np.array(shortfalls) > 0.02):6}",
                flush=True,
            )


if __name__ == "__main__":
    main()
