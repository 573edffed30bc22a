"""The time and memory to read result files.

python benchmarks/reading.py peer [--peer-python PYTHON]   200 MB .frd files, beside pyvista-frd-reader
python benchmarks/reading.py growth [--only FORMAT]        .frd, .fil and .rpt, at two sizes
python benchmarks/reading.py series [--nodes N] [--steps N] [--only FORMAT]   convert and run, out of core

Each measurement is a process of its own, and the best of --repeats. Imports are not timed, and their memory
is counted only under `series`. The peer reads through its native interface, which builds no VTK grid and
is its fastest. Files go to TMPDIR. Linux only, for the peak memory.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from formats import carriers
from formats.abaqus import written

PROBE = """
import json, re, sys, time, warnings
warnings.simplefilter("ignore")
path = sys.argv[1]
def memory(key):
    return int(re.search(key + r":\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
{imports}
before, start, processor = memory("VmRSS"), time.perf_counter(), time.process_time()
{work}
times = time.perf_counter() - start, time.process_time() - processor
print(json.dumps([*times, before, memory("VmHWM"), total]))
"""
OURS = "from critplane import read; import scipy.spatial"
READ = "total = float(read(path, mesh=(sys.argv[2:] or [None])[0]).stress[::1000].sum())"
PEER = "from pyvista_frd import NativeFile"
PEER_READ = """
file = NativeFile(path)
mesh = file.points, file.cell_connectivity, file.cell_offsets, file.node_ids
steps = [file.array(step, file.find_array(step, "STRESS")) for step in range(file.n_steps)]
total = float(sum(stress[::1000].sum() for stress in steps))
"""
COMMAND = "from critplane.cli import invoke", "total = invoke(sys.argv[1:]); assert not total"
SERIES = {
    "pvd": ("a.pvd", carriers.pvd),
    "vtu": ("a.pvd", partial(carriers.pvd, is_packed=False)),
    "xdmf": ("a.xdmf", carriers.xdmf),
    "vtkhdf": ("a.vtkhdf", carriers.vtkhdf),
    "exodus": ("a.e", carriers.exodus),
    "frd": ("a.frd", carriers.frd),
    "odb": ("a.odb.npz", carriers.odb_export),
}


class Cost(NamedTuple):
    seconds: float
    processor: float
    before: float
    peak: float
    """MiB."""
    total: float

    def __str__(self) -> str:
        return (
            f"{self.seconds:6.2f} s {self.processor:6.2f} s of processor {self.peak - self.before:6.0f} MiB"
        )


def measure(python: str, imports: str, work: str, arguments: list[object], repeats: int) -> Cost:
    command = [python, "-c", PROBE.format(imports=imports, work=work), *map(str, arguments)]
    outputs = [subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout for _ in range(repeats)]
    return min(Cost(*json.loads(output.splitlines()[-1])) for output in outputs)


def random_stress(nodes: int) -> np.ndarray:
    return np.random.default_rng(0).normal(0, 60, (nodes, 6))


def peer(folder: Path, options: argparse.Namespace) -> None:
    cases = {
        "stress alone": (40, 35, ()),
        "three fields": (40, 12, ("TOSTRAIN", "MESTRAIN")),
        "one step": (94, 1, ()),
    }
    for name, (size, steps, others) in cases.items():
        points, cells = carriers.bricks(size)
        path = carriers.frd(folder / "a.frd", points, cells, [random_stress(len(points))] * steps, others)
        print(f"{name}: {path.stat().st_size / 1e6:.0f} MB, {len(points)} nodes, {steps} steps")
        ours = measure(sys.executable, OURS, READ, [path], options.repeats)
        theirs = measure(options.peer_python, PEER, PEER_READ, [path], options.repeats)
        assert np.isclose(ours.total, theirs.total), "the two readers disagree"
        print(f"  critplane          {ours}\n  pyvista-frd-reader {theirs}")
        print(f"  critplane is {theirs.seconds / ours.seconds:.2f} times as fast")


def growth(folder: Path, options: argparse.Namespace) -> None:
    def fil(path: Path, part: written.Part, steps: int, encode: object) -> None:
        """Each increment ends its block, so one can be repeated."""
        records = list(written.history_records(part, factors=[1.0]))
        first = records.index((2001,)) + 1
        path.write_bytes(encode(records[:first]) + encode(records[first:]) * steps)

    def rpt(path: Path, part: written.Part, steps: int) -> None:
        frame = written.report(
            written.report_rows(part, "integration points", 1.0), "integration points", frame="@"
        )
        path.write_text(
            "".join(frame.replace("Frame: @", f"Frame: Increment {step}") for step in range(steps))
        )

    def frd(path: Path, part: written.Part, steps: int) -> None:
        carriers.frd(path, part.points, part.cells, [random_stress(len(part.points))] * steps)

    # The edge of the mesh, that of ten times the mesh, and the steps that make about 20 MB.
    cases = {
        "text.frd": (frd, 26, 56, 12),
        "text.fil": (partial(fil, encode=written.ascii_fil), 11, 23, 8),
        "binary.fil": (partial(fil, encode=written.binary_fil), 11, 23, 12),
        "text.rpt": (rpt, 11, 23, 20),
    }
    for name in options.only or cases:
        write, small, large, steps = cases[name]
        costs = []
        for what, size, count in [
            ("", small, steps),
            ("more steps", small, 10 * steps),
            ("more nodes", large, steps),
        ]:
            part, path = written.Part("C3D8", *carriers.bricks(size)), folder / name
            write(path, part, count)
            deck = [written.write_deck(folder / "a.inp", part)] if path.suffix == ".rpt" else []
            cost, megabytes = (
                measure(sys.executable, OURS, READ, [path, *deck], options.repeats),
                path.stat().st_size / 1e6,
            )
            costs.append(np.array([megabytes, cost.processor, cost.peak - cost.before]))
            ratios = "   size x {:.1f}, time x {:.1f}, memory x {:.1f}".format(*costs[-1] / costs[0])
            print(f"{name:11}{what:11}{megabytes:5.0f} MB {cost}{ratios if what else ''}")


def series(folder: Path, options: argparse.Namespace) -> None:
    points, cells = carriers.bricks(round(options.nodes ** (1 / 3)))
    steps = [random_stress(len(points))] * options.steps
    size = len(steps) * steps[0].nbytes / 2**20
    print(f"{len(points)} nodes, {len(cells)} bricks, {len(steps)} steps: {size:.0f} MiB")
    for name in options.only or SERIES:
        file, write = SERIES[name]
        path = write(folder / file, points, cells, steps)
        path = folder / "a_*.vtu" if name == "vtu" else path
        assessment = [
            "--material",
            "EN-GJS-700-2",
            "--criterion",
            "crossland",
            "-q",
            "-o",
            folder / "map.vtu",
        ]
        commands = {"convert": [path, "-o", folder / "store.h5"], "run": [path, *assessment]}
        costs = {verb: measure(sys.executable, *COMMAND, [verb, *rest], 1) for verb, rest in commands.items()}
        print(
            f"{name:8}",
            *(f"{verb} {cost.seconds:5.1f} s {cost.peak:5.0f} MiB  " for verb, cost in costs.items()),
        )
        for file in folder.iterdir():
            file.unlink()


def main() -> None:
    parts = {"peer": peer, "growth": growth, "series": series}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--peer-python", default=sys.executable, help="one that has pyvista-frd-reader")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--nodes", type=int, default=250_000)
    parser.add_argument("--steps", type=int, default=64)
    parser.add_argument("--only", action="append", help="a format, by the name that is printed")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        parts[options.part](Path(folder), options)


if __name__ == "__main__":
    main()
