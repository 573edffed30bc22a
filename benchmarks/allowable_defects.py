"""The time of `cp.assess` with the allowable-defect map, over its time without, on one core.

python benchmarks/allowable_defects.py [--nodes 16384] [--rounds 3]
"""

import argparse
import warnings
from time import process_time

import numpy as np

import critplane as cp
from critplane.criteria.criterion import CRITERIA
from timing import print_table
from yardstick import workloads

IRON = cp.Material(axial_limit=197, torsion_limit=178, ultimate_strength=689, defect_size=1147)
KINDS = ("general", "proportional", "near_uniaxial")


def seconds_for(stress: np.ndarray, criterion: str, allowable_defect: bool) -> float:
    start = process_time()
    cp.assess(stress, IRON, criterion, allowable_defect=allowable_defect, threads=1)
    return process_time() - start


def ratio(stress: np.ndarray, criterion: str, rounds: int) -> float:
    seconds_for(stress[:16], criterion, True)  # compiles
    timed = [[seconds_for(stress, criterion, wanted) for wanted in (False, True)] for _ in range(rounds)]
    plain, mapped = np.min(timed, axis=0)
    return mapped / plain


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--nodes", type=int, default=16384)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--criteria", nargs="+", default=sorted(CRITERIA))
    options = parser.parse_args()
    warnings.simplefilter("ignore", cp.InputWarning)  # one iron serves all criteria
    stresses = [workloads.history(kind, options.nodes) for kind in KINDS]
    row = print_table("Criterion", *KINDS)
    for name in options.criteria:
        row(name, *(f"{ratio(stress, name, options.rounds):.2f}" for stress in stresses))


if __name__ == "__main__":
    main()
