"""What the steps of an input deck say about the results."""

import re

from ..analyses import SolverStep
from .keywords import Keyword, plain_name

_TIMED = re.compile(r"STATIC|(MODAL)?DYNAMIC|VISCO|HEATTRANSFER|(UN)?COUPLEDTEMPERATURE-DISPLACEMENT")
_NEVER_GENERAL = re.compile(
    r"(COMPLEX)?FREQUENCY|BUCKLE|MODALDYNAMIC|STEADYSTATEDYNAMICS|RESPONSESPECTRUM|RANDOMRESPONSE|GREEN"
    r"|SUBSTRUCTUREGENERATE|SENSITIVITY"
)
_SIZE_COLUMN = {"DLOAD": 2, "DSLOAD": 2, "BOUNDARY": 3}
_REQUESTS = ("ELFILE", "ELEMENTOUTPUT", "NODEFILE", "NODEOUTPUT")


def solver_steps(keywords: list[Keyword]) -> dict[int, SolverStep]:
    """By number. NLGEOM and output requests hold until a later step changes them."""
    names = {keyword.name for keyword in keywords}
    if any(keyword.name == "RESTART" and "READ" in keyword.parameters for keyword in keywords):
        return {}  # its steps are numbered on from those of another deck
    steps: dict[int, SolverStep] = {}
    is_local = {"S": False, "U": False}
    has_perturbations = any("PERTURBATION" in keyword.parameters for keyword in keywords)
    lasting: dict[str, set[tuple[str, ...]]] = {name: set() for name in _SIZE_COLUMN}
    nlgeom, time = False, _start_time(keywords)
    for number, (heading, *contents) in enumerate(_by_step(keywords), 1):
        if "NLGEOM" in heading.parameters:
            nlgeom = heading.name_in("NLGEOM", "") != "NO"
        is_general = "PERTURBATION" not in heading.parameters
        for keyword in contents:
            if _NEVER_GENERAL.fullmatch(keyword.name):
                is_general = False
            if _TIMED.fullmatch(keyword.name) and time is not None:
                time += _period(keyword)
            elif keyword.name in ("BUCKLE", "STEADYSTATEDYNAMICS"):
                time = None
            elif keyword.name in _REQUESTS:
                for variable in is_local.keys() & map(str.upper, keyword.entries):
                    is_local[variable] = keyword.name_in("GLOBAL", "") == "NO"
            if keyword.name in _SIZE_COLUMN and has_perturbations:
                _follow_loads(keyword, is_general, lasting)
        local_stress = is_local["S"] and bool(names & {"ORIENTATION", "SHELLSECTION"})
        local_rotation = is_local["U"] and nlgeom and "TRANSFORM" in names
        name = heading.name_in("NAME", "") or f"STEP-{number}"
        steps[number] = SolverStep(
            name, is_general, nlgeom, local_stress or local_rotation, time, any(lasting.values())
        )
    return steps


def _by_step(keywords: list[Keyword]) -> list[list[Keyword]]:
    steps: list[list[Keyword]] = []
    for keyword in keywords:
        if keyword.name == "STEP":
            steps.append([])
        if steps:
            steps[-1].append(keyword)
    return steps


def _follow_loads(keyword: Keyword, is_general: bool, lasting: dict[str, set[tuple[str, ...]]]) -> None:
    """Keep the places at which a general step has set a load or displacement that no step has set since."""
    places = lasting[keyword.name]
    if keyword.name_in("OP", "") == "NEW":
        places.clear()
    for line in keyword.lines:
        entries = [plain_name(entry) for entry in line.split(",")]
        places.discard(tuple(entries[:2]))
        if is_general and _number(entries, _SIZE_COLUMN[keyword.name]):
            places.add(tuple(entries[:2]))


def _start_time(keywords: list[Keyword]) -> float | None:
    """None if any step sets the clock."""
    is_set = any({"TIMERESET", "TOTALTIMEATSTART"} & keyword.parameters.keys() for keyword in keywords)
    return None if is_set else 0.0


def _period(procedure: Keyword) -> float:
    return _number("".join(procedure.lines[:1]).split(","), 1) or 1.0


def _number(entries: list[str], index: int) -> float:
    """0 for a blank, and 1 for what only the solver can work out, such as a parameter."""
    try:
        return float("".join(entries[index : index + 1]).upper().replace("D", "E").strip() or 0)
    except ValueError:
        return 1.0
