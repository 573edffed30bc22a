"""The criteria against published fatigue limits: the manual's tables, and a plot by kind of load.

python benchmarks/limit_evidence.py --plot docs/pictures/limits.png
"""

import argparse
import warnings
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

import critplane as cp
from critplane.criteria.criterion import CRITERIA
from critplane.files import DATA
from critplane.loading.fatigue_tests import FatigueTest, fatigue_tests
from critplane.material.groups import GROUPS
from critplane.tables import read_table
from timing import print_table

TABLES = {
    "GJS": ("cast_iron_limits", "collected_iron_limits"),
    "steel": ("steel_limits", "collected_steel_limits"),
}
KINDS = ("in phase", "out of phase", "with a mean", "biaxial")


class Limit(NamedTuple):
    test: FatigueTest
    group: str
    kind: str


def tests_in(table: str) -> list[FatigueTest]:
    return fatigue_tests(read_table(DATA / "fatigue_tests" / f"{table}.csv"), None)[0]


@cache
def limits() -> list[Limit]:
    """Of the irons, only ductile ones were tested with a mean stress, where alone the group matters."""
    return [
        Limit(test, group, kind_of(test.history[0]))
        for group, tables in TABLES.items()
        for table in tables
        for test in tests_in(table)
    ]


def kind_of(history: np.ndarray) -> str:
    """The last of KINDS that applies."""
    mean = history.mean(axis=0)
    if np.ptp(history[:, 1]) > 1:
        return "biaxial"
    if np.abs(mean).max() > 1:
        return "with a mean"
    return "out of phase" if np.linalg.matrix_rank(history - mean, tol=1) > 1 else "in phase"


@cache
def errors(criterion: str, estimate: str = "group") -> np.ndarray:
    """In per cent, at each limit. A missing pulsating limit is estimated by the group, by FKM, or as for
    "none".
    """
    found = []
    for test, group, _ in limits():
        card = test.material
        strength = card.ultimate_strength or card.axial_limit / GROUPS[group].axial_ratio
        keys = {"ultimate_strength": strength, "group": None if estimate == "none" else group}
        if estimate == "FKM" and not card.pulsating_axial_limit:
            keys["mean_stress_sensitivity"] = GROUPS[group].sensitivity(strength)
        found.append(
            cp.assess(test.history, card.model_copy(update=keys), criterion, threads=1).utilization[0]
        )
    return 100 * (np.array(found) - 1)


def failures_missed(criterion: str) -> int:
    broken = np.concatenate([test.history for test in tests_in("cast_iron_tests") if test.failed])
    return np.count_nonzero(cp.assess(broken, "EN-GJS-700-2", criterion).utilization < 1)


def rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(values**2)))


def figures(error: np.ndarray) -> list[float]:
    """RMS and least on iron, and then on steel."""
    groups = np.array([limit.group for limit in limits()])
    return [
        figure for group in TABLES for figure in (rms(error[groups == group]), error[groups == group].min())
    ]


def with_one_left_out() -> tuple[np.ndarray, list[str]]:
    """Each material's errors by the criterion that is best on the other materials of its group.

    And the materials for which that is not the choice of `auto`.
    """
    candidates = [errors(name) for name in CRITERIA if name != "auto"]
    candidates += [errors(name, "none") for name in ("caim", "liu_zenner")]
    groups = np.array([limit.group for limit in limits()])
    materials = np.array([limit.test.material.name.split(" (")[0] for limit in limits()])
    found, otherwise = np.empty(len(groups)), []
    for material in sorted(set(materials)):
        own = materials == material
        others = ~own & (groups == groups[own][0])
        best = min(candidates, key=lambda error: rms(error[others]))
        found[own] = best[own]
        if not np.allclose(best[others], errors("auto")[others]):
            otherwise.append(str(material))
    return found, otherwise


def written(values: list[float]) -> list[str]:
    return [f"{value:.1f}".replace("-", "−") for value in values]


def plot(path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 5.8), layout="constrained")
    measured = np.array([np.ptp(limit.test.history[0], axis=0).max() / 2 for limit in limits()])
    kinds, groups = (np.array([getattr(limit, key) for limit in limits()]) for key in ("kind", "group"))
    for name, row in zip(("auto", "findley"), figure.subplots(2, 4, sharex=True, sharey=True), strict=True):
        predicted = measured / (1 + errors(name) / 100)
        for kind, axes in zip(KINDS, row, strict=True):
            span = np.array([60, 900])
            axes.fill_between(span, span / 1.1, span / 0.9, color="0.9", label="±10 %")
            for group, label, style in (("steel", "steel", "C0."), ("GJS", "cast iron", "C3x")):
                shown = (kinds == kind) & (groups == group)
                axes.loglog(measured[shown], predicted[shown], style, label=label)
            axes.set_title(f"{name}, {kind}: RMS {rms(errors(name)[kinds == kind]):.1f} %", fontsize=10)
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_ticks([100, 200, 400, 800], ["100", "200", "400", "800"])
                axis.set_ticks([], minor=True)
    figure.axes[0].legend()
    figure.supxlabel("measured limit: the greatest amplitude, MPa")
    figure.supylabel("predicted, MPa (above the band is unsafe)")
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--plot", type=Path)
    options = parser.parse_args()
    warnings.simplefilter("ignore", cp.InputWarning)
    headings = "Iron: RMS", "Iron: least", "Steel: RMS", "Steel: least"
    row = print_table("Criterion", *headings, "Iron: failures missed")
    for name in sorted(CRITERIA, key=lambda name: sum(figures(errors(name))[::2])):
        row(f"`{name}`", *written(figures(errors(name))), str(failures_missed(name)))
    print()
    row = print_table("`auto`", *headings)
    row("Without a `group`", *written(figures(errors("auto", "none"))))
    row("With the FKM guideline's mean-stress sensitivity", *written(figures(errors("auto", "FKM"))))
    left_out, otherwise = with_one_left_out()
    row("Chosen again with each material left out", *written(figures(left_out)))
    print(f"\nThe choice differs only without {' or '.join(otherwise)}.")
    if options.plot:
        plot(options.plot)


if __name__ == "__main__":
    main()
