"""From a table of defect sizes to the size that goes with tested limits, or to Gumbel populations."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from ..defects.extremes import largest_defect
from ..defects.gumbel_fit import GumbelFit, fit_gumbel
from ..defects.size_table import Sizes, read_sizes
from ..errors import InputError, located
from ..material.defect_limits import TORSION_RATIO, murakami_limit
from ..tables import read_table
from . import plots
from .findings import Findings
from .rows import groups, used_rows

_FEWEST_ORIGINS = 3
_NO_FIELD = "Give --inspected-area or --inspected-volume, for the field that each size is the largest of."


@dataclass(frozen=True, kw_only=True)
class Survey:
    """How the sizes were taken, and what is to be predicted from them."""

    method: str
    inspected_area: float | None
    thickness: float | None
    inspected_volume: float | None
    area: float | None
    volume: float | None
    probability: float | None
    confidence: float
    hardness: float | None


def origins(path: Path) -> Findings:
    """The root of the mean area of the defects at which specimens broke, as in Cengiz (2012), Section 4.5."""
    by_name, findings = _read(path, ())
    sizes = np.concatenate([each.values for each in by_name.values()])
    if any(each.censored.any() for each in by_name.values()):
        raise InputError(f"{path}: a mean needs measured sizes, not bounds. Remove the rows with <.")
    if len(sizes) < _FEWEST_ORIGINS:
        raise InputError(f"{path}: there are {len(sizes)} sizes. Give {_FEWEST_ORIGINS} or more.")
    size = float(np.sqrt(np.mean(sizes**2)))
    summary = f"{len(sizes)} defects from {sizes.min():.0f} to {sizes.max():.0f} µm"
    findings.lines += ["", f"{summary}. The root of their mean area is {size:.1f} µm."]
    findings.add("defect_size", size, f"root of the mean area of {summary}, in {path.name}")
    findings.plots.append(partial(plots.origins, sizes, size, path.stem))
    return findings


def extremes(path: Path, chosen: Sequence[str], survey: Survey) -> Findings:
    if survey.hardness is not None and survey.volume is None:
        raise InputError("a lower-bound limit needs the volume that is highly stressed. Give --volume.")
    by_name, findings = _read(path, chosen)
    field = {"area": survey.inspected_area, "thickness": survey.thickness, "volume": survey.inspected_volume}
    fits = {}
    for given, sizes in by_name.items():
        name = given or path.stem
        with located(f"{path}, population {given}" if given else path):
            fits[name] = fit = fit_gumbel(sizes.values, sizes.censored, method=survey.method, **field)
            findings.lines += ["", *_lines(name, fit, survey)]
        findings.plots.append(partial(plots.gumbel, fit, survey.confidence, name))
        if fit.volume:
            source = f"Gumbel fit ({fit.method}) of {len(fit.sizes)} fields in {path.name}"
            findings.add(f"defects.{name}", fit.population.model_dump(), source)
    if survey.volume is not None:
        size = largest_defect([fit.population for fit in fits.values()], survey.volume, survey.probability)
        findings.lines += ["", f"The largest defect of all in {survey.volume:g} mm³ is {size:.1f} µm."]
        if survey.hardness is not None:
            limit = murakami_limit(survey.hardness, size)
            findings.lines.append(
                f"Lower-bound limits at {survey.hardness:g} HV: {limit:.1f} MPa axial, "
                f"{TORSION_RATIO * limit:.1f} MPa in torsion."
            )
            findings.add("hardness", survey.hardness, "as given")
            findings.add(
                "defect_size", size, f"the largest expected in {survey.volume:g} mm³, from {path.name}"
            )
    return findings


def _read(path: Path, chosen: Sequence[str]) -> tuple[dict[str, Sizes], Findings]:
    whole = read_table(path, expected_columns=1)
    table, notes = used_rows(whole)
    parts = groups(table, r"population|(defect )?type|kind", chosen)
    by_name = {name: read_sizes(part) for name, part in parts.items()}
    notes = [*whole.notes, *notes, next(iter(by_name.values())).note]
    return by_name, Findings([f"Read {path}", *(f"  {note}" for note in notes)], nothing_for_card=_NO_FIELD)


def _lines(name: str, fit: GumbelFit, survey: Survey) -> list[str]:
    lines = [
        f"{name}: {len(fit.sizes)} fields, {fit.censored.sum()} of them censored. Gumbel fit ({fit.method}):",
        f"  location {fit.location:.2f} µm, scale {fit.scale:.2f} µm",
    ]
    if fit.area and fit.volume:
        origin = "as given" if survey.thickness else "the mean size"
        lines.append(
            f"  a field stands for {fit.volume:.4g} mm³, {fit.volume / fit.area:.4g} mm thick ({origin})"
        )
    questions = {
        f"{value:g} {unit}": {key: value, "probability": survey.probability}
        for key, value, unit in (("area", survey.area, "mm²"), ("volume", survey.volume, "mm³"))
        if value is not None
    }
    share = 0.99 if survey.probability is None else survey.probability
    for extent, asked in (questions or {"one field": {"probability": share}}).items():
        size, (low, high) = fit.largest(**asked), fit.bounds(**asked, confidence=survey.confidence)
        odds = f", at a probability of {asked['probability']:g}" if asked["probability"] else ""
        lines.append(
            f"  largest in {extent}{odds}: {size:.1f} µm, "
            f"{low:.1f} to {high:.1f} with {100 * survey.confidence:g} % confidence"
        )
    return lines
