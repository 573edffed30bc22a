"""The speed on a real part, beside the baseline and beside a release that is installed apart.

python benchmarks/real_part.py knuckle.frd --static-step 7 --material EN-GJS-400-18 \\
    --loads road.csv --cycle cycle.csv [--release PYTHON] [--nodes N] [--work findley shear]

benchmarks/knuckle.py makes such a part. The other steps of the results are unit load cases. A table has
one line of headings, and its last columns are the loads. Times are on the wall, for one thread,
with all set-up and without compilation. Differences are in utilization, or in damage at the nodes
that have over 1e-4 of the greatest.
"""

import argparse
import os
import pickle
import subprocess
import sys
import warnings
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

import critplane as cp
from critplane.files import DATA
from timing import print_table

ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")
NEGLIGIBLE = 1e-4


class Work(NamedTuple):
    table: str
    method: str
    amplitude: str | None = None
    screen: float | None = None
    threads: int = 1
    is_new: bool = False
    """Whether the first release lacks it."""

    @property
    def is_damage(self) -> bool:
        return self.amplitude is None


WORK = {
    "findley": Work("loads", "findley", "mcc"),
    "tension": Work("loads", "tension"),
    "shear": Work("loads", "shear"),
    "screen": Work("loads", "tension", screen=NEGLIGIBLE),
    "findley_damage": Work("loads", "findley", is_new=True),
    "swt_damage": Work("loads", "modified_swt", is_new=True),
    "strain_life": Work("loads", "strain_life", is_new=True),
    "caim": Work("loads", "caim", "mcc", is_new=True),
    "cycle_caim": Work("cycle", "caim", "mcc", is_new=True),
    "cycle_mrh": Work("cycle", "findley", "mrh"),
    "cycle_swt": Work("cycle", "modified_swt", "mcc"),
}


def by_critplane(work: Work, material: str, loads: np.ndarray, unit: np.ndarray, static: np.ndarray) -> Any:
    stress = cp.Superposition(unit, loads)
    if work.method == "strain_life":  # its time hardly depends on the card
        material = str(DATA / "fatigue_tests" / "man-ten.toml")
    if work.is_damage:
        screen = {"screen": work.screen} if work.screen else {}
        return cp.life.damage(
            stress, material, work.method, static=static, threads=work.threads, **screen
        ).damage
    return cp.assess(
        stress, material, work.method, work.amplitude, static=static, threads=work.threads
    ).utilization


def by_baseline(work: Work, material: str, loads: np.ndarray, unit: np.ndarray, static: np.ndarray) -> Any:
    from numba import set_num_threads

    from yardstick import baseline, reference

    set_num_threads(1)
    card = cp.Material.load(material)
    weight, limit = reference.findley_constants(card.axial_limit, card.torsion_limit)
    return baseline.findley(loads @ unit + static[:, None], weight, work.amplitude) / limit


def serve() -> None:
    """Time the job that comes on standard input."""
    warnings.simplefilter("ignore", cp.InputWarning)
    engine, work, material, loads, unit, static = pickle.load(sys.stdin.buffer)
    engine(work, material, loads, unit[:2], static[:2])  # compiles
    start = perf_counter()
    values = engine(work, material, loads, unit, static)
    pickle.dump((len(unit) / (perf_counter() - start), values.tolist()), sys.stdout.buffer)


def timed(python: str, *job: Any) -> tuple[float, list[float]]:
    """Nodes a second, and the results."""
    variables = os.environ | ONE_THREAD
    if python != sys.executable:
        variables.pop("PYTHONPATH", None)  # or the release would import this code
    command = [python, __file__, "--serve"]
    done = subprocess.run(command, input=pickle.dumps(job), stdout=subprocess.PIPE, env=variables, check=True)
    return pickle.loads(done.stdout)


def compare(name: str, options: argparse.Namespace, unit: np.ndarray, static: np.ndarray) -> list[str]:
    """The rate and its gain, and for the baseline and the release each the ratio and the span of the
    differences.
    """
    work = WORK[name]
    loads = np.loadtxt(getattr(options, work.table), delimiter=",", skiprows=1, ndmin=2)[:, -unit.shape[1] :]
    rivals = {"ours": (sys.executable, by_critplane, work, 1)}
    rivals["two threads"] = sys.executable, by_critplane, work._replace(threads=2), 1
    if work.method == "findley" and not work.is_damage:
        every = 1 + len(unit) * len(loads) // 100_000  # it takes the same time at every node
        rivals["baseline"] = sys.executable, by_baseline, work, every
    if options.release and not work.is_new:
        every = options.release_every if work.table == "loads" else 1
        rivals["release"] = options.release, by_critplane, work._replace(screen=None), every
    rates: dict[str, list[float]] = {rival: [] for rival in rivals}
    values = {}
    for _ in range(options.rounds):  # they take turns, so that all meet the same machine
        for rival, (python, engine, task, every) in rivals.items():
            rate, values[rival] = timed(
                python, engine, task, options.material, loads, unit[::every], static[::every]
            )
            rates[rival].append(rate)

    gain = median(np.divide(rates["two threads"], rates["ours"]))
    cells = [f"{median(rates['ours']):,.0f}", f"{gain:.2f}"]
    for rival in ("baseline", "release"):
        if rival not in rivals:
            cells += ["", ""]
            continue
        ours, theirs = np.array(values["ours"][:: rivals[rival][3]]), np.array(values[rival])
        counts = ~(theirs <= (NEGLIGIBLE * np.nanmax(values["ours"]) if work.is_damage else 0))
        counts &= ~(np.isnan(ours) & np.isnan(theirs))
        percent = 100 * (ours[counts] / theirs[counts] - 1)
        ratio = median(np.divide(rates["ours"], rates[rival]))
        cells += [f"{ratio:,.1f}", f"{percent.min():+.4f} to {percent.max():+.4f}" if counts.any() else ""]
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("results", type=Path)
    parser.add_argument("--material", required=True)
    parser.add_argument("--static-step", type=int, help="counted from 1")
    parser.add_argument("--loads", type=Path, help="a long table, such as a road")
    parser.add_argument("--cycle", type=Path, help="a table of one cycle")
    parser.add_argument("--work", nargs="+", choices=WORK, help="default: all that has its table")
    parser.add_argument(
        "--nodes", type=int, help="take about so many, evenly spread; set-up then weighs more"
    )
    parser.add_argument("--release", help="the Python of a release")
    parser.add_argument("--release-every", type=int, default=1, help="under --loads, give it every n-th node")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    names = options.work or [name for name, work in WORK.items() if getattr(options, work.table)]
    for name in names:
        if not getattr(options, WORK[name].table):
            parser.error(f"{name} needs --{WORK[name].table}")

    unit = np.asarray(cp.read(options.results).stress[:], float)
    if options.nodes:
        unit = unit[:: max(1, len(unit) // options.nodes)]
    static = np.zeros((len(unit), 6))
    if options.static_step:
        unit, static = np.delete(unit, options.static_step - 1, axis=1), unit[:, options.static_step - 1]
    row = print_table(
        "Work",
        "Nodes/s",
        "Gain on two threads",
        "Over the baseline",
        "Difference, %",
        "Over the release",
        "Difference, %",
    )
    for name in names:
        row(name, *compare(name, options, unit, static))


if __name__ == "__main__":
    serve() if sys.argv[1:] == ["--serve"] else main()
