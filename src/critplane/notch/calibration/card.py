"""A study as a material card, with the origin of each value."""

import numpy as np

from ..._version import __version__
from ...material import Material
from ...material.card_text import written_card
from .fitting import Values, card_keys, split_constants
from .problem import DISTANCE_KEYS
from .specimen import Specimen
from .study import Study


def card_text(study: Study) -> str:
    plan, keys = study.plan, card_keys(study.problem, _rounded(study.values))
    for cycles, values in study.lives.items():
        own, constants = split_constants(_rounded(values))
        keys["calibration"].setdefault("lives", []).append(
            {"cycles": cycles, **own, "constants": constants or None}
        )
    name = f"{plan.name}, defects of {study.defect_size:g} µm" if study.defect_size else plan.name
    keys = {"name": name, "description": plan.description or None, **keys}
    keys |= {"defect_size": study.defect_size or plan.defect_size, "sources": _sources(study)}
    return written_card(keys, "calibrate")


def _rounded(values: Values) -> Values:
    return {key: float(f"{value:.6g}") for key, value in values.items()}


def _sources(study: Study) -> dict[str, str]:
    plan, problem = study.plan, study.problem
    sources = {}
    for key in study.values:
        if key in DISTANCE_KEYS.values():
            specimens = problem.torsion if key.endswith("torsion") else problem.axial
        else:
            specimens = problem.torsion if key == "torsion_limit" else problem.axial
        if problem.criterion and key != DISTANCE_KEYS["torsion"]:
            how, specimens = f"{problem.criterion} {2 + len(problem.torsion)}p", problem.specimens
        elif specimens[0].threshold_range:
            how = "(threshold range / limit range)² / π" if key in DISTANCE_KEYS.values() else "as tested"
        else:
            how = (
                "equal stress at both strengths"
                if len(specimens) == 2
                else "the stress at the axial distance"
            )
        parts = [f"{how}, {problem.method} method, from {', '.join(each.name for each in specimens)}"]
        if study.defect_size and key not in DISTANCE_KEYS.values():
            parts.append(
                f"strengths times ({plan.defect_size:g} / {study.defect_size:g})^(1/6), for defect size"
            )
        if study.scatter and len(drawn := study.scatter.values[key]):
            parts.append("5 to 95 %: {:.4g} to {:.4g}".format(*np.percentile(drawn, [5, 95])))
        sources[key if key in Material.model_fields else f"constants.{problem.criterion}.{key}"] = "; ".join(
            parts
        )
    sources |= dict.fromkeys(plan.material.model_dump(exclude_defaults=True, exclude={"name"}), "as given")
    sources |= {"defect_size": "as given"} if plan.defect_size else {}
    sources |= plan.sources | {specimen.name: _described(study, specimen) for specimen in problem.specimens}
    if spread := study.scatter:
        sources["draws"] = (
            f"{spread.draws} draws with seed {spread.seed}; {spread.unsolved:.1%} have no solution"
        )
    sources["calibration"] = f"critplane {__version__}"
    if study.lives:
        sources["calibration"] += "; each life from the specimens' curves"
    return sources | ({"warnings": " ".join(study.doubts)} if study.doubts else {})


def _described(study: Study, specimen: Specimen) -> str:
    given = study.plan.entries[specimen.name].model_dump(exclude_defaults=True)
    given |= {f"curve.{key}": value for key, value in given.pop("curve", {}).items()}
    parts = [
        f"{key} {value if isinstance(value, str) else format(value, 'g')}" for key, value in given.items()
    ]
    return ", ".join([f"Kt {specimen.kt:.4g}", *parts])
