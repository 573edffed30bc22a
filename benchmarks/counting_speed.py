"""The time to count one long signal, beside pyLife's compiled counters.

python benchmarks/counting_speed.py [--samples 10000000] [--python PATH]

`--python` names an interpreter that has pyLife, if this one does not. Times are the least of three runs,
in processor seconds.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from time import process_time
from timeit import repeat

import numpy as np

import critplane as cp
from counted_loads import loads

PYLIFE = """
import sys, time, timeit, numpy, pylife.stress.rainflow as rf
signal = numpy.load(sys.argv[1])
for detector in (rf.FourPointDetector, rf.ThreePointDetector):
    count = lambda: detector(recorder=rf.LoopValueRecorder()).process(signal)
    print(min(timeit.repeat(count, number=1, repeat=3, timer=time.process_time)))
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=10_000_000)
    parser.add_argument("--python", default=sys.executable)
    options = parser.parse_args()
    for kind in ("white", "broad_band"):
        signal = loads(kind, options.samples)[:, 0].copy()
        cp.life.rainflow(signal[:100])  # compiles
        ours = min(repeat(lambda s=signal: cp.life.rainflow(s), number=1, repeat=3, timer=process_time))
        with tempfile.TemporaryDirectory() as folder:
            np.save(path := Path(folder) / "signal.npy", signal)
            printed = subprocess.check_output([options.python, "-c", PYLIFE, path], text=True)
        theirs = min(map(float, printed.split()))
        print(f"{kind}: {ours:.3f} s. pyLife at best: {theirs:.3f} s, {theirs / ours:.2f} times as long.")


if __name__ == "__main__":
    main()
