"""Utilization from `cp.assess` against the slow reference, in three frames and in MPa and Pa.

python benchmarks/accuracy.py [--nodes 100] [--criteria findley matake]
"""

import argparse
import warnings
from functools import partial

import numpy as np

import critplane as cp
from yardstick import reference, workloads

LIMITS = [(197.0, 178.0), (300.0, 190.0)]  # a cast iron and a steel, which take turns by node
MEASURES: dict[str, list[str | None]] = {
    "findley": ["mcc", "mrh"],
    "matake": ["mcc", "mrh"],
    "crossland": [None],
    "dang_van": [None],
    "papadopoulos": [None],
}


def errors(criterion: str, amplitude: str | None, kind: str, nodes: int) -> np.ndarray:
    """Each node's relative error in its worst frame and unit."""
    slow = partial(getattr(reference, criterion), **({"amplitude": amplitude} if amplitude else {}))
    worst = []
    for seed, (axial, torsion) in enumerate(LIMITS):
        stress = workloads.history(kind, nodes // len(LIMITS), seed=seed)
        expected = np.array([slow(history, axial, torsion) for history in stress])
        found = [
            cp.assess(
                unit * turned,
                cp.Material(axial_limit=unit * axial, torsion_limit=unit * torsion),
                criterion,
                amplitude,
            ).utilization
            for turned in (stress, workloads.rotated(stress, 1), workloads.rotated(stress, 2))
            for unit in (1, 1e6)
        ]
        worst.append(np.abs(found / expected - 1).max(axis=0))
    return np.concatenate(worst)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--nodes", type=int, default=100, help="of each workload")
    parser.add_argument("--criteria", nargs="+", choices=MEASURES, default=list(MEASURES))
    options = parser.parse_args()
    warnings.filterwarnings("ignore", ".*is meant for")
    print("| Criterion | Measure | Workload | Greatest error | Nodes over 0.1 % | Nodes over 0.3 % |")
    print("|---|---|---|---|---|---|")
    for criterion in options.criteria:
        for amplitude in MEASURES[criterion]:
            for kind in workloads.KINDS:
                found = errors(criterion, amplitude, kind, options.nodes)
                counts = " | ".join(f"{(found > bound).sum()} of {len(found)}" for bound in (1e-3, 3e-3))
                print(
                    f"| {criterion} | {amplitude or ''} | {kind} | {100 * found.max():.4f} % | {counts} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
