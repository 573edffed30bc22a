"""The damage methods against tested lives: the manual's table, and a plot of predicted against tested life.

    python benchmarks/life_evidence.py --plot docs/pictures/lives.png [--history sae_transmission.csv]

SAE's transmission history is under the GPL, and so is not included. It is one column, with 999 as its peak.
"""

import argparse
import csv
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import critplane as cp
from critplane.files import DATA
from critplane.loading.fatigue_tests import fatigue_tests
from critplane.tables import read_table
from timing import print_table

FOLDER = DATA / "fatigue_tests"
ALUMINIUM = {"7075, Wang": "7075_wang2018", "7075, Zhao": "7075_zhao2008", "2024, Yankin": "2024_yankin"}
METHODS = ("tension", "shear", "findley", "modified_swt", "strain_life", "auto")
MPA_PER_KN = 3.12 * 11.265  # elastic, at the keyhole
Lives = tuple[np.ndarray, dict[str, np.ndarray]]
"""Tested, and predicted by each method."""


def aluminium(name: str) -> Lives:
    """`auto` is the criterion's life, with the whole history as one cycle."""
    card = cp.Material.load(FOLDER / f"lives_{name}.toml")
    tests = [test for test in fatigue_tests(read_table(FOLDER / f"lives_{name}.csv"), card)[0] if test.failed]
    predicted = {
        method: [cp.life.damage(test.history, card, method).repeats_to_failure[0] for test in tests]
        for method in METHODS[:4]
    }
    predicted["auto"] = [
        cp.assess(test.history, card, "auto", life=True).cycles_to_failure[0] for test in tests
    ]
    return np.array([test.cycles for test in tests]), {
        key: np.array(lives) for key, lives in predicted.items()
    }


def keyhole_tests(table: str) -> list[dict[str, str]]:
    lines = (FOLDER / f"sae_keyhole_{table}.csv").read_text().splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def keyhole(tests: list[tuple[str, np.ndarray, float]]) -> Lives:
    """Each test is a steel, its loads in kN and its life. `tension` gets the elastic part of the strain-life
    curve.
    """
    predicted: dict[str, list[float]] = {"tension": [], "strain_life": []}
    for steel, loads, _ in tests:
        card, stress = cp.Material.load(FOLDER / f"{steel.lower()}.toml"), np.outer(loads, np.eye(6)[0])[None]
        exponent, strength = card.strain_life.strength_exponent, card.strain_life.fatigue_strength
        elastic = cp.Material(axial_curve={"exponent": exponent, "coefficient": strength * 2**exponent})
        for method, found in {
            "tension": cp.life.damage(MPA_PER_KN * stress, elastic, mean_stress_rule="swt"),
            "strain_life": cp.life.damage(MPA_PER_KN * stress, card, "strain_life"),
        }.items():
            predicted[method].append(found.repeats_to_failure[0])
    return np.array([life for *_, life in tests]), {key: np.array(lives) for key, lives in predicted.items()}


def all_series(history: Path | None) -> Iterator[tuple[str, Lives]]:
    for title, name in ALUMINIUM.items():
        yield title, aluminium(name)
    constant = [
        (
            row["steel"],
            np.array([row["max_kN"], row["min_kN"]], float),
            float(row["reversals_to_fracture"]) / 2,
        )
        for row in keyhole_tests("constant")
    ]
    yield "SAE keyhole, constant", keyhole(constant)
    if history:
        loads = np.loadtxt(history, skiprows=2) / 999
        variable = [
            (row["steel"], float(row["extreme_kN"]) * loads, float(row["blocks_total"]))
            for row in keyhole_tests("transmission")
        ]
        yield "SAE keyhole, transmission", keyhole(variable)


def shares(tested: np.ndarray, predicted: np.ndarray) -> str:
    """In per cent: within a factor of 3, and longer than that."""
    ratios = predicted / tested
    return f"{100 * np.mean((ratios >= 1 / 3) & (ratios <= 3)):.0f} / {100 * np.mean(ratios > 3):.0f}"


def plot(series: dict[str, Lives], path: Path) -> None:
    from matplotlib.figure import Figure

    figure, span = Figure(figsize=(10, 7), layout="constrained"), np.array([1, 1e8])
    for method, axes in zip(METHODS, figure.subplots(2, 3, sharex=True, sharey=True).flat, strict=True):
        axes.fill_between(span, span / 3, span * 3, color="0.9", label="a factor of 3")
        ratios = []
        for number, (title, (tested, predicted)) in enumerate(series.items()):
            lives = predicted.get(method, np.empty(0))
            axes.loglog(tested[: len(lives)], lives.clip(1.2, 8e7), f"C{number}.", label=title)
            ratios += list(lives / tested[: len(lives)])
        within = shares(np.ones(1), np.array(ratios)).split()[0]
        axes.set(title=f"{method}: {within} % of {len(ratios)} within", xlim=span, ylim=span)
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=6, fontsize=8.5
    )
    figure.supxlabel("tested life, in cycles or blocks")
    figure.supylabel("predicted life (above the band is unsafe)")
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--plot", type=Path)
    parser.add_argument("--history", type=Path)
    options = parser.parse_args()
    warnings.simplefilter("ignore", cp.InputWarning)
    series = dict(all_series(options.history))
    row = print_table("Tests", "Failures", *(f"`{method}`" for method in METHODS))
    for title, (tested, predicted) in series.items():
        row(
            title,
            str(len(tested)),
            *(shares(tested, predicted[name]) if name in predicted else "" for name in METHODS),
        )
    if options.plot:
        plot(series, options.plot)


if __name__ == "__main__":
    main()
