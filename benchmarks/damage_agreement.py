"""Damage and processor time beside those of another version, on jobs that are drawn at random.

OTHER/bin/python benchmarks/damage_agreement.py other.npz --save [--seed 0] [--jobs 200]
python benchmarks/damage_agreement.py other.npz [--each]

The jobs have 2 to 24 channels, every kind of load, events, slopes from 3 to 15, and every rule.
All nodes of a job bear stress of one size, so any of them could be a hot spot.
"""

import argparse
import warnings
from time import process_time
from typing import Any

import numpy as np

import critplane as cp
from counted_loads import KINDS, duty_cycle, loads, unit_stress

RULES = ("goodman", "gerber", "soderberg", "dietmann", "elliptic", "none", "swt")


def drawn_job(seed: int, rows: tuple[int, ...] = (500, 2000, 10_000)) -> tuple[str, dict[str, Any]]:
    """A title, and the arguments of `cp.life.damage`."""
    rng = np.random.default_rng(seed)
    method = rng.choice(["tension", "tension", "shear"])
    kind, samples = rng.choice([*KINDS, "events", "events"]), rng.choice(rows)
    channels, slope = rng.choice([2, 3, 4, 6, 6, 12, 24]), rng.choice([3, 5, 8, 10, 13, 15])
    miner = rng.choice(["elementary", "elementary", "haibach", "original"])
    rule = rng.choice(RULES if method == "tension" else RULES[:-1])
    if kind == "events":
        events = duty_cycle(samples, seed, channels)
    else:
        events = [cp.life.Event(kind, loads(kind, samples, seed, channels))]
    curve = {"exponent": -1 / slope, "cycles": 1e6}
    material = cp.Material(
        axial_limit=150, torsion_limit=150 * rng.uniform(0.55, 1), ultimate_strength=900, yield_strength=750,
        axial_curve=curve, torsion_curve=curve,
    )  # fmt: skip

    # From one stress state for all channels, as at a notch, to states that have nothing in common.
    nodes = 60 if method == "tension" else 20
    stress = unit_stress(nodes, seed, 1, channels) * rng.choice([0.05, 0.3, 1, 3], (nodes, 1, 1))
    stress += unit_stress(nodes, seed + 1, 1, 1) * rng.normal(size=(nodes, channels, 1))
    history = np.vstack([event.loads for event in events])
    sizes = np.array([np.linalg.norm(history @ node, axis=1).max() for node in stress])
    stress *= (rng.uniform(200, 330, nodes) / sizes)[:, None, None]
    static = rng.normal(0, 40, (nodes, 6)) if rng.random() < 0.5 else None
    title = f"{method:7} {kind:11} {samples:5} rows {channels:2} channels, slope {slope:2}, {miner}, {rule}"
    options = {"events": events, "miner": miner, "mean_stress_rule": rule, "static": static}
    return title, {"stress": stress, "material": material, "method": method, **options}


def timed(job: dict[str, Any]) -> tuple[np.ndarray, float]:
    cp.life.damage(**job | {"stress": job["stress"][:1], "static": None}, threads=1)  # compiles
    start = process_time()
    return cp.life.damage(**job, threads=1).damage, process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("file")
    parser.add_argument("--save", action="store_true", help="write the file, and compare nothing")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=200)
    parser.add_argument("--each", action="store_true", help="print a line for each job")
    options = parser.parse_args()
    warnings.simplefilter("ignore", cp.InputWarning)
    if options.save:
        seeds = range(options.seed, options.seed + options.jobs)
        np.savez(options.file, **{str(seed): np.append(*timed(drawn_job(seed)[1])) for seed in seeds})
        return

    shortfalls, gains = [], []
    for seed, saved in np.load(options.file).items():
        title, job = drawn_job(int(seed))
        (ours, seconds), theirs = timed(job), saved[:-1]
        differs = (theirs > 0) & (ours != theirs)
        shortfall = np.zeros(len(ours))
        shortfall[differs] = 1 - ours[differs] / theirs[differs]
        shortfalls += list(shortfall[theirs > 0])
        gains.append(saved[-1] / seconds)
        if options.each or shortfall.max() > 0.005:
            print(f"{seed:>5} {title:78} {gains[-1]:5.1f} times as fast, short by {shortfall.max():.2%}")
    found = np.array(shortfalls)
    print(
        f"Of {len(found)} nodes with damage, {(found > 0.005).sum()} fall short by over 0.5 % and "
        f"{(found > 0.03).sum()} by over 3 %, the worst by {found.max():.2%}. "
        f"{(found < -0.005).sum()} are higher by over 0.5 %."
    )
    print(
        "Times as fast: least {:.1f}, median {:.1f}, most {:.1f}.".format(*np.percentile(gains, [0, 50, 100]))
    )


if __name__ == "__main__":
    main()
