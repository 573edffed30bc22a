"""The time of `cp.assess` with the allowable-defect map, over its time without.

python benchmarks/allowable_defects.py [--seconds 0.2] [--rounds 5] [--threads 1]
"""

import argparse
import warnings
from functools import partial

import critplane as cp
from critplane.criteria.criterion import CRITERIA
from speed import rates

IRON = cp.Material(axial_limit=197, torsion_limit=178, ultimate_strength=689, defect_size=1147)
KINDS = ("general", "out_of_phase", "proportional")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seconds", type=float, default=0.2, help="that each timing should take")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--criteria", nargs="+", default=sorted(CRITERIA))
    options = parser.parse_args()
    warnings.simplefilter("ignore", cp.InputWarning)  # one iron serves all criteria
    print(f"| Criterion | {' | '.join(KINDS)} |", "|---" * (len(KINDS) + 1) + "|", sep="\n")
    for name in options.criteria:
        plain = partial(cp.assess, material=IRON, criterion=name, threads=options.threads)
        engines = [plain, partial(plain, allowable_defect=True)]
        timed = (rates(engines, kind, options.seconds, options.rounds) for kind in KINDS)
        print(f"| {name} | {' | '.join(f'{fast / slow:.2f}' for fast, slow in timed)} |")


if __name__ == "__main__":
    main()
